"""The table of all groups, and what lies behind the selected group and node."""

from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import quote

import numpy as np
import streamlit as st

from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Ints
from balancing.core.wording import counted, listed
from balancing.figures.text import number
from balancing.ui import text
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
}


def show(shown: DisplayedGroups, colors: Sequence[str]) -> None:
    _groups(shown, colors)
    if (group := group_selection.group(shown)) is not None:
        _members(shown, group)


def node_card(shown: DisplayedGroups) -> None:
    details, node = shown.details, group_selection.node(shown)
    if node is None:
        return
    with st.container(border=True, key="node-card"):
        st.markdown(_about(details, node))
        _links(details, node)


def _groups(shown: DisplayedGroups, colors: Sequence[str]) -> None:
    k = shown.details.found.k
    heading = "All groups" if k <= _LISTED else f"The {_LISTED:,} largest groups"
    st.markdown(f"**{heading}.** Click one to mark it in the network and list its members.")
    columns = memo(_group_columns, shown.details, colors, known_attribute(shown))
    _table(
        columns,
        f"group-table-{fingerprint(shown.key)}",
        lambda g: group_selection.select_group(shown, g),
    )


def _group_columns(
    details: GroupDetails, colors: Sequence[str], known: str | None
) -> dict[str, Any]:
    found, first = details.found, slice(_LISTED)
    groups = range(found.k)[first]
    columns = {
        "Colour": [f"data:image/svg+xml,{quote(_DOT.format(colors[g]))}" for g in groups],
        "Group": [group + 1 for group in groups],
        "Leading members": [details.title(group, 4) for group in groups],
        "Nodes": details.sizes[first],
        "Conductance": details.conductance[first],
        "Confidence": (np.bincount(found.labels, found.confidence) / details.sizes)[first],
    }
    if known is not None:
        names, shares = details.best_matches(details.known_groups[known])
        columns |= {f"Best match in “{known}”": names[first], "Share": 100 * shares[first]}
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
