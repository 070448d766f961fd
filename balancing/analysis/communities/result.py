"""What `communities` returns."""

import threading
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, Literal

import numpy as np

from balancing.analysis import pickle_migration
from balancing.analysis.communities import pickling
from balancing.analysis.communities.network import count, members
from balancing.analysis.communities.result_fields import ResultFields, fields_without_links
from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.labels import Keys, keys_at
from balancing.core.reports import Report, Reported
from balancing.core.wording import counted, listed, plural
from balancing.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Communities(Reported):
    """Groups of nodes, with the spectrum of the balanced matrix.

    A node is a row together with its column. In a bipartite matrix rows and columns are different
    nodes, and every array with one entry a node lists the rows first, then the columns.

    Examples
    --------
    >>> import networkx as nx
    >>> import balancing
    >>> found = balancing.communities(nx.ring_of_cliques(3, 4))
    >>> found.labels.tolist()
    [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]
    >>> float(found.confidence.min())
    1.0
    """

    labels: Ints
    """The group of each node: every number from 0 to k − 1 occurs, larger groups first."""
    k: int
    """The number of labels. Tiny components count here, though ``message`` lists them apart."""
    gamma: float
    has_structure: bool
    """False when chance explains the links. Then k is 1, unless it was given."""
    message: str
    modularity: float
    values: Floats
    """Leading eigenvalues of (P + Pᵀ)/2 from 1 down; singular values of P if bipartite."""
    vectors: Floats
    """One row a node, one column a value."""
    noise: float
    """The level that a value reaches by chance."""
    gap: int
    """The number of groups that the spectrum suggests."""
    r: Floats
    """Row factors of P, the balanced matrix of the links plus γ. NaN for an isolated node."""
    c: Floats
    isolated: Bools
    """The nodes with no link to another node."""
    bipartite: bool
    pattern: Literal["inward", "across"] = "inward"
    """Whether the groups link mostly to their own members, or to other groups."""
    # A pickle of the first release lacks these, and falls back on the defaults.
    _levels: tuple[Ints, ...] = ()
    _confidence: Floats | None = None
    _keys: tuple[Keys, Keys] = (None, None)
    _kept: ResultFields | None = None

    @property
    def row_groups(self) -> Ints:
        """The group of each row."""
        return self.labels[: len(self.r)]

    @property
    def col_groups(self) -> Ints:
        """The group of each column."""
        return self.labels[-len(self.c) :]

    @property
    def levels(self) -> tuple[Ints, ...]:
        """Nested partitions, from coarse to fine. ``labels`` is one of them."""
        return self._levels or (self.labels,)

    @property
    def level(self) -> int:
        """The place of ``labels`` in ``levels``."""
        return [count(labels) for labels in self.levels].index(self.k)

    @property
    def confidence(self) -> Floats:
        """For each node, the share of independent runs that agree with its group."""
        return np.full(len(self.labels), np.nan) if self._confidence is None else self._confidence

    def at_level(self, level: int) -> "Communities":
        """The same result at another of its levels.

        Parameters
        ----------
        level : int
            An index into ``levels``: 0 is the coarsest, and -1 the finest.

        Returns
        -------
        Communities

        Examples
        --------
        >>> import networkx as nx
        >>> import balancing
        >>> found = balancing.communities(nx.les_miserables_graph())
        >>> found.at_level(0).k <= found.k <= found.at_level(-1).k
        True
        """
        depth = len(self.levels)
        if not (isinstance(level, Integral) and -depth <= level < depth):
            raise InputError(
                f"There {plural(depth, 'is', 'are')} {counted(depth, 'level')}, numbered from 0, "
                f"so level {level!r} does not exist."
            )
        if self._kept is None or level % depth == self.level:
            return self
        lead = f", at level {level % depth + 1} of {depth}"
        return replace(self, **self._kept.for_labels(self.levels[level], lead))

    def with_k(self, k: int, *, cancel: threading.Event | None = None) -> "Communities":
        """What ``communities(A, k)`` returns, without repeating the search.

        Parameters
        ----------
        k : int
            The number of groups, from 1 to the number of nodes.
        cancel : threading.Event, optional
            Setting it raises `Interrupted`.

        Returns
        -------
        Communities
            Its levels nest around its own labels.

        Examples
        --------
        >>> import networkx as nx
        >>> import balancing
        >>> balancing.communities(nx.les_miserables_graph()).with_k(3).k
        3
        """
        check_k(k, len(self.labels))
        if self.isolated.all():
            return replace(self, **fields_without_links(len(self.labels), k))
        if self._kept is None:
            raise InputError(
                "These groups were stored without their search. Call communities(A, k) instead."
            )
        return replace(self, **self._kept.for_k(k, cancel))

    def to_sets(self) -> list[set[Any]]:
        """The groups as sets of your own nodes, as NetworkX expects.

        The nodes of a matrix without names are numbered from 0, and if it is bipartite the columns
        follow the rows. If a row and a column share a name, every node of a bipartite table is a
        pair: ``("row", name)`` or ``("column", name)``.

        Returns
        -------
        list of set
            The set at index g holds the nodes whose label is g.

        Examples
        --------
        >>> import networkx as nx
        >>> import balancing
        >>> graph = nx.les_miserables_graph()
        >>> nx.community.is_partition(graph, balancing.communities(graph).to_sets())
        True
        """
        nodes = self._nodes()
        if len(set(nodes)) < len(nodes):
            raise InputError("Some nodes share a name, so sets would lose them. Use `labels`.")
        return [{nodes[i] for i in group} for group in members(self.labels)]

    def __getstate__(self) -> dict[str, Any]:
        kept = self._kept and pickling.to_plain(self._kept)
        return vars(self) | {"_kept": kept, "version": pickle_migration.VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = pickle_migration.communities_state(state)
        vars(self).update(state, _kept=state["_kept"] and pickling.from_plain(state["_kept"]))

    def _nodes(self) -> list[Any]:
        row_keys, col_keys = self._keys
        if row_keys is None or not self.bipartite:
            return keys_at(row_keys, range(len(self.labels)))
        rows, cols = keys_at(row_keys, range(len(self.r))), keys_at(col_keys, range(len(self.c)))
        if set(rows).isdisjoint(cols):
            return rows + cols
        return [*(("row", key) for key in rows), *(("column", key) for key in cols)]

    def _report(self) -> Report:
        headline = (
            f"Communities of {len(self.labels):,} nodes: k = {self.k:,}, γ = {self.gamma:.3g}, "
            f"modularity {self.modularity:.3f}"
        )
        sentences = [self.message]
        if len(self.levels) > 1:
            counts = listed([count(x) for x in self.levels], len(self.levels), "{:,}".format)
            sentences.append(f"At its levels, k is {counts}.")
        nodes, groups = self._nodes(), members(self.labels)
        table = {
            "group": range(1, self.k + 1),
            "nodes": map(len, groups),
            "confidence": (float(self.confidence[group].mean()) for group in groups),
            "members": (listed([nodes[i] for i in group], 5, str) for group in groups),
        }
        return Report(headline, sentences, table)


def check_k(k: object, nodes: int) -> None:
    if not (isinstance(k, Integral) and 1 <= int(k) <= nodes):
        raise InputError(
            f"k must be a whole number from 1 to the number of nodes, {nodes:,}, but is {k!r}. "
            "Leave it out to have it chosen."
        )
