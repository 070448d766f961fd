"""Count all the singular values of a balanced matrix, roughly at first and then more sharply."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from balancing.analysis.spectrum.counts import GRID, Counts
from balancing.analysis.spectrum.normalised import Normalised, normalised
from balancing.analysis.spectrum.quadrature import Probes, pooled, sampling_error
from balancing.analysis.spectrum.triplets import dense_triplets, is_small
from balancing.result import Result

_CHECKED = (GRID >= 0.003) & (GRID <= 0.3)  # where the estimate is held to 5% or 3
_FIRST_STEPS, _LEAST_STEPS, _MOST_STEPS = 10, 80, 640
_WIDTH, _MOST_PROBES = 8, 256
_BLOCK_PRICE = 3  # a block of probes takes about as long as this many single ones


class Effort(NamedTuple):
    """Bounds on the work of an estimate, in entries visited; 1e9 take a second or two."""

    on_steps: float  # more steps than the least matter only where many values lie close together
    in_all: float
    probes: int  # so many may be taken whatever they cost


QUICK, FAIR, FULL = Effort(2e8, 8e8, 1), Effort(2e8, 2e9, 16), Effort(1e9, 2e9, 16)


def sharpening_counts(
    result: Result, effort: Effort = QUICK, *, cancel: threading.Event | None = None
) -> Iterator[Counts]:
    """Ever better counts. A small matrix gives one, which is exact."""
    for counts, _ in counts_and_probes(result, normalised(result), effort, cancel):
        yield counts


def counts_and_probes(
    result: Result, N: Normalised, effort: Effort, cancel: threading.Event | None
) -> Iterator[tuple[Counts, list[Probes]]]:
    """Each better count, with the probes that gave it.

    The Lanczos steps are doubled until the quadrature resolves the spectrum, and then probes are
    added until the sampling error is small, as far as ``effort`` allows.
    """
    counts = Counts(N.size, result.gamma, result.residual)
    if is_small(N):
        yield counts.with_values(dense_triplets(N, 1, False, cancel)[1]), []
        return
    rng, within_reach = np.random.default_rng(0), effort.in_all / (N.cost * _LEAST_STEPS)
    width = _WIDTH if max(within_reach, effort.probes) >= _BLOCK_PRICE else 1
    longest = np.clip(effort.on_steps / (N.cost * _WIDTH), _LEAST_STEPS, _MOST_STEPS)
    runs, steps = [Probes(N, width, rng)], _FIRST_STEPS
    while True:
        runs[-1].advance(steps, cancel)
        estimate = pooled(runs, N.size)
        yield replace(counts, estimate=estimate), runs
        allowed = np.maximum(0.05 * estimate.middle, 3)
        unresolved = np.mean((runs[0].rule_error > allowed)[_CHECKED]) > 0.04  # jumps never resolve
        noisy = (sampling_error(runs) > allowed)[_CHECKED].any()
        affordable = np.clip(effort.in_all / (N.cost * steps), effort.probes, _MOST_PROBES)
        if len(runs) == 1 and 2 * steps <= longest and (unresolved or steps < _LEAST_STEPS):
            steps *= 2
        elif noisy and (len(runs) + 1) * width <= affordable:
            runs.append(Probes(N, width, rng))
        else:
            return
