"""From a solver's iterate to scalings of the caller's matrix, with their true residual."""

from typing import NamedTuple

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import deviation, extremes, total
from balancing.core.problem import Iterate, Problem
from balancing.core.reduction import Reduction
from balancing.core.scaled_entries import PLAIN_LOG, sums_by_logs
from balancing.core.soft_totals import SoftProblem

_ROUNDING_LEVEL = 1e-14  # above it, more iterations can make up for any error that r = c adds


class Scalings(NamedTuple):
    r: Floats
    c: Floats
    log_r: Floats
    log_c: Floats
    residual: float
    rows: Floats  # the sums of P
    cols: Floats
    widest: float  # the largest size of a logarithm


def certify(x: Iterate, whole: Problem, split: Reduction | None, tol: float) -> Scalings:
    """Scalings for ``whole``. ``split`` is given if x belongs to its diagonal blocks alone.

    The free factor between r and c is chosen to centre both alike. A symmetric problem gets r = c,
    unless rounding makes that less accurate than x itself.
    """
    log_r, log_c = x.logs()
    r, c, plain = x.r, x.c, x.problem.original is None and split is None
    if split is not None:
        log_r, log_c = split.separate_blocks(log_r, log_c, tol)
    if whole.symmetric:
        log_z = (log_r + log_c) / 2
        z = (r if r is c else np.sqrt(r * c)) if plain else np.exp(log_z)
        shared = _measured(whole, z, z.copy(), log_z, log_z.copy())
        if _ROUNDING_LEVEL < x.residual <= tol or shared.residual <= max(x.residual, tol, 1e-13):
            return shared
    shift = (sum(extremes(log_r)) - sum(extremes(log_c))) / 4
    log_r, log_c = log_r - shift, log_c + shift
    if plain:
        factor = np.exp(shift)
        return _measured(whole, r / factor, c * factor, log_r, log_c)
    return _measured(whole, np.exp(log_r), np.exp(log_c), log_r, log_c)


def proves_exact(scalings: Scalings, reduction: Reduction) -> bool:
    """Whether P is so nearly balanced that no entry of sparse A can be one that must vanish.

    Entries between blocks can hold no more than the errors of all the sums together, so it is
    enough that every entry holds more.
    """
    least = reduction.A.smallest * scalings.r.min() * scalings.c.min()
    errors = 2 * (scalings.residual + 1e-12) * total(reduction.totals.rows)
    return bool(scalings.residual < 1 and least > errors)


def _measured(whole: Problem, r: Floats, c: Floats, log_r: Floats, log_c: Floats) -> Scalings:
    B, widest = whole.B, max(map(abs, extremes(log_r) + extremes(log_c)))
    if widest <= PLAIN_LOG:
        rows = r * B.times(c)
        cols = rows if whole.symmetric and np.array_equal(r, c) else c * B.transpose_times(r)
    else:
        rows, cols = sums_by_logs(B, log_r, log_c)
    totals = whole.targets((log_r, log_c), rows, cols)
    residual = max(deviation(rows / totals.rows), deviation(cols / totals.cols))
    if isinstance(whole, SoftProblem) and residual < np.inf:  # its equations leave the total open
        factor = whole.grand_total / total(rows)
        r, c, rows, cols = r * factor**0.5, c * factor**0.5, rows * factor, cols * factor
        log_r, log_c = log_r + np.log(factor) / 2, log_c + np.log(factor) / 2
    return Scalings(r, c, log_r, log_c, residual, rows, cols, widest)
