"""A second file that gives the current matrix its totals or its known groups."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from balancing.core.inputs import Checked
from balancing.core.totals import check_totals
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.side_files import read_groups, read_totals
from balancing.ui.runtime import jobs, reading_process, state, upload_memory
from balancing.ui.runtime.cache import digest
from balancing.ui.runtime.upload_draft import LIMITS
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import text, upload_outcome

_TITLES = {"row": "Row totals", "col": "Column totals", "groups": "Known groups"}


@dataclass(frozen=True, eq=False)
class Side:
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


def _labels(kind: str, data: Dataset) -> list[str]:
    two_sets = kind == "groups" and set(data.row_labels).isdisjoint(data.col_labels)
    if two_sets:
        return data.row_labels + data.col_labels
    return data.col_labels if kind == "col" else data.row_labels


def panel(kind: str, now: state.Current) -> None:
    """The uploader for "row", "col" or "groups", and what came of its file."""
    slot, widget = f"_side-{kind}", f"side-{kind}"
    labels = _labels(kind, now.dataset)

    def uploaded() -> None:
        file = st.session_state[widget]
        st.session_state[slot] = file and Side(file.name, file.getvalue(), labels)

    def read_again(side: Side, box: str = "") -> None:
        column = st.session_state[box] if box else side.column
        st.session_state[slot] = Side(side.name, side.content, labels, column)

    st.file_uploader(_TITLES[kind], key=widget, on_change=uploaded)
    if (side := st.session_state.get(slot)) is None:
        return
    name = text.markdown(side.name)
    if side.labels != labels or (
        side.reading and not side.problem and not _in_use(kind, side, now)
    ):
        st.button(
            f"Use {name} for this matrix", key=f"again-{widget}", on_click=read_again, args=(side,)
        )
    elif side.reading is None:
        key = digest(side.content, side.column, now.source.key)
        if done := jobs.compute(widget, key, partial(_read, kind, side), label="Reading"):
            st.session_state[slot], values = done
            if values is not None:
                _apply(kind, values, side.name, now)
            st.rerun()
    else:
        if side.problem:
            st.error(f"**{name}** was not used. {upload_outcome.sentence(side.problem)}")
        else:
            notes = " ".join(map(upload_outcome.sentence, side.reading.notes))
            st.success(f"{_TITLES[kind]} are from {name}. {notes}")
        if len(names := side.reading.choices.get("column", [])) > 1:
            box = f"side-column-{kind}-{digest(side.content)}"
            index = names.index(side.reading.used.get("column", names[0]))
            st.selectbox("Column", names, index, key=box, on_change=read_again, args=(side, box))


def _read(kind: str, side: Side, task: Task) -> tuple[Side, Any]:
    reading = Reading(limits=LIMITS)
    done = replace(side, reading=reading)
    run = partial(reading_process.run, reading=reading, cancel=task.cancel)
    try:
        upload_memory.hold(done, side.content, replacing=[side])
        if kind == "groups":
            return done, run(read_groups, side.content, side.labels, side.column)
        return done, run(read_totals, side.content, side.labels, kind, side.column)
    except InputError as error:
        return replace(done, problem=str(error)), None


def _apply(kind: str, values: Any, name: str, now: state.Current) -> None:
    totals = now.totals
    if kind == "groups":
        data = with_groups(now.prepared.original, values, name)
        state.set_dataset(data, name=now.source.name, options=now.source.options, repeatable=False)
        state.set_totals(totals.rows, totals.cols, rescale=totals.rescale)
    else:
        state.set_totals(*((values, totals.cols) if kind == "row" else (totals.rows, values)))


def with_groups(data: Dataset, groups: list[Any], name: str) -> Dataset:
    """``groups`` are those of the rows, then of the columns if these have other labels."""
    rows = len(data.row_labels)
    by_label = dict(zip(data.row_labels, groups, strict=False))
    of_cols = groups[rows:] or [by_label.get(label) for label in data.col_labels]
    return replace(
        data,
        row_attributes={**data.row_attributes, name: groups[:rows]},
        col_attributes={**data.col_attributes, name: of_cols},
        group_attribute=name,
    )


def _in_use(kind: str, side: Side, now: state.Current) -> bool:
    if kind == "groups":
        return now.dataset.group_attribute == side.name
    return (now.totals.rows if kind == "row" else now.totals.cols) is not None


def _totals(now: state.Current) -> None:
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
