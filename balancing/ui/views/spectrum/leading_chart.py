"""The leading singular values, and the vector behind the chosen one."""

from functools import partial

import numpy as np
import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counts import NOISE, Counts
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum_with
from balancing.core.arrays import Floats
from balancing.core.wording import counted, percent
from balancing.figures import ghosts
from balancing.figures.captions import with_detail
from balancing.figures.marks import Marked
from balancing.figures.singular_values import singular_values, singular_vector, values_trace
from balancing.figures.text import number
from balancing.result import Result
from balancing.ui import text
from balancing.ui.runtime import analyses, jobs, selection, url
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.views.spectrum.count_chart import RTOL, counts_of
from balancing.ui.widgets import charts, sentences, tables
from balancing.ui.widgets.earlier_answer import Comparison

_STOPS = [5, 10, 20, 40, 80, 160, 320]
_LONG = 50_000  # rows or columns; longer vectors take seconds each
_CARRIERS = 8


def how_many(now: CurrentProblem) -> int:
    usual = url.following("values", 40 if max(now.dataset.matrix.shape) <= _LONG else 10)
    return url.scale("Leading values to find, k", "values", _STOPS, usual)


def wants_gaps() -> bool:
    return url.flag(st.toggle, "Show 1 − σ", "gaps", True, help="Switch it off to see σ itself.")


def computing(result: Result, counts: Counts, k: int) -> jobs.Job[Spectrum]:
    return jobs.start(
        "leading-values", _call(result, counts, k), label="Finding the leading values"
    )


def spectrum_of(k: int, now: CurrentProblem, task: Task) -> Spectrum:
    return task.memo(_call(analyses.solve(now, task), counts_of(now, task), k))


def _call(result: Result, counts: Counts, k: int) -> "partial[Spectrum]":
    return partial(spectrum_with, result, k, counts, rtol=RTOL, vectors=True)


def chosen(spectrum: Spectrum) -> int:
    """The singular value whose vector is shown, counted from 0."""
    return url.bounded("vector", 1, len(spectrum.values), min(2, len(spectrum.values))) - 1


def values_chart(
    now: CurrentProblem, spectrum: Spectrum, k: int, blocks: Blocks | None, gaps: bool, height: str
) -> None:
    def pick(click: charts.Click) -> None:
        url.assign("vector", round(click["x"]))
        _select(spectrum)

    figure = singular_values(
        spectrum.values,
        spectrum.cluster_size,
        gaps=gaps,
        blocks=blocks.n_blocks if blocks else None,
        selected=chosen(spectrum) + 1,
    )
    comparison = Comparison("gaps", now, partial(spectrum_of, k), ignoring=("m",))
    if earlier := comparison.earlier(spectrum):
        faint = values_trace(earlier.answer.values, gaps=gaps)
        ghosts.add_ghost(figure, [faint], earlier.label, "bottom right" if gaps else "top right")
    charts.hold_axes(figure, "gaps", y=(-7, 0) if gaps else (0, 1))
    lead = sentences.slope(spectrum, now)
    if not spectrum.converged:
        lead += " The search stopped early, so each σ is a **lower bound**."
    detail = ["The lower a point, the nearer its singular value is to 1."] * gaps
    if spectrum.converged and not (spectrum.counts and spectrum.counts.exact):
        detail.append(f"Each distance from 1 is accurate to {RTOL:.0%}.")
    caption = with_detail(lead, *detail, "Click a point to see its singular vector below.")
    title = "The leading values"
    if spectrum.cluster_exceeds_k:
        title = f"The first {spectrum.values.size} values of the cluster"
    charts.chart(figure, caption, key="gaps", title=title, height=height, on_pick=pick)


def vector_details(now: CurrentProblem, spectrum: Spectrum) -> None:
    assert spectrum.left is not None and spectrum.right is not None
    k = len(spectrum.values)
    last = Scoped[int]("vector shown", (now.key, k))
    with st.container(horizontal=True, vertical_alignment="top"):
        i = url.number(st.number_input, "Singular value", "vector", 1, k, min(2, k), width=180) - 1
        side = url.choice(
            st.segmented_control, "Vector of the", "side", ["rows", "columns"], "rows"
        )
    if last.get() not in (None, i):  # typed, or clicked
        _select(spectrum)
    last.set(i)
    vectors, labels = {
        "rows": (spectrum.left, now.dataset.row_labels),
        "columns": (spectrum.right, now.dataset.col_labels),
    }[side]
    vector, noun, marked = vectors[:, i], side.removesuffix("s"), selection.current()
    carriers = np.argsort(-np.abs(vector), kind="stable")
    at = (marked.rows if side == "rows" else marked.cols) if marked else np.empty(0, int)
    caption = _spread(vector[carriers], noun)
    if marked and marked.kind != "vector":
        caption += _on_selection(marked, (vectors[at] ** 2).sum(axis=0), i)
    picture, listing = st.columns([3, 2])
    with picture:
        charts.chart(
            singular_vector(vector, labels, side=noun, marked=at),
            caption,
            key="singular-vector",
            title=f"Singular vector {i + 1}, of σ = {_spelled(spectrum.values[i])}",
            on_pick=partial(_select_node, noun),
        )
    with listing, st.container(key="carriers"):
        rows = [
            (labels[j], number(vector[j], 3), f"{vector[j] ** 2:.1%}") for j in carriers[:_CARRIERS]
        ]
        tables.table((f"The {side} that carry it", "Entry", "Share"), rows)


def _select(spectrum: Spectrum) -> None:
    assert spectrum.left is not None and spectrum.right is not None
    i = chosen(spectrum)
    selection.select_vector(i, spectrum.left[:, i], spectrum.right[:, i])


def _select_node(side: str, click: charts.Click) -> None:
    selection.select_node(int(click["customdata"]), side)


def _spelled(value: float) -> str:
    if 0.99 < value < 1 - NOISE:
        return f"1 − {number(1 - value)}"
    return number(value if value > NOISE else 0, 3)


def _spread(falling: Floats, noun: str) -> str:
    weight = np.cumsum(falling**2)
    carrying = int(np.searchsorted(weight, 0.9 * weight[-1])) + 1
    return (
        f"Each flat step is a group of {noun}s that belong together. "
        f"Nine tenths of this vector lie on {carrying:,} of {counted(len(falling), noun)}."
    )


def _on_selection(marked: Marked, shares: Floats, shown: int) -> str:
    """How much of this vector lies on the selection, and which other vector lies more on it."""
    sentence = f" The selected {text.markdown(marked.title)} holds {percent(shares[shown])} of it"
    best = int(np.argmax(shares))
    if shares[best] > max(2 * shares[shown], 0.1):
        return f"{sentence}, and {percent(shares[best])} of vector {best + 1}."
    return f"{sentence}."
