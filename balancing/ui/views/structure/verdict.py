"""What the pattern allows: one sentence, with the details folded away."""

import numpy as np
import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.verdict import Verdict
from balancing.core.wording import counted
from balancing.figures import theme
from balancing.figures.blocks import PARTS
from balancing.formats.options import without_hints
from balancing.ui import text
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import remedies, sentences


def show(now: CurrentProblem, verdict: Verdict, blocks: Blocks | None) -> None:
    if now.mend:
        st.caption(text.markdown(now.dataset.notes[-1]))
    with st.container(horizontal=True, vertical_alignment="center", key="verdict"):
        if verdict.kind == "exact":
            st.success("This matrix can be balanced exactly.", icon=":material/check_circle:")
        elif verdict.kind == "limit":
            st.info(_limit(now, verdict, blocks), icon=":material/info:")
        else:
            st.warning(sentences.impossible(verdict.shortfall), icon=":material/block:")
        with st.popover("Details"), st.container(width=640):
            st.markdown(text.markdown(without_hints(verdict.message)))
            if blocks:
                rank = f"The structural rank is {blocks.structural_rank:,}"
                st.markdown(f"{rank}: so many rows can be matched to columns of their own.")
    if verdict.kind == "impossible" or now.mend:
        remedies.cards(now)


def shading(blocks: Blocks) -> None:
    """A key to the shading of the coarse parts, if there is any."""
    rows, cols = np.diff(blocks.coarse_row_bounds), np.diff(blocks.coarse_col_bounds)
    shaded = [
        f':color[{name}, {m:,} × {n:,}]{{background="{theme.translucent(color, 0.25)}"}}'
        for (name, color), m, n in zip(PARTS, rows, cols, strict=True)
        if m + n
    ]
    if blocks.structural_rank < max(rows.sum(), cols.sum()):
        st.caption(f"Shaded: {' '.join(shaded)}")


def _limit(now: CurrentProblem, verdict: Verdict, blocks: Blocks | None) -> str:
    if (
        blocks
        and not now.totals.given
        and (said := sentences.only_diagonal(now.dataset, blocks, now.gamma))
    ):
        return said
    return (
        "This matrix can be balanced **only in the limit**, in which "
        f"{counted(verdict.vanishing[0].size, 'entry')} between its blocks must vanish."
    )
