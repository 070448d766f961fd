"""Curves of a sweep, with the paper's numbers where they can be compared."""

from collections.abc import Sequence
from math import log10
from typing import Any

import plotly.graph_objects as go

from balancing.experiments.outcomes import Swept
from balancing.experiments.sweep import SYMBOLS, Point, Series
from balancing.figures import theme
from balancing.figures.curves import COSTS, FLOOR
from balancing.figures.text import number

_BOUND_SYMBOLS = {"≥": "triangle-up", "≤": "triangle-down"}
_COSTS = {**COSTS, "iterations": "iterations"}
_HEIGHT = 320


def cost_curves(swept: Swept) -> go.Figure:
    """Each series' cost. A triangle marks a run that did not finish, so would have cost more."""
    traces = []
    for series in swept.sweep.series:
        points = _solved(swept, series)
        costs = [getattr(point, swept.measure) for point in points]
        bounds = ["=" if point.finished else "≥" for point in points]
        traces += _curve(swept, series, [p.value for p in points], costs, bounds)
    if swept.published and swept.measure != "seconds":  # seconds belong to the paper's machine
        traces.append(_published(swept, swept.published[0]))
    return _figure(swept, traces, _COSTS[swept.measure])


def ratio_curves(swept: Swept) -> go.Figure:
    """The first series' cost over each other's. A triangle is a bound: up for ≥, down for ≤."""
    traces = []
    for series in swept.sweep.series[1:]:
        pairs = zip(swept.sweep.values, swept.ratios(series), strict=False)
        known = {value: ratio for value, ratio in pairs if ratio}
        ratios, bounds = [r.value for r in known.values()], [r.relation for r in known.values()]
        traces += _curve(swept, series, list(known), ratios, bounds)
    if swept.published_ratios:
        traces.append(_published(swept, swept.published_ratios))
    return _figure(swept, traces, f"ratio of {swept.measure}", level=1)


def residual_curves(swept: Swept) -> go.Figure:
    """The true residual at which each run ended, against the tolerance asked for."""
    sweep, traces = swept.sweep, []
    for series in sweep.series:
        points = _solved(swept, series)
        residuals = [max(point.residual, FLOOR) for point in points]
        bounds = ["≤" if point.capped else "=" for point in points]
        traces += _curve(swept, series, [p.value for p in points], residuals, bounds)
    tolerance = go.Scatter(
        x=sweep.values,
        y=[sweep.settings_at(value)["tol"] for value in sweep.values],
        name="τ",
        mode="lines",
        line={"color": theme.GREY, "width": 1},
    )
    return _figure(swept, [*traces, tolerance], "residual")


def _solved(swept: Swept, series: Series) -> list[Point]:
    return [point for point in swept.of(series) if not point.refused]


def _curve(
    swept: Swept, series: Series, x: list[float], y: list[float], bounds: list[str]
) -> list[go.Scatter]:
    color = theme.method_style(series.method).color
    # Series of one method share its colour and dash, so their markers tell them apart.
    earlier = swept.sweep.series[: swept.sweep.series.index(series)]
    repeated = any(each.method == series.method for each in earlier)
    hover = f"{SYMBOLS[swept.sweep.parameter]} = %{{x:.3~g}}: "
    # A log axis has no place for 0, and a line through bounds would show a false trend.
    exact = [i for i, bound in enumerate(bounds) if bound == "=" and y[i]]
    traces = [
        go.Scatter(
            x=[x[i] for i in exact],
            y=[y[i] for i in exact],
            name=series.title,
            mode="lines+markers",
            line=theme.method_line(series.method) | ({"width": 1} if repeated else {}),
            marker={"color": color, "size": 7, "symbol": "square" if repeated else "circle"},
            hovertemplate=f"{hover}%{{y:,.4~g}}",
        )
    ]
    for relation, symbol in _BOUND_SYMBOLS.items():
        if marked := [i for i, bound in enumerate(bounds) if bound == relation and y[i]]:
            bound = go.Scatter(
                x=[x[i] for i in marked],
                y=[y[i] for i in marked],
                name=f"{series.title}, bound",
                mode="markers",
                marker={"color": color, "size": 16, "symbol": symbol},
                showlegend=not exact and len(traces) == 1,  # an empty line has no legend entry
                hovertemplate=f"{hover}{relation} %{{y:,.4~g}}",
            )
            traces.append(bound)
    return traces


def _published(swept: Swept, values: Sequence[float]) -> go.Scatter:
    return go.Scatter(
        x=swept.sweep.values,
        y=values,
        name="the paper",
        mode="markers",
        marker={"color": theme.GREY, "size": 13, "symbol": "circle-open", "line": {"width": 2}},
    )


def _figure(
    swept: Swept, traces: list[go.Scatter], y_title: str, level: float | None = None
) -> go.Figure:
    x = _parameter_axis(SYMBOLS[swept.sweep.parameter], swept.sweep.values)
    y = theme.axis(y_title, log=True)
    return theme.figure(traces, x, y, height=_HEIGHT, level=level, steady=True, showlegend=True)


def _parameter_axis(symbol: str, values: Sequence[float]) -> dict[str, Any]:
    """The whole sweep from left to right, so that the axis holds still while points arrive."""
    first, last = log10(values[0]), log10(values[-1])
    margin = 0.05 * (last - first) or 1
    ticks = values[:: -(-len(values) // 10)]
    labels = [number(value, 3) for value in ticks]
    extent = [first - margin, last + margin]
    return theme.axis(symbol, log=True, range=extent, tickvals=ticks, ticktext=labels)
