"""What each remedy for an unbalanceable matrix costs, in plain text. This runs on a worker."""

import threading
from typing import Any, NamedTuple

import numpy as np

from balancing.analysis.mending import diagonal_columns, mend
from balancing.analysis.verdict import verdict
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset
from balancing.errors import InputError, NotBalanceableError
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers.balance import balance
from balancing.ui.runtime.state import GivenTotals

_TOLERANCE = 1e-4  # a share is shown to two digits
_SECONDS = 30.0


class Price(NamedTuple):
    """What a remedy costs, or why it does not apply."""

    text: str
    applies: bool = True


def of_soft_totals(
    softness: float, data: Dataset, totals: GivenTotals, cancel: threading.Event
) -> Price:
    limits: dict[str, Any] = {"tol": _TOLERANCE, "time_limit": _SECONDS, "cancel": cancel}
    try:
        result = balance(data, softness=softness, **limits, **totals.options())
    except InputError:
        return Price("There is no entry to scale.", applies=False)
    price = describe_reached_sums(result, totals) if result.converged else "the sums stay uneven"
    return Price(f"It adds and drops nothing, but {price}. A slider sets how soft they are.")


def describe_reached_sums(result: Result, totals: GivenTotals) -> str:
    """How near soft totals came, leaving out empty rows and columns. Default totals are even."""
    sides = (result.row_sums, totals.rows), (result.col_sums, totals.cols)
    ratios = np.concatenate(
        [
            sums[sums > 0] / (sums.mean() if given is None else given[sums > 0])
            for sums, given in sides
        ]
    )
    low, high = number(float(ratios.min())), number(float(ratios.max()))
    reach = f"about {low}" if low == high else f"{low} to {high}"
    return f"the sums come to {reach} times their totals"


def of_gamma(data: Dataset, totals: GivenTotals, cancel: threading.Event) -> Price:
    found = verdict(data, cancel=cancel, **totals.options())
    if found.kind != "impossible":
        return Price("This matrix needs no γ. The smaller γ is, the less it changes.")
    share = percent(found.shortfall)
    return Price(f"However small γ is, it makes up {share} of the result or more.")


def of_diagonal(data: Dataset, totals: GivenTotals, cancel: threading.Event) -> Price:
    try:
        mended = mend(data, "diagonal")
        result = balance(
            mended, tol=_TOLERANCE, time_limit=_SECONDS, cancel=cancel, **totals.options()
        )
    except NotBalanceableError:
        return Price("A diagonal is not enough to reach these totals.", applies=False)
    except InputError as error:
        return Price(str(error), applies=False)
    added = np.exp(result.log_r + result.log_c[diagonal_columns(data)]).sum()
    share = percent(min(added / result.row_sums.sum(), 1.0))
    share = share if result.converged else "an unknown share"
    vanishing = _vanishing(result.vanishing[0].size)
    return Price(f"The added ones make up {share} of the result{vanishing}.")


def of_part(data: Dataset, totals: GivenTotals, cancel: threading.Event) -> Price:
    if totals.given:
        return Price("Your totals are for all the rows and columns.", applies=False)
    try:
        part = mend(data, "part", cancel=cancel)
    except InputError as error:
        return Price(str(error), applies=False)
    rows, cols = np.subtract(data.matrix.shape, part.matrix.shape)
    if not rows + cols:
        return Price("All of this matrix can be balanced.", applies=False)
    lost = f"{counted(rows, 'row')}, {counted(cols, 'column')}"
    entries = percent(1 - part.matrix.nnz / data.matrix.nnz)
    vanishing = _vanishing(verdict(part, cancel=cancel).vanishing[0].size)
    return Price(f"It drops {lost} and {entries} of the nonzeros{vanishing}.")


def _vanishing(count: int) -> str:
    return f", and balancing takes {counted(count, 'entry')} to 0" if count else ""
