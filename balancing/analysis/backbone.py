"""The backbone of a graph: a spanning forest, and the other links that balancing ranks highest."""

import numbers
import threading
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import minimum_spanning_tree

from balancing.core.arrays import Floats, Ints
from balancing.core.links import BALANCED_TIE, GraphKind, graph_kind, links_of, ranks
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset, as_dataset
from balancing.errors import InputError, check_cancel
from balancing.result import Result
from balancing.solvers.balance import balance

DEFAULT_SOFTNESS = 0.1
LINKS_PER_NODE = 2

NO_WEIGHTS = (
    "The graph has no weights, so the ranking comes from its pattern alone, and favours links "
    "between nodes that have few others."
)


@dataclass(frozen=True, eq=False)
class BackboneOrder:
    """All links of a graph, in the order in which a growing backbone takes them.

    The first ``forest`` are a heaviest spanning forest. The others follow, heaviest first, and
    self-links come last. ``rows`` and ``cols`` are positions in the matrix, and ``weights`` its
    entries there. An undirected link appears once.
    """

    rows: Ints
    cols: Ints
    weights: Floats
    forest: int
    kind: GraphKind
    shape: tuple[int, int]

    @property
    def weighted(self) -> bool:
        return bool(self.weights.size and np.ptp(self.weights))

    @property
    def default_links(self) -> int:
        nodes = sum(self.shape) if self.kind == "bipartite" else self.shape[0]
        return min(LINKS_PER_NODE * nodes, self.rows.size)

    def matrix(self, links: int) -> sp.csr_array:
        """The first so many links, with their original weights."""
        rows, cols, weights = self.rows[:links], self.cols[:links], self.weights[:links]
        kept = sp.csr_array((weights, (rows, cols)), shape=self.shape)
        return sp.csr_array(kept.maximum(kept.T)) if self.kind == "undirected" else kept


def backbone(
    A: Any,
    links: int | None = None,
    softness: float = DEFAULT_SOFTNESS,
    *,
    bipartite: bool | None = None,
    weight: Hashable = "weight",
    cancel: threading.Event | None = None,
) -> Dataset:
    """Thin a graph to the links that weigh most once it is balanced.

    By raw weight the hubs would keep nearly every link. Balanced weights measure a link against
    the other links of its two ends (Slater, 2009). A heaviest spanning forest by those weights is
    kept first, so that nodes which were connected stay so, and then the heaviest other links.

    Parameters
    ----------
    A : Dataset, array, sparse matrix, DataFrame or graph
        An undirected, directed or bipartite graph. It is left as it is.
    links : int, optional
        How many links to keep; by default twice the number of nodes. An undirected link counts
        once, and each direction of a directed one counts. Self-links are kept last.
    softness : float
        As for ``balance``. At 1 the links are ranked by their original weights.
    bipartite : bool, optional
        Whether rows and columns are different nodes. By default they are if the matrix is
        rectangular, or if its row and column labels differ.
    weight : str or None
        The edge attribute that holds a graph's weights. None counts each edge as 1.
    cancel : threading.Event, optional
        Setting it ends the work with ``Interrupted``.

    Returns
    -------
    Dataset
        The same nodes, and the kept links with their original weights. Its notes give the share of
        links and of weight that is kept. The forest of a directed graph ignores the directions.

    Raises
    ------
    InputError
        If the graph has no links, or a setting cannot be used.

    Examples
    --------
    Three towns each have their heaviest link to the hub, but two of them belong together.

    >>> import networkx as nx, balancing
    >>> trips = nx.Graph()
    >>> trips.add_weighted_edges_from([("hub", "a", 90), ("hub", "b", 80), ("hub", "c", 70)])
    >>> trips.add_weighted_edges_from([("a", "b", 30), ("b", "c", 1)])
    >>> balancing.backbone(trips, links=3).to_frame()
          hub     a     b     c
    hub   0.0  90.0   0.0  70.0
    a    90.0   0.0  30.0   0.0
    b     0.0  30.0   0.0   0.0
    c    70.0   0.0   0.0   0.0
    """
    if links is not None and not (isinstance(links, numbers.Integral) and int(links) >= 0):
        raise InputError(f"links is {links!r}. Give the number of links to keep, a whole number.")
    data = as_dataset(A, weight)
    if not data.matrix.nnz:
        raise InputError("The graph has no links, so it has no backbone. Check how it was read.")
    result = balance(data, softness=softness, cancel=cancel)
    check_cancel(cancel)
    order = backbone_order(data, result, bipartite)
    kept = order.default_links if links is None else min(int(links), order.rows.size)
    notes = [*data.notes, *_notes(order, kept, result)]
    return replace(data, matrix=order.matrix(kept), notes=notes)


def backbone_order(
    data: Dataset, by: Result | None = None, bipartite: bool | None = None
) -> BackboneOrder:
    """Order the links by their weight in the result ``by``, or else by their original weight."""
    kind, (m, n) = graph_kind(data, bipartite), data.matrix.shape
    links = links_of(data.matrix, kind)
    if by is None:
        rank = ranks(links.weights)
    else:
        rank = ranks(links.balanced_logs(by.log_r, by.log_c), BALANCED_TIE)
    offset = m if kind == "bipartite" else 0
    tails, heads = links.rows, links.cols + offset
    order = np.lexsort((rank, tails == heads))
    in_forest = np.zeros(order.size, bool)
    in_forest[spanning_forest(tails[order], heads[order], offset + n)] = True
    order = np.concatenate([order[in_forest], order[~in_forest]])
    rows, cols, weights = links.rows[order], links.cols[order], links.weights[order]
    return BackboneOrder(rows, cols, weights, int(in_forest.sum()), kind, (m, n))


def spanning_forest(tails: Ints, heads: Ints, nodes: int) -> Ints:
    """The positions of the links whose ends no earlier links connect (Kruskal's algorithm)."""
    positions = np.arange(1.0, tails.size + 1)
    ends = tails.astype(np.int32), heads.astype(np.int32)
    forest = minimum_spanning_tree(sp.csr_array((positions, ends), shape=(nodes, nodes)))
    return np.asarray(forest.data, int) - 1


def _notes(order: BackboneOrder, kept: int, result: Result) -> list[str]:
    every, weights = order.rows.size, order.weights
    share = 1 - weights[kept:].sum() / weights.sum()
    of_weight = f", with {percent(share)} of the weight" if order.weighted else ""
    notes = [
        f"Kept the backbone at softness {result.softness:g}: {kept:,} of {counted(every, 'link')} "
        f"({percent(kept / every)}){of_weight}."
    ]
    if not order.weighted:
        notes.append(NO_WEIGHTS)
    if kept < order.forest:
        notes.append(
            f"Keeping together all the nodes that are connected takes {order.forest:,} links, so "
            "this backbone falls into more parts than the graph."
        )
    if not result.converged:
        notes.append(f"The ranking rests on a solve that did not converge. {result.message}")
    return notes
