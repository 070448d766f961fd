"""Left vectors, values and right vectors of the normalised matrix."""

import contextlib
import threading

import numpy as np
import scipy.linalg

from balancing.analysis.spectrum.eigensolvers import leading_eigenpairs, lowest_eigenpairs
from balancing.analysis.spectrum.normalised import Normalised
from balancing.core.arrays import Bools, Floats
from balancing.errors import InputError, check_cancel

DENSE_SIDE = 1200
"""A matrix with no side longer than this is decomposed as a dense array."""

_WORK = 8e9  # entries that a block method may visit: some seconds' worth
_LARGEST_BLOCK = 100_000_000  # numbers
_TOL = 1e-8
_GRAM_FLOOR = 0.01  # the Gram matrix loses the last digits of a singular value below this

Triplets = tuple[Floats, Floats, Floats]


def is_small(N: Normalised) -> bool:
    """Whether every singular value is computed: the shorter side decides, if products are cheap."""
    return N.size <= DENSE_SIDE and N.size * N.cost <= _WORK / 4


def dense_triplets(
    N: Normalised, k: int, vectors: bool, cancel: threading.Event | None
) -> Triplets:
    """All the values, with the leading k vectors if they are asked for."""
    identity = np.eye(N.size)
    if N.size > 200 or N.length > DENSE_SIDE:  # the Gram matrix is several times faster
        gram = np.empty_like(identity)
        for first in range(0, N.size, 32):
            check_cancel(cancel)
            gram[first : first + 32] = N.gram(identity[:, first : first + 32].copy()).T
        squares, right = (
            np.linalg.eigh(gram) if vectors else (np.linalg.eigvalsh(gram), gram[:, :0])
        )
        values = np.sqrt(np.maximum(squares[::-1], 0))
        if values[k - 1] > _GRAM_FLOOR:
            right = right[:, ::-1][:, :k]
            return N.times(right) / values[: right.shape[1]] if vectors else right, values, right
        if N.length > DENSE_SIDE:
            check_memory(N, k)
            left, values[:k], right = _within(N, np.linalg.eigh(gram)[1][:, -k:])
            return left, -np.sort(-values), right
    return _within(N, identity)


def block_triplets(
    N: Normalised,
    k: int,
    *,
    crowded: bool,
    start: Floats | None,
    rtol: float | None,
    floor: float,
    cancel: threading.Event | None,
) -> tuple[Triplets, bool]:
    """The leading k, and whether they converged.

    ``crowded`` says that they lie too near 1 for polynomials to tell them apart soon. With
    ``rtol``, a 1 − σ below ``floor`` counts as found, since the errors in P are that large.
    ``start`` may hold columns that are rich in the wanted vectors.
    """
    affordable = _WORK / ((k + 8) * (N.cost + 5 * N.length))  # products with the block

    def accurate(gaps: Floats, errors: Floats) -> Bools:
        """Whether errors of this size in 1 − σ² are small enough."""
        assert rtol is not None
        sigma = np.sqrt(np.maximum(1 - gaps, 0))
        allowed = rtol * (1 - sigma)
        return np.asarray((errors <= allowed * np.maximum(2 * sigma, allowed)) | (gaps <= floor))

    basis = None
    if crowded and N.factorable:
        with contextlib.suppress(ValueError):  # no factor
            basis, converged = lowest_eigenpairs(
                lambda block: block - N.gram(block),
                N.preconditioner(),
                N.top,
                k,
                tol=_TOL,
                accurate=accurate if rtol else None,
                start=start,
                rounds=int(np.clip(affordable / 10, 20, 200)),
                cancel=cancel,
            )
    if basis is None:
        _, basis, converged = leading_eigenpairs(
            N.gram,
            N.size,
            k,
            tol=_TOL,
            cancel=cancel,
            lowest=0.0,
            most_products=int(np.clip(affordable, 30, 3000)),
            known=N.top,
            accurate=(lambda values, errors: accurate(1 - values, errors)) if rtol else None,
        )
    return _within(N, basis), converged


def check_memory(N: Normalised, k: int) -> None:
    if (k + 1) * N.length > _LARGEST_BLOCK:
        raise InputError(
            f"{k} singular vectors of length {N.length:,} need too much memory. "
            f"Ask for at most k = {max(_LARGEST_BLOCK // N.length - 1, 1)}."
        )


def _within(N: Normalised, basis: Floats) -> Triplets:
    """The best triplets whose right vectors lie in the span of these nearly orthonormal columns."""
    basis = np.ascontiguousarray(basis)
    image = N.times(basis)
    if N.length > DENSE_SIDE:
        squares, rotation = scipy.linalg.eigh(image.T @ image, basis.T @ basis)
        if squares[0] > _GRAM_FLOOR**2:
            values, rotation = np.sqrt(squares[::-1]), np.ascontiguousarray(rotation[:, ::-1])
            return image @ (rotation / values), values, basis @ rotation
    left, values, rotation = scipy.linalg.svd(image, full_matrices=False, lapack_driver="gesvd")
    return left, values, basis @ rotation.T
