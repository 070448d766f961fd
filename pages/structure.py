"""The pattern, its blocks, and whether it can be balanced."""

import streamlit as st

from balancing.ui.runtime import analyses, state
from balancing.ui.views.structure import block_tables, verdict
from balancing.ui.widgets import charts, matrix_pictures, progress, unsolvable
from balancing.ui.widgets.result_downloads import takeaway

HEIGHT = charts.filling(27, least=320)

now = state.current()
finding, checking = analyses.blocks(now), analyses.balanceability(now)
with st.container(horizontal=True, vertical_alignment="center", key="title-row"):
    st.title("Structure", anchor=False, width="content")
    magnitudes = matrix_pictures.magnitudes_switch()

with st.container(gap="xsmall"):
    if not unsolvable.explain(checking) and (outcome := progress.result(checking)):
        verdict.show(now, outcome, finding.value)

left, right = st.columns(2)
with left:
    matrix_pictures.pattern(now, HEIGHT, magnitudes)
with right, st.container(gap=None):
    if blocks := progress.result(finding, HEIGHT):
        matrix_pictures.permuted(now, blocks, HEIGHT, magnitudes)
        verdict.shading(blocks)

if blocks:
    block_tables.show(now, blocks)
    takeaway(now, blocks=blocks)
