"""The pattern, its blocks, and whether it can be balanced."""

import streamlit as st

from balancing.ui.runtime import analyses, state
from balancing.ui.views.structure import block_tables
from balancing.ui.widgets import charts, matrix_pictures, progress, verdict
from balancing.ui.widgets.result_downloads import takeaway

HEIGHT = charts.filling(27, if_presenting=15, least=320)

now = state.current()
finding = analyses.blocks(now)
with st.container(horizontal=True, vertical_alignment="center", key="title-row"):
    st.title("Structure", anchor=False, width="content")
    magnitudes = matrix_pictures.magnitudes_switch()

verdict.show(now)

left, right = st.columns(2)
with left:
    matrix_pictures.pattern(now, HEIGHT, magnitudes)
with right, st.container(gap=None):
    if blocks := progress.result(finding, HEIGHT):
        matrix_pictures.permuted(now, blocks, HEIGHT, magnitudes)
        block_tables.shading(blocks)

if blocks:
    block_tables.show(now, blocks)
    takeaway(now, blocks=blocks)
