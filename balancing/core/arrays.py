"""The array types that the package passes around, and the check of a sparse matrix's indices."""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from balancing.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer]
Bools: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = sp.csr_array | Floats


def check_indices(A: Any) -> None:
    """Raise InputError if a 2-D sparse matrix points outside its shape or its own arrays.

    SciPy and the compiled kernels use the indices unchecked, and would read outside their memory.
    """
    m, n = A.shape
    if A.format == "coo":
        if not A.row.size == A.col.size == A.data.size:
            raise _damaged("row, col and data differ in length")
        _require_within(A.row, m, "row", A)
        _require_within(A.col, n, "column", A)
    elif A.format == "lil":
        if [*map(len, A.rows)] != [*map(len, A.data)] or len(A.rows) != m:
            raise _damaged("rows and data differ in length")
        _require_within(np.array([j for row in A.rows for j in row], int), n, "column", A)
    elif A.format == "csc":
        _check_compressed(A, n, m, "row")
    elif A.format == "csr":
        _check_compressed(A, m, n, "column")
    elif A.format == "bsr":
        _check_compressed(A, m // A.blocksize[0], n // A.blocksize[1], "block column")


def _check_compressed(A: Any, outer: int, inner: int, side: str) -> None:
    indptr, stored = A.indptr, min(len(A.indices), len(A.data))
    if indptr.size != outer + 1 or indptr[0] or indptr[-1] > stored:
        raise _damaged(f"indptr must hold {outer + 1:,} offsets from 0 to {stored:,}")
    if (indptr[1:] < indptr[:-1]).any():
        raise _damaged("indptr decreases")
    _require_within(A.indices[: indptr[-1]], inner, side, A)


def _require_within(indices: Ints, size: int, side: str, A: Any) -> None:
    unsigned = indices.view(f"u{indices.itemsize}")  # a negative index becomes a huge one
    if indices.size and unsigned.max() >= size:
        raise InputError(
            f"The sparse matrix has the {side} index {indices[unsigned.argmax()]:,}, outside its "
            f"shape {A.shape[0]:,} × {A.shape[1]:,}. SciPy counts from 0: subtract 1 from indices "
            "that count from 1, or give a larger shape."
        )


def _damaged(fault: str) -> InputError:
    return InputError(
        f"The sparse matrix is damaged: {fault}. Build it again from its entries, with "
        "scipy.sparse.coo_array((values, (rows, cols))) and indices that count from 0."
    )
