"""The groups of a dataset in detail: their members, their links and the nodes between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities import measures
from balancing.analysis.communities.comparison import UNKNOWN, Partition
from balancing.analysis.communities.network import Network, members, membership
from balancing.analysis.communities.result import Communities
from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.kernels.patterns import is_symmetric
from balancing.dataset import Dataset

_SAME_FOR_EVERY_CUT = ("network", "names", "needs_sides", "directed", "edges", "known_groups")


class Bridge(NamedTuple):
    """What joins two groups. The arrays after ``nodes`` hold one value for each of them."""

    links: Ints
    """Positions in ``edges``, the largest balanced weight first."""
    nodes: Ints
    """The ends of those links, the one that carries most of their weight first."""
    link_counts: Ints
    share_of_bridge: Floats
    share_of_own: Floats
    """The share of the node's link weight that goes to the other group."""


@dataclass(frozen=True, eq=False)
class GroupDetails:
    """Facts that the exports and the app share. Each is worked out when it is first needed."""

    dataset: Dataset
    found: Communities

    def prepared(self) -> "GroupDetails":
        """Work out now what takes a pass over all the links, so that later questions are quick."""
        _ = self.edges, self.outside, self.conductance, self.between
        return self

    def regrouped(self, found: Communities) -> "GroupDetails":
        """The details of another level or k of the same search."""
        other = GroupDetails(self.dataset, found)
        vars(other).update({name: getattr(self, name) for name in _SAME_FOR_EVERY_CUT})
        return other

    @cached_property
    def network(self) -> Network:
        """The links, divided by the heaviest so that no sum overflows."""
        return Network.from_matrix(self.dataset.matrix, self.found.bipartite).normalised()

    @cached_property
    def names(self) -> list[str]:
        return self.dataset.row_labels + (self.dataset.col_labels if self.found.bipartite else [])

    @cached_property
    def sides(self) -> list[str]:
        """For each node of a bipartite matrix, whether it is a row or a column."""
        rows, cols = self.dataset.matrix.shape
        return ["row"] * rows + ["column"] * cols

    @cached_property
    def needs_sides(self) -> bool:
        """Whether a name alone may mean a row or a column."""
        data = self.dataset
        return self.found.bipartite and not set(data.row_labels).isdisjoint(data.col_labels)

    def name(self, node: int) -> str:
        """A node's name, with its side where the name alone would not tell."""
        return f"{self.sides[node]} {self.names[node]}" if self.needs_sides else self.names[node]

    @cached_property
    def directed(self) -> bool:
        return not (self.found.bipartite or is_symmetric(self.dataset.matrix))

    @cached_property
    def attributes(self) -> dict[str, list[object]]:
        """The file's attributes, with one value for each node."""
        of_rows, of_cols = self.dataset.row_attributes, self.dataset.col_attributes
        if not self.found.bipartite:
            return of_cols | of_rows
        no_rows, no_cols = ([None] * n for n in self.dataset.matrix.shape)
        return {
            name: [*of_rows.get(name, no_rows), *of_cols.get(name, no_cols)]
            for name in of_rows | of_cols
        }

    @cached_property
    def known_groups(self) -> dict[str, Partition]:
        """The attributes that could be groups: the file's choice, then those that nodes share."""
        preferred, usable = self.dataset.group_attribute, {}
        for name in sorted(self.attributes, key=lambda name: name != preferred):
            groups = Partition.from_values(self.attributes[name])
            labelled = (groups.labels != UNKNOWN).sum()
            if labelled and (name == preferred or 1 < len(groups.names) < labelled):
                usable[name] = groups
        return usable

    @cached_property
    def factors(self) -> tuple[Floats, Floats]:
        """The row factor and the column factor of each node, NaN where it has none."""
        r, c = self.found.r, self.found.c
        if not self.found.bipartite:
            return r, c
        return np.r_[r, np.full(len(c), np.nan)], np.r_[np.full(len(r), np.nan), c]

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.found.labels)

    @cached_property
    def tiny(self) -> Bools:
        """For each group, whether it is only tiny components or isolated nodes."""
        return measures.tiny_groups(self.network, self.found.labels)

    @cached_property
    def level_counts(self) -> list[int]:
        """The number of groups at each level, without the tiny ones if that keeps them distinct."""
        tiny = [measures.tiny_groups(self.network, labels) for labels in self.found.levels]
        counts = [int((~mask).sum()) for mask in tiny]
        return counts if len(set(counts)) == len(counts) else list(map(len, tiny))

    @cached_property
    def degrees(self) -> Ints:
        return np.diff(self.network.links.indptr)

    @cached_property
    def between(self) -> sp.csr_array:
        return self.network.between(self.found.labels)

    @cached_property
    def conductance(self) -> Floats:
        return measures.conductance(self.network, self.found.labels)

    @cached_property
    def _foreign_ties(self) -> sp.csr_array:
        """Nodes × groups: the weight that a node has in each group but its own."""
        ties = (self.network.links @ membership(self.found.labels)).tocoo()
        foreign = self.found.labels[ties.row] != ties.col
        return sp.csr_array(
            (ties.data[foreign], (ties.row[foreign], ties.col[foreign])), ties.shape
        )

    @cached_property
    def outside(self) -> Floats:
        """The share of each node's link weight that leaves its group."""
        return np.minimum(
            self._foreign_ties.sum(axis=1) / np.maximum(self.network.strength, 1e-300), 1
        )

    def second_group(self, node: int) -> int | None:
        """The other group that the node is most tied to."""
        ties = self._foreign_ties[[node]]
        return int(ties.indices[ties.data.argmax()]) if ties.nnz else None

    @cached_property
    def _members(self) -> list[Ints]:
        order = np.argsort(-self.network.strength, kind="stable")
        return [order[ranks] for ranks in members(self.found.labels[order])]

    def members(self, group: int) -> Ints:
        """The nodes of a group, the most strongly linked first."""
        return self._members[group]

    def brokers(self, group: int) -> Ints:
        """The members with ties to other groups, by how much weight they carry and how evenly.

        The share alone would put first the nodes that have only a link or two.
        """
        nodes = self.members(group)
        nodes = nodes[self.outside[nodes] > 0]
        score = self.outside[nodes] ** 2 * self.network.strength[nodes]
        return nodes[np.argsort(-score, kind="stable")]

    def title(self, group: int, most: int = 2) -> str:
        """What a group is called: the names of its leading members."""
        leaders = self.members(group)[:most]
        if self.found.isolated[leaders[0]]:
            return "isolated nodes"
        return ", ".join(self.name(node) for node in leaders)

    @cached_property
    def group_names(self) -> list[str]:
        """Each group as a legend shows it: its number, counted from 1, and its title."""
        return [f"{group + 1}: {self.title(group)}" for group in range(self.found.k)]

    def best_matches(self, known: Partition) -> tuple[list[str], Floats]:
        """The commonest known group in each group, and its share of the members that have one."""
        has_one = known.labels != UNKNOWN
        table = measures.confusion(self.found.labels[has_one], known.labels[has_one])
        table.resize((self.found.k, len(known.names)))
        counts, totals = table.max(axis=1).toarray().ravel(), table.sum(axis=1)
        best = zip(table.argmax(axis=1), counts, strict=True)
        shares = np.where(totals > 0, counts / np.maximum(totals, 1), np.nan)
        return [known.names[match] if count else "" for match, count in best], shares

    @cached_property
    def edges(self) -> tuple[Ints, Ints, Floats, Floats]:
        """Source, target, weight and balanced weight; an undirected link is listed once.

        Self-loops take no part in the balancing, so their balanced weight is NaN.
        """
        matrix, bipartite = self.dataset.matrix, self.found.bipartite
        entries = (matrix if bipartite or self.directed else sp.triu(matrix)).tocoo()
        rows, cols = entries.row, entries.col
        balanced = self.found.r[rows] * entries.data * self.found.c[cols]
        if bipartite:
            return rows, cols + matrix.shape[0], entries.data, balanced
        return rows, cols, entries.data, np.where(rows == cols, np.nan, balanced)

    def strongest_links(self, nodes: Ints, most: int) -> Ints:
        """Positions in ``edges`` of the links at these nodes with the largest balanced weights."""
        sources, targets, _, balanced = self.edges
        chosen = np.zeros(len(self.names), dtype=bool)
        chosen[nodes] = True
        touching = np.flatnonzero((chosen[sources] | chosen[targets]) & (sources != targets))
        return touching[np.argsort(-balanced[touching], kind="stable")[:most]]

    def bridge(self, first: int, second: int) -> Bridge:
        """The links between two different groups, in either direction, and the nodes at them."""
        sources, targets, weights, balanced = self.edges
        tails, heads = self.found.labels[sources], self.found.labels[targets]
        links = np.flatnonzero(
            (tails == first) & (heads == second) | (tails == second) & (heads == first)
        )
        links = links[np.argsort(-balanced[links], kind="stable")]
        nodes, ends = np.unique(np.r_[sources[links], targets[links]], return_inverse=True)
        carried = np.bincount(ends, np.tile(weights[links] / weights.max(), 2))
        other = np.where(self.found.labels[nodes] == first, second, first)
        ties = self._foreign_ties[nodes].tocoo()
        across = np.bincount(ties.row, ties.data * (ties.col == other[ties.row]), len(nodes))
        counts, own = np.bincount(ends), across / self.network.strength[nodes]
        shares = 2 * carried / max(carried.sum(), 1e-300)
        order = np.argsort(-carried, kind="stable")
        return Bridge(links, nodes[order], counts[order], shares[order], own[order])

    def search(self, words: str) -> list[int]:
        """The nodes whose names contain ``words``, whatever the case; exact matches first."""
        wanted = words.strip().casefold()
        hits = [i for i, name in enumerate(self.names) if wanted in name.casefold()]
        return sorted(hits, key=lambda i: (self.names[i] != words.strip(), len(self.names[i])))
