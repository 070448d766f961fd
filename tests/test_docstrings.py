"""The API reference lists the whole public interface, in full, and its examples run."""

import ast
import doctest
import importlib
import inspect
import json
import re
from pathlib import Path

import pytest

import balancing
from balancing.core.environment import APP_ROOT
from balancing.export import snippets

PACKAGE = Path(balancing.__file__).parent
REFERENCE = re.findall(
    r"^::: (.*)", (APP_ROOT / "docs" / "api.md").read_text("utf-8"), re.MULTILINE
)


def find(name):
    module, attribute = name.rsplit(".", 1)
    return getattr(importlib.import_module(module), attribute)


def exported():
    """The full name of everything in any ``__all__`` of the package."""
    for path in PACKAGE.rglob("*.py"):
        if re.search("^__all__", path.read_text("utf-8"), re.MULTILINE):
            parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
            module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
            yield from (f"{module.__name__}.{name}" for name in module.__all__)


def printed():
    """The full name of everything that "Reproduce this" uses, now and in each release."""
    tree = ast.parse(inspect.getsource(snippets))
    texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    for path in Path(__file__).parent.glob("released/*/reproduce_this.json"):
        texts += [shown["code"] for shown in json.loads(path.read_bytes())]
    code = "\n".join(map(str, texts))
    for module, names in re.findall(r"from (balancing\S*) import (.*)", code):
        yield from (f"{module}.{name}" for name in names.split(", ") if name != "gallery")
    for used in re.findall(r"\b(?:balancing|gallery)\.\w+(?=[(\[])", code):
        yield "balancing." + used.removeprefix("balancing.")


def test_the_reference_lists_exactly_what_is_exported_or_printed():
    """A subpackage may export what the reference has under a shorter name."""
    documented = [find(name) for name in REFERENCE]
    public = {*exported(), *printed()}
    assert [name for name in public if not any(find(name) is x for x in documented)] == []
    assert set(REFERENCE) <= public


@pytest.mark.parametrize("name", [name for name in REFERENCE if callable(find(name))])
def test_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = find(name)
    text = inspect.getdoc(public)
    assert text
    if inspect.isfunction(public):
        for section in "Parameters", "Returns", "Examples":
            assert f"\n{section}\n---" in text
        described = text.split("\nParameters\n")[1].split("\nReturns\n")[0]
        assert set(inspect.signature(public).parameters) <= set(re.findall(r"\w+", described))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(public, name, globs={"balancing": balancing}):
        runner.run(example)
    assert runner.failures == 0
    assert runner.tries or not inspect.isfunction(public)
