"""How the leading vectors drift from communities to Dulmage-Mendelsohn blocks as γ falls."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from balancing.analysis.communities.embedding import embed, mean_entry
from balancing.analysis.communities.measures import modularity
from balancing.analysis.communities.network import Network
from balancing.analysis.dmperm import dmperm
from balancing.core.arrays import Bools, Floats


class DriftPoint(NamedTuple):
    factor: float  # γ as a multiple of the mean entry
    modularity: float  # of the unrefined clusters
    on_small_blocks: float  # the share of the vectors' weight


def small_blocks(network: Network) -> tuple[Bools, int]:
    """The linked nodes that lie outside the largest block, and the number of blocks."""
    blocks = dmperm(network.core().matrix)
    heights, widths = np.diff(blocks.row_bounds), np.diff(blocks.col_bounds)
    rows, cols = blocks.members(int(np.argmax(heights * widths)))
    by_row = ~np.isin(np.arange(heights.sum()), rows)
    by_col = ~np.isin(np.arange(widths.sum()), cols)
    outside = np.zeros(network.size, dtype=bool)
    if network.n_rows is not None:
        outside[network.linked] = np.r_[by_row, by_col]
    elif len(rows) == len(cols):
        outside[network.linked] = by_row | by_col
    else:  # an oblong block of a symmetric matrix never holds a node's row and its column
        outside[network.linked] = by_row & by_col
    return outside, blocks.n_blocks


def node_weights(vectors: Floats, k: int) -> Floats:
    """Each node's share of the vectors that k groups are read from."""
    return np.mean(vectors[:, 1:k] ** 2, axis=1)


def drift(
    network: Network, small: Bools, k: int, factors: Sequence[float], cancel: threading.Event | None
) -> Iterator[DriftPoint]:
    core, rng = network.core(), np.random.default_rng(0)
    for factor in factors:
        embedding = embed(core, factor * mean_entry(core), k, rng, cancel)
        quality = max(modularity(core, embedding.clusters(k, rng, cancel)) for _ in range(3))
        weights = node_weights(embedding.vectors, k)
        yield DriftPoint(factor, quality, float(weights[small[network.linked]].sum()))
