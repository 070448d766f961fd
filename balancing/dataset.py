"""A matrix with its labels and with notes on how it was obtained."""

import warnings
from collections.abc import Hashable, Mapping, Sized
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Ints, check_indices
from balancing.core.inputs import as_checked, unwrap
from balancing.core.labels import (
    Keys,
    LabelledMatrix,
    Labels,
    as_frame,
    as_labels,
    names,
    require_small,
)
from balancing.core.reports import Report, Reported
from balancing.core.wording import counted
from balancing.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(LabelledMatrix, Reported):
    """A nonnegative matrix from a file or the gallery. Every function takes it in place of A.

    Attributes
    ----------
    matrix : scipy.sparse.csr_array
        In float64, with sorted indices, no duplicates and no stored zeros.
    row_labels, col_labels : list of str
        The name of each row and column.
    notes : list of str
        Every guess and repair that was made while reading, in words.
    name : str
        The name of the file or the example.
    row_attributes, col_attributes : dict
        Each maps a name to one value for each row or column, with None where there is none.
    group_attribute : str or None
        The row attribute that holds known groups.
    all_bins : list of str or None
        For a filtered contact map, the labels of all its bins, the dropped ones included.
    row_keys, col_keys, all_bin_keys : sequence or None
        If it was made from a DataFrame or a graph, the index, columns or nodes that the labels
        spell. Results and ``to_frame`` give these back.

    Warns
    -----
    UserWarning
        If there are more or fewer labels or attribute values than rows or columns.

    Examples
    --------
    >>> import balancing
    >>> data = balancing.load(b"from,to,trips\\nA,B,3\\nB,A,2\\nA,A,1\\n")
    >>> data.to_frame()
         A    B
    A  1.0  3.0
    B  2.0  0.0
    """

    matrix: sp.csr_array
    row_labels: list[str]
    col_labels: list[str]
    notes: list[str] = field(default_factory=list)
    name: str = ""
    row_attributes: dict[str, list[object]] = field(default_factory=dict)
    col_attributes: dict[str, list[object]] = field(default_factory=dict)
    group_attribute: str | None = None
    all_bins: list[str] | None = None
    row_keys: Keys = None
    col_keys: Keys = None
    all_bin_keys: Keys = None

    def __post_init__(self) -> None:
        if sp.issparse(self.matrix):
            check_indices(self.matrix)
        shape: tuple[int, ...] = getattr(self.matrix, "shape", ())
        if len(shape) == 2:
            _check_lengths("row", shape[0], self.row_labels, self.row_attributes)
            _check_lengths("column", shape[1], self.col_labels, self.col_attributes)
        for name, labels in (
            ("row_keys", self.row_labels),
            ("col_keys", self.col_labels),
            ("all_bin_keys", self.all_bins),
        ):
            keys = getattr(self, name)
            if keys is not None and (labels is None or as_labels(keys) != list(labels)):
                object.__setattr__(self, name, None)  # the labels were replaced, and now count

    def to_frame(self) -> "pd.DataFrame":
        """The matrix under its labels. It may have at most 4,000,000 positions."""
        require_small(self.matrix, "matrix, row_labels and col_labels")
        return as_frame(self.matrix.toarray(), *unwrap(self)[1:])

    def _report(self) -> Report:
        m, n = self.matrix.shape
        headline = f"Dataset {self.name!r}: {m:,} × {n:,}, {counted(self.matrix.nnz, 'nonzero')}"
        table = {"row": self.row_labels, "nonzeros": np.diff(self.matrix.indptr)}
        return Report(headline, self.notes, table | self.row_attributes)


def _check_lengths(side: str, size: int, labels: Labels, attributes: Mapping[str, Any]) -> None:
    """Warn of names or values that cannot be in step. It is no error, as a solve needs neither."""
    columns = {f"values of {name!r}": values for name, values in (attributes or {}).items()}
    for what, values in ({"labels": labels} | columns).items():
        if isinstance(values, Sized) and len(values) not in (0, size):
            message = (
                f"The dataset has {counted(size, side)} but {len(values):,} {what} for them. Give "
                f"one for each {side}, in the order of the matrix."
            )
            warnings.warn(message, stacklevel=4)


def as_dataset(A: Any, weight: Hashable = "weight") -> Dataset:
    """A checked matrix as a dataset, numbered from 0 if it has no labels."""
    checked = as_checked(A, weight)
    matrix = sp.csr_array(checked.matrix)
    if isinstance(A, Dataset):
        return replace(A, matrix=matrix)
    m, n = matrix.shape
    labels = names(checked.row_labels, range(m)), names(checked.col_labels, range(n))
    return Dataset(matrix, *labels, row_keys=checked.row_keys, col_keys=checked.col_keys)


def submatrix(data: Dataset, rows: Ints, cols: Ints) -> Dataset:
    """These rows and columns of a dataset, with their labels and attributes."""
    if not (len(rows) and len(cols)):
        raise InputError("These options leave no rows or no columns. Drop less.")
    return replace(
        data,
        matrix=data.matrix[rows][:, cols],
        row_labels=[data.row_labels[i] for i in rows.tolist()],
        col_labels=[data.col_labels[j] for j in cols.tolist()],
        row_keys=_keys_at(data.row_keys, rows),
        col_keys=_keys_at(data.col_keys, cols),
        row_attributes={k: [v[i] for i in rows.tolist()] for k, v in data.row_attributes.items()},
        col_attributes={k: [v[j] for j in cols.tolist()] for k, v in data.col_attributes.items()},
    )


def _keys_at(keys: Any, positions: Ints) -> Keys:
    """A pandas index stays one, with its type and its name."""
    if keys is None:
        return None
    return keys.take(positions) if hasattr(keys, "take") else [keys[i] for i in positions.tolist()]
