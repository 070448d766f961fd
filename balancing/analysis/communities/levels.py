"""Nested partitions around a chosen one, and how sure each node's place in a partition is."""

import numpy as np

from balancing.analysis.communities.moves import Graph, louvain
from balancing.analysis.communities.network import compact, count, effective_count, meet, overlaps
from balancing.analysis.communities.resolutions import ResolutionSweep
from balancing.analysis.communities.search import Search
from balancing.core.arrays import Floats, Ints
from balancing.core.kernels.patterns import entry_rows

APART = 1.6  # the least ratio between the effective numbers of groups of two levels
STABLE = 0.7
FINER_IF_FAINT = 2  # steps


def nested_levels(found: Search, labels: Ints, faint: bool, rng: np.random.Generator) -> list[Ints]:
    """Partitions from coarse to fine, one of which is ``labels``.

    A coarser step gathers whole groups, and a finer one is settled again within each group.
    """
    levels, sweep, own = [labels], found.sweep, effective_count(labels)
    if found.evidence in ("none", "across"):
        return levels
    finest = min(sweep.shortest, sweep.ordinary, sweep.best) - FINER_IF_FAINT * faint
    counts = _distinct_steps(sweep, own, finest)
    for step in sorted(step for step in counts if counts[step] < own):
        coarser = compact(_majority(levels[0], sweep.consensus[step].labels))[levels[0]]
        if 1 < count(coarser) < count(levels[0]):
            levels.insert(0, coarser)
    for step in sorted((step for step in counts if counts[step] > own), reverse=True):
        finer = _split(levels[-1], sweep, step, rng)
        if effective_count(finer) > APART**0.5 * effective_count(levels[-1]):
            levels.append(finer)
    return levels


def confidence(found: Search, labels: Ints) -> Floats:
    """For each node, the share of runs that put it with a group mostly drawn from its own.

    The runs are those of the step most like ``labels``, or those that found groups linking across.
    """
    if found.across:
        runs = [run.labels for run in found.across.runs]
    else:
        runs = found.sweep.runs[found.sweep.nearest(labels)]
    return np.asarray(np.mean([_majority(run, labels)[run] == labels for run in runs], axis=0))


def _distinct_steps(sweep: ResolutionSweep, own: float, finest: int) -> dict[int, float]:
    """The best-supported steps whose effective counts differ from ``own`` and from each other.

    Each must keep half the modularity of the best step. Unless it lies between ``finest`` and the
    best, it must also be stable; and if it is finer still, it must shorten the description.
    """
    best, taken = sweep.best, dict[int, float]()
    least = min(STABLE, 0.9 * sweep.stabilities[best])
    for step in np.argsort(sweep.supports, kind="stable")[::-1].tolist():
        model = sweep.consensus[step]
        groups = effective_count(model.labels)
        distinct = np.abs(np.log([1, own, *taken.values()]) - np.log(groups)).min() > np.log(APART)
        strong = 2 * model.modularity > sweep.consensus[best].modularity
        stable = sweep.stabilities[step] >= least and (step > best or model.saving > 0)
        if distinct and strong and (finest <= step <= best or stable):
            taken[step] = groups
    return taken


def _majority(labels: Ints, other: Ints) -> Ints:
    """For each group, the group of ``other`` that holds most of its nodes."""
    own, theirs, shared = overlaps(labels, other)
    order = np.lexsort((-shared, own))
    return theirs[order[np.diff(own, prepend=-1) > 0]]


def _split(labels: Ints, sweep: ResolutionSweep, step: int, rng: np.random.Generator) -> Ints:
    """The groups of a step, cut along ``labels`` and optimised again without crossing them."""
    network = sweep.network
    within = labels[entry_rows(network.arcs)] == labels[network.arcs.indices]
    graph = Graph.of(network.reweighted(network.arcs.data * within))
    graph = graph._replace(sent=network.sent, received=network.received)
    start = meet(labels, sweep.consensus[step].labels)
    return louvain(graph, start, sweep.resolutions[step] / network.total, rng)
