"""Let a caller watch the Ritz values of the eigensolvers. Unwatched, this costs nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from balancing.core.arrays import Floats

Watcher = Callable[[Floats], object]
"""Is given the operator projected on the solver's basis, each time the basis grows."""

_WATCHER: ContextVar[Watcher | None] = ContextVar("ritz_watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Report to ``watcher`` on the eigensolvers that this thread runs meanwhile."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def report_basis(basis: Floats, images: Floats) -> None:
    """For a solver to call with its orthonormal basis, and the operator times that basis."""
    if watcher := _WATCHER.get():
        watcher(basis.T @ images)


def reporting_arpack(apply: Callable[[Floats], Floats], room: int) -> Callable[[Floats], Floats]:
    """``apply``, for ARPACK to find one eigenpair with, in a basis of ``room`` vectors."""
    watcher = _WATCHER.get()
    return _ArpackProducts(apply, room, watcher) if watcher else apply


class _ArpackProducts:
    """SciPy hides ARPACK's basis, but the products that ARPACK asks for give it away.

    Each is with the next Lanczos vector. When the basis is full, ARPACK keeps the leading half of
    the Ritz vectors and goes on from there.
    """

    def __init__(self, apply: Callable[[Floats], Floats], room: int, watcher: Watcher) -> None:
        self._apply, self._room, self._watcher = apply, room, watcher
        self._size = 0
        self._rows = np.empty((2, room, 0))  # the basis and its images, a vector to a row
        self._projected = np.empty((room, room))

    def __call__(self, v: Floats) -> Floats:
        image = self._apply(v)
        if not self._size:
            self._rows = np.empty((2, self._room, v.size))
        elif self._size == 1 and abs(self._rows[0, 0] @ v) > 1e-6:
            self._size = 0  # the first product only prepared the starting vector
        elif self._size == self._room:
            self._restart()
        self._extend(np.array([v, image]))
        self._watcher(self._projected[: self._size, : self._size])
        return image

    def _restart(self) -> None:
        values, rotation = np.linalg.eigh(self._projected)
        kept = self._size = self._room // 2
        self._rows[:, :kept] = rotation[:, -kept:].T @ self._rows
        self._projected[:kept, :kept] = np.diag(values[-kept:])

    def _extend(self, pair: Floats) -> None:
        size, rows, projected = self._size, self._rows, self._projected
        pair -= (rows[0, :size] @ pair[0]) @ rows[:, :size]  # what rounding has let through
        rows[:, size] = pair / np.linalg.norm(pair[0])
        projected[size, : size + 1] = rows[0, : size + 1] @ rows[1, size]
        projected[:size, size] = projected[size, :size]
        self._size += 1


def ritz_values(projected: Floats) -> Floats:
    """The eigenvalues of what a watcher is given, largest first."""
    return np.asarray(np.linalg.eigvalsh(projected)[::-1], float)
