"""A second file that gives the current matrix its totals or its known groups."""

import io
import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from balancing.core.inputs import Checked
from balancing.core.totals import check_totals
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.side_files import read_groups, read_totals
from balancing.ui import text
from balancing.ui.runtime import jobs, reading_process, state, upload_memory
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import KnownGroups
from balancing.ui.runtime.upload_draft import LIMITS
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.widgets import progress, upload_outcome

_TITLES = {"row": "Row totals", "col": "Column totals", "groups": "Known groups"}


@dataclass(frozen=True, eq=False)
class SecondFile:
    """A file for the matrix with these ``labels``; ``reading`` is None until it has been read."""

    name: str
    content: bytes
    labels: list[str]
    column: str | None = None
    reading: Reading | None = None
    problem: str = ""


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


def _labels(kind: str, now: state.CurrentProblem) -> list[str]:
    """Totals are for the matrix as it is balanced, and groups for all its nodes, dropped or not."""
    data = now.prepared.original if kind == "groups" else now.dataset
    two_sets = kind == "groups" and set(data.row_labels).isdisjoint(data.col_labels)
    if two_sets:
        return data.row_labels + data.col_labels
    return data.col_labels if kind == "col" else data.row_labels


def panel(kind: str, now: state.CurrentProblem) -> None:
    """The uploader for "row", "col" or "groups", and what came of its file."""
    widget, labels = f"side-{kind}", _labels(kind, now)

    def uploaded() -> None:
        if isinstance(file := st.session_state[widget], io.BytesIO):
            offer(kind, file.name, file.getvalue())
        elif file is None:
            _kept(kind).set(None)

    def read_again(file: SecondFile, box: str = "") -> None:
        offer(kind, file.name, file.content, st.session_state[box] if box else file.column)

    st.file_uploader(_TITLES[kind], key=widget, on_change=uploaded)
    if (file := _kept(kind).get()) is None:
        return
    name = text.markdown(file.name)
    if file.labels != labels or (file.reading and not file.problem and not _in_use(kind, now)):
        st.button(
            f"Use {name} for this matrix", key=f"again-{widget}", on_click=read_again, args=(file,)
        )
    elif file.reading is None:
        # A refusal may pass, as one for lack of time does, so the outcome is not cached.
        job = jobs.start(widget, partial(_read, kind, file), label="Reading", cached=False)
        if outcome := progress.result(job):
            jobs.forget(widget)
            _adopt(kind, *outcome, now)
            st.rerun()
    else:
        if file.problem:
            st.error(f"**{name}** was not used. {upload_outcome.sentence(file.problem)}")
        else:
            notes = " ".join(map(upload_outcome.sentence, file.reading.notes))
            st.success(f"{_TITLES[kind]} are from {name}. {notes}")
        if len(names := file.reading.choices.get("column", [])) > 1:
            box = f"side-column-{kind}-{fingerprint(file)}"
            index = names.index(file.reading.used.get("column", names[0]))
            st.selectbox("Column", names, index, key=box, on_change=read_again, args=(file, box))


def offer(kind: str, name: str, content: bytes, column: str | None = None) -> None:
    """Start to read a file for the current matrix, on the next run."""
    _kept(kind).set(SecondFile(name, content, _labels(kind, state.current()), column))


def _kept(kind: str) -> Scoped[SecondFile]:
    return Scoped(f"second file of {kind}")


def _read(kind: str, file: SecondFile, cancel: threading.Event) -> tuple[SecondFile, Any]:
    reading = Reading(limits=LIMITS)
    done = replace(file, reading=reading)
    run = partial(reading_process.run, reading=reading, cancel=cancel)
    try:
        upload_memory.hold(done, file.content, replacing=[file])
        if kind == "groups":
            return done, run(read_groups, file.content, file.labels, file.column)
        return done, run(read_totals, file.content, file.labels, kind, file.column)
    except InputError as error:
        return replace(done, problem=str(error)), None


def _adopt(kind: str, file: SecondFile, values: Any, now: state.CurrentProblem) -> None:
    _kept(kind).set(file)
    if values is None:
        return
    if kind == "groups":
        state.set_known_groups(KnownGroups(file.name, values))
    else:
        totals = now.totals
        state.set_totals(*((values, totals.cols) if kind == "row" else (totals.rows, values)))


def _in_use(kind: str, now: state.CurrentProblem) -> bool:
    if kind == "groups":
        return now.source.known_groups is not None
    return (now.totals.rows if kind == "row" else now.totals.cols) is not None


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
