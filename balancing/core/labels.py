"""What rows and columns are called.

A *key* is the caller's own object: an item of a DataFrame's index, or a graph's node. A *label* is
a key as text, for messages and files. Where the caller has neither, positions from 0 stand in.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from balancing.core.arrays import Floats, Matrix
from balancing.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Labels: TypeAlias = Sequence[str] | None
Keys: TypeAlias = Sequence[Any] | None

DENSE_LIMIT = 4_000_000
"""The most positions of a sparse matrix that are turned into a dense array or a DataFrame."""


class LabelledMatrix:
    """The part of ``Dataset`` that the input checks read, so that they need not import it."""

    matrix: Any
    row_labels: list[str]
    col_labels: list[str]
    all_bins: list[str] | None
    row_keys: Keys
    col_keys: Keys
    all_bin_keys: Keys


def as_labels(keys: Keys) -> Labels:
    return None if keys is None else [str(key) for key in keys]


def names(labels: Labels, indices: Iterable[Any]) -> list[str]:
    """The labels at ``indices``, or the indices as text when there are no labels."""
    return [str(key) for key in keys_at(labels, indices)]


def keys_at(keys: Keys, indices: Iterable[Any]) -> list[Any]:
    """The keys at ``indices``, or the indices themselves when there are no keys."""
    if hasattr(keys, "take"):  # a pandas index, whose items would come out as NumPy scalars
        return list(keys.take(np.fromiter(indices, int)))  # type: ignore[union-attr]
    return [int(i) if keys is None else keys[i] for i in indices]


def as_index(keys: Keys, size: int) -> "pd.Index":
    """The caller's own index if there was one; otherwise one that keeps each key as it is."""
    import pandas as pd  # slow to load, and many programs never ask for it

    if keys is None:
        return pd.RangeIndex(size)
    if isinstance(keys, pd.Index):
        return keys.copy()
    mixed = len(set(map(type, keys))) > 1
    return pd.Index(list(keys), dtype=object if mixed else None, tupleize_cols=False)


def as_series(values: Any, keys: Keys, name: str) -> "pd.Series":
    import pandas as pd

    return pd.Series(values, as_index(keys, len(values)), name=name, copy=True)


def over_all_bins(values: Floats, labels: Labels, all_bins: Labels) -> Floats:
    """One value for each bin of a contact map, with NaN for the bins that were dropped."""
    if all_bins is None:
        return values
    place = {label: i for i, label in enumerate(labels or ())}
    return np.asarray(np.append(values, np.nan)[[place.get(label, -1) for label in all_bins]])


def as_frame(values: Floats, row_keys: Keys, col_keys: Keys) -> "pd.DataFrame":
    import pandas as pd

    m, n = values.shape
    return pd.DataFrame(values, as_index(row_keys, m), as_index(col_keys, n), copy=False)


def require_small(matrix: Matrix, instead: str) -> None:
    """Refuse to make a large sparse matrix dense, and say what to use ``instead``."""
    m, n = matrix.shape
    if not isinstance(matrix, np.ndarray) and m * n > DENSE_LIMIT:
        raise InputError(
            f"A dense {m:,} × {n:,} matrix has more than {DENSE_LIMIT:,} entries. "
            f"Use {instead} instead."
        )
