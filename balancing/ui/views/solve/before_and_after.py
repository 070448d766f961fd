"""What balancing did: the matrix and its sums before and after, and the factors."""

import math
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from balancing import plot
from balancing.core.wording import counted
from balancing.figures.marks import Marked
from balancing.figures.scalings import SumsAndFactors, sides
from balancing.figures.text import number
from balancing.result import Result
from balancing.ui.runtime import jobs, selection
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import charts, matrix_pictures, progress
from balancing.ui.widgets.result_downloads import takeaway
from balancing.ui.widgets.sentences import extent

_HEIGHT = charts.filling(17, rows=2, least=230)


def show(now: CurrentProblem, solving: jobs.Job[Result]) -> None:
    (before, sums), (after, factors) = st.columns([2, 3]), st.columns([2, 3])
    with before:
        matrix_pictures.before(now, _HEIGHT)
    with after:
        if not (result := progress.result(solving, _HEIGHT)):
            return
        matrix_pictures.after(now, result, _HEIGHT)
    job = jobs.start("scalings", partial(_pictures, result, selection.current()), label="Drawing")
    look: dict[str, Any] = {"height": _HEIGHT, "on_pick": _pick}
    with sums:
        if pictures := progress.result(job, _HEIGHT):
            charts.chart(*pictures[0], key="sums", title="The sums, before and after", **look)
    if pictures:
        with factors:
            charts.chart(*pictures[1], key="factors", title="The factors against degree", **look)
    takeaway(now, [result])


def _pictures(result: Result, marked: Marked | None) -> list[tuple[go.Figure, str]]:
    rows, cols = sides(result)
    return [
        (plot.sums(result, marked=marked), _sums(rows, cols)),
        (plot.scalings(result, marked=marked), _factors(rows)),
    ]


def _sums(rows: SumsAndFactors, cols: SumsAndFactors) -> str:
    said = f"The row sums {extent(rows.before)} in A, and {extent(rows.after)} in P."
    empty = [np.count_nonzero(side.before == 0) for side in (rows, cols)]
    if any(empty):
        said += f" Empty in A, so not drawn: {counted(empty[0], 'row')}"
        said += f" and {counted(empty[1], 'column')}."
    return said


def _factors(rows: SumsAndFactors) -> str:
    logs = rows.log_factors[np.isfinite(rows.log_factors)]
    decades = np.ptp(logs) / math.log(10)
    if decades < 1e-3:
        return "Every row has the same factor."
    span = f"differ up to {number(10**decades)}-fold"
    if decades >= 3:
        span = f"span {decades:.0f} powers of ten"
    return f"The row factors {span}; the extremes are named. Click a point to select it."


def _pick(click: charts.Click) -> None:
    if click["customdata"]:
        side, index = click["customdata"]
        selection.select_node(int(index), side)
