"""What a release stored opens, whole, and is still written in a form that contains it."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import balancing
from balancing.cli import main
from balancing.export import write_results
from balancing.formats import load_groups, load_totals

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/objects.pickle"))
CITIES = ["Köln", "Graz", "=Ulm"]


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def keys(record, prefix=""):
    for key, value in record.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from keys(value, f"{prefix}{key}.")


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def objects(release):
    return pickle.loads((release / "objects.pickle").read_bytes())


def test_every_attribute_of_a_pickled_object_can_be_read(objects):
    for stored in objects.values():
        assert repr(stored) and stored._repr_html_()
        for name in {*dir(stored), *type(stored).__dataclass_fields__}:
            getattr(stored, name)
        assert repr(pickle.loads(pickle.dumps(stored))) == repr(stored)


def test_a_pickled_result_is_of_full_use(release, objects, tmp_path):
    result, data = objects["result"], objects["dataset"]
    P = result.to_frame()
    assert list(P.index) == list(P.columns) == CITIES
    assert np.allclose(P.sum(axis=0), 1) and np.allclose(P.sum(axis=1), 1)
    assert result.converged and result.gamma_share == 0
    assert balancing.balance(data, start=result).converged
    assert np.allclose(balancing.spectrum(result).values, objects["spectrum"].values)
    write_results(tmp_path, result)
    assert table(tmp_path / "row_scalings.csv") == table(release / "results" / "row_scalings.csv")


def test_pickled_analyses_answer_newer_questions(objects):
    assert objects["spectrum"].count_within(0.1) == 2
    assert [side.tolist() for side in objects["blocks"].members(0)] == [[1], [2]]
    groups = objects["communities"]
    assert any(np.array_equal(level, groups.labels) for level in groups.levels)
    assert list(map(len, groups.to_sets())) == np.bincount(groups.labels).tolist()


def test_a_result_folder_loads(release, objects):
    folder, P = release / "results", objects["result"].to_dense()
    grid = balancing.load(folder / "balanced.csv")
    assert list(grid.row_labels) == list(grid.col_labels) == CITIES
    assert np.array_equal(grid.matrix.toarray(), P)
    assert np.array_equal(balancing.load(folder / "balanced.mtx").matrix.toarray(), P)
    r = load_totals(folder / "row_scalings.csv", CITIES, column="r")
    assert np.array_equal(r, objects["result"].r)


def test_the_same_solve_writes_at_least_the_same_files_columns_and_keys(release, tmp_path):
    assert main(["solve", str(release / "trips.csv"), "--out", str(tmp_path)]) == 0
    for old in (release / "results").iterdir():
        new = tmp_path / old.name
        assert new.is_file()
        if old.suffix == ".csv":
            assert list(table(new)[0])[: len(table(old)[0])] == list(table(old)[0])
        elif old.suffix == ".json":
            then, now = (set(keys(json.loads(path.read_bytes()))) for path in (old, new))
            assert then <= now
    assert table(tmp_path / "blocks.csv") == table(release / "results" / "blocks.csv")


@pytest.mark.parametrize("name", ["groups.graphml", "groups.gexf"])
def test_a_graph_with_its_groups_loads(release, name):
    data = balancing.load(release / "groups" / name)
    rows = table(release / "groups" / "groups.csv")
    assert list(data.row_labels) == [row["node"] for row in rows]
    assert [str(group) for group in data.row_attributes["group"]] == [row["group"] for row in rows]
    neighbours = ((data.matrix + data.matrix.T).toarray() > 0) & ~np.eye(len(rows), dtype=bool)
    assert neighbours.sum(axis=1).tolist() == [int(row["neighbours"]) for row in rows]


def test_a_table_of_groups_loads_and_is_still_written_so(release, tmp_path, capsys):
    old = release / "groups"
    rows = table(old / "groups.csv")
    labels = [row["node"] for row in rows]
    assert load_groups(old / "groups.csv", labels) == [row["group"] for row in rows]
    assert main(["communities", str(old / "groups.graphml"), "--out", str(tmp_path)]) == 0
    assert list(table(tmp_path / "groups.csv")[0])[: len(rows[0])] == list(rows[0])
    capsys.readouterr()
    assert main(["communities", str(old / "groups.graphml"), "--json"]) == 0
    then = json.loads((old / "groups.json").read_bytes())
    assert set(then) <= set(json.loads(capsys.readouterr().out))
