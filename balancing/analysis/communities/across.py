"""Groups that link to other groups: two sides, or a directed cycle.

Modularity cannot see them, nor can the leading eigenvalues, since theirs are negative or complex.
The singular values of P are large all the same. The model here has a density for each ordered pair
of groups, and is otherwise that of planted_partition.py, so the two can be compared.
"""

import threading
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities.embedding import Embedding, leading, noise_level
from balancing.analysis.communities.kmeans import cluster
from balancing.analysis.communities.network import Network, compact, count, membership
from balancing.analysis.communities.planted_partition import (
    label_cost,
    log_likelihood,
    overhead_cost,
)
from balancing.core.arrays import Floats, Ints

MOST_GROUPS = 16
SWEEPS = 12
RUNS = 4


@dataclass(frozen=True, eq=False)
class BlockFit:
    """A block model fitted to one partition: the weight that runs from each group to each."""

    network: Network
    labels: Ints
    unit: float

    @cached_property
    def weights(self) -> Floats:
        member = membership(self.labels)
        return np.asarray((member.T @ (self.network.arcs @ member)).toarray())

    @cached_property
    def expected(self) -> Floats:
        return np.outer(self.weights.sum(axis=1), self.weights.sum(axis=0)) / self.network.total

    @cached_property
    def saving(self) -> float:
        k = count(self.labels)
        gain = log_likelihood(self.weights, self.expected).sum() / self.unit
        sums = k * (k + 1) // 2 if np.allclose(self.weights, self.weights.T) else k * k
        cost = overhead_cost(self.network, self.unit, k, sums)
        return float(gain - label_cost(np.bincount(self.labels)) - cost)

    @property
    def is_across(self) -> bool:
        """Whether most links belong to groups that avoid their own members."""
        avoiding = self.weights.diagonal() < self.expected.diagonal()
        return bool((self.weights + self.weights.T)[avoiding].sum() > self.network.total)

    def refined(self, rng: np.random.Generator) -> "BlockFit":
        """Move nodes, a random half at a time, to the groups that make their links likeliest."""
        model, network = self, self.network
        for _ in range(SWEEPS):
            member, flows = membership(model.labels), model.weights
            density = (flows + self.unit) / (model.expected + self.unit)
            appeal = network.arcs @ (member @ np.log(density.T))
            appeal += network.arcs.T @ (member @ np.log(density))
            appeal -= np.outer(network.sent, density @ flows.sum(axis=0)) / network.total
            appeal -= np.outer(network.received, flows.sum(axis=1) @ density) / network.total
            wishes = np.argmax(appeal / self.unit + np.log(np.bincount(model.labels)), axis=1)
            labels = np.where(rng.random(network.size) < 0.5, wishes, model.labels)
            if np.array_equal(wishes, model.labels) or count(compact(labels)) < len(flows):
                break
            model = BlockFit(network, labels, self.unit)
        return model


class BlockRuns(NamedTuple):
    """Several runs that cluster the singular vectors into one number of groups."""

    points: Floats
    runs: list[BlockFit]

    @property
    def best(self) -> BlockFit:
        return max(self.runs, key=lambda model: model.saving)


def search_across(
    network: Network,
    embedding: Embedding,
    unit: float,
    rng: np.random.Generator,
    cancel: threading.Event | None,
) -> BlockRuns | None:
    """Start from a group for each value above chance, and take one away while that saves more."""
    points, found = _singular_points(embedding, rng, cancel), None
    for k in range(points.shape[2] + 1, 1, -1):
        trial = fit_runs(k, network, points, unit, rng, cancel)
        if found and trial.best.saving <= found.best.saving:
            break
        found = trial
        if not found.best.is_across:
            break
    return found


def fit_runs(
    k: int,
    network: Network,
    points: Floats,
    unit: float,
    rng: np.random.Generator,
    cancel: threading.Event | None,
) -> BlockRuns:
    starts = (cluster_points(points, k, rng, cancel) for _ in range(RUNS))
    return BlockRuns(points, [BlockFit(network, start, unit).refined(rng) for start in starts])


def cluster_points(
    points: Floats, k: int, rng: np.random.Generator, cancel: threading.Event | None
) -> Ints:
    """At most ``k`` groups from the vectors alone."""
    return cluster(points[:, :, : k - 1].reshape(len(points), -1), k, rng, cancel)


def _singular_points(
    embedding: Embedding,
    rng: np.random.Generator,
    cancel: threading.Event | None,
) -> Floats:
    """Each node's place in the left and right singular vectors of P that stand above chance.

    The shape is nodes × 2 × vectors, without the trivial pair.
    """
    n, r, c = embedding.network.size, embedding.r, embedding.c
    links = sp.csr_array(embedding.network.arcs * r[:, None] * c)
    both = sp.csr_array(sp.block_array([[None, links], [links.T, None]]))
    noise = noise_level(both, rng, cancel)
    # P without its trivial pair, as a sparse matrix plus one of rank two.
    left, right = np.c_[embedding.gamma * r, np.full(n, -1 / n)], np.c_[c, np.ones(n)]

    def times(x: Floats) -> Floats:
        return links @ x + left @ (right.T @ x)

    def gram(x: Floats) -> Floats:
        image = times(x)
        return links.T @ image + right @ (left.T @ image)

    squares, vectors = leading(gram, n, min(MOST_GROUPS, n) - 1, rng, cancel)
    vectors = vectors[:, squares > noise**2]
    return np.stack([times(vectors), vectors * np.sqrt(squares[: vectors.shape[1]])], axis=1)
