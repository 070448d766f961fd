"""Colours for the nodes of a network: by group, by another category, or on a scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np
import scipy.sparse as sp
from plotly.colors import sample_colorscale, unlabel_rgb
from scipy.spatial import KDTree

from balancing.analysis.communities import measures
from balancing.analysis.communities.comparison import UNKNOWN, Partition
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.communities.network import Network, count
from balancing.core.arrays import Bools, Floats, Ints
from balancing.figures import theme
from balancing.figures.network.scene import Layout
from balancing.figures.text import number

PALETTE = (*theme.PALETTE, "#e0457b", "#7cc242", "#a9714b", "#22c3c3")
UNSURE = 0.75  # a node with less confidence than this is drawn hollow
_DIVERGING = [[0.0, theme.BLUE], [0.5, "#a9afb9"], [1.0, theme.VERMILION]]
_STEPS = 25  # colours of a scale
_BESIDE = 6  # so many groups count as next to each one in the picture


@dataclass(frozen=True, eq=False)
class Coloring:
    """Node i has ``colors[shades[i]]``, which is written as #rrggbb.

    Categories have ``names``, one for each colour. A scale has ``values`` instead, one for each
    node, and words for its two ``ends``; its last colour is for nodes without a value.
    """

    title: str
    shades: Ints
    colors: Sequence[str]
    names: Sequence[str] | None = None
    values: Floats | None = None
    ends: tuple[str, str] = ("", "")
    areas: Floats | None = None
    """If given, the nodes are sized by these and not by their links."""
    unsure: Bools | None = None
    leaders: dict[int, int] = field(default_factory=dict)
    """When the categories are groups: the group that each leading member stands for."""

    def link_colors(self, tail_shades: Ints, head_shades: Ints) -> np.ndarray:
        """The colour of the category that holds both ends of a link, or else grey."""
        inside = (tail_shades == head_shades) & (self.names is not None)
        return np.where(inside, np.array(self.colors)[tail_shades], theme.GREY)


def level_colors(details: GroupDetails, layout: Layout | None) -> list[list[str]]:
    """The colours of the groups of each level. The largest part of a group keeps its colour."""
    levels, colors = details.found.levels, []
    chosen: Ints = np.empty(0, dtype=np.intp)
    for depth, labels in enumerate(levels):
        inherited = np.full(count(labels), -1)
        if depth:
            inherited[measures.confusion(levels[depth - 1], labels).argmax(axis=1)] = chosen
        chosen = _distinct_colors(details.network, labels, layout, inherited)
        tiny = measures.tiny_groups(details.network, labels)
        colors.append(np.where(tiny, theme.GREY, np.array(PALETTE)[chosen]).tolist())
    return colors


def by_group(details: GroupDetails, colors: Sequence[str]) -> Coloring:
    found, groups = details.found, np.flatnonzero(~details.tiny).tolist()
    return Coloring(
        "Group",
        found.labels,
        colors,
        names=details.group_names,
        unsure=found.confidence < UNSURE,
        leaders={int(details.members(group)[0]): group for group in groups},
    )


def by_category(title: str, partition: Partition, network: Network, layout: Layout) -> Coloring:
    """The categories are listed from the largest down, and then the nodes without one."""
    known = partition.labels != UNKNOWN
    order = np.argsort(-np.bincount(partition.labels[known], minlength=1), kind="stable")
    shades = np.where(known, np.argsort(order)[partition.labels], len(order))
    chosen = _distinct_colors(network, shades, layout, np.full(count(shades), -1))[: len(order)]
    colors = [*(PALETTE[color] for color in chosen), theme.GREY]
    return Coloring(title, shades, colors, [*(partition.names[i] for i in order), "none"])


def by_value(title: str, values: Floats, span: tuple[float, float] | None = None) -> Coloring:
    """A scale over ``span`` or the values' own: logarithmic if they are positive and far apart."""
    finite = values[np.isfinite(values)]
    low, high = span or (float(finite.min()), float(finite.max()))
    with np.errstate(all="ignore"):
        if low > 0 and high > 20 * low:
            title = f"{title} (log scale)"
            shares = (np.log(values) - np.log(low)) / (np.log(high) - np.log(low))
        else:
            shares = (values - low) / ((high - low) or 1)
    return _scale(title, values, shares, theme.SEQUENTIAL, low, high)


