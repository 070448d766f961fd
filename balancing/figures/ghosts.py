"""Show what changed: an earlier answer as a faint ghost, between axes that hold still."""

import math
from collections.abc import Iterable

import numpy as np
import plotly.graph_objects as go

Range = tuple[float, float]  # on a log axis, in powers of ten

_OPACITY = 0.3
_MARGIN = 0.02  # of the range, so that a point on its end is whole
_MOST_TICKS = {"x": 10, "y": 5}


def add_ghost(figure: go.Figure, traces: Iterable[go.Scatter], label: str, corner: str) -> None:
    """Draw ``traces`` faintly, and name them in a ``corner`` of the plot, such as "top left"."""
    for trace in traces:
        name = f"{trace.name}, {label}" if trace.name != label else label
        faint = {"opacity": _OPACITY, "showlegend": False, "hoverinfo": "skip"}
        unnamed = {"uid": None, "hovertemplate": None}
        figure.add_trace(trace.to_plotly_json() | faint | unnamed | {"name": name})
    yanchor, xanchor = corner.split()
    place = {"x": int(xanchor == "right"), "y": int(yanchor == "top")}
    anchors = {"xref": "paper", "yref": "paper", "xanchor": xanchor, "yanchor": yanchor}
    figure.add_annotation(text=f"faint: {label}", showarrow=False, **place, **anchors)


def hold_axis(figure: go.Figure, axis: str, least: Range) -> Range:
    """Give the "x" or "y" axis the range ``least``, or the next round one that holds the data.

    Returns that range, to be passed in for the next figure.
    """
    layout = figure.layout[f"{axis}axis"]
    is_log = layout.type == "log"
    values = np.concatenate([(), *(np.asarray(trace[axis], float) for trace in figure.data)])
    values = values[np.isfinite(values) & (values > 0)]
    low, high = least
    if values.size and is_log:
        low = min(low, math.floor(math.log10(values.min()) + _MARGIN))
        high = max(high, math.ceil(math.log10(values.max()) - _MARGIN))
    elif values.size:
        high = max(high, _round_up(values.max() / (1 + _MARGIN)))
    margin = _MARGIN * (high - low)
    layout.range = [low - margin, high + margin]
    layout.dtick = math.ceil((high - low) / _MOST_TICKS[axis]) if is_log else None
    if is_log:
        layout.tickformat = None
    return low, high


def _round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, 50 and so on, in either direction from 1."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= value)
