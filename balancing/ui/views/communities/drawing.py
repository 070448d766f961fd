"""The network in the viewer: what is laid out, what stands out, and what its controls do."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Ints
from balancing.core.wording import counted, listed
from balancing.figures import browser
from balancing.figures.network import backbone
from balancing.figures.network.colors import Coloring, level_colors
from balancing.figures.network.picture import NetworkPicture
from balancing.figures.network.scene import (
    NetworkScene,
    group_scene,
    is_too_large,
    lay_out,
    node_scene,
)
from balancing.ui import text
from balancing.ui.runtime import jobs, selection
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.views.communities import group_search, group_selection, thinning
from balancing.ui.views.communities.group_search import DisplayedGroups, SearchSettings
from balancing.ui.widgets import charts, network, progress


@dataclass(frozen=True, eq=False)
class Drawing:
    layout_key: str
    """Stays the same as long as the nodes stay where they are."""
    scene: NetworkScene
    backbones: backbone.Backbones
    weightings: dict[str, backbone.Weighting]
    packed: str
    colors: list[list[str]]
    """Of the groups at each level."""
    opened: bool = False
    """Whether it is one group of a network that is too large to draw whole."""


def overview(shown: DisplayedGroups, height: str | None) -> Drawing | None:
    """The whole network, or its groups if it is too large.

    Until that is laid out it is None, with progress on the page, in a box of this ``height``.
    """
    if is_too_large(shown.details):
        work = partial(_draw_groups, shown.details)
    else:
        work = partial(draw_nodes, shown.best, shown.request, None)
    return progress.result(jobs.start("network", work, label="Laying out the network"), height)


def current(shown: DisplayedGroups, height: str | None) -> Drawing | None:
    """As ``overview``, but a selected group is opened if only groups would be drawn."""
    whole, group = overview(shown, height), group_selection.group(shown)
    if whole is None or not whole.scene.of_groups or group is None:
        return whole
    work = partial(_draw_opened_group, shown.details, shown.request, group, whole.colors)
    return progress.result(
        jobs.start("opened", work, label=f"Laying out group {group + 1:,}"), height
    )


def draw_nodes(
    details: GroupDetails, request: SearchSettings, nodes: Ints | None, cancel: threading.Event
) -> Drawing:
    """A drawing of these nodes, or of all.

    Their places follow the groups at the default settings, so the controls change only colours
    and weights.
    """
    usual = replace(request, k=None, factor=1.0, refine=True)
    guide = memo(group_search.search_groups, details.dataset, usual, cancel=cancel)
    layout = memo(lay_out, guide, nodes, cancel=cancel)
    colors = level_colors(details, layout) if nodes is None else []
    return _drawing(fingerprint(guide, nodes), details, node_scene(details, layout), colors, cancel)


def _draw_groups(details: GroupDetails, cancel: threading.Event) -> Drawing:
    scene, colors = group_scene(details, cancel), level_colors(details, None)
    return _drawing(fingerprint(details), details, scene, colors, cancel)


def _drawing(
    key: str,
    details: GroupDetails,
    scene: NetworkScene,
    colors: list[list[str]],
    cancel: threading.Event,
) -> Drawing:
    backbones = memo(backbone.backbones_of, details.dataset, details.found.bipartite, cancel=cancel)
    scene = backbone.with_backbone_links(scene, details, backbones)
    weightings = backbone.weightings(scene, details, backbones)
    complete = not scene.of_groups and len(scene.names) == len(details.names)
    packed = network.pack_scene(scene, weightings, complete=complete)
    return Drawing(key, scene, backbones, weightings, packed, colors)


def _draw_opened_group(
    details: GroupDetails,
    request: SearchSettings,
    group: int,
    colors: list[list[str]],
    cancel: threading.Event,
) -> Drawing:
    drawn = draw_nodes(details, request, details.members(group), cancel)
    return replace(drawn, colors=colors, opened=True)


def show(
    shown: DisplayedGroups,
    drawn: Drawing,
    coloring: Coloring,
    caption: str,
    *,
    title: str,
    height: str,
    weights: str = "original",
    kept: int | None = None,
    mark: dict[str, Any] | None,
) -> None:
    """The viewer in its frame. With a number of links ``kept`` it has the backbone's slider."""
    scene, request = drawn.scene, Scoped[dict[str, Any]]("picture to save", drawn.layout_key)
    saving = file = None
    if asked := request.get():
        links = asked["kept"] or backbone.NEVER
        picture = NetworkPicture(scene, coloring, drawn.weightings[weights], links)
        note = thinning.note(drawn.backbones, weights, links)
        view = asked["part"], asked["selected"], asked["isLink"], note
        work = partial(_packed_file, picture, asked["format"], *view)
        saving = jobs.start("network-file", work, label="Making the file", cached=False)
        if made := saving.wait():
            file = {"id": asked["id"], "name": f"network.{asked['format']}", "packed": made[0]}

    def saved(number: int) -> None:
        if (request.get() or {}).get("id") == number:
            request.set(None)
        if saving and saving.value and (warning := saving.value[1]):
            st.toast(warning, icon=":material/warning:", duration="long")

    description = (
        f"{title}. A picture of {counted(len(scene.names), 'group' if scene.of_groups else 'node')}"
        f" and {counted(scene.layout.links.nnz, 'link')}, led by {listed(scene.names, 5)}. "
        f"{text.plain(caption)}"
    )
    with charts.frame("network", title, caption, height):
        network.viewer(
            key="network",
            layout=drawn.layout_key,
            scene=drawn.packed,
            coloring=memo(network.pack_coloring, coloring, scene),
            weights=weights,
            description=description,
            notice="Making the file…" if saving and saving.running else "",
            mark=mark,
            backbone=kept and thinning.slider(drawn.backbones, weights, kept),
            opened=drawn.opened,
            file=file,
            on={
                "node": partial(_select_node, shown, drawn),
                "group": partial(group_selection.select_group, shown),
                "find": partial(_find, shown),
                "thin": partial(thinning.keep, drawn.backbones),
                "save": request.set,
                "saved": saved,
            },
        )
    if saving and not file:
        progress.follow(saving)


