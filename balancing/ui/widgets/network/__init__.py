"""The network viewer: a component that paints a scene on a canvas.

Panning, zooming, hovering, searching and thinning happen in the browser.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.figures.browser import pack
from balancing.figures.network.backbone import NEVER, Weighting
from balancing.figures.network.colors import Coloring
from balancing.figures.network.picture import NetworkPicture
from balancing.figures.network.scene import NetworkScene
from balancing.ui.bridge import Component

_INKS = 2.0 ** np.arange(-5, 4.5, 0.5)  # the weights that a link is drawn with, over the mean
_LONGEST = 200  # characters of a name
_VIEWER = Component("ui/widgets/network/viewer.js")


def viewer(
    *, key: str, layout: str, on: Mapping[str, Callable[[Any], object]], **data: object
) -> None:
    """Show the viewer inside a ``charts.frame`` of the same ``key``.

    The camera stays where it is as long as ``layout``, a name for the places, is the same. Nodes
    go by their position in the scene. The ``data`` are:

    - ``scene`` and ``coloring``, packed, and ``weights``, the name of one of the scene's weightings
    - ``description``, the text alternative, and ``notice``, words to show in the picture
    - ``mark``, what stands out: a ``node``, or ``nodes`` with ``words`` for them and, if they are
      the two ends of a link, ``isLink``
    - ``backbone``, for the slider: its ``stops``, their ``captions`` and the links ``kept``
    - ``opened``, for a button that leads back to all groups
    - ``file``, to download: its ``id``, its ``name`` and its ``packed`` content

    The events are a chosen ``node`` or ``group`` (None clears either), words to ``find``, the
    number of links to ``thin`` to, a request to ``save`` (see saving.js), and the id of a
    file ``saved``.
    """

    def if_current(handler: Callable[[Any], object], sent: dict[str, Any]) -> None:
        if sent["layout"] == layout:
            handler(sent["value"])

    handlers = {event: partial(if_current, handler) for event, handler in on.items()}
    _VIEWER(key=f"plot-{key}", data={**data, "layout": layout}, on=handlers)


def pack_scene(scene: NetworkScene, weightings: Mapping[str, Weighting], *, complete: bool) -> str:
    """A scene is ``complete`` if it has every node, so that a search need look no further."""
    layout = scene.layout
    fields = {
        "names": [" ".join(name[:_LONGEST].split()) for name in scene.names],
        "x": layout.places[:, 0].astype(np.float32),
        "y": layout.places[:, 1].astype(np.float32),
        "radii": layout.radii.astype(np.float32),
        "counts": scene.counts.astype(np.float32),
        "squares": scene.squares.astype(np.uint8),
        "sources": layout.links.row.astype(np.uint16),
        "targets": layout.links.col.astype(np.uint16),
        "weightings": {name: _arrays(x, scene.directed) for name, x in weightings.items()},
        "inkSteps": _INKS.tolist(),
        "never": NEVER,
        "directed": scene.directed,
        "ofGroups": scene.of_groups,
        "complete": complete,
    }
    return pack(fields)


def pack_coloring(coloring: Coloring, scene: NetworkScene) -> str:
    """The colours of the scene's discs."""
    picture, values = NetworkPicture(scene, coloring), coloring.values
    present, shades = np.unique(picture.shades, return_inverse=True)
    if coloring.names is None:
        present, shades = np.arange(len(coloring.colors)), present[shades]
    fields = {
        "title": coloring.title[:_LONGEST],
        "shades": shades.astype(np.uint16),
        "colors": [coloring.colors[shade] for shade in present],
        "names": coloring.names and [coloring.names[shade][:_LONGEST] for shade in present],
        "groups": present.tolist() if coloring.leaders else None,
        "values": None if values is None else values[scene.layout.nodes].astype(np.float64),
        "ends": coloring.ends,
        "radii": None if coloring.areas is None else picture.radii.astype(np.float32),
        "unsure": picture.hollow.astype(np.uint8),
        "badges": {disc: str(number) for disc, number in picture.group_numbers.items()},
    }
    return pack(fields)


def _arrays(weighting: Weighting, directed: bool) -> dict[str, np.ndarray]:
    return {
        "radii": weighting.radii.astype(np.float32),
        "inks": _inks(weighting.weights),
        "forward": weighting.forward.astype(np.int32),
        **({"backward": weighting.backward.astype(np.int32)} if directed else {}),
    }


def _inks(weights: Floats) -> np.ndarray:
    """For each weight, the nearest of ``_INKS``."""
    mean = weights.mean() if weights.size else 1.0
    return np.searchsorted(np.sqrt(_INKS[1:] * _INKS[:-1]) * mean, weights).astype(np.uint8)
