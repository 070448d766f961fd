"""A setting that can be dragged over uneven stops, or typed."""

import re
from collections.abc import Sequence
from typing import Any

import streamlit as st

from balancing.ui import text
from balancing.ui.runtime import url
from balancing.ui.runtime.visitor import Scoped


def typed_slider(label: str, name: str, stops: Sequence[Any], default: Any) -> Any:
    """The value of the link's parameter ``name``, which lies between the first and last stop."""
    read = url.between(stops[0], stops[-1])
    shown = url.spell(url.value(name, default, read))
    # With the value in its key the box is a new widget after each change, so it never lags.
    key, refused = f"box-{name}-{shown}", Scoped[str](f"refused {name}")

    def typed() -> None:
        entry = st.session_state[key]
        try:
            url.assign(name, read(_as_python(entry)))
        except ValueError:
            refused.set(entry)
            st.session_state[key] = shown

    with st.container(key=f"typed-{name}"):
        st.text_input(label, shown, key=key, on_change=typed, autocomplete="off")
    value = url.scale(label, name, stops, default, always=True, label_visibility="collapsed")
    if (entry := refused.take()) is not None:
        kind = "a whole number" if isinstance(stops[-1], int) else "a number"
        ends = f"from {url.spell(stops[0])} to {url.spell(stops[-1])}"
        st.error(f"“{text.markdown(entry[:20])}” is not {kind} {ends}.")
    return value


def _as_python(entry: str) -> str:
    """Also understand 10^-8, 2×10^-8 and 0,5."""
    entry = entry.replace(" ", "").replace("−", "-").replace(",", ".")
    return re.sub(r"^(?:(.+)[×x*])?10(?:\^|\*\*)", lambda match: f"{match[1] or 1}e", entry)
