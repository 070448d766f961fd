import shlex

import numpy as np
import pytest
import scipy.sparse as sp

from balancing import Dataset
from balancing.cli import main
from balancing.ui.views.experiments import sweep
from tests.ui.harness import figures, open_page, settle, visitor, words

pytestmark = pytest.mark.slow

QUICK = {"cap": 0.1, "to": 1e-3}


def dataset(values):
    rows, cols = ([str(i) for i in range(n)] for n in np.shape(values))
    return Dataset(sp.csr_array(np.array(values, dtype=float)), rows, cols, name="<b>x</b>.csv")


def code(app):
    blocks = {block.language: block.value for block in app.main.code}
    return blocks["python"], blocks["bash"]


def points(app):
    (swept,) = visitor(app).jobs["experiment"].value
    return swept.points


@pytest.mark.parametrize(
    ("values", "query"),
    [
        ([[2]], {"sweep": "eps", "to": 0.1}),
        ([[1, 2, 0], [0, 3, 4]], {"sweep": "block_size", "from": 128, "to": 64}),
        (np.eye(3), {"from": 1e-16, "to": 1e-16, "measure": "iterations"}),
    ],
    ids=["1x1", "rectangular", "disconnected"],
)
def test_awkward_matrices(values, query):
    app = open_page("experiments", dataset(values), **query)
    assert {point.status for point in points(app)} == {"converged"}
    assert list(figures(app)) == ["Cost", "Gain over Sinkhorn-Knopp"]


def test_a_matrix_that_cannot_be_balanced_gets_the_reason_and_the_remedy():
    app = open_page("experiments", dataset([[0, 0], [0, 0]]), sweep="tol", to=1e-4, gamma=0)
    assert points(app)[0].message in words(app) and not figures(app)
    next(button for button in app.main.button if "γ" in button.label).click()
    assert {point.status for point in points(settle(app))} == {"converged"}


def test_no_method_and_a_large_matrix_wait_for_the_visitor(monkeypatch):
    assert "at least one method" in words(open_page("experiments", compare=""))
    monkeypatch.setattr(sweep, "_STARTS_UNASKED", 10)
    app = open_page("experiments", **QUICK)
    assert not figures(app)
    next(button for button in app.button if button.label == "Run the sweep").click()
    assert len(points(settle(app))) == 6


@pytest.mark.parametrize(
    "query",
    [
        {"matrix": "trade-table", "sweep": "eps", "to": 0.1, "warm": 1},
        {"matrix": "karate", "sweep": "eps", "to": 0.1, "eps": 0.3, "gamma": 1e-2},
        {"matrix": "les-miserables", "sweep": "eps", "to": 0.1, "gamma": 1e-2},
        {"matrix": "karate", "sweep": "ell", "to": 2, "eps": 0.3, "gamma": 1e-2},
    ],
    ids=lambda query: f"{query['matrix']}-{query['sweep']}",
)
def test_the_lines_and_the_command_repeat_the_sweep(query, capsys):
    app = open_page("experiments", compare="sinkhorn", measure="products", **query)
    expected = [point.products for point in points(app)]
    python, command = code(app)
    exec(python, {})
    assert [int(line.split()[3]) for line in capsys.readouterr().out.splitlines()] == expected
    assert main(shlex.split(command)[1:]) == 0
    printed = capsys.readouterr().out.split("residual (1)")[1].splitlines()
    assert int(printed[2].split()[1].replace(",", "")) == points(app)[len(expected) // 2].products


def test_the_lines_repeat_a_preset(capsys):
    app = open_page("experiments", experiment="paper", preset="figure-theta")
    assert list(figures(app)) == ["The dominant eigenvalue", "Distance between iterates"]
    python, command = code(app)
    exec(python, {})
    assert "outer steps" in capsys.readouterr().out
    assert command == "balancing reproduce figure-theta"


def test_presets_run_while_the_sidebars_matrix_is_missing(own_folder):
    app = open_page("experiments", matrix="jazz", experiment="paper", preset="figure-blocks")
    assert "jazz is not at hand" in words(app) and "mbeause is not at hand" in words(app)
    assert not figures(app)
