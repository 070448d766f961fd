"""The Dulmage-Mendelsohn decomposition."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.inputs import as_checked
from balancing.core.kernels.patterns import pattern_of
from balancing.core.labels import Keys, keys_at
from balancing.core.reports import MOST_ROWS, Report, Reported
from balancing.core.structure import find_flow, find_parts
from balancing.core.wording import listed


@dataclass(frozen=True, eq=False, repr=False)
class Blocks(Reported):
    """The finest block upper triangular form of a matrix, as ``dmperm`` finds it.

    Square blocks have no zero on their diagonal and cannot be split further. The under-determined
    part (more columns than rows) comes first and the over-determined part last, each as one block.

    Attributes
    ----------
    row_order, col_order : ndarray
        ``A[row_order][:, col_order]`` is block upper triangular.
    row_bounds, col_bounds : ndarray
        Block k has rows ``row_bounds[k]:row_bounds[k + 1]`` of that matrix, and columns likewise.
    coarse_row_bounds, coarse_col_bounds : ndarray
        The offsets of the under-determined, square and over-determined parts.
    structural_rank : int
        The most entries that can be chosen with no two in one row or one column.
    row_keys, col_keys : sequence or None
        The caller's own index and columns, or a graph's nodes.

    Examples
    --------
    >>> import pandas as pd, balancing
    >>> table = pd.DataFrame([[1, 0], [1, 1]], index=["a", "b"], columns=[2023, 2024])
    >>> blocks = balancing.dmperm(table)
    >>> blocks.members(0), blocks.labelled_members(0)
    ((array([1]), array([1])), (['b'], [2024]))
    """

    row_order: Ints
    col_order: Ints
    row_bounds: Ints
    col_bounds: Ints
    coarse_row_bounds: Ints
    coarse_col_bounds: Ints
    structural_rank: int
    row_keys: Keys = None
    col_keys: Keys = None

    @property
    def n_blocks(self) -> int:
        """The number of blocks."""
        return self.row_bounds.size - 1

    def members(self, k: int) -> tuple[Ints, Ints]:
        """The rows and the columns of block k, as indices into A."""
        k = range(self.n_blocks)[k]
        rows, cols = self.row_bounds, self.col_bounds
        return self.row_order[rows[k] : rows[k + 1]], self.col_order[cols[k] : cols[k + 1]]

    def labelled_members(self, k: int) -> tuple[list[Any], list[Any]]:
        """The rows and the columns of block k, as the caller's own labels or nodes."""
        rows, cols = self.members(k)
        return keys_at(self.row_keys, rows), keys_at(self.col_keys, cols)

    def _report(self) -> Report:
        rows, cols = np.diff(self.coarse_row_bounds), np.diff(self.coarse_col_bounds)
        kinds = ("under-determined", "square", "over-determined")
        parts = [f"{kind} {m} × {n}" for kind, m, n in zip(kinds, rows, cols, strict=True) if m + n]
        headline = f"Blocks: {self.n_blocks}, structural rank {self.structural_rank}; "
        sizes = np.diff(self.row_bounds) + np.diff(self.col_bounds)
        largest = np.argsort(-sizes, kind="stable")[: MOST_ROWS + 1].tolist()
        members = [self.labelled_members(k) for k in largest]
        table: dict[str, list[Any]] = {
            "k": largest,
            "size": [f"{len(rows):,} × {len(cols):,}" for rows, cols in members],
            "rows": [listed(rows, 4, str) for rows, _ in members],
            "columns": [listed(cols, 4, str) for _, cols in members],
        }
        return Report(headline + ", ".join(parts), table=table)


def dmperm(A: Any, *, weight: Hashable = "weight", cancel: threading.Event | None = None) -> Blocks:
    """Permute a nonnegative matrix of any shape to its finest block upper triangular form.

    Only the positions of the nonzeros matter. It takes O(√n · nonzeros) time at worst, and
    usually about linear time.

    Parameters
    ----------
    A : array, SciPy sparse matrix, DataFrame, NetworkX graph or Dataset
        The matrix, finite and nonnegative.
    weight : str or None
        The edge attribute that holds a graph's entries. None counts each edge as 1.
    cancel : threading.Event, optional
        Setting it ends the work with ``Interrupted``.

    Returns
    -------
    Blocks
        The two permutations and the bounds of the blocks.

    Examples
    --------
    >>> import balancing
    >>> blocks = balancing.dmperm([[1, 0, 0], [1, 1, 1], [0, 1, 1]])
    >>> blocks
    Blocks: 2, structural rank 3; square 3 × 3
    >>> blocks.row_order.tolist(), blocks.row_bounds.tolist()
    ([1, 2, 0], [0, 2, 3])
    """
    checked = as_checked(A, weight)
    pattern = pattern_of(checked.matrix)
    m, n = pattern.shape
    matching = find_flow(pattern, np.ones(m), np.ones(n), cancel)
    parts = find_parts(pattern, matching)
    partner = np.full(n, -1)  # unmatched columns lead their block, unmatched rows end theirs
    partner[matching.cols] = matching.rows
    row_bounds, col_bounds = _bounds(parts.rows, parts.count), _bounds(parts.cols, parts.count)
    first, last = int(matching.short_cols.any()), parts.count - int(matching.short_rows.any())
    coarse = [0, first, last, parts.count]
    return Blocks(
        row_order=np.lexsort((matching.short_rows, parts.rows)),
        col_order=np.lexsort((partner, parts.cols)),
        row_bounds=row_bounds,
        col_bounds=col_bounds,
        coarse_row_bounds=row_bounds[coarse],
        coarse_col_bounds=col_bounds[coarse],
        structural_rank=matching.rows.size,
        row_keys=checked.row_keys,
        col_keys=checked.col_keys,
    )


def block_numbers(blocks: Blocks) -> tuple[Ints, Ints]:
    """The block, from 0, of each row and of each column, in the order of A itself."""

    def numbers(order: Ints, bounds: Ints) -> Ints:
        block = np.empty_like(order)
        block[order] = np.repeat(np.arange(blocks.n_blocks), np.diff(bounds))
        return block

    return numbers(blocks.row_order, blocks.row_bounds), numbers(
        blocks.col_order, blocks.col_bounds
    )


def _bounds(block: Ints, count: int) -> Ints:
    return np.concatenate([[0], np.cumsum(np.bincount(block, minlength=count))])
