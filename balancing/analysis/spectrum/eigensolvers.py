"""Leading eigenpairs of a symmetric operator, by block methods.

A block method finds every member of a tight cluster, which single-vector Lanczos can miss.
"""

import threading
from collections.abc import Callable

import numpy as np
import scipy.linalg

from balancing.core.arrays import Bools, Floats
from balancing.core.kernels.vectors import combine, dot
from balancing.errors import check_cancel

_HIGHEST_DEGREE = 200
_GROWTH = 12.0  # log of the most that one vector's error may grow, lest it swamp the others
# Each step of inverse iteration damps what lies at this share of the least Ritz value.
_OPENING_SHIFTS = (0, 0, 0, 0.5, 0.85, 0.25, 0.7, 0.95, 0.4, 0.8, 0.6, 0.1, 0)
_SHIFTS_FROM_A_START = (0, 0.5, 0.85, 0.25, 0.7, 0.95, 0.4, 0.8, 0)
_DEPENDENT = 1e-10  # a direction with a smaller share of its squared length adds only rounding

Accurate = Callable[[Floats, Floats], Bools]
"""Given Ritz values and the size of their errors, says which are good enough."""


def leading_eigenpairs(
    apply: Callable[[Floats], Floats],
    n: int,
    k: int,
    *,
    tol: float = 1e-8,
    seed: int = 0,
    cancel: threading.Event | None = None,
    lowest: float = -1.0,
    most_products: int = 2000,
    known: Floats | None = None,
    accurate: Accurate | None = None,
) -> tuple[Floats, Floats, bool]:
    """The k largest eigenvalues of a symmetric operator, their vectors, and whether they converged.

    This is Chebyshev-filtered subspace iteration.
    ``apply`` maps a block of columns to a new one, at most ``most_products`` times. No eigenvalue
    may lie below ``lowest``. ``known`` is an eigenvector to start from. Converged means that
    ‖Av − θv‖ ≤ tol for every pair, or that ``accurate`` accepts these norms; if not, the values are
    lower bounds.
    """

    def times(block: Floats) -> Floats:
        check_cancel(cancel)
        return apply(block)

    k = min(k, n)
    block = np.random.default_rng(seed).standard_normal((n, min(n, k + max(8, k // 3))))
    if known is not None:
        block[:, 0] = known
    used, degree = 0, 4
    while True:
        block = np.ascontiguousarray(scipy.linalg.qr(block, mode="economic", overwrite_a=True)[0])
        image = times(block)
        values, rotation = np.linalg.eigh(block.T @ image)
        values, rotation = values[::-1], np.ascontiguousarray(rotation[:, ::-1])
        block, image = block @ rotation, image @ rotation
        errors = np.linalg.norm(image[:, :k] - block[:, :k] * values[:k], axis=0)
        found = accurate(values[:k], errors) if accurate else errors <= tol
        converged, used = bool(found.all()), used + 1
        if converged or used >= most_products:
            return values[:k], block[:, :k], converged
        # Damp [lowest, cut]; stay below the wanted values even when they are all alike.
        cut = max(min(values[-1], values[k - 1] - errors[-1]), lowest + 1e-6)
        centre, radius = (cut + lowest) / 2, (cut - lowest) / 2
        rates = np.arccosh(np.maximum((values[:k] + errors - centre) / radius, 1 + 1e-12))
        safe = np.min((_GROWTH - np.log(errors.clip(1e-14, 1))) / rates)
        limit = min(_HIGHEST_DEGREE, 2 * degree, most_products - used, safe)
        degree = max(int(limit), 1)
        older, block = block, np.ascontiguousarray((image - centre * block) / radius)
        for _ in range(degree - 1):
            image = np.ascontiguousarray(times(block), dtype=np.float64)
            combine(-2 * centre / radius, block, 2 / radius, image)
            combine(-1.0, older, 1.0, image)
            older, block = block, image
        used += degree - 1


def lowest_eigenpairs(
    apply: Callable[[Floats], Floats],
    precondition: Callable[[Floats], Floats],
    known: Floats,
    k: int,
    *,
    tol: float,
    rounds: int,
    start: Floats | None = None,
    accurate: Accurate | None = None,
    cancel: threading.Event | None = None,
) -> tuple[Floats, bool]:
    """The vectors of the k smallest eigenvalues of an operator with 0 ≤ L ≤ I, by LOBPCG.

    ``precondition`` acts on one vector like the inverse of L, which tells apart eigenvalues too
    close to 0 for any short polynomial. ``known`` is an eigenvector to start from. Converged means
    that every residual r has ‖r‖ ≤ tol, or that ``accurate`` accepts √(θ·rᵀL⁻¹r): some eigenvalue
    lies about that near to θ. Columns in ``start`` that are rich in the wanted vectors save steps.
    """
    n = known.size
    width = min(n, k + max(8, k // 5))
    block = _inverse_iteration(precondition, known, width, start, cancel)
    for _ in range(2):  # an inexact preconditioner leaves rough errors, and plain steps damp those
        combine(-0.95, apply(block).ravel(), 1.0, block.ravel())
    image = apply(block)
    values, rotation = scipy.linalg.eigh(block.T @ image, block.T @ block)
    block, image = block @ rotation, image @ rotation
    momentum = mapped_momentum = np.zeros((n, 0))
    for _ in range(rounds):
        residuals = np.ascontiguousarray((image - block * values).T)
        found = np.einsum("ij,ij->i", residuals, residuals) <= (1e-14 if accurate else tol) ** 2
        steps = np.zeros(residuals.shape)
        for columns in (np.arange(k), np.arange(k, width)):  # the last round needs only the first k
            for i in columns[~found[columns]]:
                check_cancel(cancel)
                steps[i] = precondition(residuals[i])
            if accurate:
                errors = np.sqrt(np.abs(values * np.einsum("ij,ij->i", residuals, steps)))
                found[columns] |= accurate(values, errors)[columns]
            if found[:k].all():
                return block[:, :k], True
        steps = steps[steps.any(axis=1)].T
        steps = steps - block @ (block.T @ steps)
        extra = np.hstack([steps, momentum])
        mapped = np.hstack([apply(np.ascontiguousarray(steps)), mapped_momentum])
        values, kept, added = _lowest_ritz(values, block, image, extra, mapped)
        momentum, mapped_momentum = extra @ added, mapped @ added
        block, image = block @ kept + momentum, image @ kept + mapped_momentum
    return block[:, :k], False


def _inverse_iteration(
    precondition: Callable[[Floats], Floats],
    known: Floats,
    width: int,
    start: Floats | None,
    cancel: threading.Event | None,
) -> Floats:
    """Independent columns to start from. A step costs a sixth of a round of LOBPCG."""
    rows = np.random.default_rng(0).random((width - 1, known.size)) - 0.5
    shifts: tuple[float, ...] = _OPENING_SHIFTS if width > 1 else ()
    if start is not None:
        rows[: start.shape[1]] = start.T[: len(rows)]
        shifts = _SHIFTS_FROM_A_START
    images, gram = np.empty(rows.shape), rows @ rows.T
    for shift in shifts:
        check_cancel(cancel)
        for row, image in zip(rows, images, strict=True):
            image[:] = precondition(row)
        if shift:
            least = scipy.linalg.eigh(rows @ images.T, gram, eigvals_only=True)[0]
            combine(-shift * least, rows.ravel(), 1.0, images.ravel())
        rows, images = images, rows
        for row in rows:
            combine(-dot(known, row), known, 1.0, row)
            row /= dot(row, row) ** 0.5
        for _ in range(3):  # keep the rows from falling onto the same few vectors
            squares, axes = np.linalg.eigh(gram := rows @ rows.T)
            if squares[0] > 1e-3:
                break
            rows = (axes / np.sqrt(squares.clip(1e-14))).T @ rows
    return np.ascontiguousarray(np.vstack([known, rows]).T)


def _lowest_ritz(
    values: Floats, block: Floats, image: Floats, extra: Floats, mapped: Floats
) -> tuple[Floats, Floats, Floats]:
    """New Ritz values, and their vectors' coefficients on the old ones and on ``extra``.

    Only small matrices are orthonormalised: doing it to the columns would take most of the time.
    """
    overlap, coupling = block.T @ extra, image.T @ extra
    gram = extra.T @ extra
    scale = 1 / np.sqrt(np.maximum(gram.diagonal(), 1e-300))
    shares, axes = np.linalg.eigh((gram - overlap.T @ overlap) * scale * scale[:, None])
    useful = shares > _DEPENDENT
    new = scale[:, None] * axes[:, useful] / np.sqrt(shares[useful])
    width = values.size
    basis = np.block([[np.eye(width), -overlap @ new], [np.zeros((len(new), width)), new]])
    energy = np.block([[np.diag(values), coupling], [coupling.T, extra.T @ mapped]])
    values, rotation = np.linalg.eigh(basis.T @ energy @ basis)
    coefficients = basis @ rotation[:, :width]
    return values[:width], coefficients[:width], coefficients[width:]
