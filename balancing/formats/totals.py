"""Find the rows and columns that are totals of others: by their arithmetic, or by their names."""

import re

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.wording import counted, listed
from balancing.dataset import Dataset, submatrix
from balancing.formats.reading_record import Reading, sketch

_NAME = re.compile(
    r"(.*[\W_])?(sub|grand)?(totals?|totale|totaal|totaux)([\W_].*)?"
    r"|((row|col|column)[\W_]?)?(sums?|totals?)|all|summe|gesamt|insgesamt|suma|somme|итого|合计|合計",
    re.I,
)
_MOST_SEARCHED = 50_000  # tables with margins are small; searching a huge graph is slow
_MOST_NESTED = 5_000
_ROWS_SCREENED = 30
_MOST_MARGINS = 4  # on one side of a square of flows
# How unlikely the agreement must be by chance, as a logarithm. Subtotals have many places to be.
_FOR_A_TOTAL, _FOR_A_SUBTOTAL = 4.0, 10.0
_MISFIT = 4.0


def drop_totals(data: Dataset, reading: Reading) -> Dataset:
    """Drop the rows and columns of totals if the options say so, or else point them out."""
    wanted, layout = reading.options.drop_totals, reading.used.get("layout")
    if not wanted and (not layout or max(data.matrix.shape) > _MOST_SEARCHED):
        return data
    added = _totals_by_arithmetic(data.matrix, layout)
    rows, cols = (
        sums | np.array([bool(_NAME.fullmatch(label)) for label in labels])
        for sums, labels in zip(added, (data.row_labels, data.col_labels), strict=True)
    )
    if layout == "edges" and data.row_labels == data.col_labels:
        rows = cols = rows | cols
    if not (rows.any() or cols.any()):
        return data
    names = _names(data, rows, cols)
    if wanted:
        reading.note(
            f"Dropped {counted(rows.sum(), 'row')} and {counted(cols.sum(), 'column')} of totals: "
            f"{names}."
        )
        return submatrix(data, np.flatnonzero(~rows), np.flatnonzero(~cols))
    if rows.all() or cols.all():
        return data
    why = ""
    if np.concatenate(added).any():
        summed = _names(data, *added)
        why = f" {'Each' if summed == names else 'Each of ' + summed} is the sum of others."
    reading.doubt(
        f"Some rows or columns look like totals: {names}.{why} They were kept, and can be dropped",
        sketch(submatrix(data, np.flatnonzero(~rows), np.flatnonzero(~cols))),
        drop_totals=True,
    )
    return data


def _totals_by_arithmetic(matrix: sp.sparray, layout: str | None) -> tuple[Bools, Bools]:
    rows, cols = _sums(matrix.T, layout), _sums(matrix, layout)
    if layout == "matrix" and matrix.dtype.kind != "c":
        if _has_both_margins(matrix):
            rows[-1] = cols[-1] = True
        _mark_net_flows(matrix, rows, cols)
    return rows, cols


def _names(data: Dataset, rows: Bools, cols: Bools) -> str:
    found = [data.row_labels[i] for i in np.flatnonzero(rows)]
    return listed(list(dict.fromkeys(found + [data.col_labels[j] for j in np.flatnonzero(cols)])))


def _has_both_margins(matrix: sp.sparray) -> bool:
    """Whether the last row and column are both totals, in a table too small to tell by one."""
    if not 2 < min(matrix.shape) <= max(matrix.shape) <= _ROWS_SCREENED or not matrix.nnz:
        return False
    unit = _last_digit(matrix.data)
    odds = [_agreement(m, -1, np.arange(m.shape[1] - 1), unit) for m in (matrix, matrix.T)]
    return min(odds) > 0 and sum(odds) > _FOR_A_TOTAL


def _mark_net_flows(matrix: sp.sparray, rows: Bools, cols: Bools) -> None:
    """Mark the margins around a square of flows: departures, arrivals, their sum or the net."""
    if not matrix.nnz or max(matrix.shape) - min(matrix.shape) > _MOST_MARGINS:
        return
    matrix, unit = sp.csr_array(matrix), _last_digit(matrix.data)
    for n in range(min(matrix.shape), max(2, max(matrix.shape) - _MOST_MARGINS - 1), -1):
        square = matrix[:n, :n]
        margins = [*matrix[n:, :n].toarray(), *matrix[:n, n:].toarray().T]
        found = np.array([_is_net_flow(margin, square, unit) for margin in margins], bool)
        if found.any():
            rows[n:] |= found[: len(rows) - n]
            cols[n:] |= found[len(rows) - n :]
            return


