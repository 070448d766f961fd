"""A sweep of one parameter on the matrix in the sidebar."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from balancing.experiments.outcomes import Swept, collect_points
from balancing.experiments.sweep import (
    DEFAULT_METHODS,
    MEASURES,
    SYMBOLS,
    USED_ONLY_BY,
    Series,
    Sweep,
)
from balancing.export.snippets import sweep_snippet
from balancing.figures.text import number
from balancing.gallery import Settings, known_groups
from balancing.solvers import METHODS
from balancing.ui import text
from balancing.ui.runtime import matrix_choice, state, url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import MatrixChoice
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.views.experiments import results
from balancing.ui.widgets import remedies
from balancing.ui.widgets.result_downloads import code_menu, origin_of


class _Scale(NamedTuple):
    title: str
    stops: list[float]
    first: float
    last: float


_SCALES = {
    "eps": _Scale("coupling ε", url.powers(-12, 0)[::-1], 1.0, 1e-4),
    "gamma": _Scale("perturbation γ", url.powers(-16, 0)[::-1], 1e-2, 1e-8),
    "tol": _Scale("tolerance τ", url.powers(-16, -1)[::-1], 1e-4, 1e-12),
    "block_size": _Scale("block size m", [2**i for i in range(8)], 1, 32),
    "ell": _Scale("inner steps ℓ", [2**i for i in range(9)], 1, 32),
}
_STARTS_UNASKED = 100_000  # nonzeros; a larger matrix waits for a click


def draw() -> None:
    now = state.current()
    sweep, measure = _controls(now)
    if sweep is None:
        st.info("Choose at least one method to compare.", icon=":material/info:")
        return
    work = partial(_run_sweep, now.source, now.mend, now.totals.options(), sweep)
    asked = Scoped[bool]("sweep asked for", fingerprint(work))
    large = now.dataset.matrix.nnz > _STARTS_UNASKED
    if large and not asked.get():
        ask = partial(asked.set, True)
        st.button("Run the sweep", type="primary", icon=":material/play_arrow:", on_click=ask)
        st.caption(
            f"This matrix is large: {sweep.size} runs, of up to {sweep.time_limit:g} s each."
        )
        return
    job = results.start(work, "Sweeping")
    results.show(job, "sweep", measure=measure)
    refused = any(isinstance(x, Swept) and x.refused for x in job.value or ())
    if refused and not (now.gamma or now.softness):
        remedies.first_remedy_button()
    st.caption(_protocol(now, sweep))
    _code_menu(now, sweep, measure)


def _code_menu(now: state.CurrentProblem, sweep: Sweep, measure: str) -> None:
    """There is none for a sweep of ε under a remedy, or over groups that no file would carry."""
    origin, original = origin_of(now), now.prepared.original
    groups_known = sweep.parameter == "eps" and known_groups(original) is not None
    if sweep.parameter == "eps":  # the loop applies ε, so start from the matrix without it
        if now.mend or (groups_known and not now.source.repeatable):
            return
        unsaved = None if origin.unsaved is None else original.matrix
        origin = replace(origin, eps=1.0, detect=False, unsaved=unsaved)
    code_menu(now, origin, sweep_snippet(origin, sweep, measure, groups_known=groups_known))


def _controls(now: state.CurrentProblem) -> tuple[Sweep | None, str]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        parameter = url.choice(
            st.selectbox,
            "Sweep",
            "sweep",
            list(_SCALES),
            "gamma",
            format_func=lambda name: _SCALES[name].title,
            on_change=_reset_range,
            width=170,
        )
        values = _range(_SCALES[parameter])
        cap = results.cap_control()
        measure = url.choice(st.selectbox, "Cost in", "measure", MEASURES, MEASURES[0], width=130)
        warm = parameter in ("eps", "gamma") and url.flag(
            st.toggle, "Warm start", "warm", help="Start each run from the solution before it."
        )
    methods = url.choices(
        st.pills,
        "Methods",
        "compare",
        list(METHODS),
        DEFAULT_METHODS,
        selection_mode="multi",
        format_func=lambda name: METHODS[name].title,
        label_visibility="collapsed",
    )
    # A sweep of m or ℓ would show nothing without the method that uses it.
    series = tuple(Series(m) for m in METHODS if m in methods or m == USED_ONLY_BY.get(parameter))
    if not series:
        return None, measure
    settings = Settings(now.eps, now.gamma, now.tol, now.block_size, now.softness)
    if hasattr(settings, parameter):  # so that its slider in the sidebar restarts nothing
        settings = replace(settings, **{parameter: getattr(Settings, parameter)})
    return Sweep(parameter, values, series, settings, warm=warm, time_limit=cap), measure


def _range(scale: _Scale) -> tuple[float, ...]:
    pick = partial(url.choice, st.selectbox, format_func=partial(number, digits=3), width=100)
    first = scale.stops.index(pick("From", "from", scale.stops, scale.first))
    last = scale.stops.index(pick("To", "to", scale.stops, scale.last))
    step = 1 if last >= first else -1
    return tuple(scale.stops[i] for i in range(first, last + step, step))


def _reset_range() -> None:
    scale = _SCALES[str(url.peek("sweep"))]
    url.assign("from", scale.first)
    url.assign("to", scale.last)


def _protocol(now: state.CurrentProblem, sweep: Sweep) -> str:
    held = ", ".join(
        f"{SYMBOLS.get(name, name)} = {number(x, 3)}" for name, x in sweep.fixed.items()
    )
    line = f"{now.source.title} with {held}. Each run stops when its true residual reaches τ."
    if sweep.parameter == "eps" and not now.source.generated:
        line += (
            " ε scales the links between known or detected groups; with none it changes nothing."
        )
    return text.markdown(line)


def _run_sweep(
    source: MatrixChoice, way: str, totals: dict[str, Any], sweep: Sweep, task: Task
) -> results.Outcomes:
    swept = collect_points(
        Swept(source.title, sweep),
        lambda eps: matrix_choice.prepare(source, eps, way, task).dataset,
        totals=totals,
        cancel=task.cancel,
        report=results.reporter(task),
    )
    return (swept,)
