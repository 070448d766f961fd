"""The four pictures of one matrix, side by side."""

import streamlit as st

from balancing.ui import text
from balancing.ui.runtime import analyses, lookahead, state
from balancing.ui.views import introduction, overview
from balancing.ui.views.spectrum import count_chart
from balancing.ui.widgets import charts, four_charts, header, matrix_pictures, progress, verdict
from balancing.ui.widgets.result_downloads import takeaway

now = state.current()
lookahead.expect(count_chart.counts_of, overview.race_of)
finding, solving = analyses.blocks(now), analyses.balanced(now)

if not header.is_presenting():  # then the strip of settings names the matrix
    introduction.show(now)
solvable = verdict.show(now, solving)

if solvable:
    places = four_charts.places((3, 5), around=18.2, if_presenting=12)
    (given, permuted), (race, spectrum), matrix_height, plot_height = places
else:
    given, permuted = race, spectrum = st.columns(2)
    matrix_height = plot_height = charts.filling(24, if_presenting=18)
with st.container(horizontal=True, vertical_alignment="center"):
    downloads = st.container(width="content")
    magnitudes = matrix_pictures.magnitudes_switch()

with given:
    matrix_pictures.pattern(now, matrix_height, magnitudes)
with permuted:
    if blocks := progress.result(finding, matrix_height):
        matrix_pictures.permuted(now, blocks, matrix_height, magnitudes)
counts = None
with spectrum:
    if solvable and (result := progress.result(solving, plot_height)):
        counting = count_chart.counting(result)
        count_chart.live_chart(now, counting, blocks, plot_height)
        counts = counting.value
with race:
    results = overview.short_race(now, solving, counts, plot_height) if solvable else []

with downloads:
    takeaway(now, results, blocks=blocks)
if entry := now.source.entry:
    st.caption(f"Source: {text.markdown(entry.credit)}.")
