"""The four pictures of one matrix, side by side."""

import streamlit as st

from balancing.ui import text
from balancing.ui.runtime import analyses, lookahead, state
from balancing.ui.views import overview
from balancing.ui.views.spectrum import count_chart
from balancing.ui.widgets import charts, matrix_pictures, progress, remedies, unsolvable
from balancing.ui.widgets.result_downloads import takeaway

HEIGHT = charts.filling(17, rows=2, least=220)

now = state.current()
entry = now.source.entry
lookahead.expect(count_chart.counts_of, overview.race_of)
finding, solving = analyses.blocks(now), analyses.balanced(now)

with st.container(horizontal=True, vertical_alignment="center", key="title-row"):
    st.title(text.markdown(now.source.title), anchor=False, width="content")
    st.caption("Balancing scales rows and columns to given sums.", width="content")
    st.page_link("pages/learn.py", label="Start with the lessons", icon=":material/school:")

with st.container():
    solvable = not unsolvable.explain(solving)
    warned = solvable and remedies.headline(now, solving.value, finding.value)
    if solvable and not warned:
        st.markdown(
            text.markdown(entry.shows)
            if entry
            else "Your matrix and its blocks, how fast each method balances it, and the singular "
            "values that set the pace."
        )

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
if entry:
    shows = f"{text.markdown(entry.shows)} " if warned or not solvable else ""
    st.caption(f"{shows}Source: {text.markdown(entry.credit)}.")
