"""A preconditioner for hard Newton equations: approximate Cholesky of the bipartite Laplacian.

Eliminating the rows from [[diag(p), −P], [−Pᵀ, diag(colsum)]] leaves the Hessian. Weak entries
and the rank-one part are left out of P but stay on the diagonal.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import minimum_spanning_tree, reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu

from balancing.core.arrays import Floats, Ints
from balancing.core.kernels.patterns import entry_rows
from balancing.core.problem import Iterate
from balancing.core.scaled_entries import scaled

try:
    import approx_chol
except ImportError:  # it has no wheel for this platform
    approx_chol = None  # type: ignore[assignment, unused-ignore]

_SURPLUS = 2e-15  # keeps the matrix strictly diagonally dominant
_ROWS_AT_ONCE = 64
_MOST_FILL = 10_000_000  # entries of an exact factor


class LaplacianFactor:
    """An approximate inverse of the Hessian at x.

    It leaves out entries below the share ``weak`` of both their row's and their column's total.
    Raises ValueError if the matrix cannot be factored.
    """

    def __init__(self, x: Iterate, col_diagonal: Floats, weak: float, seed: int) -> None:
        p = x.problem.p
        self._rows, size = p.size, p.size + x.c.size
        i, j, entries = _strong_entries(x, weak)
        ends = np.concatenate([i, j + p.size]).astype(np.int32)
        others = np.concatenate([ends[i.size :], ends[: i.size]])
        entries = np.concatenate([entries, entries])
        diagonal = np.concatenate([p / x.problem.firmness**2, col_diagonal])
        diagonal = np.maximum(diagonal, np.bincount(ends, entries, size))
        links = sp.csr_array((entries, (ends, others)), shape=(size, size))
        self._factor = _factorise(diagonal * (1 + _SURPLUS), links, seed)
        self._padded = np.zeros(size)

    def solve(self, c: Floats, b: Floats) -> Floats:
        """About diag(c) H⁻¹ diag(c) b, where H is the Hessian in log c."""
        np.multiply(c, b, out=self._padded[self._rows :])
        return np.asarray(c * self._factor.solve(self._padded)[self._rows :])


def _factorise(diagonal: Floats, links: sp.csr_array, seed: int) -> Any:
    """Something whose ``solve`` about inverts diag(diagonal) − links."""
    if approx_chol is None:
        return _scipy_factor(diagonal, links)
    laplacian = sp.diags_array(diagonal, format="csr") - links
    return approx_chol.factorize(laplacian, approx_chol.Config(seed=seed % 2**64))


def _scipy_factor(diagonal: Floats, links: sp.csr_array) -> SuperLU:
    """An exact factor of diag(diagonal) − links if it is small, else of its heaviest forest.

    A forest fills nothing in, and keeps the links on which the slow modes of a long or nearly
    decomposable graph hang. Raises ValueError if the matrix is singular.
    """
    if _envelope(links) > _MOST_FILL:
        surplus = np.maximum(diagonal - links.sum(axis=1), 1e-15 * diagonal)
        forest = -sp.csr_array(minimum_spanning_tree(-links))
        links = forest + forest.T
        diagonal = surplus + links.sum(axis=1)
    laplacian = sp.csc_array(sp.diags_array(diagonal) - links)
    try:
        return splu(laplacian, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise ValueError(str(error)) from error


def _envelope(links: sp.csr_array) -> int:
    """The size of a factor in banded order, which minimum degree seldom exceeds."""
    place = np.argsort(reverse_cuthill_mckee(links, symmetric_mode=True))
    first, entries = place.copy(), links.tocoo()
    np.minimum.at(first, entries.row, place[entries.col])
    return int((place - first).sum())


def _strong_entries(x: Iterate, weak: float) -> tuple[Ints, Ints, Floats]:
    A, p, q = x.problem.B.matrix, weak * x.problem.p, weak * x.problem.q
    if not isinstance(A, np.ndarray):
        i, j = entry_rows(A), A.indices
        entries = A.data * x.c[j] * x.r[i]
        strong = entries > np.minimum(p[i], q[j])
        return i[strong], j[strong], entries[strong]
    found = []
    for first in range(0, p.size, _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        P = np.asarray(scaled(A[rows], x.r[rows], x.c))
        at = np.flatnonzero((p[rows, None] < P) | (q < P))
        found.append((first + at // q.size, at % q.size, P.ravel()[at]))
    i, j, entries = map(np.concatenate, zip(*found, strict=True))
    return i, j, entries
