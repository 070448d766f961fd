"""Tables of the groups, of the selected group and node, and of what joins two groups."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from urllib.parse import quote

import numpy as np
import streamlit as st

from balancing.analysis.communities.group_details import Bridge, GroupDetails
from balancing.core.arrays import Ints
from balancing.core.wording import counted, listed, plural
from balancing.figures.text import number
from balancing.ui import text
from balancing.ui.runtime import url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.views.communities import group_selection
from balancing.ui.views.communities.compare import known_attribute
from balancing.ui.views.communities.group_search import DisplayedGroups
from balancing.ui.widgets import tables

_LINKS = 5
_LISTED = 5000  # rows of a table; the CSV file has all
_ROW, _TALLEST = 30, 335  # pixels
_DOT = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r=".7" fill="{}"/></svg>'  # noqa: E501

_Number = st.column_config.NumberColumn
_SURE = "How well repeated searches agree on the group: 1 if they all do."
_COLUMNS = {
    "Colour": st.column_config.ImageColumn("", width=36),
    "Nodes": _Number(format="localized"),
    "Conductance": _Number(format="%.2f", help="The share of its links' weight that leaves it."),
    "Confidence": _Number(format="%.2f", help=_SURE),
    "Share": _Number(format="%.0f%%", help="Of the members that have a known group."),
    "Outside": _Number(format="%.0f%%", help="The share of its links' weight to other groups."),
    **{name: _Number(format="%.4g") for name in ("r", "c", "Scaling factor")},
    "Weight": _Number(format="%.3g"),
    "Balanced": _Number(format="%.3g", help="The weight times the scalings of its two ends."),
    "Carries": _Number(format="%.0f%%", help="Its share of the weight between the two groups."),
    "Across": _Number(format="%.0f%%", help="The share of its links' weight to the other group."),
}


def show(shown: DisplayedGroups, colors: Sequence[str]) -> None:
    _groups(shown, colors)
    if (group := group_selection.group(shown)) is not None:
        _members(shown, group)
    _bridge(shown)


def node_card(shown: DisplayedGroups) -> None:
    details, node = shown.details, group_selection.node(shown)
    if node is None:
        return
    with st.container(border=True, key="node-card"):
        st.markdown(_about(details, node))
        _links(details, node)


def _groups(shown: DisplayedGroups, colors: Sequence[str]) -> None:
    """The table of the groups, and folded away under it that of the tiny components."""
    details = shown.details

    def table(groups: Ints, name: str) -> None:
        if len(groups) > _LISTED:
            st.caption(f"The {_LISTED:,} largest are listed; the CSV file has all.")
        _table(
            memo(_group_columns, details, groups[:_LISTED], colors, known_attribute(shown)),
            f"{name}-table-{fingerprint(shown.key)}",
            lambda row: group_selection.select_group(shown, int(groups[row])),
        )

    st.markdown("**Groups.** Click one to mark it in the network and list its members.")
    table(np.flatnonzero(~details.tiny), "group")
    if (tiny := np.flatnonzero(details.tiny)).size:
        nodes = counted(details.sizes[tiny].sum(), "node")
        with st.expander(f"Tiny components and isolated nodes: {nodes}"):
            table(tiny, "tiny")


def _group_columns(
    details: GroupDetails, groups: Ints, colors: Sequence[str], known: str | None
) -> dict[str, Any]:
    found = details.found
    columns = {
        "Colour": [f"data:image/svg+xml,{quote(_DOT.format(colors[g]))}" for g in groups],
        "Group": groups + 1,
        "Leading members": [details.title(group, 4) for group in groups],
        "Nodes": details.sizes[groups],
        "Conductance": details.conductance[groups],
        "Confidence": (np.bincount(found.labels, found.confidence) / details.sizes)[groups],
    }
    if known is not None:
        names, shares = details.best_matches(details.known_groups[known])
        columns[f"Best match in “{known}”"] = [names[g] for g in groups]
        columns["Share"] = 100 * shares[groups]
    return columns


def _members(shown: DisplayedGroups, group: int) -> None:
    details = shown.details
    members: Ints = details.members(group)[:_LISTED]
    heading = f"**Group {group + 1:,}** has {counted(details.sizes[group], 'member')}."
    if details.sizes[group] > _LISTED:
        heading += f" The {_LISTED:,} most linked are listed; the CSV file has all."
    if bridges := [details.name(node)[:40] for node in details.brokers(group)[:_LINKS]]:
        heading += f" Most tied to other groups: {listed(bridges, show=text.markdown)}."
    r, c = (factor[members] for factor in details.factors)
    columns = {
        "Member": [details.name(node) for node in members],
        "Neighbours": details.degrees[members],
        "Outside": 100 * details.outside[members],
        "Confidence": details.found.confidence[members],
        **({"r": r, "c": c} if details.directed else {"Scaling factor": np.fmax(r, c)}),
    }
    with st.container(key="group-card"):
        st.markdown(heading)
        key = f"member-table-{fingerprint(shown.key, group)}"
        _table(columns, key, lambda row: group_selection.select_node(shown, int(members[row])))


def _bridge(shown: DisplayedGroups) -> None:
    """A choice of two groups, and then the nodes and links between them."""
    details, options = shown.details, group_selection.bridge_options(shown)
    if len(options) < 2:
        return
    pair = group_selection.bridged_pair(shown)
    url.choices(
        st.multiselect,
        "**Bridges.** Choose two groups to see the nodes and links that join them.",
        "bridge",
        options,
        [],
        max_selections=2,
        format_func=lambda group: f"{group + 1}: {details.title(group)}"[:60],
        placeholder="Two groups",
        on_change=partial(group_selection.select_group, shown, None),
    )
    if pair is None:
        return
    bridge = memo(GroupDetails.bridge, details, *pair)
    with st.container(key="bridge-card"):
        st.markdown(_about_bridge(details, bridge, *pair))
        if bridge.links.size:
            _bridge_tables(shown, bridge, fingerprint(shown.key, pair))


def _about_bridge(details: GroupDetails, bridge: Bridge, first: int, second: int) -> str:
    groups = f"groups {first + 1:,} and {second + 1:,}"
    if not bridge.links.size:
        return f"No link joins {groups}."
    shares = details.between[first, second] / details.between.sum(axis=1)[[first, second]]
    words = (
        f"Between {groups} there {plural(bridge.links.size, 'is', 'are')} "
        f"{counted(bridge.links.size, 'link')}, with {shares[0]:.1%} of the weight of the first "
        f"and {shares[1]:.1%} of the second. The {bridge.nodes.size:,} nodes at the ends are "
        "marked in the network."
    )
    if max(bridge.links.size, bridge.nodes.size) > _LISTED:
        words += f" Each table lists the {_LISTED:,} strongest at most."
    return words


def _bridge_tables(shown: DisplayedGroups, bridge: Bridge, key: str) -> None:
    details, links, nodes = shown.details, bridge.links[:_LISTED], bridge.nodes[:_LISTED]
    sources, targets, weights, balanced = (column[links] for column in details.edges)
    left, right = st.columns(2)
    with left:
        columns = {
            "Node": [details.name(node) for node in nodes],
            "Group": details.found.labels[nodes] + 1,
            "Links": bridge.link_counts[:_LISTED],
            "Carries": 100 * bridge.share_of_bridge[:_LISTED],
            "Across": 100 * bridge.share_of_own[:_LISTED],
        }
        _table(columns, f"ends-{key}", lambda i: group_selection.select_node(shown, int(nodes[i])))
    with right:
        columns = {
            "From" if details.directed else "Between": [details.name(node) for node in sources],
            "To" if details.directed else "And": [details.name(node) for node in targets],
            "Weight": weights,
            "Balanced": balanced,
        }
        _table(
            columns, f"links-{key}", lambda i: group_selection.select_node(shown, int(sources[i]))
        )


def _table(columns: dict[str, Any], key: str, on_pick: Callable[[int], None]) -> None:
    """A table that sorts and searches. A click on any cell reports its row."""

    def picked() -> None:
        for row, _ in st.session_state[key].selection.cells:
            on_pick(row)

    rows = len(next(iter(columns.values())))
    st.dataframe(
        columns,
        key=key,
        hide_index=True,
        column_config=_COLUMNS,
        height=min(_TALLEST, 38 + _ROW * rows),
        row_height=_ROW,
        placeholder="–",
        on_select=picked,
        selection_mode="single-cell",
    )


def _about(details: GroupDetails, node: int) -> str:
    found = details.found
    head = f"**{text.markdown(details.name(node)[:200])}** is in group {found.labels[node] + 1:,}"
    if not details.degrees[node]:
        return f"{head}, but has no link to any other node."
    ties = "All its links stay in the group."
    if (other := details.second_group(node)) is not None:
        share = details.outside[node]
        ties = f"{share:.0%} of its weight leaves the group, mostly for group {other + 1:,}."
    factors = [
        f"{name} = {number(values[node], 4)}"
        for name, values in zip("rc", details.factors, strict=True)
        if not np.isnan(values[node])
    ]
    return (
        f"{head}, with confidence {found.confidence[node]:.2f}, and has "
        f"{counted(details.degrees[node], 'neighbour')}. {ties} Scaling: {', '.join(factors)}."
    )


def _links(details: GroupDetails, node: int) -> None:
    sources, targets, weights, balanced = details.edges
    rows = []
    for link in details.strongest_links(np.array([node]), _LINKS):
        sign, other = ("→ ", targets[link]) if sources[link] == node else ("← ", sources[link])
        name = sign * details.directed + details.name(other)[:40]
        rows.append((name, number(weights[link], 3), number(balanced[link])))
    if rows:
        tables.table(("Link", "Weight", "Balanced"), rows)
