"""Checked costs, and the pairs that can carry anything."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Floats, Matrix
from balancing.core.inputs import Checked, as_floats, is_instance, unwrap
from balancing.core.kernels.patterns import entry_rows
from balancing.core.labels import Keys, as_labels, names
from balancing.core.reduction import Reduction
from balancing.core.scaled_entries import with_entries
from balancing.core.totals import Totals
from balancing.dataset import Dataset
from balancing.errors import InputError, NotBalanceableError


def check_costs(cost: Any) -> Checked:
    """Accept an array, a DataFrame, a sparse matrix, a graph, or what ``labelled_costs`` gave."""
    if isinstance(cost, Checked):
        return cost
    if isinstance(cost, Dataset) and cost.matrix.nnz < math.prod(cost.matrix.shape):
        raise InputError(
            "A dataset does not tell a cost of 0 from a forbidden pair. Pass data.matrix.toarray() "
            "if its zeros are costs, or data.matrix to forbid them."
        )
    if is_instance(cost, "networkx", "MultiGraph"):
        cost = _cheapest_edges(cost)
    return labelled_costs(*unwrap(cost))


def repeated_pairs(cost: Any) -> list[str]:
    """A note if the input gives some pair more than one cost, on what was made of that."""
    if is_instance(cost, "networkx", "MultiGraph"):
        parallel = any(len(edges) > 1 for ends in cost.adj.values() for edges in ends.values())
        return ["Of parallel edges, only the cheapest was used."] if parallel else []
    suspect = sp.issparse(cost) and not getattr(cost, "has_canonical_format", True)
    if suspect and sp.csr_array(cost.tocoo(copy=True)).nnz < cost.nnz:
        return [
            "The sparse matrix stores some positions more than once. SciPy defines such an entry "
            "as their sum, and so it was taken. If they are alternatives, store only the cheapest."
        ]
    return []


def _cheapest_edges(graph: Any) -> Any:
    """A multigraph with only the cheapest of its parallel edges: no plan would use another."""
    simple = graph.__class__()
    simple.add_nodes_from(graph)
    for tail, ends in graph.adj.items():
        for head, edges in ends.items():
            try:
                costs = np.array([edge.get("weight", 1) for edge in edges.values()], float)
            except (TypeError, ValueError):
                return graph  # ``unwrap`` will name the fault
            simple.add_edge(tail, head, key=0, weight=costs.min())
    return simple


def labelled_costs(values: Any, row_keys: Keys, col_keys: Keys) -> Checked:
    """Costs of any sign, where +∞ or a pair that a sparse matrix does not store is forbidden.

    Unlike a checked matrix, they keep their stored zeros.
    """
    C, labels = as_floats(values), (as_labels(row_keys), as_labels(col_keys))
    stored = entries(C)
    least, most = float(stored.min(initial=np.inf)), float(stored.max(initial=-np.inf))
    if not least > -np.inf:
        first = int(np.argmin(stored > -np.inf))
        if isinstance(C, np.ndarray):
            i, j = divmod(first, C.shape[1])
        else:
            i, j = entry_rows(C)[first], C.indices[first]
        raise InputError(
            f"The cost at row {names(labels[0], [i])[0]}, column {names(labels[1], [j])[0]} is "
            f"{stored[first]:g}. Give each pair a finite cost, or inf to forbid it."
        )
    return Checked(C, *labels, least, most, row_keys, col_keys)


def entries(C: Matrix) -> Floats:
    return C.ravel() if isinstance(C, np.ndarray) else C.data


def exponents(C: Matrix, log_r: Floats, log_c: Floats, reg: float) -> Floats:
    """log_r + log_c − cost/reg for each stored cost, rounded as that formula is."""
    if isinstance(C, np.ndarray):
        sums = np.add.outer(log_r, log_c)
        sums -= C / reg
        return sums
    return np.asarray(np.repeat(log_r, np.diff(C.indptr)) + log_c[C.indices] - C.data / reg)


class AllowedPairs:
    """The ``costs`` of the pairs that a plan with these totals can use, all finite.

    Rows and columns with a total of zero are left out, and so are pairs that the forbidden ones
    force to carry nothing. Raises NotBalanceableError if no plan avoids the forbidden pairs.
    """

    def __init__(self, C: Checked, totals: Totals) -> None:
        if isinstance(C.matrix, np.ndarray) and C.largest < np.inf:
            self.reduction = Reduction(C, totals)
            self.costs, self.least, self.most = self.reduction.A.matrix, C.smallest, C.largest
            return
        # Number the allowed pairs from 1, so that a cost of 0 survives every sparse operation.
        self._all = stored = entries(C.matrix)
        numbers = np.arange(1.0, stored.size + 1) * (stored < np.inf)
        shaped = numbers.reshape(C.matrix.shape) if isinstance(C.matrix, np.ndarray) else numbers
        pattern = sp.csr_array(with_entries(C.matrix, shaped))
        pattern.eliminate_zeros()
        self.reduction = Reduction(replace(C, matrix=pattern, smallest=1.0), totals)
        try:
            self.reduction.examine(None)
        except NotBalanceableError as error:
            error.args = (
                f"No plan avoids the forbidden pairs. {error._blame} Allow more pairs, or change "
                "the totals. A cost of inf forbids a pair, as does leaving it out of sparse costs.",
            )
            raise
        usable = sp.csr_array(self.reduction.diagonal_blocks())
        kept = self._costs_of(usable.data)
        self.costs, self.least, self.most = with_entries(usable, kept), kept.min(), kept.max()

    def restore(
        self, log_r: Floats, log_c: Floats, reg: float, tol: float
    ) -> tuple[Floats, Floats]:
        """Logarithms for all rows and columns, at which the pairs left out carry about 0."""
        if gone := self.reduction.vanishing:
            logs = -self._costs_of(self.reduction.A.matrix[gone.rows, gone.cols]) / reg
            log_r, log_c = self.reduction.separate_blocks(log_r, log_c, tol, logs)
        return self.reduction.restore_dropped(log_r, log_c, -np.inf)

    def _costs_of(self, numbers: Floats) -> Floats:
        return self._all[numbers.astype(np.intp) - 1]
