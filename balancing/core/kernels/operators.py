"""Products with a nonnegative matrix plus a rank-one term that is never formed."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

from balancing.core.arrays import Floats, Ints, Matrix
from balancing.core.environment import usable_cores
from balancing.core.kernels import native
from balancing.core.kernels.patterns import fits_native, index_arrays
from balancing.core.kernels.vectors import combine, total

Tally = Callable[[int], None]
Sweep = tuple[Floats, Floats, Floats | None]

_SMALL_DENSE = 2500  # entries; up to here a call of BLAS costs more than its arithmetic
_LARGE_FROM = 400_000  # nonzeros; such a matrix outgrows a core's own cache
_THREADS_FROM = 2_500_000  # nonzeros; below this, waking a thread costs what it saves
_MOST_THREADS = 4  # each needs output vectors of its own, and memory bandwidth runs out
_WINDOW = 4096  # rows are sorted by length within windows, which keeps memory access local


class Operator:
    """B = A + γ·abᵀ, through SciPy or BLAS. Without ``a`` and ``b`` both are all ones.

    ``tally`` is told the number of matrix-vector products before they are made. It may raise to
    interrupt the caller.
    """

    def __init__(
        self,
        matrix: Matrix,
        gamma: float = 0.0,
        tally: Tally = lambda count: None,
        a: Floats | None = None,
        b: Floats | None = None,
    ) -> None:
        self.matrix, self.gamma, self.tally = matrix, gamma, tally
        self.shape: tuple[int, int] = (matrix.shape[0], matrix.shape[1])
        self.has_entries = not isinstance(matrix, LinearOperator)  # or only products are known
        self._a, self._b = a, b
        self._transpose: Matrix | None = None
        self._squared: Matrix | None = None

    @cached_property
    def a(self) -> Floats:
        return np.ones(self.shape[0]) if self._a is None else self._a

    @cached_property
    def b(self) -> Floats:
        return np.ones(self.shape[1]) if self._b is None else self._b

    def times(self, x: Floats) -> Floats:
        """Bx, for a vector or a block of columns."""
        return self._product(self.matrix, self.a, self.b, x)

    def transpose_times(self, y: Floats) -> Floats:
        """Bᵀy, for a vector or a block of columns."""
        if self._transpose is None:
            self._transpose = self.matrix.T
        return self._product(self._transpose, self.b, self.a, y)

    def gram(self, w: Floats, x: Floats, d: Floats | None = None) -> Floats:
        """Bᵀ diag(w) B x + diag(d) x."""
        out = self.transpose_times(w * self.times(x))
        return out if d is None else out + d * x

    def gram_block(self, w: Floats, X: Floats) -> Floats:
        """Bᵀ diag(w) B X, for a block of columns."""
        return self.transpose_times(w[:, None] * self.times(X))

    def sweep(self, c: Floats, p: Floats, squares: bool = False) -> Sweep:
        """r = p/(Bc), Bᵀr and, if asked for, the diagonal of Aᵀ diag(r²/p) A."""
        r = p / self.times(c)
        return r, self.transpose_times(r), self._squares(r, p) if squares else None

    def _product(self, matrix: Matrix, left: Floats, right: Floats, x: Floats) -> Floats:
        self.tally(1 if x.ndim == 1 else x.shape[1])
        out: Floats = matrix @ x
        if self.gamma:
            out += np.multiply.outer(left, self.gamma * (right @ x))
        return out

    def _squares(self, r: Floats, p: Floats) -> Floats:
        if not self.has_entries:
            return np.zeros(self.shape[1])  # only a preconditioner wants them, and can do without
        self.tally(1)
        if isinstance(self.matrix, np.ndarray):
            return np.asarray(np.einsum("ij,ij,i->j", self.matrix, self.matrix, r * r / p))
        if self._squared is None:
            self._squared = (self.matrix * self.matrix).T
        return np.asarray(self._squared @ (r * r / p))


class CompiledOperator(Operator):
    """A + γ·eeᵀ for sparse or small A, with fused kernels, and threads when A is large."""

    def __init__(self, matrix: Matrix, gamma: float, tally: Tally, ones: bool) -> None:
        super().__init__(matrix, gamma, tally)
        self._scratch: dict[tuple[int, int], Floats] = {}
        self._parts: list[tuple[Ints, Ints, Floats | None, Ints, Floats | None]]
        if isinstance(matrix, np.ndarray):
            indptr, indices, order = _full_pattern(*self.shape)
            self._parts = [(indptr, indices, matrix.ravel(), order, None)]
            return
        indptr, indices = index_arrays(matrix)
        data = None if ones else np.ascontiguousarray(matrix.data)
        m, n = self.shape
        large = matrix.nnz >= _LARGE_FROM and n < 2**30
        order = np.arange(m, dtype=np.int32) if large else _by_length(indptr)
        threads = min(usable_cores(), _MOST_THREADS) if matrix.nnz >= _THREADS_FROM else 1
        shares = [order]
        if threads > 1:
            work = indptr + np.arange(indptr.size)
            shares = np.split(order, work.searchsorted(work[-1] * np.arange(1, threads) / threads))
            self._pool = ThreadPoolExecutor(threads - 1)
        self._parts = [
            (indptr, indices, data, share, np.empty(2 * n) if large else None) for share in shares
        ]

    def times(self, x: Floats) -> Floats:
        if x.ndim > 1:
            return super().times(x)
        self.tally(1)
        out = np.empty(self.shape[0])
        self._run(native.gather, (x, self._shift(x), out))
        return out

    def transpose_times(self, y: Floats) -> Floats:
        if y.ndim > 1:
            return super().transpose_times(y)
        self.tally(1)
        out = np.zeros(self.shape[1])
        self._run(native.scatter, (y,), out)
        out += self._shift(y)
        return out

    def gram(self, w: Floats, x: Floats, d: Floats | None = None) -> Floats:
        self.tally(2)
        if len(self._parts) == 1:
            out = np.empty(self.shape[1])
            native.whole_gram(*self._parts[0], x, self.gamma, w, d, out)
            return out
        out = np.zeros(self.shape[1]) if d is None else d * x
        weight = self._run(native.gram, (x, self._shift(x), w), out)
        if self.gamma:
            out += self.gamma * weight
        return out

    def gram_block(self, w: Floats, X: Floats) -> Floats:
        self.tally(2 * X.shape[1])
        X = np.ascontiguousarray(X)
        out, sums = _aligned_zeros(X.shape), np.zeros(X.shape[1])
        shift = self.gamma * (self.b @ X) if self.gamma else np.zeros(X.shape[1])
        self._run(native.gram_block, (X, shift, w), out, sums)
        if self.gamma:
            out += self.gamma * sums
        return out

    def sweep(self, c: Floats, p: Floats, squares: bool = False) -> Sweep:
        self.tally(3 if squares else 2)
        r, out = np.empty(self.shape[0]), np.zeros(self.shape[1])
        squared = np.zeros(self.shape[1]) if squares else None
        self._run(native.sweep, (c, self._shift(c), p, r), out, squared)
        if self.gamma:
            out += self._shift(r)
        return r, out, squared

    def _shift(self, x: Floats) -> float:
        return self.gamma * total(x) if self.gamma else 0.0

    def _run(self, kernel: Callable[..., float], shared: tuple[Any, ...], *sums: Any) -> float:
        """Run a kernel on every share of the rows; each thread adds into ``sums`` of its own."""
        if len(self._parts) == 1:
            return kernel(*self._parts[0], *shared, *sums)
        return self._run_in_threads(kernel, shared, sums)

    def _run_in_threads(
        self, kernel: Callable[..., float], shared: tuple[Any, ...], sums: tuple[Any, ...]
    ) -> float:
        def other(k: int) -> tuple[float, list[Any]]:
            own = [
                None if to is None else self._zeros((k, i), to.size) for i, to in enumerate(sums)
            ]
            return kernel(*self._parts[k], *shared, *own), own

        futures = [self._pool.submit(other, k) for k in range(1, len(self._parts))]
        value = kernel(*self._parts[0], *shared, *sums)
        for future in futures:
            more, vectors = future.result()
            value += more
            for vector, into in zip(vectors, sums, strict=True):
                if into is not None:
                    combine(1.0, vector, 1.0, into)
        return value

    def _zeros(self, key: tuple[int, int], size: int) -> Floats:
        """Scratch space that is kept, since fresh pages cost more than clearing old ones."""
        if key not in self._scratch or self._scratch[key].size != size:
            self._scratch[key] = np.empty(size)
        self._scratch[key].fill(0)
        return self._scratch[key]


def make_operator(
    matrix: Matrix, gamma: float, tally: Tally = lambda count: None, *, ones: bool = False
) -> Operator:
    """The fastest operator for A + γ·eeᵀ. ``ones`` promises that every stored entry is 1."""
    if is_small_array(matrix) or (isinstance(matrix, sp.csr_array) and fits_native(matrix)):
        return CompiledOperator(matrix, gamma, tally, ones)
    return Operator(matrix, gamma, tally)


def is_small_array(matrix: Matrix) -> bool:
    """Whether the compiled kernels take this dense matrix."""
    return native is not None and isinstance(matrix, np.ndarray) and matrix.size <= _SMALL_DENSE


def _aligned_zeros(shape: tuple[int, ...]) -> Floats:
    """Zeros that start on a cache line, so that a row of eight takes one line and not two."""
    size = math.prod(shape)
    room = np.zeros(size + 8)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + size].reshape(shape)


@lru_cache(maxsize=64)
def _full_pattern(m: int, n: int) -> tuple[Ints, Ints, Ints]:
    """The offsets, the columns and the order of the rows of a dense matrix, taken as CSR."""
    offsets, rows = np.arange(m + 1, dtype=np.int32) * np.int32(n), np.arange(m, dtype=np.int32)
    return offsets, np.tile(np.arange(n, dtype=np.int32), m), rows


def _by_length(indptr: Ints) -> Ints:
    """An order of the rows with runs of equal length, so that the ends of loops are predictable."""
    lengths = np.minimum(indptr[1:] - indptr[:-1], 63).astype(np.uint8)
    order = np.empty(lengths.size, np.int32)
    for first in range(0, lengths.size, _WINDOW):
        window = slice(first, first + _WINDOW)
        order[window] = lengths[window].argsort(kind="stable") + first
    return order
