"""The scale on which readings are compared.

Each clue adds to the score of a reading or takes from it. Scores are rough log-odds: 1 is a hint,
4 is good evidence and 10 all but settles a question. Only differences matter.
"""

from collections.abc import Iterable
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Ranked: TypeAlias = list[tuple[T, float]]  # best first, each with how far it is behind the best

CLOSE = 2.0  # a reading less than this far behind is a rival
CERTAIN = 20.0


def ranked(scored: Iterable[tuple[T, float]]) -> Ranked[T]:
    """In a tie, the earlier one comes first."""
    ordered = sorted(scored, key=lambda pair: -pair[1])
    return [(choice, ordered[0][1] - score) for choice, score in ordered]
