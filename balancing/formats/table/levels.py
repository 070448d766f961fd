"""Labels that have several levels, such as a region and a sector, along one side of a matrix."""

import re
from collections.abc import Sequence

from balancing.errors import InputError
from balancing.formats.table.columns import are_distinct, count_up, is_text

JOINT = " / "
_OTHER_JOINTS = ("_", " ", ".", "-", ":", "|", "/", "")
MERGED_SHARE = 0.25  # with so many of its cells empty, a column is taken to have merged cells
_MOST_COMPARED = 100
_MOST_FILLED = 300 * 10**6

Levels = dict[str, list[str]]  # by name, outermost first


def filled_onwards(cells: Sequence[str]) -> list[str]:
    """Each empty cell takes the text before it, as under a merged cell."""
    last = ""
    filled = [last := cell or last for cell in cells]
    if sum(map(len, filled)) > _MOST_FILLED + sum(map(len, cells)):
        raise InputError(
            "A very long label stands over so many empty cells that its copies would pass the "
            f"limit of {_MOST_FILLED:,} characters. Shorten it."
        )
    return filled


def unmerged(levels: Levels) -> Levels:
    """Fill the gaps in each level that is written once for each run of the levels inside it."""
    result = dict(levels)
    for k, (name, cells) in enumerate(levels.items()):
        inner = [
            other for other in list(levels.values())[k + 1 :] if other.count("") < cells.count("")
        ]
        if inner and (
            cells.count("") >= MERGED_SHARE * len(cells) or not any(map(are_distinct, inner))
        ):
            result[name] = filled_onwards(cells)
    return result


def comparable(label: str) -> str:
    """What is left of a label when R or a person rewrites it as the name of a column."""
    return re.sub(r"^x(?=\d)|[\W_]", "", label.casefold())


def share_labels(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether at least half of the labels on the side with fewer are on the other side too."""
    ours, theirs = ({comparable(label) for label in set(side)} - {""} for side in (first, second))
    return 2 * len(ours & theirs) >= min(len(ours), len(theirs)) > 0


def naming_levels(levels: Levels, opposite: Levels) -> list[str]:
    """The fewest levels that tell the labels apart. Those that the other side has too go first."""
    varied = [name for name, cells in levels.items() if len(set(cells) - {""}) > 1] or list(levels)
    shared = [n for n in varied if _is_among(levels[n], opposite)]
    shared.sort(key=lambda name: not is_text(levels[name]))
    own = sorted((n for n in varied if n not in shared), key=lambda name: count_up(levels[name]))
    for names in (shared, shared + own):
        if single := [name for name in names if _identify([levels[name]])]:
            return single[:1]
        chosen = _refining(levels, sorted(names, key=varied.index))
        if chosen and _identify([levels[name] for name in chosen]):
            break
    return chosen


def _is_among(cells: list[str], levels: Levels) -> bool:
    return any(share_labels(cells, other) for other in levels.values())


def _refining(levels: Levels, names: list[str]) -> list[str]:
    """Those of ``names`` that tell more labels apart than the ones before them."""
    chosen: list[str] = []
    for name in names:
        if _count([levels[n] for n in [*chosen, name]]) > _count([levels[n] for n in chosen]):
            chosen.append(name)
    return chosen


def joined(levels: Sequence[list[str]], opposite: Levels) -> list[str]:
    """One label from several levels, spelled as on the other side if that has them in one."""
    parts = [list(filter(None, cells)) for cells in zip(*levels, strict=True)]
    known = {label for cells in opposite.values() for label in cells}
    joint = max(
        (JOINT, *_OTHER_JOINTS),
        key=lambda mark: sum(mark.join(p) in known for p in parts[:_MOST_COMPARED]),
    )
    return [joint.join(part) for part in parts]


def _count(levels: Sequence[list[str]]) -> int:
    return len(set(zip(*levels, strict=True)))


def _identify(levels: Sequence[list[str]]) -> bool:
    return _count(levels) == len(levels[0])


def is_spanned(cells: Sequence[str]) -> bool:
    """Whether headings stretch over several columns, repeated or as merged cells."""
    return len(cells) > 1 and bool(cells[0]) and not are_distinct(filled_onwards(cells))
