"""What a solve returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator

from balancing.core.arrays import Floats, Ints, Matrix
from balancing.core.kernels.operators import Operator
from balancing.core.kernels.vectors import deviation
from balancing.core.labels import (
    Keys,
    Labels,
    as_frame,
    as_index,
    as_series,
    names,
    over_all_bins,
    require_small,
)
from balancing.core.links import BALANCED_TIE, GraphKind, graph_kind, links_of, ranks
from balancing.core.matrix_free import PRODUCT_ERROR, require_entries
from balancing.core.reports import Report, Reported
from balancing.core.scaled_entries import (
    PLAIN_LOG,
    as_array,
    gamma_share,
    scaled,
    scaled_by_logs,
    scaled_operator,
    sums_by_logs,
)
from balancing.core.wording import counted
from balancing.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["converged", "stalled", "max_iter", "time_limit", "cancelled", "small_step"]
Stall = Literal["rounding", "method"]

_DRIFT = 1e-9  # how far rounding may move a residual that is worked out again


class Record(NamedTuple):
    """One iterate of a run. Iteration 0 is the start, and what is undefined is NaN.

    Attributes
    ----------
    iteration : int
        The number of outer iterations so far.
    residual : float
        The largest ``|sum/total − 1|`` over the rows and columns.
    step : float
        The error as the method's printed rule measures it.
    hilbert : float
        The Hilbert distance between this c and the one before.
    theta : float
        The dominant eigenvalue of the Jacobian, for the methods that compute it.
    products : int
        The matrix-vector products so far. A block of m vectors counts m.
    seconds : float
        The time so far.

    Examples
    --------
    >>> import balancing
    >>> history = balancing.balance([[1, 2], [3, 4]], "sinkhorn", max_iter=2).history
    >>> [(record.iteration, record.products) for record in history]
    [(0, 2), (1, 4), (2, 6)]
    """

    iteration: int
    residual: float
    step: float
    hilbert: float
    theta: float
    products: int
    seconds: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Reported):
    """Scalings for P = diag(r)(A + γ·eeᵀ)diag(c), and how they were found.

    Attributes
    ----------
    r, c, log_r, log_c : ndarray
        The scalings and their logarithms. ``r`` and ``c`` hold 0 or inf where float64 ends; the
        logarithms are always right. A row or column whose total is zero has the scaling 0.
    residual : float
        The largest ``|sum/total − 1|`` over P's rows and columns, recomputed from these scalings.
        With a softness it is the largest relative error in the equations that define r and c.
    status, message : str
        "converged", "stalled", "max_iter", "time_limit", "cancelled" or "small_step", and the same
        in words.
    stall : {"rounding", "method", None}
        Why a run stalled: rounding errors allow no better, or the method made no more progress.
    gamma_share : float
        The fraction of P's total that the γ term carries, and so does not come from A.
    iterations, products, seconds
        What the run cost.
    history : tuple of Record
        The iterates, thinned to at most 2,000.
    vanishing : (ndarray, ndarray)
        The rows and the columns of the entries that tend to 0.
    notes : list of str
        What else a reader of the result should know.
    matrix
        A. It may share memory with the caller's matrix.
    row_keys, col_keys, row_labels, col_labels : sequence or None
        The caller's own index and columns or a graph's nodes, and the same as text.
    all_bins, all_bin_keys : sequence or None
        For a filtered contact map, the labels and keys of all its bins, the dropped ones included.
    row_sums, col_sums : ndarray
        The totals: those asked for or, with a softness, those that were reached.
    method, tol, gamma, softness, block_size, ell, stop, seed
        The settings that were used.

    Examples
    --------
    >>> import pandas as pd, balancing
    >>> trips = pd.DataFrame([[4, 1], [1, 1]], index=["a", "b"], columns=[2023, 2024])
    >>> result = balancing.balance(trips)
    >>> result.to_frame().round(2)
       2023  2024
    a  0.67  0.33
    b  0.33  0.67
    >>> r, c = result.scalings()
    >>> print(round(c[2024] / c[2023], 3))
    2.0
    """

    r: Floats
    c: Floats
    log_r: Floats
    log_c: Floats
    residual: float
    status: Status
    message: str
    iterations: int
    products: int
    seconds: float
    history: tuple[Record, ...]
    vanishing: tuple[Ints, Ints]
    notes: list[str]
    matrix: Matrix
    row_labels: Labels
    col_labels: Labels
    row_sums: Floats
    col_sums: Floats
    method: str
    tol: float
    gamma: float
    block_size: int
    ell: int
    stop: str
    seed: int
    softness: float = 0.0
    gamma_share: float = 0.0
    stall: Stall | None = None
    row_keys: Keys = None
    col_keys: Keys = None
    all_bins: Labels = None
    all_bin_keys: Keys = None

    @property
    def converged(self) -> bool:
        """Whether the residual is within the tolerance."""
        return self.residual <= self.tol

    def balanced(self) -> Matrix:
        """diag(r) A diag(c): dense, sparse or an operator, as A is. P is this plus γ·rcᵀ."""
        self.require_unchanged()
        if self._widest() <= PLAIN_LOG:
            return scaled(self.matrix, self.r, self.c)
        return scaled_by_logs(self.matrix, self.log_r, self.log_c)

    def require_unchanged(self) -> None:
        """Raise InputError if A has been changed, so that P's sums are no longer as reported.

        A result keeps no copy of A, which may be large. Everything that gives P checks this first.
        """
        B, totals = Operator(self.matrix, self.gamma), np.r_[self.row_sums, self.col_sums]
        residual, drift = np.inf, _DRIFT if B.has_entries else PRODUCT_ERROR
        if B.shape == (self.r.size, self.c.size):
            with np.errstate(all="ignore"):
                if self._widest() <= PLAIN_LOG:
                    sums = self.r * B.times(self.c), self.c * B.transpose_times(self.r)
                else:
                    sums = sums_by_logs(B, self.log_r, self.log_c)
                residual = deviation(np.concatenate(sums)[totals > 0] / totals[totals > 0])
        if residual > self.residual + drift * (1 + self.residual):
            raise InputError(
                "The matrix was changed after it was balanced, so these scalings no longer fit it. "
                "Balance it again, or keep a result safe from later changes with balance(A.copy())."
            )

    def operator(self) -> LinearOperator:
        """All of P, the rank-one part included, without forming it."""
        P = self._whole()
        return LinearOperator(
            P.shape, P.times, P.transpose_times, P.times, float, P.transpose_times
        )

    def to_dense(self) -> Floats:
        """All of P as an array. Unless A is one, it may have at most 4,000,000 positions."""
        require_small(self.matrix, "balanced() or operator()")
        P = self._whole()
        dense = as_array(P.matrix)
        return dense + np.outer(P.gamma * P.a, P.b) if P.gamma else dense

    def to_frame(self) -> "pd.DataFrame":
        """All of P under the caller's own index and columns, or a graph's own nodes."""
        return as_frame(self.to_dense(), self.row_keys, self.col_keys)

    def scalings(self) -> "tuple[pd.Series, pd.Series]":
        """``r`` and ``c`` under the caller's own index and columns, or a graph's own nodes.

        For a filtered contact map they cover every bin, with NaN for one that was dropped.
        """
        r = over_all_bins(self.r, self.row_labels, self.all_bins)
        c = over_all_bins(self.c, self.col_labels, self.all_bins)
        if self.all_bins is None:
            return as_series(r, self.row_keys, "r"), as_series(c, self.col_keys, "c")
        bins = self.all_bins if self.all_bin_keys is None else self.all_bin_keys
        return as_series(r, bins, "r"), as_series(c, bins, "c")

    def links(self) -> "pd.DataFrame":
        """Each link with its weight before and after balancing, the heaviest after first.

        A link is a nonzero entry of A. An undirected link, which has the same weight both ways
        before and after, is listed once.

        Returns
        -------
        DataFrame
            ``source`` and ``target`` are the caller's own row and column keys, or a graph's nodes.
            ``before`` is the entry of A, and ``after`` that of ``balanced()``. ``rank_before`` and
            ``rank_after`` are 1 for the heaviest link; equal weights share the best of their ranks.

        Examples
        --------
        >>> import networkx as nx, balancing
        >>> trips = nx.Graph()
        >>> trips.add_weighted_edges_from([("hub", "a", 90), ("hub", "b", 80), ("hub", "c", 70)])
        >>> trips.add_weighted_edges_from([("a", "b", 30), ("b", "c", 1)])
        >>> balancing.balance(trips, softness=0.1).links().round(2).head(3)
          source target  before  after  rank_before  rank_after
        0    hub      c    70.0   0.75            3           1
        1      a      b    30.0   0.69            4           2
        2    hub      a    90.0   0.27            1           3
        """
        return self._with_keys(links_by_position(self))

    def _with_keys(self, links: Any) -> "pd.DataFrame":
        """A table of links, with the positions of their ends replaced by the caller's keys."""
        import pandas as pd

        table = pd.DataFrame(links)
        sides = zip((self.row_keys, self.col_keys), self.matrix.shape, strict=True)
        for end, (keys, size) in zip(("source", "target"), sides, strict=True):
            table[end] = as_index(keys, size).to_flat_index().take(table[end].to_numpy())
        return table

    def _widest(self) -> float:
        logs = np.concatenate([self.log_r, self.log_c])
        return float(np.abs(logs[np.isfinite(logs)]).max(initial=0))

    def _whole(self) -> Operator:
        return scaled_operator(self.balanced(), self.gamma, self.log_r, self.log_c)

    def _report(self) -> Report:
        m, n = self.matrix.shape
        softness = f", softness {self.softness:g}" if self.softness else ""
        headline = (
            f"Result of {self.method} on {m:,} × {n:,}, γ = {self.gamma:g}{softness}: "
            f"{counted(self.iterations, 'iteration')}, {counted(self.products, 'product')}, "
            f"{self.seconds:.3g} s"
        )
        rows, cols = _extremes(self.log_r), _extremes(self.log_c)
        table = {
            "factor": ["smallest", "largest"],
            "row": names(self.row_labels, rows),
            "r": self.r[rows].tolist(),
            "column": names(self.col_labels, cols),
            "c": self.c[cols].tolist(),
        }
        return Report(headline, [self.message, *self.notes], table)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Complete a pickle from a version that lacked some attributes."""
        vars(self).update(state)
        if "gamma_share" not in state:
            total = self._whole().times(np.ones(self.c.size)).sum()
            cause = "rounding" if "rounding" in self.message else "method"
            vars(self).update(
                gamma_share=gamma_share(self.gamma, self.log_r, self.log_c, total),
                stall=cause if self.status == "stalled" else None,
                row_keys=self.row_labels,
                col_keys=self.col_labels,
            )


def balanced_kind(result: Result) -> GraphKind:
    """The kind of graph that was balanced. Unequal totals make an undirected graph directed."""
    kind = graph_kind(result)
    if kind == "undirected" and not np.allclose(result.row_sums, result.col_sums, _DRIFT, 0):
        return "directed"
    return kind


def links_by_position(result: Result) -> "pd.DataFrame":
    """``result.links()``, with each link's row as its source and its column as its target."""
    import pandas as pd

    require_entries(result.matrix, "A list of the links")
    result.require_unchanged()
    links = links_of(result.matrix, balanced_kind(result))
    logs = links.balanced_logs(result.log_r, result.log_c)
    order = np.argsort(-logs, kind="stable")
    columns = {
        "source": links.rows,
        "target": links.cols,
        "before": links.weights,
        "after": np.exp(logs),
        "rank_before": ranks(links.weights),
        "rank_after": ranks(logs, BALANCED_TIE),
    }
    return pd.DataFrame({name: values[order] for name, values in columns.items()})


def _extremes(logs: Floats) -> list[int]:
    """Where the least and the greatest scaling are, leaving out those of zero totals."""
    return [int(np.where(logs == -np.inf, np.inf, logs).argmin()), int(logs.argmax())]
