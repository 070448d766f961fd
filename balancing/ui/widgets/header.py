"""The controls at the right of the navigation bar: the selection, and the presenter's switch."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.figures import browser
from balancing.ui import text
from balancing.ui.runtime import selection, url
from balancing.ui.runtime.settings import SETTINGS

_SYMBOLS = "".join(
    f'.st-key-slider-{name} {{ --symbol: "{setting.symbol}"; }}'
    for name, setting in SETTINGS.items()
)
_PRESENTING = f"<style>{browser.read('ui/widgets/present.css')}{_SYMBOLS}</style>"


def draw() -> DeltaGenerator:
    """Draw the switch. Returns the place for ``show_selection``, which comes after the page."""
    with st.container(horizontal=True, vertical_alignment="center", key="header-tools"):
        place = st.container(width="content")
        if url.flag(st.toggle, "Present", "present"):
            st.html(_PRESENTING)
    return place


def is_presenting() -> bool:
    """Whether the presenter's switch is on, or the visitor's link is about to turn it on."""
    return url.peek("present") in (True, "1")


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
