"""Filter a Hi-C contact map before balancing it, by the rules of the cooler package."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.feasibility import obstructing_nodes
from balancing.core.kernels.patterns import entry_rows, is_symmetric
from balancing.core.labels import names
from balancing.core.wording import counted, listed
from balancing.dataset import Dataset, as_dataset, submatrix
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading

COOLER_DEFAULTS: dict[str, Any] = {"ignore_diags": 2, "min_nnz": 10, "mad_max": 5.0}


def hic_filters(
    A: Any,
    *,
    ignore_diags: int = 2,
    min_nnz: int = 10,
    mad_max: float = 5.0,
    chromosomes: Sequence[object] | None = None,
    drop_unbalanceable: bool = False,
) -> Dataset:
    """Remove from a Hi-C contact map the diagonals and the bins that would distort its balancing.

    The rules and their defaults are those of ``cooler.balance_cooler``, so that balancing what is
    left gives cooler's weights. ``load(path, hic_filters=True)`` takes the same options.

    Parameters
    ----------
    A : Dataset, array, SciPy sparse matrix or DataFrame
        The raw counts: a symmetric matrix, or one triangle of it.
    ignore_diags : int
        How many diagonals to zero, the main one included.
    min_nnz : int
        Drop a bin that is then left with fewer nonzeros than this.
    mad_max : float
        Drop a bin whose sum, relative to its chromosome's median and in logarithms, lies more than
        this many median absolute deviations below the median. 0 turns the rule off.
    chromosomes : sequence, optional
        The chromosome of each bin. By default a dataset's attribute ``chrom``, if it has one.
    drop_unbalanceable : bool
        Also drop the bins that would keep the rest from being balanced exactly.

    Returns
    -------
    Dataset
        The bins that were kept. It remembers the others, so that ``Result.scalings`` and the
        exported scalings have a place for every bin, empty for a dropped one.

    Examples
    --------
    >>> import balancing
    >>> counts = [[9, 4, 2, 0], [4, 9, 4, 0], [2, 4, 9, 0], [0, 0, 0, 7]]
    >>> kept = balancing.hic_filters(counts, ignore_diags=1, min_nnz=2, mad_max=0)
    >>> weights, _ = balancing.balance(kept).scalings()
    >>> weights.round(2).tolist()
    [0.5, 0.25, 0.5, nan]
    """
    data = as_dataset(A)
    if chromosomes is not None:
        if len(chromosomes) != len(data.row_labels):
            raise InputError(
                f"There are {len(chromosomes):,} chromosome names for "
                f"{counted(len(data.row_labels), 'bin')}. Give one for each bin."
            )
        attributes = data.row_attributes | {"chrom": list(chromosomes)}
        data = replace(data, row_attributes=attributes, col_attributes=attributes)
    reading = Reading(notes=list(data.notes))
    data = _filtered(data, reading, ignore_diags, min_nnz, mad_max)
    if drop_unbalanceable:
        data = _drop_unbalanceable(data, reading)
    return replace(data, notes=reading.notes)


def apply_hic_options(data: Dataset, reading: Reading) -> Dataset:
    """What ``load`` does about Hi-C: filter if asked to, and otherwise offer the next step."""
    options = reading.options
    if options.hic_filters:
        limits = {name: reading.settle(name, usual) for name, usual in COOLER_DEFAULTS.items()}
        data = _filtered(data, reading, **limits)
    elif options.drop_unbalanceable:
        data = _symmetric(data, reading)
    else:
        if "chrom" in data.row_attributes and data.row_labels == data.col_labels:
            reading.suggest("A contact map is usually filtered first", hic_filters=True)
        return data
    if reading.settle("drop_unbalanceable", False):
        return _drop_unbalanceable(data, reading)
    if blamed := names(data.row_labels, obstructing_nodes(data.matrix)):
        reading.suggest(
            f"The map is too sparse to be balanced exactly, because of "
            f"{counted(len(blamed), 'bin')}: {listed(blamed, 3)}. They can be dropped",
            drop_unbalanceable=True,
        )
    return data


def _filtered(
    data: Dataset, reading: Reading, ignore_diags: int, min_nnz: int, mad_max: float
) -> Dataset:
    for name, value in zip(COOLER_DEFAULTS, (ignore_diags, min_nnz, mad_max), strict=True):
        if not (isinstance(value, numbers.Real) and 0 <= float(value) < math.inf):
            raise InputError(f"{name} is {value!r}. Give a number from 0 up; 0 turns the rule off.")
    data = _symmetric(data, reading)
    A = _without_diagonals(data.matrix, _positions(data.row_labels), ignore_diags)
    sparse = np.diff(A.indptr) < min_nnz
    sums = A @ np.ones(A.shape[1])
    low = _low_coverage(sums, data.row_attributes.get("chrom"), mad_max) & ~sparse
    passed = ~(sparse | low)
    alone = passed & (A @ passed.astype(float) == 0)
    kept = passed & ~alone
    if not kept.any():
        raise InputError(
            "The Hi-C filters leave no bin. Use a coarser map, or ask for fewer nonzeros "
            f"{hint(min_nnz=1)} or fewer ignored diagonals."
        )
    reasons = {
        f"with fewer than {counted(min_nnz, 'nonzero')}": sparse,
        f"whose sum is over {mad_max:g} MADs below the median": low,
        "with no contact left": alone,
    }
    why = ", ".join(f"{bins.sum():,} {reason}" for reason, bins in reasons.items() if bins.any())
    reading.note(
        f"The Hi-C filters ignored {counted(ignore_diags, 'diagonal')} and dropped "
        f"{(~kept).sum():,} of {counted(kept.size, 'bin')}{': ' if why else ''}{why}."
    )
    return _keep(replace(data, matrix=A), np.flatnonzero(kept))


def _symmetric(data: Dataset, reading: Reading) -> Dataset:
    """The map as a symmetric matrix, mirrored if it is one triangle. Anything else is refused."""
    A = data.matrix
    if is_symmetric(A):
        return data
    if A.shape[0] == A.shape[1]:
        above, below = sp.triu(A, 1), sp.tril(A, -1)
        if not (above.nnz and below.nnz):
            reading.note("Mirrored the entries, which all lay in one triangle.")
            return replace(data, matrix=sp.csr_array(A + (above + below).T))
    raise InputError(
        "A contact map is a symmetric matrix or one triangle of it, and this is neither. If it is "
        f"a map with unequal halves, symmetrise it {hint(symmetrize=True)}.",
        remedy={"symmetrize": True} if A.shape[0] == A.shape[1] else {"hic_filters": False},
    )


def _positions(labels: Sequence[str]) -> Ints:
    """Where each bin lies along the genome, counted in bins.

    A list of triplets omits a bin that has no contact, so there the numbers of the bins tell.
    Numbers that are all multiples of a bin's width are its start.
    """
    if len(labels) > 1 and all(label.isdecimal() and len(label) < 19 for label in labels):
        numbered = np.array(labels, np.int64)
        return np.asarray(numbered // max(np.gcd.reduce(np.diff(numbered)), 1))
    return np.arange(len(labels), dtype=np.int32)


def _without_diagonals(A: sp.csr_array, positions: Ints, count: int) -> sp.csr_array:
    distances = positions.take(A.indices)
    distances -= positions.take(entry_rows(A))
    A = A.copy()
    A.data[np.abs(distances, out=distances) < count] = 0
    A.eliminate_zeros()
    return A


def _low_coverage(sums: Floats, chromosomes: Sequence[object] | None, mad_max: float) -> Bools:
    """Which bins the MAD rule drops. Only bins with a contact count towards its medians."""
    seen, low = sums > 0, np.zeros(sums.size, bool)
    if not (mad_max and seen.any()):
        return low
    _, chromosome, sizes = np.unique(
        np.array(chromosomes or [""] * sums.size, str)[seen],
        return_inverse=True,
        return_counts=True,
    )
    ordered, first = sums[seen][np.lexsort((sums[seen], chromosome))], sizes.cumsum() - sizes
    medians = (ordered[first + (sizes - 1) // 2] + ordered[first + sizes // 2]) / 2
    relative = sums[seen] / medians[chromosome]
    logs = np.log(relative)
    middle = np.median(logs)
    low[seen] = relative < np.exp(middle - mad_max * np.median(np.abs(logs - middle)))
    return low


def _drop_unbalanceable(data: Dataset, reading: Reading) -> Dataset:
    """Drop the bins that keep the map from being balanced exactly.

    That can leave their partners with too few contacts, so it takes several rounds.
    """
    A, kept = data.matrix, np.arange(data.matrix.shape[0])
    while (blamed := obstructing_nodes(A)).size:
        rest = np.delete(np.arange(kept.size), blamed)
        if not rest.size:
            raise InputError("No part of this map can be balanced. Use a coarser map.")
        A, kept = A[rest][:, rest], kept[rest]
    if dropped := data.matrix.shape[0] - kept.size:
        reading.note(f"Dropped {counted(dropped, 'bin')} that kept the map from being balanced.")
    return _keep(data, kept)


def _keep(data: Dataset, bins: Ints) -> Dataset:
    kept = submatrix(data, bins, bins)
    if data.all_bins:
        return kept
    return replace(kept, all_bins=data.row_labels, all_bin_keys=data.row_keys)
