"""Turn whatever the caller holds into a checked float64 matrix with labels, or a seed."""

import numbers
import sys
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

from balancing.core.arrays import Bools, Floats, Matrix, check_indices
from balancing.core.kernels.patterns import is_symmetric
from balancing.core.kernels.vectors import extremes
from balancing.core.labels import Keys, LabelledMatrix, Labels, as_labels, names
from balancing.core.matrix_free import check_products, require_entries
from balancing.core.wording import counted, listed
from balancing.errors import InputError

Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

_FLOAT32, _FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)


@dataclass(frozen=True, eq=False)
class Checked:
    """A finite nonnegative matrix: canonical CSR without stored zeros, or a C-ordered array.

    It may share memory with the caller's matrix, so nothing writes to it. ``smallest`` and
    ``largest`` are the extremes of the stored entries. The keys are the caller's own objects, and
    the labels are the same as text. Of a LinearOperator the extremes are unknown, and NaN.
    """

    matrix: Matrix
    row_labels: Labels
    col_labels: Labels
    smallest: float
    largest: float
    row_keys: Keys = None
    col_keys: Keys = None
    all_bins: Labels = None
    all_bin_keys: Keys = None
    single_precision: bool = False  # the caller held it in float32

    @cached_property
    def symmetric(self) -> bool:
        return self.has_entries and is_symmetric(self.matrix)

    @property
    def has_entries(self) -> bool:
        return not isinstance(self.matrix, LinearOperator)


def as_checked(A: Any, weight: Hashable = "weight", *, operators: bool = False) -> Checked:
    """Accept a SciPy sparse matrix, array, DataFrame, NetworkX graph or dataset.

    ``weight`` names the edge attribute that holds a graph's entries; None makes each edge 1.
    Work that needs only products sets ``operators``, to accept a LinearOperator too.
    """
    if isinstance(A, Checked):
        return A
    if _is_plain_array(A) and weight == "weight":  # the rest would slow a small solve by a tenth
        return Checked(A, None, None, *check_entries(A))
    values, row_keys, col_keys = unwrap(A, weight)
    if isinstance(A, LabelledMatrix):
        row_labels, col_labels = _given(A.row_labels), _given(A.col_labels)
        bins = A.all_bins, A.all_bin_keys
    else:
        row_labels, col_labels, bins = as_labels(row_keys), as_labels(col_keys), (None, None)
    if operators and isinstance(values, LinearOperator) and 0 not in values.shape:
        return Checked(check_products(values), None, None, np.nan, np.nan)
    matrix = as_floats(values)
    smallest, largest = check_entries(matrix, row_labels, col_labels)
    if isinstance(matrix, sp.csr_array) and smallest == 0 and matrix.nnz:
        matrix = matrix.copy()
        matrix.eliminate_zeros()
        smallest = float(matrix.data.min(initial=largest))
    single = getattr(values, "dtype", None) is _FLOAT32
    labels, keys = (row_labels, col_labels), (row_keys, col_keys)
    return Checked(matrix, *labels, smallest, largest, *keys, *bins, single)


def as_floats(values: Any) -> Matrix:
    """Canonical CSR or a C-ordered array of float64, whatever its entries are."""
    require_entries(values, "This function")
    matrix = _canonical(values) if sp.issparse(values) else _dense(values)
    if 0 in matrix.shape:
        raise InputError("The matrix is empty. It needs at least one row and one column.")
    return matrix


def check_entries(
    matrix: Matrix, row_labels: Labels = None, col_labels: Labels = None
) -> tuple[float, float]:
    """Return the least and greatest stored entry, refusing negative, NaN and infinite ones."""
    values = matrix.ravel() if isinstance(matrix, np.ndarray) else matrix.data
    if values.size == 0:
        return 0.0, 0.0
    smallest, largest = extremes(values)
    if smallest >= 0 and largest < np.inf:
        return smallest, largest

    def describe(bad: Bools, kind: str) -> str:
        first, count = int(bad.argmax()), int(bad.sum())
        if isinstance(matrix, np.ndarray):
            i, j = divmod(first, matrix.shape[1])
        else:
            i, j = int(np.searchsorted(matrix.indptr, first, "right")) - 1, matrix.indices[first]
        (row,), (col,) = names(row_labels, [i]), names(col_labels, [j])
        return (
            f"The matrix has {counted(count, f'{kind} entry')}; "
            f"the first is {values[first]:g} at row {row}, column {col}."
        )

    for kind, bad in (("NaN", np.isnan(values)), ("infinite", np.isinf(values))):
        if bad.any():
            raise InputError(
                f"{describe(bad, kind)} Replace each with a finite number (0 for no link)."
            )
    raise InputError(
        f"{describe(values < 0, 'negative')} Balancing needs nonnegative entries. Set them to zero "
        "(option zero_negatives=True or --zero-negatives), or take absolute values (abs(A), "
        "absolute=True in load, or --abs). That flips their signs, which is wrong for accounts and "
        "other amounts that are added up.",
        remedy={"absolute": True},
    )


