"""The record of one reading: what was asked for, what was understood, what else could be chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.wording import listed, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.evidence import Question
from balancing.formats.limits import Budget
from balancing.formats.options import Options, hint

T = TypeVar("T")

_SKETCH_CELLS = 32
_SKETCH_LABELS = 3
_SKETCH_ENTRIES = 100_000


@dataclass(frozen=True, eq=False)
class Sketch:
    """A matrix summed into a few cells, to tell one reading of a file from another at a glance.

    ``cells`` holds sums of absolute values. Unless ``whole``, it shows a sample of the file.
    """

    cells: Floats
    shape: tuple[int, int]
    nonzeros: int
    row_labels: list[str]
    whole: bool


def sketch(data: Dataset, *, whole: bool = True) -> Sketch:
    """Sum a dataset's matrix, or an even sample of its entries, into a small picture."""
    matrix = data.matrix
    rows, cols = matrix.shape
    cells = np.zeros((min(rows, _SKETCH_CELLS), min(cols, _SKETCH_CELLS)))
    picked = np.linspace(0, matrix.nnz - 1, min(matrix.nnz, _SKETCH_ENTRIES)).astype(np.int64)
    i, j = np.searchsorted(matrix.indptr, picked, "right") - 1, matrix.indices[picked]
    place = i * len(cells) // rows, j.astype(np.int64) * cells.shape[1] // cols
    np.add.at(cells, place, np.nan_to_num(np.abs(matrix.data[picked]), posinf=0))
    labels = data.row_labels[:_SKETCH_LABELS]
    return Sketch(cells, (rows, cols), int(np.count_nonzero(matrix.data)), labels, whole)


@dataclass(frozen=True)
class Suggestion:
    """Options that the user may want, with the reason.

    A ``rival`` is another way to understand the file, not a change to its matrix. It may have a
    ``sketch`` of what it gives.
    """

    reason: str
    options: dict[str, Any]
    rival: bool = False
    sketch: Sketch | None = None


@dataclass(frozen=True)
class Excerpt:
    """The start of a table of ``shape``, with the name and the role of each column shown."""

    names: list[str]
    roles: list[str]
    header: list[list[str]]
    rows: list[list[str]]
    shape: tuple[int, int]


@dataclass(eq=False)
class Reading:
    """The record of reading one file. What it holds at a failure helps to explain that.

    ``used`` maps each option that applied to this file to the value it took, given or guessed.
    ``choices`` maps an option to the values that this file allows. ``states_direction`` says that
    the file itself gives its edges a direction, or none.
    """

    options: Options = field(default_factory=Options)
    limits: Budget = field(default_factory=Budget)
    used: dict[str, Any] = field(default_factory=dict)
    choices: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    suggestions: list[Suggestion] = field(default_factory=list)
    states_direction: bool = False
    name: str = ""
    preview: str = ""
    repeats: int = 0  # entries that were added to an earlier one in the same position
    excerpt: Excerpt | None = None
    questions: list[Question] = field(default_factory=list)  # the clues behind the guesses

    def trial(self) -> "Reading":
        """A blank record for trying a format, which leaves no notes and no costs in this one."""
        return Reading(limits=self.limits.for_file(self.limits.size))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def suggest(self, reason: str, **options: Any) -> None:
        """Note that ``options`` may be wanted, and keep them for a front end to offer."""
        self.suggestions.append(Suggestion(reason, options))
        self.note(f"{reason} {hint(**options)}.")

    def doubt(self, reason: str, sketch: Sketch | None = None, /, **options: Any) -> None:
        """Name a rival reading. The app asks which is meant before it shows any result."""
        self.suggestions.append(Suggestion(reason, options, True, sketch))
        self.note(f"{reason} {hint(**options)}.")

    @property
    def rivals(self) -> list[Suggestion]:
        return [suggestion for suggestion in self.suggestions if suggestion.rival]

    def settle(self, option: str, guess: T) -> T:
        """The user's value for ``option`` if there is one, else ``guess``."""
        given = getattr(self.options, option)
        self.used[option] = guess if given is None else given
        return self.used[option]

    def both_ways(self, said: Any, *, stated: bool = False) -> Any:
        """Which edges are undirected, one flag or one each: as the file ``said``, or as asked.

        ``stated`` means that the file itself gives their direction, which was not assumed.
        """
        self.states_direction = stated
        directed = self.settle("directed", not np.all(said))
        return said if self.options.directed is None else not directed

    def choose(self, option: str, values: Sequence[str], guess: str | None) -> str:
        """Like ``settle``, among ``values``; with no guess the user must choose."""
        self.choices[option] = list(values)
        wanted = self.settle(option, guess)
        if wanted is None:
            raise InputError(
                f"The file holds several {option}s: {listed(values)}. "
                f"Choose one {hint(**{option: values[0]})}."
            )
        self.used[option] = find(wanted, values, option)
        return self.used[option]


def find(wanted: str, values: Sequence[str], what: str) -> str:
    """The value that ``wanted`` names: exactly, but for case and spaces, or by number from 1."""
    if wanted in values:
        return wanted
    for value in values:
        if value.strip().casefold() == wanted.strip().casefold():
            return value
    number = wanted.removeprefix(f"{what} ")
    if number.isdecimal() and 1 <= int(number) <= len(values):
        return values[int(number) - 1]
    raise InputError(f"There is no {what} {quoted(wanted)}. Choose one of: {listed(values)}.")
