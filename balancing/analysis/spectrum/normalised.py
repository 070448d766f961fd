"""N = diag(p)^-½ P diag(q)^-½, whose singular values are the spectrum of a balanced matrix."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.linalg.blas import dgemm
from scipy.sparse.linalg import LinearOperator

from balancing.core.arrays import Floats
from balancing.core.kernels.operators import Operator, make_operator
from balancing.core.problem import Iterate, Problem
from balancing.core.scaled_entries import scaled
from balancing.result import Result, scaled_operator
from balancing.solvers.newton.laplacian_preconditioner import LaplacianFactor

_LARGEST_FACTORED = 2_000_000  # nonzeros
_SHIFT = 1e-10  # makes I − NᵀN definite, so that it can be factored
_OWN_SHARE = 0.55  # a row or column whose own entries hold less of it is left to the γ term
_ASSUMED_ROW = 20  # entries in a row of an operator, which does not tell what a product costs


class Normalised:
    """N, or Nᵀ if that has fewer columns, through products with blocks of columns.

    ``size`` is the number of singular values, ``top`` the right vector of σ₁, and ``cost`` the work
    of one column of ``gram``, in sparse entries visited.
    """

    def __init__(self, result: Result) -> None:
        self.transposed = result.row_sums.size < result.col_sums.size
        p, q = result.row_sums, result.col_sums
        self._p, self._q = (q, p) if self.transposed else (p, q)
        self.length, self.size = self._p.size, self._q.size
        self.top = np.sqrt(self._q / self._q.sum())
        self.cost = (_ASSUMED_ROW + 5.0) * self.length
        self.factorable = False

    def times(self, block: Floats) -> Floats:
        raise NotImplementedError

    def gram(self, block: Floats) -> Floats:
        """NᵀN times the block, as a new C-ordered array."""
        raise NotImplementedError

    def preconditioner(self) -> Callable[[Floats], Floats]:
        """About the inverse of I − NᵀN, for one vector. Raises ValueError if there is none."""
        raise ValueError("A preconditioner needs the entries.")


class _FromProducts(Normalised):
    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self._P = result.operator().T if self.transposed else result.operator()
        self._rows, self._cols = weights(self._p)[:, None], weights(self._q)[:, None]

    def times(self, block: Floats) -> Floats:
        return np.asarray(self._rows * self._P.matmat(self._cols * block))

    def gram(self, block: Floats) -> Floats:
        return np.ascontiguousarray(self._cols * self._P.rmatmat(self._rows * self.times(block)))


class _FromEntries(Normalised):
    """N = S + abᵀ, where S has the pattern of A. Then NᵀN is SᵀS plus a term of rank two."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        P = scaled_operator(result.balanced(), result.gamma, result.log_r, result.log_c)
        rows, cols = weights(result.row_sums), weights(result.col_sums)
        S = P.matrix if (rows == 1).all() and (cols == 1).all() else scaled(P.matrix, rows, cols)
        a, b = P.gamma * P.a * rows, P.b * cols
        dense = isinstance(S, np.ndarray)
        if self.transposed:
            S, a, b = S.T if dense else sp.csr_array(S.T), b, a
        self._S, self._a, self._b = make_operator(S, 0.0), a, b
        self._ones, self._rank_two = np.ones(self.length), None
        if result.gamma:
            u = self._S.transpose_times(a) + (a @ a) / 2 * b
            self._rank_two = np.array([u, b])
        self.cost = S.size / (8 if dense else 1) + 5.0 * self.length
        self.factorable = not dense and S.size <= _LARGEST_FACTORED

    def times(self, block: Floats) -> Floats:
        return np.asarray(self._S.times(block) + np.outer(self._a, self._b @ block))

    def gram(self, block: Floats) -> Floats:
        image = np.ascontiguousarray(self._sparse_gram(block))
        if self._rank_two is not None:  # added in place: a temporary would cost a third more
            shares = (self._rank_two @ block)[::-1]
            dgemm(1.0, shares.T, self._rank_two.T, 1.0, image.T, trans_b=True, overwrite_c=True)
        return image

    def _sparse_gram(self, block: Floats) -> Floats:
        if block.shape[1] == 1:  # the kernel for one vector copes better with cache misses
            return self._S.gram(self._ones, block.ravel())[:, None]
        return self._S.gram_block(self._ones, block)

    def preconditioner(self) -> Callable[[Floats], Floats]:
        """Leaves out the rows and columns that γ mostly fills: no leading vector lies on them."""
        S, r, c = self._S.matrix, np.sqrt(self._p), np.sqrt(self._q)
        rows, cols = np.flatnonzero(S @ c > _OWN_SHARE * r), np.flatnonzero(r @ S > _OWN_SHARE * c)
        if not (rows.size and cols.size):
            raise ValueError("The γ term fills every row.")
        # With the hubs side by side, the numbers that the factor uses most stay in the cache.
        assert not isinstance(S, np.ndarray)
        rows = rows[np.argsort(-np.diff(S.indptr)[rows], kind="stable")]
        cols = cols[np.argsort(-np.bincount(S.indices)[cols], kind="stable")]
        part = Problem(Operator(S[rows][:, cols]), self._p[rows], self._q[cols])
        x = Iterate(part, r[rows], c[cols], np.ones(cols.size), 0.0)
        factor = LaplacianFactor(x, part.q * (1 + _SHIFT), 0.0, 0)

        def solve(vector: Floats) -> Floats:
            solved = vector.copy()
            solved[cols] = factor.solve(x.c, vector[cols])
            return solved

        return solve


def normalised(result: Result) -> Normalised:
    return (_FromProducts if isinstance(result.matrix, LinearOperator) else _FromEntries)(result)


def weights(totals: Floats) -> Floats:
    """1/√total, and 0 for a row or column that is left empty."""
    return np.divide(1.0, np.sqrt(totals), out=np.zeros(totals.size), where=totals > 0)
