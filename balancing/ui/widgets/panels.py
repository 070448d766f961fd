"""What more than one page shows: a wait, an obstacle, and the curves of a race."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.errors import InputError, NotBalanceableError
from balancing.experiments.race import Lane
from balancing.figures import curves
from balancing.ui.runtime import jobs, state
from balancing.ui.widgets import charts, remedies, sentences

T = TypeVar("T")


def awaited(job: jobs.Job[T], height: int | str) -> T | None:
    """A job's result, or None and its progress in a box as tall as the chart to come.

    ``height`` is that of the figure, or the one given to ``charts.chart``.
    """
    jobs.settle(job)
    if job.done:
        return job.value
    with box(height):
        jobs.live(job, partial(jobs.status, job))
    return None


def queued(reason: str, height: int | str) -> None:
    box(height).markdown(reason)


def error_curves(
    lanes: Sequence[Lane],
    caption: str,
    height: str,
    *,
    running: bool,
    x: str = "products",
    log_x: bool = True,
    spectrum: Spectrum | None = None,
    beside: Callable[[], object] | None = None,
) -> None:
    """Draw a race as it stands, with the slope that ``spectrum`` predicts."""
    tol = state.current().tol
    entered = {lane.method: lane for lane in lanes if not lane.refusal}
    histories = {method: lane.history for method, lane in entered.items()}
    figure = curves.error_curves(histories, x=x, log_x=log_x, tol=tol)
    if spectrum is not None:
        history = entered.get("sinkhorn", Lane("sinkhorn")).history
        curves.add_predicted_slope(figure, history, spectrum.rate, x=x)
        caption += f" {sentences.slope(spectrum, tol)}"
    look: dict[str, Any] = {"title": "How the error falls", "height": height, "beside": beside}
    charts.chart(figure, caption, key="errors", live=running, **look)


def obstacle(solving: jobs.Job[Any]) -> bool:
    """If the problem has no solution as it is set, say why and offer the ways out."""
    jobs.settle(solving)
    error, now = solving.error, state.current()
    if isinstance(error, NotBalanceableError):
        st.warning(sentences.impossible(error.shortfall), icon=":material/block:")
        remedies.cards(now)
        st.expander("The rows and columns to blame").markdown(jobs.explain(error))
    elif isinstance(error, InputError):
        st.warning(jobs.explain(error), icon=":material/block:")
        if "rescale_totals" in error.remedy:
            rescale = partial(state.set_totals, now.totals.rows, now.totals.cols, rescale=True)
            st.button("Rescale the column totals", type="primary", on_click=rescale)
        elif now.totals.given:
            st.button("Use the default totals", type="primary", on_click=state.set_totals)
    return isinstance(error, InputError | NotBalanceableError)


def box(height: int | str) -> DeltaGenerator:
    tall = height if isinstance(height, str) else charts.growing(height)
    frame = st.container(border=True, horizontal=True, vertical_alignment="center", gap=None)
    frame.html(f'<div style="width: 1px; height: calc({tall} + 1rem)"></div>', width="content")
    return frame.container()
