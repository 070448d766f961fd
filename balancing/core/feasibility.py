"""Whether a pattern can meet its totals: which entries must vanish, and what is to blame."""

import math
import threading
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.inputs import Checked
from balancing.core.kernels.patterns import entry_rows, has_long_rows, pattern_of
from balancing.core.labels import Labels, keys_at, names
from balancing.core.structure import ROUNDING, Flow, Parts, components, find_flow, find_parts
from balancing.core.totals import Totals
from balancing.core.underflow import UNDERFLOW_ADVICE, looks_underflowed
from balancing.core.wording import listed, percent, plural
from balancing.errors import NotBalanceableError

_SAMPLED = 3  # entries of each row
_SOFTEN = (
    "Soft totals (softness=0.1 or --softness 0.1) balance it as far as its entries allow, and add "
    "and drop nothing."
)


@dataclass(frozen=True, eq=False)
class Vanishing:
    """The entries between blocks."""

    parts: Parts
    rows: Ints
    cols: Ints


def vanishing_entries(
    A: Checked, totals: Totals, cancel: threading.Event | None
) -> Vanishing | None:
    """The entries that must tend to 0, or None if there are none. All totals must be positive.

    Raises NotBalanceableError when no matrix with this pattern has these totals.
    """
    p, q = totals.rows, totals.cols
    if not A.has_entries:
        _refuse_if_empty(A)
        return None
    if _obviously_exact(A, p, q):
        return None
    if p.min() == p.max() and q.min() == q.max():  # m/n is rounded, but whole flows are exact
        common = math.gcd(p.size, q.size)
        p, q = np.full(p.size, q.size / common), np.full(q.size, p.size / common)
    pattern = pattern_of(A.matrix)
    flow = find_flow(pattern, p, q, cancel)
    parts = find_parts(pattern, flow)
    if flow.short_rows.any() or flow.short_cols.any():
        _refuse_if_overloaded(A, pattern, totals, flow, parts)
        return None  # short by rounding only, which blurs the blocks: keep every entry
    if parts.count == 1:
        return None
    rows, cols = entry_rows(pattern), pattern.indices
    between = parts.rows[rows] != parts.cols[cols]
    return Vanishing(parts, rows[between], cols[between]) if between.any() else None


def obstructing_nodes(A: sp.csr_array) -> Ints:
    """The nodes that keep a symmetric matrix from being balanced exactly, with totals of 1.

    They have no links among themselves, and no more partners than their own number. Such a node's
    row lies in a later block than its column.
    """
    ones = np.ones(A.shape[0])
    if _sample_suffices(A, ones):
        return np.empty(0, int)
    flow = find_flow(A, ones, ones, None)
    parts = find_parts(A, flow)
    if flow.short_rows.any():  # without these the others may be in no trouble
        return np.flatnonzero(parts.rows == parts.count - 1)
    tails, heads = parts.rows[entry_rows(A)], parts.cols[A.indices]
    troubled = np.isin(parts.rows, heads[tails != heads])
    return np.flatnonzero(troubled & (parts.rows > parts.cols))


def _obviously_exact(A: Checked, p: Floats, q: Floats) -> bool:
    m, n = A.matrix.shape
    if A.smallest > 0 and (isinstance(A.matrix, np.ndarray) or A.matrix.nnz == m * n):
        return True
    if not (np.array_equal(p, q) and A.symmetric):
        return False
    return bool(A.matrix.diagonal().all()) or _sample_suffices(pattern_of(A.matrix), p)


def _sample_suffices(A: sp.csr_array, totals: Floats) -> bool:
    """Whether a few entries of each row of a symmetric A, mirrored, meet the totals in one block.

    Further entries can only join blocks, so A is then one block too. For long rows this takes a
    small part of the time that all of A would.
    """
    if not has_long_rows(A):
        return False
    n, lengths = A.shape[0], np.diff(A.indptr)
    scattered = np.arange(n) * ((5**0.5 - 1) / 2) % 1
    shares = (scattered + np.arange(_SAMPLED)[:, None]) / _SAMPLED
    cols = A.indices[A.indptr[:-1] + (shares * lengths).astype(int)].ravel()
    rows = np.tile(np.arange(n, dtype=cols.dtype), _SAMPLED)
    ends = np.concatenate([rows, cols]), np.concatenate([cols, rows])
    sample = sp.csr_array((np.ones(2 * rows.size, bool), ends), shape=A.shape)
    flow = find_flow(sample, totals, totals, None)
    return not flow.short_rows.any() and find_parts(sample, flow).count == 1


