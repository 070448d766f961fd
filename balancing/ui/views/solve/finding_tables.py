"""The links that rose and fell, and the nodes by their factors: two tables to search and click."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn
from streamlit.delta_generator import DeltaGenerator

from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.export.cells import Lookup, csv_table
from balancing.export.files import Content
from balancing.figures.captions import lead_and_detail, with_detail
from balancing.ui import text
from balancing.ui.runtime import selection, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.views.solve.findings import Findings
from balancing.ui.widgets import charts, grid
from balancing.ui.widgets.downloads import file_download
from balancing.ui.widgets.result_downloads import file_name

HEIGHT = 232  # of a table, in pixels
_MOST_LISTED = 1000  # rows; the search and the download reach them all
_WAYS = {"rose": "Rose most", "fell": "Fell most"}
_GAIN = (
    "The gain is a link's weight after balancing less its weight before, once the weights before "
    "are scaled to the same sum. Rank 1 is the heaviest link."
)
_FACTOR = (
    "Balancing multiplies all of a node's links by its factor, given here as a multiple of the "
    "median one. “Times usual” compares it with the factors of nodes with about as many links."
)
_HOW = "Click a heading to sort, or a row to mark it in the pictures below and in the network."
_WHOLE = partial(NumberColumn, format="localized")
_LINK_COLUMNS = {
    "source": None,
    "target": None,
    "link": TextColumn("Link", width=170),
    "rank_before": _WHOLE("Rank before", width=82),
    "rank_after": _WHOLE("Rank after", width=74),
}
_NODE_COLUMNS = {
    "position": None,
    "node": TextColumn("Node", width=130),
    "degree": _WHOLE("Links", width=52),
}


def links(now: CurrentProblem, found: Findings) -> None:
    with _row("tools-links"):
        way = _choice("Links that", "links", _WAYS)
        wanted = grid.search_box("Find a node's links", "find-link")
    table, count = memo(_link_table, now.dataset, found, way, wanted)
    columns = _LINK_COLUMNS | _numbers(table, before="Before", after="After", gain="Gain")
    if not found.weighted:
        columns["rank_before"] = None
    grid.show(table, f"links-{now.source.key}-{way}-{wanted}", _select_link, HEIGHT, columns)
    lead = f"{counted(count, 'link')}{_named(wanted, 'at a node')}"
    if count > _MOST_LISTED:
        lead += f"; the {_MOST_LISTED:,} that {way} most are listed"
    loops = "Links from a node to itself are left out." if now.mend == "diagonal" else ""
    caption = with_detail(f"{lead}. Click one to mark it.", _GAIN, _HOW, loops)
    _footer(now, "links", caption, partial(_links_csv, now.dataset, found))


def nodes(now: CurrentProblem, found: Findings) -> None:
    roles = {role: f"{role.title()}s" for role in found.nodes.role.unique()}
    with _row("tools-nodes"):
        role = _choice("Nodes as", "role", roles) if len(roles) > 1 else next(iter(roles))
        wanted = grid.search_box("Find a node", "find-node")
    table, count = memo(_node_table, found, role, wanted)
    select = partial(_select_node, "column" if role in ("receiver", "column") else "row")
    columns = _NODE_COLUMNS | _numbers(table, factor="Factor", surprise="Times usual")
    grid.show(table, f"nodes-{now.source.key}-{role}-{wanted}", select, HEIGHT, columns)
    listed = f"{counted(count, role)}{_named(wanted, '')}."
    if count > len(table):
        listed = f"Of {listed[:-1]}, {len(table):,} are listed: the search finds the others."
    stars, unusual = lead_and_detail(found.striking_node)
    leads = (listed, stars, unusual) if wanted else (stars, unusual, listed)
    _footer(now, "nodes", with_detail(*leads, _FACTOR), partial(_nodes_csv, found))


def _numbers(table: pd.DataFrame, **titles: str) -> dict[str, Any]:
    """Columns of three digits, or of powers of ten where zeros would fill the cell."""
    columns = {}
    for name, title in titles.items():
        sizes = table[name].abs()
        least = sizes.max() if name == "gain" else sizes[sizes > 0].min()  # some gains are near 0
        is_wide = sizes.max() >= 1e7 or least < 1e-4
        digits = "%.0f" if (sizes % 1 == 0).all() else "%.3g"
        width = max(64, 7 * len(title) + 6)
        columns[name] = NumberColumn(title, format="%.1e" if is_wide else digits, width=width)
    return columns


def _row(key: str) -> DeltaGenerator:
    return st.container(horizontal=True, gap="xsmall", key=key)


def _footer(now: CurrentProblem, name: str, caption: str, make: Callable[[], Content]) -> None:
    with _row(f"footer-{name}"):
        with st.container():
            charts.show_caption(caption, key=name)
        about = f"All {name}, as CSV"
        file_download(
            name.title(), file_name(now, f"{name}.csv"), make, key=f"{name}-csv", help=about
        )


def _choice(label: str, name: str, titles: dict[str, str]) -> str:
    look: dict[str, Any] = {"format_func": titles.get, "label_visibility": "collapsed"}
    options = list(titles)
    return url.choice(st.segmented_control, label, name, options, options[0], **look)


def _named(wanted: str, what: str) -> str:
    return f" {what} with “{text.markdown(wanted[:30])}” in the name" if wanted else ""


def _link_table(data: Dataset, found: Findings, way: str, wanted: str) -> tuple[pd.DataFrame, int]:
    """The rows to list, and how many there are in all. Those of an exact match come first."""
    table = found.links if way == "rose" else found.links[::-1]
    if wanted:
        closeness = np.maximum(
            _closeness(data.row_labels, wanted)[table.source],
            _closeness(data.col_labels, wanted)[table.target],
        )
        table = pd.concat([table[closeness == 2], table[closeness == 1]])
    shown = table.head(_MOST_LISTED).reset_index(drop=True)
    titles = [
        selection.link_name(data, *ends, found.kind)
        for ends in zip(shown.source, shown.target, strict=True)
    ]
    shown.insert(0, "link", pd.array(titles, dtype="string"))
    return shown, len(table)


def _closeness(labels: list[str], wanted: str) -> np.ndarray:
    """2 for a label that is ``wanted``, 1 for one that holds it, and else 0."""
    found, closeness = grid.matches(labels, wanted), np.zeros(len(labels), np.int8)
    closeness[found] = [1 + (len(labels[i]) == len(wanted)) for i in found]
    return closeness


def _node_table(found: Findings, role: str, wanted: str) -> tuple[pd.DataFrame, int]:
    """Of too many nodes, those with the most extreme and the most surprising factors are listed."""
    table = found.nodes[found.nodes.role == role].reset_index(drop=True)
    if wanted:
        table = table.iloc[grid.matches(table.node.tolist(), wanted)]
    count, shown = len(table), table.head(_MOST_LISTED)
    if count > _MOST_LISTED and not wanted:
        surprising = table.log10_surprise[table.unexplained].abs().nlargest(_MOST_LISTED // 2).index
        ends = table.index[np.r_[: _MOST_LISTED // 4, -_MOST_LISTED // 4 : 0]]
        shown = table.loc[ends.union(surprising).sort_values()]
    with np.errstate(over="ignore"):
        columns = {
            "node": shown.node.mask(shown.unexplained, "★ " + shown.node),
            "degree": shown.degree,
            "factor": 10**shown.log10_factor,
            "surprise": 10**shown.log10_surprise,
            "position": shown.position,
        }
    return pd.DataFrame(columns).reset_index(drop=True), count


def _select_link(row: Any) -> None:
    selection.select_link(int(row["source"]), int(row["target"]))


def _select_node(side: str, row: Any) -> None:
    selection.select_node(int(row["position"]), side)


def _links_csv(data: Dataset, found: Findings) -> Content:
    columns = {name: values.to_numpy() for name, values in found.links.items()}
    labels = {"source": data.row_labels, "target": data.col_labels}
    return csv_table(columns | {end: Lookup(labels[end], columns[end]) for end in labels})


def _nodes_csv(found: Findings) -> Content:
    table = found.nodes.drop(columns="position")
    return csv_table({name: values.tolist() for name, values in table.items()})
