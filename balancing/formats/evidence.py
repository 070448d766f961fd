"""Clues, and the one scale on which the possible readings of a file are compared.

Each possible answer to a question, such as "which column holds the weights?", collects clues. A
clue's weight is in points, positive for the answer and negative against it, and the answer with
the highest sum is taken. Points are rough log-odds, and only their differences matter.

======  ==================================================================================
points  step
======  ==================================================================================
1       a hint
2       ``CLOSE``: an answer less than this far behind is a rival, and the user is asked
4       good evidence
8       strong evidence, which only other strong evidence outweighs
20      ``CERTAIN``
======  ==================================================================================
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

CLOSE = 2.0
CERTAIN = 20.0
SCALE = (
    "Points count for or against an answer: 1 is a hint, 4 good evidence, 8 strong and "
    f"{CERTAIN:g} certain. The highest sum is taken, and one within {CLOSE:g} of it is a rival."
)
_DIGITS = 9  # sums are rounded, so that the order of the clues cannot break a tie


class Clue(NamedTuple):
    """Something seen in a file, in words for its user, with its weight in points."""

    weight: float
    reason: str

    def times(self, factor: float) -> "Clue":
        return Clue(self.weight * factor, self.reason)

    def plus(self, points: float) -> "Clue":
        return Clue(self.weight + points, self.reason)

    def about(self, subject: str) -> "Clue":
        """This clue with its subject before its reason, as in "'year' holds dates"."""
        return Clue(self.weight, f"{subject} {self.reason}")


Clues = list[Clue]

GIVEN = Clue(CERTAIN, "an option says so")


def total(clues: Iterable[Clue]) -> float:
    """The sum of the weights."""
    return round(sum(clue.weight for clue in clues), _DIGITS)


def observed(findings: Mapping[Clue, float]) -> Clues:
    """The clues that hold. Each is mapped to whether it does, or to how far or how often."""
    return [clue.times(extent) for clue, extent in findings.items() if extent]


def at_least(floor: Clue, clues: Clues) -> Clues:
    """The clues, or ``floor`` alone if they add up to less than it."""
    return max(clues, [floor], key=total)


def at_most(ceiling: Clue, clues: Clues) -> Clues:
    """The clues, or ``ceiling`` alone if they add up to more than it."""
    return min(clues, [ceiling], key=total)


@dataclass(frozen=True)
class Candidate(Generic[T]):
    """One answer to a question, with its clues and how many points it is behind the best."""

    answer: T
    clues: Clues
    behind: float = 0.0

    @property
    def score(self) -> float:
        return total(self.clues)


Ranked = list[Candidate[T]]


def ranked(answers: Iterable[tuple[T, Clues]]) -> Ranked[T]:
    """The answers as candidates, best first. In a tie, the earlier one comes first."""
    ordered = sorted(answers, key=lambda pair: -total(pair[1]))
    best = total(ordered[0][1]) if ordered else 0.0
    return [Candidate(a, clues, round(best - total(clues), _DIGITS)) for a, clues in ordered]


def with_rivals(answers: Ranked[T], is_rival: Callable[[T], bool], reason: str) -> Ranked[T]:
    """Give some answers the points that bring them close to the best, so that the user is asked."""
    return ranked(
        (c.answer, [*c.clues, Clue(c.behind - CLOSE / 2, reason)])
        if c.behind >= CLOSE and is_rival(c.answer)
        else (c.answer, c.clues)
        for c in answers
    )


class Question(NamedTuple):
    """A question that a reader had to decide. The first of the answers was taken."""

    text: str
    answers: Ranked[str]
