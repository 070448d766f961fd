"""The count of all singular values: its jobs, its picture and its caption."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counting import sharpening_counts
from balancing.analysis.spectrum.counts import GRID, NEAR, Counts, describe_cluster
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum_with
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.figures import ghosts, theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.spectrum import count_curve, count_trace
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers.balance import balance
from balancing.ui.runtime import analyses, jobs, state, url
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, earlier_answer, progress
from balancing.ui.widgets.earlier_answer import Comparison

RTOL = 0.01
_REVEALING_GAMMAS = 1e-12, 1e-14
_SMALLER = "A smaller γ"
OTHER_GAMMAS = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14)
_OTHER_TOL, _OTHER_SECONDS = 1e-9, 30.0
_FEW, _QUICK = 30, 500_000  # a plateau this low is computed outright, up to this many nonzeros


def counting(result: Result) -> jobs.Job[Counts]:
    """Reports a rough count at once, and sharper ones as they come."""
    return jobs.start("counts", partial(_count, result), label="Counting the singular values")


def counts_of(now: CurrentProblem, task: Task) -> Counts:
    return task.memo(partial(_count, analyses.solve(now, task)))


def counting_at_other_gammas(now: CurrentProblem) -> jobs.Job[tuple[Counts, ...]]:
    """The count at each of ``OTHER_GAMMAS``, up to the first that cannot be balanced in time."""
    return jobs.start("other-gammas", _other_gammas_call(now), label="Varying γ")


def counts_at_other_gammas(now: CurrentProblem, task: Task) -> tuple[Counts, ...]:
    return task.memo(_other_gammas_call(now))


def _other_gammas_call(now: CurrentProblem) -> "partial[tuple[Counts, ...]]":
    options = now.totals.options() | {"softness": now.softness}
    return partial(_count_at_each_gamma, now.dataset, options)


def _count(result: Result, task: Task) -> Counts:
    for counts in sharpening_counts(result, cancel=task.cancel):
        task.report(counts)
    size = counts.plateau.size if counts.plateau else 0
    if counts.exact or not 0 < size <= _FEW or result.matrix.size > _QUICK:
        return counts
    # An estimate may be out by 3, which is much for a handful of blocks.
    found = spectrum_with(result, size + 4, counts, rtol=RTOL, cancel=task.cancel)
    return found.counts or counts


def _count_at_each_gamma(data: Dataset, options: dict[str, Any], task: Task) -> tuple[Counts, ...]:
    done: tuple[Counts, ...] = ()
    limits: dict[str, Any] = {"tol": _OTHER_TOL, "time_limit": _OTHER_SECONDS}
    result = None
    for gamma in OTHER_GAMMAS:
        result = balance(data, gamma=gamma, start=result, cancel=task.cancel, **limits, **options)
        if not result.converged:
            break
        for counts in sharpening_counts(result, cancel=task.cancel):
            task.report((*done, counts), fraction=len(done) / len(OTHER_GAMMAS))
        done += (counts,)
    return done


def wants_other_gammas(now: CurrentProblem, blocks: Blocks | None) -> bool:
    """The switch for the other curves. It starts on where there are blocks and it is quick."""
    usual = bool(blocks and blocks.n_blocks > 1 and now.dataset.matrix.nnz <= _QUICK)
    about = "Also draw the count at other values of γ, to see the plateau form."
    return url.flag(st.toggle, "Other γ too", "ladder", url.following("ladder", usual), help=about)


def live_chart(
    now: CurrentProblem,
    job: jobs.Job[Counts],
    blocks: Blocks | None,
    height: str,
    *,
    varying: jobs.Job[tuple[Counts, ...]] | None = None,
    spectrum: Spectrum | None = None,
    selected: int | None = None,
    with_pin: bool = False,
) -> None:
    """The best count so far, those at other values of γ as they come, and a ring on one value."""
    followed = varying or job
    comparison = Comparison("counts", now, counts_of, ignoring=("m",))
    level = blocks.n_blocks if blocks and blocks.structural_rank else None

    def draw_chart(counts: Counts) -> None:
        others = (varying and varying.latest) or ()
        gap = None if spectrum is None or selected is None else 1 - spectrum.values[selected]
        figure = count_curve(
            counts, blocks=level, other_gammas=others, selected=gap, nearest=GRID[0]
        )
        figure.layout.showlegend = varying is not None
        advice = _beside_blocks(counts, blocks) if blocks and level and not now.softness else ""
        helps = advice.startswith(_SMALLER)
        lead, detail = f"{_cluster(counts)} {advice}", []
        if earlier := comparison.earlier(counts):
            faint = count_trace(earlier.answer, GRID[0], theme.BLUE, 3.5)
            ghosts.add_ghost(figure, [faint], earlier.label, "top left")
            change = f"**{earlier.change}:** {_change(earlier.answer, counts)}"
            lead, detail = (
                f"{change} {advice if helps else ''}",
                [_cluster(counts) if helps else lead],
            )
        if counts.residual > 1e-6:
            lead += f" P is balanced only to a residual of {number(counts.residual)}."
        detail.append("The curve counts the singular values that lie within δ of 1.")
        if varying and varying.done and len(others) < len(OTHER_GAMMAS):
            unsolved = number(OTHER_GAMMAS[len(others)])
            detail.append(f"The other curves end before γ = {unsolved}, which did not balance.")
        charts.hold_axes(figure, "counts", x=(round(np.log10(GRID[0])), 0))
        charts.hold_top(figure, "counts")
        charts.chart(
            figure,
            with_detail(lead, *detail),
            key="counts",
            title="The whole spectrum",
            height=height,
            live=followed.running,
            beside=partial(earlier_answer.pin_button, now, earlier) if with_pin else None,
            offer=partial(_offer_smaller_gamma, now, helps),
        )

    def draw() -> None:
        if counts := spectrum.counts if spectrum else job.latest:
            draw_chart(counts)
            if followed.error is not None:
                progress.status(followed)
        else:
            with progress.box(height):
                progress.status(job)

    followed.wait(0.1 if varying else 0.35)
    jobs.live(followed, draw)


def _offer_smaller_gamma(now: CurrentProblem, would_help: bool) -> None:
    smaller = [gamma for gamma in _REVEALING_GAMMAS if gamma < now.gamma]
    if would_help and smaller and st.button(f"Try γ = {number(smaller[0])}", "smaller-gamma"):
        state.set_settings(gamma=smaller[0])
        st.rerun()  # the button is in a live view, which alone would be drawn again


def _cluster(counts: Counts) -> str:
    said = describe_cluster(counts)
    return said.replace("cluster at 1", colored("cluster at 1", theme.VERMILION))


def _change(before: Counts, after: Counts) -> str:
    """What became of the cluster, or else of σ₂, or else of the values near 1."""
    was, size = cluster_size(before), cluster_size(after)
    cluster = colored("cluster at 1", theme.VERMILION)
    if not before.plateau and after.plateau:
        return f"a {cluster} appears, of {size} singular values."
    if before.plateau and not after.plateau:
        return f"the {cluster}, of {was} singular values, dissolves."
    if was != size:
        return f"the {cluster} goes from {was} to {size} singular values."
    if min(before.gaps.size, after.gaps.size) > 1:
        old, new = (number(float(counts.gaps[1])) for counts in (before, after))
        moved = f"stays at {new}" if old == new else f"goes from {old} to {new}"
        return f"the distance of σ₂ from 1 {moved}."
    old, new = (f"{round(float(counts.within(NEAR).middle)):,}" for counts in (before, after))
    return f"about {new} singular values lie within {NEAR:g} of 1, against {old} before."


def cluster_size(counts: Counts) -> str:
    if not (plateau := counts.plateau):
        return "no plateau"
    return f"{'' if counts.is_known(plateau.size) else '≈ '}{plateau.size:,}"


def _beside_blocks(counts: Counts, blocks: Blocks) -> str:
    """How the plateau, or the lack of one, bears on the number of blocks."""
    size, n = counts.plateau.size if counts.plateau else 1, blocks.n_blocks
    if size == n == 1:
        return ""
    pattern = f"The pattern has {counted(n, 'block')}"
    unmatched = blocks.structural_rank < min(len(blocks.row_order), len(blocks.col_order))
    if size == n:
        return "That is one for each block."
    if size == n - 1 and unmatched:
        return f"{pattern}{', one more' * (size > 1)}: γ joins the two unmatched parts."
    if size > 1 and not counts.is_known(size) and abs(size - n) <= max(3, 0.02 * n):
        return f"{pattern}: about one value for each."
    if size > n:
        return f"{pattern}, and weak links inside them account for the other values."
    if not counts.gamma:
        return f"{pattern}."
    return f"{_SMALLER} would bring one value near 1 for each of the {n:,} blocks."
