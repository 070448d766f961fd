"""The first rows of a table with the role of each column, for a front end to show."""

from collections.abc import Mapping

from balancing.formats.reading_record import Excerpt
from balancing.formats.table.plan import Plan

_ROWS = 6
_COLUMNS = 30
_LONGEST = 40


def excerpt(plan: Plan, roles: Mapping[int, str]) -> Excerpt:
    """Of a wide table, the first columns and those with a role that no other column has."""
    single = [j for j, role in roles.items() if role in ("source", "target", "weight")]
    shown = sorted({*range(min(plan.width, _COLUMNS)), *single})
    cells = plan.body[:_ROWS].block(shown).to_pylist()
    return Excerpt(
        names=[plan.names[j] for j in shown],
        roles=[roles.get(j, "unused") for j in shown],
        header=[[level[j][:_LONGEST] for j in shown] for level in plan.levels[:_ROWS]],
        rows=[
            [cell[:_LONGEST] for cell in cells[k : k + len(shown)]]
            for k in range(0, len(cells), len(shown))
        ],
        shape=(len(plan.body), plan.width),
    )
