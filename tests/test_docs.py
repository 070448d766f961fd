"""The examples in the README and the manual run, their links work, and no flag is left out."""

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


def anchor_of(title):
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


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
            assert anchor in map(anchor_of, titles)


def flags(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text)) - {"-h", "--help", "--data-dir"}


@pytest.mark.parametrize("command", [None, *COMMANDS])
def test_the_command_line_page_has_exactly_the_flags_of_each_command(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "10000")  # so that no flag is broken at a hyphen
    with pytest.raises(SystemExit):
        main([command, "--help"] if command else ["--help"])
    offered = flags(capsys.readouterr().out)

    page = (APP_ROOT / "docs" / "reference" / "command-line.md").read_text("utf-8")
    _, *parts = re.split(r"^#+ (.*)", page, flags=re.MULTILINE)
    sections = dict(zip(map(anchor_of, parts[::2]), parts[1::2], strict=True))
    own = sections[command or "serving-the-app"]
    shared = [sections[anchor] for anchor in re.findall(r"\]\(#(.*?)\)", own)]
    assert flags(" ".join([own, *shared])) == offered
