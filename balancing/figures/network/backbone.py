"""A network's backbone by original and by balanced weights: in a scene, and in words."""

import threading
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from balancing.analysis.backbone import DEFAULT_SOFTNESS, BackboneOrder, backbone_order
from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.links import Links
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset
from balancing.figures.network.scene import NetworkScene
from balancing.solvers.balance import balance

WEIGHTS = ("original", "balanced")
NEVER = 2**31 - 1  # the place in the backbone's order of a link that does not exist

_STEPS = 100  # of the slider
_HUB_SHARE = 0.1  # of the linked nodes


@dataclass(frozen=True, eq=False)
class Backbones:
    """All links of a graph, in the order of each of ``WEIGHTS``."""

    orders: dict[str, BackboneOrder]
    balanced_weights: Floats
    """In the balanced order, as shares of the largest."""
    converged: bool

    def ends(self, weights: str) -> tuple[Ints, Ints]:
        """The two nodes of each link. Columns come after the rows if they are nodes."""
        order = self.orders[weights]
        return order.rows, order.cols + (order.shape[0] if order.kind == "bipartite" else 0)


@dataclass(frozen=True, eq=False)
class Weighting:
    """The weights of a scene's links, the radii that go with them, and the backbone's order."""

    weights: Floats
    radii: Floats
    forward: Ints
    """How many links the backbone takes before this one, from row to column of the layout's."""
    backward: Ints
    """The same for the other direction. It equals ``forward`` if links have no direction."""


def backbones_of(
    data: Dataset, bipartite: bool, cancel: threading.Event | None = None
) -> Backbones:
    """Without weights all links would tie, so then both orders are the balanced one."""
    result = balance(data, softness=DEFAULT_SOFTNESS, cancel=cancel)
    balanced = backbone_order(data, result, bipartite)
    original = backbone_order(data, None, bipartite) if balanced.weighted else balanced
    links = Links(balanced.rows, balanced.cols, balanced.weights)
    logs = links.balanced_logs(result.log_r, result.log_c)
    orders = {"original": original, "balanced": balanced}
    return Backbones(orders, np.exp(logs - logs.max()), result.converged)


def with_backbone_links(
    scene: NetworkScene, details: GroupDetails, backbones: Backbones
) -> NetworkScene:
    """If only some links can be drawn, make them those that either backbone takes first."""
    layout = scene.layout
    if scene.of_groups or layout.links.nnz == layout.all_links:
        return scene
    every = sp.coo_array(sp.triu(details.network.links[layout.nodes][:, layout.nodes], 1))
    discs = scene.disc_of_each_node(details)
    places = [
        place
        for weights in WEIGHTS
        for place in _first_places(discs, backbones.ends(weights), every)
    ]
    kept = np.argsort(np.min(places, axis=0), kind="stable")[: layout.links.nnz]
    links = sp.coo_array((every.data[kept], (every.row[kept], every.col[kept])), every.shape)
    return replace(scene, layout=replace(layout, links=links))


def weightings(
    scene: NetworkScene, details: GroupDetails, backbones: Backbones
) -> dict[str, Weighting]:
    """One for each of ``WEIGHTS``. Two groups are linked as soon as any of their members are."""
    layout, discs = scene.layout, scene.disc_of_each_node(details)

    def places(weights: str) -> tuple[Ints, Ints]:
        forward, backward = _first_places(discs, backbones.ends(weights), layout.links)
        return (forward, backward) if scene.directed else (np.minimum(forward, backward),) * 2

    tails, heads = backbones.ends("balanced")
    shares = backbones.balanced_weights * (tails != heads)
    radii = layout.radii
    if not scene.of_groups:
        totals = np.bincount(np.r_[tails, heads], np.tile(shares, 2), len(discs))
        radii = _radii_for(totals[layout.nodes].astype(float), layout.radii)
    drawn = (discs[tails] >= 0) & (discs[heads] >= 0)
    arcs = sp.csr_array(
        (shares[drawn], (discs[tails[drawn]], discs[heads[drawn]])), layout.links.shape
    )
    return {
        "original": Weighting(layout.links.data, layout.radii, *places("original")),
        "balanced": Weighting(_entries(arcs + arcs.T, layout.links), radii, *places("balanced")),
    }


