"""Where to write the names of nodes so that each is whole and covers neither a node nor a name.

Lengths are in pixels, with y growing downwards.
"""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from balancing.core.arrays import Floats

_LINE = 26  # characters, after which a name goes on in a new line
_BESIDE = 2.5  # the gap between a node and the name beside it
_GAPS = (_BESIDE, 9, 17, 27, 40, 56, 76, 100, 130, 170, 220)
_NEAR = 4  # a minor node's name may use only so many of these gaps
# Right, left, above and below come first, and then the directions between them.
_ANGLES = np.pi / 8 * np.array([0, 8, 12, 4, 14, 10, 2, 6, 15, 9, 1, 7, 13, 11, 3, 5])
_ALIGNMENTS = {1: "left", 0: "center", -1: "right"}  # to the right of a node, above or below, left


class PlacedName(NamedTuple):
    disc: int
    centre: Floats
    align: str
    """Where its lines are flush, "left", "center" or "right": on the side of the node."""
    anchor: float
    """The x at which they are."""
    leader: Floats | None
    """The two ends of a line from the node to its name, if that is not right beside it."""


def wrapped(name: str, width: int = _LINE) -> list[str]:
    """The lines of a name."""
    printable = "".join(x if x.isprintable() else " " for x in name)
    return textwrap.wrap(" ".join(printable.split()), width)


def place_names(
    places: Floats,
    radii: Floats,
    sizes: Iterable[tuple[int, tuple[float, float]]],
    room: tuple[int, int],
    *,
    major: int,
    most: int,
) -> list[PlacedName]:
    """Place at most ``most`` names in a ``room`` of this width and height.

    ``sizes`` gives discs with the width and height of their names, the most important first. The
    first ``major`` go as far from their nodes as need be. A name that finds no place is left out.
    """
    covered = _covered_area(places, radii, room)
    directions = np.tile(np.c_[np.cos(_ANGLES), np.sin(_ANGLES)], (len(_GAPS), 1))
    sides = np.sign(directions.round(3))  # a name touches its tip with a corner, or with an edge
    gaps = np.repeat(_GAPS, len(_ANGLES))
    # Boxes, each as its least and its greatest corner: of the names, and along their lines.
    written = leaders = np.empty((0, 2, 2))
    placed: list[PlacedName] = []
    for rank, (disc, size) in enumerate(sizes):
        half = np.array(size) / 2
        tips = places[disc] + directions * (radii[disc] + gaps)[:, None]
        centres = tips + half * sides
        low, high = np.floor(centres - half).astype(int), np.ceil(centres + half).astype(int)
        free = (low >= 0).all(axis=1) & (high <= room).all(axis=1)
        free &= (rank < major) | (gaps <= _GAPS[_NEAR - 1])
        (left, top), (right, bottom) = (np.clip(x, 0, room).T for x in (low, high))
        from_top = covered[bottom, right] - covered[bottom, left]
        free &= from_top == covered[top, right] - covered[top, left]
        free[free] = ~_overlap(low[free], high[free], np.concatenate([written, leaders]))
        for best in np.flatnonzero(free):
            start = places[disc] + directions[best] * radii[disc]
            line = np.linspace(start, tips[best], int(gaps[best]) // 4 + 2)
            if _overlap(line, line, written).any():
                continue
            leader = line[[0, -1]] if gaps[best] > _BESIDE else None
            side = int(sides[best, 0])
            align, anchor = _ALIGNMENTS[side], centres[best, 0] - side * half[0]
            placed.append(PlacedName(disc, centres[best], align, anchor, leader))
            written = np.concatenate([written, [[low[best], high[best]]]])
            leaders = np.concatenate([leaders, line[1:-1, None] + [[-1], [1]]])
            break
        if len(placed) == most:
            break
    return placed


def _overlap(low: np.ndarray, high: np.ndarray, boxes: Floats) -> np.ndarray:
    """For each box with these corners, whether it meets any of ``boxes``."""
    meets = np.all((low[:, None] < boxes[:, 1]) & (high[:, None] > boxes[:, 0]), axis=2)
    return np.asarray(np.any(meets, axis=1))


def _covered_area(places: Floats, radii: Floats, room: tuple[int, int]) -> np.ndarray:
    """At [y, x], how many pixels above and to the left of that point belong to a node.

    A node counts as the square around it, which holds whether it is drawn round or square.
    """
    low = np.clip(np.floor(places - radii[:, None]), 0, room).astype(int)
    high = np.clip(np.ceil(places + radii[:, None]), 0, room).astype(int)
    pixels = np.zeros(room[::-1], dtype=bool)
    for (left, top), (right, bottom) in zip(low.tolist(), high.tolist(), strict=True):
        pixels[top:bottom, left:right] = True
    return np.pad(pixels.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
