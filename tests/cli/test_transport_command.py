import json

import numpy as np
import pandas as pd
import pytest

from balancing.cli import main

MARKET = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 0\n1 2 1\n2 2 5\n"


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, content, *flags):
        (tmp_path / name).write_text(content)
        status = main(["transport", str(tmp_path / name), "--reg", "1e-3", "--json", *flags])
        out, err = capsys.readouterr()
        return json.loads(out)["cost"] if status == 0 else err

    return command


def test_a_grid_keeps_zeros_signs_and_forbidden_pairs(run, tmp_path):
    grid = ",a,b,c\nx,0,2,-1\ny,inf,4,\nz,0,1,3\n"
    assert run("costs.csv", grid, "--out", str(tmp_path / "out")) == pytest.approx(3)
    plan = pd.read_csv(tmp_path / "out" / "balanced.csv", index_col=0)
    assert list(plan.idxmax(axis=1).items()) == [("x", "c"), ("y", "b"), ("z", "a")]


def test_an_edge_list_forbids_what_it_leaves_out(run):
    edges = "from,to,cost\nx,a,0\nx,b,2\ny,a,1\ny,b,0\nz,c,7\n"
    assert run("routes.csv", edges) == pytest.approx(7)
    assert run("routes.csv", edges, "--absent", "zero") == pytest.approx(0, abs=1e-6)
    assert run("routes.csv", edges, "--row-sums", "2,1,1", "--col-sums", "1,2,1") == pytest.approx(
        9
    )


def test_other_files_must_say_what_an_absent_pair_is(run):
    assert "--absent forbidden" in run("costs.mtx", MARKET)
    assert run("costs.mtx", MARKET, "--absent", "forbidden") == pytest.approx(5)
    assert run("costs.mtx", MARKET, "--absent", "zero") == pytest.approx(1)


def test_an_option_that_would_be_ignored_is_refused(run):
    assert "--symmetrize does not apply" in run("costs.csv", "0,1\n1,0\n", "--symmetrize")


def test_an_array_file_and_the_exit_status(tmp_path):
    np.save(tmp_path / "costs.npy", np.random.default_rng(0).normal(size=(9, 9)))
    command = ["transport", str(tmp_path / "costs.npy"), "--reg", "1e-4"]
    assert (main(command), main([*command, "--max-iter", "1"])) == (0, 1)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("costs.csv", "from,to,cost\nx,a,1\nx,a,9\ny,b,2\n"),
        ("costs.mtx", MARKET.replace("2 2 3", "2 2 4") + "2 2 1\n"),
        ("costs.net", '*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2 1\n*Edges\n1 2 9\n'),
    ],
)
def test_two_costs_for_one_pair_are_not_added_up(run, name, content):
    assert "1 cost for a pair that has one already" in run(name, content, "--absent", "forbidden")
