"""The files that give the current matrix its totals ("row", "col") or its known "groups"."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.side_files import read_groups, read_totals
from balancing.ui.runtime import jobs, reading_process, state, upload_memory
from balancing.ui.runtime.matrix_choice import KnownGroups
from balancing.ui.runtime.saved_work import KINDS, Attachment, as_file
from balancing.ui.runtime.upload_draft import LIMITS
from balancing.ui.runtime.visitor import Scoped


@dataclass(frozen=True, eq=False)
class SecondFile:
    """A file for the matrix with these ``labels``; ``reading`` is None until it has been read."""

    name: str
    content: bytes
    labels: list[str]
    column: str | None = None
    reading: Reading | None = None
    problem: str = ""


def labels(kind: str, now: state.CurrentProblem) -> list[str]:
    """Totals are for the matrix as it is balanced, and groups for all its nodes, dropped or not."""
    data = now.prepared.original if kind == "groups" else now.dataset
    two_sets = kind == "groups" and set(data.row_labels).isdisjoint(data.col_labels)
    if two_sets:
        return data.row_labels + data.col_labels
    return data.col_labels if kind == "col" else data.row_labels


def offer(kind: str, name: str, content: bytes, column: str | None = None) -> None:
    """Start to read a file for the current matrix, at the next call of ``pending``."""
    latest(kind).set(SecondFile(name, content, labels(kind, state.current()), column))


def latest(kind: str) -> Scoped[SecondFile]:
    """The last file that was offered, whatever came of it."""
    return Scoped(f"second file of {kind}")


def pending(kind: str, now: state.CurrentProblem) -> jobs.Job[Any] | None:
    """The job that reads the latest file, until it has done so. Then this reruns the app."""
    file, slot = latest(kind).get(), f"side-{kind}"
    if file is None or file.reading is not None:
        return None
    # A refusal may pass, as one for lack of time does, so the outcome is not cached.
    job = jobs.start(slot, partial(_read, kind, file), label=f"Reading {file.name}", cached=False)
    if outcome := job.wait():
        jobs.forget(slot)
        _adopt(kind, *outcome, now)
        st.rerun()
    return job


def in_use(kind: str, now: state.CurrentProblem) -> Attachment | None:
    """The file that the current matrix has these totals or groups from, if any."""
    attachment, values = _adopted(kind).get() or (None, None)
    if kind == "groups":
        groups = now.source.known_groups
        return attachment if groups and groups.values is values else None
    totals = now.totals.rows if kind == "row" else now.totals.cols
    if totals is None or values is None:
        return None
    return attachment if np.array_equal(totals, values) else None


def forget() -> None:
    for kind in KINDS:
        latest(kind).set(None)
        _adopted(kind).set(None)


def _adopted(kind: str) -> Scoped[tuple[Attachment, Any]]:
    return Scoped(f"adopted second file of {kind}")


def _read(
    kind: str, file: SecondFile, cancel: threading.Event
) -> tuple[SecondFile, tuple[Attachment, Any] | None]:
    reading = Reading(limits=LIMITS)
    done = replace(file, reading=reading)
    run = partial(reading_process.run, reading=reading, cancel=cancel)
    try:
        upload_memory.hold(done, file.content, replacing=[file])
        values: Any
        if kind == "groups":
            values = run(read_groups, file.content, file.labels, file.column)
        else:
            values = run(read_totals, file.content, file.labels, kind, file.column)
    except InputError as error:
        return replace(done, problem=str(error)), None
    return done, (Attachment(as_file(file.name, file.content), file.column), values)


def _adopt(
    kind: str, file: SecondFile, read: tuple[Attachment, Any] | None, now: state.CurrentProblem
) -> None:
    latest(kind).set(file)
    if read is None:
        return
    _adopted(kind).set(read)
    values, totals = read[1], now.totals
    if kind == "groups":
        state.set_known_groups(KnownGroups(file.name, values))
    else:
        state.set_totals(*((values, totals.cols) if kind == "row" else (totals.rows, values)))
