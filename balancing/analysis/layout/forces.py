"""Move nodes until springs, repulsion and the pull of their groups are in balance.

A pull of stiffness s against the repulsion fills a disc evenly, with an area of π / s for each unit
of mass. So each node gets about the same stiffness in all, whatever its degree, and no part of the
picture collapses into a knot.
"""

import threading
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from balancing.analysis.layout import repulsion
from balancing.analysis.layout.repulsion import Points
from balancing.core.arrays import Floats, Ints
from balancing.errors import check_cancel

STEPS = 300
SPRINGS = 0.14  # the stiffness of all of a node's links together
GROUP_PULL = 0.03  # towards the centres of its groups, all levels together
GRAVITY = 0.035  # towards the centre of its component
ACROSS = 0.1  # the share of its stiffness that a link between groups keeps
_WIDE = 1.12  # gravity is weaker across than down, as screens are wide
_MOMENTUM = 0.85
_FINE_STEPS = 30
_GOLDEN_ANGLE = 2.39996
_PIVOTS = 12
_OVERLAP_STEPS = 40


def force_layout(
    links: sp.csr_array,
    radii: Floats,
    components: Ints,
    levels: Sequence[Ints],
    cancel: threading.Event | None,
) -> Points:
    """Lay out each component about the origin. ``components`` has that of each node."""
    batches = _components_by_size(components)
    rows = np.repeat(np.arange(len(components)), np.diff(links.indptr))
    shares = np.array([max(len(levels) - 1, 1)] + [1] * (len(levels) - 1))[: len(levels)]
    shares = shares / shares.sum()  # the first level counts as much as all others together
    separation = np.zeros(links.nnz)
    for level, share in zip(levels, shares, strict=True):
        separation += share * (level[rows] != level[links.indices])
    masses: np.ndarray = ((1 + radii**2) / 2).astype(np.float32)
    springs = _springs(links, rows, ACROSS**separation)
    groups = [
        np.unique(components * len(components) + level, return_inverse=True)[1] for level in levels
    ]
    tension = springs.sum(axis=1).real
    stiffness = tension + masses * (GRAVITY + GROUP_PULL + SPRINGS)
    centres = [(labels, _averaging(labels, masses)) for labels in groups]

    lengths = sp.csr_array((1 + 2 * separation, links.indices, links.indptr), links.shape)
    points = _pivot_start(lengths, components, batches, masses).astype(np.complex64)
    velocity = np.zeros_like(points)
    for step, progress in enumerate(np.linspace(0, 1, STEPS).tolist()):
        check_cancel(cancel)
        if step == STEPS - _FINE_STEPS:
            # On a coarse mesh, nodes with the same neighbours merge, and no force parts them again.
            points += np.exp(1j * _GOLDEN_ANGLE * np.arange(len(points))) / 2
        # At first the groups are drawn tight, so that they can pass each other.
        tight = 1 + 4 * max(0.0, 1 - 2.5 * progress)
        field = _repel(points, masses, batches, fine=step >= STEPS - _FINE_STEPS)
        field -= GRAVITY * (points.real / _WIDE + 1j * _WIDE * points.imag)
        for (labels, averaging), share in zip(centres, shares.tolist(), strict=True):
            field += tight * GROUP_PULL * share * ((averaging @ points)[labels] - points)
        force = masses * field + springs @ points - tension * points
        velocity = _MOMENTUM * velocity + force / stiffness * min(0.8, 0.1 + 4 * (1 - progress))
        points += velocity
    return points.astype(complex)


def remove_overlaps(points: Points, radii: Floats, components: Ints) -> Points:
    """Push overlapping discs of the same component apart."""
    apart = components * 4.0 * radii.max()  # a third coordinate, so that components do not meet
    usual = float(np.quantile(radii, 0.9))
    large = np.flatnonzero(radii > usual)
    for step in range(_OVERLAP_STEPS):
        if step % 4 == 0:
            tree = KDTree(np.c_[points.real, points.imag, apart], balanced_tree=False)
            a, b = _near_pairs(tree, radii, usual, large)
        offsets = points[a] - points[b]
        distances = np.abs(offsets) + 1e-9
        overlaps = np.maximum(1.15 * (radii[a] + radii[b]) - distances, 0)
        pushes = offsets / distances * overlaps / (radii[a] ** 2 + radii[b] ** 2)
        moves = np.zeros_like(points)
        np.add.at(moves, a, pushes * radii[b] ** 2)
        np.add.at(moves, b, -pushes * radii[a] ** 2)
        points = points + 0.7 * moves / np.maximum(1, np.abs(moves) / (2 * radii))
    return points


