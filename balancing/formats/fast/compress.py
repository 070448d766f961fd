"""From lists of entries to compressed rows. On large inputs this costs more than parsing them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Ints
from balancing.formats import fast


class Entries(NamedTuple):
    """The rows, columns and values of a matrix's entries. ``values`` of None means ones.

    The indices count from 0, and the caller has checked them.
    """

    rows: Ints
    cols: Ints
    values: Any = None

    def take(self, which: Any) -> "Entries":
        values = None if self.values is None else self.values[which]
        return Entries(self.rows[which], self.cols[which], values)


def compress(lists: Sequence[Entries], shape: tuple[int, int]) -> sp.csr_array:
    """The canonical CSR matrix of all these entries, with repeats summed."""
    weighted = lists[0].values is not None
    if fast.scanner is None or (weighted and lists[0].values.dtype.kind == "c"):
        rows, cols = (np.concatenate([e[side] for e in lists], dtype=np.int32) for side in (0, 1))
        values = np.concatenate([e.values for e in lists]) if weighted else np.ones(len(rows))
        return sp.coo_array((values, (rows, cols)), shape=shape).tocsr()
    parts = [
        _plain(entries.take(share)) for entries in lists for share in fast.shares(len(entries.rows))
    ]
    counts = _counts([part.rows for part in parts], shape[0])
    indptr = np.zeros(shape[0] + 1, np.int32)
    np.cumsum(counts.sum(axis=0, dtype=np.int32), out=indptr[1:])
    indices = np.empty(indptr[-1], np.int32)
    data = np.empty(indptr[-1]) if weighted else None
    tasks, starts = [], indptr[:-1].copy()
    for part, count in zip(parts, counts, strict=True):
        tasks.append((*part, starts, indices, data))
        starts = starts + count
    fast.in_threads(fast.scanner.place, tasks)
    cuts = np.searchsorted(indptr, [np.int32(share.stop) for share in fast.shares(len(indices))])
    bands = [(indptr[a : b + 1], indices, data) for a, b in pairwise([0, *cuts])]
    repeats = fast.in_threads(fast.scanner.sort_rows, bands)
    if min(repeats) < 0:
        raise MemoryError
    matrix = sp.csr_array((np.ones(len(indices)) if data is None else data, indices, indptr), shape)
    matrix.has_sorted_indices = True
    matrix.has_canonical_format = not any(repeats)
    matrix.sum_duplicates()
    return matrix


def occurring(columns: Sequence[Ints], size: int) -> Ints:
    """The numbers of ``range(size)`` that occur in the columns, in order."""
    return np.flatnonzero(_counts(columns, size).any(axis=0))


def renumbered(columns: Sequence[Ints], old: Ints) -> list[Ints]:
    """The columns with each number replaced by its position in ``old``, perhaps in place."""
    new = np.empty(int(old.max()) + 1, np.int32)
    new[old] = np.arange(len(old))
    if fast.scanner is None:
        return [new[column] for column in columns]
    columns = [np.require(column, np.int32, ["C", "W"]) for column in columns]
    fast.in_threads(fast.scanner.renumber, [(column, new) for column in columns])
    return columns


def _counts(columns: Sequence[Ints], size: int) -> Ints:
    if fast.scanner is None:
        return np.array([np.bincount(column, minlength=size) for column in columns])
    counts = np.zeros((len(columns), size), np.int32)
    plain = [np.ascontiguousarray(column, np.int32) for column in columns]
    fast.in_threads(fast.scanner.count_rows, zip(plain, counts, strict=True))
    return counts


def _plain(entries: Entries) -> Entries:
    rows, cols = (np.ascontiguousarray(side, np.int32) for side in entries[:2])
    values = None if entries.values is None else np.ascontiguousarray(entries.values, np.float64)
    return Entries(rows, cols, values)
