"""Estimate N(δ) for every δ at once, by stochastic Lanczos quadrature.

For a vector z of random signs, the squared length of its part along the singular vectors within δ
of 1 has mean N(δ). Lanczos steps from z give a Gauss rule for that length.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.linalg

from balancing.analysis.spectrum.counts import GRID, Band
from balancing.analysis.spectrum.normalised import Normalised
from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import combine, dot
from balancing.errors import check_cancel

_POINTS = GRID * (2 - GRID)  # δ = 1 − σ as an eigenvalue 1 − σ² of I − NᵀN


def lanczos_steps(
    apply: Callable[[Floats], Floats], start: Floats
) -> Iterator[tuple[Floats, Any, Any]]:
    """Each Lanczos vector of a symmetric operator, with its diagonal and off-diagonal coefficient.

    ``start`` has length 1. If it is a block, each column has a recurrence of its own.
    """
    older, vector = np.zeros(start.shape), start
    beta: Any = 0.0
    while True:
        image = apply(vector)
        _subtract(beta, older, image)
        alpha = _dots(vector, image)
        _subtract(alpha, vector, image)
        beta = np.sqrt(_dots(image, image))
        yield vector, alpha, beta
        image *= 1 / np.maximum(beta, 1e-300)
        older, vector = vector, image


def gauss_rules(
    apply: Callable[[Floats], Floats], block: Floats, steps: int, cancel: threading.Event | None
) -> tuple[Floats, Floats]:
    """A row of nodes and one of weights for each column: its share along each eigenvalue."""
    tridiagonals = np.zeros((block.shape[1], steps + 1, steps))
    recurrence = lanczos_steps(apply, block / np.linalg.norm(block, axis=0).clip(1e-300))
    for k in range(steps):
        check_cancel(cancel)
        _, tridiagonals[:, k, k], tridiagonals[:, k + 1, k] = next(recurrence)
    nodes, vectors = np.linalg.eigh(tridiagonals[:, :-1])
    return nodes, vectors[:, 0] ** 2


def _dots(x: Floats, y: Floats) -> Any:
    return dot(x, y) if x.ndim == 1 else np.einsum("ij,ij->j", x, y)


def _subtract(factor: Any, x: Floats, y: Floats) -> None:
    if x.ndim == 1:
        combine(-float(factor), x, 1.0, y)
    else:
        y -= factor * x


class Probes:
    """Lanczos on a block of sign vectors, taken as one long vector, so that they share one rule.

    After ``advance``, ``counts`` has each probe's estimate on ``GRID``, and ``rule_error`` the most
    mass that the rule cannot place on either side of δ. σ₁ is known, so the probes leave it out.

    ``filtered`` holds the probes times the polynomial of this degree that is smallest on the
    spectrum for its value at 1. So it is rich in the leading singular vectors.
    """

    def __init__(self, N: Normalised, width: int, rng: np.random.Generator) -> None:
        self._signs = rng.integers(0, 2, (N.size, width)) * 2.0 - 1
        self._signs -= np.outer(N.top, N.top @ self._signs)
        self._length = float(np.linalg.norm(self._signs)) or 1.0
        self._lanczos = lanczos_steps(
            lambda flat: N.gram(flat.reshape(-1, width)).ravel(), self._signs.ravel() / self._length
        )
        self._alphas: list[float] = []
        self._betas = [0.0]
        self._overlaps: list[Floats] = []  # of each probe with its column of each Lanczos vector
        self._exhausted = False
        self.filtered = np.zeros(self._signs.shape)
        self._growth = 1.0  # of the latest Lanczos polynomial at 1, over the one before

    @property
    def steps(self) -> int:
        return len(self._alphas)

    def advance(self, steps: int, cancel: threading.Event | None) -> None:
        """Go on until there are this many steps in all, or the rule is exact."""
        while self.steps < steps and not self._exhausted:
            check_cancel(cancel)
            vector, alpha, beta = next(self._lanczos)
            block = vector.reshape(self._signs.shape)
            self._overlaps.append(np.einsum("ij,ij->j", self._signs, block))
            combine(1.0, vector, 1 / self._growth, self.filtered.ravel())
            self._growth = max(1 - alpha - self._betas[-1] / self._growth, 1e-12) / max(beta, 1e-12)
            self._alphas.append(alpha)
            self._betas.append(beta)
            self._exhausted = beta < 1e-12
        self._integrate()

    def _integrate(self) -> None:
        alphas, betas = np.array(self._alphas), np.array(self._betas)
        squares, vectors = scipy.linalg.eigh_tridiagonal(alphas, betas[1:-1])
        nodes, vectors = 1 - squares[::-1], vectors[:, ::-1]
        passed = np.searchsorted(nodes, _POINTS, "right")

        def summed(masses: Floats) -> Floats:
            return np.insert(masses.cumsum(axis=-1), 0, 0.0, axis=-1)[..., passed]

        # The rule is a staircase. Between two nodes, tilt it by the mass that it cannot place:
        # that smooths a continuum, and leaves sharp a repeated value that it has found.
        mass = self._length**2 / self._signs.shape[1]
        self.rule_error = mass * _christoffel(alphas, betas, 1 - _POINTS) * (not self._exhausted)
        way = np.interp(_POINTS, np.append(min(nodes[0], 0), nodes), np.arange(nodes.size + 1))
        tilt = np.where(passed > 0, way - passed - 0.5, way / 2)
        mean = 1 + mass * summed(vectors[0] ** 2) + tilt * self.rule_error
        each = summed(self._length * (np.array(self._overlaps).T @ vectors) * vectors[0])
        self.counts = mean + each - each.mean(axis=0)


def sampling_error(runs: list[Probes]) -> Floats:
    """About three standard errors of the mean count, and more while the probes are few."""
    counts = np.vstack([run.counts for run in runs])
    probes = len(counts)
    most = 3 * np.sqrt(2 * np.maximum(counts.mean(axis=0) - 1, 0) / probes)  # by theory
    if probes < 4:
        return np.asarray(most)
    seen = (3 + 8 / (probes - 1)) * counts.std(axis=0, ddof=1) / np.sqrt(probes)
    return np.asarray(np.minimum(seen, most))


def pooled(runs: list[Probes], total: int) -> Band:
    """The mean of all probes, within a band for both kinds of error."""
    count = np.maximum.accumulate(np.vstack([run.counts for run in runs]).mean(axis=0))
    error = sampling_error(runs) + np.mean([run.rule_error for run in runs], axis=0) * 0.6
    low = np.maximum.accumulate(count - error)
    high = np.minimum.accumulate((count + error)[::-1])[::-1]
    curves = np.array([low, count, high]).clip(1, total)
    curves[:, -1] = total
    return Band(*curves)


def _christoffel(alphas: Floats, betas: Floats, x: Floats) -> Floats:
    """1/Σ pₖ(x)² over the Lanczos polynomials: the most mass that x can hold, given the rule."""
    older, p, total = np.zeros(x.size), np.ones(x.size), np.ones(x.size)
    with np.errstate(over="ignore", invalid="ignore"):  # the polynomials explode in a gap
        for alpha, before, after in zip(alphas[:-1], betas, betas[1:], strict=False):
            older, p = p, ((x - alpha) * p - before * older) / after
            total += p * p
    return np.nan_to_num(1 / total)
