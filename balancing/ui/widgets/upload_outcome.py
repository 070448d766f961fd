"""Say what came of an upload, and offer the likely remedy in one click."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.formats.options import ABOUT, NONE, without_hints
from balancing.formats.registry import FORMATS
from balancing.ui import text
from balancing.ui.runtime import state, upload_draft
from balancing.ui.runtime.upload_draft import Attempt
from balancing.ui.widgets import kept_work, progress

_REMEDIES: dict[tuple[str, Any], str] = {
    ("absolute", True): "Take absolute values",
    ("zero_negatives", True): "Set them to 0",
    ("symmetrize", True): "Symmetrise",
    ("pattern", True): "Use the pattern only",
    ("drop_totals", True): "Drop the totals",
    ("hic_filters", True): "Apply the Hi-C filters",
    ("drop_unbalanceable", True): "Drop the bins to blame",
    ("missing", 0): "Read them as 0",
    ("directed", True): "Take the entries as listed",
    ("directed", False): "Mirror the entries",
    ("bipartite", True): "Read as bipartite",
    ("bipartite", False): "Read with one set of nodes",
    ("layout", "edges"): "Read as an edge list",
    ("layout", "matrix"): "Read as a matrix",
    ("header", True): "Read the first row as names",
    ("header", False): "Read the first row as data",
    ("weight", NONE): "Count each edge as 1",
    ("labels", NONE): "Read every column as values",
    ("skip_rows", 0): "Keep the first line",
    ("format", "adjacency"): "Read as an adjacency list",
    ("decimal", "point"): "Use a decimal point",
    ("decimal", "comma"): "Use a decimal comma",
}
_NAMING = {"weight": "Weight by", "labels": "Take the row labels from"}


def sidebar_uploader(page: str) -> None:
    """The uploader of every page. It also moves on whatever file is being opened."""
    upload_draft.uploader("Upload a matrix or a graph", key="sidebar-upload")
    kept_work.reserve_place()
    job = upload_draft.pending()
    if page == "Data" or upload_draft.under_review():
        return  # the page has the room to say it all
    if job:
        progress.follow(job)
    elif attempt := upload_draft.failed():
        failure(attempt, key="sidebar")
        st.page_link("pages/data.py", label="Change how it is read", icon=":material/tune:")
    elif attempt := upload_draft.opened():
        notes = len(attempt.reading.notes)
        label = f"{summary(attempt, brief=True)}" + (
            f": see {counted(notes, 'note')}" if notes else ""
        )
        st.page_link("pages/data.py", label=label, icon=":material/tune:")
        for suggestion in [s for s in attempt.reading.suggestions if not s.rival][-1:]:
            remedy_button(
                attempt, suggestion.options, "sidebar", help=text.markdown(suggestion.reason)
            )


def failure(attempt: Attempt, *, key: str) -> None:
    error = attempt.error or InputError("Reading was interrupted. Upload the file again.")
    cause = sentence(str(error)) if isinstance(error, InputError) else progress.explain(error)
    kept = " The current matrix is unchanged." if state.current_or_none() else ""
    st.error(f"**{text.markdown(attempt.draft.name)}** was not read. {cause}{kept}")
    with st.container(horizontal=True):
        if isinstance(error, InputError) and error.remedy:
            remedy_button(attempt, error.remedy, key, type="primary")
        for k, suggestion in enumerate(attempt.reading.suggestions):
            reason = text.markdown(suggestion.reason)
            remedy_button(attempt, suggestion.options, f"{key}-{k}", help=reason)
        st.button("Dismiss", key=f"dismiss-{key}", on_click=upload_draft.dismiss)


def remedy_button(attempt: Attempt, options: Mapping[str, Any], key: str, **look: Any) -> None:
    label = remedy_label(options)
    apply = partial(upload_draft.change, attempt.draft, **options)
    st.button(label, key=f"remedy-{key}-{'-'.join(options)}", on_click=apply, **look)


def remedy_label(options: Mapping[str, Any]) -> str:
    """What setting these options does, as Markdown."""
    return ", ".join(_setting_label(name, value) for name, value in options.items())


def _setting_label(name: str, value: Any) -> str:
    if name == "columns" and len(value) == 2:
        return "Go from “{}” to “{}”".format(*map(text.markdown, value))
    if name in _NAMING and value != NONE:
        return f"{_NAMING[name]} “{text.markdown(value)}”"
    return _REMEDIES.get((name, value)) or f"{ABOUT[name]['title']}: {text.markdown(value)}"


def sentence(message: str) -> str:
    """A note or an error as Markdown, without its advice for Python and the command line."""
    return text.markdown(without_hints(message))


def summary(attempt: Attempt, *, brief: bool = False) -> str:
    """The format and, unless ``brief``, the direction and the weights."""
    used = attempt.reading.used
    kinds = {"edges": "Edge list", "matrix": "Matrix"}
    title = FORMATS[used["format"]].title
    if used.get("layout") == "edges" or (used.get("layout") and used["format"] == "table"):
        title = kinds[used["layout"]] + (
            "" if brief or used["format"] == "table" else f" ({title})"
        )
    parts = [title]
    if used.get("bipartite"):
        parts.append("bipartite")
    elif attempt.reading.options.symmetrize:
        parts.append("symmetrised")
    elif "directed" in used and ("weight" in used or used["format"] == "pajek"):
        parts.append("directed" if used["directed"] else "undirected")
    elif used.get("directed") is False:
        parts.append("symmetric")
    if "weight" in used:
        weight = used["weight"]
        parts.append(
            "unweighted" if weight == "none" else f"weights from “{text.markdown(weight)}”"
        )
    return title if brief else " · ".join(parts)