def by_sign(title: str, vector: Floats) -> Coloring:
    """Blue below 0 and red above, by a square root that keeps small entries in sight."""
    top = float(np.abs(vector).max())
    shares = (1 + np.sign(vector) * np.sqrt(np.abs(vector) / (top or 1))) / 2
    return replace(_scale(title, vector, shares, _DIVERGING, -top, top), areas=vector**2)


def by_attribute(details: GroupDetails, name: str, layout: Layout) -> Coloring:
    """Numbers go on a scale, unless they are few or the file's own groups."""
    values = details.attributes[name]
    partition = Partition.from_values(values)
    if (
        name != details.dataset.group_attribute
        and len(partition.names) > len(PALETTE)
        and all(value is None or isinstance(value, Real) for value in values)
    ):
        return by_value(name, np.array(values, dtype=float))
    return by_category(name, partition, details.network, layout)


def _scale(
    title: str, values: Floats, shares: Floats, stops: list, low: float, high: float
) -> Coloring:
    shades = np.where(np.isfinite(shares), np.rint(shares * (_STEPS - 1)), _STEPS).astype(np.intp)
    colors = [*map(_as_hex, sample_colorscale(stops, _STEPS)), theme.GREY]
    return Coloring(title, shades, colors, values=values, ends=(number(low, 4), number(high, 4)))


def _as_hex(rgb: str) -> str:
    return f"#{bytes(round(channel) for channel in unlabel_rgb(rgb)).hex()}"


def _distinct_colors(
    network: Network, labels: Ints, layout: Layout | None, inherited: Ints
) -> Ints:
    """For each group a place in the palette that the groups beside it and tied to it do not have.

    Other things equal, a group takes the colour that it has ``inherited``, or else the least used.
    """
    sizes = np.bincount(labels)
    ties = network.between(labels)
    ties = sp.csr_array(ties - sp.diags_array(ties.diagonal()))
    ties = sp.diags_array(1 / np.maximum(ties.sum(axis=1), 1e-300)) @ ties
    clashes = sp.csr_array(ties + ties.T + _side_by_side(labels, layout))
    chosen, used = np.full(len(sizes), len(PALETTE)), np.zeros(len(PALETTE))
    for group in np.lexsort((-sizes, inherited < 0)).tolist():
        row = slice(clashes.indptr[group], clashes.indptr[group + 1])
        taken = np.bincount(chosen[clashes.indices[row]], clashes.data[row], len(PALETTE) + 1)
        cost = taken[:-1] + 0.2 * used / len(labels)
        if inherited[group] >= 0:
            cost[inherited[group]] -= 0.5
        chosen[group] = cost.argmin()
        used[chosen[group]] += sizes[group]
    return chosen


def _side_by_side(labels: Ints, layout: Layout | None) -> sp.csr_array:
    """Groups × groups: positive where the centre of one is among the nearest to the other's."""
    shape = (count(labels),) * 2
    if layout is None:
        return sp.csr_array(shape)
    present, drawn, sizes = np.unique(labels[layout.nodes], return_inverse=True, return_counts=True)
    centres = np.stack([np.bincount(drawn, side) / sizes for side in layout.places.T], axis=1)
    ranks = np.arange(1, min(_BESIDE + 1, len(present)) + 1)
    nearest = present[KDTree(centres).query(centres, ranks)[1]]
    pairs = np.repeat(present, len(ranks)), nearest.ravel()
    near = sp.csr_array((np.tile(4 / ranks, len(present)), pairs), shape)
    return sp.csr_array(near + near.T)
