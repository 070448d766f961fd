"""Build the sparse matrix from the entries that a reader found."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.fast import spell
from balancing.formats.fast.compress import Entries, compress
from balancing.formats.limits import SPARSE_ENTRY_COST
from balancing.formats.options import hint
from balancing.formats.parser_errors import decoding
from balancing.formats.reading_record import Reading

_FULL_ARRAY_COST = 48  # for each nonzero, in the units of Budget

MIRRORS: dict[str, Callable[[Any], Any]] = {
    "symmetric": lambda values: values,
    "skew-symmetric": lambda values: -values,
    "hermitian": lambda values: values.conj(),
}


def assemble(entries: Entries, shape: tuple[int, int], reading: Reading) -> sp.csr_array:
    """Sum the entries into a matrix."""
    reading.limits.charge_matrix(*shape, len(entries.rows))
    matrix = compress([entries], shape)
    _note_repeats(len(entries.rows) - matrix.nnz, reading)
    return matrix


def assemble_graph(
    edges: Entries,
    nodes: int,
    both_ways: Bools | bool,
    reading: Reading,
    *,
    may_list_twice: bool = False,
) -> sp.csr_array:
    """The adjacency matrix. An undirected edge gives two entries, and a loop one.

    ``may_list_twice`` is for formats in which writers often list an undirected edge from each end.
    """
    if not np.any(both_ways):
        return assemble(edges, (nodes, nodes), reading)
    if not np.all(both_ways):
        arcs = assemble(edges.take(np.logical_not(both_ways)), (nodes, nodes), reading)
        others = assemble_graph(
            edges.take(both_ways), nodes, True, reading, may_list_twice=may_list_twice
        )
        mixed = arcs + others
        _note_repeats(arcs.nnz + others.nnz - mixed.nnz, reading)
        return mixed
    matrix, repeats = _mirrored(edges, nodes, "symmetric", reading)
    if may_list_twice and 2 * repeats >= np.count_nonzero(edges.rows != edges.cols) > 0:
        listed = compress([edges], (nodes, nodes))
        if not (listed != listed.T).nnz:
            reading.note("Every undirected edge is listed from both ends; they were not doubled.")
            _note_repeats(len(edges.rows) - listed.nnz, reading)
            return listed
    _note_repeats(repeats, reading)
    return matrix


def assemble_stored(
    entries: Entries, shape: tuple[int, int], symmetry: str, reading: Reading
) -> sp.csr_array:
    """The matrix of a file that declares its ``symmetry``, mirrored unless that is "general"."""
    if reading.settle("directed", symmetry == "general"):
        return assemble(entries, shape, reading)
    symmetry = "symmetric" if symmetry == "general" else symmetry
    if shape[0] != shape[1]:
        raise InputError(
            f"A {symmetry} matrix must be square, but this is {shape[0]:,} × {shape[1]:,}. "
            f"Take the entries as listed {hint(directed=True)}.",
            remedy={"directed": True},
        )
    if (entries.rows < entries.cols).any() and (entries.rows > entries.cols).any():
        return _from_both_triangles(assemble(entries, shape, reading), symmetry, reading)
    matrix, repeats = _mirrored(entries, shape[0], symmetry, reading)
    _note_repeats(repeats, reading)
    return matrix


def _mirrored(
    entries: Entries, size: int, symmetry: str, reading: Reading
) -> tuple[sp.csr_array, int]:
    """The sum of the entries and their mirror images, and how many entries were repeats."""
    reading.limits.charge_matrix(size, size, len(entries.rows))
    reading.limits.charge("mirrored entries", 32 * len(entries.rows))
    loops = entries.rows == entries.cols
    rows, cols, values = entries.take(~loops) if loops.any() else entries
    if symmetry != "symmetric":
        entries = (
            entries if entries.values is not None else entries._replace(values=np.ones(len(loops)))
        )
        values = MIRRORS[symmetry](entries.values[~loops])
    matrix = compress([entries, Entries(cols, rows, values)], (size, size))
    return matrix, len(loops) - (matrix.nnz + len(np.unique(entries.rows[loops]))) // 2


def _from_both_triangles(listed: sp.csr_array, symmetry: str, reading: Reading) -> sp.csr_array:
    """Complete a symmetric matrix that lists entries in both triangles.

    An entry is mirrored only if its counterpart is not listed. Listed pairs must agree.
    """
    image = MIRRORS[symmetry](sp.triu(listed, 1) + sp.tril(listed, -1)).T.tocsr()
    both = listed.astype(bool).multiply(image.astype(bool))
    both.eliminate_zeros()
    given, implied = listed.multiply(both), image.multiply(both)
    clash = (abs(given - implied) > 1e-12 * abs(given)).tocoo()
    if clash.nnz:
        i, j = clash.row[0], clash.col[0]
        raise InputError(
            f"The matrix is declared {symmetry}, but entry ({i + 1}, {j + 1}) is "
            f"{listed[i, j]:g} and entry ({j + 1}, {i + 1}) is {listed[j, i]:g}. Correct the file, "
            f"or take the entries as listed {hint(directed=True)}.",
            remedy={"directed": True},
        )
    if both.nnz:
        reading.note(
            f"The matrix is declared {symmetry} but lists {counted(both.nnz // 2, 'pair')} of "
            "entries in both triangles; they were not doubled."
        )
    return listed + (image - implied)


def _note_repeats(repeats: int, reading: Reading) -> None:
    if repeats:
        reading.repeats += repeats
        reading.note(f"Summed {counted(repeats, 'repeated entry')} (duplicates) into earlier ones.")


def from_array(array: Any, reading: Reading) -> sp.csr_array:
    """Convert a dense or sparse array of any numeric type."""
    rows, cols = array.shape
    kind = np.complex128 if array.dtype.kind == "c" else np.float64
    if not sp.issparse(array):
        reading.limits.check_size(rows, cols, array.size)
        reading.limits.charge_matrix(rows, cols, int(np.count_nonzero(array)), _FULL_ARRAY_COST)
        i, j = (side.astype(np.int32) for side in np.nonzero(array))
        return sp.coo_array((array[i, j].astype(kind), (i, j)), shape=array.shape).tocsr()
    reading.limits.charge_matrix(rows, cols, array.nnz, SPARSE_ENTRY_COST)
    if array.format in ("csr", "csc", "bsr"):
        with decoding():
            array.check_format(full_check=True)  # SciPy trusts indices, and crashes on wrong ones
            if (np.diff(array.indptr) < 0).any():
                raise ValueError("the index pointers decrease")
    return sp.csr_array(array.astype(kind, copy=False))


def numbered(matrix: sp.csr_array, first: int = 1) -> Dataset:
    """A dataset whose rows and columns go by their numbers."""
    rows, cols = matrix.shape
    labels = spell(np.arange(first, first + max(rows, cols)))
    if rows == cols:
        return Dataset(matrix, labels, labels)
    return Dataset(matrix, labels[:rows], labels[:cols])


def distinct(labels: Sequence[str], what: str, reading: Reading) -> list[str]:
    """Labels that are all different: an empty one becomes its number, repeats get a suffix."""
    result = [label or str(i) for i, label in enumerate(labels, 1)]
    taken = set(result)
    if len(taken) == len(result):
        return result
    reading.limits.charge(f"repeated {what} labels", 2 * sum(map(len, result)))
    seen: dict[str, int] = {}
    renamed = []
    for i, label in enumerate(result):
        if label in seen:
            while result[i] in taken:
                seen[label] += 1
                result[i] = f"{label} ({seen[label]})"
            taken.add(result[i])
            renamed.append(result[i])
        else:
            seen[label] = 1
    reading.note(
        f"Numbered {counted(len(renamed), f'repeated {what} label')} to keep them apart, "
        f"such as {renamed[0]!r}."
    )
    return result