def slider_stops(order: BackboneOrder, also: int) -> list[int]:
    """Numbers of links from a spanning forest to all: every one if they are few."""
    spread = np.geomspace(max(order.forest, 1), order.rows.size, _STEPS + 1).round()
    if order.rows.size - order.forest <= _STEPS:
        spread = np.arange(order.forest, order.rows.size + 1.0)
    return sorted({*spread.astype(int).tolist(), max(order.default_links, order.forest), also})


def captions(backbones: Backbones, weights: str, counts: list[int]) -> list[str]:
    """For each of these numbers of links, plain text on what the backbone keeps."""
    order = backbones.orders[weights]
    every, other = order.rows.size, WEIGHTS[weights == "original"]
    kept_weight = np.cumsum(np.r_[0, order.weights / order.weights.max()])
    largest, touches = _links_at_hubs(backbones)
    at_hubs = {name: np.cumsum(touching) for name, touching in touches.items()}

    def caption(count: int) -> str:
        if every == order.forest:
            return f"With {counted(every, 'link')} the graph is a forest, so none can be spared."
        if count == every:
            no_weights = "" if order.weighted else " The graph has no weights."
            return f"All {counted(every, 'link')}.{no_weights} Drag left to thin them."
        links = f"{count:,} of {every:,} links ({percent(count / every)})"
        links = f"Spanning forest: {links}" if count == order.forest else links
        if not order.weighted:
            return f"{links}. The graph has no weights, so links to small nodes are kept first."
        share, own, rival = (
            percent(x)
            for x in (
                kept_weight[count] / kept_weight[-1],
                at_hubs[weights][count - 1] / count,
                at_hubs[other][count - 1] / count,
            )
        )
        return (
            f"{links}, with {share} of the weight. {own} touch {largest}, against {rival} by "
            f"{other} weight."
        )

    return [caption(count) for count in counts]


def describe_balancing(backbones: Backbones) -> str:
    """Plain text on what the balanced weights changed."""
    largest, touches = _links_at_hubs(backbones)
    original = backbones.orders["balanced"].weights
    before, after = (
        percent(float(np.average(touches["balanced"], weights=weights)))
        for weights in (original / original.max(), backbones.balanced_weights)
    )
    change = f"keep {after}" if before == after else f"go from {before} to {after}"
    return (
        f"Balanced with softness {DEFAULT_SOFTNESS}, the links of {largest} {change} of all weight."
    )


def _links_at_hubs(backbones: Backbones) -> tuple[str, dict[str, Bools]]:
    """The hubs in words, and for each order which links touch one."""
    weights, (tails, heads) = backbones.orders["original"].weights, backbones.ends("original")
    strength = np.bincount(np.r_[tails, heads], np.tile(weights / weights.max(), 2))
    hubs = max(1, round(_HUB_SHARE * np.count_nonzero(strength)))
    is_hub = np.zeros(len(strength), dtype=bool)
    is_hub[np.argsort(-strength, kind="stable")[:hubs]] = True
    largest = "the largest hub" if hubs == 1 else f"the {hubs:,} largest hubs"
    return largest, {x: is_hub[np.array(backbones.ends(x))].any(axis=0) for x in WEIGHTS}


def _first_places(discs: Ints, ends: tuple[Ints, Ints], links: sp.coo_array) -> tuple[Ints, Ints]:
    """Where each of ``links`` first occurs among arcs with these ``ends``, in each direction.

    ``discs`` has each node's place in the picture, or -1.
    """
    tails, heads = discs[ends[0]], discs[ends[1]]
    drawn = np.flatnonzero((tails >= 0) & (heads >= 0))
    pairs = tails[drawn].astype(np.int64) * links.shape[0] + heads[drawn]
    first = drawn[np.unique(pairs, return_index=True)[1]]
    before_never = sp.csr_array((NEVER - first, (tails[first], heads[first])), links.shape)
    return NEVER - _entries(before_never, links), NEVER - _entries(before_never.T, links)


def _entries(matrix: sp.sparray, links: sp.coo_array) -> np.ndarray:
    return sp.csr_array(matrix)[links.row, links.col] if links.nnz else np.empty(0, matrix.dtype)


def _radii_for(totals: Floats, usual: Floats) -> Floats:
    """Areas in proportion to the totals, as far as the layout has left room for them."""
    typical = float(np.median(usual))
    ratios = totals / (np.median(totals[totals > 0]) if totals.any() else 1)
    return np.minimum(typical * np.sqrt(ratios), np.maximum(usual, typical))
