"""Measures of a partition, and of the agreement between two."""

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.special import gammaln

from balancing.analysis.communities.network import Network, compact
from balancing.core.arrays import Bools, Floats, Ints


def modularity(network: Network, labels: Ints) -> float:
    """Newman's modularity; Leicht and Newman's when directed, Barber's when bipartite."""
    if network.total == 0:
        return 0.0
    sent, received = (
        np.bincount(labels, x / network.total) for x in (network.sent, network.received)
    )
    return float(network.between(labels).trace() / (2 * network.total) - sent @ received)


def conductance(network: Network, labels: Ints) -> Floats:
    """The weight that leaves each group, over the lesser of its volume and that of the rest.

    It is NaN for a group that holds none of the links, or all of them.
    """
    between = network.between(labels)
    volume = between.sum(axis=1)
    lesser = np.minimum(volume, volume.sum() - volume)
    leaving = np.maximum(volume - between.diagonal(), 0)
    return np.divide(leaving, lesser, out=np.full(len(volume), np.nan), where=lesser > 0)


def tiny_groups(network: Network, labels: Ints) -> Bools:
    """For each group, whether it holds nothing but tiny components and isolated nodes."""
    return np.asarray(np.bincount(labels, ~network.in_tiny_component) == 0)


def confusion(a: Ints, b: Ints) -> sp.csr_array:
    """How many nodes have each pair of labels."""
    return sp.csr_array((np.ones(len(a), dtype=np.int64), (a, b)))


def adjusted_mutual_information(a: ArrayLike, b: ArrayLike) -> float:
    """Agreement of two labellings: 1 when they are the same partition, 0 on average by chance.

    This is the form of Vinh, Epps and Bailey with the arithmetic mean of the two entropies.
    """
    table = confusion(compact(np.asarray(a)), compact(np.asarray(b)))
    if table.nnz == table.shape[0] == table.shape[1]:
        return 1.0
    rows, cols = table.sum(axis=1), table.sum(axis=0)
    entropies = _entropy(rows) + _entropy(cols)
    expected = _expected_information(rows, cols)
    return (entropies - _entropy(table.data) - expected) / (entropies / 2 - expected)


def _entropy(counts: Ints) -> float:
    shares = counts / counts.sum()
    return float(-shares @ np.log(shares))


def _expected_information(rows: Ints, cols: Ints) -> float:
    """The mean mutual information over all labellings with these group sizes.

    An overlap of two groups is hypergeometric and depends on their sizes only, so each pair of
    distinct sizes is summed once.
    """
    n = int(rows.sum())
    log_factorial = gammaln(np.arange(n + 1) + 1)

    def log_choose(top: Ints | int, bottom: Ints | int) -> Floats:
        return log_factorial[top] - log_factorial[bottom] - log_factorial[top - bottom]

    sizes, repeats = np.unique(cols, return_counts=True)
    total = 0.0
    for a, times in zip(*np.unique(rows, return_counts=True), strict=True):
        least = np.maximum(1, a + sizes - n)
        spans = np.minimum(a, sizes) - least + 1
        b = np.repeat(sizes, spans)
        overlap = np.arange(spans.sum()) + np.repeat(least - np.cumsum(spans) + spans, spans)
        odds = np.exp(log_choose(b, overlap) + log_choose(n - b, a - overlap) - log_choose(n, a))
        information = overlap / n * np.log(overlap / a * n / b)
        total += times * (np.repeat(repeats, spans) * odds) @ information
    return float(total)
