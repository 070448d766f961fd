"""The line under a page's title: whether the matrix can be balanced, and the ways out if not."""

from functools import partial
from importlib.resources import files

import streamlit as st

from balancing.analysis.verdict import Verdict
from balancing.errors import InputError, NotBalanceableError
from balancing.result import Result
from balancing.ui.runtime import analyses, jobs, state
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import progress, remedies, verdict_wording

_STYLE = files(__package__).joinpath("verdict.css").read_text(encoding="utf-8")
_ICONS = {
    "exact": ":green[:material/check_circle:]",
    "limit": ":blue[:material/info:]",
    "impossible": ":orange[:material/warning:]",
}


def show(now: CurrentProblem, solving: jobs.Job[Result] | None = None) -> bool:
    """Draw the line, and return whether the problem has an answer as it is set.

    A page that needs no balanced matrix passes no ``solving``.
    """
    st.html(f"<style>{_STYLE}</style>")
    if now.gamma and analyses.must_queue(now, analyses.blocks(now)):
        # Both are maximum flows. On a large matrix each would slow the other severalfold.
        with st.container(key="verdict"), st.container(key="verdict-line"):
            st.markdown("Whether it balances without γ is checked once its blocks are found.")
        return True
    checking = analyses.balanceability(now)
    found, result = checking.wait(), solving.wait() if solving else None
    error = (solving.error if solving else None) or checking.error
    is_impossible = found is not None and found.kind == "impossible"
    softens = now.softness and now.dataset.matrix.nnz
    needs_remedy = is_impossible and not (now.gamma or softens)
    with st.container(key="verdict", gap="xsmall"):
        with st.container(
            horizontal=True, vertical_alignment="center", gap="small", key="verdict-line"
        ):
            if found:
                _line(now, found, result, with_cards=not needs_remedy)
            elif not isinstance(checking.error, InputError):
                progress.follow(checking)
        if needs_remedy:
            remedies.cards(now)
        elif isinstance(error, InputError):
            _mend_totals(now, error)
    return not (needs_remedy or isinstance(error, InputError | NotBalanceableError))


def _line(now: CurrentProblem, found: Verdict, result: Result | None, *, with_cards: bool) -> None:
    st.markdown(f"{_ICONS[found.kind]} {verdict_wording.headline(now, found, result)}")
    offers = with_cards and (found.kind == "impossible" or now.mend or now.softness)
    label = "Remedies" if offers else "Details"
    menu = st.popover(label, type="tertiary", key=remedies.MENU, on_change="rerun")
    with menu, st.container(width=660, gap="small"):
        if with_cards and menu.open:
            remedies.cards(now)
        st.markdown("\n\n".join(verdict_wording.details(now, found, result)))


def _mend_totals(now: CurrentProblem, error: InputError) -> None:
    st.warning(progress.explain(error), icon=":material/block:")
    if "rescale_totals" in error.remedy:
        rescale = partial(state.set_totals, now.totals.rows, now.totals.cols, rescale=True)
        st.button("Rescale the column totals", type="primary", on_click=rescale)
    elif now.totals.given:
        st.button("Use the default totals", type="primary", on_click=state.set_totals)
