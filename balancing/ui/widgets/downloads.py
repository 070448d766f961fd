"""Download buttons. Nothing is rendered or written until the click."""

import mimetypes
import re
from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from balancing.export.files import Content, to_bytes

_FIGURE_FORMATS = {
    "png": "A picture, for slides",
    "svg": "A drawing that can be edited",
    "pdf": "A drawing for LaTeX and print",
}


def file_download(
    label: str, file_name: str, make: Callable[[], Content], *, key: str, help: str | None = None
) -> None:
    """``make`` runs on a thread of the server, so it cannot use ``st`` or the session's state."""
    st.download_button(
        label,
        lambda: to_bytes(make()),
        file_name=re.sub(r"[^\w.]+", "-", file_name).strip("-."),
        mime=mimetypes.guess_type(f"file.{file_name.rpartition('.')[2]}")[0],
        key=key,
        help=help,
        on_click="ignore",
        icon=":material/download:",
    )


def figure_downloads(figure: go.Figure, name: str, *, key: str, disabled: bool = False) -> None:
    """A small menu that offers the figure in each format."""
    with st.popover("Save", icon=":material/download:", type="tertiary", disabled=disabled):
        for suffix, purpose in () if disabled else _FIGURE_FORMATS.items():
            make = partial(_render, figure, suffix)
            file_download(
                suffix.upper(), f"{name}.{suffix}", make, key=f"{key}-{suffix}", help=purpose
            )


def _render(figure: go.Figure, suffix: str) -> bytes:
    from balancing.figures.static import render  # Matplotlib is slow to load

    return render(figure, suffix)
