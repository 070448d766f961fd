"""The leading singular values, their distance from 1, and their vectors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from balancing.core.arrays import Floats, Ints
from balancing.figures import theme
from balancing.figures.marks import ring
from balancing.figures.text import escape

GAP_FLOOR = 1e-16
MAX_NODES = 600


def singular_values(
    values: Floats,
    cluster_size: int,
    *,
    gaps: bool = False,
    blocks: int | None = None,
    selected: int | None = None,
    height: int = 340,
) -> go.Figure:
    """σ against its index from 1, or with ``gaps`` 1 − σ on a log axis.

    σ₁ is 1 by construction, so the log axis leaves it out. ``blocks`` draws a line after that
    many values, and ``selected`` rings one.
    """
    index = np.arange(1, len(values) + 1)
    y = _heights(values, gaps)
    shown = index > int(gaps)
    inside = index <= cluster_size

    def points(which: Any, name: str, **marker: Any) -> go.Scatter:
        hover = "1 − σ<sub>%{x}</sub> = %{y:.3e}" if gaps else "σ<sub>%{x}</sub> = %{y:.10f}"
        return go.Scatter(
            x=index[which & shown],
            y=y[which & shown],
            name=name,
            mode="markers",
            marker=marker,
            hovertemplate=f"{hover}<extra></extra>",
        )

    traces = [
        points(
            inside,
            f"cluster at 1 ({cluster_size:,})",
            color=theme.VERMILION,
            size=9,
            symbol="diamond",
        ),
        points(~inside, "the rest" if cluster_size > 1 else "beyond σ₁", color=theme.BLUE, size=7),
    ]
    if selected is not None:
        traces.append(ring(index[shown & (index == selected)], y[shown & (index == selected)]))
    ticks: dict[str, Any] = {"dtick": 1} if len(values) <= 10 else {}
    x = theme.axis("index i", range=[0.3, len(values) + 0.7], showgrid=False, **ticks)
    side = theme.axis("1 − σ<sub>i</sub>", log=True) if gaps else theme.axis("σ<sub>i</sub>")
    if not shown.any():
        side |= {"range": [-3, 0], "dtick": 1}
    figure = theme.figure(traces, x, side, height=height, showlegend=True)
    if blocks is not None and 1 < blocks < len(values):
        _mark_blocks(figure, blocks)
    return figure


def values_trace(values: Floats, *, gaps: bool) -> go.Scatter:
    """The points of ``singular_values`` in one colour, without a figure."""
    index = np.arange(1, len(values) + 1)[int(gaps) :]
    marker = {"color": theme.BLUE, "size": 7}
    return go.Scatter(
        x=index, y=_heights(values, gaps)[index - 1], name="σ", mode="markers", marker=marker
    )


def _heights(values: Floats, gaps: bool) -> Floats:
    return np.maximum(1 - values, GAP_FLOOR) if gaps else values


def singular_vector(
    vector: Floats,
    labels: Sequence[str] | None,
    *,
    side: str = "row",
    marked: Ints | None = None,
    height: int = 300,
) -> go.Figure:
    """The entries of a vector in rising order, where groups of nodes show as steps.

    The ``marked`` entries are drawn in violet. Each point's ``customdata`` is its index.
    """
    order = np.argsort(vector, kind="stable")

    def points(ranks: Ints, color: str, size: int) -> go.Scatter:
        if len(ranks) > MAX_NODES:  # keep both ends whole: that is where a vector is concentrated
            ends = MAX_NODES // 6
            middle = np.linspace(ends, len(ranks) - ends - 1, MAX_NODES - 2 * ends).astype(int)
            ranks = np.concatenate([ranks[:ends], ranks[middle], ranks[-ends:]])
        nodes = order[ranks]
        return go.Scatter(
            x=ranks + 1,
            y=vector[nodes],
            customdata=nodes.tolist(),
            hovertext=[escape(i if labels is None else labels[i]) for i in nodes],
            mode="markers",
            marker={"color": color, "size": size},
            hovertemplate=f"{side} %{{hovertext}}: %{{y:.3g}}<extra></extra>",
        )

    traces = [points(np.arange(len(order)), theme.BLUE, 6)]
    if marked is not None and marked.size:
        traces.append(points(np.flatnonzero(np.isin(order, marked)), theme.VIOLET, 11))
    x = theme.axis(f"{side}s, sorted by their entry", showgrid=False, tickformat=",d")
    if len(order) <= 10:
        x["dtick"] = 1
    y = theme.axis("entry", zeroline=True)
    return theme.figure(traces, x, y, height=height, showlegend=False)


def _mark_blocks(figure: go.Figure, blocks: int) -> None:
    edge = blocks + 0.5
    line = {"color": theme.GREY, "width": 1.5, "dash": "dash"}
    figure.add_shape(type="line", x0=edge, x1=edge, yref="paper", y0=0, y1=1, line=line)
    figure.add_annotation(
        x=edge, y=0, yref="paper", text=f"{blocks} blocks", xanchor="left", showarrow=False
    )
