"""The plausible readings of a table under one header, within what the options allow."""

from dataclasses import dataclass
from functools import cached_property

from balancing.core.wording import quoted
from balancing.errors import InputError
from balancing.formats.options import NONE, Options, hint
from balancing.formats.reading_record import find
from balancing.formats.table.guess.clues import CERTAIN, Ranked, ranked
from balancing.formats.table.guess.ends import Ends, propose_ends
from balancing.formats.table.guess.label_columns import filled_columns, propose_grids
from balancing.formats.table.guess.layout import edges_evidence, matrix_evidence
from balancing.formats.table.guess.weights import propose_weights
from balancing.formats.table.structure import EdgeColumns, HeadedTable, MatrixColumns

_DIRECTIONS = {"directed", "undirected", "mutual"}


@dataclass(frozen=True)
class Candidates:
    plan: HeadedTable
    options: Options
    file_name: str

    @cached_property
    def scores(self) -> dict[str, float]:
        """How well the best reading in each layout accounts for the table."""
        if asked := self._asked_layout():
            return {asked: CERTAIN}
        scores = {}
        if self._free_grids:
            scores["matrix"] = matrix_evidence(self.plan, self._free_grids[0][0])
        if self._free_ends:
            scores["edges"] = edges_evidence(self.plan, self._free_ends[0][0], self.file_name)
        return scores or {"matrix": 0.0}

    @property
    def layouts(self) -> Ranked[str]:
        return ranked(self.scores.items())

    def best(self, layout: str | None = None) -> EdgeColumns | MatrixColumns:
        if (layout or self.layouts[0][0]) == "matrix":
            return self.grids[0][0]
        return self.weighted(self.ends[0][0])[0][0]

    @cached_property
    def ends(self) -> Ranked[Ends]:
        if self.plan.width < 2:
            raise InputError(
                "An edge list needs two columns, but this has one. Check the delimiter."
            )
        if self.options.columns is None:
            weight = self._find(self.options.weight)
            free = [(ends, -behind) for ends, behind in self._free_ends if weight not in ends[:2]]
            return ranked(free) or [(Ends(0, 1), 0)]
        if len(self._given) not in (2, 3) or len(set(self._given)) < len(self._given):
            raise InputError(
                "An edge list needs two different columns, source then target "
                f"{hint(columns=','.join(self.plan.names[:2]))}."
            )
        return [(Ends(*self._given[:2]), 0)]

    def weighted(self, ends: Ends) -> Ranked[EdgeColumns]:
        """These ends with each column that could hold their weights."""
        source, target, _ = ends
        weights: Ranked[int | None]
        if self.options.weight is not None:
            weights = [(self._find(self.options.weight), 0)]
        elif self._given[2:]:
            weights = [(self._given[2], 0)]
        else:
            weights = propose_weights(self.plan, source, target)
        if (first := weights[0][0]) is not None and first in (source, target):
            raise InputError(
                f"The column {self.plan.names[first]!r} holds nodes. Choose another for weights."
            )
        direction = next(
            (j for j in self.plan.text_columns if j not in ends[:2] and self._holds_directions(j)),
            None,
        )
        return [
            (EdgeColumns(source, target, weight, direction), behind) for weight, behind in weights
        ]

    @cached_property
    def grids(self) -> Ranked[MatrixColumns]:
        options, plan = self.options, self.plan
        grids = self._free_grids or [(MatrixColumns([], [], 0), 0)]
        values = grids[0][0].values
        if options.columns is not None:
            values = self._given
        elif options.label_columns is not None:
            aside = {*range(options.label_columns), *plan.text_columns}
            values = [j for j in filled_columns(plan) if j not in aside]
        elif options.labels is not None:
            label, (labels, _, lead) = self._find(options.labels), grids[0][0]
            if label is None:  # numbers that only had the look of labels are values again
                after = max((j for j in plan.text_columns if j < lead), default=-1)
                values = [j for j in labels if after < j < lead] + values
            values = [j for j in values if j != label]
        elif values:
            return grids
        if not values:
            raise InputError(
                f"No column holds numbers; {plan.where(0).lower()} is "
                f"{quoted(' '.join(plan.body.row(0, 20)))}. A matrix needs numbers, and an edge "
                "list two columns. Check the file and its delimiter."
            )
        kept, guessed = set(values), set(grids[0][0].labels)
        first = min(values)
        labels = [
            j
            for j in filled_columns(plan)
            if j not in kept
            and (j in guessed or j == self._find(options.labels) or options.columns is None)
        ]
        return [(MatrixColumns(labels, values, first), 0)]

    @cached_property
    def _free_ends(self) -> Ranked[Ends]:
        return propose_ends(self.plan)

    @cached_property
    def _free_grids(self) -> Ranked[MatrixColumns]:
        return propose_grids(self.plan)

    @cached_property
    def _given(self) -> list[int]:
        place = {name: j for j, name in enumerate(self.plan.names)}
        names = self.options.columns or ()
        return [place[n if n in place else find(n, self.plan.names, "column")] for n in names]

    def _find(self, name: str | None) -> int | None:
        """The position of the column that an option names."""
        found = NONE if name is None else find(name, [*self.plan.names, NONE], "column")
        return None if found == NONE else self.plan.names.index(found)

    def _asked_layout(self) -> str | None:
        options = self.options
        if options.layout:
            return options.layout
        if options.labels or options.label_columns is not None or len(self._given) > 3:
            return "matrix"
        named = len(self._given) > 1 and any(self.plan.column(j).holds_words for j in self._given)
        return "edges" if options.weight or named else None

    def _holds_directions(self, j: int) -> bool:
        values = self.plan.column(j).values
        said = sum(count for value, count in values.items() if value.lower() in _DIRECTIONS)
        return 2 * said > values.total()
