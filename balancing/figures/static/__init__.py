"""Redraw a Plotly figure with Matplotlib, as PNG, SVG or PDF, with no browser.

It covers what this package's figures use, and their colours, fonts and ticks; ``coverage`` has the
list. Anything else that is set gives a warning, or an error if the file would mislead without it.
"""

import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import matplotlib as mpl
import plotly.graph_objects as go
from matplotlib.figure import Figure

from balancing.figures.static.coverage import left_out, overridden, with_template
from balancing.figures.static.decorations import add_annotation, add_legend, add_shape, add_title
from balancing.figures.static.panels import Panels
from balancing.figures.static.spec import POINTS, Spec, colour
from balancing.figures.static.text import font_families
from balancing.figures.static.traces import draw_traces

FORMATS = ("png", "svg", "pdf")

_WIDTH, _HEIGHT = 700, 450  # Plotly's own defaults, in pixels
_SPACING = ("margin.", "legend.")

# Matplotlib's settings and font cache are shared by all threads.
_LOCK = threading.Lock()


def render(figure: go.Figure, format: str, *, as_given: bool = False) -> bytes:
    """The figure as a file in one of ``FORMATS``. Any thread may call this.

    The app's charts are squeezed to fit a screen and take the page's background, so by default the
    file is at least 450 pixels high, on white, and spaced by Matplotlib. ``as_given`` keeps the
    height and a transparent background, and reports margins and a legend's place that are lost.
    """
    if format not in FORMATS:
        raise ValueError(f"Unknown format {format!r}. Choose from {', '.join(FORMATS)}.")
    layout = figure.layout.to_plotly_json()
    traces = _visible(trace.to_plotly_json() for trace in figure.data)
    notices = list(overridden(traces, layout))
    missing = left_out(traces, layout) + ["frames"] * bool(figure.frames)
    if missing := [name for name in missing if as_given or not name.startswith(_SPACING)]:
        notices.append(
            f"Left out of the {format.upper()} file: {', '.join(missing)}. To keep everything, "
            "save the figure as .html, or use figure.write_image, which needs Kaleido and Chrome."
        )
    layout = with_template(layout)
    layout["height"] = max(layout.get("height", _HEIGHT), 0 if as_given else _HEIGHT)
    buffer = io.BytesIO()
    with style(layout, as_given):
        _draw(traces, layout).savefig(buffer, format=format, dpi=200, bbox_inches="tight")
    for notice in notices:
        warnings.warn(notice, stacklevel=3)  # points at the caller of plot.save
    return buffer.getvalue()


@contextmanager
def style(layout: Spec | None = None, may_be_transparent: bool = False) -> Iterator[None]:
    """Have Matplotlib to oneself, set to the usual fonts and colours or to a Plotly layout's."""
    with _LOCK, mpl.rc_context(_settings(layout or {}, may_be_transparent)):
        yield


def _visible(parts: Iterable[Spec]) -> list[Spec]:
    return [part for part in parts if part.get("visible", True) is True]


def _draw(traces: list[Spec], layout: Spec) -> Figure:
    size = layout.get("width", _WIDTH) / 100, layout["height"] / 100
    canvas = Figure(figsize=size, dpi=100, layout="compressed")
    panels = Panels(canvas, traces, layout)
    entries = draw_traces(panels, traces, layout)
    for shape in _visible(layout.get("shapes", ())):
        entries += add_shape(panels, shape)
    for annotation in _visible(layout.get("annotations", ())):
        add_annotation(panels, annotation)
    panels.finish()
    add_legend(canvas, entries, layout)
    add_title(canvas, layout)
    return canvas


def _settings(layout: Spec, may_be_transparent: bool) -> dict:
    font = layout.get("font", {})
    ink = colour(font.get("color", "#222222"))
    paper = colour(layout.get("paper_bgcolor", "white"))
    plot = colour(layout.get("plot_bgcolor", "white"))
    return {
        **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), ink),
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": font_families(font.get("family", "")),
        "font.style": font.get("style", "normal"),
        **dict.fromkeys(
            ("font.weight", "axes.labelweight", "figure.titleweight"), font.get("weight", "normal")
        ),
        "font.size": font.get("size", 14) * POINTS,
        "figure.facecolor": paper if paper[3] or may_be_transparent else "white",
        "axes.facecolor": plot if plot[3] or may_be_transparent else "white",
        "axes.edgecolor": (*ink[:3], 0.5),
        "axes.axisbelow": True,
        "grid.color": ink[:3],
        "grid.alpha": 0.15,
        "legend.frameon": False,
        "svg.fonttype": "none",  # text stays text, so it can be searched and edited
        "pdf.fonttype": 42,  # journals refuse the default Type 3 fonts
        "agg.path.chunksize": 10_000,
    }
