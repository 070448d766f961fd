"""The race on the Solve page: its controls, its curves and its table."""

from functools import partial
from typing import Any

import streamlit as st

from balancing.analysis.spectrum.leading_values import Spectrum, spectrum
from balancing.core.soft_totals import soft_rate
from balancing.experiments.race import Lane
from balancing.result import Result
from balancing.solvers import METHODS
from balancing.ui.runtime import analyses, jobs, lookahead, url
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, progress, race_chart, sentences, tables
from balancing.ui.widgets.earlier_answer import Comparison
from balancing.ui.widgets.race_chart import Standings
from balancing.ui.widgets.result_downloads import takeaway

TIME_LIMITS = [1, 2, 5, 10, 30, 60, 120]
_USUAL_LIMIT = 10  # seconds for each method
_AXES = {"iterations": "iteration", "products": "products", "seconds": "seconds"}
_RULES = {
    "residual": "The largest error of a sum",
    "residual-l2": "The 2-norm of the column errors",
    "step": "A small step, as printed in the paper",
}


def show(now: CurrentProblem, solving: jobs.Job[Result]) -> None:
    """Run and draw the race, if there is one to run yet."""
    methods = _entrants(now)
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        view, rules = _view(), _rules()
    race_of = partial(_race_of, methods, rules)
    lookahead.expect(analyses.solve, None if analyses.on_the_wall_clock(now) else race_of)
    height = charts.filling(24.5 + 1.8 * len(methods), if_presenting=19.5, least=260)
    if not methods:
        st.info("Choose at least one method above.")
        return
    if analyses.must_queue(now, solving, analyses.blocks(now), analyses.balanceability(now)):
        progress.box(height).markdown("The race starts once the cores are free.")
        return
    work, cached = analyses.race_call(now, methods, **rules), not _afresh(now).get()
    job = jobs.start("race", work, label="Racing", cached=cached, pool=jobs.RACE_POOL)
    rate = _rate(now, solving, job)
    job.wait(0.1)
    pool = None if analyses.must_queue(now, job) else jobs.RACE_POOL
    comparison = Comparison("errors", now, race_of, pool=pool)
    with bar:
        if job.running:
            progress.button(job)
        else:
            st.button("Race again", icon=":material/replay:", on_click=_race_again, args=(now,))

    def draw() -> None:
        running, lanes = job.running, job.latest or [Lane(method) for method in methods]
        found = rate.value if rate else None
        race_chart.show(
            Standings(lanes, soft_rate(found.rate, now.softness) if found else None),
            comparison,
            height,
            running=running,
            time_limit=rules["time_limit"],
            cost="seconds",
            note=sentences.slope(found, now) if found else "",
            with_slope=True,
            **view,
        )
        if job.error is not None or job.queued:
            progress.status(job, with_button=False)
        tables.standings(lanes, running)

    jobs.live(job, draw)
    if rate is not None and rate.error is not None:
        progress.status(rate)
    if results := analyses.results(job):
        takeaway(now, results)


def _race_of(
    methods: list[str], rules: dict[str, Any], now: CurrentProblem, task: Task
) -> Standings:
    rate = soft_rate(task.memo(_rate_call(analyses.solve(now, task))).rate, now.softness)
    return Standings(task.memo(analyses.race_call(now, methods, **rules)), rate)


def _rate_call(result: Result) -> "partial[Spectrum]":
    return partial(spectrum, result, 2, rtol=0.01)


def _entrants(now: CurrentProblem) -> list[str]:
    return url.choices(
        st.pills,
        "Methods",
        "methods",
        list(METHODS),
        url.following("methods", analyses.default_methods(now)),
        selection_mode="multi",
        format_func=lambda name: METHODS[name].title,
        label_visibility="collapsed",
    )


def _view() -> dict[str, Any]:
    axis = url.choice(
        st.segmented_control,
        "Against",
        "axis",
        list(_AXES),
        "products",
        label_visibility="collapsed",
    )
    return {"x": _AXES[axis], "log_x": url.flag(st.toggle, "Log axis", "logx", True)}


def _rules() -> dict[str, Any]:
    held = url.value("limit", _USUAL_LIMIT, url.between(TIME_LIMITS[0], TIME_LIMITS[-1]))
    with st.popover(f"Limit {held} s", icon=":material/tune:", key="rules"):
        limit = url.scale("Time limit for each method, seconds", "limit", TIME_LIMITS, _USUAL_LIMIT)
        stop = url.choice(
            st.radio, "Stop on", "stop", list(_RULES), "residual", format_func=_RULES.get
        )
        ell = url.number(st.slider, "ℓ of SKK-ℓ", "ell", 1, 16, 2)
    return {"time_limit": limit, "stop": stop, "ell": ell}


def _rate(
    now: CurrentProblem, solving: jobs.Job[Result], racing: jobs.Job[Any]
) -> jobs.Job[Spectrum] | None:
    """The job that gives σ₂ for the predicted slope."""
    if not solving.done or solving.value is None or analyses.must_queue(now, racing):
        return None
    job = jobs.start("rate", _rate_call(solving.value), label="Finding σ₂")
    job.wait(0.05)
    return job


def _race_again(now: CurrentProblem) -> None:
    _afresh(now).set(True)
    jobs.forget("race")


def _afresh(now: CurrentProblem) -> Scoped[bool]:
    """Whether the visitor wants this problem raced even if its result is cached."""
    return Scoped("race afresh", now.key)
