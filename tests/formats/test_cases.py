"""Small files of kinds that are easily misread, with their right answers in cases/expected.tsv."""

import csv
from pathlib import Path

import pytest

from balancing import InputError, load

CASES = Path(__file__).parent / "cases"
with (CASES / "expected.tsv").open(encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("row", [r for r in ROWS if not r["refusal"]], ids=lambda r: r["file"])
def test_a_file_gives_its_matrix(row):
    data = load(CASES / "files" / row["file"], **{row["option"]: True} if row["option"] else {})
    size = [int(row[key]) for key in ("rows", "cols", "nonzeros")]
    assert [*data.matrix.shape, data.matrix.nnz] == size
    assert data.matrix.sum() == pytest.approx(float(row["sum"]), rel=1e-9)
    assert row["note"] in " ".join(data.notes)


@pytest.mark.parametrize("row", [r for r in ROWS if r["refusal"]], ids=lambda r: r["file"])
def test_a_file_is_refused_with_its_cause(row):
    with pytest.raises(InputError, match=row["refusal"]):
        load(CASES / "files" / row["file"])


def test_every_file_has_one_outcome():
    assert sorted(row["file"] for row in ROWS) == sorted(f.name for f in CASES.glob("files/*"))
