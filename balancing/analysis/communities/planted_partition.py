"""Score a partition by how briefly it describes the network.

The model is a degree-corrected planted partition: an arc weighs what chance would give it, times
one density for each group and one for everything between groups. A partition's *saving* is the
log-likelihood that it gains over chance, less the cost of writing it down.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln, xlogy

from balancing.analysis.communities.moves import Graph, move
from balancing.analysis.communities.network import Network, compact, count, totals
from balancing.core.arrays import Floats, Ints

TINY = 1e-100
REFITS = 3
LEAST_UNEXPLAINED = 0.01  # keeps a perfect fit from counting as infinite evidence


@dataclass(frozen=True, eq=False)
class Fit:
    """The model fitted to one partition. The arrays hold one value for each group."""

    network: Network
    labels: Ints
    unit: float  # the weight that counts as one observation
    sizes: Ints
    sent: Floats
    received: Floats
    inside: Floats  # the weight within the group
    loops: Floats  # Σ sent × received over its nodes: self-loops, which chance may not draw

    @property
    def k(self) -> int:
        return len(self.sizes)

    @cached_property
    def expected(self) -> Floats:
        """The weight that chance would put within each group."""
        return np.maximum(self.sent * self.received - self.loops, 0) / self.network.total

    @property
    def expected_total(self) -> float:
        return max(self.network.total - float(self.loops.sum()) / self.network.total, TINY)

    @property
    def outside(self) -> float:
        return max(self.network.total - float(self.inside.sum()), 0.0)

    @property
    def expected_outside(self) -> float:
        return max(self.expected_total - float(self.expected.sum()), TINY)

    @cached_property
    def background(self) -> float:
        """The density between groups, which one imagined link keeps above zero."""
        return (self.outside + self.unit) / (self.expected_outside + self.unit)

    @cached_property
    def densities(self) -> Floats:
        """The density of each group, never below the background."""
        return np.maximum(self.inside / np.maximum(self.expected, TINY), self.background)

    @cached_property
    def gain(self) -> float:
        """The log-likelihood above chance. Groups no denser than chance count as background."""
        total = self.network.total
        dense = self.inside * self.expected_total > self.expected * total
        inside, expected = self.inside[dense], self.expected[dense]
        rest = log_likelihood(total - inside.sum(), self.expected_total - expected.sum())
        whole = log_likelihood(total, self.expected_total)
        return float(log_likelihood(inside, expected).sum() + rest - whole) / self.unit

    @cached_property
    def modularities(self) -> Floats:
        """What each group adds to the modularity, if it is denser than chance."""
        chance = self.sent * self.received / self.network.total
        return np.maximum(self.inside - chance, 0) / self.network.total

    @property
    def modularity(self) -> float:
        return float(self.modularities.sum())

    @cached_property
    def saving(self) -> float:
        """Nats saved against describing the network with no groups."""
        return self.gain - label_cost(self.sizes) - self.overhead(self.k)

    @cached_property
    def unexplained(self) -> float:
        """Σ(weight − fitted)² / Σ weight² over all pairs, without visiting the unlinked ones."""
        network, labels = self.network, self.labels
        out, into, total = network.sent, network.received, network.total
        i, j, weights = network.link_rows, network.links.indices, network.links.data
        density = np.where(labels[i] == labels[j], self.densities[labels[i]], self.background)
        cross = (weights * density) @ (out[i] * into[j] + out[j] * into[i]) / total

        def chance_squared(groups: Ints) -> Floats:
            oo, ii, oi, loops = (
                np.bincount(groups, x) for x in (out**2, into**2, out * into, (out * into) ** 2)
            )
            return 2 * (oo * ii + oi**2 - 2 * loops) / total**2

        squares = (self.densities**2 - self.background**2) @ chance_squared(labels)
        squares += self.background**2 * chance_squared(np.zeros_like(labels))[0]
        return float(np.clip(1 + (squares - 2 * cross) / (weights @ weights), 0, 1))

    def overhead(self, k: int) -> float:
        """The cost of stating the sizes and inner weights of ``k`` groups, in any order."""
        return overhead_cost(self.network, self.unit, k, k)

    def relabelled(self, labels: Ints) -> "Fit":
        return fit(self.network, compact(labels), self.unit)

    def refined(self, rng: np.random.Generator, *, keep_k: bool = False) -> "Fit":
        """Move nodes to the groups that make their links likeliest, and fit again; a few times."""
        model, graph = self, Graph.of(self.network)
        # A large group has a shorter label. That must not outvote links merely for being light.
        pull = np.minimum(self.network.strength / np.diff(self.network.links.indptr) / self.unit, 1)
        for _ in range(REFITS):
            reward = np.log(model.densities / model.background) / self.unit
            penalty = (model.densities - model.background) / self.network.total / self.unit
            labels = move(graph, model.labels, reward, penalty, rng, by_size=pull, keep_k=keep_k)
            if np.array_equal(labels, model.labels):
                break
            model = model.relabelled(labels)
        return model

    def merged(self, target: Ints, inside: Floats) -> "Fit":
        """The fit after each group g joins ``target[g]``, without another pass over the links."""
        sent, received, loops = (totals(target, x) for x in (self.sent, self.received, self.loops))
        labels = target[self.labels]
        sizes = np.bincount(labels)
        return Fit(self.network, labels, self.unit, sizes, sent, received, inside, loops)


def fit(network: Network, labels: Ints, unit: float) -> Fit:
    """Fit the model to a compact partition. Only fits with one ``unit`` can be compared."""
    links, groups = network.links, labels[network.link_rows]
    inside = totals(groups, links.data * (groups == labels[links.indices]), count(labels)) / 2
    sent, received, loops = (
        totals(labels, x) for x in (network.sent, network.received, network.sent * network.received)
    )
    return Fit(network, labels, unit, np.bincount(labels), sent, received, inside, loops)


def typical_weight(network: Network) -> float:
    """The weight of the link that a random unit of weight lies on."""
    weights = network.links.data
    return float(weights @ weights / weights.sum())


def dispersion(network: Network) -> float:
    """The variance of the weights about chance, per unit of weight. It serves as a fit's ``unit``.

    On a sparse network it is the typical weight. In a smooth table it is less, so that each entry
    is stronger evidence.
    """
    no_groups = fit(network, np.zeros(network.size, dtype=np.intp), typical_weight(network))
    return no_groups.unit * max(no_groups.unexplained, LEAST_UNEXPLAINED)


def log_likelihood(weight: Floats | float, expected: Floats | float) -> Floats:
    """The Poisson log-likelihood of ``weight`` at its best density, up to terms that cancel."""
    weight = np.maximum(weight, 0.0)
    return xlogy(weight, weight / np.maximum(expected, TINY))


def label_cost(sizes: Ints) -> float:
    """The cost of stating the group of every node, once the sizes are known."""
    return float(gammaln(sizes.sum() + 1) - gammaln(sizes + 1).sum())


def overhead_cost(network: Network, unit: float, k: int, weights: int) -> float:
    """The cost of stating the sizes of ``k`` groups, in any order, and so many sums of weights."""
    sizes = _log_choose(network.size - 1, k - 1) - gammaln(k + 1)
    return float(sizes + (_log_choose(network.total / unit + weights, weights) if k > 1 else 0.0))


def _log_choose(n: float, k: float) -> float:
    return float(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))
