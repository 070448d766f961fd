"""A matrix that is known only by its products: a SciPy ``LinearOperator``."""

from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import deviation
from balancing.errors import InputError

PRODUCT_ERROR = 1e-5
"""How far two ways to one number may differ, given that an operator may work in float32."""


class Products(LinearOperator):
    """diag(left) A diag(right), for a caller's operator A.

    Every product is a fresh float64 array, which the solvers may write to, whatever A returns.
    ``went_negative`` tells whether a nonnegative vector has ever had an image with a negative part.
    """

    went_negative = False

    def __init__(self, A: Any, left: Floats | None = None, right: Floats | None = None) -> None:
        super().__init__(np.float64, A.shape)
        self._A = A
        self._left = np.ones(A.shape[0]) if left is None else left
        self._right = np.ones(A.shape[1]) if right is None else right

    def _matvec(self, x: Floats) -> Floats:
        return self._watched(x, self._left * self._A.matvec(self._right * x.ravel()))

    def _rmatvec(self, y: Floats) -> Floats:
        return self._watched(y, self._right * self._A.rmatvec(self._left * y.ravel()))

    def _watched(self, vector: Floats, image: Floats) -> Floats:
        if image.min() < 0 <= vector.min():
            self.went_negative = True
        return np.asarray(image)

    def _matmat(self, X: Floats) -> Floats:
        try:
            return np.asarray(self._left[:, None] * self._A.matmat(self._right[:, None] * X))
        except ValueError:  # many a matvec cannot take the n × 1 arrays that SciPy then passes
            return super()._matmat(X)

    def _rmatmat(self, Y: Floats) -> Floats:
        try:
            return np.asarray(self._right[:, None] * self._A.rmatmat(self._left[:, None] * Y))
        except ValueError:
            return np.column_stack([self._rmatvec(y) for y in Y.T])


def check_products(A: Any) -> Products:
    """Test what two products can show: that A is real and finite, and that Aᵀ belongs to it."""
    if A.dtype is not None and A.dtype.kind == "c":
        raise InputError("The operator is complex. Balance a real, nonnegative one instead.")
    checked, rng = Products(A), np.random.default_rng(0)
    y, x = (rng.uniform(0.01, 1, size) for size in A.shape)
    image = checked.matvec(x)
    try:
        back = checked.rmatvec(y)
    except NotImplementedError:
        raise InputError(
            "The operator has no product with its transpose. Give it an rmatvec; for a symmetric "
            "matrix that is the same function as matvec."
        ) from None
    if not all(((part >= 0) & (part < np.inf)).all() for part in (image, back)):
        raise InputError(
            "The operator's product with a positive vector has a negative, NaN or infinite part. "
            "Balancing needs finite, nonnegative entries. If the part is negative only by "
            "rounding, as in a product by FFT, leave out its nearly empty row or column."
        )
    if abs(y @ image - x @ back) > PRODUCT_ERROR * (y @ image):
        raise InputError(
            f"The operator's rmatvec is not the transpose of its matvec: yᵀ(Ax) is {y @ image:.6g} "
            f"but (Aᵀy)ᵀx is {x @ back:.6g}. Correct one of them."
        )
    return checked


def rounding_error(A: Any, r: Floats, c: Floats) -> float:
    """The largest relative error in a part of Ac or Aᵀr, found by repeating them rescaled."""
    pairs = (A @ c, A @ (c * np.pi)), (A.T @ r, A.T @ (r * np.pi))
    return max(deviation(again / (np.pi * once)) for once, again in pairs)


def require_entries(A: object, work: str) -> None:
    if isinstance(A, LinearOperator):
        raise InputError(
            f"{work} needs the entries of the matrix, and a LinearOperator gives only products. "
            "Pass an array or a sparse matrix. Only balance, continuation and spectrum work from "
            "products alone."
        )
