"""What a lesson consists of, and the marks and axes that several lessons draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import plotly.graph_objects as go

from balancing.figures import theme

HEIGHT = 240  # leaves room on a 720-pixel screen for the text above and the question below
CURRENT = theme.ORANGE  # the colour of the point that the control has picked


class Picture(NamedTuple):
    """A figure with its title and its caption, as ``figures.captions`` writes them."""

    title: str
    figure: go.Figure
    caption: str


class Playback(NamedTuple):
    """A packed film, which takes the place of a lesson's pictures."""

    title: str
    film: str
    caption: str


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """A text, a formula, one control with its pictures, and a question.

    ``key`` appears in links, so it never changes. The texts are Markdown, and the formula is LaTeX.
    ``text`` is written like a caption: all but its first paragraph folds away.

    ``draw`` takes the control's value, one of ``stops`` or any number between their ends. Its axes
    must not depend on that value. A lesson with a ``matrix`` lets the student edit it, and ``draw``
    takes that as well.

    ``page``, with the URL parameters ``view``, shows the lesson's point on any matrix.
    """

    key: str
    title: str
    short_title: str
    text: str
    formula: str
    control: str
    stops: Sequence[Any]
    start: Any
    draw: Callable[..., list[Picture] | Playback]
    question: str
    answer: str
    page: str
    view: Mapping[str, str] = field(default_factory=dict)
    matrix: Sequence[Sequence[float]] | None = None


def curve(x: Any, y: Any, name: str, color: str, dash: str = "solid") -> go.Scatter:
    line = {"color": color, "dash": dash, "width": 2.5}
    return go.Scatter(x=x, y=y, name=name, mode="lines", line=line)


def current_point(x: Any, y: Any) -> go.Scatter:
    """A diamond on the point of a curve that the control has picked."""
    marker = {"color": CURRENT, "size": 14, "symbol": "diamond"}
    look = {"mode": "markers", "marker": marker, "showlegend": False, "cliponaxis": False}
    return go.Scatter(x=[x], y=[y], name="current", **look)


def matrix_axes(rows: int, cols: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """Axes on which entry (i, j) of a small matrix, counted from 1, sits at x = j, y = i."""
    plain: dict[str, Any] = {"showgrid": False, "zeroline": False, "dtick": 1, "fixedrange": True}
    x = theme.axis("column", range=[0.4, cols + 0.6], **plain)
    return x, theme.axis("row", range=[rows + 0.6, 0.4], **plain)
