"""Transport between points on a line, at the cost |x − y|², with ε as the regularisation."""

from dataclasses import replace

import numpy as np

from balancing.core.arrays import Floats
from balancing.dataset import Dataset
from balancing.gallery.graphs import graph_dataset

_POINTS = (np.arange(100) + 0.5) / 100
_LABELS = [str(i + 1) for i in range(_POINTS.size)]
_NEGLIGIBLE = 600  # an entry below exp(−this) is left out, since it would soon underflow
_PLAIN = 50  # costs are shifted once a pair that the plan needs costs more than this times ε


def _heaps(*heaps: tuple[float, float]) -> tuple[float, ...]:
    """A total of 100, in bell-shaped heaps of given centre and width on a thin layer."""
    height = 0.08 + sum(np.exp(-(((_POINTS - at) / width) ** 2) / 2) for at, width in heaps)
    return tuple(np.divide(100 * height, np.sum(height)).tolist())


SUPPLY = _heaps((0.5, 0.13))
DEMAND = _heaps((0.27, 0.07), (0.7, 0.1))
COSTS = (_POINTS[:, None] - _POINTS) ** 2


def heap_to_heaps(eps: float) -> Dataset:
    """The kernel that, balanced to SUPPLY and DEMAND, is the plan that splits one heap in two."""
    return _kernel("Transport from costs", COSTS, eps, np.array(SUPPLY), np.array(DEMAND))


def gaussian_kernel(eps: float) -> Dataset:
    """From evenly spread points to points gathered in two clumps, each with a total of 1."""
    targets, ones = _POINTS + 0.05 * np.sin(4 * np.pi * _POINTS), np.ones(_POINTS.size)
    return _kernel("Gaussian transport kernel", (_POINTS[:, None] - targets) ** 2, eps, ones, ones)


def _kernel(name: str, costs: Floats, eps: float, p: Floats, q: Floats) -> Dataset:
    """exp(−cost/ε), or where that would lose entries that matter, a scaling of it that does not.

    On a line, the cheapest plan moves the mass in order, along a staircase of pairs. Take from each
    row and column the constant that makes the costs on the staircase 0. None is then negative.
    """
    is_down = np.argsort(np.append(p.cumsum()[:-1], q.cumsum()[:-1]), kind="stable") < p.size - 1
    i, j = np.append(0, is_down.cumsum()), np.append(0, (~is_down).cumsum())
    notes = []
    if costs[i, j].max() > _PLAIN * eps:
        rise = np.diff(costs[i, j])
        f, g = np.append(0, rise[is_down].cumsum()), np.append(0, rise[~is_down].cumsum())
        costs = np.maximum(costs - costs[0, 0] - f[:, None] - g, 0)
        costs[i, j] = 0
        notes.append(
            "exp(−cost/ε) would underflow at this ε, so a constant was first taken from the costs "
            "of each row and each column. That leaves the plan as it is."
        )
    exponent = costs / max(eps, 1e-300)
    kernel = np.exp(-exponent) * (exponent < _NEGLIGIBLE)
    return replace(graph_dataset(name, kernel, _LABELS, {}), notes=notes)
