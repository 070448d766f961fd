"""The network viewer: a component that paints a scene on a canvas.

Panning, zooming, hovering and searching happen in the browser. Only a choice comes back.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.figures.browser import pack
from balancing.figures.network_colors import Coloring
from balancing.figures.network_scene import Scene
from balancing.ui.bridge import Component

_INKS = 2.0 ** np.arange(-5, 4.5, 0.5)  # the weights that a link is drawn with, over the mean
_BADGES = 24  # groups whose number is written in the picture
_LONGEST = 200  # characters of a name
_VIEWER = Component("ui/widgets/network/viewer.js")


def viewer(
    scene: str,
    coloring: str,
    *,
    key: str,
    layout: str,
    description: str,
    on_choice: Callable[[dict[str, Any]], None],
    mark: dict[str, Any] | None = None,
    balanced: bool = False,
    opened: bool = False,
) -> None:
    """Show a packed ``scene`` and ``coloring``, inside a ``charts.frame`` of the same ``key``.

    The camera stays where it is as long as ``layout``, a name for the places, is the same. ``mark``
    is what stands out: a ``node``, or ``nodes`` with ``words`` for them, by position in the scene.
    ``on_choice`` gets a ``node``, a ``group`` (None clears either) or words to ``find``. With
    ``opened`` there is a button that leads back to all groups.
    """

    def chosen(choice: dict[str, Any]) -> None:
        if choice.get("layout") == layout:
            on_choice(choice)

    data = {"scene": scene, "coloring": coloring, "layout": layout, "description": description}
    state = {"mark": mark, "balanced": balanced, "opened": opened}
    _VIEWER(key=f"plot-{key}", data=data | state, on={"choice": chosen})


def pack_scene(scene: Scene, *, complete: bool) -> str:
    """A scene is ``complete`` if it has every node, so that a search need look no further."""
    layout = scene.layout
    return pack(
        {
            "names": [" ".join(name[:_LONGEST].split()) for name in scene.names],
            "x": layout.places[:, 0].astype(np.float32),
            "y": layout.places[:, 1].astype(np.float32),
            "radii": layout.radii.astype(np.float32),
            "balancedRadii": scene.balanced_radii.astype(np.float32),
            "counts": scene.counts.astype(np.float32),
            "squares": scene.squares.astype(np.uint8),
            "sources": layout.links.row.astype(np.uint16),
            "targets": layout.links.col.astype(np.uint16),
            "arrows": scene.arrows.astype(np.uint8),
            "inks": _inks(layout.links.data),
            "balancedInks": _inks(scene.balanced_weights),
            "inkSteps": _INKS.tolist(),
            "ofGroups": scene.of_groups,
            "complete": complete,
        }
    )


def pack_coloring(coloring: Coloring, scene: Scene) -> str:
    """The colours of the scene's discs. For a scene of groups, ``coloring`` must be by group."""
    nodes, unsure = scene.layout.nodes, coloring.unsure
    if scene.of_groups:
        shades, unsure, badges = nodes, None, {group: group for group in nodes.tolist()}
    else:
        shades, leaders = coloring.shades[nodes], coloring.leaders
        badges = {
            position: leaders[node]
            for position, node in enumerate(nodes.tolist())
            if len(leaders) > 1 and leaders.get(node, _BADGES) < _BADGES
        }
    present, shades = np.unique(shades, return_inverse=True)
    if coloring.names is None:
        present, shades = np.arange(len(coloring.colors)), present[shades]
    return pack(
        {
            "title": coloring.title[:_LONGEST],
            "shades": shades.astype(np.uint16),
            "colors": [coloring.colors[shade] for shade in present],
            "names": coloring.names and [coloring.names[shade][:_LONGEST] for shade in present],
            "groups": present.tolist() if coloring.leaders else None,
            "values": None
            if coloring.values is None
            else coloring.values[nodes].astype(np.float64),
            "ends": coloring.ends,
            "radii": None if coloring.areas is None else _radii(coloring.areas[nodes], scene),
            "unsure": (np.zeros(0) if unsure is None else unsure[nodes]).astype(np.uint8),
            "badges": {position: str(group + 1) for position, group in badges.items()},
        }
    )


def _radii(areas: Floats, scene: Scene) -> np.ndarray:
    """Discs with these areas in proportion, which take no more room than the layout has left."""
    usual = scene.layout.radii
    radii = np.sqrt(areas / (areas.mean() or 1) * np.mean(usual**2))
    return (0.5 + radii * min(1, max(usual.max(), 3) / (radii.max() or 1))).astype(np.float32)


def _inks(weights: Floats) -> np.ndarray:
    """For each weight, the nearest of ``_INKS``."""
    mean = weights.mean() if weights.size else 1.0
    return np.searchsorted(np.sqrt(_INKS[1:] * _INKS[:-1]) * mean, weights).astype(np.uint8)
