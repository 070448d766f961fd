"""Several Louvain runs at each of a falling series of resolutions, and what they agree on.

A high resolution cuts a network into many small groups and a low one into a few large ones. Groups
that are really there come back in every run and at several resolutions; arbitrary ones do not.
"""

import threading
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from balancing.analysis.communities.moves import Graph, louvain
from balancing.analysis.communities.network import Network, count, meet, overlaps
from balancing.analysis.communities.planted_partition import Fit, dispersion, fit
from balancing.core.arrays import Floats, Ints
from balancing.errors import check_cancel

RATIO = 2**0.5  # between two neighbouring resolutions
REACH = 2  # steps either way over which a partition should hold
MOST_STEPS = 32
UNSTABLE = 0.4  # two halves that are drawn at random have a stability of 1/3
FEWEST_RUNS, MOST_RUNS = 3, 10
WORK = 1_000_000  # links, counted from both ends, that all the runs of a step may visit together


@dataclass(frozen=True, eq=False)
class ResolutionSweep:
    """One step for each resolution, from the finest groups to the coarsest."""

    resolutions: list[float]
    runs: list[list[Ints]]
    consensus: list[Fit]

    @property
    def network(self) -> Network:
        return self.consensus[0].network

    def stability(self, model: Fit, step: int) -> float:
        """How well the groups recur in the runs around a step, from 0 to 1.

        Each group counts by its modularity, so that one that holds nearly all nodes proves nothing.
        """
        around = np.clip(np.arange(step - REACH, step + REACH + 1), 0, len(self.runs) - 1)
        runs = [run for near in around for run in self.runs[near]]
        recurrence = np.mean([_jaccard(model.labels, run) for run in runs], axis=0)
        return float(recurrence @ model.modularities / max(model.modularity, 1e-300))

    @cached_property
    def stabilities(self) -> list[float]:
        """The stability of each step's own consensus."""
        return [self.stability(model, step) for step, model in enumerate(self.consensus)]

    @cached_property
    def supports(self) -> list[float]:
        return list(map(support, self.consensus, self.stabilities))

    @property
    def ordinary(self) -> int:
        """The step of ordinary modularity, whose resolution is 1, or the last one above it."""
        return int(np.argmin(np.abs(np.subtract(self.resolutions, 1))))

    @property
    def shortest(self) -> int:
        """The step whose groups describe the network most briefly."""
        return int(np.argmax([x.saving if x.k > 1 else -np.inf for x in self.consensus]))

    @property
    def finest(self) -> int:
        """The finest step that may be chosen. Above it, stable groups are mere knots of links.

        Faint groups do not shorten the description, so ordinary modularity always competes.
        """
        return max(min(self.shortest, self.ordinary) - 1, 0)

    @property
    def best(self) -> int:
        """The step with the most support. One that is coarse and unstable does not compete."""
        steps = [
            step
            for step in range(self.finest, len(self.runs))
            if step <= self.ordinary or self.stabilities[step] >= UNSTABLE
        ]
        return max(steps, key=self.supports.__getitem__)

    def nearest(self, labels: Ints) -> int:
        """The step whose groups are most like these."""
        sizes = np.bincount(labels)
        return int(np.argmax([_jaccard(labels, x.labels) @ sizes for x in self.consensus]))


def sweep_resolutions(
    network: Network, rng: np.random.Generator, cancel: threading.Event | None
) -> ResolutionSweep:
    """Lower the resolution until only the components are left, or modularity has collapsed."""
    graph, alone, unit = Graph.of(network), np.arange(network.size), dispersion(network)
    pilot = fit(network, louvain(graph, alone, 1 / network.total, rng), unit)
    sweep, runs = ResolutionSweep([], [], []), [alone] * run_count(network)
    for resolution in _first_resolution(pilot) / RATIO ** np.arange(MOST_STEPS):
        penalty = resolution / network.total
        for number, run in enumerate(runs):
            check_cancel(cancel)
            runs[number] = louvain(graph, run, penalty, rng).astype(np.int32)
        consensus = fit(network, louvain(graph, reduce(meet, runs), penalty, rng), unit)
        sweep.resolutions.append(float(resolution))
        sweep.runs.append(list(runs))
        sweep.consensus.append(consensus)
        collapsed = consensus.modularity < max(x.modularity for x in sweep.consensus) / 3
        if consensus.k <= count(network.components) or (resolution < 0.99 and collapsed):
            break
    return sweep


def support(model: Fit, stability: float) -> float:
    """Stability, weighed by modularity. Alone, it would always choose the coarsest cut."""
    return float(stability * model.modularity ** (2 / 3))


def run_count(network: Network) -> int:
    return int(np.clip(WORK // network.links.nnz, FEWEST_RUNS, MOST_RUNS))


def _first_resolution(pilot: Fit) -> float:
    """Four times the resolution at which modularity and the likelihood of a first run agree.

    That is the logarithmic mean of the densities within and between groups (Newman 2016).
    """
    within = max(pilot.inside.sum() / max(pilot.expected.sum(), 1e-300), 1.01 * pilot.background)
    matched = (within - pilot.background) / np.log(within / pilot.background)
    return float(RATIO ** np.ceil(np.log(4 * max(matched, 1)) / np.log(RATIO)))


def _jaccard(labels: Ints, other: Ints) -> Floats:
    """For each group, its overlap with the most similar of the other groups, over their union."""
    own, theirs, shared = overlaps(labels, other)
    similarity = shared / (np.bincount(labels)[own] + np.bincount(other)[theirs] - shared)
    return np.maximum.reduceat(similarity, np.flatnonzero(np.diff(own, prepend=-1)))
