"""The one selection that all pages share: a block, a node, a link or a singular vector.

A new pick replaces the last. All but a vector travel in the address. Each kind lasts as long as
what it was picked from: a node or a link until the matrix is another, a block until its entries
change, and a vector until the balanced matrix does.
"""

import numpy as np

from balancing.analysis.dmperm import Blocks
from balancing.core.arrays import Floats, Ints
from balancing.core.links import GraphKind, graph_kind
from balancing.dataset import Dataset
from balancing.figures.marks import Marked
from balancing.ui import text
from balancing.ui.runtime import analyses, state, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped

_CARRIED = 0.9  # the share of a vector's squared length that its marked rows or columns hold
_NONE: Ints = np.empty(0, dtype=np.intp)
_SELECTED = Scoped[tuple[object, Marked]]("selection")  # its scope depends on its kind


def current() -> Marked | None:
    """What is selected in the current matrix."""
    now = state.current_or_none()
    scope, marked = _SELECTED.get() or (None, None)
    return marked if now and marked and scope == _scope(now, marked.kind) else None


def select_node(index: int, side: str = "row") -> None:
    """Select a "row" or a "column". Where the two share a label, as in a graph, both are marked."""
    data, one = state.current().dataset, np.array([index])
    label = (data.row_labels if side == "row" else data.col_labels)[index]
    if data.row_labels == data.col_labels:
        _keep(Marked("node", index, f"node {label}", one, one))
    else:
        rows, cols = (one, _NONE) if side == "row" else (_NONE, one)
        _keep(Marked("node", index, f"{side} {label}", rows, cols))


def select_link(row: int, col: int) -> None:
    data = state.current().dataset
    title = link_name(data, row, col, memo(graph_kind, data))
    _keep(Marked("link", row, f"link {title}", np.array([row]), np.array([col])))


def link_name(data: Dataset, row: int, col: int, kind: GraphKind) -> str:
    return f"{data.row_labels[row]} {'→' if kind == 'directed' else '–'} {data.col_labels[col]}"


def select_block(blocks: Blocks, index: int) -> None:
    """Select a block, counted from 0."""
    _keep(Marked("block", index, f"block {index + 1:,}", *blocks.members(index)))


def select_vector(index: int, left: Floats, right: Floats) -> None:
    """Select a singular value, counted from 0, given its two vectors."""
    title = f"singular vector {index + 1:,}"
    _keep(Marked("vector", index, title, _carriers(left), _carriers(right)))


def clear() -> None:
    _SELECTED.set(None)


def follow_link(now: CurrentProblem) -> None:
    """Select what the visitor's link names, once."""
    for name, side in (("node", "row"), ("column", "column")):
        if label := url.take(name):
            labels = now.dataset.row_labels if side == "row" else now.dataset.col_labels
            if label in labels:
                select_node(labels.index(label), side)
            else:
                url.notify(f"The link's **{name}** “{text.markdown(label[:40])}” is not here.")
    if (source := url.take("source")) is not None:
        _select_link_between(now.dataset, source, url.take("target") or "")
    # The link's block is kept under its name, as a number from 1, until the blocks are known.
    number = url.value("block", 0, url.between(1, 10**9))
    if number and (blocks := analyses.blocks(now).wait()):
        select_block(blocks, min(number, blocks.n_blocks) - 1)
        url.assign("block", 0)


def publish() -> None:
    """Put the selection in the address."""
    if (marked := current()) is None:
        return
    data = state.current().dataset
    if marked.kind == "block":
        url.publish("block", marked.index + 1)
    elif marked.kind == "link":
        url.publish("source", data.row_labels[marked.rows[0]])
        url.publish("target", data.col_labels[marked.cols[0]])
    elif marked.kind == "node" and marked.rows.size:
        url.publish("node", data.row_labels[marked.index])
    elif marked.kind == "node":
        url.publish("column", data.col_labels[marked.index])


def _select_link_between(data: Dataset, source: str, target: str) -> None:
    if source in data.row_labels and target in data.col_labels:
        row, col = data.row_labels.index(source), data.col_labels.index(target)
        if data.matrix[row, col]:
            select_link(row, col)
            return
    ends = (f"“{text.markdown(label[:40])}”" for label in (source, target))
    url.notify("This matrix has no link from {} to {} to select.".format(*ends))


def _keep(marked: Marked) -> None:
    _SELECTED.set((_scope(state.current(), marked.kind), marked))


def _scope(now: CurrentProblem, kind: str) -> object:
    node = now.source.key, now.prepared.labels_key
    return {"node": node, "link": node, "block": now.matrix_key, "vector": now.key}[kind]


def _carriers(vector: Floats) -> Ints:
    order = np.argsort(-np.abs(vector), kind="stable")
    weight = np.cumsum(vector[order] ** 2)
    return order[: np.searchsorted(weight, _CARRIED * weight[-1]) + 1]
