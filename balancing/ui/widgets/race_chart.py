"""The curves of a race over those of an earlier one, with a sentence that compares the two."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from balancing.experiments.race import Lane
from balancing.figures import curves, ghosts
from balancing.figures.captions import method_name, with_detail
from balancing.result import Record
from balancing.ui.runtime import state
from balancing.ui.widgets import charts, earlier_answer, sentences
from balancing.ui.widgets.earlier_answer import Comparison

_RESIDUALS = (-16, 0)  # the axis at its narrowest, in powers of ten
_SECONDS_A_PRODUCT, _SECONDS_A_NONZERO = 1e-5, 2e-9  # rough; they only size an axis
_RESIDUAL = "The residual is the largest relative error of a row's or a column's sum."
_SOFT_RESIDUAL = "The residual is the largest relative error in the equations of the soft totals."


class Standings(NamedTuple):
    lanes: Sequence[Lane]
    rate: float | None = None  # by which Sinkhorn-Knopp's error falls in a step


class _Cost(NamedTuple):
    products: float
    kind: str  # "exact", "estimate", or "so far" for a run that has not reached τ


def show(
    standings: Standings,
    comparison: Comparison[Standings],
    height: str,
    *,
    running: bool,
    time_limit: float,
    cost: str,
    note: str = "",
    x: str = "products",
    log_x: bool = True,
    with_slope: bool = False,
    beside: Callable[[], object] | None = None,
) -> None:
    """The caption tells who leads by ``cost``, or what the last move changed; then a ``note``."""
    now, histories = state.current(), _histories(standings)
    figure = curves.error_curves(histories, x=x, log_x=log_x, tol=now.tol)
    said = [
        sentences.race(standings.lanes, running, cost),
        note,
        _SOFT_RESIDUAL if now.softness else _RESIDUAL,
    ]
    if with_slope and standings.rate is not None:
        name = "slope (1 − softness)² σ₂²" if now.softness else "slope σ₂²"
        sweeps = histories.get("sinkhorn", ())
        curves.add_predicted_slope(figure, sweeps, standings.rate, x=x, name=name)
    if earlier := comparison.earlier(standings if any(histories.values()) else None):
        faint = curves.curve_traces(_histories(earlier.answer), x=x, log_x=log_x)
        ghosts.add_ghost(figure, faint, earlier.label, "top right")
        featured = ("block-arnoldi",) if earlier.changed == ["m"] else ("sinkhorn", "arnoldi")
        if change := describe_change(earlier.answer, standings, featured):
            said.insert(0, f"**{earlier.change}:** {change}")
    reach = _reach(x, time_limit, now.dataset.matrix.nnz) if log_x else (0, 0)
    charts.hold_axes(figure, f"errors within {time_limit} s", x=reach, y=_RESIDUALS)

    def tools() -> None:
        earlier_answer.pin_button(now, earlier)
        if beside is not None:
            beside()

    look: dict[str, Any] = {"title": "How the error falls", "height": height, "beside": tools}
    charts.chart(figure, with_detail(*said), key="errors", live=running, **look)


def describe_change(before: Standings, after: Standings, featured: Sequence[str]) -> str:
    """How the products of the ``featured`` methods changed, or of others if theirs are unknown."""
    earlier = {lane.method: _cost(lane, before.rate) for lane in before.lanes}
    known = [
        (method_name(lane.method), ratio)
        for lane in sorted(after.lanes, key=lambda lane: lane.method not in featured)
        if (ratio := _ratio(earlier.get(lane.method), _cost(lane, after.rate)))
    ]
    if not known:
        return ""
    (first, ratio), *others = known[: len(featured)]
    noun = "products" if ratio == "as many" else "the products"
    return f"{first} needs {ratio} {noun}" + "".join(f", {x} {y}" for x, y in others) + "."


def _cost(lane: Lane, rate: float | None) -> _Cost | None:
    """Where Sinkhorn-Knopp ran out of time, σ₂² tells how many more steps it would take."""
    if not lane.history or not lane.history[-1].products:
        return None
    last, result = lane.history[-1], lane.result
    if result and result.converged:
        return _Cost(result.products, "exact")
    timed_out = result is not None and result.status == "time_limit" and lane.method == "sinkhorn"
    if result and timed_out and rate and sentences.predicts_steps(rate, result.tol):
        steps = math.log(result.tol / result.residual) / math.log(rate)
        return _Cost(last.products + 2 * steps, "estimate")
    return _Cost(last.products, "so far")


def _ratio(before: _Cost | None, after: _Cost | None) -> str:
    """Such as "80 times". Empty if the costs allow no statement."""
    if before is None or after is None:
        return ""
    ratio, kinds = after.products / before.products, (before.kind, after.kind)
    if kinds == ("exact", "exact"):
        return "as many" if abs(ratio - 1) < 0.05 else f"{_two_digits(ratio, round)} times"
    if "so far" not in kinds:
        return f"an estimated {_two_digits(ratio, round)} times"
    if before.kind == "exact" and ratio >= 1.1:
        return f"over {_two_digits(ratio, math.floor)} times"
    if after.kind == "exact" and ratio <= 0.9:
        return f"under {_two_digits(ratio, math.ceil)} times"
    return ""


def _two_digits(value: float, rounding: Callable[[float], int]) -> str:
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return f"{rounding(value / unit) * unit:,.10g}"


def _reach(x: str, time_limit: float, nonzeros: int) -> ghosts.Range:
    """The powers of ten that a run can span within its time limit."""
    if x == "seconds":
        return -5, math.ceil(math.log10(time_limit))
    products = time_limit / (_SECONDS_A_PRODUCT + _SECONDS_A_NONZERO * nonzeros)
    return 0, min(max(math.ceil(math.log10(products)), 3), 6)


def _histories(standings: Standings) -> dict[str, Sequence[Record]]:
    return {lane.method: lane.history for lane in standings.lanes if not lane.refusal}
