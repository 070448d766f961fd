"""The selected group or pair of groups, and the nodes of the selection that all pages share."""

import numpy as np

from balancing.core.arrays import Ints
from balancing.ui.runtime import selection, url
from balancing.ui.runtime.visitor import changed
from balancing.ui.views.communities.group_search import DisplayedGroups

_GROUPING = "grouping of the selected group"
_MOST_OPTIONS = 500  # the largest groups, between which a bridge can be shown


def marked_nodes(shown: DisplayedGroups) -> Ints:
    """The nodes that the selected node, block or singular vector lies on."""
    if (marked := selection.current()) is None:
        return np.empty(0, dtype=np.intp)
    found = shown.details.found
    return np.union1d(marked.rows, marked.cols + (len(found.r) if found.bipartite else 0))


def node(shown: DisplayedGroups) -> int | None:
    marked = selection.current()
    return int(marked_nodes(shown)[0]) if marked and marked.kind == "node" else None


def group(shown: DisplayedGroups) -> int | None:
    """The selected node's group, or the one picked among these groups. Links count it from 0."""
    found = shown.details.found
    picked = url.value("group", None, url.between(0, found.k - 1))
    if changed(_GROUPING, shown.key):
        picked = None
    if (chosen := node(shown)) is not None:
        picked = int(found.labels[chosen])
    url.assign("group", picked)
    url.publish("group", picked)
    return picked


def bridge_options(shown: DisplayedGroups) -> list[int]:
    return [int(group) for group in np.flatnonzero(~shown.details.tiny)[:_MOST_OPTIONS]]


def bridged_pair(shown: DisplayedGroups) -> tuple[int, int] | None:
    """The two groups whose bridge is asked for, the lower first. Links count them from 0."""
    options, none = bridge_options(shown), list[int]()
    held = url.value("bridge", none, lambda raw: [int(part) for part in raw.split(",")])
    if changed("grouping of the bridged groups", shown.key):
        held = none
    held = [group for group in dict.fromkeys(held) if group in options][:2]
    url.assign("bridge", held)
    return (min(held), max(held)) if len(held) == 2 else None


def select_node(shown: DisplayedGroups, chosen: int) -> None:
    rows = len(shown.details.found.r)
    if chosen < rows:
        selection.select_node(chosen)
    else:
        selection.select_node(chosen - rows, "column")


def select_group(shown: DisplayedGroups, chosen: int | None, level: int | None = None) -> None:
    """Select a group of the level on show, or go to another ``level`` for it."""
    selection.clear()
    if chosen is not None:
        url.assign("bridge", [])
    if level is not None:
        url.assign("level", level + 1)
    changed(_GROUPING, shown.key if level is None else (*shown.key[:-1], level))
    url.assign("group", chosen)
