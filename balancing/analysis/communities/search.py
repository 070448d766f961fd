"""The search: sweep the resolutions, choose a partition, and test it against chance."""

import threading
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from balancing.analysis.communities.across import BlockRuns, search_across
from balancing.analysis.communities.embedding import (
    LARGE,
    Embedding,
    embed,
    mean_entry,
    vector_count,
)
from balancing.analysis.communities.merges import merge_groups
from balancing.analysis.communities.network import Network
from balancing.analysis.communities.planted_partition import TINY, Fit, typical_weight
from balancing.analysis.communities.profiles import refined_by_profile
from balancing.analysis.communities.resolutions import ResolutionSweep, support, sweep_resolutions
from balancing.analysis.communities.significance import (
    is_lattice,
    predicts_hidden_links,
    shortens_description,
)
from balancing.core.arrays import Ints
from balancing.core.kernels.patterns import entry_rows
from balancing.solvers.balance import balance

Evidence = Literal["clear", "faint", "arbitrary", "across", "none"]

MOST_VARIATION = 1.5  # of the weights: their standard deviation over their mean
DAMPING = 3  # γ for evening the weights, in mean entries, when their variation is 1
HEAVY = 3  # times the mean weight, past which weights grow logarithmically
NEARLY = 0.9  # of the most support
HEAVY_CORNER = 0.3  # the modularity that the heavy entries of a table without groups stay below
LIGHT = 1e-3  # the weight of a link that is all but dropped
DENSE = 1 / 3  # of all entries
COMPARED = 30  # groups, in the test for a hierarchy


@dataclass(frozen=True, eq=False)
class Search:
    """All that one search learnt about a network whose nodes all have links."""

    embedding: Embedding
    sweep: ResolutionSweep
    labels: Ints
    evidence: Evidence
    gap: int
    across: BlockRuns | None = None  # if the groups link across

    @property
    def network(self) -> Network:
        """The network with the weights that the groups were found in."""
        return self.sweep.network


def search(
    embedding: Embedding, rng: np.random.Generator, cancel: threading.Event | None
) -> Search:
    """Search the network, and if its weights show no groups, its pattern alone.

    The pattern of a dense table tells only which entries are small, so it is not searched.
    """
    found, network = _inward_or_across(embedding, rng, cancel), embedding.network
    is_sparse = network.arcs.nnz < DENSE * np.prod(network.matrix.shape)
    if found.evidence == "none" and network.is_weighted and is_sparse:
        pattern = network.reweighted(np.ones(network.arcs.nnz))
        of_pattern = embed(pattern, mean_entry(pattern), vector_count(pattern), rng, cancel)
        if (second := _inward_or_across(of_pattern, rng, cancel)).evidence != "none":
            return replace(second, embedding=embedding, gap=embedding.gap)
    return found


def _inward_or_across(
    embedding: Embedding, rng: np.random.Generator, cancel: threading.Event | None
) -> Search:
    sweep, shortest, evidence = _test_against_chance(embedding, rng, cancel)
    chosen = sweep.consensus[sweep.best].refined(rng)
    if evidence == "clear" and _prefers_shortest(sweep, shortest):
        chosen = shortest
    labels = sweep.network.separate(refined_by_profile(sweep.network, chosen.labels, cancel))
    if labels.any() and is_lattice(sweep, evidence != "none"):
        return Search(embedding, sweep, labels, "arbitrary", embedding.gap)
    if labels.any() and evidence != "none":
        found = Search(embedding, sweep, labels, evidence, embedding.gap)
    else:
        found = Search(embedding, sweep, np.zeros_like(labels), "none", 1)
    return _across(found, shortest, rng, cancel) or found


def _test_against_chance(
    embedding: Embedding, rng: np.random.Generator, cancel: threading.Event | None
) -> tuple[ResolutionSweep, Fit, Evidence]:
    """The sweep and the shortest description of the evened weights, and the evidence for groups.

    Where groups lie in the weights alone, the pattern is noise, so the heavy links are tried too.
    """
    network = embedding.network
    evened = evened_weights(network, cancel) if network.is_weighted else network
    sweep, shortest = _sweep_and_shortest(evened, embedding, rng, cancel)
    if shortens_description(shortest):
        return sweep, shortest, "clear"
    weights = evened.arcs.data
    if network.is_weighted:
        heavy = network.reweighted(np.where(weights > weights.mean(), 1.0, LIGHT))
        of_heavy, model = _sweep_and_shortest(heavy, embedding, rng, cancel)
        if shortens_description(model) and model.modularity > HEAVY_CORNER:
            return of_heavy, model, "clear"
    # A few faint groups lift an eigenvalue. Many do not, but they predict hidden links.
    if embedding.exceeds_noise or predicts_hidden_links(evened, rng, cancel):
        return sweep, shortest, "faint"
    return sweep, shortest, "none"


