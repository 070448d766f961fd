"""The count of all singular values: its jobs, its picture and its caption."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counting import sharpening_counts
from balancing.analysis.spectrum.counts import Counts
from balancing.analysis.spectrum.description import describe_cluster
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum_with
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.figures.spectrum import count_curve
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers.balance import balance
from balancing.ui.runtime import jobs, url
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, progress

RTOL = 0.01
OTHER_GAMMAS = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14)
_OTHER_TOL, _OTHER_SECONDS = 1e-9, 30.0
_FEW, _QUICK = 30, 500_000  # a plateau this low is computed outright, up to this many nonzeros


def counting(result: Result) -> jobs.Job[Counts]:
    """Reports a rough count at once, and sharper ones as they come."""
    return jobs.start("counts", partial(_count, result), label="Counting the singular values")


def counting_at_other_gammas(now: CurrentProblem) -> jobs.Job[tuple[Counts, ...]]:
    """The count at each of ``OTHER_GAMMAS``, up to the first that cannot be balanced in time."""
    work = partial(_count_at_each_gamma, now.dataset, now.totals.options())
    return jobs.start("other-gammas", work, label="Varying γ")


def _count(result: Result, task: Task) -> Counts:
    for counts in sharpening_counts(result, cancel=task.cancel):
        task.report(counts)
    size = counts.plateau.size if counts.plateau else 0
    if counts.exact or not 0 < size <= _FEW or result.matrix.size > _QUICK:
        return counts
    # An estimate may be out by 3, which is much for a handful of blocks.
    found = spectrum_with(result, size + 4, counts, rtol=RTOL, cancel=task.cancel)
    return found.counts or counts


def _count_at_each_gamma(data: Dataset, totals: dict[str, Any], task: Task) -> tuple[Counts, ...]:
    done: tuple[Counts, ...] = ()
    limits: dict[str, Any] = {"tol": _OTHER_TOL, "time_limit": _OTHER_SECONDS}
    result = None
    for gamma in OTHER_GAMMAS:
        result = balance(data, gamma=gamma, start=result, cancel=task.cancel, **limits, **totals)
        if not result.converged:
            break
        for counts in sharpening_counts(result, cancel=task.cancel):
            task.report((*done, counts), fraction=len(done) / len(OTHER_GAMMAS))
        done += (counts,)
    return done


def picture(
    counts: Counts,
    blocks: Blocks | None,
    *,
    others: Sequence[Counts] = (),
    selected: float | None = None,
    height: int = 340,
) -> tuple[go.Figure, str]:
    level = blocks.n_blocks if blocks and blocks.structural_rank else None
    figure = count_curve(
        counts, blocks=level, other_gammas=others, selected=selected, height=height
    )
    parts = [describe_cluster(counts), _beside_blocks(counts, blocks) if blocks and level else ""]
    if counts.residual > 1e-6:
        parts.append(f"P is balanced only to a residual of {number(counts.residual)}.")
    return figure, " ".join(filter(None, parts))


def wants_other_gammas(now: CurrentProblem, blocks: Blocks | None) -> bool:
    """The switch for the other curves. It starts on where there are blocks and it is quick."""
    usual = bool(blocks and blocks.n_blocks > 1 and now.dataset.matrix.nnz <= _QUICK)
    about = "Also draw the count at other values of γ, to see the plateau form."
    return url.flag(st.toggle, "Other γ too", "ladder", url.following("ladder", usual), help=about)


def live_chart(
    job: jobs.Job[Counts],
    varying: jobs.Job[tuple[Counts, ...]] | None,
    spectrum: Spectrum | None,
    blocks: Blocks | None,
    selected: int | None,
    height: str,
) -> None:
    """The best count so far, those at other values of γ as they come, and a ring on one value."""
    followed = varying or job

    def draw() -> None:
        if counts := spectrum.counts if spectrum else job.latest:
            others = (varying and varying.latest) or ()
            gap = None if spectrum is None or selected is None else 1 - spectrum.values[selected]
            figure, caption = picture(counts, blocks, others=others, selected=gap)
            if varying and varying.done and len(others) < len(OTHER_GAMMAS):
                unsolved = number(OTHER_GAMMAS[len(others)])
                caption += f" The other curves end before γ = {unsolved}, which did not balance."
            title, live = "The whole spectrum", followed.running
            charts.chart(figure, caption, key="counts", title=title, height=height, live=live)
        if not counts:
            with progress.box(height):
                progress.status(job)
        elif followed.error is not None:
            progress.status(followed)

    followed.wait()
    jobs.live(followed, draw)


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
        return f"{pattern}: weak links make the rest."
    if not counts.gamma:
        return f"{pattern}."
    return f"A smaller γ draws a value for each of the {n:,} blocks towards 1."
