"""The ways to read a file, side by side, as buttons with a small picture each."""

import io
from base64 import b64encode
from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st
from PIL import Image

from balancing.core.wording import counted, listed
from balancing.figures import theme
from balancing.formats.reading_record import Sketch, sketch
from balancing.ui import text
from balancing.ui.runtime import upload_draft
from balancing.ui.runtime.upload_draft import Attempt
from balancing.ui.widgets import upload_outcome

_CARDS_ACROSS = 3
_STYLE = """
[class*="st-key-card-"] button { padding: 0.6rem; min-height: 8.2rem; justify-content: flex-start; gap: 0.7rem; }
[class*="st-key-card-"] button::before {
  content: ""; flex: none; width: 7rem; height: 7rem; image-rendering: pixelated;
  background: center / contain no-repeat;
}
[class*="st-key-card-"] button div, [class*="st-key-card-"] button span { justify-content: flex-start; min-width: 0; }
[class*="st-key-card-"] button p { text-align: left; white-space: normal; overflow-wrap: anywhere; line-height: 1.3; }
"""  # noqa: E501


def show(attempt: Attempt) -> None:
    """A click on a rival reads the file that way, and one on the present reading accepts it."""
    if attempt.dataset is None:
        return
    rivals = attempt.reading.rivals
    cells = st.columns(max(len(rivals) + 1, _CARDS_ACROSS) if len(rivals) < 3 else 2)
    pictures = [sketch(attempt.dataset), *(rival.sketch for rival in rivals)]
    st.html(f"<style>{_STYLE}{''.join(map(_background, range(len(pictures)), pictures))}</style>")
    with cells[0]:
        _card(0, "Yes, use this reading", pictures[0], partial(upload_draft.agree, attempt.draft))
        said = [note for note in attempt.reading.notes if note.startswith("Read as")]
        st.caption(text.markdown(said[0]) if said else upload_outcome.summary(attempt))
    for k, rival in enumerate(rivals, 1):
        with cells[k % len(cells)]:
            choose = partial(upload_draft.change, attempt.draft, **rival.options)
            _card(k, upload_outcome.remedy_label(rival.options), rival.sketch, choose)
            st.caption(f"{text.markdown(rival.reason)}.")


def _card(k: int, title: str, picture: Sketch | None, click: Callable[[], None]) -> None:
    lines = [f"**{title}**"]
    if picture and picture.whole:
        rows, cols = picture.shape
        lines.append(f"{rows:,} × {cols:,}, {counted(picture.nonzeros, 'nonzero')}")
    elif picture:
        lines.append("Drawn from a sample")
    if picture:
        names = [label if len(label) < 14 else f"{label[:12]}…" for label in picture.row_labels]
        more = "…" * (picture.shape[0] > len(names))
        lines.append(listed(names, show=text.markdown) + more)
    st.button(
        "  \n".join(lines),
        key=f"card-{k}",
        on_click=click,
        width="stretch",
        type="secondary" if k else "primary",
    )


def _background(k: int, picture: Sketch | None) -> str:
    rule = "display: none"
    if picture:
        rule = f"background-image: url(data:image/png;base64,{_png(picture)})"
    return f".st-key-card-{k}.st-key-card-{k} button::before {{ {rule} }}"


def _png(picture: Sketch) -> str:
    """Blue on white, darker where the entries are larger."""
    cells = picture.cells
    strength = np.where(cells > 0, 0.25 + 0.75 * np.sqrt(cells / (cells.max() or 1)), 0)
    paper, ink = np.array([241, 244, 248]), np.array(list(bytes.fromhex(theme.BLUE[1:])))
    pixels = paper + strength[..., None] * (0.8 * ink - paper)
    stream = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(stream, "PNG")
    return b64encode(stream.getvalue()).decode()