def _sweep_and_shortest(
    network: Network, embedding: Embedding, rng: np.random.Generator, cancel: threading.Event | None
) -> tuple[ResolutionSweep, Fit]:
    """The sweep, and the shortest description that merges and moves reach from a few starts."""
    sweep = sweep_resolutions(network, rng, cancel)
    starts = [sweep.consensus[sweep.shortest]]
    if network.size <= LARGE:
        spectral = embedding.clusters(embedding.gap, rng, cancel)
        starts += [sweep.consensus[0], starts[0].relabelled(spectral)]
    ends = (merge_groups(start.refined(rng), cancel).refined(rng) for start in starts)
    return sweep, max(ends, key=lambda model: (model.k > 1, model.saving))


def evened_weights(network: Network, cancel: threading.Event | None) -> Network:
    """Weights of which a few cannot outvote the rest, and in which small nodes count beside hubs.

    They are raised to a power below 1 if they vary much, and then partly balanced: the less they
    vary, the larger γ is. Both steps leave a table of rank one at rank one, so they add no groups.
    Only then are the few that still stand out damped.
    """
    arcs, weights = network.arcs, network.arcs.data
    while (variation := weights.std() / weights.mean()) > MOST_VARIATION:
        weights = weights**0.9
    network = network.reweighted(weights)
    gamma = DAMPING * mean_entry(network) / max(variation, 1e-6)
    result = balance(network.matrix, gamma=gamma, tol=1e-4, cancel=cancel)
    weights = weights * result.r[entry_rows(arcs)] * result.c[arcs.indices - (network.n_rows or 0)]
    weights /= HEAVY * weights.mean()
    return network.reweighted(np.minimum(weights, 1) + np.log(np.maximum(weights, 1)))


def _prefers_shortest(sweep: ResolutionSweep, shortest: Fit) -> bool:
    """Whether the shortest description should replace the best-supported step.

    Modularity joins small groups and cuts large ones; the description does neither. It wins if its
    groups form no hierarchy, and are more than those of the step or nearly as well supported.
    """
    own = support(shortest, sweep.stability(shortest, sweep.nearest(shortest.labels)))
    rival = shortest.k > sweep.consensus[sweep.best].k or own > NEARLY * sweep.supports[sweep.best]
    return rival and not _has_hierarchy(shortest)


def _has_hierarchy(model: Fit) -> bool:
    """Whether some of the largest groups are closer to each other than one density explains.

    If none are, a coarser partition joins them at random. The measure is Pearson's χ², which must
    exceed its mean by three standard deviations and by a twentieth of the links within the groups.
    """
    largest = np.argsort(-model.sizes, kind="stable")[:COMPARED]
    a, b = (largest[x] for x in np.triu_indices(len(largest), 1))
    weights = model.network.between(model.labels)[a, b]
    chance = model.sent[a] * model.received[b] + model.sent[b] * model.received[a]
    expected = np.maximum(chance * weights.sum() / max(chance.sum(), TINY), TINY)
    excess = ((weights - expected) ** 2 / expected).sum() / model.unit - (len(a) - 1)
    within = model.inside[largest].sum() / model.unit
    return bool(excess > max(3 * np.sqrt(2 * len(a)), within / 20))


def _across(
    found: Search, shortest: Fit, rng: np.random.Generator, cancel: threading.Event | None
) -> Search | None:
    """The search with groups that link across, if those describe the network more briefly.

    A network that has groups and also two sides, as people and their clubs do, keeps its groups.
    """
    network = found.network
    if network.n_rows is not None or (found.evidence == "clear" and network.size > LARGE):
        return None
    if found.evidence != "none" and network.has_two_sides:
        return None
    inward = replace(shortest, unit=typical_weight(network))
    across = search_across(network, found.embedding, inward.unit, rng, cancel)
    if not (across and across.best.is_across and across.best.saving > max(inward.saving, 0)):
        return None
    gap = across.points.shape[2] + 1
    return replace(found, labels=across.best.labels, evidence="across", gap=gap, across=across)
