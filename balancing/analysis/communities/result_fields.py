"""The fields of a `Communities` that depend on k or the level: labels, levels and the message.

The search saw only the nodes that have links. The isolated ones are put back here.
"""

import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from balancing.analysis.communities import given_k, levels
from balancing.analysis.communities.embedding import BALANCE_TOL, LARGE, embed, vector_count
from balancing.analysis.communities.measures import modularity, tiny_groups
from balancing.analysis.communities.network import compact, count, spread
from balancing.analysis.communities.search import Search
from balancing.analysis.communities.significance import shortens_description
from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.environment import one_blas_thread
from balancing.core.wording import counted, plural

MOST_VECTORS = 64
SURE = 0.8  # the mean confidence below which the evidence is called faint
_FAINT = "The evidence for this level is faint, so its groups and their borders are unsure."
_EVIDENCE = {
    "none": "No community structure: chance explains the links as well as any groups do.",
    "arbitrary": "The cuts are arbitrary: as in a lattice or a ring, links are local but no "
    "border stands out, and another seed cuts elsewhere.",
    "across": "The groups link across, to other groups more than to their own, so modularity "
    "does not measure them.",
}


@dataclass(frozen=True, eq=False)
class ResultFields:
    """What a result keeps, so that it can give another k or level without a new search."""

    found: Search
    linked: Bools
    seed: int
    refine: bool

    def for_k(self, k: int | None, cancel: threading.Event | None) -> dict[str, Any]:
        """The fields depend on the seed and k alone, whatever was asked before."""
        rng = np.random.default_rng([self.seed, k or 0])
        with one_blas_thread():
            found = self._with_vectors(k or 0, rng, cancel)
            inner, spare = self._partition(found, k and int(k), rng, cancel)
            nested = [inner]
            if self.refine:
                faint = self._is_faint(inner, levels.confidence(found, inner))
                nested = levels.nested_levels(found, inner, faint, rng)
        companion = int(np.argmax(_by_size(inner) == 0))
        everyone = tuple(self._with_isolated(level, spare, companion) for level in nested)
        own = next(place for place, level in enumerate(nested) if level is inner)
        if k is not None:
            lead = ", as asked"
        elif not self.refine:
            lead = ", from the vectors alone"
        else:
            lead = f", the best supported of {len(nested)} levels" if len(nested) > 1 else ""
        return self.for_labels(everyone[own], lead, asked=k is not None) | {
            "values": found.embedding.values,
            "vectors": spread(found.embedding.vectors, self.linked, 0.0),
            "_levels": everyone,
        }

    def for_labels(self, labels: Ints, lead: str, *, asked: bool = False) -> dict[str, Any]:
        """``lead`` follows the number of groups in the message; ``asked`` says that k was given."""
        inner = compact(labels[self.linked])
        confidence = levels.confidence(self.found, inner)
        faint = self._is_faint(inner, confidence)
        return {
            "labels": labels,
            "k": count(labels),
            "message": " ".join(self._sentences(labels, lead, asked, faint)),
            "modularity": modularity(self.found.embedding.network, inner),
            "_confidence": spread(confidence, self.linked, 1.0),
        }

    def _is_faint(self, inner: Ints, confidence: Floats) -> bool:
        if self.found.evidence in _EVIDENCE or not inner.any():
            return False
        model = self.found.sweep.consensus[0].relabelled(inner)
        unproven = self.found.evidence == "faint" or not shortens_description(model)
        return bool(unproven or confidence.mean() < SURE)

    def _sentences(self, labels: Ints, lead: str, asked: bool, faint: bool) -> list[str]:
        """The outcome in words. People count groups from 1."""
        found, k, inner = self.found, count(labels), compact(labels[self.linked])
        network, sizes = found.network, np.bincount(inner)
        tiny = tiny_groups(network, inner)
        parts = []
        if k > 1 or found.evidence != "none":
            parts.append(f"{counted(k if asked else int((~tiny).sum()), 'group')}{lead}.")
        if found.evidence in _EVIDENCE or faint:
            parts.append(_EVIDENCE.get(found.evidence, _FAINT))
        if found.embedding.network.is_weighted and not network.is_weighted and inner.any():
            parts.append("The weights hide the groups, so they were found without them.")
        if found.evidence == "none" and count(network.components) > 1:
            pieces = counted(count(network.components), "separate piece")
            parts.append(f"That includes its falling into {pieces}.")
        if asked and (single := int(np.count_nonzero(sizes == 1))):
            parts.append(f"{counted(single, 'group has', 'groups have')} a single node.")
        if tiny.any() and not asked:
            pieces = counted(len(set(network.components[tiny[inner]])), "tiny component")
            parts.append(f"Not counted as groups: {pieces}, with {sizes[tiny].sum():,} nodes.")
        if k > 1 and (isolated := np.count_nonzero(~self.linked)):
            nodes = f"{isolated:,} isolated {plural(isolated, 'node is', 'nodes are')}"
            place = "kept apart" if k > len(sizes) else f"in group {labels[~self.linked][0] + 1:,}"
            parts.append(f"{nodes} {place}.")
        if network.n_rows is not None:
            parts.append("Rows and columns are separate nodes, grouped together.")
        if (residual := found.embedding.residual) > BALANCE_TOL:
            parts.append(f"The balancing stopped at a residual of {residual:.1e}.")
        return parts

    def _with_vectors(
        self, k: int, rng: np.random.Generator, cancel: threading.Event | None
    ) -> Search:
        """The search with enough vectors to cluster into ``k`` groups, where that is cheap."""
        network, gamma = self.found.embedding.network, self.found.embedding.gamma
        if (self.refine and network.size > LARGE) or not vector_count(network) <= k < MOST_VECTORS:
            return self.found
        return replace(self.found, embedding=embed(network, gamma, k + 1, rng, cancel))

    def _partition(
        self, found: Search, k: int | None, rng: np.random.Generator, cancel: threading.Event | None
    ) -> tuple[Ints, int]:
        """The groups of the linked nodes, and how many more are left for the isolated ones.

        A given k goes to the linked nodes first. The isolated ones get a group only if that leaves
        enough for all the groups that were found.
        """
        has_isolated = not self.linked.all()
        if k is None:
            spare = int(has_isolated and found.evidence != "none")
            if self.refine:
                return found.labels, spare
            return given_k.spectral_groups(found, found.gap, rng, cancel), spare
        inner = min(k - (has_isolated and k > max(count(found.labels), 2)), found.network.size)
        method = given_k.best_with_k if self.refine else given_k.spectral_groups
        return method(found, inner, rng, cancel), k - inner

    def _with_isolated(self, labels: Ints, spare: int, companion: int) -> Ints:
        """Isolated nodes fill ``spare`` last groups, or else join the linked node ``companion``."""
        labels = _by_size(labels)
        everyone = np.full(len(self.linked), labels[companion])
        everyone[self.linked] = labels
        if spare:
            countdown = spare - 1 - np.arange(np.count_nonzero(~self.linked))
            everyone[~self.linked] = count(labels) + np.maximum(countdown, 0)
        return everyone


def fields_without_links(nodes: int, k: int) -> dict[str, Any]:
    return {
        "labels": np.arange(nodes) % k,
        "k": int(k),
        "message": "No community structure: no node is linked to another.",
        "modularity": 0.0,
        "values": np.empty(0),
        "vectors": np.empty((nodes, 0)),
        "_confidence": np.ones(nodes),
    }


def _by_size(labels: Ints) -> Ints:
    """The same partition, numbered by falling size and then by first member."""
    first, sizes = np.unique(labels, return_index=True, return_counts=True)[1:]
    return np.argsort(np.lexsort((first, -sizes)))[labels]
