"""The file that a visitor is opening. It becomes the current matrix only once it has been read."""

import io
import threading
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import UUID, uuid4

import streamlit as st

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats import Options
from balancing.formats.api import read
from balancing.formats.limits import Budget
from balancing.formats.reading_record import Reading
from balancing.ui.runtime import (
    jobs,
    reading_process,
    state,
    streamlit_internals,
    upload_memory,
    url,
)
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import UPLOAD
from balancing.ui.runtime.saved_work import File, Upload, as_file
from balancing.ui.runtime.visitor import Scoped, visitor

# Lower than the library's: a server is shared, and keeps each visitor's matrix in memory.
LIMITS = Budget(
    file_bytes=600 * 10**6,
    unpacked_bytes=10**9,
    dimension=10**7,
    empty_lines=10**6,
    nonzeros=60 * 10**6,
    cells=40 * 10**6,
)
_NAME_COLUMNS = {"labels", "label_columns", "columns", "weight", "where"}
_CHANGE_COLUMNS = {"format", "member", "sheet", "variable", "layout", "encoding", "delimiter"}
_CHANGE_COLUMNS |= {"skip_rows", "header", "header_rows"}


@dataclass(frozen=True, eq=False)
class Draft:
    """``repeatable`` tells whether the visitor has a file of this name to load again.

    ``upload_id`` is the same for every reading of one upload, whatever the options.
    """

    name: str
    origin: bytes | Path = field(compare=False)  # ``upload_id`` stands for it
    options: dict[str, Any] = field(default_factory=dict)
    repeatable: bool = True
    upload_id: UUID = field(default_factory=uuid4)

    @property
    def key(self) -> str:
        return fingerprint(self)


@dataclass(frozen=True, eq=False)
class Attempt:
    """What came of reading a draft: a dataset or an error, and what was understood."""

    draft: Draft
    reading: Reading
    dataset: Dataset | None = None
    error: BaseException | None = None
    file: File | None = None  # this and the outcome come with a dataset, for ``to_save``
    outcome: str = ""


def offer(name: str, origin: bytes | Path, *, repeatable: bool = True, **options: Any) -> None:
    """Start to open a file, on the next run. A path must come from the server, never a visitor."""
    _queue(Draft(name, origin, options, repeatable))


def uploader(label: str, *, key: str) -> None:
    """An uploader that hands its file over and empties itself, ready for the next."""
    widget = f"file-{key}-{visitor().uploads.received}"

    def uploaded() -> None:
        # A rerun that overtakes this one brings the file again, by then without its content.
        if isinstance(file := st.session_state[widget], io.BytesIO):
            offer(file.name, file.getvalue())
            visitor().uploads.received += 1
            streamlit_internals.release_upload(file)

    reading_process.warm_up()
    with st.container(key=key):
        st.file_uploader(label, key=widget, on_change=uploaded, label_visibility="collapsed")


def change(draft: Draft, **changes: Any) -> None:
    """Read the file again with some options changed."""
    stale = _NAME_COLUMNS if _CHANGE_COLUMNS & set(changes) else set()
    if {"labels", "label_columns"} & set(changes):
        stale = {"columns", "label_columns"}
    kept = {name: value for name, value in draft.options.items() if name not in stale}
    _queue(replace(draft, options=Options(**kept | changes).changed()))


def guess_again(draft: Draft) -> None:
    _queue(replace(draft, options={}))


def dismiss() -> None:
    """Forget a file that could not be read, or is still being read."""
    uploads = visitor().uploads
    uploads.pending = uploads.failed = None


def pending() -> jobs.Job[Attempt] | None:
    """The job that reads the draft, while there is one. Once it is over, this reruns the app."""
    draft = visitor().uploads.pending
    if draft is None:
        return None
    work = partial(_attempt, draft)
    job = jobs.start("upload", work, label=f"Reading {draft.name}", cached=False)
    job.wait()
    if not job.running:
        dismiss()
        jobs.forget("upload")
        if not job.stopped:
            _adopt(job.value or Attempt(draft, Reading(), error=job.error))
        st.rerun()
    return job


