"""Other partitions of the same nodes, and how ours stands beside them."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from balancing.analysis.communities import measures
from balancing.analysis.communities.network import Network, compact
from balancing.core.arrays import Bools, Ints
from balancing.errors import check_cancel

UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Partition:
    """``labels`` index ``names``; a node that was given no group has ``UNKNOWN``."""

    labels: Ints
    names: Sequence[str]
    has_pool: bool = False  # whether the last group stands for several

    @classmethod
    def numbered(cls, labels: Ints) -> "Partition":
        return cls(labels, [str(group + 1) for group in range(int(labels.max()) + 1)])

    @classmethod
    def from_values(cls, values: Sequence[object]) -> "Partition":
        codes: dict[str, int] = {}
        labels = [
            UNKNOWN if value is None or value != value else codes.setdefault(str(value), len(codes))
            for value in values
        ]
        return cls(np.array(labels), list(codes))

    def quality(self, network: Network) -> tuple[float, float]:
        """Modularity and mean conductance, on the network of the nodes that have a group."""
        known = np.flatnonzero(self.labels != UNKNOWN)
        if len(known) < network.size:
            network = network.among(known)
        labels = compact(self.labels[known])
        conductance = measures.conductance(network, labels)
        defined = conductance[~np.isnan(conductance)]
        return measures.modularity(network, labels), defined.mean() if defined.size else np.nan

    def agreement(self, other: "Partition") -> float:
        """Adjusted mutual information over the nodes that have a group in both."""
        both = (self.labels != UNKNOWN) & (other.labels != UNKNOWN)
        return measures.adjusted_mutual_information(self.labels[both], other.labels[both])

    def pooled(self, most: int, tiny: Bools | None = None) -> "Partition":
        """The groups by falling size; ``tiny`` ones and any past ``most`` share a last one."""
        sizes = np.bincount(self.labels[self.labels != UNKNOWN], minlength=len(self.names))
        order = np.argsort(-sizes, kind="stable")
        kept = (order if tiny is None else order[~tiny[order]])[:most]
        renumbered = np.full(len(sizes), len(kept))
        renumbered[kept] = np.arange(len(kept))
        labels = np.where(self.labels == UNKNOWN, UNKNOWN, renumbered[self.labels])
        rest = ["the rest"] * (len(kept) < len(sizes))
        return Partition(labels, [*(self.names[g] for g in kept), *rest], has_pool=bool(rest))


def louvain(network: Network, seed: int = 0, cancel: threading.Event | None = None) -> Partition:
    """NetworkX's Louvain on the links taken without direction, groups by falling size."""
    import networkx as nx

    graph = nx.from_scipy_sparse_array(network.links)
    groups: list[set[int]] = []
    for level in nx.community.louvain_partitions(graph, seed=seed):
        check_cancel(cancel)
        groups = level
    labels = np.zeros(network.size, dtype=np.intp)
    for number, nodes in enumerate(sorted(groups, key=len, reverse=True)):
        labels[list(nodes)] = number
    return Partition.numbered(labels)
