"""What a picture of a network holds: discs, their places and the links between them."""

import threading
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from balancing.analysis.backbone import spanning_forest
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.layout import arrange, node_radii
from balancing.core.arrays import Bools, Floats, Ints

MOST_NODES = 30_000
MOST_LINKS = 200_000
_GROUP_LINKS = 4  # drawn for each group, on average
_LARGEST_DISC = 14.0


@dataclass(frozen=True, eq=False)
class Layout:
    """The ``nodes`` of a network from the most important down, with their places and radii."""

    nodes: Ints
    places: Floats
    radii: Floats
    links: sp.coo_array
    """Those that are drawn, each once, between positions in ``nodes``."""
    all_links: int
    """How many there are among the nodes."""


@dataclass(frozen=True, eq=False)
class NetworkScene:
    """A layout, with the name and the shape of each disc. Its discs are nodes, or groups."""

    layout: Layout
    names: list[str]
    counts: Ints
    """The neighbours of a node, or the members of a group."""
    squares: Bools
    """The columns of a bipartite matrix."""
    directed: bool = False
    of_groups: bool = False

    def disc_of_each_node(self, details: GroupDetails) -> Ints:
        """The disc that shows a node or its group, or -1 if there is none."""
        discs = np.full(len(details.names), -1)
        discs[self.layout.nodes] = np.arange(len(self.layout.nodes))
        return discs[details.found.labels] if self.of_groups else discs


def is_too_large(details: GroupDetails) -> bool:
    """Whether to draw the groups in place of the nodes."""
    return details.found.k > 1 and int(np.count_nonzero(~details.found.isolated)) > MOST_NODES


def lay_out(
    details: GroupDetails, nodes: Ints | None = None, cancel: threading.Event | None = None
) -> Layout:
    """Place ``nodes``, or all, with the groups of every level apart.

    Of too many nodes, those whose links weigh most are placed.
    """
    strength = details.network.strength
    nodes = np.arange(len(strength)) if nodes is None else nodes
    nodes = nodes[np.argsort(-strength[nodes], kind="stable")[:MOST_NODES]]
    levels = [level[nodes] for level in details.found.levels]
    levels.insert(0, levels.pop(details.found.level))
    links = details.network.links[nodes][:, nodes]
    return _layout(nodes, links, MOST_LINKS, node_radii(strength[nodes]), levels, 1.0, cancel)


def node_scene(details: GroupDetails, layout: Layout) -> NetworkScene:
    nodes = layout.nodes
    return NetworkScene(
        layout,
        names=[details.name(node) for node in nodes.tolist()],
        counts=details.degrees[nodes],
        squares=nodes >= len(details.found.r),
        directed=details.directed,
    )


def group_scene(details: GroupDetails, cancel: threading.Event | None = None) -> NetworkScene:
    """A disc for each group, for a network that is too large to draw whole."""
    found, groups = details.found, np.arange(min(details.found.k, MOST_NODES))
    sizes, leaders = details.sizes[groups], [details.members(group)[0] for group in groups.tolist()]
    radii = np.maximum(1, _LARGEST_DISC * np.sqrt(sizes / sizes.max()))
    between = details.between[: len(groups), : len(groups)]
    coarser = [level[leaders] for level in found.levels[: found.level]]
    layout = _layout(groups, between, _GROUP_LINKS * len(groups), radii, coarser, 0.42, cancel)
    return NetworkScene(
        layout,
        names=[details.title(group) for group in groups.tolist()],
        counts=sizes,
        squares=np.zeros(len(groups), dtype=bool),
        of_groups=True,
    )


def strongest(links: sp.coo_array, most: int) -> Ints:
    """Positions in ``links`` of those with the largest share of the weight at their lighter end."""
    strength = links.sum(axis=0) + links.sum(axis=1)
    shares = links.data / np.minimum(strength[links.row], strength[links.col])
    return np.argsort(-shares, kind="stable")[:most]


def _layout(
    nodes: Ints,
    links: sp.csr_array,
    most: int,
    radii: Floats,
    levels: list[Ints],
    spacing: float,
    cancel: threading.Event | None,
) -> Layout:
    every = sp.coo_array(sp.triu(links, 1))
    drawn = every if every.nnz <= most else _thinned(every, most)
    places = arrange(sp.csr_array(drawn + drawn.T), radii, levels, spacing=spacing, cancel=cancel)
    return Layout(nodes, places, radii, drawn, every.nnz)


def _thinned(links: sp.coo_array, most: int) -> sp.coo_array:
    """The ``most`` strongest links, among them a spanning forest, so that nothing falls apart."""
    order = strongest(links, links.nnz)
    row, col = links.row[order], links.col[order]
    spare = np.ones(links.nnz, dtype=bool)
    spare[spanning_forest(row, col, links.shape[0])] = False
    kept = np.argsort(spare, kind="stable")[:most]
    return sp.coo_array((links.data[order[kept]], (row[kept], col[kept])), links.shape)
