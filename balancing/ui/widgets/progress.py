"""A job on the page: its result, or else its progress, its Stop button or its error."""

from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.errors import InputError, NotBalanceableError
from balancing.ui import text
from balancing.ui.runtime import jobs
from balancing.ui.runtime.jobs import Job
from balancing.ui.widgets import charts

T = TypeVar("T")


def result(job: Job[T], height: int | str | None = None) -> T | None:
    """The result of a job that ran to its end; or None, with the reason on the page.

    With a ``height`` the reason stands in a box as tall as the chart to come.
    """
    if (value := job.wait()) is None and not job.done:
        with st.container() if height is None else box(height):
            follow(job)
    return value


def follow(job: Job[Any]) -> None:
    """Show the job's ``status``, and keep it up to date."""
    jobs.live(job, partial(status, job))


def status(job: Job[Any], *, with_button: bool = True) -> None:
    """Progress and Stop while the job runs; afterwards its error, or a way to start again."""
    if job.error is not None:
        st.error(explain(job.error), icon=":material/error:")
    elif job.running or job.stopped:
        with st.container(horizontal=True, vertical_alignment="center", key=f"job-{job.slot}"):
            if job.stopped:
                st.markdown(f"{text.markdown(job.label)}: stopped.", width="content")
            else:
                _bar(job)
            if with_button:
                button(job)


def button(job: Job[Any]) -> None:
    """Stop for a running job, Start again for a stopped one."""
    if job.running:
        st.button("Stop", key=f"stop-{job.slot}", icon=":material/stop:", on_click=job.stop)
    elif job.stopped and st.button(
        "Start again", key=f"again-{job.slot}", icon=":material/replay:"
    ):
        jobs.forget(job.slot)
        st.rerun()


def explain(error: BaseException) -> str:
    """Markdown for an error. Only our own messages are shown: others may hold server paths."""
    if isinstance(error, InputError | NotBalanceableError):
        return text.markdown(str(error))
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Try a smaller matrix."
    return "Something went wrong here. The details are in the server's log."


def box(height: int | str) -> DeltaGenerator:
    """A frame in the place of a chart. ``height`` is the figure's, or that of ``charts.chart``."""
    tall = height if isinstance(height, str) else charts.growing(height)
    frame = st.container(border=True, horizontal=True, vertical_alignment="center", gap=None)
    frame.html(f'<div style="width: 1px; height: calc({tall} + 1rem)"></div>', width="content")
    return frame.container()


def _bar(job: Job[Any]) -> None:
    fraction, line = job.progress()
    if fraction is None:
        st.markdown(f":shimmer[{text.markdown(line)}]")
    else:
        st.progress(min(1.0, max(0.0, fraction)), text.markdown(line))
