"""The examples in the README and the manual run, and their links lead somewhere."""

import re
import shlex

import pytest

from balancing.cli import COMMANDS, main
from balancing.core.environment import APP_ROOT

PAGES = [
    APP_ROOT / "README.md",
    APP_ROOT / "CONTRIBUTING.md",
    APP_ROOT / "data" / "README.md",
    *sorted(APP_ROOT.glob("docs/**/*.md")),
]
EXAMPLE = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))]


def name(page):
    return page.relative_to(APP_ROOT).as_posix()


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BALANCING_DATA_DIR", raising=False)
    monkeypatch.setenv("BALANCING_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("BALANCING_SUITESPARSE_URL", "off")
    namespace = {}
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, name(page), "exec"), namespace)
            continue
        for line in re.findall(r"^\$ balancing (.*)", code.replace("\\\n", " "), re.MULTILINE):
            words = shlex.split(line, comments=True)
            assert words[0] in COMMANDS, "serving never ends: show it in an sh block"
            assert main(words) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
