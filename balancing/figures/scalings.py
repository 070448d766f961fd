"""Charts of the row and column sums before and after balancing, and of the scaling factors."""

import math
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from balancing.core.arrays import Floats, Ints
from balancing.core.labels import Labels, names
from balancing.figures import theme
from balancing.figures.curves import require_result, thin
from balancing.figures.marks import Marked, ring
from balancing.figures.text import escape
from balancing.result import Result

_GRID = 90  # of points that fall in one cell of a grid this fine, one is drawn
_LARGEST = 1e300  # what a log axis can show


class SumsAndFactors(NamedTuple):
    """The rows or the columns: their sums in A and in P, and the logarithms of their factors.

    Where the two sides agree, as for an undirected graph, one side of nodes stands for both.
    """

    noun: str
    color: str
    labels: Labels
    before: Floats
    after: Floats
    log_factors: Floats

    def named(self, indices: Any) -> list[str]:
        """Plotly text such as "row a" for each index."""
        return [f"{self.noun} {escape(name, 24)}" for name in names(self.labels, indices)]

    def selected(self, marked: Marked | None) -> Ints:
        """The indices that the selection has on this side."""
        if marked is None:
            return np.empty(0, int)
        both = np.union1d(marked.rows, marked.cols)
        return {"row": marked.rows, "column": marked.cols, "node": both}[self.noun]


def sides(result: Result) -> tuple[SumsAndFactors, SumsAndFactors]:
    """The sums and factors of the rows, and those of the columns."""
    A, P = result.matrix, result.operator()
    down, across = (np.ones(n) for n in A.shape)
    with np.errstate(over="ignore"):
        rows, cols = np.minimum(A @ across, _LARGEST), np.minimum(A.T @ down, _LARGEST)
    return (
        SumsAndFactors("row", theme.BLUE, result.row_labels, rows, P @ across, result.log_r),
        SumsAndFactors("column", theme.ORANGE, result.col_labels, cols, P.T @ down, result.log_c),
    )


def _distinct(result: Result) -> tuple[SumsAndFactors, ...]:
    """The rows and the columns, or the nodes alone where the two agree."""
    rows, cols = sides(require_result(result))
    if rows.before.shape == cols.before.shape and rows.labels == cols.labels:
        scaled = np.isfinite(rows.log_factors) | np.isfinite(cols.log_factors)
        shift = rows.log_factors[scaled] - cols.log_factors[scaled]
        is_constant = np.isfinite(shift).all() and np.ptp(shift) < 1e-3
        if is_constant and np.allclose(rows.before, cols.before, atol=0):
            return (rows._replace(noun="node"),)
    return rows, cols


def sums(result: Result, *, marked: Marked | None = None) -> go.Figure:
    """The row and column sums before and after balancing, each from the largest down.

    The axis is logarithmic, so sums of 0 are left out.

    Parameters
    ----------
    result : Result
    marked : optional
        Leave it out. The app passes its selection here, in a form that may change.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> rows = plot.sums(balance([[1, 2], [3, 4]])).data[0]
    >>> rows.name, rows.y.tolist()
    ('rows, before', [7.0, 3.0])
    """
    both, traces, notes = _distinct(result), [], []
    for side, width in zip(both, (4, 2), strict=False):  # where they coincide, both still show
        for values, when, dash in ((side.before, "before", "solid"), (side.after, "after", "dot")):
            order = np.argsort(-values, kind="stable")[: np.count_nonzero(values > 0)]
            ranks = thin(len(order))
            shown = order[ranks]
            curve = go.Scatter(
                x=ranks + 1,
                y=values[shown],
                name=f"{side.noun}s, {when}",
                mode="lines+markers" if len(order) <= 30 else "lines",
                line={"color": side.color, "width": width, "dash": dash},
                **_hover(side, shown, "%{y:.4g}"),
            )
            traces.append(curve)
            if when == "before" and order.size:
                chosen = np.flatnonzero(np.isin(order, side.selected(marked)))
                chosen = chosen[thin(len(chosen))]
                traces.append(ring(chosen + 1, values[order[chosen]]))
                notes.append((1, values[order[0]], side.named(order[:1])[0]))
    longest = max(len(side.before) for side in both)
    x = theme.counting_axis("rank, from the largest sum down", longest, log=longest > 200)
    figure = theme.figure(traces, x, theme.axis("sum", log=True), showlegend=True)
    if notes:
        _name_point(figure, *max(notes), ax=30, ay=0)
    return figure


