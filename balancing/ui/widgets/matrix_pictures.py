"""The pictures of a matrix, binned anew for each zoom and each size of the window."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from balancing import plot
from balancing.analysis.dmperm import Blocks
from balancing.result import Result
from balancing.ui.runtime import jobs, selection, state, url
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.widgets import charts, progress, sentences


def magnitudes_switch() -> bool:
    about = "Colour each cell by the sum of its entries, in place of marking the nonzeros."
    return url.flag(st.toggle, "Magnitudes", "magnitudes", help=about)


def pattern(now: CurrentProblem, height: str, magnitudes: bool) -> None:
    draw = partial(plot.pattern, now.dataset, magnitudes=magnitudes)
    caption = partial(sentences.pattern, now.dataset)
    _show("pattern", "The matrix as given", draw, caption, height, partial(_pick_node, now))


def permuted(now: CurrentProblem, blocks: Blocks, height: str, magnitudes: bool) -> None:
    def pick(figure: go.Figure, click: charts.Click) -> None:
        after = np.searchsorted(blocks.row_bounds, round(click["y"]), "right")
        selection.select_block(blocks, int(np.clip(after, 1, blocks.n_blocks)) - 1)

    draw = partial(plot.blocks, now.dataset, blocks, magnitudes=magnitudes)
    caption = sentences.permuted(blocks)
    _show("permuted", "Permuted into blocks", draw, lambda _: caption, height, pick)


def before(now: CurrentProblem, height: str) -> None:
    draw = partial(plot.pattern, now.dataset, magnitudes=True)
    caption = partial(sentences.entries, now.dataset)
    _show("before", "Before balancing", draw, caption, height, partial(_pick_node, now))


def after(now: CurrentProblem, result: Result, height: str) -> None:
    draw, pick = partial(plot.balanced, result), partial(_pick_node, now)
    _show("after", "After balancing", draw, lambda _: sentences.balanced(result), height, pick)


def _show(
    name: str,
    title: str,
    draw: "partial[go.Figure]",
    caption: Callable[[tuple[int, int]], str],
    height: str,
    pick: Callable[[go.Figure, charts.Click], None],
) -> None:
    """``caption`` is given the rows and the columns that one cell covers."""
    pixels = tuple(map(min, charts.pixels(name), state.current().dataset.matrix.shape))
    work = partial(draw, marked=selection.current(), window=charts.window(name), pixels=pixels)
    job = jobs.start(name, work, label="Drawing")
    job.wait()
    # While the next picture of this matrix is being drawn, the last stays, with its caption.
    last = Scoped[tuple[go.Figure, str]](f"picture {name}", state.current().source.key)
    if job.running and last.get():
        title += " (redrawing)"
    elif figure := progress.result(job, height):
        last.set((figure, caption((int(figure.data[0].dy), int(figure.data[0].dx)))))
    else:
        last.set(None)
    if picture := last.get():
        on_pick = None if job.running else partial(pick, picture[0])
        look: dict[str, Any] = {"title": title, "height": height, "live": job.running}
        charts.chart(*picture, key=name, refine=True, on_pick=on_pick, **look)


def _pick_node(now: CurrentProblem, figure: go.Figure, click: charts.Click) -> None:
    """Of the rows that the clicked cell covers, select the one with the most entries in it."""
    cell = figure.data[0]
    rows, cols = (
        slice(first := max(round(click[axis] - (step - 1) / 2), 0), first + step)
        for axis, step in (("y", int(cell.dy)), ("x", int(cell.dx)))
    )
    entries = np.diff(now.dataset.matrix[rows, cols].indptr)
    if entries.size:
        selection.select_node(rows.start + int(entries.argmax()))
