"""Whether a network has groups: two tests against chance, and one for lattices."""

import threading
from dataclasses import replace

import numpy as np

from balancing.analysis.communities.moves import Graph, louvain
from balancing.analysis.communities.network import Network, compact, count, totals
from balancing.analysis.communities.planted_partition import (
    Fit,
    typical_weight,
)
from balancing.analysis.communities.resolutions import ResolutionSweep, run_count
from balancing.core.arrays import Floats, Ints
from balancing.core.kernels.patterns import entry_rows
from balancing.errors import check_cancel

SIGNIFICANT = 1.0  # nats
NEARLY_EXACT = 1 / 3  # the unexplained share below which groups are as good as cliques
FOLDS = 10
CONVINCING = 2.5  # standard deviations, which chance exceeds once in 160 times
SAME_CUTS = 0.4  # Cohen's κ between runs: about 0.1 on lattices, above 0.6 on real networks


def shortens_description(model: Fit) -> bool:
    """Whether the partition describes the network more briefly than chance does.

    If the fit is nearly exact, as in cliques, the little variance that it leaves is the unit, and a
    link counts for more. That would flatter a small random tree, so most nodes must be no leaves.
    """
    network, unit, margin = model.network, model.unit, SIGNIFICANT
    leaf = 1 if network.n_rows is None else 2
    if np.median(np.diff(network.links.indptr)) > leaf and model.unexplained <= NEARLY_EXACT:
        typical = typical_weight(network)
        unit = max(typical * model.unexplained, min(unit / 2, typical / 4))
    elif network.is_weighted:  # a group around one very heavy link earns about this much
        margin = network.links.data.max() / unit * np.log(network.size) / 2
    return model.k > 1 and replace(model, unit=unit).saving > margin


def is_lattice(sweep: ResolutionSweep, has_groups: bool) -> bool:
    """Whether all nodes have like degrees, and the runs cut few links but never the same ones.

    A ring passes no test against chance, having no link to spare, but is no random graph either.
    """
    network = sweep.network
    degrees = np.diff(network.links.indptr)
    if degrees.std() > degrees.mean() / 3 or not (has_groups or degrees.max() == 2):
        return False
    for runs in (sweep.runs[sweep.ordinary], sweep.runs[sweep.best]):
        cuts = sum(run[network.link_rows] != run[network.links.indices] for run in runs)
        share = np.mean(cuts) / len(runs)
        twice = np.mean(cuts * (cuts - 1)) / len(runs) / (len(runs) - 1)
        if share >= 1 / 3 or twice - share**2 >= SAME_CUTS * (share - share**2):
            return False
    return True


def predicts_hidden_links(
    network: Network, rng: np.random.Generator, cancel: threading.Event | None
) -> bool:
    """Whether hidden links fall within groups convincingly more often than by chance.

    In a random network, groups found without some of the links say nothing about where those lie.
    Each tenth of the links is hidden in turn, both directions of a link together. On a small
    network that is repeated, to average out the luck of the search.
    """
    if network.arcs.nnz < FOLDS:
        return False
    tails, heads, weights = entry_rows(network.arcs), network.arcs.indices, network.arcs.data
    weights = weights / weights.mean()
    pairs = np.minimum(tails, heads).astype(np.int64) * network.size + np.maximum(tails, heads)
    link = compact(pairs)
    hits, chance = np.zeros(len(link)), np.zeros(len(link))
    for _ in range(run_count(network) // 3):
        folds = (rng.permutation(count(link)) % FOLDS)[link]
        for fold in np.unique(folds):
            check_cancel(cancel)
            hidden = folds == fold
            seen, unseen = (network.reweighted(weights * part) for part in (~hidden, hidden))
            labels = louvain(Graph.of(seen), np.arange(network.size), 1 / seen.total, rng)
            hits[hidden] += labels[tails[hidden]] == labels[heads[hidden]]
            chance[hidden] += _chance_within(labels, unseen, tails[~hidden], heads[~hidden])
            if _deviations(totals(link, weights * (hits - chance))) > 2 * CONVINCING:
                return True
    return _deviations(totals(link, weights * (hits - chance))) > CONVINCING


def _deviations(excess: Floats) -> float:
    # Two links that vouch for each other count in the folds of both, which doubles the variance.
    # One more link's worth of it keeps an excess that is only rounding error from convincing.
    return float(excess.sum() / np.sqrt(2 * excess @ excess + 1))


def _chance_within(labels: Ints, unseen: Network, tails: Ints, heads: Ints) -> float:
    """The odds that a hidden link lies within a group, given that it is none of the arcs seen."""
    sent, received = unseen.sent / unseen.total, unseen.received / unseen.total
    taken, loops = sent[tails] * received[heads], sent @ received
    within = totals(labels, sent) @ totals(labels, received)
    within -= loops + taken @ (labels[tails] == labels[heads])
    return float(np.clip(within / max(1 - loops - taken.sum(), 1e-300), 0, 1))
