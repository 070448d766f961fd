# Each target sets up its own virtual environment. Flags for the app go in ARGS:
#   make run ARGS="--port 8600 --data-dir ~/matrices"
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python3.14; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
BIOME := .venv/node_modules/.bin/biome
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal
SOURCES := pyproject.toml setup.py requirements.txt $(shell find balancing -name "*.[ch]")
LOWEST_TESTS := tests/released tests/figures tests/export tests/cli tests/formats/readers \
	tests/formats/test_fast_path.py tests/solvers/test_every_method.py tests/test_docstrings.py

.PHONY: run test quick lowest lint docs bench
run: .venv/installed
	$(BIN)/balancing $(ARGS)

test: .venv/installed-test
	$(PYTEST) $(ARGS)

quick: .venv/installed-test
	$(PYTEST) -m "not browser and not slow" --ignore tests/packaging $(ARGS)

# The parts that lean most on other libraries, on the oldest versions that requirements.txt allows.
lowest: .venv-lowest/installed .venv/installed
	$(subst $(BIN),.venv-lowest/bin,$(PYTEST)) $(LOWEST_TESTS) $(ARGS)

docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

lint: .venv/installed-test .venv/installed-lint $(BIOME)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIOME) check --error-on-warnings
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

bench: .venv/installed-peers
	$(BIN)/python -m benchmarks.solvers $(ARGS)

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install -e .
	@touch $@

.venv/installed-%: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install -e ".[$*]"
	@touch $@ .venv/installed

# Biome lints and formats the JavaScript; `check --write` mends what it can. Only this needs npm.
$(BIOME): | $(BIN)/python
	npm install --prefix .venv --no-save --no-package-lock @biomejs/biome@2.6

.venv-lowest/installed: requirements.txt
	$(PYTHON) -m venv --clear .venv-lowest
	sed 's/>=/==/' requirements.txt > .venv-lowest/requirements.txt
	.venv-lowest/bin/python -m pip install -r .venv-lowest/requirements.txt pytest pytest-xdist
	@touch $@
