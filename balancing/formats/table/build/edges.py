"""Build the dataset of an edge list, heeding the comments of SNAP, KONECT and others."""

import re

import numpy as np

from balancing.core.arrays import Bools
from balancing.core.wording import counted, listed, quoted
from balancing.dataset import Dataset, submatrix
from balancing.errors import InputError
from balancing.formats.assembly import assemble, assemble_graph
from balancing.formats.fast.compress import occurring, renumbered
from balancing.formats.options import NONE, hint
from balancing.formats.reading_record import Reading, sketch
from balancing.formats.table.build.edge_rows import EdgeList
from balancing.formats.table.build.slices import note_slices
from balancing.formats.table.guess.weights import amount_columns
from balancing.formats.table.headings import are_two_kinds_of_node
from balancing.formats.table.structure import EdgeColumns, HeadedTable

_DIRECTION = re.compile(r"\b(undirected|directed)\b|^\W*(sym|asym)\b", re.I | re.M)
_BIPARTITE = re.compile(r"^\W*(bip|bipartite)\b", re.I | re.M)
_EDGE_COUNT = re.compile(r"\bedges:\s*(\d{1,15})\b|^%\s*(\d{1,15})\s+\d+\s+\d+\s*$", re.I | re.M)
_SAMPLE = 10_000
_MOST_SKETCHED = 200_000


def record(table: HeadedTable, columns: EdgeColumns, reading: Reading) -> None:
    """Put the roles of the columns on record, before anything can fail."""
    names, ends = table.names, columns[:2]
    reading.used["columns"] = tuple(names[j] for j in (columns.source, columns.target))
    reading.used["weight"] = NONE if columns.weight is None else names[columns.weight]
    reading.choices["weight"] = [*(name for j, name in enumerate(names) if j not in ends), NONE]
    named = {
        j: role
        for role, j in zip(("source", "target", "weight"), columns, strict=False)
        if j is not None
    }
    reading.excerpt = table.excerpt(named)


def build(edges: EdgeList, table: HeadedTable, columns: EdgeColumns, reading: Reading) -> Dataset:
    """The graph of these edges, with notes on how the table was read."""
    comments = "\n".join(table.raw.comments)
    source, target = quoted(table.names[columns.source]), quoted(table.names[columns.target])
    weighted = "unweighted"
    if columns.weight is not None:
        weighted = f"weighted by {quoted(table.names[columns.weight])}"
        _refuse_zeros(edges, table.names[columns.weight], reading)
    described = f"Read as an edge list from {source} to {target}, {weighted}"
    count = len(edges.entries.rows)
    _compare_count(comments, count, reading)
    if reading.settle("bipartite", bool(_BIPARTITE.search(comments))):
        reading.note(f"{described}, bipartite: sources are rows and targets are columns.")
        data = _bipartite(edges, reading)
    else:
        both_ways = _both_ways(edges, table, comments, reading)
        some = "partly directed" if np.any(both_ways) else "directed"
        reading.note(f"{described}, {'undirected' if np.all(both_ways) else some}.")
        matrix = assemble_graph(
            edges.entries, len(edges.labels), both_ways, reading, may_list_twice=True
        )
        data = Dataset(matrix, edges.labels, edges.labels)
        if reading.options.bipartite is None:
            _suggest_two_sides(edges, data, table, columns, reading)
    _note_other_numbers(table, columns, reading)
    note_slices(table, columns, data.matrix.nnz < count, reading)
    return data


def _refuse_zeros(edges: EdgeList, name: str, reading: Reading) -> None:
    values = edges.entries.values
    if reading.options.weight is None and values is not None and not (values[0] or values.any()):
        raise InputError(
            f"Every weight in {quoted(name)} is 0, so the matrix would hold only zeros. Choose "
            f"another column, or count each edge as 1 {hint(weight=NONE)}.",
            remedy={"weight": NONE},
        )


def _note_other_numbers(table: HeadedTable, columns: EdgeColumns, reading: Reading) -> None:
    """Name the unused columns of amounts. Ids and times are not worth a note."""
    others = [
        j for j in amount_columns(table, columns.source, columns.target) if j != columns.weight
    ]
    if names := [table.names[j] for j in others if table.heading(j) or j]:
        reading.note(f"Left out the numbers in {listed(names)}.")


def _suggest_two_sides(
    edges: EdgeList, data: Dataset, table: HeadedTable, columns: EdgeColumns, reading: Reading
) -> None:
    source, target = table.names[columns.source], table.names[columns.target]
    if _has_two_sides(edges):
        reason = "No source is also a target, so the graph may be bipartite"
    elif are_two_kinds_of_node(source, target):
        reason = f"{quoted(source)} and {quoted(target)} share one set of nodes, but could be two"
    else:
        return
    picture = None
    if len(edges.entries.rows) <= _MOST_SKETCHED:
        picture = sketch(submatrix(data, *map(np.unique, edges.entries[:2])))
    reading.doubt(reason, picture, bipartite=True)


def _bipartite(edges: EdgeList, reading: Reading) -> Dataset:
    ends = edges.entries[:2]
    used = [occurring([end], len(edges.labels)) for end in ends]
    (i,), (j,) = (renumbered([end], nodes) for end, nodes in zip(ends, used, strict=True))
    rows, cols = ([edges.labels[k] for k in nodes.tolist()] for nodes in used)
    matrix = assemble(edges.entries._replace(rows=i, cols=j), (len(rows), len(cols)), reading)
    return Dataset(matrix, rows, cols)


def _both_ways(
    edges: EdgeList, table: HeadedTable, comments: str, reading: Reading
) -> Bools | bool:
    said = _DIRECTION.search(comments)
    undirected = said is not None and (said[1] or said[2]).lower() in ("undirected", "sym")
    undirected |= set(table.column(1).cells) <= {"--", "<->"}
    if edges.both_ways is not None:
        return reading.both_ways(edges.both_ways, stated=True)
    return reading.both_ways(undirected, stated=said is not None)


def _has_two_sides(edges: EdgeList) -> bool:
    i, j, _ = edges.entries
    return len(i) > 2 and not np.isin(j[:_SAMPLE], i[:_SAMPLE]).any() and not np.isin(j, i).any()


def _compare_count(comments: str, found: int, reading: Reading) -> None:
    """Only a note: collections count each edge once or twice, and users cut files on purpose."""
    said = _EDGE_COUNT.search(comments)
    if said and found not in ((promised := int(said[1] or said[2])), 2 * promised, promised / 2):
        reading.note(
            f"A comment promises {counted(promised, 'edge')} but the file lists {found:,}"
            f"{': it may be cut short' if found < promised else ''}."
        )
