"""Exactly k groups, from what the search has already found."""

import threading

import numpy as np

from balancing.analysis.communities import across
from balancing.analysis.communities.embedding import LARGE
from balancing.analysis.communities.measures import tiny_groups
from balancing.analysis.communities.merges import merge_groups
from balancing.analysis.communities.network import count, effective_count, totals
from balancing.analysis.communities.planted_partition import Fit
from balancing.analysis.communities.profiles import profile_information, refined_by_profile
from balancing.analysis.communities.resolutions import support
from balancing.analysis.communities.search import Search
from balancing.core.arrays import Ints

STARTS, STARTS_IF_LARGE = 8, 2  # steps of the sweep that are tried
EVENNESS = 0.15  # the power of the effective number of groups by which support is weighed
WEAK_MODULARITY = 0.3  # below this, the groups of a table are judged by their profiles instead


def best_with_k(
    found: Search, k: int, rng: np.random.Generator, cancel: threading.Event | None
) -> Ints:
    """The best supported of several partitions that are brought to ``k`` groups.

    Known groups are often a few large ones and many tiny ones. So a large k cuts up well-supported
    groups only if the parts are nearly as well supported; otherwise the extra groups stay small.
    """
    network, sweep = found.network, found.sweep
    if k == 1 or k == network.size:
        return np.arange(network.size) % k
    if k == count(found.labels) and network.n_rows is None:
        return found.labels
    if found.across:
        points, unit = found.across.points, found.across.best.unit
        runs = across.fit_runs(min(k, across.MOST_GROUPS), network, points, unit, rng, cancel)
        return _halved_until(runs.best.labels, k)
    if k == np.count_nonzero(~tiny_groups(network, found.labels)) < count(found.labels):
        return merge_groups(sweep.consensus[0].relabelled(found.labels), cancel, k).labels
    distances = [abs(np.log(effective_count(x.labels) / k)) for x in sweep.consensus]
    steps = np.argsort(distances)[: STARTS if network.size <= LARGE else STARTS_IF_LARGE]
    starts = [(sweep.consensus[step], step) for step in steps]
    spectral = spectral_groups(found, k, rng, cancel) if k <= len(found.embedding.values) else None
    for labels in (found.labels, spectral):
        if labels is not None:
            starts.append((sweep.consensus[0].relabelled(labels), sweep.nearest(labels)))

    scores = {}
    for start, step in starts:
        model = merge_groups(start, cancel, k) if start.k >= k else _with_seeds(start, k)
        model = model.refined(rng, keep_k=True)
        if found.evidence == "clear":
            evenness = effective_count(model.labels) ** EVENNESS
            scores[model] = support(model, sweep.stability(model, step)) * evenness
        else:  # the runs agree too little to judge by
            scores[model] = model.gain
    winner = max(scores, key=scores.__getitem__)
    best = refined_by_profile(network, winner.labels, cancel)
    if network.n_rows is None or spectral is None or winner.modularity > WEAK_MODULARITY:
        return best
    rivals = best, refined_by_profile(network, spectral, cancel)
    return max(rivals, key=lambda labels: profile_information(network, labels))


def spectral_groups(
    found: Search, k: int, rng: np.random.Generator, cancel: threading.Event | None
) -> Ints:
    """Exactly ``k`` groups from the vectors alone."""
    if found.across:
        return _halved_until(across.cluster_points(found.across.points, k, rng, cancel), k)
    return _halved_until(found.embedding.clusters(k, rng, cancel), k)


def _with_seeds(model: Fit, k: int) -> Fit:
    """Give the nodes that are least tied to their groups a group each, until there are ``k``.

    Refining then lets such a group grow, if the links speak for it.
    """
    network, labels = model.network, model.labels.copy()
    within = labels[network.link_rows] == labels[network.links.indices]
    ties = totals(network.link_rows, network.links.data * within, network.size)
    chance = network.sent * model.received[labels] + network.received * model.sent[labels]
    order = np.argsort(chance / network.total - ties, kind="stable")
    movable = np.delete(order, np.unique(labels[order], return_index=True)[1])  # one a group stays
    labels[movable[model.k - k :]] = np.arange(model.k, k)
    return model.relabelled(labels)


def _halved_until(labels: Ints, k: int) -> Ints:
    """Halve the largest group until there are ``k``, for when nothing tells enough nodes apart."""
    labels = labels.copy()
    while count(labels) < k:
        largest = np.flatnonzero(labels == np.bincount(labels).argmax())
        labels[largest[::2]] = count(labels)
    return labels
