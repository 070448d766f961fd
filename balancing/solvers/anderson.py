"""Anderson acceleration of Sinkhorn-Knopp, in logarithms."""

from collections.abc import Iterator

import numpy as np

from balancing.core.problem import Iterate
from balancing.solvers.run.settings import SolveSettings

_MEMORY = 20
_RIDGE = 1e-10
_LONGEST_STEP = 4.0


def anderson(x: Iterate, settings: SolveSettings) -> Iterator[Iterate]:
    """Extrapolates from the last few Sinkhorn-Knopp steps by least squares.

    An extrapolation that raises the objective gives way to the plain step, which never does.
    """
    n = x.c.size
    memory = min(_MEMORY, max(n - 1, 1))
    changes, moves = np.zeros((memory, n)), np.zeros((memory, n))  # of f and of v + f
    gram, stored = np.zeros((memory, memory)), 0
    f = -np.log(x.sums)  # the plain step in v = log c
    while True:
        step, trial = f, None
        if used := min(stored, memory):
            normal = gram[:used, :used] + _RIDGE * np.eye(used)
            step = f - np.linalg.solve(normal, changes[:used] @ f) @ moves[:used]
            step *= _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
            trial = x.problem.at(x.c * np.exp(step))
            if not x.problem.descends(x, trial, step, _LONGEST_STEP):
                step, trial, stored = f, None, 0
        x = trial or x.problem.at(x.c / x.sums)
        yield x
        previous, f = f, -np.log(x.sums)
        if (length := np.linalg.norm(f - previous)) > 1e-9 * np.linalg.norm(f):
            slot, stored = stored % memory, stored + 1
            changes[slot], moves[slot] = (f - previous) / length, (step + f - previous) / length
            gram[slot] = gram[:, slot] = changes @ changes[slot]
