"""The controls at the right of the navigation bar: the selection, and the presenter's switch."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.ui import text
from balancing.ui.runtime import selection, url

_PRESENTING = """<style>
html { font-size: 120% !important; }
@media (min-width: 769px) {
  [data-testid="stSidebar"], [data-testid="stExpandSidebarButton"] { display: none; }
}
</style>"""


def draw() -> DeltaGenerator:
    """Draw the switch. Returns the place for ``show_selection``, which comes after the page."""
    with st.container(horizontal=True, vertical_alignment="center", key="header-tools"):
        place = st.container(width="content")
        if url.flag(st.toggle, "Present", "present"):
            st.html(_PRESENTING)
    return place


def is_presenting() -> bool:
    """Whether the presenter's switch is on. A page may ask, since it runs after ``draw``."""
    return url.peek("present") is True


def show_selection(place: DeltaGenerator) -> None:
    if marked := selection.current():
        place.html("<style>:root { --header-tools: 18.5rem; }</style>")
        place.button(
            text.markdown(marked.title[:40]),
            key="unselect",
            icon=":material/close:",
            icon_position="right",
            help="This is marked in violet in every picture. Click to clear the selection.",
            on_click=selection.clear,
        )
