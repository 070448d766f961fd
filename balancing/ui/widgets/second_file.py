"""A second file that gives the current matrix its totals or its known groups."""

import io
from functools import partial

import streamlit as st

from balancing.core.inputs import Checked
from balancing.core.totals import check_totals
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.ui import text
from balancing.ui.runtime import second_files, state
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.second_files import SecondFile
from balancing.ui.widgets import progress, upload_outcome

_TITLES = {"row": "Row totals", "col": "Column totals", "groups": "Known groups"}


def show() -> None:
    now = state.current_or_none()
    if now is None:
        st.caption("Open a matrix first.")
        return
    st.caption(
        "Each line of the file holds a label and its value, such as “Paris,120”. Labels are "
        "matched with those of the current matrix; values with no labels are taken in order."
    )
    for kind, cell in zip(_TITLES, st.columns(len(_TITLES)), strict=True):
        with cell:
            panel(kind, now)
    if now.totals.given:
        _totals(now)


def panel(kind: str, now: state.CurrentProblem) -> None:
    """The uploader for "row", "col" or "groups", and what came of its file."""
    widget, labels = f"side-{kind}", second_files.labels(kind, now)

    def uploaded() -> None:
        if isinstance(file := st.session_state[widget], io.BytesIO):
            second_files.offer(kind, file.name, file.getvalue())
        elif file is None:
            second_files.latest(kind).set(None)

    def read_again(file: SecondFile, box: str = "") -> None:
        second_files.offer(
            kind, file.name, file.content, st.session_state[box] if box else file.column
        )

    st.file_uploader(_TITLES[kind], key=widget, on_change=uploaded)
    if (file := second_files.latest(kind).get()) is None:
        return
    name = text.markdown(file.name)
    is_idle = file.reading and not file.problem and not second_files.in_use(kind, now)
    if file.labels != labels or is_idle:
        st.button(
            f"Use {name} for this matrix", key=f"again-{widget}", on_click=read_again, args=(file,)
        )
    elif job := second_files.pending(kind, now):
        progress.follow(job)
    elif file.reading:
        if file.problem:
            st.error(f"**{name}** was not used. {upload_outcome.sentence(file.problem)}")
        else:
            notes = " ".join(map(upload_outcome.sentence, file.reading.notes))
            st.success(f"{_TITLES[kind]} are from {name}. {notes}")
        if len(names := file.reading.choices.get("column", [])) > 1:
            box = f"side-column-{kind}-{fingerprint(file)}"
            index = names.index(file.reading.used.get("column", names[0]))
            st.selectbox("Column", names, index, key=box, on_change=read_again, args=(file, box))


def _totals(now: state.CurrentProblem) -> None:
    data, totals = now.dataset, now.totals
    shape_only = Checked(data.matrix, data.row_labels, data.col_labels, 0.0, 0.0)
    with st.container(horizontal=True, vertical_alignment="center"):
        try:
            checked = check_totals(shape_only, totals.rows, totals.cols, totals.rescale)
            notes = text.markdown(" ".join(checked.notes))
            rows = counted(len(checked.rows), "row")
            st.markdown(f"The totals of the {rows} add up to {checked.rows.sum():.10g}. {notes}")
        except InputError as error:
            st.warning(upload_outcome.sentence(str(error)))
            if "rescale_totals" in error.remedy:
                rescale = partial(state.set_totals, totals.rows, totals.cols, rescale=True)
                st.button("Rescale the column totals", type="primary", on_click=rescale)
        st.button("Use the default totals", on_click=state.set_totals)
