"""What the pattern of a matrix allows, read off a maximum flow from its rows to its columns.

A row leads to each column where it has an entry, and a column leads back to each row that sends
it flow. The strongly connected parts of that graph are the Dulmage-Mendelsohn blocks. Entries
between two blocks carry nothing in any matrix with the right totals, so they vanish in the limit.
"""

import graphlib
import threading
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.kernels.patterns import max_flow

ROUNDING = 1e-11
"""Sums of totals that differ by less than this fraction count as equal."""

_NEGLIGIBLE = 1e-14  # a flow below this share of its row's and column's total is a rounding error
_NEGLIGIBLE_OF_ALL = 1e-15  # and so is one below this share of all totals, whose errors add up


@dataclass(frozen=True, eq=False)
class Parts:
    """The block of each row and column. No entry leads from a block to an earlier one."""

    rows: Ints
    cols: Ints
    count: int


@dataclass(frozen=True, eq=False)
class Flow:
    """The entries that carry a maximum flow, and the rows and columns that it leaves short."""

    rows: Ints
    cols: Ints
    short_rows: Bools
    short_cols: Bools
    share: float  # of the sum of the totals


def find_flow(A: sp.csr_array, p: Floats, q: Floats, cancel: threading.Event | None) -> Flow:
    """A maximum flow from the supplies p to the demands q, along the entries of A."""
    flow = max_flow(A, p, q, cancel)
    entries = np.flatnonzero(flow > 0)
    rows, cols, flow = (
        A.indptr.searchsorted(entries, "right") - 1,
        A.indices[entries],
        flow[entries],
    )
    least, total = np.minimum(p[rows], q[cols]), p.sum()
    real = flow > np.clip(_NEGLIGIBLE_OF_ALL * total, _NEGLIGIBLE * least, ROUNDING * least)
    return Flow(
        rows[real],
        cols[real],
        np.bincount(rows, flow, p.size) < p * (1 - ROUNDING),
        np.bincount(cols, flow, q.size) < q * (1 - ROUNDING),
        float(flow.sum() / total),
    )


def find_parts(A: sp.csr_array, flow: Flow) -> Parts:
    """The blocks in triangular order. The under-determined is first, the over-determined last."""
    m, n = A.shape
    first, last = m + n, m + n + 1
    tails, heads = [m + flow.cols], [flow.rows]
    # Two extra nodes close cycles, so that each of the two coarse parts becomes one component.
    short_rows, short_cols = (
        np.flatnonzero(flow.short_rows),
        np.flatnonzero(flow.short_cols),
    )
    if short_cols.size:
        tails += [m + short_cols, np.full(n, first)]
        heads += [np.full(short_cols.size, first), m + np.arange(n)]
    if short_rows.size:
        tails += [np.arange(m), np.full(short_rows.size, last)]
        heads += [np.full(m, last), short_rows]
    graph = _graph(A, np.concatenate(tails), np.concatenate(heads), last + 1)
    count, label = csgraph.connected_components(graph, connection="strong")
    if (label[:first] == label[0]).all():
        return Parts(np.zeros(m, int), np.zeros(n, int), 1)
    rank = _topological_ranks(A, label, count)[label[:first]]
    if short_cols.size:
        rank[label[:first] == label[first]] = -1
    if short_rows.size:
        rank[label[:first] == label[last]] = count
    used = np.cumsum(np.bincount(rank + 1) > 0) - 1
    block = used[rank + 1]
    return Parts(block[:m], block[m:], int(used[-1]) + 1)


def components(A: sp.csr_array) -> tuple[int, Ints, Ints]:
    """The number of parts that no entry joins, and the part of each row and of each column."""
    none = np.empty(0, int)
    count, part = csgraph.connected_components(_graph(A, none, none, sum(A.shape)), directed=False)
    return count, part[: A.shape[0]], part[A.shape[0] :]


def _graph(A: sp.csr_array, tails: Ints, heads: Ints, size: int) -> sp.csr_array:
    """A's entries as arcs from rows to columns, and further arcs."""
    m = A.shape[0]
    more = sp.csr_array((np.ones(tails.size, bool), (tails, heads)), shape=(size, size))
    indptr = np.concatenate([A.indptr, np.full(size - m, A.nnz, A.indptr.dtype)])
    if more.indptr[m]:
        arcs = sp.csr_array((np.ones(A.nnz, bool), A.indices + m, indptr), shape=(size, size))
        graph = arcs + more
        indices, indptr = graph.indices, graph.indptr
    else:
        indices = np.concatenate([A.indices, more.indices], dtype=np.int32, casting="same_kind")
        indices[: A.nnz] += m
        indptr = (indptr + more.indptr).astype(np.int32)
    return sp.csr_array((np.ones(indices.size), indices, indptr), shape=(size, size))


def _topological_ranks(A: sp.csr_array, label: Ints, count: int) -> Ints:
    """SciPy numbers strong components in reverse topological order, but does not promise to."""
    m, n = A.shape
    tails, heads = np.repeat(label[:m], np.diff(A.indptr)), label[m : m + n][A.indices]
    if np.all(tails >= heads):
        return np.arange(count)[::-1]
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter(
        dict.fromkeys(range(count), ())
    )
    between = tails != heads
    for tail, head in zip(tails[between].tolist(), heads[between].tolist(), strict=True):
        sorter.add(head, tail)
    return np.argsort(list(sorter.static_order()))
