"""Run a method once more, untimed, and keep a few of its iterates and its Ritz values."""

import math
import threading
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.inputs import as_checked
from balancing.core.kernels.operators import Operator
from balancing.core.scaled_entries import scaled_by_logs
from balancing.errors import check_cancel
from balancing.result import Result, scaled_operator
from balancing.solvers.krylov.ritz_reports import ritz_values, watching
from balancing.solvers.run.driver import Run

SECONDS = 3.0
"""The processor time that one method gets."""

MOST_SNAPSHOTS = 52
MOST_RITZ_VALUES = 160
_FEWEST_SNAPSHOTS = 8
_WORK = 60_000_000  # roughly the entries that drawing all snapshots of a run may visit
_LEAST_DISTANCE = 0.02  # an iterate that is closer than this to the last one kept is passed over


class Snapshot(NamedTuple):
    """One iterate. After a cold start, the first is the matrix as given, times one number."""

    products: int
    iteration: int
    residual: float
    log_r: Floats
    log_c: Floats


class OuterStep(NamedTuple):
    """The leading Ritz values of GGᵀ inside one step of Algorithm 2, each time the basis grew."""

    number: int
    began: int  # products before the step
    products: list[int]
    values: list[Floats]


@dataclass(frozen=True, eq=False)
class Recording:
    """A run with some of its iterates. Only the eigensolvers have ``outer_steps``."""

    result: Result
    snapshots: list[Snapshot]
    outer_steps: list[OuterStep]
    warm_start: bool


def record(
    A: Any,
    method: str,
    *,
    seconds: float = SECONDS,
    cancel: threading.Event | None = None,
    **options: Any,
) -> Recording:
    """Balance A as ``balance`` would with these ``options``, for ``seconds`` at most."""
    checked = as_checked(A)
    size = checked.matrix.size + 10 * sum(checked.matrix.shape)
    most = min(max(_WORK // size, _FEWEST_SNAPSHOTS), MOST_SNAPSHOTS)
    run = Run(checked, method, time_limit=seconds, clock=time.thread_time, cancel=cancel, **options)
    opening = _snapshot(run)
    kept = [opening]
    steps: list[OuterStep] = []

    def watch(projected: Floats) -> None:
        if not steps or steps[-1].number <= iteration:
            steps.append(OuterStep(iteration + 1, products, [], []))
        steps[-1].products.append(run.latest[1])
        steps[-1].values.append(ritz_values(projected)[:MOST_RITZ_VALUES].copy())

    iteration, products, _ = run.latest
    with watching(watch):
        while run.advance(0):
            iteration, products, residual = run.latest
            if _distance(kept[-1], products, residual) >= _LEAST_DISTANCE:
                _keep(kept, _snapshot(run), most - 2)
    check_cancel(cancel)

    result = run.result()
    if iteration > kept[-1].iteration:
        kept.append(_snapshot(run)._replace(products=products))
    if result.converged:  # what is handed in has been checked, and a symmetric P has r = c
        kept[-1] = Snapshot(result.products, iteration, result.residual, result.log_r, result.log_c)
    is_warm = options.get("start") is not None
    first = opening._replace(products=0) if is_warm else _as_given(result)
    return Recording(result, [first, *kept], steps, is_warm)


def scaled_at(result: Result, log_r: Floats, log_c: Floats) -> Operator:
    """All of P, for the problem of ``result`` and other scalings."""
    return scaled_operator(scaled_by_logs(result.matrix, log_r, log_c), result.gamma, log_r, log_c)


def relative_errors(sums: Floats, totals: Floats) -> Floats:
    """sum/total − 1, and 0 for a row or column whose total is 0."""
    return np.divide(sums, totals, out=np.ones(totals.size), where=totals > 0) - 1


def _snapshot(run: Run) -> Snapshot:
    iteration, products, residual = run.latest
    return Snapshot(products, iteration, residual, *run.logs())


def _distance(old: Snapshot, products: int, residual: float) -> float:
    """How far apart two iterates lie on the error curve, where ten digits count as a decade."""
    digits = math.log10(max(residual, 1e-17) / max(old.residual, 1e-17))
    return math.log10(products / old.products) + abs(digits) / 10


def _keep(kept: list[Snapshot], new: Snapshot, most: int) -> None:
    """Add a snapshot. If there is no room, drop the one whose neighbours are most alike."""
    kept.append(new)
    if len(kept) > most:
        pairs = zip(kept, kept[2:], strict=False)
        del kept[1 + int(np.argmin([_distance(a, b.products, b.residual) for a, b in pairs]))]


def _as_given(result: Result) -> Snapshot:
    """The unscaled matrix, times the one number that makes its total right."""
    p, q = result.row_sums, result.col_sums
    log_r, log_c = np.where(p > 0, 0.0, -np.inf), np.where(q > 0, 0.0, -np.inf)
    log_r -= math.log(max(result.matrix.max(), result.gamma))  # or the sums might overflow
    P = scaled_at(result, log_r, log_c)
    rows, cols = P.times(np.ones(q.size)), P.transpose_times(np.ones(p.size))
    factor = p.sum() / rows.sum()
    errors = relative_errors(factor * np.r_[rows, cols], np.r_[p, q])
    return Snapshot(0, 0, float(np.abs(errors).max()), log_r + math.log(factor), log_c)