def _refuse_if_overloaded(
    A: Checked, pattern: sp.csr_array, totals: Totals, flow: Flow, parts: Parts
) -> None:
    p, q, last = totals.rows, totals.cols, parts.count - 1
    rows = cols = np.empty(0, int)
    sentences = []
    if flow.short_rows.any():
        rows, reach = _overloaded(pattern, parts.rows == last, p, q)
        sentences += _blame(pattern, rows, reach, p, q, "row", "column", A.row_labels, A.col_labels)
    if flow.short_cols.any():
        flipped = pattern.T.tocsr()
        cols, reach = _overloaded(flipped, parts.cols == 0, q, p)
        sentences += _blame(flipped, cols, reach, q, p, "column", "row", A.col_labels, A.row_labels)
    if sentences:
        shortfall = max(1 - flow.share, 0.0)
        raise _refusal(A, sentences, rows, cols, shortfall)


def _refuse_if_empty(A: Checked) -> None:
    """Refuse an operator with an empty row or column, the one obstacle that products show."""
    m, n = A.matrix.shape
    rows = np.flatnonzero(A.matrix @ np.ones(n) == 0)
    cols = np.flatnonzero(A.matrix.T @ np.ones(m) == 0)
    sides = ("row", A.row_labels, rows), ("column", A.col_labels, cols)
    if sentences := [_no_entry(*side) for side in sides if side[2].size]:
        raise _refusal(A, sentences, rows, cols, 0.0)


def _refusal(
    A: Checked, causes: list[str], rows: Ints, cols: Ints, shortfall: float
) -> NotBalanceableError:
    if looks_underflowed(A):
        advice = UNDERFLOW_ADVICE
    elif A.all_bins and A.symmetric:
        advice = (
            f"{_SOFTEN} Or, as is usual for a contact map, drop the bins to blame (option "
            "drop_unbalanceable=True or --drop-unbalanceable)."
        )
    else:
        price = (
            f", and however small it is, it will carry {percent(shortfall)} of the result or more"
        )
        advice = (
            f"{_SOFTEN} Or change those rows and columns or their totals. Any γ > 0 (gamma) gives "
            "an answer too, but for another matrix: γ is added to every entry"
            f"{price if shortfall else ''}."
        )
    return NotBalanceableError(
        " ".join(["This matrix cannot be balanced.", *causes, advice]),
        rows=names(A.row_labels, rows),
        cols=names(A.col_labels, cols),
        row_keys=keys_at(A.row_keys, rows),
        col_keys=keys_at(A.col_keys, cols),
        shortfall=shortfall,
        blame=" ".join(causes),
    )


def _overloaded(A: sp.csr_array, suspects: Bools, p: Floats, q: Floats) -> tuple[Ints, Ints]:
    """The suspect rows that want more than all their columns can take, and those columns."""
    rows = np.flatnonzero(suspects)
    count, row_piece, col_piece = components(A[rows])
    wanted, available = np.bincount(row_piece, p[rows], count), np.bincount(col_piece, q, count)
    overloaded = wanted * (1 - ROUNDING) > available
    return rows[overloaded[row_piece]], np.flatnonzero(overloaded[col_piece])


def _blame(
    A: sp.csr_array,
    blamed: Ints,
    reach: Ints,
    p: Floats,
    q: Floats,
    side: str,
    other: str,
    labels: Labels,
    other_labels: Labels,
) -> list[str]:
    is_empty = np.diff(A.indptr)[blamed] == 0
    empty, crowded = blamed[is_empty], blamed[~is_empty]
    sentences = []
    if empty.size:
        sentences.append(_no_entry(side, labels, empty))
    if crowded.size:
        sentences.append(
            f"The entries of {_named(side, labels, crowded)} must add up to "
            f"{p[crowded].sum():.12g}, but lie in {_named(other, other_labels, reach)}, "
            f"which can take only {q[reach].sum():.12g}."
        )
    return sentences


def _no_entry(side: str, labels: Labels, indices: Ints) -> str:
    return f"There is no usable entry in {_named(side, labels, indices)}."


def _named(side: str, labels: Labels, indices: Ints) -> str:
    """For example "row a" or "rows a, b, c and 9 more"."""
    shown = listed(list(indices), show=lambda i: names(labels, [i])[0])
    return f"{plural(len(indices), side)} {shown}"
