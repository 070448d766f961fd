"""The network with its groups, and the evidence for them."""

import streamlit as st

from balancing.ui.runtime import state, url
from balancing.ui.views.communities import compare, group_search, network_view, tiny_gamma, vectors

VIEWS = {
    "groups": ("Network", network_view.show),
    "vectors": ("Gap and vectors", group_search.under_controls(vectors.show)),
    "blocks": ("Why regularise", group_search.under_controls(tiny_gamma.show)),
    "compare": ("Compare", group_search.under_controls(compare.show)),
}

now = state.current()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Communities", anchor=False)
    view = url.choice(
        st.segmented_control,
        "View",
        "view",
        list(VIEWS),
        "groups",
        format_func=lambda name: VIEWS[name][0],
        label_visibility="collapsed",
    )
VIEWS[view][1](now)
