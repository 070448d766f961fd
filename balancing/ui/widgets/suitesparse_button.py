"""The button that downloads a SuiteSparse matrix. Nothing is fetched before it is clicked."""

from functools import partial
from pathlib import Path

import streamlit as st

from balancing.errors import InputError
from balancing.gallery import suitesparse
from balancing.ui import text
from balancing.ui.runtime import jobs
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import progress


def fetch_button(name: str, *, key: str) -> Path | None:
    """Offer to download GROUP/NAME, with progress and Stop. Returns its archive once cached.

    This may be called inside a live view, so a click reruns the whole app.
    """
    slot, request = f"fetch-{key}", Scoped[bool](f"fetch {key}", name)
    try:
        path = suitesparse.cached(name)
    except InputError as error:
        st.error(progress.explain(error), icon=":material/error:")
        return None
    if path is not None:
        request.set(False)
        return path
    if not suitesparse.downloads_allowed():
        st.caption(f"Downloads are turned off on this server. {_link(name)}")
        return None
    if request.get():
        work = partial(_download, name)
        job = jobs.start(slot, work, label=f"Downloading {name}", cached=False)
        if job.running:
            progress.follow(job)
            return None
        request.set(False)
        if job.value is not None:
            return job.value
        if job.error is not None:
            progress.status(job)
    _offer(name, slot, request)
    return None


def _offer(name: str, slot: str, request: Scoped[bool]) -> None:
    if st.button(f"Download {text.markdown(name)}", key=slot, icon=":material/cloud_download:"):
        jobs.forget(slot)
        request.set(True)
        st.rerun()
    limit = suitesparse.MAX_BYTES // 1024**2
    st.caption(f"From the SuiteSparse collection, up to {limit} MiB; kept for reuse. {_link(name)}")


def _link(name: str) -> str:
    return f"[Get the file yourself]({suitesparse.public_url(name)})."


def _download(name: str, task: Task) -> Path:
    def report(done: int, total: int | None) -> None:
        line = suitesparse.describe_progress(done, total)
        task.report(fraction=done / total if total else None, text=line)

    return suitesparse.download(name, progress=report, cancel=task.cancel)
