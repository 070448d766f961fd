"""Apply the options that change the matrix, whatever its format, and suggest likely ones."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Ints
from balancing.core.inputs import check_entries
from balancing.core.wording import counted
from balancing.dataset import Dataset, submatrix
from balancing.errors import InputError
from balancing.formats.hic import apply_hic_options
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.totals import drop_totals

_GROUP_NAMES = (
    *("gt", "groundtruth", "group", "community", "cluster", "class", "club", "faction"),
    *("department", "partition", "modularityclass", "block", "category", "party", "value"),
)
# Programs write these above the ends of undirected links too.
_NEUTRAL_ENDS = {"source", "target", "from", "to", "src", "dst", "first", "second", "one", "two"}
_NEUTRAL_ENDS |= {"left", "right", "column", "node", "id"}
_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]{2,}|[A-Z][a-z]|[A-Z]{2,}(?![a-z])")
_TABLE_FORMATS = ("table", "xlsx", "parquet")
_MOST_TRANSPOSED = 5_000_000
_SAMPLE = 10_000


def apply_matrix_options(data: Dataset, reading: Reading) -> Dataset:
    """Turn what a reader returned, perhaps signed or complex, into a valid dataset."""
    options = reading.options
    data = drop_totals(data, reading)
    _make_nonnegative(data, reading)
    if options.bipartite and "bipartite" not in reading.used:
        data = _biadjacency(data, reading)
    if options.symmetrize:
        data = _with_columns_aligned(data, "symmetrised", reading)
        data = replace(data, matrix=data.matrix.maximum(data.matrix.T))
        reading.note("Symmetrised: each entry is the larger of itself and its mirror image.")
    if options.diagonal == "drop":
        data = _change_diagonal(data, reading)
    data = apply_hic_options(data, reading)
    if options.drop_empty:
        data = _drop_empty(data, reading)
    if options.largest_component:
        data = _largest_component(data, reading)
    if options.diagonal == "add":
        data = _change_diagonal(data, reading)
    data.matrix.sum_duplicates()
    if not options.symmetrize:
        _suggest_symmetrising(data, reading)
    return replace(data, group_attribute=data.group_attribute or group_name(data.row_attributes))


def _is_graph(data: Dataset) -> bool:
    """Whether the rows and the columns are the same nodes."""
    return data.row_labels is data.col_labels or data.row_labels == data.col_labels


def _make_nonnegative(data: Dataset, reading: Reading) -> None:
    """Apply the options for missing, complex and negative entries, and refuse any that remain.

    The matrix is changed in place, since it is the reader's own and may be large.
    """
    matrix, options = data.matrix, reading.options
    matrix.sum_duplicates()
    values = matrix.data
    if options.missing is not None and (unknown := np.isnan(values)).any():
        values = np.where(unknown, reading.settle("missing", 0.0), values)
        reading.note(f"Set {counted(unknown.sum(), 'NaN entry')} to {options.missing:g}.")
    if values.dtype.kind == "c":
        values = _real(values, reading)
    if options.zero_negatives and (below := values < 0).any():
        reading.note(
            f"Set {counted(below.sum(), 'negative entry')} to 0. "
            f"Their sum was {values[below].sum():.6g}."
        )
        values = np.where(below, 0.0, values)
    if (options.absolute or options.pattern) and (negative := np.count_nonzero(values < 0)):
        reading.note(f"Dropped the sign of {counted(negative, 'negative entry')}.")
        if not options.pattern and reading.used.get("format") in _TABLE_FORMATS:
            reading.note(
                "Flipping signs is wrong for accounts, where a negative amount is a deduction. "
                f"There, set the negative entries to 0 instead {hint(zero_negatives=True)}."
            )
        values = np.abs(values)
    matrix.data = np.require(values, np.float64, ["C", "W"])
    if _least_entry(data, reading) == 0:
        matrix.eliminate_zeros()
    if options.pattern:
        matrix.data = np.ones(matrix.nnz)
        reading.note("Replaced every nonzero by 1.")


def _least_entry(data: Dataset, reading: Reading) -> float:
    """The smallest entry. Negative, NaN and infinite ones are refused, with a remedy."""
    try:
        return check_entries(data.matrix, data.row_labels, data.col_labels)[0]
    except InputError as error:
        if "absolute" in error.remedy:
            reading.suggest("The negative entries can be set to 0", zero_negatives=True)
        if not np.isnan(data.matrix.data).any():
            raise
        raise InputError(
            f"{error} They can all be read as 0 {hint(missing=0)}.", remedy={"missing": 0}
        ) from None


def _real(values: np.ndarray, reading: Reading) -> np.ndarray:
    if not values.imag.any():
        return values.real
    if not (reading.options.absolute or reading.options.pattern):
        raise InputError(
            f"The matrix has {counted(np.count_nonzero(values.imag), 'complex entry')}. Balancing "
            f"needs nonnegative ones: take absolute values {hint(absolute=True)}.",
            remedy={"absolute": True},
        )
    reading.note("Replaced complex entries by their absolute values.")
    return np.abs(values)


def _keep(data: Dataset, rows: Bools, cols: Bools, why: str, reading: Reading) -> Dataset:
    if rows.all() and cols.all():
        return data
    reading.note(
        f"Dropped {counted((~rows).sum(), 'row')} and {counted((~cols).sum(), 'column')} {why}."
    )
    return submatrix(data, np.flatnonzero(rows), np.flatnonzero(cols))


def _with_columns_aligned(data: Dataset, done: str, reading: Reading) -> Dataset:
    """A square matrix whose columns come in the order of its rows, if they have the same names."""
    rows, cols = data.matrix.shape
    if rows != cols or reading.used.get("bipartite"):
        raise InputError(
            f"Only a square matrix with one set of nodes can be {done}; this one is "
            f"{rows:,} × {cols:,}{' and bipartite' if rows == cols else ''}. Turn that option off."
        )
    if _is_graph(data) or set(data.row_labels) != set(data.col_labels):
        return data
    reading.note("Put the columns in the order of the rows, which have the same names.")
    place = {label: j for j, label in enumerate(data.col_labels)}
    return submatrix(data, np.arange(rows), np.array([place[label] for label in data.row_labels]))


def _change_diagonal(data: Dataset, reading: Reading) -> Dataset:
    """Drop the diagonal, or add 1 to it.

    The diagonal is where a row meets the column of its own name, or else of its own number.
    """
    rows, cols = data.matrix.shape
    i = j = np.arange(min(rows, cols))
    if not _is_graph(data):
        place = {label: k for k, label in enumerate(data.col_labels)}
        if pairs := [(k, place[name]) for k, name in enumerate(data.row_labels) if name in place]:
            i, j = np.array(pairs, np.int32).T
    identity = sp.csr_array(
        (np.ones(len(i)), (i.astype(np.int32), j.astype(np.int32))), (rows, cols)
    )
    if reading.options.diagonal == "add":
        reading.note("Added 1 to each diagonal entry.")
        return replace(data, matrix=data.matrix + identity)
    diagonal = data.matrix.multiply(identity)
    reading.note(f"Dropped {counted(diagonal.nnz, 'diagonal entry')}.")
    return replace(data, matrix=data.matrix - diagonal)


def _not_empty(matrix: sp.csr_array) -> tuple[Bools, Bools]:
    return np.diff(matrix.indptr) > 0, np.bincount(matrix.indices, minlength=matrix.shape[1]) > 0


def _drop_empty(data: Dataset, reading: Reading) -> Dataset:
    return _keep(data, *_not_empty(data.matrix), "that were empty", reading)


def _components(matrix: sp.csr_array, *, two_sided: bool) -> Ints:
    """Weak components; ``two_sided`` counts the rows, then the columns, as separate nodes."""
    from scipy.sparse.csgraph import connected_components

    if two_sided:
        rows, cols = matrix.shape
        matrix = sp.block_array([[None, matrix], [sp.csr_array((cols, rows)), None]], format="csr")
    return connected_components(matrix, directed=False)[1]


def _largest_component(data: Dataset, reading: Reading) -> Dataset:
    graph = _is_graph(data) and not reading.used.get("bipartite")
    component = _components(data.matrix, two_sided=not graph)
    inside = component == np.bincount(component).argmax()
    rows, cols = (inside, inside) if graph else np.split(inside, [data.matrix.shape[0]])
    return _keep(data, rows, cols, "outside the largest component", reading)


def _biadjacency(data: Dataset, reading: Reading) -> Dataset:
    """The matrix between the two sides of a graph that was stored with one set of nodes."""
    reading.used["bipartite"] = True
    if not _is_graph(data):
        return data
    rows, cols = _not_empty(data.matrix)
    if not (data.matrix != data.matrix.T).nnz:
        # A node and its copy are connected exactly when its component has an odd cycle.
        node, copy = np.split(_components(data.matrix, two_sided=True), 2)
        if (node == copy).any():
            raise InputError(
                "The graph is not bipartite: it has a cycle of odd length in the component of "
                f"{data.row_labels[(node == copy).argmax()]!r}. Turn that option off."
            )
        rows, cols = rows & (node < copy), cols & (node > copy)
    reading.note(f"Read as bipartite, with {rows.sum():,} and {cols.sum():,} nodes on its sides.")
    return submatrix(data, np.flatnonzero(rows), np.flatnonzero(cols))


def _suggest_symmetrising(data: Dataset, reading: Reading) -> None:
    """Advise symmetrising if no link is reciprocated, and nothing shows that to be meant."""
    rows, cols = data.matrix.shape
    said = reading.states_direction or reading.options.directed is not None
    if rows != cols or said or reading.used.get("bipartite"):
        return
    listed = _is_graph(data) and _lists_links(reading)
    if listed and (_ends_have_roles(reading) or _has_two_sides(data.matrix)):
        return
    if side := _only_triangle(data.matrix):
        reading.suggest(
            f"All entries lie in the {side} triangle. If the file stores half of a symmetric "
            "matrix, mirror them",
            symmetrize=True,
        )
    elif listed and reading.used.get("directed"):
        _suggest_if_unreciprocated(data.matrix, reading)


def _lists_links(reading: Reading) -> bool:
    """Whether the file lists links, where an undirected one is usually written once."""
    used = reading.used
    return used.get("layout") == "edges" or used.get("format") in ("adjacency", "sif", "dl")


def _ends_have_roles(reading: Reading) -> bool:
    """Whether the headings give a direction, as prey and predator do but node1 and node2 do not."""
    ends = [{w.lower() for w in _WORD.findall(name)} for name in reading.used.get("columns") or ()]
    return len(ends) == 2 and bool((ends[0] ^ ends[1]) - _NEUTRAL_ENDS)


def _has_two_sides(matrix: sp.csr_array) -> bool:
    """Whether no node both sends and receives."""
    sends = np.diff(matrix.indptr) > 0
    return not (sends[matrix.indices[:_SAMPLE]].any() or sends[matrix.indices].any())


def _only_triangle(matrix: sp.csr_array) -> str | None:
    """ "upper" or "lower" if that triangle holds all entries off the diagonal, or else None.

    The indices are sorted, so the first and the last of each row decide.
    """
    rows = np.flatnonzero(np.diff(matrix.indptr))
    lower = (matrix.indices[matrix.indptr[rows]] < rows).any()
    upper = (matrix.indices[matrix.indptr[rows + 1] - 1] > rows).any()
    return None if lower == upper else "lower" if lower else "upper"


def _suggest_if_unreciprocated(matrix: sp.csr_array, reading: Reading) -> None:
    """Advise symmetrising if no edge is reciprocated.

    Transposing a large matrix takes as long as reading it, so there a sample of the edges decides.
    """
    whole = matrix.nnz <= _MOST_TRANSPOSED
    sample = np.linspace(0, matrix.nnz - 1, min(matrix.nnz, _SAMPLE)).astype(matrix.indptr.dtype)
    i, j = np.searchsorted(matrix.indptr, sample, "right") - 1, matrix.indices[sample]
    if (i == j).all() or matrix[j, i][i != j].any():
        return
    if whole:
        links = matrix.astype(bool)
        if links.multiply(links.T).nnz > np.count_nonzero(links.diagonal()):
            return
    edge = "edge" if whole else f"edge of a sample of {_SAMPLE:,}"
    reading.suggest(
        f"No {edge} is reciprocated. If each stands for a link both ways, symmetrise",
        symmetrize=True,
    )


def group_name(attributes: Mapping[str, Sequence[object]]) -> str | None:
    """The attribute that by its name, and by having few values, holds known groups."""
    names = {re.sub(r"[\W_]", "", name.lower()): name for name in attributes}
    for name in (names[key] for key in _GROUP_NAMES if key in names):
        values = [value for value in attributes[name] if value is not None]
        measured = any(isinstance(value, float) and not value.is_integer() for value in values)
        if not measured and 1 < len(set(values)) < max(3, 0.75 * len(values)):
            return name
    return None
