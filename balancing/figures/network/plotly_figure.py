"""A network as a Plotly figure, for notebooks and reports."""

import unicodedata
from typing import Any

import numpy as np
import plotly.graph_objects as go
import scipy.sparse as sp

from balancing.analysis.communities import Communities, communities
from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Floats
from balancing.core.inputs import as_checked
from balancing.core.labels import names
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.figures import theme
from balancing.figures.network.names import place_names, wrapped
from balancing.figures.network.picture import NetworkPicture, default_picture
from balancing.figures.network.scene import Layout, NetworkScene, strongest
from balancing.figures.text import escape

_MOST_LINKS = 20_000
_NAMED = 40
_LEADER = {"color": "#444444", "width": 0.8, "dash": "dot"}
_ASPECT = 1.5
_MARGIN = 30  # pixels around the nodes, for names
_TYPE = 12  # pixels; a wide letter, as in Chinese, is this wide
_LETTER = 0.68 * _TYPE  # other letters are narrower on average, in any usual font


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
        In pixels. The width is one and a half times as much.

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
    picture, room = default_picture(details), (round(_ASPECT * height), int(height))
    scene, layout, shades = picture.scene, picture.scene.layout, picture.shades
    low, high = layout.places.min(axis=0), layout.places.max(axis=0)
    inside = np.maximum(np.array(room) - 2 * _MARGIN, 1)
    scale = min(*inside / (high - low + 2 * layout.radii.max()), 8)
    places = (layout.places - (low + high) / 2) * scale + np.array(room) / 2
    radii = layout.radii * min(scale, 4) + 0.6
    noun = "node" if scene.of_groups else "neighbour"
    hovers = np.array(
        [
            f"{escape(name)}<br>group {shade + 1}, {counted(count, noun)}"
            for name, shade, count in zip(scene.names, shades, scene.counts, strict=True)
        ]
    )
    hues = np.array(picture.coloring.colors)[shades]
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
    x = {"visible": False, "range": [0, room[0]]}
    y = {"visible": False, "range": [room[1], 0], "scaleanchor": "x"}
    figure = theme.figure([_links(layout, places), *marks], x, y, height=height, showlegend=False)
    figure.update_layout(width=room[0], **_name_labels(picture, places, radii, room))
    if note := _left_out(scene, len(details.names)):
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
    shown = strongest(layout.links, _MOST_LINKS)
    a, b = places[layout.links.row[shown]], places[layout.links.col[shown]]
    x, y = np.stack([a, b, np.full_like(a, np.nan)], axis=1, dtype=np.float32).reshape(-1, 2).T
    few = len(shown) < 1000
    line = {
        "color": theme.translucent(theme.GREY, 0.5 if few else 0.3),
        "width": 0.8 if few else 0.4,
    }
    return go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip")


def _name_labels(
    picture: NetworkPicture, places: Floats, radii: Floats, room: tuple[int, int]
) -> dict[str, Any]:
    """Annotations for each group's leading member and then other nodes, and lines to far ones."""
    labels = picture.scene.names
    leaders = np.unique(picture.shades, return_index=True)[1][: _NAMED // 2].tolist()
    discs = [*leaders, *range(min(len(labels), 4 * _NAMED))]
    texts = {disc: lines for disc in discs if (lines := wrapped(labels[disc]))}
    sizes = ((disc, (max(map(_width, x)), 1.4 * _TYPE * len(x))) for disc, x in texts.items())
    annotations, shapes = [], []
    for disc, centre, align, anchor, leader in place_names(
        places, radii + 1, sizes, room, major=_NAMED // 2, most=_NAMED
    ):
        place = {"x": anchor, "y": centre[1], "xanchor": align, "align": align, "showarrow": False}
        text = "<br>".join(map(escape, texts[disc]))
        annotations.append({"text": text, "font_size": _TYPE, **place})
        if leader is not None:
            ends = dict(zip(("x0", "y0", "x1", "y1"), leader.ravel().tolist(), strict=True))
            shapes.append({"type": "line", **ends, "line": _LEADER})
    return {"annotations": annotations, "shapes": shapes}


def _width(line: str) -> float:
    return sum(_TYPE if unicodedata.east_asian_width(x) in "WF" else _LETTER for x in line)


def _left_out(scene: NetworkScene, nodes: int) -> str:
    layout = scene.layout
    if scene.of_groups:
        return f"{counted(nodes, 'node')}: each disc is a group"
    if len(layout.nodes) < nodes:
        return f"The {len(layout.nodes):,} most linked of {nodes:,} nodes"
    if layout.all_links > _MOST_LINKS:
        return f"The strongest {_MOST_LINKS:,} of {layout.all_links:,} links"
    return ""
