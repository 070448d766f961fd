"""What was changed so that the matrix could be balanced, and the other changes on offer."""

from functools import partial

import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.figures.text import number
from balancing.result import Result
from balancing.ui import text
from balancing.ui.runtime import jobs, state
from balancing.ui.runtime.remedy_prices import PRICES
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import progress, sentences

_GAMMA = 1e-8
_MENDS = {"diagonal": "Add the diagonal", "part": "Keep the part that balances"}


def headline(now: CurrentProblem, result: Result | None, blocks: Blocks | None) -> bool:
    """One row on how far P is from the visitor's own matrix, if there is anything to say."""
    said = [text.markdown(now.dataset.notes[-1])] if now.mend else []
    if result and result.gamma_share > sentences.NOTABLE_SHARE:
        said.append(sentences.gamma_share(result))
    offers = bool(said)
    if blocks and not now.totals.given:
        said += filter(None, [sentences.only_diagonal(now.dataset, blocks, now.gamma)])
    if not said:
        return False
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="headline"):
        st.markdown(f":orange[:material/info:] {' '.join(said)}", width="content")
        if offers:
            menu = st.popover(
                "Compare the remedies", type="tertiary", key="menu", on_change="rerun"
            )
            if menu.open:
                with menu, st.container(width=860):
                    cards(now)
    return True


def cards(now: CurrentProblem) -> None:
    """The three remedies side by side, each with its price for the matrix as it was given."""
    gamma = now.gamma or _GAMMA
    labels = {"gamma": f"Add γ = {number(gamma)} everywhere", **_MENDS}
    in_use = now.mend or ("gamma" if now.gamma else "")
    for column, (way, label) in zip(st.columns(3), labels.items(), strict=True):
        work = partial(PRICES[way], now.prepared.unmended, now.totals)
        job = jobs.start(f"price-{way}", work, label="Finding the price")
        price = job.wait()
        with (
            column,
            st.container(key=f"remedy-card-{way}", border=True, height="stretch", gap="xsmall"),
        ):
            st.button(
                f"{label} (in use)" if way == in_use else label,
                key="apply-in-use" if way == in_use else f"apply-{way}",
                icon=":material/check:" if way == in_use else None,
                type="secondary" if in_use else "primary",
                disabled=way == in_use or not (price is None or price.applies),
                on_click=_apply,
                args=(way, gamma),
                width="stretch",
            )
            if price:
                st.caption(text.markdown(price.text))
            else:
                progress.follow(job)


def gamma_button() -> None:
    st.button(f"Set γ = {number(_GAMMA)}", type="primary", on_click=_apply, args=("gamma", _GAMMA))


def _apply(way: str, gamma: float) -> None:
    state.set_mend(way if way in _MENDS else "")
    state.set_settings(gamma=0.0 if way in _MENDS else gamma)
    st.session_state["menu"] = False
