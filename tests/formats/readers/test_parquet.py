import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from balancing.formats import load_totals
from tests.formats.samples import LINKS, links, noted, read, refusal, saved

EDGES = pd.DataFrame([(*ends, w) for ends, w in LINKS.items()], columns=["from", "to", "trips"])


@pytest.mark.parametrize(
    "frame",
    [
        EDGES,
        EDGES.astype({"from": "category", "to": "category"}),
        EDGES.set_index(["from", "to"]),
        EDGES.pivot(index="from", columns="to", values="trips"),
        EDGES.pivot(index="from", columns="to", values="trips").rename_axis(index=None).fillna(0),
    ],
)
def test_what_pandas_writes(frame):
    assert links(read(frame.to_parquet(row_group_size=3))) == LINKS


def test_lists_are_left_out_and_faults_are_named():
    data = read(EDGES.assign(stops=[[1], [], [2, 3], []]).to_parquet())
    assert links(data) == LINKS and noted(data, "'stops'")
    refusal(EDGES[:0].to_parquet(), "no rows")
    refusal(EDGES.to_parquet()[:-9], "cut short")


SQUARE = np.arange(16).reshape(4, 4) * 7 % 11 + 1
LETTERS = list("abcd")
SECTORS = pd.MultiIndex.from_product([["DE", "FR"], ["farms", "mills"]], names=["land", "sector"])
JOINED = ["DE / farms", "DE / mills", "FR / farms", "FR / mills"]


@pytest.mark.parametrize(
    ("index", "columns", "rows", "cols"),
    [
        (range(2020, 2024), LETTERS, ["2020", "2021", "2022", "2023"], LETTERS),
        (range(8, 0, -2), LETTERS, list("8642"), LETTERS),
        (None, LETTERS, list("0123"), LETTERS),
        (SECTORS, SECTORS, JOINED, JOINED),
        (SECTORS.set_names([None, None]), SECTORS.set_names([None, None]), JOINED, JOINED),
        (LETTERS, SECTORS, LETTERS, JOINED),
        (None, SECTORS, list("0123"), JOINED),
    ],
)
def test_the_labels_are_those_of_the_same_frame_as_csv(index, columns, rows, cols):
    frame = pd.DataFrame(SQUARE, index, columns)
    data, from_csv = read(frame.to_parquet()), read(frame.to_csv())
    assert (data.row_labels, data.col_labels) == (rows, cols)
    assert (data.matrix.toarray() == SQUARE).all()
    assert links(data) == links(from_csv) and data.col_attributes == from_csv.col_attributes


def test_totals_go_by_a_range_of_years_and_in_order_under_the_default_index():
    totals = pd.DataFrame({"total": [5, 7]})
    assert load_totals(totals.to_parquet(), ["a", "b"]).tolist() == [5, 7]
    by_year = totals.set_axis(range(2020, 2022)).to_parquet()
    assert load_totals(by_year, ["2021", "2020"]).tolist() == [7, 5]


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_every_encoding_of_text(encoding):
    table = pa.table(EDGES)
    settings = {"use_dictionary": False, "column_encoding": {"from": encoding, "to": encoding}}
    assert links(read(saved(lambda file: pq.write_table(table, file, **settings)))) == LINKS
