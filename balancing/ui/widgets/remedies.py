"""The remedies for a matrix that cannot be balanced, each with its price."""

from functools import partial

import streamlit as st

from balancing.analysis.backbone import DEFAULT_SOFTNESS
from balancing.analysis.mending import WAYS
from balancing.figures.text import number
from balancing.ui import text
from balancing.ui.runtime import jobs, remedy_prices, state
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import progress

MENU = "remedies-menu"  # the key of a popover that closes once a remedy is chosen
_GAMMA = 1e-8
_SOFTEN = "Soften the totals"


def cards(now: CurrentProblem) -> None:
    """The remedies side by side, each with its price for the matrix as it was given."""
    gamma, softness = now.gamma or _GAMMA, now.softness or DEFAULT_SOFTNESS
    given = now.prepared.unmended, now.totals
    offers = {
        "soft": (_SOFTEN, partial(remedy_prices.of_soft_totals, softness, *given)),
        "gamma": (_gamma_label(gamma), partial(remedy_prices.of_gamma, *given)),
        "diagonal": ("Add the diagonal", partial(remedy_prices.of_diagonal, *given)),
        "part": ("Keep the part that balances", partial(remedy_prices.of_part, *given)),
    }
    in_use = "soft" if now.softness else now.mend or ("gamma" if now.gamma else "")
    for column, (way, (label, work)) in zip(st.columns(len(offers)), offers.items(), strict=True):
        job = jobs.start(f"price-{way}", work, label="Finding the price")
        price = job.wait()
        with (
            column,
            st.container(key=f"remedy-card-{way}", border=True, height="stretch", gap="xsmall"),
        ):
            st.button(
                label,
                key="apply-in-use" if way == in_use else f"apply-{way}",
                icon=":material/check:" if way == in_use else None,
                type="primary" if way == "soft" and not now.softness else "secondary",
                disabled=way == in_use or not (price is None or price.applies),
                on_click=_apply,
                args=(way, gamma, softness),
                width="stretch",
            )
            if price:
                st.caption(f"{'**In use.** ' * (way == in_use)}{text.markdown(price.text)}")
            else:
                progress.follow(job)


def first_remedy_button() -> None:
    """For a view that has no room for the cards. Soft totals need a nonzero entry to scale."""
    way = "soft" if state.current().dataset.matrix.nnz else "gamma"
    label = _SOFTEN if way == "soft" else _gamma_label(_GAMMA)
    st.button(label, key="soften", type="primary", on_click=_apply, args=(way,))


def _gamma_label(gamma: float) -> str:
    return f"Add γ = {number(gamma)} everywhere"


def _apply(way: str, gamma: float = _GAMMA, softness: float = DEFAULT_SOFTNESS) -> None:
    """One remedy replaces any other."""
    state.set_mend(way if way in WAYS else "")
    state.set_settings(
        gamma=gamma if way == "gamma" else 0.0, softness=softness if way == "soft" else 0.0
    )
    st.session_state[MENU] = False
