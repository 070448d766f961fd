"""A table that sorts in the browser and reports a click, and the search box above it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from balancing.core.arrays import Ints

_WHOLE = st.column_config.NumberColumn(format="localized")


def show(
    table: pd.DataFrame,
    key: str,
    on_click: Callable[[Any], object],
    height: int,
    columns: Mapping[str, Any],
) -> None:
    """``on_click`` gets the clicked row. ``columns`` is Streamlit's ``column_config``."""

    def clicked() -> None:
        for row, _ in st.session_state[key].selection.cells:
            on_click(table.iloc[row])

    st.dataframe(
        table,
        key=key,
        height=height,
        row_height=28,
        hide_index=True,
        column_config={**dict.fromkeys(table.select_dtypes("integer"), _WHOLE), **columns},
        on_select=clicked,
        selection_mode="single-cell",
    )


def search_box(prompt: str, key: str) -> str:
    look: dict[str, Any] = {"icon": ":material/search:", "label_visibility": "collapsed"}
    return str(st.text_input(prompt, key=key, placeholder=prompt, **look)).strip()


def matches(labels: Sequence[str], wanted: str) -> Ints:
    """The labels that hold ``wanted``, the shortest first, so that an exact match leads."""
    wanted = wanted.casefold()
    found = [i for i, label in enumerate(labels) if wanted in label.casefold()]
    return np.array(sorted(found, key=lambda i: len(labels[i])), dtype=int)
