"""Balancing the current matrix: the race of the methods, and what they do to it."""

import streamlit as st

from balancing.ui.runtime import analyses, lookahead, state, url
from balancing.ui.views import playback
from balancing.ui.views.solve import before_and_after, race_panel, totals_editor
from balancing.ui.widgets import verdict

VIEWS = {
    "race": ("Race", race_panel.show),
    "playback": ("▶ Watch it balance", playback.panel),
    "scalings": ("Before and after", before_and_after.show),
}

now = state.current()
lookahead.expect(analyses.solve)
solving = analyses.balanced(now)
with st.container(horizontal=True, vertical_alignment="center", key="title-row"):
    st.title("Solve", anchor=False, width="content")
    view = url.choice(
        st.segmented_control,
        "View",
        "view",
        list(VIEWS),
        "race",
        format_func=lambda name: VIEWS[name][0],
        label_visibility="collapsed",
    )

solvable = verdict.show(now, solving)
with st.container(gap="xsmall"):
    if solvable:
        VIEWS[view][1](now, solving)

with st.expander("Row and column totals", expanded=now.totals.given):
    totals_editor.editor(now)
