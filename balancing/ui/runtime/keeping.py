"""Keep the work on the current matrix: in the link if it is short, and in the visitor's browser."""

from dataclasses import asdict
from typing import Any

import numpy as np

from balancing import gallery
from balancing.core.arrays import Floats
from balancing.ui.runtime import file_transfer, second_files, state, upload_draft, url
from balancing.ui.runtime.browser_store import store
from balancing.ui.runtime.matrix_choice import UPLOAD
from balancing.ui.runtime.saved_work import KINDS, TypedTotals, Work
from balancing.ui.runtime.visitor import Scoped, UploadState, visitor

_MOST_RECENT = 8
_RECENT = Scoped[list[Work]]("recent work")  # the latest first


def keep(now: state.CurrentProblem | None) -> Work:
    """Put the present work in the address and, if it is new, have the browser save it."""
    work, last = present_work(now), recent[0] if (recent := _RECENT.get()) else None
    if last and (work.id == last.id or (now is None and _same_matrix(work, last))):
        work = last  # totals and groups are not known while the matrix is being prepared
    else:
        remember(work)
        if (work.upload or not work.link_text) and work.size <= file_transfer.largest():
            store().save(work)
    publish(work)
    return work


def publish(work: Work) -> None:
    if work.empty:
        return
    if work.link_text:
        url.publish("data", work.link_text)
    else:
        url.publish("kept", work.id)


def present_work(now: state.CurrentProblem | None) -> Work:
    matrix, upload = str(url.peek("matrix")), upload_draft.to_save()
    if now is None or (matrix == UPLOAD and upload is None):
        return Work(matrix, upload)
    attachments = {kind: file for kind in KINDS if (file := second_files.in_use(kind, now))}
    totals = now.totals
    sums: Any = totals.rows, totals.cols
    if all(np.array_equal(*pair) for pair in zip(sums, usual_totals(now), strict=True)):
        return Work(matrix, upload, attachments)

    def typed(kind: str, side: Floats | None) -> list[float] | None:
        return None if side is None or kind in attachments else side.tolist()

    own = TypedTotals(typed("row", totals.rows), typed("col", totals.cols), totals.rescale)
    return Work(matrix, upload, attachments, own)


def usual_totals(now: state.CurrentProblem) -> tuple[Any, Any]:
    """Those that an example comes with; None stands for the default."""
    entry = now.source.entry
    return (entry.row_sums, entry.col_sums) if entry else (None, None)


def remember(work: Work) -> None:
    """Note the latest work. That on an earlier upload is dropped, to free the file's memory."""
    attempt = visitor().uploads.opened
    content = attempt.draft.origin if attempt else None
    earlier = [
        other
        for other in _RECENT.get() or []
        if not other.empty and (other.upload is None or other.upload.file.content is content)
    ]
    _RECENT.set([work, *earlier][:_MOST_RECENT])


def recall(work_id: str) -> Work | None:
    """Recent work of this tab's, so that Back needs no store and works for any size."""
    return next((work for work in _RECENT.get() or [] if work.id == work_id), None)


def forget() -> None:
    """Empty the browser's store, and close all that this tab has brought."""
    store().forget()
    second_files.forget()
    _RECENT.set(None)
    if now := state.current_or_none():
        state.set_totals(*usual_totals(now))
        state.set_known_groups(None)
    visitor().uploads = UploadState(received=visitor().uploads.received)
    if url.peek("matrix") == UPLOAD:
        url.assign("matrix", gallery.DEFAULT_KEY)
        state.set_settings(**asdict(gallery.ENTRIES[gallery.DEFAULT_KEY].settings))
        state.set_mend("")


def _same_matrix(one: Work, other: Work) -> bool:
    return Work(one.matrix, one.upload).id == Work(other.matrix, other.upload).id
