"""Recognise a kernel exp(−cost/reg) whose small entries have been lost to underflow."""

import numpy as np
import scipy.sparse as sp

from balancing.core.inputs import Checked

UNDERFLOW_ADVICE = (
    "The matrix looks like exp(−cost/reg) after underflow: it has zeros, and entries that are "
    "barely above zero. If so, the answer may depend on entries that were lost. Give the costs "
    "themselves to balancing.transport(cost, reg), or to the command balancing transport."
)

_FAINT = {False: 1e-100, True: 1e-30}  # by single precision; nothing measured is so small
_LAST_DIGITS = 1e-300
_WIDE = 1e-15  # entries within this factor of the largest are merely in small units
_BLANK_FROM = 100  # positions


def looks_underflowed(A: Checked) -> bool:
    """Whether A has zeros, and also entries so small that the zeros may have underflowed.

    Zeros are ordinary in a sparse matrix, so there an entry must lie at the very end of float64.
    """
    matrix = A.matrix
    if isinstance(matrix, sp.csr_array):
        return 0 < A.smallest < _LAST_DIGITS and matrix.nnz < matrix.shape[0] * matrix.shape[1]
    if not isinstance(matrix, np.ndarray) or A.smallest > 0:
        return False
    if not A.largest:
        return matrix.size >= _BLANK_FROM
    faint = max(min(_FAINT[A.single_precision], _WIDE * A.largest), _LAST_DIGITS)
    return bool(np.count_nonzero(matrix < faint) > np.count_nonzero(matrix == 0))
