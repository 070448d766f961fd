"""In place of an answer: why the problem has none as it is set, and the ways out."""

from functools import partial
from typing import Any

import streamlit as st

from balancing.errors import InputError, NotBalanceableError
from balancing.ui.runtime import jobs, state
from balancing.ui.widgets import progress, remedies, sentences


def explain(solving: jobs.Job[Any]) -> bool:
    """If the problem has no solution as it is set, say why and offer the ways out.

    Returns whether it has none.
    """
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
