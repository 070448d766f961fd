"""The singular values of a balanced matrix: the leading ones, and a count of them all."""

import numbers
import threading
import warnings
from contextlib import nullcontext
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from balancing.analysis import pickle_migration
from balancing.analysis.spectrum.counting import FAIR, FULL, counts_and_probes
from balancing.analysis.spectrum.counts import (
    NEAR,
    NOISE,
    Band,
    Counts,
    describe_cluster,
    smaller_gamma,
)
from balancing.analysis.spectrum.normalised import Normalised, normalised
from balancing.analysis.spectrum.triplets import (
    block_triplets,
    check_memory,
    dense_triplets,
    is_small,
)
from balancing.core.arrays import Floats
from balancing.core.environment import one_blas_thread
from balancing.core.reports import Report, Reported
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.result import Result

_COSTLY = 5e5  # entries in a product; from here on the preconditioner takes most of the time
_RESOLVED = 1e-3  # the count's polynomials cannot tell apart values nearer to 1 than this


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Reported):
    """The leading singular values of a balanced matrix, and a count of them all.

    Attributes
    ----------
    values : ndarray
        The leading singular values, in descending order.
    cluster_size : int
        The height of the plateau of ``count_within`` against log δ, or 1 if there is none. It is an
        estimate where that count is, and ``message`` then says "about".
    cluster_exceeds_k : bool
        Whether the cluster goes on beyond ``values``.
    rate : float
        σ₂², by which a Sinkhorn-Knopp step shrinks the error. With soft totals the step shrinks it
        by a further (1 − softness)².
    converged : bool
        Whether ``values`` are as accurate as was asked. If not, they are lower bounds.
    message : str
        The cluster in words.
    left, right : ndarray or None
        The singular vectors in columns, if they were asked for.

    Examples
    --------
    >>> import balancing
    >>> found = balancing.spectrum(balancing.balance([[0.9, 0.1], [0.1, 0.9]]))
    >>> found.values.round(3), round(found.rate, 3)
    (array([1. , 0.8]), 0.64)
    """

    values: Floats
    cluster_size: int
    cluster_exceeds_k: bool
    rate: float
    converged: bool
    message: str
    left: Floats | None = None
    right: Floats | None = None
    counts: Counts | None = None  # None in the first release's pickles

    def count_within(self, delta: Any) -> Any:
        """How many of all the singular values have 1 − σ ≤ ``delta``.

        The count is exact for a matrix of up to 1,200 a side, and as far as ``values`` reach.
        Otherwise it is estimated, to about 5% or 3 for ``delta`` from 0.003 to 0.3.

        Parameters
        ----------
        delta : float or array of floats
            The distance from 1, at least 0.

        Returns
        -------
        int or ndarray of ints

        Examples
        --------
        >>> import balancing
        >>> found = balancing.spectrum(balancing.balance([[0.9, 0.1], [0.1, 0.9]]))
        >>> found.count_within(0.05), found.count_within([0.1, 0.3])
        (1, array([1, 2]))
        """
        return _whole_numbers(self._band(delta).middle)

    def count_bounds(self, delta: Any) -> tuple[Any, Any]:
        """The error band of ``count_within``.

        It covers about three standard errors of the estimate, and the values that lie too near
        ``delta`` to be placed on either side. Where the count is exact, both bounds equal it.

        Parameters
        ----------
        delta : float or array of floats
            The distance from 1, at least 0.

        Returns
        -------
        low, high : int or ndarray of ints

        Examples
        --------
        >>> import balancing
        >>> balancing.spectrum(balancing.balance([[0.9, 0.1], [0.1, 0.9]])).count_bounds(0.3)
        (2, 2)
        """
        band = self._band(delta)
        return _whole_numbers(band.low), _whole_numbers(band.high)

    def __getstate__(self) -> dict[str, Any]:
        """Plain data only, so that stored pickles do not depend on the private classes."""
        counts = None
        if self.counts:
            counts = {field.name: getattr(self.counts, field.name) for field in fields(Counts)}
            counts["estimate"] = counts["estimate"] and tuple(counts["estimate"])
        return vars(self) | {"counts": counts, "version": pickle_migration.VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = pickle_migration.spectrum_state(state)
        if counts := state["counts"]:
            estimate = counts["estimate"] and Band(*counts["estimate"])
            state["counts"] = Counts(**counts | {"estimate": estimate})
        vars(self).update(state)

    def _report(self) -> Report:
        of = f" of {self.counts.total:,}" if self.counts else ""
        headline = f"Spectrum: {counted(self.values.size, 'leading singular value')}{of}"
        gaps = np.maximum(1 - self.values, 0).tolist()
        rate = [f"1 − σ₂ = {gaps[1]:.3g}, and the rate σ₂² is {self.rate:.6g}."] if gaps[1:] else []
        table = {
            "i": range(1, len(gaps) + 1),
            "σ": (f"{value:.10f}" for value in self.values),
            "1 − σ": (gap * (gap > NOISE) for gap in gaps),
        }
        return Report(headline, [self.message, *rate], table)

    def _band(self, delta: Any) -> Band:
        deltas = np.asarray(delta) if np.isscalar(delta) else np.asarray(delta, dtype=object)
        if not all(isinstance(x, numbers.Real) and float(x) >= 0 for x in deltas.flat):
            raise InputError(f"delta is {delta!r}. Give a distance from 1: a number, 0 or more.")
        counts = self.counts or Counts(self.values.size, 0.0, 0.0).with_values(self.values)
        band = counts.within(deltas.astype(float))
        if self.counts is None and (band.middle == self.values.size).any():
            warnings.warn(
                f"This Spectrum was stored with its leading {self.values.size} values only, so the "
                "count is a lower bound. Call spectrum(result) again to count them all.",
                stacklevel=3,
            )
        return band


def spectrum(
    result: Result,
    k: int = 40,
    *,
    rtol: float | None = None,
    vectors: bool = False,
    cancel: threading.Event | None = None,
) -> Spectrum:
    """The k leading singular values of P, the γ term included, and a count of them all.

    With other totals p and q than ones they are those of diag(p)^-½ P diag(q)^-½, so that σ₁ = 1
    and σ₂² is still the rate of Sinkhorn-Knopp.

    Parameters
    ----------
    result : Result
        What ``balance`` or ``transport`` returned. Its matrix may be a ``LinearOperator``.
    k : int
        How many values to compute. The count and the cluster are not limited by it.
    rtol : float, optional
        Find each 1 − σ to this relative accuracy, which on a large graph is many times faster. By
        default each σ² is found to a residual of 1e-8.
    vectors : bool
        Also return the singular vectors.
    cancel : threading.Event, optional
        Ends the work with ``Interrupted`` once it is set.

    Returns
    -------
    Spectrum

    Examples
    --------
    >>> import numpy as np
    >>> import balancing
    >>> three_blocks = np.kron(np.eye(3), np.ones((4, 4)))
    >>> found = balancing.spectrum(balancing.balance(three_blocks, gamma=1e-6), k=2)
    >>> found.cluster_size, found.count_within(0.05)
    (3, 3)
    """
    return spectrum_with(result, k, None, rtol=rtol, vectors=vectors, cancel=cancel)


def spectrum_with(
    result: Result,
    k: int,
    counts: Counts | None,
    *,
    rtol: float | None,
    vectors: bool = False,
    cancel: threading.Event | None,
) -> Spectrum:
    """``spectrum``, for a caller that may have the count already."""
    _check(result, k, rtol)
    N = normalised(result)
    k, converged = min(int(k), N.size), True
    if is_small(N):
        left, values, right = dense_triplets(N, k, vectors, cancel)
        counts = Counts(N.size, result.gamma, result.residual)
    else:
        check_memory(N, k)
        # Blocks of a few dozen columns are too thin for threads, which then only get in the way.
        with one_blas_thread() if N.factorable else nullcontext():
            start = None
            if counts is None:
                *_, (counts, runs) = counts_and_probes(result, N, FAIR if rtol else FULL, cancel)
                start = _head_start(N, counts, [run.filtered for run in runs], k)
                del runs
            (left, values, right), converged = block_triplets(
                N,
                min(k + 1, N.size),
                crowded=bool(counts.within(NEAR).middle > k / 2 + 1),
                start=start,
                rtol=rtol,
                floor=max(2 * min(result.residual, 1e-3), 10 * NOISE),
                cancel=cancel,
            )
    if converged:
        counts = counts.with_values(values)
    if N.transposed:
        left, right = right, left
    size = counts.plateau.size if counts.plateau else 1
    return Spectrum(
        values=values[:k],
        cluster_size=size,
        cluster_exceeds_k=size > k,
        rate=min(float(values[1]) ** 2, 1.0) if values.size > 1 else 0.0,
        converged=converged,
        message=_message(result, counts, k, converged),
        left=left[:, :k].copy() if vectors else None,
        right=right[:, :k].copy() if vectors else None,
        counts=counts,
    )


def _head_start(N: Normalised, counts: Counts, filtered: list[Floats], k: int) -> Floats | None:
    """The count's filtered probes, if starting from them saves costly steps towards k values."""
    enough = sum(block.shape[1] for block in filtered) > k
    if N.cost > _COSTLY and enough and counts.within(_RESOLVED).middle < 2:
        return np.hstack(filtered)
    return None


def _check(result: Any, k: Any, rtol: Any) -> None:
    if not isinstance(result, Result):
        raise InputError("spectrum needs the result of balance(A), not the matrix itself.")
    if not (isinstance(k, numbers.Integral) and int(k) >= 1):
        raise InputError(f"k is {k!r}. Give a whole number, 1 or more.")
    if not (rtol is None or (isinstance(rtol, numbers.Real) and 0 < float(rtol) < 1)):
        raise InputError(f"rtol is {rtol!r}. Give a number between 0 and 1, such as 0.01.")


def _message(result: Result, counts: Counts, k: int, converged: bool) -> str:
    parts = [describe_cluster(counts), smaller_gamma(counts)]
    if counts.plateau and counts.plateau.size > k:
        parts.append(f"The cluster is wider than k = {k}.")
    if not converged:
        parts.append("The block method stopped early, so the leading values are lower bounds.")
    if not result.converged and result.residual > NOISE:
        parts.append(f"The matrix is balanced only to a residual of {result.residual:.1e}.")
    return " ".join(filter(None, parts))


def _whole_numbers(counts: Floats) -> Any:
    rounded = np.rint(counts).astype(int)
    return rounded if rounded.ndim else int(rounded)
