"""The network in the viewer: what is laid out, what stands out, and what a click does."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Ints
from balancing.core.wording import counted, listed
from balancing.figures import network_scene
from balancing.figures.network_colors import level_colors
from balancing.figures.network_scene import Scene
from balancing.ui import text
from balancing.ui.runtime import jobs, selection
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.views.communities import group_search, group_selection
from balancing.ui.views.communities.group_search import DisplayedGroups, SearchSettings
from balancing.ui.widgets import charts, network, progress


@dataclass(frozen=True, eq=False)
class Drawing:
    layout_key: str
    """Stays the same as long as the nodes stay where they are."""
    scene: Scene
    packed: str
    colors: list[list[str]]
    """Of the groups at each level."""
    opened: bool = False
    """Whether it is one group of a network that is too large to draw whole."""


def overview(shown: DisplayedGroups, height: str | None) -> Drawing | None:
    """The whole network, or its groups if it is too large.

    Until that is laid out it is None, with progress on the page, in a box of this ``height``.
    """
    if network_scene.is_too_large(shown.details):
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
    layout = memo(network_scene.lay_out, guide, nodes, cancel=cancel)
    scene = network_scene.node_scene(details, layout)
    packed = network.pack_scene(scene, complete=len(scene.names) == len(details.names))
    colors = level_colors(details, layout) if nodes is None else []
    return Drawing(fingerprint(guide, nodes), scene, packed, colors)


def _draw_groups(details: GroupDetails, cancel: threading.Event) -> Drawing:
    scene = network_scene.group_scene(details, cancel)
    packed = network.pack_scene(scene, complete=False)
    return Drawing(fingerprint(details), scene, packed, level_colors(details, None))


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
    coloring: str,
    caption: str,
    *,
    title: str,
    height: str,
    balanced: bool = False,
    mark: dict[str, Any] | None,
) -> None:
    """The viewer in its frame."""
    scene = drawn.scene
    description = (
        f"{title}. A picture of {counted(len(scene.names), 'group' if scene.of_groups else 'node')}"
        f" and {counted(scene.layout.links.nnz, 'link')}, led by {listed(scene.names, 5)}. "
        f"{text.plain(caption)}"
    )
    with charts.frame("network", title, caption, height):
        network.viewer(
            drawn.packed,
            coloring,
            key="network",
            layout=drawn.layout_key,
            description=description,
            on_choice=lambda chosen: _follow(shown, drawn, chosen),
            mark=mark,
            balanced=balanced,
            opened=drawn.opened,
        )


def selected(shown: DisplayedGroups, drawn: Drawing) -> dict[str, Any] | None:
    """The selection as a mark for the viewer."""
    details, scene, marked = shown.details, drawn.scene, selection.current()
    if marked is not None:
        nodes, words = (
            group_selection.marked_nodes(shown),
            marked.title[0].upper() + marked.title[1:],
        )
    elif not drawn.opened and (group := group_selection.group(shown)) is not None:
        nodes, words = details.members(group), f"Group {group + 1}: {details.title(group)}"
    else:
        return None
    discs = details.found.labels[nodes] if scene.of_groups else nodes
    positions = np.flatnonzero(np.isin(scene.layout.nodes, discs)).tolist()
    if not positions:
        return None
    if marked is not None and marked.kind == "node":
        return {"node": positions[0]}
    return {"nodes": positions, "words": f"{words} · {counted(len(nodes), 'node')}"}


def _follow(shown: DisplayedGroups, drawn: Drawing, chosen: dict[str, Any]) -> None:
    if "group" in chosen:
        group_selection.select_group(shown, chosen["group"])
    elif "find" in chosen:
        if hits := shown.details.search(chosen["find"]):
            group_selection.select_node(shown, hits[0])
        else:
            st.toast(f"No node's name contains “{text.markdown(chosen['find'][:40])}”.")
    elif chosen["node"] is not None:
        group_selection.select_node(shown, int(drawn.scene.layout.nodes[chosen["node"]]))
    elif drawn.opened:
        selection.clear()
    else:
        group_selection.select_group(shown, None)