def _near_pairs(tree: KDTree, radii: Floats, usual: float, large: Ints) -> tuple[Ints, Ints]:
    """The pairs that may touch, each once. Large discs look further than the usual ones."""
    a, b = tree.query_pairs(3 * usual, output_type="ndarray").T
    small = np.maximum(radii[a], radii[b]) <= usual
    found = tree.query_ball_point(tree.data[large], 3 * radii[large], return_sorted=False)
    c = np.repeat(large, [len(others) for others in found])
    d = np.concatenate([np.empty(0, np.intp), *found])
    larger = (radii[c] > radii[d]) | ((radii[c] == radii[d]) & (c > d))
    return np.r_[a[small], c[larger]], np.r_[b[small], d[larger]]


def _components_by_size(components: Ints) -> list[Ints]:
    """For each size of component above 1, an array with the nodes of one component in each row."""
    sizes = np.bincount(components)[components]
    order = np.lexsort((components, sizes))
    distinct, starts = np.unique(sizes[order], return_index=True)
    runs = zip(distinct, np.split(order, starts[1:]), strict=True)
    return [nodes.reshape(-1, size) for size, nodes in runs if size > 1]


def _springs(links: sp.csr_array, rows: Ints, slack: Floats) -> sp.csr_array:
    """A link is as stiff as its share of the weight at its lesser end."""
    weights = np.sqrt(links.data / links.data.max(initial=0.0))
    strength = np.bincount(rows, weights, links.shape[0])
    shares = weights / np.maximum(np.minimum(strength[rows], strength[links.indices]), 1e-300)
    stiffness = (SPRINGS * shares * slack).astype(np.complex64)
    return sp.csr_array((stiffness, links.indices, links.indptr), links.shape)


def _averaging(labels: Ints, masses: Floats) -> sp.csr_array:
    """The matrix that takes points to the centre of mass under each label."""
    shares = (masses / np.bincount(labels, masses)[labels]).astype(np.complex64)
    return sp.csr_array((shares, (labels, np.arange(len(labels)))))


def _pivot_start(
    lengths: sp.csr_array, components: Ints, batches: list[Ints], masses: Floats
) -> Points:
    """A start without folds: the principal plane of the distances to a few far-flung nodes."""
    rng, n = np.random.default_rng(0), len(components)
    nearest, distances = np.diff(lengths.indptr) + 2.0 * n, np.empty((n, _PIVOTS))
    lasts = np.cumsum(np.bincount(components)) - 1
    for column in distances.T:
        pivots = np.lexsort((nearest, components))[lasts]
        column[:] = dijkstra(lengths, indices=pivots, min_only=True)
        nearest = np.minimum(nearest, column)
    points = rng.normal(size=n) + 1j * rng.normal(size=n)
    for nodes in batches:
        squares = distances[nodes] ** 2
        squares -= squares.mean(axis=1, keepdims=True)
        squares -= squares.mean(axis=2, keepdims=True)
        plane = np.linalg.svd(squares, full_matrices=False)[0]
        reach = np.sqrt(masses[nodes].sum(axis=1, keepdims=True) * nodes.shape[1] / SPRINGS)
        points[nodes] += reach * (plane[..., 0] + 1j * plane[..., 1])
    return points


def _repel(points: Points, masses: Floats, batches: list[Ints], *, fine: bool) -> Points:
    field = np.zeros_like(points)
    for nodes in batches:
        size = nodes.shape[1]
        if size <= repulsion.EXACT:
            field[nodes] = repulsion.exact(points[nodes], masses[nodes])
            continue
        cells = 32 * int(np.clip(np.sqrt(size) / (12 if fine else 20), 1 + fine, 8))
        for piece in nodes:
            field[piece] = repulsion.on_mesh(points[piece], masses[piece], cells, close_up=fine)
    return field
