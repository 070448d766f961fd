"""The four pictures of one matrix, side by side."""

import streamlit as st

from balancing.ui import text
from balancing.ui.runtime import analyses, lookahead, state
from balancing.ui.views import introduction, overview
from balancing.ui.views.spectrum import count_chart
from balancing.ui.widgets import charts, matrix_pictures, progress, verdict
from balancing.ui.widgets.result_downloads import takeaway

HEIGHT = charts.filling(17, rows=2, least=220)

now = state.current()
lookahead.expect(count_chart.counts_of, overview.race_of)
finding, solving = analyses.blocks(now), analyses.balanced(now)

introduction.show(now)
solvable = verdict.show(now, solving)

given, race = st.columns([3, 5] if solvable else 2)
permuted, spectrum = st.columns([3, 5]) if solvable else (race, race)
with st.container(horizontal=True, vertical_alignment="center"):
    downloads = st.container(width="content")
    magnitudes = matrix_pictures.magnitudes_switch()

with given:
    matrix_pictures.pattern(now, HEIGHT, magnitudes)
with permuted:
    if blocks := progress.result(finding, HEIGHT):
        matrix_pictures.permuted(now, blocks, HEIGHT, magnitudes)
counts = None
with spectrum:
    if solvable and (result := progress.result(solving, HEIGHT)):
        counting = count_chart.counting(result)
        count_chart.live_chart(now, counting, blocks, HEIGHT)
        counts = counting.value
with race:
    results = overview.short_race(now, solving, counts, HEIGHT) if solvable else []

with downloads:
    takeaway(now, results, blocks=blocks)
if entry := now.source.entry:
    st.caption(f"Source: {text.markdown(entry.credit)}.")