def _packed_file(picture: NetworkPicture, format: str, *view: Any) -> tuple[str, str]:
    """The file for the viewer, and Markdown on what is wrong with it, if anything."""
    from balancing.figures.network.image_file import image_file  # Matplotlib is slow to load

    content, missing = image_file(picture, format, *view)
    warning = (
        f"The server has no font for some letters, such as {text.markdown(missing[:3])}, so the "
        "file shows boxes for them. An SVG keeps them."
    )
    packed = browser.pack({"content": np.frombuffer(content, np.uint8)})
    return packed, warning if missing and format != "svg" else ""


def selected(shown: DisplayedGroups, drawn: Drawing) -> dict[str, Any] | None:
    """The selection as a mark for the viewer."""
    details, scene, marked = shown.details, drawn.scene, selection.current()
    if marked is not None:
        nodes = group_selection.marked_nodes(shown)
        words = marked.title[0].upper() + marked.title[1:]
    elif pair := group_selection.bridged_pair(shown):
        nodes = memo(GroupDetails.bridge, details, *pair).nodes
        words = f"Between groups {pair[0] + 1} and {pair[1] + 1}"
    elif not drawn.opened and (group := group_selection.group(shown)) is not None:
        nodes, words = details.members(group), f"Group {group + 1}: {details.title(group)}"
    else:
        return None
    discs = scene.disc_of_each_node(details)
    positions = np.unique(discs[nodes][discs[nodes] >= 0]).tolist()
    if not positions:
        return None
    if marked is not None and marked.kind == "node":
        return {"node": positions[0]}
    if marked is not None and marked.kind == "link":
        tail, head = marked.rows[0], marked.cols[0] + details.found.bipartite * len(details.found.r)
        ends = [disc for disc in discs[[tail, head]].tolist() if disc >= 0]
        return {"nodes": ends, "words": words, "isLink": True}
    return {"nodes": positions, "words": f"{words} · {counted(len(nodes), 'node')}"}


def _select_node(shown: DisplayedGroups, drawn: Drawing, disc: int | None) -> None:
    if disc is not None:
        group_selection.select_node(shown, int(drawn.scene.layout.nodes[disc]))
    elif drawn.opened:
        selection.clear()
    else:
        group_selection.select_group(shown, None)


def _find(shown: DisplayedGroups, words: str) -> None:
    if hits := shown.details.search(words):
        group_selection.select_node(shown, hits[0])
    else:
        st.toast(f"No node's name contains “{text.markdown(words[:40])}”.")
