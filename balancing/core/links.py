"""A matrix read as a graph: its links, and their ranks by weight."""

from typing import Literal, NamedTuple, Protocol, TypeAlias

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Floats, Ints, Matrix
from balancing.core.kernels.patterns import entry_rows, is_symmetric
from balancing.core.labels import Labels
from balancing.errors import InputError

GraphKind: TypeAlias = Literal["undirected", "directed", "bipartite"]

BALANCED_TIE = 1e-8
"""Balanced weights that differ by a smaller fraction are equal but for the error of the solve."""


class HasMatrix(Protocol):
    """A checked input, a dataset or a result."""

    @property
    def matrix(self) -> Matrix: ...
    @property
    def row_labels(self) -> Labels: ...
    @property
    def col_labels(self) -> Labels: ...


class Links(NamedTuple):
    """The row, the column and the weight of each link. An undirected one has row ≤ column."""

    rows: Ints
    cols: Ints
    weights: Floats

    def balanced_logs(self, log_r: Floats, log_c: Floats) -> Floats:
        """Logarithms of the balanced weights, which keep their order where those underflow."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.weights) + log_r[self.rows] + log_c[self.cols])


def is_bipartite(A: HasMatrix, bipartite: bool | None = None) -> bool:
    """Whether rows and columns are different nodes: as the caller says, or as the matrix tells."""
    rectangular = A.matrix.shape[0] != A.matrix.shape[1]
    if bipartite is None:
        rows, cols = A.row_labels, A.col_labels
        return rectangular or (rows is not None and cols is not None and list(rows) != list(cols))
    if rectangular and not bipartite:
        raise InputError(
            "A rectangular matrix cannot link one set of nodes. Leave `bipartite` unset."
        )
    return bool(bipartite)


def graph_kind(A: HasMatrix, bipartite: bool | None = None) -> GraphKind:
    if is_bipartite(A, bipartite):
        return "bipartite"
    return "undirected" if is_symmetric(A.matrix) else "directed"


def links_of(matrix: Matrix, kind: GraphKind) -> Links:
    """The stored entries, row by row; of an undirected graph, those from the diagonal on."""
    A = sp.csr_array(matrix)
    rows, cols = entry_rows(A), A.indices
    kept = rows <= cols if kind == "undirected" else slice(None)
    return Links(rows[kept], cols[kept], A.data[kept])


def ranks(values: Floats, tie: float = 0.0) -> Ints:
    """1 for the largest value. Values within ``tie`` of the next larger one share its rank."""
    order = np.argsort(-values)
    ordered, ranked = values[order], np.empty(values.size, int)
    places = np.arange(1, values.size + 1)
    places[1:] *= ordered[1:] < ordered[:-1] - tie
    ranked[order] = np.maximum.accumulate(places)
    return ranked