def scalings(result: Result, *, marked: Marked | None = None) -> go.Figure:
    """The factor of each row and column against its degree, with the extreme ones named.

    The degree is the sum of the row or column in A. Of points that would cover each other, one
    is drawn.

    Parameters
    ----------
    result : Result
    marked : optional
        Leave it out. The app passes its selection here, in a form that may change.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> [note.text for note in plot.scalings(balance([[1, 2], [3, 4]])).layout.annotations]
    ['row 1', 'row 0', 'column 1', 'column 0']
    """
    both = _distinct(result)
    degrees = np.concatenate([side.before for side in both])
    least = degrees[degrees > 0].min(initial=_LARGEST) if degrees.any() else 1.0
    empty_at = least / 3  # a log axis has no 0
    logs = np.concatenate([side.log_factors for side in both]) / math.log(10)
    low, high = logs[np.isfinite(logs)].min(), logs.max()
    room = 0.17 * (high - low) or 0.5  # for the names above and below
    fits = max(-low, high) + room < math.log10(_LARGEST)
    traces, extremes = [], []
    for side, symbol, size in zip(both, ("circle", "diamond"), (8, 6), strict=False):
        scaled = np.flatnonzero(np.isfinite(side.log_factors))
        x = np.maximum(side.before, empty_at)
        y = np.exp(side.log_factors) if fits else side.log_factors / math.log(10)
        linked = scaled[side.before[scaled] > 0]  # an empty row's factor is all γ's doing
        linked = linked if linked.size else scaled
        ends = linked[[y[linked].argmin(), y[linked].argmax()]]
        shown = np.union1d(_thin_points(scaled, np.log(x), side.log_factors), ends)
        points = go.Scatter(
            x=x[shown],
            y=y[shown],
            name=f"{side.noun}s",
            mode="markers",
            marker={"color": side.color, "size": size, "symbol": symbol, "opacity": 0.7},
            **_hover(side, shown, "%{y:.3g}"),
        )
        chosen = _thin_points(
            np.intersect1d(side.selected(marked), scaled), np.log(x), side.log_factors
        )
        traces += [points, ring(x[chosen], y[chosen])]
        extremes.append(list(zip(x[ends], y[ends], side.named(ends), strict=True)))
    x_axis = theme.axis("degree: the sum in A", log=True)
    y_axis = theme.axis("factor", log=True) if fits else theme.axis("log₁₀ of the factor")
    y_axis["range"] = [low - room, high + room]
    figure = theme.figure(traces, x_axis, y_axis, showlegend=len(both) > 1)
    middle = math.sqrt(max(degrees.min(), empty_at)) * math.sqrt(max(degrees.max(), empty_at))
    for pair, drop in zip(extremes, (0, 32), strict=False):  # so that the names do not meet
        for (at, height, name), inward in zip(pair, (-1, 1), strict=True):
            lift = inward * (drop - 16)
            _name_point(figure, at, height, name, ax=-30 if at > middle else 30, ay=lift)
            if pair[0] == pair[1]:
                break
    if not degrees.all():
        place = {"x": math.log10(empty_at), "yref": "paper", "y": 0, "yanchor": "bottom"}
        figure.add_annotation(text="empty", showarrow=False, **place)
    return figure


def _thin_points(indices: Ints, x: Floats, y: Floats) -> Ints:
    """Thin many points to one in each cell of a grid over the picture."""
    if len(indices) <= 500:
        return indices
    across, up = (
        np.round(_GRID * (v - v.min()) / (np.ptp(v) or 1)) for v in (x[indices], y[indices])
    )
    return indices[np.unique(across * (_GRID + 1) + up, return_index=True)[1]]


def _hover(side: SumsAndFactors, indices: Ints, value: str) -> dict[str, Any]:
    return {
        "hovertext": side.named(indices),
        "customdata": [
            ["column" if side.noun == "column" else "row", index] for index in indices.tolist()
        ],
        "hovertemplate": f"%{{hovertext}}: {value}<extra></extra>",
    }


def _name_point(figure: go.Figure, x: float, y: float, name: str, *, ax: int, ay: int) -> None:
    axes = figure.layout.xaxis, figure.layout.yaxis
    x, y = (math.log10(v) if a.type == "log" else v for v, a in zip((x, y), axes, strict=True))
    arrow = {"ax": ax, "ay": ay, "arrowcolor": theme.GREY, "arrowwidth": 1, "standoff": 4}
    figure.add_annotation(x=x, y=y, text=name, xanchor="left" if ax > 0 else "right", **arrow)
