"""The plausible readings of a table under one header, within what the options allow."""

from dataclasses import dataclass
from functools import cached_property

from balancing.core.wording import quoted
from balancing.errors import InputError
from balancing.formats.evidence import GIVEN, Clues, Ranked, ranked, with_rivals
from balancing.formats.options import NONE, Options, hint
from balancing.formats.reading_record import find
from balancing.formats.table.guess.ends import Ends, propose_ends
from balancing.formats.table.guess.label_columns import filled_columns, propose_matrix_columns
from balancing.formats.table.guess.layout import edge_list_clues, matrix_clues, takes_ids_for_values
from balancing.formats.table.guess.weights import propose_weights
from balancing.formats.table.structure import EDGE_WIDTH, EdgeColumns, HeadedTable, MatrixColumns

_IDS_AS_VALUES = "a matrix would be made of numbers that link up as the ids of nodes do"
_DIRECTIONS = {"directed", "undirected", "mutual"}
_CELLS_QUOTED = 20


@dataclass(frozen=True)
class Candidates:
    """The ranked answers to each question about a table. An option leaves just one answer."""

    table: HeadedTable
    options: Options
    file_name: str

    @cached_property
    def layouts(self) -> Ranked[str]:
        """The layouts, each scored by how well its best reading accounts for the table."""
        if asked := self._asked_layout():
            return ranked([(asked, [GIVEN])])
        weighed: dict[str, Clues] = {}
        if self._guessed_matrices:
            columns = self._guessed_matrices[0].answer
            weighed["matrix"] = matrix_clues(self.table, columns)
        if self._guessed_ends:
            ends = self._guessed_ends[0].answer
            weighed["edges"] = edge_list_clues(self.table, ends, self.file_name)
        layouts = ranked(weighed.items() or [("matrix", [])])
        if len(layouts) > 1 and takes_ids_for_values(self.table, columns, ends):
            return with_rivals(layouts, "edges".__eq__, _IDS_AS_VALUES)
        return layouts

    def best(self, layout: str | None = None) -> EdgeColumns | MatrixColumns:
        """The likeliest roles of the columns in this layout, or else in the likeliest."""
        if (layout or self.layouts[0].answer) == "matrix":
            return self.matrices[0].answer
        return self.weighted(self.ends[0].answer)[0].answer

    @cached_property
    def ends(self) -> Ranked[Ends]:
        if self.table.width < 2:
            raise InputError(
                "An edge list needs two columns, but this has one. Check the delimiter."
            )
        if self.options.columns is None:
            weight = self._find(self.options.weight)
            free = [(c.answer, c.clues) for c in self._guessed_ends if weight not in c.answer[:2]]
            return ranked(free or [(Ends(0, 1), [])])
        given = self._given
        if not 2 <= len(set(given)) == len(given) <= EDGE_WIDTH:
            raise InputError(
                "An edge list needs two different columns, source then target "
                f"{hint(columns=','.join(self.table.names[:2]))}."
            )
        return ranked([(Ends(given[0], given[1]), [GIVEN])])

    def weighted(self, ends: Ends) -> Ranked[EdgeColumns]:
        """These ends with each column that could hold their weights."""
        source, target, _ = ends
        weights: Ranked[int | None]
        if self.options.weight is not None:
            weights = ranked([(self._find(self.options.weight), [GIVEN])])
        elif self._given[2:]:
            weights = ranked([(self._given[2], [GIVEN])])
        else:
            weights = propose_weights(self.table, source, target)
        if (first := weights[0].answer) is not None and first in (source, target):
            raise InputError(
                f"The column {self.table.names[first]!r} holds nodes. Choose another for weights."
            )
        others = [j for j in self.table.text_columns if j not in (source, target)]
        direction = next(filter(self._holds_directions, others), None)
        return ranked((EdgeColumns(source, target, c.answer, direction), c.clues) for c in weights)

    @cached_property
    def matrices(self) -> Ranked[MatrixColumns]:
        """The ways to divide the columns into labels and values."""
        table, guesses = self.table, self._guessed_matrices
        guess = guesses[0].answer if guesses else MatrixColumns([], [], 0)
        values = self._asked_values(guess)
        if values is None and guesses:
            return guesses
        if not values:
            raise InputError(
                f"No column holds numbers; {table.where(0).lower()} is "
                f"{quoted(' '.join(table.body.row(0, _CELLS_QUOTED)))}. A matrix needs numbers, "
                "and an edge list two columns. Check the file and its delimiter."
            )
        labels = set(filled_columns(table)).difference(values)
        if self.options.columns is not None:
            labels &= {*guess.labels, self._find(self.options.labels)}
        return ranked([(MatrixColumns(sorted(labels), values, min(values)), [GIVEN])])

    def _asked_values(self, guess: MatrixColumns) -> list[int] | None:
        """The columns of values according to the options, or None if these do not say."""
        options, table = self.options, self.table
        if options.columns is not None:
            return self._given
        if options.label_columns is not None:
            text = set(table.text_columns)
            return [
                j for j in filled_columns(table) if j >= options.label_columns and j not in text
            ]
        if options.labels is None:
            return None
        if (label := self._find(options.labels)) is not None:
            return [j for j in guess.values if j != label]
        # With no labels, numbers that only had the look of labels are values again.
        after = max((j for j in table.text_columns if j < guess.lead), default=-1)
        return [j for j in guess.labels if after < j < guess.lead] + guess.values

    @cached_property
    def _guessed_ends(self) -> Ranked[Ends]:
        return propose_ends(self.table)

    @cached_property
    def _guessed_matrices(self) -> Ranked[MatrixColumns]:
        return propose_matrix_columns(self.table)

    @cached_property
    def _given(self) -> list[int]:
        """The positions of the columns that the option ``columns`` names."""
        place = {name: j for j, name in enumerate(self.table.names)}
        names = self.options.columns or ()
        return [place[n if n in place else find(n, self.table.names, "column")] for n in names]

    def _find(self, name: str | None) -> int | None:
        """The position of the column that an option names."""
        found = NONE if name is None else find(name, [*self.table.names, NONE], "column")
        return None if found == NONE else self.table.names.index(found)

    def _asked_layout(self) -> str | None:
        options = self.options
        if options.layout:
            return options.layout
        if options.labels or options.label_columns is not None or len(self._given) > EDGE_WIDTH:
            return "matrix"
        named = len(self._given) > 1 and any(self.table.column(j).holds_words for j in self._given)
        return "edges" if options.weight or named else None

    def _holds_directions(self, j: int) -> bool:
        values = self.table.column(j).values
        said = sum(count for value, count in values.items() if value.lower() in _DIRECTIONS)
        return 2 * said > values.total()
