"""From links to places: lay out each component, then pack the small ones at the side."""

import threading
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from balancing.analysis.layout.forces import force_layout, remove_overlaps
from balancing.analysis.layout.repulsion import Points
from balancing.core.arrays import Floats, Ints

_ASPECT = 1.5  # of a picture that is all small components
_MARGIN = 2.0  # around each component


def node_radii(strength: Floats) -> Floats:
    """Radii from 1 up. They grow with strength, more slowly if a hub would be huge."""
    linked = strength[strength > 0]
    if not linked.size:
        return np.ones(len(strength))
    ratios = np.maximum(strength / np.quantile(linked, 0.25), 1)
    largest = 1 + len(strength) ** 0.29
    return ratios ** min(0.4, np.log(largest) / np.log(max(ratios.max(), 2)))


def arrange(
    links: sp.csr_array,
    radii: Floats,
    levels: Sequence[Ints] = (),
    *,
    spacing: float = 1.0,
    cancel: threading.Event | None = None,
) -> Floats:
    """The x and y of each node, in the units of ``radii``, with y growing downwards.

    ``links`` is symmetric, with an empty diagonal. Each of ``levels`` gives every node a group, and
    those groups are drawn apart, the first level's most. A ``spacing`` below 1 moves the nodes
    closer, as far as they fit. The same input gives the same picture.
    """
    components = connected_components(links, directed=False)[1].astype(np.intp)
    levels = [level for level in levels if np.ptp(level)]
    points = spacing * force_layout(links, radii, components, levels, cancel)
    points = remove_overlaps(points, radii, components)
    points = _packed(_lying_flat(points, components), radii, components)
    return np.c_[points.real, points.imag]


def _lying_flat(points: Points, components: Ints) -> Points:
    """Each component turned so that its long axis runs across."""

    def sums(values: Points) -> Points:
        return np.bincount(components, values.real) + 1j * np.bincount(components, values.imag)

    centred = points - (sums(points) / np.bincount(components))[components]
    return centred * np.exp(-0.5j * np.angle(sums(centred**2)))[components]


def _packed(points: Points, radii: Floats, components: Ints) -> Points:
    """The components by falling size, on shelves; one that dominates stands to their left."""
    sizes = np.bincount(components)
    xy, reach = np.c_[points.real, points.imag], (radii + _MARGIN)[:, None]
    low, high = np.full((len(sizes), 2), np.inf), np.full((len(sizes), 2), -np.inf)
    np.minimum.at(low, components, xy - reach)
    np.maximum.at(high, components, xy + reach)
    boxes = high - low
    order = np.lexsort((-boxes[:, 1], -sizes))
    areas, (main_width, main_height) = boxes.prod(axis=1), boxes[order[0]]
    corners = np.zeros_like(boxes)
    if len(sizes) == 1 or areas[order[0]] < 0.3 * areas.sum():
        corners[order] = _shelved(boxes[order], np.sqrt(1.15 * _ASPECT * areas.sum()))
    else:
        rest = order[1:]
        corners[rest] = _shelved(boxes[rest], 1.3 * areas[rest].sum() / main_height)
        used = (corners[rest] + boxes[rest])[:, 1].max()
        corners[rest] += 1.03 * main_width, (main_height - used) / 2
    return points + ((corners - low) @ [1, 1j])[components]


def _shelved(boxes: Floats, width: float) -> Floats:
    """The top left corner of each box, when they fill shelves of this width from the top."""
    width = max(width, boxes[:, 0].max())
    corners, x, y, tallest = [], 0.0, 0.0, 0.0
    for across, down in boxes.tolist():
        if x + across > width:
            x, y, tallest = 0.0, y + tallest, 0.0
        corners.append((x, y))
        x, tallest = x + across, max(tallest, down)
    return np.array(corners)
