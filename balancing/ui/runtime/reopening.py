"""Open saved work again: that of the visitor's link, or of the address that Back has led to.

It takes several runs of the app. First the work is found and its upload is read. Then, once the
sidebar has prepared the matrix, its second files and totals are added.
"""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from balancing.errors import InputError
from balancing.ui import text
from balancing.ui.runtime import (
    history,
    jobs,
    keeping,
    saved_work,
    second_files,
    state,
    upload_draft,
    url,
)
from balancing.ui.runtime.browser_store import store
from balancing.ui.runtime.matrix_choice import UPLOAD
from balancing.ui.runtime.saved_work import KINDS, Upload, Work
from balancing.ui.runtime.visitor import Scoped, visitor


@dataclass
class _Reopening:
    link: dict[str, str]
    has_settings: bool = True  # whether the link's other parameters take the place of the present
    work: Work | None = None
    is_reading: bool = False
    has_matrix: bool = False
    to_attach: list[str] = field(default_factory=lambda: list(KINDS))
    is_attaching: bool = False  # whether the first of those has been offered


_REOPENING = Scoped[_Reopening]("reopening")


def notice_link() -> None:
    """Begin, if the visitor has arrived with saved work or has stepped to another matrix."""
    unread, step = visitor().link.unread, history.step()
    if step and (_REOPENING.get() or history.names_another_matrix(step)):
        _begin(_Reopening(step))
    elif "data" in unread or "kept" in unread:
        _begin(_Reopening({"matrix": UPLOAD, **unread}))
    unread.pop("data", None)
    unread.pop("kept", None)


def reopen(work_id: str) -> None:
    """Open an upload that the browser keeps, as if it had just been uploaded."""
    _begin(_Reopening({"matrix": UPLOAD, "kept": work_id}, has_settings=False))


def lacks_matrix() -> bool:
    """Move on. True while the browser is being asked or the upload is being read."""
    reopening = _REOPENING.get()
    if reopening is None or reopening.has_matrix:
        return False
    try:
        work = reopening.work = reopening.work or _find(reopening.link)
        if work is None or (work.upload and not _is_read(reopening, work.upload)):
            return True
    except InputError as error:
        give_up(str(error))
        return False
    reopening.has_matrix = True
    _apply_link(reopening)
    if work.upload and not upload_draft.take_over(work.upload):
        url.notify("This version of the app reads the file differently. Check it on the Data page.")
    return False


def give_up(reason: str) -> None:
    """Go on without the work. No other upload takes its place."""
    if (reopening := _REOPENING.get()) is None:
        return
    _REOPENING.set(None)
    store().list_kept()
    if reopening.link["matrix"] == UPLOAD:
        del reopening.link["matrix"]
        lost = "The link's matrix was not opened, so an example is shown"
    else:
        lost = "The link's totals and groups were not used"
    _apply_link(reopening)
    lost = lost if reopening.has_settings else "The file was not opened"
    url.notify(f"**{lost}.** {text.markdown(reason)}")


def unfinished_work() -> Work | None:
    """The work whose matrix is open, while its second files and totals are still to come."""
    reopening = _REOPENING.get()
    work = reopening.work if reopening else None
    is_chosen = work is not None and work.matrix == url.peek("matrix")
    if work and is_chosen and (work.upload is None or upload_draft.is_open(work.upload)):
        return work
    _REOPENING.set(None)  # the visitor may have turned to another matrix
    return None


def complete(work: Work, now: state.CurrentProblem) -> jobs.Job[Any] | None:
    """Add the next part of ``work`` and rerun the app, or return the job that is reading it."""
    reopening = _REOPENING.get()
    assert reopening is not None
    if keeping.present_work(now).id == work.id:
        _finish(work)
        return None
    if now.source.known_groups and "groups" not in work.attachments:
        state.set_known_groups(None)
        st.rerun()
    while reopening.to_attach:
        if job := _attach(reopening, work, now):
            return job
        reopening.to_attach, reopening.is_attaching = reopening.to_attach[1:], False
    _set_totals(work, now)
    _finish(work)
    return st.rerun()


def _begin(reopening: _Reopening) -> None:
    upload_draft.dismiss()
    _REOPENING.set(reopening)


def _finish(work: Work) -> None:
    _REOPENING.set(None)
    keeping.remember(work)


def _apply_link(reopening: _Reopening) -> None:
    if reopening.has_settings:
        history.open_link({k: v for k, v in reopening.link.items() if k not in ("data", "kept")})


def _find(link: dict[str, str]) -> Work | None:
    work: Work | None = Work(link["matrix"])
    if "data" in link:
        work = saved_work.from_link(link["data"])
    elif "kept" in link:
        work = keeping.recall(link["kept"]) or store().fetch(link["kept"])
    if work and work.matrix != link["matrix"]:
        raise InputError("Its data belong to another matrix than the one that it names.")
    return work


def _is_read(reopening: _Reopening, upload: Upload) -> bool:
    if not reopening.is_reading:
        if upload_draft.is_open(upload):
            return True
        reopening.is_reading = True
        upload_draft.offer(
            upload.file.name, upload.file.content, repeatable=upload.repeatable, **upload.options
        )
    if upload_draft.pending():
        return False
    if not upload_draft.is_open(upload):
        raise InputError(f"{upload.file.name} was not read.")
    return True


def _attach(reopening: _Reopening, work: Work, now: state.CurrentProblem) -> jobs.Job[Any] | None:
    kind = reopening.to_attach[0]
    if (attachment := work.attachments.get(kind)) is None:
        return None
    file, column = attachment
    if not reopening.is_attaching:
        second_files.offer(kind, file.name, file.read(), column)
        reopening.is_attaching = True
    if (job := second_files.pending(kind, now)) and job.running:
        return job
    if job and job.done:
        st.rerun()
    if second_files.in_use(kind, now) != attachment:
        url.notify(f"**{text.markdown(file.name)}** was not used. The Data page says why.")
    return None


def _set_totals(work: Work, now: state.CurrentProblem) -> None:
    if work.totals is None:
        state.set_totals(*keeping.usual_totals(now))
        return
    rows, cols, rescale = work.totals
    sides = zip((rows, cols), now.dataset.matrix.shape, strict=True)
    if any(sums is not None and len(sums) != size for sums, size in sides):
        url.notify("The link's totals do not fit this matrix, so they are not used.")
        return
    state.set_totals(
        now.totals.rows if "row" in work.attachments else rows,
        now.totals.cols if "col" in work.attachments else cols,
        rescale=rescale,
    )
