"""The nodes by their scaling factors, with a mark on those that their degree does not explain."""

from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats
from balancing.core.labels import names
from balancing.core.matrix_free import require_entries
from balancing.core.structure import components
from balancing.result import Result, balanced_kind

if TYPE_CHECKING:
    import pandas as pd

_ROLES = {
    "undirected": ("node",),
    "directed": ("sender", "receiver"),
    "bipartite": ("row", "column"),
}
_PEERS = 30  # a node is compared with at least so many nodes of about its degree, if there are any
_FEWEST = 6  # among fewer nodes none can be called unusual
_DEVIATIONS = 3 * 1.4826  # three standard deviations, in median absolute deviations
_LEAST_SURPRISE = np.log10(2)


def node_factors(result: Result) -> "pd.DataFrame":
    """A row for each linked node in each of its roles, the largest factor first within a role.

    ``role`` is "node" in an undirected graph, "sender" or "receiver" in a directed one, and "row"
    or "column" in a bipartite one. ``position`` is the node's row or column and ``node`` its
    label. ``degree`` and ``strength`` are the number and the original weight of its links.

    ``log10_factor`` is the logarithm of r or c over the median of the role, since the factor itself
    may overflow. ``log10_surprise`` is that of the factor over what is usual at that degree. A node
    is ``unexplained`` if it is off by a factor of 2 or more and by three robust standard deviations
    among the nodes of about its degree.
    """
    import pandas as pd

    require_entries(result.matrix, "A table of the nodes")
    A = sp.csr_array(result.matrix)
    degrees = np.diff(A.indptr), np.bincount(A.indices, minlength=A.shape[1])
    labels, strengths = (result.row_labels, result.col_labels), (A.sum(axis=1), A.sum(axis=0))
    tables, logs = [], _comparable_logs(result, A)
    for side, role in enumerate(_ROLES[balanced_kind(result)]):
        linked = np.flatnonzero((degrees[side] > 0) & np.isfinite(logs[side]))
        linked = linked[np.argsort(-logs[side][linked], kind="stable")]
        factors = logs[side][linked] / np.log(10)
        factors -= np.median(factors) if linked.size else 0
        surprise, unexplained = _against_degree(factors, np.log10(degrees[side][linked]))
        columns: dict[str, Any] = {
            "role": role,
            "position": linked,
            "node": names(labels[side], linked),
            "degree": degrees[side][linked],
            "strength": strengths[side][linked],
            "log10_factor": factors,
            "log10_surprise": surprise,
            "unexplained": unexplained,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _comparable_logs(result: Result, A: sp.csr_array) -> tuple[Floats, Floats]:
    """log r and log c, with the same mean in each part where only their product is determined."""
    if result.gamma or result.softness:
        return result.log_r, result.log_c
    count, row_part, col_part = components(A)
    means = []
    for logs, part in ((result.log_r, row_part), (result.log_c, col_part)):
        finite = np.isfinite(logs)
        sizes = np.bincount(part[finite], minlength=count).clip(1)
        means.append(np.bincount(part[finite], logs[finite], count) / sizes)
    shift = (means[0] - means[1]) / 2
    return result.log_r - shift[row_part], result.log_c + shift[col_part]


def _against_degree(factors: Floats, degrees: Floats) -> tuple[Floats, Bools]:
    """Each log factor less the usual one at its log degree, and whether that is remarkable."""
    if factors.size < _FEWEST:
        return np.zeros(factors.size), np.zeros(factors.size, bool)
    surprise, unexplained = np.empty(factors.size), np.empty(factors.size, bool)
    order = np.argsort(degrees, kind="stable")
    ordered, start = degrees[order], 0
    while start < order.size:
        end = int(ordered.searchsorted(ordered[min(start + _PEERS, order.size) - 1], "right"))
        end = order.size if order.size - end < _PEERS else end
        peers = order[start:end]
        off = factors[peers] - _median_slope(degrees[peers], factors[peers]) * degrees[peers]
        surprise[peers] = off = off - np.median(off)
        usual = max(_DEVIATIONS * np.median(np.abs(off)), _LEAST_SURPRISE)
        unexplained[peers], start = np.abs(off) > usual, end
    return surprise, unexplained


def _median_slope(x: Floats, y: Floats) -> float:
    """The Theil-Sen slope, which outliers do not sway, from at most 200 evenly spaced points."""
    some = np.unique(np.linspace(0, x.size - 1, 200).astype(int))
    run, rise = np.subtract.outer(x[some], x[some]), np.subtract.outer(y[some], y[some])
    return float(np.median(rise[run > 0] / run[run > 0])) if run.any() else 0.0