def _is_net_flow(margin: Floats, square: sp.csr_array, unit: float) -> bool:
    for own in (0, square.diagonal()):  # moves within a place may be left out
        leaving, arriving = square.sum(axis=1) - own, square.sum(axis=0) - own
        gross = leaving + arriving
        slack = _slack(gross, 2 * len(gross), unit)
        odds = np.log(np.maximum(gross / (2 * unit), 1))[margin != 0].sum()
        ways = leaving, arriving, gross, arriving - leaving, leaving - arriving
        if odds > _FOR_A_SUBTOTAL and any((abs(margin - way) <= slack).all() for way in ways):
            return True
    return False


def _sums(matrix: sp.sparray, layout: str | None) -> Bools:
    """Which columns are the sum of all others, or of a run of their neighbours."""
    count = matrix.shape[1]
    found = np.zeros(count, bool)
    if count < 3 or matrix.dtype.kind == "c" or not matrix.nnz:
        return found
    unit = _last_digit(matrix.data)
    if layout == "matrix" and count <= _MOST_NESTED:
        for order in (np.arange(count), np.arange(count)[::-1]):
            _mark_runs(matrix, order[~found[order]], unit, found)
    parts = np.flatnonzero(~found)
    sizes = matrix.sum(axis=0)[parts]
    largest = parts[sizes.argmax()]
    if len(parts) > 2 and abs(2 * sizes.max() - sizes.sum()) <= 0.2 * sizes.max():
        at_an_end = layout == "matrix" and largest in (0, count - 1)
        agreement = _agreement(matrix, largest, parts[parts != largest], unit)
        found[largest] = agreement > (_FOR_A_TOTAL if at_an_end else _FOR_A_SUBTOTAL)
    return found


def _mark_runs(matrix: sp.sparray, order: Ints, unit: float, found: Bools) -> None:
    """Mark the columns that sum the run before them in ``order``, other totals aside."""
    filled = np.asarray((matrix != 0).sum(axis=1))
    fullest = np.argsort(-filled, kind="stable")[:_ROWS_SCREENED]
    screen = sp.csr_array(matrix)[fullest].toarray()
    running = np.zeros((len(order) + 1, len(screen)))
    parts: list[int] = []
    for j in order.tolist():
        end, total = len(parts), screen[:, j]
        if (start := _likely_start(running[: end + 1], total, unit)) is not None:
            found[j] = _agreement(matrix, j, np.array(parts[start:]), unit) > _FOR_A_SUBTOTAL
        if not found[j]:
            running[end + 1] = running[end] + total
            parts.append(j)


def _likely_start(running: Floats, total: Floats, unit: float) -> int | None:
    """Where a run that ends the ``running`` sums starts, if most rows add up to ``total``."""
    k = int(np.argmax(total != 0))
    if len(running) < 3 or not total[k]:
        return None
    slack = _slack(total, len(running), unit)
    starts = np.flatnonzero(abs(running[-1, k] - running[:-2, k] - total[k]) <= slack[k])[-20:]
    if not len(starts):
        return None
    gaps = abs(running[-1] - running[starts] - total)
    misfits = ((gaps > slack) & (total != 0)).sum(axis=1)
    if misfits.min() > 0.2 * np.count_nonzero(total):
        return None
    return int(starts[np.lexsort((gaps.sum(axis=1), misfits))[0]])


def _agreement(matrix: sp.sparray, j: int, parts: Ints, unit: float) -> float:
    """The logarithm of the odds against column j agreeing so well with the sum of ``parts``."""
    picks = np.zeros((matrix.shape[1], 2))
    picks[parts, 0] = picks[j, 1] = 1
    summed, total = (matrix @ picks).T
    terms = (matrix != 0) @ picks[:, 0]
    given = (total != 0) & (terms > 0)  # a table of accounts leaves the margins of some rows empty
    gaps = abs(summed - total)
    fits = given & (gaps <= _slack(total, terms, unit))
    if fits.sum() < max(2, 0.8 * given.sum(), 0.4 * np.count_nonzero(terms)):
        return 0.0
    telling = fits & (terms > 1)
    chance = np.maximum(unit, 4 * gaps[telling]) / abs(total[telling])
    misfits = np.count_nonzero(terms) - fits.sum()
    cost = _MISFIT * (given & ~fits).sum() + misfits
    return float(-np.log(np.clip(chance, 1e-6, 1)).sum() - cost)


def _slack(total: Floats, terms: Floats | int, unit: float) -> Floats:
    """What rounding each term to its last digit can add up to, but at most 2% of the total."""
    return np.minimum(unit * np.sqrt(terms + 1), 0.02 * abs(total)) + 1e-6 * abs(total)


def _last_digit(values: Floats) -> float:
    """The value of the last digit that the entries were written with, such as 1 or 0.01."""
    some = values[:: len(values) // 1000 + 1]
    for digits in range(-3, 7):
        scaled = some * 10.0**digits
        if np.allclose(scaled, np.round(scaled), rtol=1e-12, atol=0):
            return 10.0**-digits
    return 1e-9 * float(abs(some).max())
