"""The snippets are run for real, and must give the very numbers that the app has."""

import csv
import json
import shlex
import threading
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.io

import balancing
from balancing import cli, gallery
from balancing.export import snippets
from balancing.export.files import write_folder
from balancing.ui.runtime import matrix_choice
from balancing.ui.runtime.state import CurrentProblem, GivenTotals
from balancing.ui.widgets.result_downloads import origin_of

TASK = SimpleNamespace(cancel=threading.Event(), report=lambda **_: None)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def current(source, eps=1.0, **totals):
    return CurrentProblem(
        source,
        matrix_choice.prepare(source, eps, "", TASK),
        GivenTotals(**totals),
        eps,
        1e-6,
        1e-9,
        4,
    )


def entry(key):
    return matrix_choice.from_entry(gallery.ENTRIES[key])


def run(snippet, *more):
    names = {}
    exec(snippet.python, names)
    program, *words = shlex.split(snippet.command)
    assert program == "balancing"
    return names, cli.main([*words, *more])


def assert_repeats(now, method="auto", **options):
    shown = balancing.balance(now.dataset, method, **now.options(), **options)
    origin = origin_of(now)
    write_folder(".", origin.files())
    names, status = run(snippets.solve_snippet(origin, shown, blocks=True, values=3))
    with Path("results/col_scalings.csv").open(encoding="utf-8-sig", newline="") as stream:
        written = [float(row["log_c"]) for row in csv.DictReader(stream)]
    assert names["result"].log_c.tolist() == written == shown.log_c.tolist()
    assert status == int(not shown.converged)


@pytest.mark.parametrize(
    ("key", "eps", "method", "options"),
    [
        ("hidden-blocks", 1.0, "block-arnoldi", {}),
        ("slow-2x2", 1e-3, "skk-l", {"ell": 5, "stop": "step"}),
        ("slow-2x2", 0.0, "sinkhorn", {"time_limit": 0.002}),
        ("karate", 0.1, "auto", {}),
        ("les-miserables", 0.1, "auto", {}),
        ("southern-women", 0.3, "auto", {}),
        ("trade-table", 1.0, "auto", {}),
    ],
)
def test_gallery_entries(key, eps, method, options):
    assert_repeats(current(entry(key), eps), method, **options)


@pytest.mark.parametrize("key", ["trade-table", "karate"])
def test_totals_short_and_long(key):
    m, n = gallery.ENTRIES[key].build().matrix.shape
    rng = np.random.default_rng(0)
    rows, cols = rng.uniform(1, 2, m), rng.uniform(1, 2, n)
    assert_repeats(current(entry(key), rows=rows, cols=cols, rescale=True))


@pytest.mark.parametrize("name", ["it's a $file.csv", "my edges (1).csv", "-x.csv"])
def test_a_file_with_reading_options(name):
    Path(name).write_text("w,a,b\n-2,x,y\n3,y,z\n1,z,z\n5,x,x\n", encoding="utf-8")
    options = {"absolute": True, "header": True, "columns": ("a", "b"), "weight": "w"}
    assert_repeats(current(matrix_choice.from_file(name, Path(name), options)))


def test_an_upload_whose_groups_are_detected():
    scipy.io.mmwrite("graph.mtx", gallery.ENTRIES["planted-communities"].build(1.0).matrix)
    now = current(
        matrix_choice.MatrixChoice("graph.mtx", dataset=balancing.load("graph.mtx")),
        0.01,
    )
    assert now.prepared.groups == "detected"
    assert_repeats(now)


def test_a_matrix_that_no_file_holds_comes_with_one():
    data = gallery.ENTRIES["karate"].build()
    now = current(replace(matrix_choice.MatrixChoice("Typed", dataset=data), repeatable=False), 0.1)
    assert_repeats(now)
    assert Path("matrix.mtx").exists()


def test_the_structure_snippet(capsys):
    now = current(entry("hidden-blocks"), 0.1)
    names, status = run(snippets.structure_snippet(origin_of(now)), "--json")
    printed = capsys.readouterr().out
    facts = json.loads(printed[printed.index("{") :])
    assert (status, facts["blocks"], names["blocks"].n_blocks) == (0, 6, 6)
    assert facts["nonzeros"] == now.dataset.matrix.nnz
