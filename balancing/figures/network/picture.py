"""A network as it is shown: a scene in one colouring and one weighting, thinned or whole."""

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.arrays import Bools, Floats, Ints
from balancing.figures.network.backbone import NEVER, Weighting
from balancing.figures.network.colors import Coloring, by_group, level_colors
from balancing.figures.network.scene import (
    NetworkScene,
    group_scene,
    is_too_large,
    lay_out,
    node_scene,
)

_NUMBERED = 24  # groups whose number is written in the picture
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_SPIRAL_STEP = 1.4  # the k-th disc of radius 1 lies this many times √k from the centre


@dataclass(frozen=True, eq=False)
class NetworkPicture:
    """For a scene of groups, the ``coloring`` must be by group.

    Without a ``weighting`` it has the original weights and all links, and with one, the backbone's
    first ``kept`` links.
    """

    scene: NetworkScene
    coloring: Coloring
    weighting: Weighting | None = None
    kept: int = NEVER

    @cached_property
    def shades(self) -> Ints:
        """For each disc, its place in the colouring's colours."""
        discs = self.scene.layout.nodes
        return discs if self.scene.of_groups else self.coloring.shades[discs]

    @property
    def hollow(self) -> Bools:
        discs, unsure = self.scene.layout.nodes, self.coloring.unsure
        return (
            np.zeros(len(discs), bool) if self.scene.of_groups or unsure is None else unsure[discs]
        )

    @property
    def group_numbers(self) -> dict[int, int]:
        """The discs that stand for a group, with its number from 1."""
        discs, leaders = self.scene.layout.nodes.tolist(), self.coloring.leaders
        if self.scene.of_groups:
            return {group: group + 1 for group in discs}
        return {
            disc: leaders[node] + 1
            for disc, node in enumerate(discs)
            if len(leaders) > 1 and leaders.get(node, _NUMBERED) < _NUMBERED
        }

    @cached_property
    def radii(self) -> Floats:
        """A colouring's own sizes are scaled to take no more room than the layout has left."""
        usual = self.scene.layout.radii
        if self.coloring.areas is None:
            return self.weighting.radii if self.weighting else usual
        areas = self.coloring.areas[self.scene.layout.nodes]
        radii = np.sqrt(areas / (areas.mean() or 1) * np.mean(usual**2))
        return 0.5 + radii * min(1, max(usual.max(), 3) / (radii.max() or 1))

    def discs_for_all_nodes(self, details: GroupDetails) -> tuple[Floats, Floats]:
        """The place and the radius of every node, those too that have no disc of their own.

        The members of a group fill its disc in a spiral, and any others surround the picture.
        """
        discs, places = self.scene.disc_of_each_node(details), self.scene.layout.places
        drawn, radii = discs >= 0, np.ones(len(discs))
        if self.scene.of_groups:
            scale = ((_SPIRAL_STEP * np.sqrt(self.scene.counts) + 2) / self.radii).max()
            places = scale * places[discs]
            for group in self.scene.layout.nodes.tolist():
                members = details.members(group)
                places[members] += _spiral(np.arange(len(members)))
        else:
            places, radii[drawn] = places[discs], self.radii[discs[drawn]]
        centre = (places[drawn].min(axis=0) + places[drawn].max(axis=0)) / 2
        reach = (np.hypot(*(places[drawn] - centre).T) + radii[drawn]).max() + 2
        places[~drawn] = centre + _spiral((reach / _SPIRAL_STEP) ** 2 + np.arange((~drawn).sum()))
        return places, radii


def default_picture(details: GroupDetails, cancel: threading.Event | None = None) -> NetworkPicture:
    """The network coloured by group; or its groups, if it is too large."""
    if is_too_large(details):
        scene, colors = group_scene(details, cancel), level_colors(details, None)
    else:
        scene = node_scene(details, lay_out(details, cancel=cancel))
        colors = level_colors(details, scene.layout)
    return NetworkPicture(scene, by_group(details, colors[details.found.level]))


def _spiral(steps: Floats | Ints) -> Floats:
    """Evenly spread points, as the seeds of a sunflower are."""
    angles = _GOLDEN_ANGLE * steps
    return _SPIRAL_STEP * np.sqrt(steps)[:, None] * np.c_[np.cos(angles), np.sin(angles)]