def as_seed(seed: object) -> int:
    """The number itself, one drawn from a generator, or a fresh one for None.

    A result keeps this number, so that any run can be repeated.
    """
    if isinstance(seed, (int, numbers.Integral)) and int(seed) >= 0:
        return int(seed)
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**31 - 1))
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**31 - 1))
    raise InputError(
        f"The seed is {seed!r}. Give a whole number from 0 up, a NumPy Generator, or None for a "
        "fresh one."
    )


def is_instance(value: object, module: str, name: str) -> bool:
    """``isinstance`` without the import: a value's library is loaded already."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def unwrap(A: Any, weight: Hashable = "weight") -> tuple[Any, Keys, Keys]:
    """The unchecked numbers in A, and the keys of its rows and columns."""
    if is_instance(A, "networkx", "Graph"):
        nodes = list(A)
        return _adjacency(A, weight) if nodes else np.empty((0, 0)), nodes, nodes
    if weight != "weight":
        raise InputError(
            f"weight={weight!r} chooses an edge attribute, but this is not a NetworkX graph. Leave "
            "it out. For a file, give it to balancing.load."
        )
    if isinstance(A, LabelledMatrix):
        return A.matrix, _given(A.row_keys, A.row_labels), _given(A.col_keys, A.col_labels)
    if is_instance(A, "pandas", "DataFrame"):
        is_sparse = len(A.columns) > 0 and hasattr(A, "sparse")
        if is_sparse and all(dtype.fill_value == 0 for dtype in A.dtypes):
            return A.sparse.to_coo(), A.index.copy(), A.columns.copy()
        return A.to_numpy(), A.index.copy(), A.columns.copy()
    return A, None, None


def _given(*choices: Keys) -> Keys:
    """The first of these that is neither None nor empty."""
    return next((keys for keys in choices if keys is not None and len(keys)), None)


def _adjacency(graph: Any, weight: Hashable) -> sp.csr_array:
    import networkx

    if weight not in ("weight", None):
        found = list({name: None for *_, data in graph.edges(data=True) for name in data})
        if weight not in found:
            raise InputError(
                f"No edge has the attribute {weight!r}. Give weight=None to count each edge as 1"
                + (f", or one of: {listed(found, show=repr)}." if found else ".")
            )
    try:
        return networkx.to_scipy_sparse_array(graph, dtype=float, weight=weight)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"An edge's {weight} is not a number ({error}). Make every one numeric, or give "
            "weight=None to count each edge as 1."
        ) from error


def _is_plain_array(A: Any) -> bool:
    """Whether A is a matrix that needs no conversion."""
    is_array = type(A) is np.ndarray and A.dtype is _FLOAT64
    return is_array and A.ndim == 2 and A.size > 0 and A.flags.c_contiguous


def _require_real_matrix(values: Any) -> None:
    if values.ndim != 2:
        raise InputError(
            f"Expected a matrix with 2 dimensions but got {values.ndim}. Pass an array, a sparse "
            "matrix, a DataFrame or a graph; read a file with balancing.load first."
        )
    if values.dtype.kind == "c":
        raise InputError(
            "The matrix is complex. Balance the moduli of its entries instead: abs(A).",
            remedy={"absolute": True},
        )


def _canonical(values: Any) -> sp.csr_array:
    _require_real_matrix(values)
    check_indices(values)
    if type(values) is sp.csr_array and values.dtype == np.float64:
        matrix = values
    else:  # convert first: summing duplicates could overflow a small integer type
        matrix = sp.csr_array(values.astype(np.float64, copy=False))
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def _dense(values: Any) -> Floats:
    if np.ma.is_masked(values):
        raise InputError("The array has masked entries. Fill them first: A.filled(0).")
    try:
        array = np.asarray(values)
        _require_real_matrix(array)
        return np.ascontiguousarray(array, dtype=np.float64)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The input is not a table of numbers ({error}). Give every row the same length, "
            "and move text into the labels."
        ) from error
