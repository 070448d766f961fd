"""Choose the reading of a table that the evidence favours, and find its close rivals."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from balancing.core.wording import counted, listed, quoted
from balancing.errors import InputError
from balancing.formats.evidence import CLOSE, Candidate, Clue, Question, Ranked, observed, ranked
from balancing.formats.options import NONE, hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.guess.candidates import Candidates
from balancing.formats.table.guess.header import propose_header_depths, with_header
from balancing.formats.table.structure import CellTable, EdgeColumns, HeadedTable, MatrixColumns

T = TypeVar("T")

_LEAST_SCORE = -1.0  # of a layout that accounts for the table
_LEAST_RIVAL_SCORE = -2.0
_FAR_BEHIND = 6.0  # no reading is looked for under a header that is this far behind
_POOR_FIT = Clue(-1, "no reading accounts for the table then")  # per point below the least score

_MOST_EXPLAINED = 4  # answers to one question
_LAYOUTS = {"edges": "an edge list", "matrix": "a matrix"}


class Rival(NamedTuple):
    """Another reading, how far it is behind, and the options that ask for it."""

    table: HeadedTable
    columns: EdgeColumns | MatrixColumns
    behind: float
    reason: str
    options: dict[str, Any]


class Decision(NamedTuple):
    """The table under its header, the roles of its columns, and the readings that came close."""

    table: HeadedTable
    columns: EdgeColumns | MatrixColumns
    rivals: list[Rival]


def decide(raw: CellTable, reading: Reading) -> Decision:
    """Settle the header, then the layout, then the columns, and put the clues on record."""
    headers = _weigh_headers(raw, reading)
    best = headers[0].answer
    table, layout = best.table, best.layouts[0]
    _record(table, layout.answer, reading)
    _explain(reading, "Is it an edge list or a matrix?", best.layouts, _LAYOUTS.__getitem__)
    if layout.score < _LEAST_SCORE and reading.options.columns is None:
        raise InputError(
            f"The table, with the columns {listed(table.names)}, is neither a list of edges nor a "
            "matrix: no two columns name nodes that link up, and it has no block of numbers under "
            "labels. It may describe the nodes, one to a row; if so, open the file of edges. "
            f"Otherwise name the source and target columns {hint(columns='SOURCE,TARGET')}."
        )
    others = [*_other_headers(headers), *_other_layout(best)]
    if layout.answer == "matrix":
        _explain_matrix(best, reading)
        others += _other_label_columns(best)
    else:
        _explain_edges(best, reading)
        others += _other_edge_columns(best)
    close = sorted((r for r in others if r.behind < CLOSE), key=lambda rival: rival.behind)
    return Decision(table, best.best(), close)


def _weigh_headers(raw: CellTable, reading: Reading) -> Ranked[Candidates]:
    """A header loses points if no reading under it accounts for the table."""
    depths = propose_header_depths(raw, reading.options)
    if depths[0].answer >= len(raw.rows):
        raise InputError(
            f"The table has a header, {quoted(' '.join(raw.start[0]))}, and no data below it. "
            "Check that the file is whole."
        )
    weighed = []
    for depth in depths:
        if depth.behind >= _FAR_BEHIND or depth.answer >= len(raw.rows):
            continue
        table = with_header(raw, depth.answer, reading.options)
        under = Candidates(table, reading.options, reading.name)
        try:
            shortfall = max(_LEAST_SCORE - under.layouts[0].score, 0)
            weighed.append((under, depth.clues + observed({_POOR_FIT: shortfall})))
        except InputError:  # an option names a column that this header lacks
            if not weighed:
                raise
    headers = ranked(weighed)
    tried = [Candidate(c.answer.table.depth, c.clues) for c in headers]
    rest = [depth for depth in depths if depth.answer not in [c.answer for c in tried]]
    _explain(reading, "Does the first row hold names or data?", tried + rest, _header_in_words)
    return headers


def _header_in_words(depth: int) -> str:
    return f"names, in {counted(depth, 'row')}" if depth > 1 else "names" if depth else "data"


def _record(table: HeadedTable, layout: str, reading: Reading) -> None:
    reading.used |= {"layout": layout}
    if table.raw.names is None:
        reading.used |= {"header": table.depth > 0, "header_rows": table.depth}
    reading.choices["columns"] = table.names
    reading.excerpt = table.excerpt({})
    if table.depth > 1:
        reading.note(f"The header has {table.depth} rows.")
    if len(table.raw.rows) - len(table.body) > table.depth:
        first = table.raw.rows.row(0)
        said = f"The first line, {quoted(' '.join(first))}, was taken for the size of what follows"
        if len(first) == table.width:
            reading.doubt(f"{said} and skipped, but could be data", skip_rows=0)
        else:
            reading.note(f"{said} and skipped.")


def _explain(reading: Reading, text: str, answers: Ranked[T], in_words: Callable[[T], str]) -> None:
    shown = [Candidate(in_words(c.answer), c.clues) for c in answers[:_MOST_EXPLAINED]]
    reading.questions.append(Question(text, shown))


def _explain_matrix(candidates: Candidates, reading: Reading) -> None:
    names = candidates.table.names
    _explain(
        reading,
        "Which columns hold labels?",
        candidates.matrices,
        lambda columns: listed([names[j] for j in columns.labels]) if columns.labels else "none",
    )


def _explain_edges(candidates: Candidates, reading: Reading) -> None:
    name = candidates.table.quoted_name
    _explain(
        reading,
        "Which columns hold the ends of the edges?",
        candidates.ends,
        lambda ends: f"{name(ends.source)} and {name(ends.target)}",
    )
    _explain(
        reading,
        "Which column holds the weights?",
        candidates.weighted(candidates.ends[0].answer),
        lambda columns: "none" if columns.weight is None else name(columns.weight),
    )


def _other_headers(headers: Ranked[Candidates]) -> Iterator[Rival]:
    table = headers[0].answer.table
    first = quoted(", ".join(table.raw.start[0]))
    found, other = ("names", "data") if table.depth else ("data", "names")
    reason = f"The first row, {first}, was read as {found}, but could be {other}"
    for header in headers[1:]:
        with suppress(InputError):
            options = {"header": not table.depth}
            yield Rival(header.answer.table, header.answer.best(), header.behind, reason, options)


def _other_layout(candidates: Candidates) -> Iterator[Rival]:
    found, *others = candidates.layouts
    for other in others:
        layout = other.answer
        reason = f"The table was read as {_LAYOUTS[found.answer]}, but could be {_LAYOUTS[layout]}"
        with suppress(InputError):
            if other.score >= _LEAST_RIVAL_SCORE:
                columns = candidates.best(layout)
                yield Rival(candidates.table, columns, other.behind, reason, {"layout": layout})


def _other_label_columns(candidates: Candidates) -> Iterator[Rival]:
    table, best = candidates.table, candidates.matrices[0].answer
    for candidate in candidates.matrices[1:]:
        columns = candidate.answer
        moved = [table.names[j] for j in sorted(set(columns.values) ^ set(best.values))]
        found, other = ("labels", "values") if columns.lead < best.lead else ("values", "labels")
        reason = f"The numbers in {listed(moved)} were read as {found}, but could be {other}"
        options: dict[str, Any] = {"label_columns": columns.lead}
        if columns.labels in ([], [0]) and not table.text_columns:
            options = {"labels": table.names[0] if columns.labels else NONE}
        yield Rival(table, columns, candidate.behind, reason, options)


def _other_edge_columns(candidates: Candidates) -> Iterator[Rival]:
    table, names = candidates.table, candidates.table.names
    best, *other_ends = candidates.ends
    for ends in other_ends:
        if ends.behind < CLOSE:
            pair = names[ends.answer.source], names[ends.answer.target]
            reason = f"The edges could also go from {quoted(pair[0])} to {quoted(pair[1])}"
            columns = candidates.weighted(ends.answer)[0].answer
            yield Rival(table, columns, ends.behind, reason, {"columns": pair})
    chosen, *other_weights = candidates.weighted(best.answer)
    for other in other_weights:
        if other.answer.weight is not None:
            weight = names[other.answer.weight]
            reason = f"The weights could also be those in {quoted(weight)}"
        elif chosen.answer.weight is not None:
            weight = NONE
            reason = f"The numbers in {quoted(names[chosen.answer.weight])} may not be weights"
        yield Rival(table, other.answer, other.behind, reason, {"weight": weight})
