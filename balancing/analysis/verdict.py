"""Whether a matrix can be balanced, in plain words."""

import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.inputs import as_checked
from balancing.core.labels import names
from balancing.core.reduction import Reduction
from balancing.core.reports import Report, Reported
from balancing.core.totals import check_totals
from balancing.core.wording import counted
from balancing.errors import NotBalanceableError

_NAMED = 4
_BLAME = ("rows", "cols", "row_keys", "col_keys", "shortfall")


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Reported):
    """Whether a matrix can be balanced with γ = 0, and what is in the way.

    Attributes
    ----------
    kind : {"exact", "limit", "impossible"}
        Finite scalings exist; the totals are reached only as some entries tend to 0; or they
        cannot be reached at all.
    message : str
        The same in words, with the cause.
    rows, cols : list of str
        If it is impossible, the labels of the rows and columns to blame.
    row_keys, col_keys : sequence
        The same rows and columns as the caller's own objects, or as positions in an array.
    shortfall : float
        The fraction of the total that the entries cannot carry, and that any γ > 0 would.
    vanishing : (ndarray, ndarray)
        The rows and the columns of the entries that tend to 0, as positions.

    Examples
    --------
    >>> import networkx as nx, balancing
    >>> found = balancing.verdict(nx.star_graph(3))
    >>> found.kind, found.row_keys, found.shortfall
    ('impossible', [1, 2, 3], 0.5)
    """

    kind: Literal["exact", "limit", "impossible"]
    message: str
    rows: list[str] = field(default_factory=list)
    cols: list[str] = field(default_factory=list)
    vanishing: tuple[Ints, Ints] = (np.empty(0, int), np.empty(0, int))
    row_keys: Sequence[Any] = ()
    col_keys: Sequence[Any] = ()
    shortfall: float = 0.0

    def _report(self) -> Report:
        return Report(f"Verdict: {self.kind}", [self.message])


def verdict(
    A: Any,
    *,
    row_sums: Any = None,
    col_sums: Any = None,
    rescale_totals: bool = False,
    weight: Hashable = "weight",
    cancel: threading.Event | None = None,
) -> Verdict:
    """Decide from the positions of its nonzeros whether A, with γ = 0, can be balanced.

    Parameters
    ----------
    A : array, SciPy sparse matrix, DataFrame, NetworkX graph or Dataset
        The matrix, finite and nonnegative.
    row_sums, col_sums, rescale_totals, weight
        The totals and a graph's edge attribute, as for ``balance``.
    cancel : threading.Event, optional
        Setting it ends the work with ``Interrupted``.

    Returns
    -------
    Verdict
        The answer, with the rows and columns to blame or the entries that must vanish.

    Examples
    --------
    >>> import balancing
    >>> found = balancing.verdict([[1, 1], [0, 1]])
    >>> found.kind, found.vanishing
    ('limit', (array([0]), array([1])))
    >>> balancing.verdict([[1, 1], [0, 1]], row_sums=[2, 1], col_sums=[1, 2]).kind
    'exact'
    """
    checked = as_checked(A, weight)
    totals = check_totals(checked, row_sums, col_sums, rescale_totals)
    reduction = Reduction(checked, totals)
    try:
        reduction.examine(cancel)
    except NotBalanceableError as error:
        blamed = {name: getattr(error, name) for name in _BLAME}
        return Verdict("impossible", str(error), **blamed)
    rows, cols = reduction.vanishing_positions()
    if not rows.size:
        return Verdict("exact", "This matrix can be balanced exactly, with γ = 0.")
    labels = names(checked.row_labels, rows[:_NAMED]), names(checked.col_labels, cols[:_NAMED])
    shown = "; ".join(f"row {i}, column {j}" for i, j in zip(*labels, strict=True))
    message = (
        f"{reduction.collapse_warning}This matrix can be balanced only in the limit: "
        f"{counted(rows.size, 'entry')} between blocks must vanish "
        f"({shown}{'; …' if rows.size > _NAMED else ''}), so the scalings grow without bound. "
        "Any γ > 0 keeps them finite, by adding γ to every entry."
    )
    return Verdict("limit", message, vanishing=(rows, cols))
