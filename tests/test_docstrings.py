"""Everything in the API reference is documented in full, and its examples run."""

import doctest
import importlib
import inspect
import re

import pytest

import balancing
from balancing import plot
from balancing.core.environment import APP_ROOT

REFERENCE = re.findall(
    r"^::: (.*)", (APP_ROOT / "docs" / "api.md").read_text("utf-8"), re.MULTILINE
)


def find(name):
    module, attribute = name.rsplit(".", 1)
    return getattr(importlib.import_module(module), attribute)


def test_the_reference_lists_every_export():
    exports = [
        f"{module.__name__}.{name}" for module in (balancing, plot) for name in module.__all__
    ]
    assert set(exports) - set(REFERENCE) == {"balancing.__version__"}


@pytest.mark.parametrize("name", REFERENCE)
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
