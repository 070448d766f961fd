"""The selected block, node, link or vector, and the ring that marks it in a scatter plot."""

from dataclasses import dataclass
from typing import Any, Literal

import plotly.graph_objects as go

from balancing.core.arrays import Ints
from balancing.figures import theme


@dataclass(frozen=True, eq=False)
class Marked:
    """A block, a node, a link or a singular vector, with the rows and columns that it lies on.

    ``index`` counts from 0, and ``title`` is plain text for people, such as "block 3". A node of a
    graph has one row and one column; in a table it has only one of the two. A link has the row and
    the column of its entry, and that row as its ``index``. A vector has the rows and columns that
    carry most of it.
    """

    kind: Literal["block", "node", "link", "vector"]
    index: int
    title: str
    rows: Ints
    cols: Ints


def ring(x: Any, y: Any) -> go.Scatter:
    """Rings around the selected points of a scatter plot."""
    size, width = (18, 3) if len(x) <= 3 else (10, 1.5)
    marker = {
        "color": theme.VIOLET,
        "size": size,
        "symbol": "circle-open",
        "line": {"width": width},
    }
    return go.Scatter(
        x=x, y=y, name="selected", mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )
