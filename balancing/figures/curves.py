"""Curves of the residual against the cost of a run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from balancing.core.arrays import Floats, Ints
from balancing.errors import InputError
from balancing.figures import theme
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers import METHODS

MAX_POINTS = 300
COSTS = {"iteration": "iterations", "products": "matrix-vector products", "seconds": "seconds"}
FLOOR = 1e-17  # an error of exactly 0 is drawn here, as a log axis has no place for it


class Curve(NamedTuple):
    """A run to draw. ``detail`` distinguishes it from other runs of its method."""

    method: str
    history: Sequence[Any]
    detail: str = ""


def convergence(
    *results: Result | Sequence[Result],
    x: str = "products",
    log_x: bool = True,
    tol: float | None = None,
) -> go.Figure:
    """How the residual of one or more runs fell.

    Parameters
    ----------
    *results : Result, or lists of them
        Runs of one method are told apart by the settings in which they differ.
    x : {"products", "iteration", "seconds"}
        The cost along the horizontal axis.
    log_x : bool
        Whether that axis is logarithmic.
    tol : float, optional
        Where to rule a grey line. The default is the smallest tolerance of the runs.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> runs = [balance([[1, 0.01], [1, 1]], method) for method in ("sinkhorn", "newton")]
    >>> [curve.name for curve in plot.convergence(*runs).data]
    ['Sinkhorn-Knopp', 'Newton']
    """
    if x not in COSTS:
        raise InputError(f"x cannot be {x!r}. Use one of: {', '.join(COSTS)}.")
    given = [run for item in results for run in (item if isinstance(item, Sequence) else [item])]
    runs = [require_result(run) for run in given]
    tol = tol or min((run.tol for run in runs), default=None)
    named = [
        Curve(run.method, run.history, detail)
        for run, detail in zip(runs, _differences(runs), strict=True)
    ]
    return residual_curves(named, x=x, log_x=log_x, tol=tol)


def require_result(result: object) -> Result:
    """``result`` itself, or an error for the common slip of passing the matrix."""
    if not isinstance(result, Result):
        raise InputError("This picture needs the result of balance(A), not the matrix itself.")
    return result


def error_curves(histories: Mapping[str, Sequence[Any]], **look: Any) -> go.Figure:
    """As ``residual_curves``, for one history of each method."""
    return residual_curves([Curve(*item) for item in histories.items()], **look)


def curve_traces(histories: Mapping[str, Sequence[Any]], x: str, log_x: bool) -> list[go.Scatter]:
    """The curves of ``error_curves``, without a figure."""
    return [_curve(Curve(*item), 0, x, log_x) for item in histories.items()]


def residual_curves(
    runs: Sequence[Curve],
    *,
    x: str = "products",
    log_x: bool = False,
    tol: float | None = None,
    height: int = 340,
) -> go.Figure:
    """The residual of each run against ``x``, which is one of ``COSTS``."""
    traces = [_curve(run, place, x, log_x) for place, run in enumerate(runs)]
    cost = theme.axis(COSTS[x], log=log_x, **({} if log_x else {"rangemode": "tozero"}))
    residual = theme.axis("residual", log=True)
    if not any(len(trace.x) for trace in traces):  # a race about to start
        cost |= {"range": [0, 3], "dtick": 1}
        residual |= {"range": [-12, 0], "dtick": 3}
    ruled: dict[str, Any] = {"level": tol or None, "level_name": "τ"}
    return theme.figure(traces, cost, residual, height=height, showlegend=True, **ruled)


def add_predicted_slope(
    figure: go.Figure,
    history: Sequence[Any],
    rate: float,
    *,
    x: str = "products",
    name: str = "slope σ₂²",
) -> None:
    """Draw the line that falls by ``rate`` an iteration and ends where ``history`` ends."""
    if len(history) < 3 or not 0 < rate < 1:
        return
    history = history[:-1]  # the last residual is recomputed, which can take it off the curve
    iterations, residuals = _column(history, "iteration"), _column(history, "residual")
    logs = np.log(max(residuals[-1], FLOOR)) + (iterations - iterations[-1]) * np.log(rate)
    shown = np.flatnonzero(logs <= np.log(max(residuals.max(), FLOOR)))
    shown = shown[thin(len(shown))]
    figure.add_scatter(
        x=_column(history, x)[shown],
        y=np.exp(logs[shown]),
        name=name,
        mode="lines",
        line={"color": theme.translucent(theme.GREY, 0.4), "width": 8},
        hoverinfo="skip",
        zorder=-1,
    )


def thin(n: int, limit: int = MAX_POINTS) -> Ints:
    """At most ``limit`` of n positions, with both ends, spread for linear and log axes alike."""
    if n <= limit:
        return np.arange(n)
    spread = [np.linspace(0, n - 1, limit // 2), np.geomspace(1, n - 1, limit // 2)]
    return np.unique(np.concatenate(spread).round().astype(int))


def _curve(run: Curve, place: int, x: str, log_x: bool) -> go.Scatter:
    method, history, detail = run
    title, line = METHODS[method].title if method in METHODS else method, theme.method_line(method)
    if detail:
        title, line = f"{title}, {detail}", {**line, "color": theme.group_color(place)}
    records = [history[i] for i in thin(len(history))]
    cost, residual = _column(records, x), np.maximum(_column(records, "residual"), FLOOR)
    shown = np.isfinite(residual) & ((cost > 0) | (not log_x))
    return go.Scatter(
        x=cost[shown],
        y=residual[shown],
        name=title,
        uid=f"{method}-{place}" if detail else method,
        mode="lines+markers" if len(records) <= 30 else "lines",
        line=line,
        marker={"size": 5, "color": line["color"]},
        hovertemplate=f"%{{y:.2e}} after %{{x:,.6~g}} {COSTS[x]}",
    )


def _column(history: Sequence[Any], name: str) -> Floats:
    return np.array([getattr(record, name) for record in history], dtype=float)


def _differences(runs: Sequence[Result]) -> list[str]:
    """For each run, the settings in which it differs from the other runs of its method."""
    symbols = {"gamma": "γ", "tol": "τ", "block_size": "m", "ell": "ℓ"}
    seen: Counter[str] = Counter()
    details = []
    for run in runs:
        seen[run.method] += 1
        same = [other for other in runs if other.method == run.method]
        differing = [
            f"{symbol} = {number(getattr(run, name), 3)}"
            for name, symbol in symbols.items()
            if len({getattr(other, name) for other in same}) > 1
        ]
        details.append(", ".join(differing) or f"run {seen[run.method]}" if len(same) > 1 else "")
    return details
