"""The Jacobian J(c) of the Sinkhorn-Knopp map, and Algorithm 2 around any eigensolver."""

from collections.abc import Callable, Iterator

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.problem import Iterate

DominantPair = Callable[["Jacobian", float], tuple[float, Floats]]
"""Finds θ and w with ‖GGᵀw − θw‖ ≤ tolerance·θ‖w‖, or the best that it can."""

_EPS = float(np.finfo(float).eps)
_FLOOR = 0.02


class Jacobian:
    """J(c) = diag(scale) GGᵀ diag(scale)⁻¹, where G = diag(Tc/√q) Bᵀ diag(Sc/√p).

    With unit totals this is diag(Tc)² Bᵀ diag(Sc)² B. With soft totals it is λ² times that,
    plus the term of rank one that restores J(c)c = Tc.
    """

    def __init__(self, x: Iterate) -> None:
        problem = x.problem
        self.B = problem.B
        self.weights = x.r * x.r / problem.p
        self.root_q = np.sqrt(problem.q)
        self.scale = x.c / (x.sums * self.root_q)
        self.start = x.sums * self.root_q  # c itself, in the coordinates of GGᵀ
        self._soft: Floats | None = None
        if problem.firmness < 1:
            self.weights *= problem.firmness**2
            share = (1 - problem.firmness**2) / problem.p.sum()
            self._soft = np.sqrt(share) * x.sums * problem.q / x.c

    def times(self, v: Floats) -> Floats:
        """J(c)v."""
        return self.scale * self._gram(v) * self.scale

    def symmetric_times(self, w: Floats) -> Floats:
        """GGᵀw, for a vector or a block of columns."""
        scale = self.scale if w.ndim == 1 else self.scale[:, None]
        return scale * self._gram(scale * w)

    def _gram(self, v: Floats) -> Floats:
        image = self.B.gram(self.weights, v) if v.ndim == 1 else self.B.gram_block(self.weights, v)
        if self._soft is not None:
            image += np.multiply.outer(self._soft, self._soft @ v)
        return image


def eigenvector_steps(x: Iterate, dominant_pair: DominantPair) -> Iterator[Iterate]:
    """Algorithm 2: c becomes the dominant eigenvector of J(c), again and again.

    Far from the solution that eigenvector can sit on a few nodes, with noise everywhere else. So
    its small entries are raised to a floor, a sweep follows to put them right, and a step that
    raises the objective is shortened.
    """
    while True:
        J = Jacobian(x)
        tolerance = min(0.15, x.residual**0.25) * min(x.residual, 1.0)
        theta, w = dominant_pair(J, max(tolerance, _EPS))
        factors = np.abs(w) / J.root_q  # the eigenvector of J(c), divided by Tc
        factors = np.maximum(factors / factors.max(), _FLOOR)
        factors /= np.exp(np.log(factors).mean())
        for share in (1, 1 / 2, 1 / 4, 1 / 16, 0):
            trial = x.problem.at(x.c / x.sums * factors**share)
            trial = x.problem.at(trial.c / trial.sums, theta)
            step = np.log(trial.c / x.c)
            if x.problem.descends(x, trial, step, np.abs(step).max()):
                break
        x = trial
        yield x
