"""Two ways, other than γ, to change a matrix that cannot be balanced into one that can."""

import threading
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.analysis.dmperm import dmperm
from balancing.analysis.verdict import verdict
from balancing.core.arrays import Ints
from balancing.core.kernels.patterns import is_symmetric, pattern_of
from balancing.core.wording import counted
from balancing.dataset import Dataset, as_dataset, submatrix
from balancing.errors import InputError

WAYS = ("diagonal", "part")


def mend(A: Any, way: str, *, cancel: threading.Event | None = None) -> Dataset:
    """Change a matrix so that it can be balanced to the default totals with γ = 0.

    Parameters
    ----------
    A : Dataset, array, sparse matrix, DataFrame or graph
        A nonnegative matrix. It is left as it is.
    way : {"diagonal", "part"}
        ``"diagonal"`` adds 1 to each diagonal entry of a square matrix, which links each node of a
        graph to itself. ``"part"`` drops the empty rows and columns. If that is not enough, it
        keeps the rows and columns of a maximum matching: no larger square part can be balanced.
        Of rows that compete for one column, such as the leaves of a star, it keeps any one. A
        symmetric pattern keeps the same nodes as rows and as columns.
    cancel : threading.Event, optional
        Set it from another thread to raise ``Interrupted``.

    Returns
    -------
    Dataset
        The changed matrix with its labels, and a note that says what changed. Some of its entries
        may still tend to 0 as it is balanced: ``verdict`` tells.

    Raises
    ------
    InputError
        If the matrix has no diagonal, or no nonzero entry to keep.

    Examples
    --------
    >>> import balancing
    >>> A = [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    >>> balancing.verdict(A).kind
    'impossible'
    >>> balancing.verdict(balancing.mend(A, "diagonal")).kind
    'exact'
    >>> balancing.mend(A, "part").row_labels
    ['0', '1']
    """
    if way not in WAYS:
        raise InputError(f"There is no way {way!r} to mend a matrix. Use {' or '.join(WAYS)}.")
    data = as_dataset(A)
    return _with_diagonal(data) if way == "diagonal" else _balanceable_part(data, cancel)


def diagonal_columns(data: Dataset) -> Ints:
    """For each row of a square matrix, the column of its own name, or else of its own number."""
    rows, cols = data.row_labels, data.col_labels
    if rows != cols:
        place = {label: j for j, label in enumerate(cols)}
        if len(place) == len(cols) and place.keys() == set(rows):
            return np.array([place[label] for label in rows])
    return np.arange(len(rows))


def _with_diagonal(data: Dataset) -> Dataset:
    m, n = data.matrix.shape
    if m != n:
        raise InputError(f"A {m:,} × {n:,} matrix is not square, so it has no diagonal to add.")
    identity = sp.csr_array((np.ones(n), diagonal_columns(data), np.arange(n + 1)), shape=(n, n))
    notes = [*data.notes, "Added 1 to each diagonal entry."]
    return replace(data, matrix=data.matrix + identity, notes=notes)


def _balanceable_part(data: Dataset, cancel: threading.Event | None) -> Dataset:
    matrix = data.matrix
    rows = np.flatnonzero(np.diff(matrix.indptr))
    cols = np.flatnonzero(np.bincount(matrix.indices))
    if rows.size and verdict(matrix[rows][:, cols], cancel=cancel).kind == "impossible":
        found = dmperm(matrix, cancel=cancel)
        rows = np.sort(found.row_order[: found.structural_rank])
        cols = np.sort(found.col_order[-found.structural_rank :])
        if matrix.shape[0] == matrix.shape[1] and is_symmetric(pattern_of(matrix)):
            cols = rows  # any matchable rows go with any matchable columns (Mendelsohn-Dulmage)
    if not rows.size:
        raise InputError("Every entry is zero, so no part can be balanced.")
    note = (
        f"Kept the part that can be balanced: {rows.size:,} of {counted(matrix.shape[0], 'row')} "
        f"and {cols.size:,} of {counted(matrix.shape[1], 'column')}."
    )
    return replace(submatrix(data, rows, cols), notes=[*data.notes, note])
