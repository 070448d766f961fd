"""Soft totals: the equations r ∝ (p / Bc)^λ and c ∝ (q / Bᵀr)^λ, with λ = 1 − softness.

They have one solution for every pattern without empty rows and columns, up to two constant factors.
One is fixed by the total of P. The other moves between r and c, as in ordinary balancing.

A sweep c ← Tc has λ² times the Jacobian of ordinary balancing to the sums that P has at that
moment. So every iterate carries those sums as the totals of its problem, and the methods need to
know only the factor λ.
"""

import copy

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.inputs import Checked
from balancing.core.kernels.operators import Operator
from balancing.core.kernels.vectors import deviation, dot, spread, total
from balancing.core.problem import Iterate, Problem
from balancing.core.totals import Totals
from balancing.core.wording import counted, plural
from balancing.errors import InputError

_WIDEST = 1e30  # a wider scaling is folded into the matrix before the next step can overflow


class SoftProblem(Problem):
    """The soft equations for the positive totals p and q. All of P adds up to ``grand_total``."""

    def __init__(
        self, B: Operator, totals: Totals, symmetric: bool, softness: float, grand_total: float
    ) -> None:
        super().__init__(B, totals.rows, totals.cols, symmetric)
        self.softness, self.firmness, self.grand_total = softness, 1 - softness, grand_total
        self._log_p, self._log_q = np.log(totals.rows), np.log(totals.cols)

    def at(self, c: Floats, theta: float = float("nan"), squares: bool = False) -> Iterate:
        """The iterate with column scaling c, and with the r that solves the first equation."""
        if _WIDEST < spread(c) < np.inf and self.B.has_entries:
            problem = self._rescaled(self.col_shift + np.log(c))
            return problem.at(np.ones(c.size), theta, squares)
        image = self.B.times(c)
        logs = self.firmness * self._log_p + self.softness * (np.log(image) - self.row_shift)
        rows, squared = _with_sum(logs, self.grand_total), None
        if squares:
            r, cols, squared = self.B.sweep(c, rows, squares)
            assert squared is not None
            squared *= self.firmness**2
        else:
            r = rows / image
            cols = self.B.transpose_times(r)
        cols *= c
        problem = copy.copy(self)
        problem.p, problem.q = rows, self._targets(self._log_q, np.log(c) + self.col_shift, cols)
        problem.symmetric = False  # the steps that keep r = c are for fixed totals
        vars(problem).pop("row_weights", None)
        sums = cols / problem.q
        return Iterate(problem, r, c, sums, deviation(sums), theta, squared)

    def targets(self, logs: tuple[Floats, Floats], rows: Floats, cols: Floats) -> Totals:
        """Totals such that sum/total is the left side of an equation divided by its right side."""
        return Totals(
            self._targets(self._log_p, logs[0], rows), self._targets(self._log_q, logs[1], cols)
        )

    def _targets(self, log_totals: Floats, log_scaling: Floats, sums: Floats) -> Floats:
        logs = self.firmness * log_totals + self.softness * (np.log(sums) - log_scaling)
        return _with_sum(logs, total(sums))

    def descends(self, old: Iterate, new: Iterate, step: Floats, longest: float) -> bool:
        """Whether the convex function whose minimum solves the equations is no higher at ``new``.

        With s the softness, it is log(Σ p^λ (Bc)^s)/s + log(Σ q c^(−s/λ))·λ/s.
        """
        if not new.residual < np.inf or not self.firmness:
            return new.residual < np.inf
        (log_r, log_c), (new_log_r, new_log_c) = old.logs(), new.logs()
        growth = np.log(new.problem.p / old.problem.p) - (new_log_r - log_r)  # of log Bc
        rate = self.softness / self.firmness
        change = _soft_mean(np.log(old.problem.p), growth, self.softness)
        change += _soft_mean(self._log_q - rate * log_c, log_c - new_log_c, rate)
        return change <= 1e-15 * (1 + longest + np.abs(log_c).max())


def soft_rate(rate: float, softness: float) -> float:
    """By what a sweep shrinks the error near the solution, given σ₂² of the balanced matrix."""
    return (1 - softness) ** 2 * rate


def usable_totals(A: Checked, totals: Totals, gamma: float) -> Totals:
    """The totals with 0 for each row and column that has no entry to scale, and a note if so."""
    if gamma:
        return totals
    rows = totals.rows * (A.matrix @ np.sign(totals.cols) > 0)
    cols = totals.cols * (A.matrix.T @ np.sign(totals.rows) > 0)
    if not rows.any():
        raise InputError(
            "The matrix has no nonzero entry in a row and a column with positive totals, so there "
            "is nothing to scale. Check the matrix and the totals."
        )
    empty = np.count_nonzero(rows != totals.rows), np.count_nonzero(cols != totals.cols)
    if not any(empty):
        return totals
    sides = (counted(n, side) for n, side in zip(empty, ("row", "column"), strict=True) if n)
    verbs = plural(
        sum(empty), "has no entry to scale, and stays", "have no entry to scale, and stay"
    )
    return Totals(rows, cols, [f"{' and '.join(sides)} {verbs} empty."])


def describe_evenness(
    B: Operator, wanted: Totals, rows: Floats, cols: Floats, softness: float
) -> str:
    """Say how far the largest of these sums of P stands above the median, compared with B."""
    before = B.times(np.ones(cols.size)), B.transpose_times(np.ones(rows.size))
    row_words = _largest_over_median(before[0] / wanted.rows, rows / wanted.rows)
    col_words = _largest_over_median(before[1] / wanted.cols, cols / wanted.cols)
    equal = not (np.ptp(wanted.rows) or np.ptp(wanted.cols))
    opening = f"With softness {softness:g}{'' if equal else ' and each sum divided by its total'},"
    if row_words == col_words:
        return f"{opening} the largest sum of a row or column went {row_words}."
    return (
        f"{opening} the largest row sum went {row_words}, and the largest column sum {col_words}."
    )


def _largest_over_median(before: Floats, after: Floats) -> str:
    then, now = (float(sums.max() / np.median(sums)) for sums in (before, after))
    then_text, now_text = (f"{x:,.0f}" if 10 <= x < 1e9 else f"{x:.3g}" for x in (then, now))
    return f"from {then_text} to {now_text} times the median"


def _with_sum(logs: Floats, wanted: float) -> Floats:
    """exp(logs), scaled to add up to ``wanted``."""
    values: Floats = np.exp(logs - logs.max())
    values *= wanted / total(values)
    return values


def _soft_mean(log_weights: Floats, values: Floats, rate: float) -> float:
    """log(weighted mean of exp(rate·values))/rate, without cancellation at a small rate."""
    return float(np.log1p(dot(_with_sum(log_weights, 1.0), np.expm1(rate * values))) / rate)