def failed() -> Attempt | None:
    return visitor().uploads.failed


def opened() -> Attempt | None:
    """The reading that gave the current matrix, if that is the visitor's own."""
    attempt, own = visitor().uploads.opened, visitor().uploads.matrix
    # The picker knows before the current matrix is set, which is after the sidebar has asked.
    if attempt and own and own.name == attempt.draft.name and url.peek("matrix") == UPLOAD:
        return attempt
    return None


def under_review() -> Attempt | None:
    """The current upload, from its first reading that had rivals until the visitor agrees."""
    attempt = opened()
    return attempt if attempt and _agreed(attempt.draft).get() is False else None


def agree(draft: Draft) -> None:
    _agreed(draft).set(True)


def to_save() -> Upload | None:
    """The current upload, with all that it takes to open it again."""
    if (attempt := opened()) is None or attempt.file is None:
        return None
    draft = attempt.draft
    agreed = _agreed(draft).get()
    return Upload(attempt.file, draft.options, draft.repeatable, agreed, attempt.outcome)


def is_open(saved: Upload) -> bool:
    """Whether the visitor's own matrix is from this file, read with these options."""
    attempt, own = visitor().uploads.opened, visitor().uploads.matrix
    return (
        attempt is not None
        and attempt.file is not None
        and own is not None
        and own.dataset is attempt.dataset
        and (attempt.file.name, attempt.file.digest) == (saved.file.name, saved.file.digest)
        and attempt.draft.options == saved.options
    )


def take_over(saved: Upload) -> bool:
    """Restore the visitor's agreement, if the file has given the same matrix as it did then."""
    attempt = visitor().uploads.opened
    if attempt is None or attempt.outcome != saved.outcome:
        return False
    _agreed(attempt.draft).set(saved.agreed)
    return True


def _agreed(draft: Draft) -> Scoped[bool]:
    """None as long as there was nothing to ask."""
    return Scoped("reading agreed", draft.upload_id)


def _queue(draft: Draft) -> None:
    dismiss()
    try:
        upload_memory.hold(draft, draft.origin, replacing=_replaced())
    except InputError as error:
        _refuse(draft, error)
    else:
        visitor().uploads.pending = draft


def _replaced() -> list[object]:
    """What this visitor lets go of once another file has been read."""
    attempt = visitor().uploads.opened
    return [attempt, attempt.draft] if attempt else []


def _refuse(draft: Draft, error: InputError) -> None:
    """There is no room for the file, so the record of the failure must not keep it."""
    without_content = replace(draft, origin=b"", upload_id=uuid4())
    visitor().uploads.failed = Attempt(without_content, Reading(), error=InputError(str(error)))


def _attempt(draft: Draft, cancel: threading.Event) -> Attempt:
    reading = Reading(Options(**draft.options), LIMITS)
    try:
        data = reading_process.run(read, draft.origin, draft.name, reading=reading, cancel=cancel)
        fingerprint(data)  # takes a moment for a large matrix, so do it away from the page
    except InputError as error:
        return Attempt(draft, reading, error=error.with_traceback(None))
    matrix = data.matrix
    outcome = f"{matrix.shape[0]} {matrix.shape[1]} {matrix.nnz} {matrix.data.max(initial=0):.6g}"
    return Attempt(draft, reading, data, file=as_file(draft.name, draft.origin), outcome=outcome)


def _adopt(attempt: Attempt) -> None:
    draft = attempt.draft
    if attempt.dataset is None:
        visitor().uploads.failed = attempt
        return
    try:
        upload_memory.hold(attempt, attempt.dataset, replacing=_replaced())
    except InputError as error:
        _refuse(draft, error)
        return
    visitor().uploads.opened = attempt
    if attempt.reading.rivals and not _agreed(draft).get():
        _agreed(draft).set(False)
    state.set_dataset(
        attempt.dataset, name=draft.name, options=draft.options, repeatable=draft.repeatable
    )
