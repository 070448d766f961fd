"""The kernel exp(−cost/η) as a balancing problem, rebuilt whenever the scalings move far."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Floats, Matrix
from balancing.core.kernels.operators import Operator, Tally, make_operator
from balancing.core.kernels.patterns import entry_rows
from balancing.core.kernels.vectors import ratio_range
from balancing.core.problem import Iterate, Problem

_REACH = 24.0  # how far log c may spread before the entries that were left out could matter
_FLOOR = 200.0  # no entry is this far below its column's total in logarithm, lest it underflow
_SPARSE_BELOW = 0.15  # the share of entries from which a dense array is faster


class RegularisedCosts(NamedTuple):
    """Finite costs at one regularisation η, with positive totals, to be met within ``tol``."""

    costs: Matrix
    eta: float
    p: Floats
    q: Floats
    tol: float
    tally: Tally

    def at(self, log_c: Floats) -> Iterate:
        return Kernel(self, log_c).at(np.ones(log_c.size))


class Kernel(Problem):
    """The kernel with ``log_c`` folded in, and without the entries too small to affect a sum.

    Asked about a c that is far from 1, it answers with an iterate of a new kernel. So a solver sees
    the true costs wherever it steps.
    """

    def __init__(self, stage: RegularisedCosts, log_c: Floats) -> None:
        depth = _REACH - np.log(max(stage.tol, 1e-16) / 100)
        build = _from_array if isinstance(stage.costs, np.ndarray) else _from_sparse
        matrix, log_r = build(stage, log_c, depth)
        super().__init__(make_operator(matrix, 0.0, stage.tally), stage.p, stage.q)
        self._stage, self.row_shift, self.col_shift = stage, log_r, log_c
        self.original = Problem(Operator(stage.costs), stage.p, stage.q)  # marks it as shifted

    def at(self, c: Floats, theta: float = float("nan"), squares: bool = False) -> Iterate:
        if not np.exp(_REACH) < ratio_range(c, np.ones(c.size)) < np.inf:
            return super().at(c, theta, squares)
        moved = Kernel(self._stage, self.col_shift + np.log(c))
        return moved.at(np.ones(c.size), theta, squares)

    def rescaled_iterate(self, log_c: Floats) -> Iterate:
        return self._stage.at(log_c)


def _from_array(stage: RegularisedCosts, log_c: Floats, depth: float) -> tuple[Matrix, Floats]:
    log_p, log_q = np.log(stage.p), np.log(stage.q)
    logs = np.multiply(stage.costs, -1 / stage.eta)
    logs += log_c
    log_r = log_p - logs.max(axis=1)
    logs += log_r[:, None]
    kept = logs > (log_p - depth)[:, None]
    if np.count_nonzero(kept) < _SPARSE_BELOW * logs.size:
        kept |= logs > np.minimum(log_q, logs.max(axis=0)) - depth
        at = np.flatnonzero(kept)
        if at.size < _SPARSE_BELOW * logs.size:
            starts = at.searchsorted(np.arange(0, logs.size + 1, log_q.size))
            return _sparse(logs.ravel()[at], at % log_q.size, starts, log_p, log_q), log_r
    np.maximum(logs, min(log_p.min(), log_q.min()) - _FLOOR, out=logs)
    return np.exp(logs, out=logs), log_r


def _from_sparse(stage: RegularisedCosts, log_c: Floats, depth: float) -> tuple[Matrix, Floats]:
    C, log_p, log_q = sp.csr_array(stage.costs), np.log(stage.p), np.log(stage.q)
    rows, logs = entry_rows(C), log_c[C.indices] - C.data / stage.eta
    log_r = log_p - np.maximum.reduceat(logs, C.indptr[:-1])
    logs += log_r[rows]
    tops = np.full(log_q.size, -np.inf)
    np.maximum.at(tops, C.indices, logs)
    at = np.flatnonzero(logs + depth > np.minimum(log_p[rows], np.minimum(log_q, tops)[C.indices]))
    return _sparse(logs[at], C.indices[at], at.searchsorted(C.indptr), log_p, log_q), log_r


def _sparse(
    logs: Floats, cols: np.ndarray, starts: np.ndarray, log_p: Floats, log_q: Floats
) -> Matrix:
    values = np.exp(np.maximum(logs, min(log_p.min(), log_q.min()) - _FLOOR))
    index = np.int32 if logs.size < 2**31 else np.int64
    parts = values, cols.astype(index), starts.astype(index)
    return sp.csr_array(parts, shape=(log_p.size, log_q.size))
