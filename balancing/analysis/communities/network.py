"""A matrix seen as a network: who is a node, and what links it to whom."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from balancing.core.arrays import Bools, Floats, Ints

NEGLIGIBLE = 1e-60  # of the heaviest link; lighter ones count as this much


@dataclass(frozen=True, eq=False)
class Network:
    """Weighted arcs between nodes, with no self-loops.

    An undirected link is two arcs. In a bipartite network the first ``n_rows`` nodes are rows, the
    rest are columns and every arc runs from a row to a column. So one formula for the weight that
    chance puts on an arc, out-strength × in-strength / total, serves all three kinds.
    """

    arcs: sp.csr_array
    n_rows: int | None = None

    @classmethod
    def from_matrix(cls, matrix: sp.csr_array, bipartite: bool) -> "Network":
        rows, cols = matrix.shape
        entries = matrix.tocoo()
        if bipartite:
            places = (entries.row, entries.col + rows)
            return cls(sp.csr_array((entries.data, places), shape=(rows + cols,) * 2), rows)
        keep = entries.row != entries.col
        places = (entries.row[keep], entries.col[keep])
        return cls(sp.csr_array((entries.data[keep], places), shape=matrix.shape))

    @property
    def size(self) -> int:
        return int(self.arcs.shape[0])

    @cached_property
    def matrix(self) -> sp.csr_array:
        """What gets balanced: the adjacency matrix, or rows × columns when bipartite."""
        return self.arcs if self.n_rows is None else self.arcs[: self.n_rows, self.n_rows :]

    @cached_property
    def links(self) -> sp.csr_array:
        """The weight between two nodes, both directions together."""
        return sp.csr_array(self.arcs + self.arcs.T)

    @cached_property
    def link_rows(self) -> Ints:
        """The row of each stored entry of ``links``."""
        return np.repeat(np.arange(self.size), np.diff(self.links.indptr))

    @cached_property
    def sent(self) -> Floats:
        return self.arcs.sum(axis=1)

    @cached_property
    def received(self) -> Floats:
        return self.arcs.sum(axis=0)

    @cached_property
    def strength(self) -> Floats:
        return self.sent + self.received

    @cached_property
    def total(self) -> float:
        return float(self.sent.sum())

    @property
    def heaviest(self) -> float:
        return float(self.arcs.data.max(initial=0.0))

    @property
    def is_weighted(self) -> bool:
        return bool((self.arcs.data != self.heaviest).any())

    def normalised(self) -> "Network":
        """The weights as shares of the heaviest, so that their sums and powers stay in range."""
        return self.reweighted(np.maximum(self.arcs.data / self.heaviest, NEGLIGIBLE))

    def reweighted(self, weights: Floats) -> "Network":
        """The same arcs with other weights. Those of weight zero are dropped."""
        arcs = self.arcs.copy()
        arcs.data = np.array(weights, dtype=float)
        arcs.eliminate_zeros()
        return Network(arcs, self.n_rows)

    @cached_property
    def linked(self) -> Bools:
        """The nodes that have a link."""
        sends = np.diff(self.arcs.indptr) > 0
        return sends | (np.bincount(self.arcs.indices, minlength=self.size) > 0)

    def core(self) -> "Network":
        """The normalised network without its isolated nodes."""
        return self.normalised().among(np.flatnonzero(self.linked))

    def among(self, nodes: Ints) -> "Network":
        """The network that the ascending ``nodes`` induce."""
        n_rows = None if self.n_rows is None else int(np.searchsorted(nodes, self.n_rows))
        return Network(self.arcs[nodes][:, nodes], n_rows)

    def between(self, labels: Ints) -> sp.csr_array:
        """The weight of the links between each two groups; the diagonal counts each link twice."""
        member = membership(labels)
        return sp.csr_array(member.T.tocsr() @ (self.links @ member))

    @cached_property
    def components(self) -> Ints:
        return np.asarray(connected_components(self.links, directed=False)[1])

    @cached_property
    def in_tiny_component(self) -> Bools:
        """The nodes that are isolated, or whose component is negligible beside the largest.

        Such a component has at most 10 nodes and a tenth as many as the largest, or a hundredth.
        """
        sizes = np.bincount(self.components)
        most = max(1, min(10, sizes.max() / 10), sizes.max() / 100)
        return np.asarray(sizes[self.components] <= most)

    @property
    def has_two_sides(self) -> bool:
        """Whether the network is undirected and every link joins one side to the other."""
        if (self.arcs != self.arcs.T).nnz:
            return False
        doubled = sp.block_array([[None, self.arcs], [self.arcs, None]])
        return bool(connected_components(doubled, directed=False)[0] == 2 * count(self.components))

    def separate(self, labels: Ints) -> Ints:
        """The partition cut so that no group spans two connected components."""
        return meet(self.components, labels)


def membership(labels: Ints) -> sp.csr_array:
    """The nodes × groups matrix with a 1 where a node belongs."""
    n = len(labels)
    return sp.csr_array((np.ones(n), labels, np.arange(n + 1)), shape=(n, int(labels.max()) + 1))


def totals(labels: Ints, values: Floats, length: int = 0) -> Floats:
    """The sum of the values under each label."""
    return np.bincount(labels, values, length).astype(float, copy=False)


def compact(labels: Ints) -> Ints:
    """The same partition with groups numbered from 0 and none empty."""
    if labels.dtype.kind == "i" and labels.size and 0 <= labels.min() <= labels.max() < len(labels):
        return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
    return np.unique(labels, return_inverse=True)[1]


def meet(a: Ints, b: Ints) -> Ints:
    """The partition that keeps two nodes together only where both of these do."""
    return compact(a.astype(np.int64) * count(b) + b)


def spread(values: Floats, present: Bools, missing: float) -> Floats:
    """The values of the nodes that are ``present``, with ``missing`` for the others."""
    everyone = np.full((len(present), *values.shape[1:]), missing)
    everyone[present] = values
    return everyone


def count(labels: Ints) -> int:
    """The number of groups in a compact partition."""
    return int(labels.max()) + 1


def effective_count(labels: Ints) -> float:
    """The exponential of the entropy of the group sizes: a count in which tiny groups vanish."""
    shares = np.bincount(labels) / len(labels)
    return float(np.exp(-shares @ np.log(shares)))


def overlaps(a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
    """Each group of ``a`` with each group of ``b`` that it meets, and the nodes that they share."""
    pairs, shared = np.unique(a.astype(np.int64) * count(b) + b, return_counts=True)
    return pairs // count(b), pairs % count(b), shared


def members(labels: Ints) -> list[Ints]:
    """The nodes of each group, ascending."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
