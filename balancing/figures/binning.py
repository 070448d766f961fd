"""Sum a matrix into a grid of cells, so that the size of its picture does not grow with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Floats, Ints, Matrix
from balancing.core.labels import Labels
from balancing.core.scaled_entries import scaled_by_logs
from balancing.figures.text import escape

Window = tuple[float, float, float, float]
Bins = int | tuple[int, int]

BINS = 300
_CHUNK = 1 << 21  # entries binned at a time, which bounds the memory


@dataclass(frozen=True)
class Span:
    """Positions ``start`` to ``stop`` along one side, ``step`` to a bin.

    ``indices`` holds the original index of the row or column at each of those positions.
    """

    start: int
    stop: int
    step: int
    indices: Ints

    @property
    def size(self) -> int:
        return self.stop - self.start

    @property
    def bins(self) -> int:
        return -(-self.size // self.step)

    @property
    def starts(self) -> Ints:
        """The first position of each bin."""
        return np.arange(self.start, self.stop, self.step)

    def sums(self, values: Floats) -> Floats:
        """Add up, by bin, one value for each row or column of the matrix."""
        return np.add.reduceat(values[self.indices], self.starts - self.start)

    def names(self, kind: str, labels: Labels) -> list[str]:
        """Plotly text for each bin, such as "row a" or "rows a … d"."""

        def name(position: int) -> str:
            index = self.indices[min(position, self.size - 1)]
            return escape(index if labels is None else labels[index], 40)

        firsts = range(0, self.size, self.step)
        if self.step == 1:
            return [f"{kind} {name(i)}" for i in firsts]
        return [f"{kind}s {name(i)} … {name(i + self.step - 1)}" for i in firsts]


@dataclass(frozen=True)
class BinnedMatrix:
    """A matrix summed into cells: counts of nonzeros, or with ``weighted`` sums of entries."""

    cells: Floats
    rows: Span
    cols: Span
    weighted: bool

    @property
    def binned(self) -> bool:
        """Whether a cell covers more than one position of the matrix."""
        return self.rows.step > 1 or self.cols.step > 1


def keeps_shape(n_rows: int, n_cols: int) -> bool:
    """Whether a matrix is drawn in its true proportions. A very narrow one is stretched."""
    return 1 / 4 <= n_rows / n_cols <= 4


def bin_matrix(
    matrix: Matrix,
    row_order: Ints | None = None,
    col_order: Ints | None = None,
    *,
    window: Window | None = None,
    weighted: bool = False,
    bins: Bins = BINS,
) -> BinnedMatrix:
    """Bin ``matrix[row_order][:, col_order]``, or its part inside a zoomed ``window``.

    ``bins`` is the most along the longer side, or along the rows and along the columns.
    """
    matrix = sp.csr_array(matrix)
    n_rows, n_cols = matrix.shape
    down, across = bins if isinstance(bins, tuple) else (bins, bins)
    rows = _span(n_rows, row_order, window and window[2:], down)
    cols = _span(n_cols, col_order, window and window[:2], across)
    if not isinstance(bins, tuple) and keeps_shape(rows.size, cols.size):
        rows, cols = (replace(span, step=max(rows.step, cols.step)) for span in (rows, cols))
    # What lies outside the window goes to one more bin on each side, which is dropped at the end.
    width = cols.bins + 1
    row_cell, col_cell = _bin_of(rows, n_rows) * width, _bin_of(cols, n_cols)
    cells = np.zeros((rows.bins + 1) * width)
    cuts = np.searchsorted(matrix.indptr, np.arange(0, matrix.nnz, _CHUNK), "right") - 1
    edges = [*np.unique(cuts), n_rows]
    for top, bottom in pairwise(edges):
        stored = slice(matrix.indptr[top], matrix.indptr[bottom])
        cell = np.repeat(row_cell[top:bottom], np.diff(matrix.indptr[top : bottom + 1]))
        cell += col_cell[matrix.indices[stored]]
        with np.errstate(over="ignore"):
            cells += np.bincount(cell, matrix.data[stored] if weighted else None, cells.size)
    return BinnedMatrix(cells.reshape(-1, width)[:-1, :-1], rows, cols, weighted)


def scaled_grid(
    matrix: Matrix,
    gamma: float,
    log_r: Floats,
    log_c: Floats,
    row_order: Ints | None = None,
    col_order: Ints | None = None,
    *,
    window: Window | None = None,
    bins: Bins = BINS,
) -> BinnedMatrix:
    """All of diag(r)(A + γ·eeᵀ)diag(c), binned."""
    part = scaled_by_logs(matrix, log_r, log_c)
    grid = bin_matrix(part, row_order, col_order, window=window, weighted=True, bins=bins)
    return with_gamma_term(grid, gamma, log_r, log_c)


def with_gamma_term(grid: BinnedMatrix, gamma: float, log_r: Floats, log_c: Floats) -> BinnedMatrix:
    """Add γ·rcᵀ bin by bin, so that it is never formed."""
    if not gamma:
        return grid
    top_r, top_c = log_r.max(), log_c.max()
    rows, cols = grid.rows.sums(np.exp(log_r - top_r)), grid.cols.sums(np.exp(log_c - top_c))
    weight = np.exp(top_r + top_c + np.log(gamma))
    return replace(grid, cells=grid.cells + weight * np.outer(rows, cols))


def _span(n: int, order: Ints | None, ends: Sequence[float] | None, bins: int) -> Span:
    start, stop = 0, n
    if ends:
        start = int(np.clip(np.floor(min(ends) + 0.5), 0, n - 1))
        stop = int(np.clip(np.ceil(max(ends) + 0.5), start + 1, n))
    indices = np.arange(start, stop) if order is None else order[start:stop]
    return Span(start, stop, -(-(stop - start) // bins), indices)


def _bin_of(span: Span, n: int) -> Ints:
    bin_of = np.full(n, span.bins, dtype=np.int32)
    bin_of[span.indices] = np.arange(span.size) // span.step
    return bin_of
