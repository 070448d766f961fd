"""Figures of a partition: its matrix, its levels, its spectrum and its match with another."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import scipy.sparse as sp

from balancing.analysis.communities import Communities, measures
from balancing.analysis.communities.comparison import UNKNOWN, Partition
from balancing.analysis.communities.drift import DriftPoint
from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Ints
from balancing.core.wording import counted
from balancing.figures import binning, spy, theme
from balancing.figures.marks import Marked, ring
from balancing.figures.text import escape

MOST_POINTS = 2000
_MOST_BARS = 1000  # in a level; smaller groups would be thinner than a pixel
_MOST_NUMBERED = 60  # columns of a confusion matrix whose cells have room for their counts


def group_order(details: GroupDetails) -> tuple[Ints, Ints]:
    """Rows and columns by group, and within a group from the most linked down."""
    found, strength = details.found, details.network.strength
    rows = np.lexsort((-strength[: len(found.r)], found.row_groups))
    return rows, np.lexsort((-strength[-len(found.c) :], found.col_groups))


def reordered(
    details: GroupDetails,
    window: binning.Window | None,
    *,
    selected: int | None,
    height: int,
    bins: binning.Bins = binning.BINS,
    marked: Marked | None = None,
) -> go.Figure:
    data, found = details.dataset, details.found
    order, weighted = group_order(details), _weights_tell(data.matrix)
    grid = binning.bin_matrix(data.matrix, *order, window=window, weighted=weighted, bins=bins)
    figure = spy.spy(grid, data.row_labels, data.col_labels, order="by group", height=height)
    rows, cols = (
        np.r_[0, np.cumsum(np.bincount(groups, minlength=found.k))]
        for groups in (found.row_groups, found.col_groups)
    )
    spy.outline(figure, grid, rows, cols, noun="group")
    spy.mark(figure, grid, marked)
    if found.k > 1 and selected is not None:
        pair = slice(selected, selected + 2)
        spy.outline(figure, grid, rows[pair], cols[pair], color=theme.VIOLET, width=4)
    return figure


def _weights_tell(matrix: sp.csr_array) -> bool:
    """Whether the pattern alone would hide the groups: it is full, or some links hardly count."""
    full = matrix.nnz > matrix.shape[0] * matrix.shape[1] / 4
    return bool(matrix.data.max() / (1 if full else 50) > matrix.data.min())


def gap(found: Communities, *, selected: int, height: int) -> go.Figure:
    """The leading values, the level of chance, and the gap before which groups show."""
    index, name = np.arange(1, len(found.values) + 1), "σ" if found.bipartite else "λ"
    kinds: tuple[tuple[Any, str, dict[str, Any]], ...] = (
        (index <= found.gap, "before the gap", {"color": theme.VERMILION, "symbol": "diamond"}),
        (index > found.gap, "the rest", {"color": theme.BLUE}),
    )
    traces = [
        go.Scatter(
            x=index[shown],
            y=found.values[shown],
            name=title,
            mode="markers",
            marker={"size": 8, **marker},
            hovertemplate=f"{name}<sub>%{{x}}</sub> = %{{y:.3f}}<extra></extra>",
        )
        for shown, title, marker in kinds
    ]
    ends = [0.3, len(index) + 0.7]
    line = {"color": theme.GREY, "dash": "dash", "width": 1.5}
    traces += [
        go.Scatter(
            x=ends, y=[found.noise] * 2, name="chance", mode="lines", line=line, hoverinfo="skip"
        ),
        ring([selected], [found.values[selected - 1]]),
    ]
    ticks: dict[str, Any] = {"dtick": 1} if len(index) <= 10 else {}
    x = theme.axis("index i", range=ends, showgrid=False, **ticks)
    figure = theme.figure(traces, x, theme.axis(f"{name}<sub>i</sub>"), height=height)
    if 1 < found.gap < len(index):
        low, high = found.values[found.gap], found.values[found.gap - 1]
        fill = theme.translucent(theme.ORANGE, 0.25)
        band = {"fillcolor": fill, "line": {"width": 0}, "layer": "below"}
        figure.add_shape(type="rect", x0=ends[0], x1=ends[1], y0=low, y1=high, **band)
    return figure


def embedding(
    details: GroupDetails, across: int, up: int, colors: Sequence[str], marked: Ints, *, height: int
) -> go.Figure:
    """Each node at its entries in two vectors, numbered from 1. A click reports the node."""
    linked, labels = np.flatnonzero(~details.found.isolated), details.found.labels
    places = details.found.vectors[:, [across - 1, up - 1]]
    nodes = linked[np.argsort(np.linalg.norm(places[linked], axis=1))[_thinned(len(linked))]]
    marks = go.Scatter(
        x=places[nodes, 0],
        y=places[nodes, 1],
        mode="markers",
        marker={"color": [colors[g] for g in labels[nodes]], "size": 7 if len(nodes) < 300 else 5},
        customdata=nodes.tolist(),
        hovertext=[f"{escape(details.name(i))}<br>group {labels[i] + 1}" for i in nodes],
        hoverinfo="text",
    )
    x, y = (theme.axis(f"vector {number}", zeroline=True) for number in (across, up))
    rings = ring(*places[marked[:MOST_POINTS]].T)
    return theme.figure([marks, rings], x, y, height=height, showlegend=False)


def levels(details: GroupDetails, colors: Sequence[Sequence[str]], *, height: int) -> go.Figure:
    """A row for each level, with each group under the one that it is part of.

    A click reports the level and the group.
    """
    found = details.found
    order, bars, numbers = np.lexsort(found.levels[::-1]), [], []
    for depth, labels in enumerate(found.levels):
        _, starts, sizes = np.unique(labels[order], return_index=True, return_counts=True)
        groups = range(min(len(sizes), _MOST_BARS))
        bars.append(
            go.Bar(
                y=[depth + 1] * len(groups),
                x=np.maximum(sizes - len(order) / 400, 0.7 * sizes)[groups],  # leaves a gap
                base=starts[groups],
                orientation="h",
                width=0.85,
                marker={
                    "color": [colors[depth][group] for group in groups],
                    "opacity": 1 if depth == found.level else 0.55,
                },
                customdata=[[depth, group] for group in groups],
                hovertext=[f"group {g + 1}: {counted(sizes[g], 'node')}" for g in groups],
                hoverinfo="text",
            )
        )
        numbers += [
            {"x": starts[g] + sizes[g] / 2, "y": depth + 1, "text": str(g + 1), "showarrow": False}
            for g in np.flatnonzero(sizes > len(order) / 30).tolist()
        ]
    ticks: dict[str, Any] = {
        "tickvals": list(range(1, len(bars) + 1)),
        "ticktext": [counted(groups, "group") for groups in details.level_counts],
    }
    x = theme.axis("nodes", range=[0, len(order)], showgrid=False, tickformat=",d")
    y = theme.axis("level", range=[len(bars) + 0.5, 0.5], showgrid=False, **ticks)
    return theme.figure(
        bars, x, y, height=height, showlegend=False, barmode="overlay", annotations=numbers
    )


def drift_curves(stages: Sequence[DriftPoint], factor: float, *, height: int) -> go.Figure:
    factors = [stage.factor for stage in stages]
    curves = (
        ("modularity of their clusters", [s.modularity for s in stages], theme.BLUE, "solid"),
        (
            "their share on other blocks",
            [s.on_small_blocks for s in stages],
            theme.VERMILION,
            "dash",
        ),
    )
    traces = [
        go.Scatter(
            x=factors,
            y=values,
            name=name,
            mode="lines+markers",
            line={"color": color, "dash": dash, "width": 2.5},
            hovertemplate="%{y:.2f}<extra></extra>",
        )
        for name, values, color, dash in curves
    ]
    line = {"color": theme.GREY, "dash": "dot", "width": 2}
    traces.append(
        go.Scatter(x=[factor] * 2, y=[0, 1], name="now", mode="lines", line=line, hoverinfo="skip")
    )
    x = theme.axis("regularisation", log=True)
    return theme.figure(traces, x, theme.axis("modularity, share"), height=height)


def confusion(ours: Partition, theirs: Partition, title: str) -> go.Figure:
    """Node counts. The columns follow the rows that hold most of them; a pool comes last."""
    known = theirs.labels != UNKNOWN
    table = measures.confusion(ours.labels[known], theirs.labels[known])
    table.resize((len(ours.names), len(theirs.names)))
    counts = table.toarray()
    is_pool = np.arange(counts.shape[1]) >= counts.shape[1] - theirs.has_pool
    best_rows = counts[: len(counts) - ours.has_pool or None].argmax(axis=0)
    order = np.lexsort((-counts.max(axis=0), best_rows, is_pool))
    counts = counts[:, order]
    smaller = np.minimum.outer(counts.sum(axis=1), counts.sum(axis=0))
    heatmap = go.Heatmap(
        x=_distinct_labels([theirs.names[j] for j in order]),
        y=_distinct_labels(ours.names),
        z=np.where(counts > 0, counts / smaller.clip(1), np.nan),
        text=[[f"{n:,}" if n else "" for n in row] for row in counts],
        texttemplate="%{text}" if len(order) <= _MOST_NUMBERED else None,
        zmin=0,
        zmax=1,
        colorscale=[[0, "#e3f1fb"], [1, theme.SKY]],  # opaque, so one ink suits both themes
        textfont={"color": "#14202b"},
        showscale=False,
        hoverongaps=False,
        hovertemplate="group %{y} and %{x} share %{text}<extra></extra>",
        xgap=1,
        ygap=1,
    )
    x = theme.axis(escape(title), type="category", showgrid=False, nticks=len(order) + 1)
    y = theme.axis("group found here", type="category", showgrid=False, autorange="reversed")
    return theme.figure([heatmap], x, y, height=max(330, 110 + 16 * len(counts)))


def _distinct_labels(names: Sequence[str]) -> list[str]:
    """Short labels. Those that look alike differ in invisible characters, or Plotly joins them."""
    seen, labels = Counter[str](), []
    for label in (escape(name, 14) for name in names):
        labels.append(label + "\u200b" * seen[label])
        seen[label] += 1
    return labels


def _thinned(n: int) -> Ints:
    """At most ``MOST_POINTS`` ranks, with both ends whole, where a vector is concentrated."""
    ends = np.arange(min(n, MOST_POINTS // 4))
    return np.unique(np.r_[ends, np.linspace(0, n - 1, MOST_POINTS // 2).astype(int), n - 1 - ends])
