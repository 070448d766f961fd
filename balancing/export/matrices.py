"""Files of the balanced matrix P = diag(r) A diag(c) + γ·rcᵀ. Sparse ones omit the γ term."""

from typing import IO

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Matrix
from balancing.core.labels import DENSE_LIMIT
from balancing.export.cells import Lookup, csv_table
from balancing.export.files import Content
from balancing.export.tables import labels_of
from balancing.result import Result

_MOST_COLUMNS = 16_383  # what a spreadsheet has, less one for the labels


def fits_a_grid(result: Result) -> bool:
    """Whether all of P is small enough to be written as a spreadsheet."""
    m, n = result.matrix.shape
    return m * n <= DENSE_LIMIT and n <= _MOST_COLUMNS


def describe_contents(result: Result, *, whole: bool) -> str:
    """In ASCII, what a file holds: the ``whole`` of P, or only its entries where A has one."""
    if not result.gamma:
        return "P = diag(r) A diag(c)"
    if whole:
        return f"P = diag(r) (A + gamma) diag(c), with gamma = {result.gamma!r} included"
    return (
        "diag(r) A diag(c), without the rank-one part of P: add exp(log(gamma) + log_r[i] + "
        f"log_c[j]) at every position (i, j), with gamma = {result.gamma!r}"
    )


def balanced_market_file(result: Result) -> Content:
    state = "converged" if result.converged else "NOT converged"
    comment = f" {describe_contents(result, whole=False)}\n {state}, residual {result.residual!r}"
    return market_file(result.balanced(), comment)


def market_file(matrix: Matrix, comment: str = "") -> Content:
    def write(stream: IO[bytes]) -> None:
        from scipy.io import mmwrite

        mmwrite(_WriteOnly(stream), matrix, comment=comment, symmetry="general")

    return write


def labelled_grid(result: Result) -> Content:
    """All of P, the rank-one part included, so that its sums can be checked in a spreadsheet."""
    rows, cols = labels_of(result)
    return csv_table(
        [("", rows), *zip(cols, np.ascontiguousarray(result.to_dense().T), strict=True)]
    )


def labelled_entries(result: Result) -> Content:
    """A CSV line for each entry of diag(r) A diag(c)."""
    rows, cols = labels_of(result)
    entries = sp.coo_array(result.balanced())
    return csv_table(
        {
            "row": Lookup(rows, entries.row),
            "column": Lookup(cols, entries.col),
            "value": entries.data,
        }
    )


class _WriteOnly:
    """Hides ``seek``, which SciPy would call and which a member of a zip archive refuses."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.write = stream.write
