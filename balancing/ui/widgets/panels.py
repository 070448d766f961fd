"""What more than one page shows: the curves of a race, and why a problem has no solution."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.errors import InputError, NotBalanceableError
from balancing.experiments.race import Lane
from balancing.figures import curves
from balancing.ui.runtime import jobs, state
from balancing.ui.widgets import charts, progress, remedies, sentences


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


def explain_if_unsolvable(solving: jobs.Job[Any]) -> bool:
    """If the problem has no solution as it is set, say why and offer the ways out."""
    solving.wait()
    error, now = solving.error, state.current()
    if isinstance(error, NotBalanceableError):
        st.warning(sentences.impossible(error.shortfall), icon=":material/block:")
        remedies.cards(now)
        st.expander("The rows and columns to blame").markdown(progress.explain(error))
    elif isinstance(error, InputError):
        st.warning(progress.explain(error), icon=":material/block:")
        if "rescale_totals" in error.remedy:
            rescale = partial(state.set_totals, now.totals.rows, now.totals.cols, rescale=True)
            st.button("Rescale the column totals", type="primary", on_click=rescale)
        elif now.totals.given:
            st.button("Use the default totals", type="primary", on_click=state.set_totals)
    return isinstance(error, InputError | NotBalanceableError)
