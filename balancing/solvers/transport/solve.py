"""``transport``, and the check of its answer against the costs."""

import math
import numbers
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from balancing.core.arrays import Floats, Matrix
from balancing.core.inputs import Checked
from balancing.core.problem import Iterate
from balancing.core.scaled_entries import with_entries
from balancing.core.totals import Totals, check_totals
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.result import Stall, Status
from balancing.solvers.run.outcome import input_fields, stall_cause
from balancing.solvers.run.settings import SolveSettings
from balancing.solvers.transport.costs import (
    AllowedPairs,
    check_costs,
    entries,
    exponents,
    repeated_pairs,
)
from balancing.solvers.transport.epsilon_scaling import EpsilonScaling
from balancing.solvers.transport.plan import Transport

_WIDEST = 1e15  # cost/reg; beyond this a logarithm has no digit left for the plan


def transport(
    cost: Any,
    reg: float,
    row_sums: Any = None,
    col_sums: Any = None,
    tol: float = 1e-9,
    *,
    rescale_totals: bool = False,
    max_iter: int | None = None,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> Transport:
    """The plan P with the given sums that minimises Σ P·cost + reg·Σ P·log P.

    It is P = exp(log_r + log_c − cost/reg), the balanced form of exp(−cost/reg). That kernel
    underflows when ``reg`` is small, so this works from the costs. The result is converged when
    ``|sum/total − 1| <= tol`` for every row and column of P as that formula gives it.

    Parameters
    ----------
    cost : array, DataFrame, SciPy sparse matrix or NetworkX graph
        Of any shape and sign. ``inf`` forbids a pair, and so does leaving it out of a sparse
        matrix; a stored 0 is a cost of 0. Of a multigraph's parallel edges the cheapest counts.
    reg : float
        The regularisation, in the units of the costs. It may be as small as 1e-6 of their range.
    row_sums, col_sums : array, Series or number, optional
        What each row sends and each column receives. By default, as in ``balance``, rows sum to 1
        and columns to rows/columns.
    tol : float
        The largest error allowed in a sum, relative to its total.
    rescale_totals : bool
        Scale the column totals to the sum of the row totals.
    max_iter : int, optional
        The most Newton iterations.
    time_limit : float, optional
        The most seconds.
    cancel : threading.Event, optional
        Ends the run once it is set. As at a limit, the result then says that it did not converge.

    Returns
    -------
    Transport
        A ``Result`` that also has ``plan``, ``cost``, ``potentials`` and ``reg``.

    Raises
    ------
    InputError
        The costs, the totals or a setting cannot be used.
    NotBalanceableError
        No plan with these totals avoids the forbidden pairs.

    Examples
    --------
    >>> import balancing
    >>> result = balancing.transport([[0, 2], [1, 9]], 1e-3, row_sums=[3, 1], col_sums=[2, 2])
    >>> result.plan.round(6).tolist(), round(result.cost, 6)
    ([[1.0, 2.0], [1.0, 0.0]], 5.0)
    """
    if not (isinstance(reg, numbers.Real) and 0 < float(reg) < math.inf):
        raise InputError(f"reg is {reg!r}. Give a positive number, in the units of the costs.")
    reg, settings = float(reg), SolveSettings(tol=tol, max_iter=max_iter, time_limit=time_limit)
    solver = EpsilonScaling(settings, cancel)
    with solver.meter, np.errstate(all="ignore"):
        C = check_costs(cost)
        # A cost of 0 is no gap in the pattern, so the totals must not go looking for one.
        totals = check_totals(replace(C, smallest=1.0), row_sums, col_sums, rescale_totals)
        allowed = AllowedPairs(C, totals)
        largest = max(-allowed.least, allowed.most)
        if largest > _WIDEST * reg:
            raise InputError(
                f"A cost of size {largest:g} is too large for reg = {reg:g}: float64 cannot hold "
                "both. Raise reg, or write inf for a cost that is meant to forbid its pair."
            )
        x = solver.run(allowed, reg)
        log_r, log_c = allowed.restore(*x.logs(), reg, tol)
        P = _plan(C.matrix, x, log_r, log_c, reg)
        residual = _residual(P, totals)
        (P if isinstance(P, np.ndarray) else P.data).setflags(write=False)
        solver.record(residual)
        status, stall = _outcome(solver.status, residual, tol, largest / reg, log_r, log_c)
        return Transport(
            reg=reg,
            cost=_total_cost(C, P),
            r=np.exp(log_r),
            c=np.exp(log_c),
            log_r=log_r,
            log_c=log_c,
            residual=residual,
            status=status,
            stall=stall,
            message=_describe(status, stall, residual, tol),
            iterations=solver.iterations,
            products=solver.meter.products,
            seconds=solver.meter.now(),
            history=tuple(solver.history.records),
            vanishing=allowed.reduction.vanishing_positions(),
            notes=[*repeated_pairs(cost), *totals.notes, *_remarks(C.matrix, allowed)],
            matrix=P,
            method="newton",
            **input_fields(C, totals, settings),
        )


def _plan(C: Matrix, x: Iterate, log_r: Floats, log_c: Floats, reg: float) -> Matrix:
    """exp(log_r + log_c − cost/reg). The solver's kernel serves, if it is just exp(−cost/reg)."""
    K = x.problem.B.matrix
    if x.problem.original is not None or K.shape != C.shape:
        logs = exponents(C, log_r, log_c, reg)
        return with_entries(C, np.exp(logs, out=logs))
    K *= x.c
    K *= x.r[:, None]
    return K


def _residual(P: Matrix, totals: Totals) -> float:
    sums = np.concatenate([P @ np.ones(totals.cols.size), np.ones(totals.rows.size) @ P])
    wanted = np.concatenate([totals.rows, totals.cols])
    return float(np.abs(sums / wanted - 1).max(where=wanted > 0, initial=0.0))


def _total_cost(C: Checked, P: Matrix) -> float:
    costs = entries(C.matrix)
    return float(entries(P) @ (costs if C.largest < np.inf else np.nan_to_num(costs, posinf=0.0)))


def _outcome(
    ended: Status, residual: float, tol: float, *logs: Floats | float
) -> tuple[Status, Stall | None]:
    """Only the plan's own residual can make it "converged"."""
    if residual <= tol:
        return "converged", None
    if ended not in ("converged", "stalled"):
        return ended, None
    widest = max(np.abs(x).max(where=np.isfinite(x), initial=0.0) for x in logs)
    return "stalled", stall_cause(residual, widest)


def _describe(status: Status, stall: Stall | None, residual: float, tol: float) -> str:
    if status == "converged":
        return f"Converged: the residual {residual:.2e} is within the tolerance {tol:g}."
    reached = f"The plan misses its totals by up to {residual:.2e} of their size."
    if stall == "rounding":
        return (
            f"Stalled: rounding errors in cost/reg allow no better. {reached} Raise tol or reg, or "
            "subtract from the costs what they all have in common."
        )
    if status == "stalled":
        return f"Stalled: Newton's method makes no more progress. {reached} Try a larger reg."
    if status == "cancelled":
        return f"Cancelled. {reached}"
    return f"Stopped at the {'iteration' if status == 'max_iter' else 'time'} limit. {reached}"


def _remarks(C: Matrix, allowed: AllowedPairs) -> list[str]:
    notes = []
    if absent := C.shape[0] * C.shape[1] - C.size:
        notes.append(f"The sparse costs leave out {counted(absent, 'pair')}, taken as forbidden.")
    if gone := allowed.reduction.vanishing:
        notes.append(f"The totals leave nothing for {counted(gone.rows.size, 'allowed pair')}.")
    return notes
