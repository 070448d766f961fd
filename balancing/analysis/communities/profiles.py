"""Refine the groups of a bipartite table as a mixture of multinomials, one side at a time.

Modularity gives every column to one group of rows. In a dense table, such as images by pixels,
groups of rows share their columns and differ in their *profile*: how they spread weight over them.
"""

import threading

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities.network import Network, compact, count, membership
from balancing.analysis.communities.planted_partition import log_likelihood
from balancing.core.arrays import Ints
from balancing.errors import check_cancel

SWEEPS = 20
MOST_CELLS = 20_000_000  # nodes × groups; the profiles are dense
PRIOR = 0.5  # imagined links for each column of a profile


def refined_by_profile(network: Network, labels: Ints, cancel: threading.Event | None) -> Ints:
    """Each row in the group whose profile fits it best, and likewise each column; k is kept.

    The labels of a network that is not bipartite, or is too large, are returned as they are.
    """
    if network.n_rows is None or network.size * count(labels) > MOST_CELLS:
        return labels
    labels = labels.copy()
    for table, side in _sides(network):
        prior = PRIOR * table.data.mean() * table.shape[1] * table.sum(axis=0) / network.total
        for _ in range(SWEEPS):
            check_cancel(cancel)
            profiles = (membership(labels)[side].T @ table).toarray() + prior
            moved = labels.copy()
            moved[side] = np.argmax(table @ np.log(profiles.T / profiles.sum(axis=1)), axis=1)
            if np.array_equal(moved, labels) or count(compact(moved)) < count(labels):
                break
            labels = moved
    return labels


def profile_information(network: Network, labels: Ints) -> float:
    """The mutual information of the row groups with the columns, plus the converse."""
    information = 0.0
    for table, side in _sides(network):
        sums = (membership(labels)[side].T @ table).tocoo()
        chance = sums.sum(axis=1)[sums.row] * sums.sum(axis=0)[sums.col] / network.total
        information += log_likelihood(sums.data, chance).sum() / network.total
    return information


def _sides(network: Network) -> list[tuple[sp.csr_array, slice]]:
    """The table and its transpose, each with the nodes that are its rows."""
    table, rows = network.matrix, network.n_rows
    return [(table, slice(rows)), (sp.csr_array(table.T), slice(rows, None))]
