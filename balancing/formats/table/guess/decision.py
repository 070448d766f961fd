"""Choose the reading of a table that the evidence favours, and find its close rivals."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from balancing.core.wording import listed, quoted
from balancing.errors import InputError
from balancing.formats.options import NONE, hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.guess.candidates import Candidates
from balancing.formats.table.guess.clues import CLOSE, Ranked, ranked
from balancing.formats.table.guess.header import propose_headers
from balancing.formats.table.structure import (
    CellTable,
    EdgeColumns,
    HeadedTable,
    MatrixColumns,
    excerpt,
)

_LEAST_SCORE = -1.0  # below this a reading does not account for the table
_LAYOUTS = {"edges": "an edge list", "matrix": "a matrix"}


class Rival(NamedTuple):
    """Another reading, how far it is behind, and the options that ask for it."""

    plan: HeadedTable
    roles: EdgeColumns | MatrixColumns
    behind: float
    reason: str
    options: dict[str, Any]


class Decision(NamedTuple):
    plan: HeadedTable
    roles: EdgeColumns | MatrixColumns
    rivals: list[Rival]


def choose(table: CellTable, reading: Reading) -> Decision:
    """The header is settled first, unless no reading under it accounts for the table."""
    headers = _weigh_headers(table, reading)
    best = headers[0][0]
    plan, layout = best.plan, best.layouts[0][0]
    _record(plan, layout, reading)
    if best.scores[layout] < _LEAST_SCORE and reading.options.columns is None:
        raise _unaccounted(best)
    others = [*_other_headers(headers), *_other_layout(best)]
    others += _other_grids(best) if layout == "matrix" else _other_edges(best)
    close = sorted((r for r in others if r.behind < CLOSE), key=lambda rival: rival.behind)
    return Decision(plan, best.best(), close)


def _weigh_headers(table: CellTable, reading: Reading) -> Ranked[Candidates]:
    scored = []
    for k, (plan, behind) in enumerate(propose_headers(table, reading.options)):
        candidates = Candidates(plan, reading.options, reading.name)
        try:
            scored.append((candidates, min(max(candidates.scores.values()) + 1, 0) - behind))
        except InputError:  # an option names a column that this header lacks
            if not k:
                raise
    return ranked(scored)


def _record(plan: HeadedTable, layout: str, reading: Reading) -> None:
    reading.used |= {"layout": layout}
    if plan.table.names is None:
        reading.used |= {"header": plan.depth > 0, "header_rows": plan.depth}
    reading.choices["columns"] = plan.names
    reading.excerpt = excerpt(plan, {})
    if plan.depth > 1:
        reading.note(f"The header has {plan.depth} rows.")
    if len(plan.table.rows) - len(plan.body) > plan.depth:
        first = plan.table.start[0]
        said = f"The first line, {quoted(' '.join(first))}, was taken for the size of what follows"
        if all(first):
            reading.doubt(f"{said} and skipped, but could be data", skip_rows=0)
        else:
            reading.note(f"{said} and skipped.")


def _unaccounted(candidates: Candidates) -> InputError:
    names = candidates.plan.names
    return InputError(
        f"The table, with the columns {listed(names)}, is neither a list of edges nor a matrix: no "
        "two columns name nodes that link up, and it has no block of numbers under labels. It may "
        "describe the nodes, one to a row; if so, open the file of edges. Otherwise name the "
        f"source and target columns {hint(columns='SOURCE,TARGET')}."
    )


def _other_headers(headers: Ranked[Candidates]) -> Iterator[Rival]:
    plan = headers[0][0].plan
    first = quoted(", ".join(plan.table.start[0]))
    found, other = ("names", "data") if plan.depth else ("data", "names")
    reason = f"The first row, {first}, was read as {found}, but could be {other}"
    for candidates, behind in headers[1:]:
        with suppress(InputError):
            options = {"header": not plan.depth}
            yield Rival(candidates.plan, candidates.best(), behind, reason, options)


def _other_layout(candidates: Candidates) -> Iterator[Rival]:
    (found, _), *others = candidates.layouts
    for layout, behind in others:
        reason = f"The table was read as {_LAYOUTS[found]}, but could be {_LAYOUTS[layout]}"
        with suppress(InputError):
            if candidates.scores[layout] >= _LEAST_SCORE - 1:
                roles = candidates.best(layout)
                yield Rival(candidates.plan, roles, behind, reason, {"layout": layout})


def _other_grids(candidates: Candidates) -> Iterator[Rival]:
    plan, ((best, _), *others) = candidates.plan, candidates.grids
    for grid, behind in others:
        moved = [plan.names[j] for j in sorted(set(grid.values) ^ set(best.values))]
        found, other = ("labels", "values") if grid.lead < best.lead else ("values", "labels")
        reason = f"The numbers in {listed(moved)} were read as {found}, but could be {other}"
        options: dict[str, Any] = {"label_columns": grid.lead}
        if grid.labels in ([], [0]) and not plan.text_columns:
            options = {"labels": plan.names[0] if grid.labels else NONE}
        yield Rival(plan, grid, behind, reason, options)


def _other_edges(candidates: Candidates) -> Iterator[Rival]:
    plan, names = candidates.plan, candidates.plan.names
    (best, _), *other_ends = candidates.ends
    for ends, behind in other_ends:
        if behind < CLOSE:
            pair = names[ends.source], names[ends.target]
            reason = f"The edges could also go from {quoted(pair[0])} to {quoted(pair[1])}"
            yield Rival(plan, candidates.weighted(ends)[0][0], behind, reason, {"columns": pair})
    (chosen, _), *other_weights = candidates.weighted(best)
    for roles, behind in other_weights:
        if roles.weight is not None:
            weight = names[roles.weight]
            reason = f"The weights could also be those in {quoted(weight)}"
        elif chosen.weight is not None:
            weight = NONE
            reason = f"The numbers in {quoted(names[chosen.weight])} may not be weights"
        yield Rival(plan, roles, behind, reason, {"weight": weight})
