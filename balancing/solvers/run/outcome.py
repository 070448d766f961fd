"""Put together the result of a run that has ended, and say in words how it went."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from balancing.core.inputs import Checked
from balancing.core.kernels.operators import Operator
from balancing.core.kernels.vectors import total
from balancing.core.matrix_free import Products, rounding_error
from balancing.core.reduction import Reduction
from balancing.core.scaled_entries import gamma_share
from balancing.core.soft_totals import describe_evenness
from balancing.core.totals import Totals
from balancing.core.underflow import looks_underflowed
from balancing.core.wording import counted, percent, plural
from balancing.result import Record, Result, Stall, Status
from balancing.solvers import Method
from balancing.solvers.run.certification import Scalings
from balancing.solvers.run.settings import SolveSettings

_FLOAT_LOG = 708.0  # exp overflows or loses digits beyond this
_NOTABLE_SHARE = 0.01
_INEXACT = 1e-13  # a product with larger relative errors has lost digits that float64 could hold
_INEXACT_PRODUCTS = (
    "The operator's products are not accurate enough to go on: rounding errors swamp their small "
    "parts, and can make them negative. A product by FFT does so when the scalings span many "
    "orders of magnitude. Unless the operator really has negative entries, pass the matrix itself, "
    "or ask for a larger tolerance, γ or softness."
)
_PRODUCTS_ONLY = (
    "Only products were used. It would take the entries to check that none is negative, to tell "
    "whether the matrix can be balanced exactly, and to find the entries that vanish."
)


def outcome(
    A: Checked,
    totals: Totals,
    reduction: Reduction,
    method: Method,
    settings: SolveSettings,
    scalings: Scalings,
    status: Status,
    history: Sequence[Record],
    products: int,
    seconds: float,
) -> Result:
    """Whatever ``status`` ended the run, only the true residual makes it "converged"."""
    if scalings.residual <= settings.tol:
        status = "converged"
    r, c = reduction.restore_dropped(scalings.r, scalings.c, 0.0)
    log_r, log_c = reduction.restore_dropped(scalings.log_r, scalings.log_c, -np.inf)
    share = gamma_share(settings.gamma, scalings.log_r, scalings.log_c, total(scalings.rows))
    if settings.softness:
        B = Operator(reduction.A.matrix, settings.gamma)
        sums = scalings.rows, scalings.cols
        evenness = describe_evenness(B, reduction.totals, *sums, settings.softness)
        totals = Totals(*reduction.restore_dropped(*sums, 0.0), [evenness, *totals.notes])
    stall = stall_cause(scalings.residual, scalings.widest) if status == "stalled" else None
    message = reduction.collapse_warning + _describe(
        status, stall, scalings, method, settings, reduction.A
    )
    if status not in ("converged", "cancelled") and _products_fail(A, reduction, scalings):
        if stall:
            stall, message = "rounding", f"Stalled at the residual {scalings.residual:.2e}."
        message += f" {_INEXACT_PRODUCTS}"
    return Result(
        r=r,
        c=c,
        log_r=log_r,
        log_c=log_c,
        residual=float(scalings.residual),
        status=status,
        stall=stall,
        message=message,
        gamma_share=share,
        iterations=history[-1].iteration,
        products=products,
        seconds=seconds,
        history=tuple(history),
        vanishing=reduction.vanishing_positions(),
        notes=totals.notes + _remarks(reduction, scalings, share),
        matrix=A.matrix,
        method=method.name,
        **input_fields(A, totals, settings),
    )


def input_fields(A: Checked, totals: Totals, settings: SolveSettings) -> dict[str, Any]:
    """The fields of a ``Result`` that repeat what was asked: labels, totals and settings."""
    return {
        "row_labels": A.row_labels,
        "col_labels": A.col_labels,
        "row_keys": A.row_keys,
        "col_keys": A.col_keys,
        "all_bins": A.all_bins,
        "all_bin_keys": A.all_bin_keys,
        "row_sums": totals.rows,
        "col_sums": totals.cols,
        "tol": float(settings.tol),
        "gamma": float(settings.gamma),
        "softness": float(settings.softness),
        "block_size": settings.block_size,
        "ell": settings.ell,
        "stop": settings.stop,
        "seed": settings.seed,
    }


def stall_cause(residual: float, widest: float) -> Stall:
    """Whether rounding explains this residual, when the largest logarithm has the size ``widest``.

    Large logarithms hold fewer digits of the scalings, so rounding sets in sooner.
    """
    return "rounding" if residual <= 1e-14 * max(100.0, widest) else "method"


def _products_fail(A: Checked, reduction: Reduction, scalings: Scalings) -> bool:
    """Whether an operator's own errors explain why its run got no further."""
    if not isinstance(A.matrix, Products):
        return False
    if A.matrix.went_negative:
        return True
    error = rounding_error(reduction.A.matrix, scalings.r, scalings.c)
    return _INEXACT < error < np.inf and scalings.residual < 100 * error


def _describe(
    status: Status,
    stall: Stall | None,
    scalings: Scalings,
    method: Method,
    settings: SolveSettings,
    A: Checked,
) -> str:
    residual, tol = f"{scalings.residual:.2e}", f"{settings.tol:g}"
    if status == "converged":
        of = " of the soft totals' equations" if settings.softness else ""
        return f"Converged: the residual {residual}{of} is within the tolerance {tol}."
    if status == "small_step":
        return (
            f"Not converged: the step fell below {tol}, but the residual is still {residual}. "
            'Use stop="residual" to go on.'
        )
    best = f"This is the best iterate, with residual {residual}."
    if status == "cancelled":
        return f"Cancelled. {best}"
    if status in ("time_limit", "max_iter"):
        limit = "iteration" if status == "max_iter" else "time"
        return f"Stopped at the {limit} limit. {best} Raise the limit, or continue from it."
    if stall == "rounding":
        larger = "tolerance or softness" if settings.softness else "tolerance"
        return f"Stalled: rounding errors allow no better. {best} Ask for a larger {larger}."
    stalled = f"Stalled: {method.title} makes no more progress on this matrix. {best}"
    if looks_underflowed(A):
        return f"{stalled} If it is exp(−cost/reg), give the costs to balancing.transport."
    other = "" if method.by_blocks else 'method "auto", or '
    if settings.softness:
        return f"{stalled} Try {other}a larger softness."
    if not (A.has_entries or settings.gamma):
        stalled += " Perhaps it cannot be balanced."
    return f"{stalled} Try {other}a larger γ, which adds to every entry and so changes the answer."


def _remarks(reduction: Reduction, scalings: Scalings, gamma_share: float) -> list[str]:
    notes = [] if reduction.A.has_entries else [_PRODUCTS_ONLY]
    if gamma_share > _NOTABLE_SHARE:
        notes.append(
            f"The γ term carries {percent(gamma_share)} of the total of P: that much of the "
            "balanced matrix was added, and does not come from the entries of A."
        )
    if reduction.vanishing:
        count = reduction.vanishing.rows.size
        entries = f"{counted(count, 'entry')} {plural(count, 'tends', 'tend')}"
        notes.append(f"The matrix balances only in the limit: {entries} to 0.")
    if scalings.widest > _FLOAT_LOG:
        notes.append("Some scalings are beyond the range of float64: use log_r and log_c.")
    return notes
