"""Remove zero totals and vanishing entries before a solve, and restore them in the scalings."""

import threading
from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from balancing.core.arrays import Floats, Ints, Matrix
from balancing.core.feasibility import Vanishing, vanishing_entries
from balancing.core.inputs import Checked
from balancing.core.kernels.patterns import entry_rows, longest_paths
from balancing.core.labels import keys_at, names
from balancing.core.matrix_free import Products
from balancing.core.totals import Totals


class Reduction:
    """The rows and columns with positive totals (``A``, ``totals``), and what vanishes in them."""

    def __init__(self, A: Checked, totals: Totals) -> None:
        self.shape = A.matrix.shape
        self.rows: Ints | slice = slice(None)
        self.cols: Ints | slice = slice(None)
        if (np.count_nonzero(totals.rows), np.count_nonzero(totals.cols)) != self.shape:
            self.rows, self.cols = rows, cols = totals.rows.nonzero()[0], totals.cols.nonzero()[0]
            A = _part(A, rows, cols)
            totals = Totals(totals.rows[rows], totals.cols[cols])
        self.A, self.totals = A, totals
        self.vanishing: Vanishing | None = None

    def examine(self, cancel: threading.Event | None) -> None:
        """For γ = 0: find the entries that vanish, or raise NotBalanceableError."""
        self.vanishing = vanishing_entries(self.A, self.totals, cancel)

    def vanishing_positions(self) -> tuple[Ints, Ints]:
        """Rows and columns, in the whole matrix, of the entries that tend to 0."""
        if self.vanishing is None:
            return np.empty(0, int), np.empty(0, int)
        rows, cols = np.arange(self.shape[0])[self.rows], np.arange(self.shape[1])[self.cols]
        return rows[self.vanishing.rows], cols[self.vanishing.cols]

    @property
    def collapse_warning(self) -> str:
        """A warning if so many entries vanish that P does not depend on A's values, or else ""."""
        parts = self.vanishing.parts if self.vanishing else None
        if parts is None or not parts.count == parts.rows.size == parts.cols.size:
            return ""
        if not np.array_equal(parts.rows, parts.cols):
            return "Every entry but one in each row vanishes, whatever its value. "
        return (
            "Every off-diagonal entry vanishes, so the result is only a diagonal matrix. If this "
            "is one triangle of a symmetric matrix, mirror it (option symmetrize=True or "
            "--symmetrize). "
        )

    def diagonal_blocks(self) -> Matrix:
        """The matrix without the entries that vanish: it can be balanced exactly."""
        matrix, gone = self.A.matrix, self.vanishing
        if gone is None:
            return matrix
        if isinstance(matrix, np.ndarray):
            return np.where(gone.parts.rows[:, None] == gone.parts.cols, matrix, 0.0)
        rows = entry_rows(matrix)
        keep = gone.parts.rows[rows] == gone.parts.cols[matrix.indices]
        entries = matrix.data[keep], (rows[keep], matrix.indices[keep])
        return sp.csr_array(entries, shape=matrix.shape)

    def separate_blocks(
        self, log_r: Floats, log_c: Floats, tol: float, logs: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Slide the blocks apart until the entries between them add at most tol/20 to a sum.

        Multiplying a block's rows by t and dividing its columns by t leaves the block as it is.
        The least such moves are longest paths through the graph of blocks. ``logs`` replaces the
        logarithms of the vanishing entries.
        """
        assert self.vanishing is not None
        parts, i, j = self.vanishing.parts, self.vanishing.rows, self.vanishing.cols
        room = np.minimum(
            self.totals.rows[i] / np.bincount(i)[i], self.totals.cols[j] / np.bincount(j)[j]
        )
        leak = max(tol, 1e-15) / 20
        logs = np.log(self.A.matrix[i, j]) if logs is None else logs
        excess = log_r[i] + log_c[j] + logs - np.log(room) - np.log(leak)
        height = longest_paths(parts.count, parts.rows[i], parts.cols[j], excess)
        height -= height.max() / 2
        return log_r + height[parts.rows], log_c - height[parts.cols]

    def restore_dropped(self, r: Floats, c: Floats, fill: float) -> tuple[Floats, Floats]:
        """Vectors over all rows and all columns, with ``fill`` where the total is zero."""
        if isinstance(self.rows, slice):
            return r, c
        full_r, full_c = np.full(self.shape[0], fill), np.full(self.shape[1], fill)
        full_r[self.rows], full_c[self.cols] = r, c
        return full_r, full_c


def _part(A: Checked, rows: Ints, cols: Ints) -> Checked:
    if A.has_entries:
        matrix = A.matrix[np.ix_(rows, cols)]
    else:
        left, right = (sp.eye_array(size, format="csr") for size in A.matrix.shape)
        matrix = Products(aslinearoperator(left[rows]) @ A.matrix @ aslinearoperator(right[cols].T))
    return replace(
        A,
        matrix=matrix,
        row_labels=names(A.row_labels, rows),
        col_labels=names(A.col_labels, cols),
        row_keys=keys_at(A.row_keys, rows),
        col_keys=keys_at(A.col_keys, cols),
    )
