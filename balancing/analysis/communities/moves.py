"""The inner loops of the search: move nodes between groups, and contract groups to nodes.

They are compiled if the install found a compiler. NumPy cannot move one node after another, so
without one many nodes move at once: the groups are as good, but not the same.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities.network import Network, compact, count, membership, totals
from balancing.core.arrays import Floats, Ints
from balancing.core.environment import optional_extension
from balancing.core.kernels.patterns import entry_rows, index_arrays

native = optional_extension("balancing.analysis.communities._moves")

SWEEPS = 20
STRETCHES = 2048


class Graph(NamedTuple):
    """Symmetric positive links in compressed rows, with no loops, and each node's strengths."""

    indptr: Ints
    indices: Ints
    weights: Floats
    sent: Floats
    received: Floats

    @classmethod
    def of(cls, network: Network) -> "Graph":
        return cls(*index_arrays(network.links), network.links.data, network.sent, network.received)

    @property
    def size(self) -> int:
        return len(self.sent)

    @property
    def links(self) -> sp.csr_array:
        return sp.csr_array((self.weights, self.indices, self.indptr), shape=(self.size,) * 2)

    def contracted(self, labels: Ints) -> "Graph":
        """The graph with one node for each group of a compact partition."""
        strengths = totals(labels, self.sent), totals(labels, self.received)
        if not native:
            member = membership(labels)
            upper = sp.triu(member.T @ self.links @ member, 1)
            links = sp.csr_array(upper + upper.T)
            return Graph(links.indptr, links.indices, links.data, *strengths)
        indptr = np.empty(count(labels) + 1, np.int32)
        indices, weights = np.empty_like(self.indices), np.empty_like(self.weights)
        native.contract(*self[:3], labels.astype(np.int32), indptr, indices, weights)
        return Graph(indptr, indices[: indptr[-1]], weights[: indptr[-1]], *strengths)


def move(
    graph: Graph,
    labels: Ints,
    reward: Floats | float,
    penalty: Floats | float,
    rng: np.random.Generator,
    *,
    by_size: Floats | None = None,
    keep_k: bool = False,
) -> Ints:
    """Move nodes to the neighbouring group that appeals to them most, until they stay.

    A group's appeal is its ``reward`` times the weight of the node's links to it, less its
    ``penalty`` times the products of their strengths, plus the node's ``by_size`` times the log of
    its size. With ``keep_k`` no group is emptied.
    """
    reward, penalty = (np.zeros(count(labels)) + x for x in (reward, penalty))
    if not native:
        return compact(_move_together(graph, labels, reward, penalty, rng, by_size, keep_k))
    # Nodes come in a random order, but on a large graph in runs, which memory serves faster.
    run = 1 + graph.size // STRETCHES
    order = (run * rng.permutation(graph.size // run + 1)[:, None] + np.arange(run)).ravel()
    moved, order = labels.astype(np.int32), order[order < graph.size].astype(np.int32)
    native.move(*graph, by_size, reward, penalty, order, moved, keep_k)
    return compact(moved)


def louvain(graph: Graph, start: Ints, penalty: float, rng: np.random.Generator) -> Ints:
    """Raise modularity from the groups of ``start``: join whole groups, then move their nodes.

    ``penalty`` is the resolution over the total weight. The joining is the same step again, on the
    contracted graph, so nodes are moved at every scale on the way up and on the way back.
    """
    groups = graph if count(start) == graph.size else graph.contracted(start)
    joined = move(groups, np.arange(groups.size), 1.0, penalty, rng)
    if count(joined) < groups.size:
        joined = louvain(groups, joined, penalty, rng)
    return joined if groups is graph else move(graph, joined[start], 1.0, penalty, rng)


def _move_together(
    graph: Graph,
    labels: Ints,
    reward: Floats,
    penalty: Floats,
    rng: np.random.Generator,
    by_size: Floats | None,
    keep_k: bool,
) -> Ints:
    """Neighbours that move together can undo each other, so a random half of them waits.

    Those that wait are asked again in the next sweep, and all nodes in every fifth.
    """
    links, k, labels = graph.links, len(reward), labels.copy()
    asked = everyone = np.arange(graph.size)
    for sweep in range(SWEEPS):
        asked = everyone if sweep % 5 == 0 else asked
        if len(asked) == 0:
            continue
        home = membership(labels)
        # The shift stores an entry for each node's own group, even if no link leads there.
        ties = sp.csr_array(links[asked] @ home + 1e-300 * home[asked])
        rows, groups = entry_rows(ties), ties.indices
        nodes = asked[rows]
        own, out, into = labels[nodes] == groups, graph.sent[nodes], graph.received[nodes]
        sent, received = totals(labels, graph.sent, k), totals(labels, graph.received, k)
        chance = out * (received[groups] - own * into) + into * (sent[groups] - own * out)
        appeal = reward[groups] * ties.data - penalty[groups] * chance
        if by_size is not None:
            appeal += by_size[nodes] * np.log(np.maximum(np.bincount(labels)[groups] - own, 0.5))
        appeal += own * 1e-12 * np.abs(appeal)
        is_best = appeal == np.maximum.reduceat(appeal, ties.indptr[:-1])[rows]
        best = rng.permutation(np.flatnonzero(is_best))  # so that ties fall at random
        wishes = labels.copy()
        wishes[nodes[best]] = groups[best]
        if keep_k:  # one member of each group stays
            anchors = np.zeros(k, dtype=np.intp)
            anchors[labels] = everyone
            wishes[anchors] = labels[anchors]
        willing = np.flatnonzero(wishes != labels)
        if asked is everyone and len(willing) == 0:
            break
        movers, asked = np.array_split(rng.permutation(willing), 2)
        labels[movers] = wishes[movers]
    return labels
