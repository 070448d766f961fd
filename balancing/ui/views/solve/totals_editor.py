"""Type the sums that the rows and columns are to have."""

import re

import streamlit as st

from balancing.core.arrays import Floats
from balancing.core.wording import listed
from balancing.errors import InputError
from balancing.ui import text
from balancing.ui.runtime import state
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.widgets import progress

MOST_TYPED = 500


def editor(now: state.CurrentProblem) -> None:
    rows, cols = now.dataset.row_labels, now.dataset.col_labels
    st.caption(
        "By default each row sums to 1 and the columns share the same total evenly. Give other "
        "totals for RAS, iterative proportional fitting or optimal transport."
        + " With soft totals these are aims, which the sums need not reach."
        * (now.softness > 0)
    )
    if max(len(rows), len(cols)) <= MOST_TYPED:
        with st.form(f"totals-{fingerprint(now.source.key, now.totals)}", border=False):
            typed = _box("Row", rows, now.totals.rows), _box("Column", cols, now.totals.cols)
            if st.form_submit_button("Use these totals", type="primary"):
                try:
                    state.set_totals(parse(typed[0], len(rows)), parse(typed[1], len(cols)))
                    st.rerun()
                except InputError as error:
                    st.error(progress.explain(error))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Back to the default", on_click=state.set_totals, disabled=not now.totals.given)
        st.page_link("pages/data.py", label="Read totals from a file", icon=":material/upload:")


def parse(typed: str, size: int) -> list[float] | None:
    """``size`` numbers, or None for a blank. A bare comma could be a decimal one, so is refused."""
    words = [word for word in re.split(r"[\s;]+|,\s+", typed) if word]
    numbers = []
    for word in words:
        try:
            numbers.append(float(word))
        except ValueError:
            raise InputError(
                f"“{word[:30]}” is not a number. Use a decimal point, and spaces between numbers."
            ) from None
    if numbers and len(numbers) != size:
        raise InputError(
            f"There are {len(numbers):,} totals for {size:,} rows or columns. Give one each."
        )
    return numbers or None


def _box(side: str, labels: list[str], totals: Floats | None) -> str:
    shown = "" if totals is None else " ".join(repr(x).removesuffix(".0") for x in totals.tolist())
    label = f"{side} totals, for {listed(labels, 6, text.markdown)}"
    return st.text_input(label, shown, placeholder=f"{len(labels)} numbers with spaces between")
