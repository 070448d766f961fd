"""N(δ), the number of singular values within δ of 1, its plateau, and both in words."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from balancing.core.arrays import Floats

GRID = np.geomspace(1e-7, 1, 2801)
"""The δ at which an estimate is kept."""

NOISE = 1e-14
"""A singular value, its distance from 1 or a residual below this is rounding error."""

NEAR = 0.05
"""A cluster lies within this distance of 1."""

_FINE = 1e-4  # steps nearer to 1 than this lie inside the cluster, if any plateau follows them
_SLACK = 100  # a plateau may rise by one value in this many, on either side


class Band(NamedTuple):
    """A count at each of some δ, between its bounds."""

    low: Floats
    middle: Floats
    high: Floats


class Plateau(NamedTuple):
    """N(δ) stays at about ``size`` from δ = ``start`` to ``end``."""

    size: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Counts:
    """What is known of all ``total`` singular values of one balanced matrix.

    ``gaps`` are the leading 1 − σ, in rising order. If they are not all, ``estimate`` gives N on
    ``GRID`` for the others. ``gamma`` and ``residual`` are those of the result.
    """

    total: int
    gamma: float
    residual: float
    gaps: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    estimate: Band | None = field(default=None, repr=False)

    @property
    def exact(self) -> bool:
        return self.gaps.size == self.total

    def with_values(self, values: Floats) -> "Counts":
        """A copy whose count is exact as far as these leading singular values reach."""
        return replace(self, gaps=np.sort(np.where(1 - values > NOISE, 1 - values, 0.0)))

    def within(self, delta: Floats | float) -> Band:
        """N(δ) with its bounds, which coincide where it is exact."""
        known = np.searchsorted(self.gaps, np.add(delta, NOISE), "right").astype(float)
        if self.exact or self.estimate is None:
            return Band(known, known, known)
        low, count, high = (np.interp(delta, GRID, curve) for curve in self.estimate)
        low = np.where(np.less(delta, GRID[0]), 0.0, low)
        beyond, least = known == self.gaps.size, max(self.gaps.size, 1)
        curves = (np.where(beyond, np.maximum(x, least), known) for x in (low, count, high))
        return Band(*curves)

    @cached_property
    def plateau(self) -> Plateau | None:
        """The widest flat stretch of N against log δ that begins near 1, if there is one."""
        gaps = np.maximum(self._all_gaps(), max(min(self.residual, 1e-3), NOISE))
        if self.total > 1 and gaps[-1] < 1e-3:
            return Plateau(self.total, float(gaps[-1]), 1.0)
        found = _widest(gaps, _FINE) or _widest(gaps[: self.gaps.size], 0.0)
        if found is None and self.total > 1 and gaps[-1] < NEAR:
            return Plateau(self.total, float(gaps[-1]), 1.0)
        return found

    def is_known(self, size: int) -> bool:
        """Whether a plateau of this size is seen in computed values, and not only estimated."""
        return self.exact or size < self.gaps.size

    def _all_gaps(self) -> Floats:
        """Every 1 − σ. An estimated one is the δ at which the count is halfway up its step."""
        if self.exact or self.estimate is None:
            return self.gaps
        at = np.searchsorted(self.estimate.middle, np.arange(self.gaps.size, self.total) + 0.5)
        return np.maximum.accumulate(np.append(self.gaps, GRID[at.clip(max=GRID.size - 1)]))


def _widest(gaps: Floats, floor: float) -> Plateau | None:
    """The widest plateau, when no δ below ``floor`` adds to the width."""
    sizes = np.arange(2, gaps.size)
    slack = sizes // _SLACK
    starts, ends = gaps[sizes - 1 - slack], gaps[np.minimum(sizes + slack, gaps.size - 1)]
    widths = ends / np.maximum(starts, floor)
    # On a path or a ring 1 − σ grows like a square, so an early jump of 4 means nothing.
    real = (starts < NEAR) & (widths > np.where(sizes <= 3, 5.0, 3.0))
    if not real.any():
        return None
    best = int(np.argmax(widths * real))
    near = slice(best - slack[best], best + slack[best] + 1)
    size = sizes[near][np.argmax((gaps[2:] / gaps[1:-1])[near])]  # the flattest place on it
    return Plateau(int(size), float(starts[best]), float(ends[best]))


def describe_cluster(counts: Counts) -> str:
    """How many values the plateau holds; or, if there is none, how many lie how near to 1."""
    if plateau := counts.plateau:
        about = "" if counts.is_known(plateau.size) else "About "
        return f"{about}{plateau.size:,} singular values cluster at 1."
    parts: list[str] = []
    last = 1
    for delta in (0.001, 0.01, NEAR):
        low, count, high = (round(float(x)) for x in counts.within(delta))
        if count > last:
            number = f"{'about ' if low < high else ''}{count:,}"
            what = "within {:g}" if parts else "singular values lie within {:g} of 1"
            parts.append(f"{number} {what.format(delta)}")
            last = count
    if not parts:
        return f"No cluster stands apart: only σ₁ itself lies within {NEAR:g} of 1."
    listing = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    return f"There is no plateau: {listing}."


def smaller_gamma(counts: Counts) -> str:
    """What a smaller γ would do, if there is no plateau yet."""
    if counts.plateau or not counts.gamma:
        return ""
    return (
        "If the pattern has blocks, a smaller γ moves one value for each of them nearer to 1, "
        "until a plateau opens."
    )
