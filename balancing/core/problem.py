"""A matrix B = A + γ·eeᵀ with positive totals, as the solvers see it, and their iterates."""

import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from balancing.core.arrays import Floats, Matrix
from balancing.core.kernels.operators import Operator
from balancing.core.kernels.patterns import entry_rows
from balancing.core.kernels.vectors import deviation, dot, excess_along, filled, spread, total
from balancing.core.matrix_free import Products
from balancing.core.scaled_entries import log_entries, scaled_by_logs
from balancing.core.totals import Totals

SAFE = 1e60
"""Scalings between 1/SAFE and SAFE can be squared and multiplied without overflow."""


class Iterate(NamedTuple):
    """Scalings for ``problem``. Arrays in an iterate are never written to."""

    problem: "Problem"
    r: Floats
    c: Floats
    sums: Floats  # column sums divided by their totals, so that Tc = c / sums
    residual: float
    theta: float = float("nan")
    squares: Floats | None = None  # the diagonal of Aᵀ diag(r²/p) A

    def logs(self) -> tuple[Floats, Floats]:
        """log r and log c for the original matrix."""
        if self.problem.original is None:
            return np.log(self.r), np.log(self.c)
        return np.log(self.r) + self.problem.row_shift, np.log(self.c) + self.problem.col_shift

    def in_range(self) -> bool:
        return spread(self.r) < SAFE and spread(self.c) < SAFE


class Problem:
    """Find r and c so that diag(r) B diag(c) has row sums ``p`` and column sums ``q``.

    Scalings too wide for float64 are folded into a copy of the matrix. Such a problem keeps their
    logarithms in ``row_shift`` and ``col_shift``, and the problem it came from in ``original``.
    """

    firmness = 1.0  # λ = 1 − softness, which only soft totals lower

    def __init__(self, B: Operator, p: Floats, q: Floats, symmetric: bool = False) -> None:
        self.B, self.p, self.q = B, p, q
        self.symmetric = symmetric  # B is, and p = q: so r = c solves it
        self.row_shift: Floats | float = 0.0
        self.col_shift: Floats | float = 0.0
        self.original: Problem | None = None
        self._unit_columns = not deviation(q)

    @cached_property
    def row_weights(self) -> Floats:
        """What multiplies r² in the Hessian."""
        return -(self.firmness**2) / self.p

    def at(self, c: Floats, theta: float = float("nan"), squares: bool = False) -> Iterate:
        """The iterate with column scaling c and the rows balanced exactly: r = Sc."""
        r, sums, squared = self.B.sweep(c, self.p, squares)
        sums *= c
        if not self._unit_columns:
            sums /= self.q
        # An operator's rounding errors can outweigh the small parts of a product, and flip them.
        valid = self.B.has_entries or min(r.min(), sums.min()) > 0
        return Iterate(self, r, c, sums, deviation(sums) if valid else np.inf, theta, squared)

    def targets(self, logs: tuple[Floats, Floats], rows: Floats, cols: Floats) -> Totals:
        """The totals against which to measure these sums, which the scalings ``logs`` gave."""
        return Totals(self.p, self.q)

    def descends(self, old: Iterate, new: Iterate, step: Floats, longest: float) -> bool:
        """Whether f is no higher at ``new``, where log c moved by ``step``, up to rounding.

        Balancing minimises the convex function f(v) = Σ p log(B eᵛ) − Σ q v, with v = log c. By
        convexity it is no higher if it still falls there, which is cheaper to see.
        """
        if not new.residual < np.inf:
            return False
        if excess_along(new.sums, new.problem.q, step) <= 0:
            return True
        p, q = self.p, self.q
        same = old.problem is new.problem
        fall = np.log(old.r / new.r) if same else old.logs()[0] - new.logs()[0]
        return dot(p, fall) - dot(q, step) <= 1e-15 * total(p) * (1 + longest)

    def first_iterate(self, log_c: Floats | None) -> Iterate:
        """The first iterate, from c = e or a warm start, rescaled if it would overflow."""
        c = filled(self.q.size, 1.0) if log_c is None else np.exp(log_c)
        x = self.at(c)
        if x.residual < np.inf and x.in_range() and spread(x.sums) < SAFE:
            return x
        x = self.rescaled_iterate(np.zeros(c.size) if log_c is None else log_c)
        return x if x.residual < np.inf or log_c is None else self.first_iterate(None)

    def rescaled_iterate(self, log_c: Floats) -> Iterate:
        """An iterate near log_c, in a rescaled problem where r and c are near 1."""
        return self._rescaled(log_c).at(np.ones(log_c.size))

    def _rescaled(self, log_c: Floats) -> Self:
        root = self.original or self
        u, v, scaled = (self._by_entries if root.B.has_entries else self._by_products)(root, log_c)
        weight = float(np.exp(np.log(root.B.gamma) + u.max() + v.max()))
        rescaled = copy.copy(self)
        rescaled.B = Operator(
            scaled, weight, root.B.tally, np.exp(u - u.max()), np.exp(v - v.max())
        )
        rescaled.row_shift, rescaled.col_shift, rescaled.original = u, v, root
        rescaled.symmetric = False
        return rescaled

    def _by_entries(self, root: "Problem", log_c: Floats) -> tuple[Floats, Floats, Matrix]:
        """log r, log c and the scaled matrix in which each row's largest entry is its total."""
        A, logs, log_gamma = root.B.matrix, root.log_entries, np.log(root.B.gamma)
        u = np.log(self.p) - np.maximum(_row_max(A, logs, log_c), log_gamma + log_c.max())
        top = np.maximum(_col_max(A, logs, u), log_gamma + u.max())
        starved = top + log_c < np.log(self.q) - np.log(SAFE) / 2
        v = np.where(starved, np.log(self.q) - top, log_c)
        return u, v, scaled_by_logs(A, u, v, logs)

    def _by_products(self, root: "Problem", log_c: Floats) -> tuple[Floats, Floats, Matrix]:
        """The same for an operator, with balanced rows. Its scalings must stay within float64."""
        v = (log_c - log_c.max()).clip(2 * -np.log(SAFE))
        c = np.exp(v)
        r = self.p / root.B.times(c)
        return np.log(r), v, Products(root.B.matrix, r, c)

    @cached_property
    def log_entries(self) -> Floats:
        return log_entries(self.B.matrix)


def _row_max(A: Matrix, logs: Floats, v: Floats) -> Floats:
    if isinstance(A, np.ndarray):
        return np.asarray((logs + v).max(axis=1))
    top = np.full(A.shape[0], -np.inf)
    np.maximum.at(top, entry_rows(A), logs + v[A.indices])
    return top


def _col_max(A: Matrix, logs: Floats, u: Floats) -> Floats:
    if isinstance(A, np.ndarray):
        return np.asarray((logs + u[:, None]).max(axis=0))
    top = np.full(A.shape[1], -np.inf)
    np.maximum.at(top, A.indices, logs + u[entry_rows(A)])
    return top
