"""The main view: the network beside its controls, then its groups in tables and pictures."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
import streamlit as st

from balancing.analysis.backbone import BackboneOrder
from balancing.core.wording import counted
from balancing.export.groups import PicturedGraph
from balancing.figures import communities
from balancing.figures.captions import with_detail
from balancing.figures.network.backbone import WEIGHTS, describe_balancing
from balancing.figures.network.picture import NetworkPicture
from balancing.ui.runtime import jobs, selection, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.views.communities import (
    coloring,
    drawing,
    group_search,
    group_selection,
    group_tables,
    thinning,
)
from balancing.ui.views.communities.drawing import Drawing
from balancing.ui.views.communities.group_search import HEIGHT, DisplayedGroups
from balancing.ui.widgets import charts, progress

_STYLE = files(__package__).joinpath("groups.css").read_text(encoding="utf-8")
_HEIGHT = f"min({charts.filling(12.5, least=380)}, max(540px, 60vw))"


def show(now: CurrentProblem) -> None:
    st.html(f"<style>{_STYLE}</style>")
    with st.container(horizontal=True, gap="medium", key="network-stage"):
        picture, panel = st.container(key="network-picture"), st.container(key="network-controls")
    level, k, look = panel.container(key="network-level"), panel.container(), panel.container()
    search = panel.expander("The search")
    # The last picture of this matrix stays while the next is made, so it stays enlarged too.
    last = Scoped[Callable[..., None]]("last network picture", now.source.key)
    paint: Callable[[], None] | None = None
    if previous := last.get():
        paint = partial(previous, title="The previous picture")
    with look if paint else picture:
        shown = group_search.groups_from_controls(
            now, group_search.ControlSlots(level, k, search, search)
        )
        drawn = shown and drawing.current(shown, None if paint else _HEIGHT)
    graph = None
    if shown and drawn:
        with look:
            paint, graph = _appearance_controls(shown, drawn)
        last.set(paint)
    if paint:
        with picture:
            paint()
    if shown and drawn:
        with panel:
            group_tables.node_card(shown)
        group_tables.show(shown, drawn.colors[shown.details.found.level])
        _pictures(shown, drawn)
    if shown:
        group_search.files(shown, graph)


def _appearance_controls(
    shown: DisplayedGroups, drawn: Drawing
) -> tuple[Callable[[], None], PicturedGraph | None]:
    """Draw the controls for colours and weights.

    Returns the call that draws the network, and the same picture for a graph file.
    An opened group is only part of the graph, so it has none for a file.
    """
    colors, caption, is_marked = coloring.choose(shown, drawn)
    headline, rest = group_search.summary(shown)
    weights = _weights()
    colour, stop, more = caption.partition(". ")
    lead = [_what_is_drawn(shown, drawn), colour + stop.strip(), rest]
    if weights == "balanced":
        lead.insert(0, f"**{memo(describe_balancing, drawn.backbones)}**")
    if not drawn.backbones.converged:
        lead.append("The balanced weights rest on a solve that did not converge.")
    order = drawn.backbones.orders[weights]
    kept = thinning.links_kept(shown, order)
    if is_thinned := kept < order.rows.size:
        thinning.download(shown, order, kept)
    paint = partial(
        drawing.show,
        shown,
        drawn,
        colors,
        with_detail(" ".join(filter(None, lead)), more, _explanation(shown, drawn, is_thinned)),
        title=headline,
        height=_HEIGHT,
        weights=weights,
        kept=kept,
        mark=None if is_marked else drawing.selected(shown, drawn),
    )
    picture = NetworkPicture(drawn.scene, colors, drawn.weightings[weights], kept)
    backbone = memo(BackboneOrder.matrix, order, kept) if is_thinned else None
    return paint, None if drawn.opened else PicturedGraph(shown.details, picture, backbone)


def _weights() -> str:
    return url.choice(
        st.segmented_control,
        "Link weights",
        "weights",
        WEIGHTS,
        "original",
        format_func=str.capitalize,
        help="Balancing evens out the nodes' totals, as far as the links allow. The links of hubs "
        "fade, and the backbone keeps those that matter most to both their ends.",
    )


def _what_is_drawn(shown: DisplayedGroups, drawn: Drawing) -> str:
    """A word on the picture, unless it simply shows all nodes."""
    details, words = shown.details, ""
    nodes = len(details.names)
    if drawn.scene.of_groups:
        return (
            f"{nodes:,} nodes are too many to draw at once, so each disc is a group. "
            "Click one to open it."
        )
    if drawn.opened and (group := group_selection.group(shown)) is not None:
        nodes = int(details.sizes[group])
        words = f"**Inside group {group + 1:,}**, with {counted(nodes, 'member')}."
    if (some := len(drawn.scene.layout.nodes)) < nodes:
        words += f" The {some:,} most linked nodes are drawn."
    return words.strip()


def _explanation(shown: DisplayedGroups, drawn: Drawing, is_thinned: bool) -> str:
    details, layout, words = shown.details, drawn.scene.layout, []
    if not drawn.scene.of_groups:
        words += ["The layout draws groups apart on purpose."] * details.found.has_structure
        words += ["Columns are squares."] * details.found.bipartite
    if layout.links.nnz < layout.all_links:
        which = "strongest" if drawn.scene.of_groups else "backbone's first"
        words.append(f"The {which} {layout.links.nnz:,} of {layout.all_links:,} links are drawn.")
    if is_thinned and len(layout.nodes) < len(details.names):
        words.append("The backbone and its figures are those of the whole graph.")
    return " ".join(words)


def _pictures(shown: DisplayedGroups, drawn: Drawing) -> None:
    if len(shown.details.found.levels) == 1:
        _matrix(shown)
        return
    left, right = st.columns(2)
    with left:
        _levels(shown, drawn)
    with right:
        _matrix(shown)


def _levels(shown: DisplayedGroups, drawn: Drawing) -> None:
    def picked(click: charts.Click) -> None:
        level, group = click["customdata"]
        group_selection.select_group(shown, group, level)

    figure = communities.levels(shown.details, drawn.colors, height=HEIGHT)
    sentence = (
        "Each group lies under the one that it is part of. The bright row is the level on show; "
        "click a group to select it."
    )
    charts.chart(figure, sentence, key="levels", title="How the levels split", on_pick=picked)


def _matrix(shown: DisplayedGroups) -> None:
    details, group, marked = shown.details, group_selection.group(shown), selection.current()
    window, pixels = charts.window("by-group"), charts.pixels("by-group")

    def picked(click: charts.Click) -> None:
        rows = np.sort(details.found.row_groups)
        group_selection.select_group(shown, int(rows[np.clip(round(click["y"]), 0, len(rows) - 1)]))

    view: dict[str, Any] = {"selected": group, "height": HEIGHT, "bins": pixels, "marked": marked}
    work = partial(communities.reordered, details, window, **view)
    job = jobs.start("by-group", work, label="Drawing")
    if (figure := progress.result(job, HEIGHT)) is not None:
        within = details.between.trace() / details.between.sum()
        sentence = (
            f"The outlined groups hold {within:.0%} of the links' weight. Click to select one."
        )
        if details.found.k == 1:
            sentence = "With one group, the nodes are simply in order of their links."
        title = "The matrix, by group"
        charts.chart(figure, sentence, key="by-group", title=title, on_pick=picked, refine=True)
