"""The error in log c, split along the right singular vectors of the balanced matrix.

Near the solution a Sinkhorn-Knopp iteration multiplies √q·(log c − log c*) by the Gram matrix of
diag(p)^-½ P diag(q)^-½. So the component along the i-th singular vector falls by σᵢ².
"""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from balancing.analysis.playback.recording import SECONDS, Recording, record
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum
from balancing.analysis.spectrum.normalised import weights
from balancing.analysis.spectrum.quadrature import gauss_rules
from balancing.analysis.spectrum.triplets import DENSE_SIDE
from balancing.core.arrays import Floats
from balancing.errors import check_cancel
from balancing.result import Result
from balancing.solvers.run.driver import Run

_VECTORS, _VECTORS_IF_LARGE = 200, 16
_BAND_ENDS = np.array([0.01, 0.03, 0.1, 0.3])  # in 1 − σ; each band gets a few Gauss nodes
_LANCZOS_STEPS = 40
_REFERENCE_TOL = 1e-14
_TRIVIAL_GAP = 1e-12  # with 1 − σ below this, a vector only rescales an unconnected part
_DOMINANT = 1e-3  # below this share of the largest, second-order terms rule a component
_TRUSTED = 1000  # times the error of the reference solution
_SMALL_ERRORS = -5, -2  # the powers of ten between which a start near the solution is chosen


@dataclass(frozen=True, eq=False)
class Reference:
    """A solution as exact as can be had, and its leading singular values and vectors."""

    result: Result
    spectrum: Spectrum

    @property
    def n_trivial(self) -> int:
        """How many leading singular vectors change the scalings without changing P."""
        return max(1, int((1 - self.spectrum.values < _TRIVIAL_GAP).sum()))

    @property
    def values(self) -> Floats:
        """The singular values that have a component: those after the first ``n_trivial``."""
        return self.spectrum.values[self.n_trivial :]

    @property
    def vectors(self) -> Floats:
        assert self.spectrum.right is not None
        return self.spectrum.right

    @property
    def bands(self) -> Floats:
        """The edges, in 1 − σ, of a few bands that cover the values beyond the leading ones."""
        last = 1 - self.values[-1]
        return np.r_[last, _BAND_ENDS[1.5 * last < _BAND_ENDS], 1.0]

    @property
    def uncertainty(self) -> Floats:
        """Roughly how far the reference itself may be off, in each component."""
        return max(self.result.residual, 1e-15) / (1 - self.values**2)

    @property
    def small_error(self) -> float:
        """The size of each component in a start near the solution: a power of ten.

        Components disturb each other by about its square. It is as small as it can be while that
        square exceeds the uncertainty of the reference.
        """
        exponent = math.ceil(math.log10(self.uncertainty.max()) / 2)
        return 10.0 ** int(np.clip(exponent, *_SMALL_ERRORS))


def reference_for(result: Result, cancel: threading.Event | None = None) -> Reference:
    """Carry a result on to rounding level, and find its singular vectors."""
    exact = Run(
        result.matrix,
        gamma=result.gamma,
        row_sums=result.row_sums,
        col_sums=result.col_sums,
        tol=_REFERENCE_TOL,
        start=result,
        time_limit=SECONDS,
        clock=time.thread_time,
        cancel=cancel,
    ).result()
    check_cancel(cancel)
    k = _VECTORS if max(result.matrix.shape) <= DENSE_SIDE else _VECTORS_IF_LARGE
    return Reference(exact, spectrum(exact, k, vectors=True, rtol=0.01, cancel=cancel))


def record_near_solution(reference: Reference, method: str, **options: Any) -> Recording:
    """Record a run that starts with the same small error along every singular vector.

    It goes on until the slowest component has shrunk to the square of that error, if rounding
    allows. ``options`` are those of ``record``.
    """
    exact, vectors, size = reference.result, reference.vectors, reference.small_error
    q = exact.col_sums
    error = vectors[:, reference.n_trivial :].sum(axis=1)
    if vectors.shape[1] < np.count_nonzero(q):  # as much again along all the others together
        others = np.random.default_rng(0).standard_normal(q.size) * (q > 0)
        others -= vectors @ (vectors.T @ others)
        error += others / np.linalg.norm(others)
    start = replace(exact, log_c=exact.log_c + size * error * weights(q / q.mean()))
    slowest = (1 - reference.values[0]) * size**2 * np.abs(vectors[:, reference.n_trivial]).max()
    tol = max(float(slowest), 10 * exact.residual, _REFERENCE_TOL)
    problem: dict[str, Any] = {"gamma": exact.gamma, "row_sums": exact.row_sums, "col_sums": q}
    return record(exact.matrix, method, start=start, tol=tol, **problem, **options)


def split_error(recording: Recording, reference: Reference) -> Floats:
    """For each snapshot, the size of the component along each of ``reference.values``."""
    return np.abs(_errors(recording, reference) @ reference.vectors)[:, reference.n_trivial :]


def remainder_by_band(
    recording: Recording, reference: Reference, cancel: threading.Event | None = None
) -> Floats:
    """For each snapshot, the length of the rest of the error in each of ``reference.bands``.

    This is an estimate that needs no singular vectors: Lanczos steps from a vector give a Gauss
    rule for how its squared length is spread over the singular values.
    """
    result, errors = reference.result, _errors(recording, reference).T
    P, rows, cols = result.operator(), weights(result.row_sums), weights(result.col_sums)
    block = errors - reference.vectors @ (reference.vectors.T @ errors)

    def gram(block: Floats) -> Floats:
        image = rows[:, None] ** 2 * P.matmat(cols[:, None] * block)
        return np.asarray(cols[:, None] * P.rmatmat(image))

    squares, masses = gauss_rules(gram, block, _LANCZOS_STEPS, cancel)
    band = np.searchsorted(reference.bands[1:-1], 1 - np.sqrt(squares.clip(0)))
    shares = [(masses * (band == k)).sum(1) for k in range(reference.bands.size - 1)]
    return np.asarray((np.sqrt(shares) * np.linalg.norm(block, axis=0)).T)


def observed_factors(recording: Recording, reference: Reference) -> Floats:
    """By what factor an iteration multiplied each component, or NaN if that could not be seen.

    It is measured over the last stretch in which the component stood clear both of rounding errors
    and of the second-order effect of the larger ones.
    """
    sizes = split_error(recording, reference)[1:]
    iterations = np.array([snapshot.iteration for snapshot in recording.snapshots[1:]])
    clear = sizes > _DOMINANT * sizes.max(axis=1, keepdims=True)
    clear &= sizes > _TRUSTED * reference.uncertainty
    factors = np.full(sizes.shape[1], np.nan)
    for i, size in enumerate(sizes.T):
        if (stretches := np.flatnonzero(clear[:-1, i] & clear[1:, i])).size:
            k = stretches[-1]
            factors[i] = (size[k + 1] / size[k]) ** (1 / (iterations[k + 1] - iterations[k]))
    return factors


def _errors(recording: Recording, reference: Reference) -> Floats:
    """The error in log c of each snapshot, a row for each, weighted by the root of the totals."""
    q, exact = reference.result.col_sums, reference.result.log_c
    errors = np.zeros((len(recording.snapshots), q.size))
    for error, snapshot in zip(errors, recording.snapshots, strict=True):
        np.subtract(snapshot.log_c, exact, out=error, where=q > 0)
    errors -= np.average(errors, axis=1, weights=q)[:, None]  # c and 2c give the same P
    return np.asarray(errors * np.sqrt(q / q.mean()))
