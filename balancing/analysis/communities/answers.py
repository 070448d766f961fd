"""From the findings on the linked nodes to an answer for all nodes, at any level or k."""

import threading
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from balancing.analysis.communities import given_k, levels
from balancing.analysis.communities.embedding import LARGE, embed, vector_count
from balancing.analysis.communities.measures import modularity
from balancing.analysis.communities.message import message
from balancing.analysis.communities.network import compact, count, spread
from balancing.analysis.communities.search import Findings
from balancing.core.arrays import Bools, Ints
from balancing.core.environment import one_blas_thread
from balancing.errors import InputError

MOST_VECTORS = 64


@dataclass(frozen=True, eq=False)
class Answers:
    """What a result keeps of its search. The methods return the fields that a question changes."""

    found: Findings | None  # if any node has a link
    linked: Bools
    seed: int
    refine: bool

    def with_k(self, k: int | None, cancel: threading.Event | None) -> dict[str, Any]:
        """The answer depends on the seed and k alone, whatever was asked before."""
        if self.found is None:
            return self._without_links(k or 1)
        rng = np.random.default_rng([self.seed, k or 0])
        with one_blas_thread():
            found = self._with_vectors(self.found, k or 0, rng, cancel)
            inner, spare = self._partition(found, k and int(k), rng, cancel)
            nested = levels.nested(found, inner, rng) if self.refine else [inner]
        companion = int(np.argmax(_by_size(inner) == 0))
        everyone = tuple(self._with_isolated(level, spare, companion) for level in nested)
        own = next(place for place, level in enumerate(nested) if level is inner)
        if k is not None:
            lead = ", as asked"
        elif not self.refine:
            lead = ", from the vectors alone"
        else:
            lead = f", the best supported of {len(nested)} levels" if len(nested) > 1 else ""
        return self.at(everyone[own], lead) | {
            "values": found.embedding.values,
            "vectors": spread(found.embedding.vectors, self.linked, 0.0),
            "_levels": everyone,
        }

    def at(self, labels: Ints, lead: str) -> dict[str, Any]:
        """``lead`` follows the number of groups in the message."""
        assert self.found
        inner = compact(labels[self.linked])
        confidence = levels.confidence(self.found, inner)
        return {
            "labels": labels,
            "k": count(labels),
            "message": message(self.found, labels, self.linked, confidence, lead),
            "modularity": modularity(self.found.embedding.network, inner),
            "_confidence": spread(confidence, self.linked, 1.0),
        }

    def _with_vectors(
        self, found: Findings, k: int, rng: np.random.Generator, cancel: threading.Event | None
    ) -> Findings:
        """The findings with enough vectors to cluster into ``k`` groups, where that is cheap."""
        network = found.embedding.network
        dear = self.refine and network.size > LARGE
        if dear or not vector_count(network) <= k < MOST_VECTORS:
            return found
        longer = embed(network, found.embedding.gamma, k + 1, rng, cancel)
        return replace(found, embedding=longer)

    def _partition(
        self,
        found: Findings,
        k: int | None,
        rng: np.random.Generator,
        cancel: threading.Event | None,
    ) -> tuple[Ints, int]:
        """The groups of the linked nodes, and how many more are left for the isolated ones.

        A given k goes to the linked nodes first. The isolated ones get a group only if that leaves
        enough for all the groups that were found.
        """
        has_isolated = not self.linked.all()
        if k is None:
            inner = count(found.labels) if self.refine else found.gap
            spare = int(has_isolated and found.evidence != "none")
        else:
            inner = min(k - (has_isolated and k > max(count(found.labels), 2)), found.network.size)
            spare = k - inner
        method = given_k.exactly if self.refine else given_k.unrefined
        return method(found, inner, rng, cancel), spare

    def _with_isolated(self, labels: Ints, spare: int, companion: int) -> Ints:
        """Isolated nodes fill ``spare`` last groups, or else follow one linked node."""
        labels = _by_size(labels)
        everyone = np.full(len(self.linked), labels[companion])
        everyone[self.linked] = labels
        if spare:
            countdown = spare - 1 - np.arange(np.count_nonzero(~self.linked))
            everyone[~self.linked] = count(labels) + np.maximum(countdown, 0)
        return everyone

    def _without_links(self, k: int) -> dict[str, Any]:
        nodes = len(self.linked)
        return {
            "labels": np.arange(nodes) % k,
            "k": int(k),
            "message": "No community structure: no node is linked to another.",
            "modularity": 0.0,
            "values": np.empty(0),
            "vectors": np.empty((nodes, 0)),
            "_confidence": np.ones(nodes),
        }


def check_k(k: object, nodes: int) -> None:
    if not (isinstance(k, Integral) and 1 <= int(k) <= nodes):
        raise InputError(
            f"k must be a whole number from 1 to the number of nodes, {nodes:,}, but is {k!r}. "
            "Leave it out to have it chosen."
        )


def _by_size(labels: Ints) -> Ints:
    """The same partition, numbered by falling size and then by first member."""
    first, sizes = np.unique(labels, return_index=True, return_counts=True)[1:]
    return np.argsort(np.lexsort((first, -sizes)))[labels]
