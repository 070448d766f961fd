"""Try the rivals of a reading on a sample, and name those that give another sensible matrix."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading, sketch
from balancing.formats.table.guess.decision import Decision
from balancing.formats.table.structure import EdgeColumns, HeadedTable, MatrixColumns

Build = Callable[[HeadedTable, EdgeColumns | MatrixColumns, Reading], Dataset]

_MOST_NAMED = 3
_MOST_TRIED = 8


def name_rivals(choice: Decision, build: Build, reading: Reading) -> None:
    def tried(
        plan: HeadedTable, roles: EdgeColumns | MatrixColumns, **options: object
    ) -> Dataset | None:
        trial = Reading(replace(reading.options, **options))  # type: ignore[arg-type]
        try:
            return build(replace(plan, body=plan.sample), roles, trial)
        except InputError:
            return None

    if not choice.rivals:
        return
    seen = [data for data in [tried(choice.plan, choice.roles)] if data]
    signed = any((data.matrix.data < 0).any() for data in seen)
    for rival in choice.rivals[:_MOST_TRIED]:
        data = tried(rival.plan, rival.roles, **rival.options)
        if data is None or any(_are_alike(data, other) for other in seen):
            continue
        if signed or (data.matrix.data >= 0).all():
            seen.append(data)
            picture = sketch(data, whole=rival.plan.is_all_sampled)
            if "layout" in rival.options and _is_square(choice):
                reading.suggest(rival.reason, **rival.options)  # not worth a question
            else:
                reading.doubt(rival.reason, picture, **rival.options)
        if len(seen) > _MOST_NAMED:
            break


def _is_square(choice: Decision) -> bool:
    return isinstance(choice.roles, MatrixColumns) and len(choice.roles.values) == len(
        choice.plan.body
    )


def _are_alike(first: Dataset, second: Dataset) -> bool:
    """Codes and names, for one, give the same matrix in another order."""
    a, b = first.matrix, second.matrix
    return a.shape == b.shape and np.array_equal(np.sort(a.data), np.sort(b.data))
