"""A network as a Plotly figure, for notebooks and reports."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
import scipy.sparse as sp

from balancing.analysis.communities import Communities, communities
from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Floats, Ints
from balancing.core.inputs import as_checked
from balancing.core.labels import names
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.figures import network_scene, theme
from balancing.figures.network_colors import by_group, level_colors
from balancing.figures.network_scene import Layout
from balancing.figures.text import escape

_MOST_LINKS = 20_000
_NAMED = 40
_NAME = 20  # characters
_LETTER = np.array([6.5, 15])  # pixels across and down


def network(A: Any, groups: Communities | None = None, *, height: int = 600) -> go.Figure:
    """Draw a matrix as a network, with its groups apart and in different colours.

    A node's size grows with the weight of its links, and the most important nodes are named. Links
    are drawn without direction, and at most the 20,000 strongest. Beyond 30,000 nodes each disc
    is a group. The title says when something is left out.

    Parameters
    ----------
    A : array, sparse matrix, DataFrame, graph or Dataset
        Anything that `balancing.communities` takes.
    groups : Communities, optional
        Groups of this matrix, at any level. By default they are searched for.
    height : int
        In pixels.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import networkx as nx
    >>> from balancing import plot
    >>> figure = plot.network(nx.les_miserables_graph())
    >>> "Valjean" in [name.text for name in figure.layout.annotations]
    True
    """
    details = _details(A, communities(A) if groups is None else groups)
    found = details.found
    if network_scene.is_too_large(details):
        scene = network_scene.group_scene(details)
        shades, colors = scene.layout.nodes, level_colors(details, None)
    else:
        scene = network_scene.node_scene(details, network_scene.lay_out(details))
        shades, colors = found.labels[scene.layout.nodes], level_colors(details, scene.layout)
    layout, coloring = scene.layout, by_group(details, colors[found.level])
    extent = np.ptp(layout.places, axis=0) + 2 * layout.radii.max()
    scale = min(1.5 * height / extent[0], 0.9 * height / extent[1], 8)
    places, radii = layout.places * [scale, -scale], layout.radii * min(scale, 4) + 0.6
    noun = "node" if scene.of_groups else "neighbour"
    hovers = np.array(
        [
            f"{escape(name)}<br>group {shade + 1}, {counted(count, noun)}"
            for name, shade, count in zip(scene.names, shades, scene.counts, strict=True)
        ]
    )
    hues = np.array(coloring.colors)[shades]
    marks = [
        go.Scatter(
            x=places[shown, 0].astype(np.float32),
            y=places[shown, 1].astype(np.float32),
            mode="markers",
            marker={
                "color": hue,
                "size": (2 * radii[shown]).round(1),
                "symbol": symbol,
                "opacity": 1,
                "line": {"width": 0},
            },
            hovertext=hovers[shown].tolist(),
            hoverinfo="text",
        )
        for hue in dict.fromkeys(hues.tolist())
        for square, symbol in enumerate(("circle", "square"))
        if (shown := (hues == hue) & (scene.squares == square)).any()
    ]
    x, y = {"visible": False}, {"visible": False, "scaleanchor": "x"}
    figure = theme.figure([_links(layout, places), *marks], x, y, height=height, showlegend=False)
    figure.update_layout(annotations=_name_labels(scene.names, shades, places, radii))
    if note := _left_out(scene, len(found.labels)):
        figure.update_layout(title={"text": note, "font": {"size": 13}}, margin={"t": 30})
    return figure


def _details(A: Any, found: Communities) -> GroupDetails:
    checked = as_checked(A)
    shape = checked.matrix.shape
    if shape != (len(found.r), len(found.c)):
        raise InputError(
            f"These groups are of a {len(found.r):,} × {len(found.c):,} matrix, but this one is "
            f"{shape[0]:,} × {shape[1]:,}. Leave `groups` out to have them found."
        )
    rows, cols = (
        names(labels, range(n))
        for labels, n in zip((checked.row_labels, checked.col_labels), shape, strict=True)
    )
    return GroupDetails(Dataset(sp.csr_array(checked.matrix), rows, cols), found)


def _links(layout: Layout, places: Floats) -> go.Scatter:
    shown = network_scene.strongest(layout.links, _MOST_LINKS)
    a, b = places[layout.links.row[shown]], places[layout.links.col[shown]]
    x, y = np.stack([a, b, np.full_like(a, np.nan)], axis=1, dtype=np.float32).reshape(-1, 2).T
    few = len(shown) < 1000
    line = {
        "color": theme.translucent(theme.GREY, 0.5 if few else 0.3),
        "width": 0.8 if few else 0.4,
    }
    return go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip")


def _name_labels(
    texts: list[str], groups: Ints, places: Floats, radii: Floats
) -> list[dict[str, Any]]:
    """Each group's leading member, then the other nodes, where the names do not collide."""
    leaders = np.unique(groups, return_index=True)[1][: _NAMED // 2].tolist()
    written: list[dict[str, Any]] = []
    centres, sizes = np.empty((0, 2)), np.empty((0, 2))
    for node in dict.fromkeys([*leaders, *range(min(len(texts), 4 * _NAMED))]):
        size, lift = _LETTER * [min(len(texts[node]), _NAME), 1], radii[node] + 7
        centre = places[node] + [0, lift]
        if len(written) < _NAMED and not (2 * abs(centres - centre) < sizes + size).all(1).any():
            centres, sizes = np.vstack([centres, centre]), np.vstack([sizes, size])
            x, y = places[node].tolist()
            text = escape(texts[node], _NAME)
            written.append({"x": x, "y": y, "text": text, "yshift": lift, "showarrow": False})
    return written


def _left_out(scene: network_scene.Scene, nodes: int) -> str:
    layout = scene.layout
    if scene.of_groups:
        return f"{counted(nodes, 'node')}: each disc is a group"
    if len(layout.nodes) < nodes:
        return f"The {len(layout.nodes):,} most linked of {nodes:,} nodes"
    if layout.all_links > _MOST_LINKS:
        return f"The strongest {_MOST_LINKS:,} of {layout.all_links:,} links"
    return ""
