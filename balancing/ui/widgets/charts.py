"""The one way in which pages show a figure.

``st.plotly_chart`` rebuilds its element whenever the figure changes, which makes live curves
flicker, and it reports neither zooms nor clicks on a heatmap. So figures go through a small
component, chart.js, that updates one Plotly plot in place.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from balancing.figures import browser, captions, ghosts
from balancing.ui import text
from balancing.ui.bridge import Component
from balancing.ui.runtime import state
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.widgets.downloads import figure_downloads

Window = tuple[float, float, float, float]
Click = dict[str, Any]

_DEFAULT_HEIGHT = 340
_SMALL_WINDOW = 720  # pixels; a figure's own height is meant for a window as high as this
_MOST_PIXELS = 1200  # along a side; a finer picture of a matrix would take seconds to send and draw
_CHART = Component("ui/widgets/chart.js")
_packed = lru_cache(maxsize=8)(browser.pack_json)  # every run of a page sends its figures again


def filling(
    around: float, *, if_presenting: float | None = None, rows: int = 1, least: int = 240
) -> str:
    """The CSS height at which ``rows`` charts, one above another, fill the window.

    ``around`` is what all else on the screen takes, in rem, and ``if_presenting`` what it takes
    under the Present switch, if that differs. ``least`` is in pixels.
    """
    freed = 0 if if_presenting is None else around - if_presenting
    room = f"100vh - {around}rem + var(--presenting, 0) * {freed:g}rem"
    return f"clamp({least}px, ({room}) / {rows}, 85vw)"


def growing(pixels: float) -> str:
    """A CSS height of so many ``pixels`` in a small window, and in proportion in a larger one."""
    return f"clamp({pixels:g}px, {100 * pixels / _SMALL_WINDOW:.1f}vh, 60vw)"


@contextmanager
def frame(
    key: str,
    title: str,
    caption: str,
    height: str,
    tools: Callable[[], object] | None = None,
    offer: Callable[[], object] | None = None,
) -> Iterator[None]:
    """A title with ``tools`` and an Enlarge button, then what the block draws, then a caption.

    The block draws one element with the key ``plot-KEY``. That gets the CSS ``height``, or the
    whole window once enlarged; an element of class ``stage`` inside it fills it.
    """
    with st.container(key=f"chart-{key}", gap=None):
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", key=f"heading-{key}"
        ):
            st.markdown(f"**{text.markdown(title)}**" if title else "")
            name = escape(f"Enlarge: {title or key}")
            st.html(
                f'<button class="enlarge" aria-label="{name}" aria-pressed="false" '
                f'title="Fill the window, or go back (Esc)"></button>'
                f"<style>.st-key-chart-{key} {{ --chart-height: {height}; }}</style>",
                width="content",
            )
            if tools is not None:
                tools()
        yield
        if offer is None:
            show_caption(caption, key=key)
            return
        with st.container(horizontal=True, gap="xsmall", key=f"offer-{key}"):
            with st.container():
                show_caption(caption, key=key)
            offer()


def show_caption(caption: str, *, key: str) -> None:
    """The first paragraph of a caption, which unfolds the others when it is clicked."""
    lead, detail = captions.lead_and_detail(caption)
    if detail:
        st.expander(lead, key=f"caption-{key}", type="compact").caption(detail)
    else:
        st.caption(lead)


def chart(
    figure: go.Figure,
    caption: str,
    *,
    key: str,
    title: str = "",
    height: str | None = None,
    pick: bool = False,
    on_pick: Callable[[Click], object] | None = None,
    refine: bool = False,
    live: bool = False,
    beside: Callable[[], object] | None = None,
    offer: Callable[[], object] | None = None,
) -> None:
    """Show ``figure`` with its download and, underneath, a sentence on what to see in it.

    ``caption`` is Markdown and ``title`` plain text; together they are the text alternative.
    ``key`` also names the downloaded file. ``height`` comes from ``filling``; without it the
    figure's own height grows with the window. A click goes to ``on_pick`` before the next run, or
    with ``pick`` is kept for ``take_pick``. With ``refine`` a zoom is reported by ``window`` and
    the room for a matrix by ``pixels``. Pass ``live`` while the figure is still growing, which
    holds back the download. ``beside`` draws a control next to the title, and ``offer`` one next
    to the caption.
    """

    def tools() -> None:
        figure_downloads(figure, key, key=f"download-{key}", disabled=live)
        if beside is not None:
            beside()
        if refine and window(key):
            back: dict[str, Any] = {"type": "tertiary", "icon": ":material/zoom_out:"}
            st.button("Zoom out", f"whole-{key}", on_click=reset_window, args=(key,), **back)

    def picked(sent: dict[str, Any]) -> None:
        _remember(key, "pick", sent)
        if on_pick is not None and (click := take_pick(key)):
            on_pick(click)

    height = height or growing(figure.layout.height or _DEFAULT_HEIGHT)
    with frame(key, title, caption, height, tools, offer):
        _CHART(
            key=f"plot-{key}",
            data={
                "figure": _packed(figure.to_json(validate=False)),
                "revision": _revision(),
                "label": title or key,
                "description": text.plain(captions.uncolored(caption)),
                "pick": pick or on_pick is not None,
                "refine": refine,
                "pixels": _reported_pixels(key),
                "live": live,
            },
            on={
                "pick": picked,
                "window": partial(_remember, key, "window"),
                "pixels": partial(_remember, key, "pixels"),
            },
        )


def hold_axes(figure: go.Figure, key: str, **least: ghosts.Range) -> None:
    """Keep the ``x`` and ``y`` axes of a chart still while the settings move.

    Each starts at its ``least`` range, and for one matrix it only ever widens to hold the data.
    """
    for axis, (low, high) in least.items():
        kept = _held_range(figure, key, axis)
        before = kept.get() or (low, high)
        kept.set(ghosts.hold_axis(figure, axis, (min(low, before[0]), max(high, before[1]))))


def hold_top(figure: go.Figure, key: str) -> None:
    """As ``hold_axes``, for a y axis of counts whose range cuts the data off on purpose."""
    kept = _held_range(figure, key, "y")
    top = max(figure.layout.yaxis.range[1], 1)
    if (before := kept.get()) and top <= 1.5 * before[1]:  # the range is generous by that much
        top = before[1]
    kept.set((0, top))
    figure.update_yaxes(range=[-0.04 * top, top], dtick=1 if top < 8 else None, overwrite=True)


def _held_range(figure: go.Figure, key: str, axis: str) -> Scoped[ghosts.Range]:
    layout, now = figure.layout[f"{axis}axis"], state.current()
    scope = now.source.key, now.mend, layout.title.text, layout.type
    return Scoped(f"{axis} range of chart {key}", scope)


def take_pick(key: str) -> Click | None:
    """A new click on a chart of the current matrix: curve, point, x, y and customdata."""
    return _event(key, "pick").take()


def window(key: str) -> Window | None:
    """Where a chart of the current matrix is zoomed to, as left, right, bottom and top."""
    ranges = _event(key, "window").get()
    return tuple(ranges) if ranges else None


def reset_window(key: str) -> None:
    _event(key, "window").set(None)


def pixels(key: str) -> tuple[int, int]:
    """How many pixels high and wide a chart draws a matrix: a guess, until the browser has said."""
    high, wide = (
        int(min(max(side, 20), _MOST_PIXELS)) for side in _reported_pixels(key) or (300, 300)
    )
    return high, wide


def _reported_pixels(key: str) -> list[int] | None:
    return _event(key, "pixels").get()


def _revision() -> str:
    now = state.current_or_none()
    return now.matrix_key if now else ""


def _remember(key: str, event: str, sent: dict[str, Any]) -> None:
    _event(key, event, sent["revision"]).set(sent["value"])


def _event(key: str, event: str, revision: str | None = None) -> Scoped[Any]:
    """A click or a zoom holds for the matrix that was on show. The size holds for any."""
    scope = _revision() if revision is None else revision
    return Scoped(f"{event} of chart {key}", None if event == "pixels" else scope)
