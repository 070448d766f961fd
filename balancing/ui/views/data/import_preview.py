"""Show the current matrix, or the file that failed, with every guess open to change."""

from functools import partial

import streamlit as st

from balancing.core.wording import counted, listed
from balancing.dataset import Dataset
from balancing.formats.options import without_hints
from balancing.ui import text
from balancing.ui.runtime import state, upload_draft
from balancing.ui.runtime.upload_draft import Attempt
from balancing.ui.views.data import column_roles, option_controls, rival_cards
from balancing.ui.widgets import progress, tables, upload_outcome

_CORNER = 6
_LONGEST_LABEL = 14


def show() -> None:
    now = state.current_or_none()
    if job := upload_draft.pending():
        progress.follow(job)
    elif attempt := upload_draft.failed():
        upload_outcome.failure(attempt, key="page")
        column_roles.show(attempt)
        _options(attempt)
        _file_start(attempt)
    elif attempt := upload_draft.opened():
        _heading(
            attempt.draft.name, state.current().prepared.original, upload_outcome.summary(attempt)
        )
        if upload_draft.under_review():
            st.markdown("**The file can be read in more than one way. Is this one right?**")
            rival_cards.show(attempt)
        _notes(attempt)
        column_roles.show(attempt)
        left, right = st.columns([3, 2])
        with left:
            _corner(state.current().prepared.original)
        with right:
            _file_start(attempt)
        _options(attempt)
    elif now:
        _other(now)


def _other(now: state.CurrentProblem) -> None:
    """A matrix of the gallery or of the server's folder."""
    source, data = now.source, now.prepared.original
    _heading(source.title, data, "")
    if source.entry:
        st.markdown(text.markdown(source.entry.shows))
        st.caption(text.markdown(source.entry.credit))
    _bullets(data.notes)
    _corner(data)
    if source.path:
        reopen = partial(upload_draft.offer, source.name, source.path, **source.options)
        st.button("Change how it is read", on_click=reopen, icon=":material/tune:")


def _heading(name: str, data: Dataset, summary: str) -> None:
    rows, cols = data.matrix.shape
    facts = [summary, f"{rows:,} × {cols:,}", counted(data.matrix.nnz, "nonzero")]
    if data.group_attribute:
        facts.append(f"known groups in “{text.markdown(data.group_attribute)}”")
    st.header(f"Current matrix: {text.markdown(name)}", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(" · ".join(filter(None, facts)), width="content")
        st.page_link("pages/solve.py", label="Balance it", icon=":material/arrow_forward:")


def _notes(attempt: Attempt) -> None:
    reasons = []
    for suggestion in attempt.reading.suggestions:
        reasons.append(f"{suggestion.reason}.")
        if suggestion.rival and upload_draft.under_review():
            continue
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f":material/lightbulb: {text.markdown(reasons[-1])}")
            upload_outcome.remedy_button(
                attempt, suggestion.options, f"page-{len(reasons)}", type="primary"
            )
    notes = state.current().prepared.original.notes
    _bullets([note for note in notes if without_hints(note) not in reasons])


def _bullets(notes: list[str]) -> None:
    if notes:
        st.markdown("\n".join(f"- {upload_outcome.sentence(note)}" for note in notes))


def _corner(data: Dataset) -> None:
    def short(label: str) -> str:
        return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"

    widest = max(len(short(label)) for label in data.col_labels[:_CORNER])
    values = data.matrix[:_CORNER, : _CORNER if widest < 8 else _CORNER // 2].toarray()
    st.caption(
        "The matrix" if values.shape == data.matrix.shape else "The matrix's top left corner"
    )
    tables.table(
        ["", *map(short, data.col_labels[: values.shape[1]])],
        [
            [short(label), *(f"{value:.6g}" if value else "·" for value in row)]
            for label, row in zip(data.row_labels, values, strict=False)
        ],
        words=0,
    )
    if data.row_attributes:
        st.caption(
            f"Attributes of the nodes: {listed(list(data.row_attributes), show=text.markdown)}"
        )


def _file_start(attempt: Attempt) -> None:
    if attempt.reading.preview:
        st.caption("The start of the file")
        st.code(attempt.reading.preview, language=None, line_numbers=True, height=215)


def _options(attempt: Attempt) -> None:
    if not attempt.reading.used:
        return
    st.markdown("**How the file is read**")
    option_controls.reading_controls(attempt)
    st.markdown("**What is done to the matrix**")
    option_controls.preparing_controls(attempt)
    option_controls.undo_button(attempt)
