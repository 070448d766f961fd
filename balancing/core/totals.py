"""The row and column totals that a balanced matrix is to have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.inputs import Checked, is_instance
from balancing.core.kernels.patterns import pattern_of
from balancing.core.kernels.vectors import deviation, filled
from balancing.core.labels import Keys, Labels, names
from balancing.core.structure import ROUNDING, components
from balancing.core.wording import listed
from balancing.errors import InputError

_EXACT_IN_FLOAT32 = 2**24  # whole numbers up to this one
_STORED_IN_FLOAT32 = 5e-7  # for totals that have been through float32, or a file written from it
_SUMMED_IN_FLOAT32 = 1e-5  # for totals that are still in float32, and were probably added up so


@dataclass(frozen=True, eq=False)
class Totals:
    """Nonnegative totals. Their sums are equal, unless they are soft."""

    rows: Floats
    cols: Floats
    notes: list[str] = field(default_factory=list)


def given_totals(A: Checked, row_sums: Any, col_sums: Any) -> Totals:
    """Check each side's totals. A side without any shares the other's sum evenly."""
    m, n = A.matrix.shape
    if row_sums is None and col_sums is None:
        return Totals(filled(m, 1.0), filled(n, m / n))
    if row_sums is None:
        cols = _vector(col_sums, n, "column", A.col_labels, A.col_keys)
        return Totals(np.full(m, cols.sum() / m), cols)
    rows = _vector(row_sums, m, "row", A.row_labels, A.row_keys)
    if col_sums is None:
        return Totals(rows, np.full(n, rows.sum() / n))
    return Totals(rows, _vector(col_sums, n, "column", A.col_labels, A.col_keys))


def check_totals(A: Checked, row_sums: Any, col_sums: Any, rescale: bool = False) -> Totals:
    """The given totals, with sums that agree exactly. Raises InputError if they differ much."""
    totals = given_totals(A, row_sums, col_sums)
    if row_sums is None or col_sums is None:
        return totals
    rows, cols = totals.rows, totals.cols
    row_total, col_total = float(rows.sum()), float(cols.sum())
    factor, slack = row_total / col_total, max(_slack(row_sums, rows), _slack(col_sums, cols))
    if abs(factor - 1) > slack and not rescale:
        raise InputError(
            f"The row totals add up to {row_total:.15g} but the column totals to "
            f"{col_total:.15g}, and a matrix has only one sum. Correct them, or rescale the column "
            f"totals by {factor:.15g} (rescale_totals=True, or --rescale-totals).",
            remedy={"rescale_totals": True},
        )
    if slack > ROUNDING and (factors := _by_component(A, rows, cols, slack)) is not None:
        note = (
            "In each connected part of the matrix the column totals were scaled to the sum of the "
            f"row totals, from which they differed by rounding ({deviation(factors):.1e} at most)."
        )
        return Totals(rows, cols * factors, [note])
    if abs(factor - 1) < 1e-15:
        return Totals(rows, cols)
    note = f"The column totals were multiplied by {factor!r} to match the sum of the row totals."
    return Totals(rows, cols * factor, [note])


def _slack(given: Any, totals: Floats) -> float:
    """How far the sum of these totals may be off by rounding alone."""
    if totals.max() <= _EXACT_IN_FLOAT32 and np.array_equal(totals, totals.round()):
        return ROUNDING
    if getattr(given, "dtype", None) == np.float32:
        return _SUMMED_IN_FLOAT32
    some = totals[:: 1 + totals.size // 16].tolist()
    with np.errstate(over="ignore"):
        single = all(total in (float(np.float32(total)), float(f"{total:.9g}")) for total in some)
    return _STORED_IN_FLOAT32 if single else ROUNDING


def _by_component(A: Checked, rows: Floats, cols: Floats, slack: float) -> Floats | None:
    """A factor for each column that makes the totals of each connected part agree, or None."""
    if not A.has_entries or (isinstance(A.matrix, np.ndarray) and A.smallest > 0):
        return None
    count, row_part, col_part = components(pattern_of(A.matrix))
    wanted, given = np.bincount(row_part, rows, count), np.bincount(col_part, cols, count)
    if np.count_nonzero(given) < 2 or (np.abs(wanted - given) > slack * given).any():
        return None
    factors = np.divide(wanted, given, out=np.ones(count), where=given > 0)
    return factors[col_part] if deviation(factors) > ROUNDING else None


def _vector(values: Any, size: int, side: str, labels: Labels, keys: Keys) -> Floats:
    if isinstance(values, Mapping) or (
        labels is not None and is_instance(values, "pandas", "Series")
    ):
        values = _by_key(
            values, side, range(size) if keys is None else keys, names(labels, range(size))
        )
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        totals = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {side} totals must be real numbers ({error}).") from error
    totals = np.full(size, totals) if totals.ndim == 0 else totals
    if totals.size != size or max(totals.shape) != size:
        raise InputError(
            f"There are {totals.size:,} {side} totals for {size:,} {side}s. Give one for each."
        )
    totals = totals.ravel()
    bad = np.flatnonzero(~np.isfinite(totals) | (totals < 0))
    if bad.size:
        raise InputError(
            f"The total of {side} {names(labels, bad[:1])[0]} is {totals[bad[0]]:g} "
            f"({bad.size:,} such in all). Totals must be finite and not negative."
        )
    if not totals.any():
        raise InputError(f"Every {side} total is zero. At least one must be positive.")
    return totals


def _by_key(totals: Any, side: str, keys: Sequence[Any], labels: list[str]) -> Any:
    """Put a Series or a dict in the matrix's order: by the caller's own keys, or else as text.

    A Series whose index merely counts positions is in order already.
    """
    given, values = [key for key, _ in totals.items()], [value for _, value in totals.items()]
    texts = [str(key) for key in given]
    for theirs, ours in ((given, list(keys)), (texts, labels)):
        if theirs == ours:
            return values
        lookup = dict(zip(theirs, values, strict=True))
        if len(lookup) == len(theirs) == len(ours) and lookup.keys() == set(ours):
            return [lookup[key] for key in ours]
    if not isinstance(totals, Mapping) and texts == names(None, range(len(texts))):
        return values
    unknown, missing = sorted({*texts} - {*labels}), sorted({*labels} - {*texts})
    raise InputError(
        f"The index of the {side} totals does not match the {side} labels. "
        + (f"The matrix has no {side} {listed(unknown)}. " if unknown else "")
        + (f"There is no total for {listed(missing)}. " if missing else "")
        + "Use each label once, or pass a plain array in the matrix's order."
    )
