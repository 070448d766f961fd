"""Merge groups in pairs, those that shorten the description most first."""

import threading

import numpy as np
import scipy.sparse as sp
from scipy.special import gammaln

from balancing.analysis.communities.network import compact, membership
from balancing.analysis.communities.planted_partition import Fit, log_likelihood
from balancing.core.arrays import Floats, Ints
from balancing.errors import check_cancel


def merge_groups(model: Fit, cancel: threading.Event | None, k: int | None = None) -> Fit:
    """Merge linked groups while that shortens the description, or any groups until ``k`` are left.

    Without ``k`` two groups always remain: whether they beat having none is decided later.
    """
    between = model.network.between(model.labels)
    while model.k > (k or 2):
        check_cancel(cancel)
        a, b, weight = _candidates(model, between, forced=k is not None)
        gains = _likelihood_gained(model, a, b, weight)
        if k is None:
            gains += _cost_saved(model, a, b)
        # Each merge changes the gains of the rest, so a round takes only the best few.
        few = max(1, (model.k - (k or 2)) // 4)
        best = np.argpartition(-gains, few)[:few] if few < len(gains) else np.arange(len(gains))
        best = best[np.argsort(-gains[best], kind="stable")]
        if k is None:
            best = best[gains[best] > 0]
        if len(best) == 0:
            break
        target = _pair_off(model.sizes, a[best], b[best])
        member = membership(target)
        between = sp.csr_array(member.T.tocsr() @ between @ member)
        model = model.merged(target, between.diagonal() / 2)
    return model


def _candidates(model: Fit, between: sp.csr_array, forced: bool) -> tuple[Ints, Ints, Floats]:
    """Pairs of groups, with the weight between them."""
    linked = sp.triu(between, 1).tocoo()
    if not forced:
        return linked.row, linked.col, linked.data
    order = np.argsort(model.inside, kind="stable")  # separate pieces pair up with their like
    a, b = np.r_[linked.row, order[:-1]], np.r_[linked.col, order[1:]]
    return a, b, between[a, b]


def _likelihood_gained(model: Fit, a: Ints, b: Ints, weight: Floats) -> Floats:
    inside, expected = model.inside, model.expected
    chance = model.sent[a] * model.received[b] + model.sent[b] * model.received[a]
    chance /= model.network.total
    alone = log_likelihood(inside, expected)
    before = alone[a] + alone[b] + log_likelihood(model.outside, model.expected_outside)
    after = log_likelihood(inside[a] + inside[b] + weight, expected[a] + expected[b] + chance)
    after += log_likelihood(model.outside - weight, model.expected_outside - chance)
    return (after - before) / model.unit


def _cost_saved(model: Fit, a: Ints, b: Ints) -> Floats:
    sizes = model.sizes
    alone = gammaln(sizes + 1)
    labels = gammaln(sizes[a] + sizes[b] + 1) - alone[a] - alone[b]
    return labels + model.overhead(model.k) - model.overhead(model.k - 1)


def _pair_off(sizes: Ints, a: Ints, b: Ints) -> Ints:
    """The new number of each group when pairs merge in order, the smaller into the larger.

    A group that has grown by a tenth is no longer what its gains were reckoned for, and waits.
    """
    target, added = np.arange(len(sizes)), np.zeros_like(sizes)
    for pair in zip(a.tolist(), b.tolist(), strict=True):
        guest, host = sorted(pair, key=sizes.__getitem__)
        unmoved = target[guest] == guest and target[host] == host
        if unmoved and not added[guest] and 10 * added[host] < sizes[host]:
            target[guest] = host
            added[host] += sizes[guest]
    return compact(target)
