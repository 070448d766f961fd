"""What sweeps and presets have in common: a live view of their outcomes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from balancing.experiments.outcomes import Missing, Outcome, ProgressCallback, Swept, as_columns
from balancing.experiments.studies import Study
from balancing.experiments.sweep import DEFAULT_TIME_LIMIT
from balancing.export.cells import csv_table
from balancing.figures import sweep_tables
from balancing.figures.experiments import charts_of
from balancing.ui import text
from balancing.ui.runtime import jobs, url
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, progress, tables
from balancing.ui.widgets.downloads import file_download

SLOT = "experiment"
Outcomes = tuple[Outcome, ...]

_CAPS = [0.1, 0.5, 2.0, 10.0, 60.0, 300.0]


def cap_control() -> float:
    return url.choice(
        st.selectbox,
        "Cap on a run",
        "cap",
        _CAPS,
        DEFAULT_TIME_LIMIT,
        format_func=lambda seconds: f"{seconds:g} s",
        help="A run that reaches the cap is cut off and marked; its time is then a lower bound.",
        width=120,
    )


def start(work: "partial[Outcomes]", label: str) -> jobs.Job[Outcomes]:
    """Times belong to the moment they were taken, so they are not kept for later visitors."""
    job = jobs.start(SLOT, work, label=label, keep=True, cached=False, pool=jobs.RACE_POOL)
    job.wait()
    return job


def reporter(task: Task) -> ProgressCallback:
    return lambda outcomes, fraction, line: task.report(
        outcomes, fraction=fraction, text=line or None
    )


def show(
    job: jobs.Job[Outcomes],
    name: str,
    *,
    headed: bool = False,
    measure: str | None = None,
    offer: Callable[[Missing], None] | None = None,
) -> None:
    """Draw the outcomes as they fill in, a sweep's cost in ``measure``.

    ``headed`` puts its matrix's name above each sweep. ``offer`` draws a way to get a missing
    matrix, once the rest has run.
    """

    def draw() -> None:
        outcomes = [
            replace(outcome, measure=measure) if measure and isinstance(outcome, Swept) else outcome
            for outcome in job.latest or ()
        ]
        _controls(job, outcomes, name)
        for outcome in outcomes:
            with st.container():
                if isinstance(outcome, Missing):
                    message = f"**Missing.** {text.markdown(outcome.message)}"
                    st.warning(message, icon=":material/cloud_off:")
                    if offer and not job.running:
                        offer(outcome)
                elif isinstance(outcome, Swept) and headed:
                    st.markdown(f"## {text.markdown(outcome.matrix)}")
                _charts_and_table(outcome, live=job.running)

    jobs.live(job, draw)


def _controls(job: jobs.Job[Outcomes], outcomes: list[Outcome], name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if job.running or job.stopped or job.error:
            progress.status(job)
        elif st.button("Run again", icon=":material/replay:"):
            jobs.forget(SLOT)
            st.rerun()
        if not job.running and (columns := as_columns(outcomes)):
            file_download("CSV", f"{name}.csv", partial(csv_table, columns), key="experiment-csv")


def _charts_and_table(outcome: Outcome, *, live: bool) -> None:
    if isinstance(outcome, Swept) and outcome.refused:
        st.warning(text.markdown(outcome.points[0].message), icon=":material/block:")
        return
    drawn = charts_of(outcome)
    columns = st.columns(2) if drawn else []
    for column, chart in zip(columns, drawn, strict=False):
        with column:
            caption = text.markdown(chart.caption)
            charts.chart(chart.figure, caption, key=chart.name, title=chart.title, live=live)
    if table := sweep_tables.table(outcome):
        with columns[1] if len(drawn) == 1 else st.container():
            rows = zip(*table.values(), strict=True)
            tables.table(list(table), rows, words=int(isinstance(outcome, Study)))
    if isinstance(outcome, Swept):
        for note in sweep_tables.footnotes(outcome):
            st.caption(text.markdown(note))
