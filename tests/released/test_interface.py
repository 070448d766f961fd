"""A program, a command or a link written for a release keeps working."""

import dataclasses
import importlib
import inspect
import json
import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from balancing.cli import main
from balancing.formats import Options
from tests.ui.harness import open_page

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def listed(part):
    return [
        pytest.param(name, released, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, released in json.loads((release / "interface.json").read_bytes())[part].items()
    ]


@pytest.mark.parametrize(("name", "released"), listed("names"))
def test_names_and_arguments(name, released):
    module, attribute = name.split(":")
    now = getattr(importlib.import_module(module), attribute)
    if isinstance(now, dict | str):
        assert set(released) <= set(now)
    elif inspect.isclass(now):
        fields = dataclasses.fields(now) if dataclasses.is_dataclass(now) else ()
        assert set(released) <= {*dir(now), *(field.name for field in fields)}
    else:
        parameters = inspect.signature(now).parameters
        assert set(released) <= set(parameters)
        positional = [key for key, p in parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert positional[: len(released)] == released[: len(positional)]
        added = [p for key, p in parameters.items() if key not in released]
        assert all(p.default is not p.empty or p.kind is p.VAR_KEYWORD for p in added)


@pytest.mark.parametrize(("command", "released"), listed("flags"))
def test_flags(command, released, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(released) <= set(re.findall(r"--[a-z-]+", capsys.readouterr().out))


def test_the_options_of_load():
    released = """format member sheet variable layout encoding delimiter decimal skip_rows header
        labels columns weight missing directed bipartite absolute pattern symmetrize diagonal
        drop_empty drop_totals largest_component
        header_rows label_columns where zero_negatives hic_filters ignore_diags min_nnz mad_max
        drop_unbalanceable"""
    assert set(released.split()) <= {field.name for field in dataclasses.fields(Options)}


PRINTED = [
    pytest.param(
        release,
        shown,
        id=f"{release.name}-{shown['page']}-{shown['language']}",
        marks=[pytest.mark.slow] * (shown["page"] == "experiments"),
    )
    for release in RELEASES
    for shown in json.loads((release / "reproduce_this.json").read_text("utf-8"))
]
LINKS = {link: r for r in RELEASES for link in (r / "links.txt").read_text("utf-8").split()}


@pytest.mark.parametrize(("release", "shown"), PRINTED)
def test_the_code_that_the_app_printed(release, shown, tmp_path, monkeypatch, capsys, request):
    """It runs beside the release's own files, and those that the app offered with the code."""
    if "table-2" in shown["code"]:
        request.getfixturevalue("data_dir")
    shutil.copy(release / "trips.csv", tmp_path)
    shutil.copytree(release / "groups", tmp_path / "groups")
    for name, text in shown.get("files", {}).items():
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)
    if shown["language"] == "python":
        exec(shown["code"], {})
    else:
        assert main(shlex.split(shown["code"])[1:]) == 0
    assert capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS)
def test_links_are_taken_as_they_stand(link, monkeypatch):
    """The app writes back the value of each control, and drops what it did not understand."""
    monkeypatch.setenv("BALANCING_DATA_DIR", str(LINKS[link]))
    page, query = link.split("?")
    asked = dict(parse_qsl(query))
    app = open_page(page, **asked)
    assert {name: app.query_params.get(name) for name in asked} == asked
