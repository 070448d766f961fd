"""A long table that is mostly zeros keeps only its other cells, and reads as it does when split."""

import csv
import gzip

import numpy as np
import pandas as pd
import pytest

from balancing import InputError
from balancing.formats import Limits
from balancing.formats.text import sparse_rows
from tests.formats.samples import read, refusal

pytestmark = pytest.mark.slow

NAMES = ["Zoë", 'a "b"', "c, d", *(f"n{k}" for k in range(27))]
FRAME = pd.DataFrame(np.where(np.random.default_rng(0).random((30, 30)) < 0.1, 3, 0), NAMES, NAMES)
GAPS = FRAME.replace(0, np.nan)
TEXTS = {
    "pandas": FRAME.to_csv(),
    "floats": (FRAME / 2).to_csv(sep=";", decimal=","),
    "R": FRAME.to_csv(sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC),
    "aligned": FRAME.to_string(header=False, index=False),
    "empty": GAPS.to_csv(sep="\t"),
    "NA": GAPS.to_csv(na_rep="NA"),
    "framed": "Ties\n\n"
    + "".join(f",{row},\n" for row in FRAME.to_csv().splitlines())
    + "\nNote: x",
}


def outcome(text, **options):
    try:
        data = read(text, **options)
    except InputError as error:
        return str(error)
    notes = [note.partition("such as")[0] for note in data.notes]
    return data.matrix.toarray().tolist(), data.row_labels, data.col_labels, notes


@pytest.mark.parametrize("kind", TEXTS)
def test_both_ways_agree_even_on_damaged_text(monkeypatch, kind):
    text, rng = TEXTS[kind], np.random.default_rng(0)
    trials = [(text, {}), (text, {"missing": 2}), (text, {"columns": "9,4,5,6"})]
    for at in rng.integers(len(text) // 4, len(text), 6):
        trials.append((text[:at] + rng.choice(list(' \t\n,;"x')) + text[at + 1 :], {}))
    whole = [outcome(text, **options) for text, options in trials]
    assert np.array_equal(np.array(whole[0][0]) > 0, FRAME > 0)
    monkeypatch.setattr(sparse_rows, "_LEAST_BYTES", 16)
    monkeypatch.setattr(sparse_rows, "_BLOCK", 300)
    monkeypatch.setattr("balancing.formats.table.parse.delimited.split", None)
    assert outcome(text) == whole[0]
    monkeypatch.undo()
    monkeypatch.setattr(sparse_rows, "_LEAST_BYTES", 16)
    assert [outcome(text, **options) for text, options in trials] == whole


def test_zeros_cost_little_of_the_budget():
    def packed(usual):
        rows = (f"n{k}," + usual * k + "2," + usual * (999 - k) for k in range(1000))
        return gzip.compress("\n".join(row[:-1] for row in rows).encode(), 9)

    limits = Limits(free_bytes=10 * 10**6, empty_lines=0)
    assert read(packed("0,"), limits=limits).matrix.diagonal().tolist() == [2] * 1000
    refusal(packed("1,"), "would take", limits=limits)
