"""The singular values of the balanced matrix: a count of all, the leading ones, their vectors."""

from functools import partial

import streamlit as st

from balancing.ui.runtime import analyses, lookahead, state
from balancing.ui.views.spectrum import count_chart, leading_chart
from balancing.ui.widgets import charts, progress, sentences, verdict
from balancing.ui.widgets.result_downloads import takeaway

HEIGHT = charts.filling(20.5, if_presenting=17.5, least=300)

now = state.current()
st.title("Spectrum", anchor=False)
finding, solving = analyses.blocks(now), analyses.balanced(now)

lookahead.expect(count_chart.counts_of)

if verdict.show(now, solving):
    facts = st.columns([3, 2, 4, 3, 4], vertical_alignment="center")
    with facts[1]:
        if blocks := progress.result(finding):
            st.metric("Blocks", f"{blocks.n_blocks:,}")
    with facts[3], st.container(gap=None):
        with_others, gaps = count_chart.wants_other_gammas(now, blocks), leading_chart.wants_gaps()
    with facts[4]:
        k = leading_chart.how_many(now)
    others = count_chart.counts_at_other_gammas if with_others else None
    lookahead.expect(partial(leading_chart.spectrum_of, k), others)
    if result := progress.result(solving, HEIGHT):
        counting, spectrum, varying = count_chart.counting(result), None, None
        counting.wait()
        left, right = st.columns([3, 2])
        with right:
            if counts := counting.value:
                spectrum = progress.result(leading_chart.computing(result, counts, k), HEIGHT)
                varying = count_chart.counting_at_other_gammas(now) if with_others else None
                best = (spectrum and spectrum.counts) or counts
                facts[0].metric("Cluster at 1", count_chart.cluster_size(best))
            else:
                progress.box(HEIGHT).markdown("The leading values follow the count.")
        if spectrum:
            facts[2].metric("σ₂²" if now.softness else "Rate σ₂²", sentences.rate(spectrum))
            leading_chart.vector_details(now, spectrum)
            with right:
                leading_chart.values_chart(now, spectrum, k, blocks, gaps, HEIGHT)
            takeaway(now, [result], blocks=blocks, spectrum=spectrum)
        with left:
            chosen = leading_chart.chosen(spectrum) if spectrum else None
            count_chart.live_chart(
                now,
                counting,
                blocks,
                HEIGHT,
                varying=varying,
                spectrum=spectrum,
                selected=chosen,
                with_pin=True,
            )
