"""The count of all singular values: its jobs, its picture and its caption."""

from collections.abc import Sequence

import plotly.graph_objects as go
import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counting import sharpening_counts
from balancing.analysis.spectrum.counts import Counts
from balancing.analysis.spectrum.description import describe_cluster
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum_with
from balancing.core.wording import counted
from balancing.figures.spectrum import count_curve
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers.balance import balance
from balancing.ui.runtime import jobs, url
from balancing.ui.runtime.state import Current
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, panels

RTOL = 0.01
RUNGS = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14)
_RUNG_TOL, _RUNG_LIMIT = 1e-9, 30.0  # seconds
_FEW, _QUICK = 30, 500_000  # a plateau this low is computed outright, up to this many nonzeros


def counting(now: Current, result: Result) -> jobs.Job[Counts]:
    """Reports a rough count at once, and sharper ones as they come."""

    def work(task: Task) -> Counts:
        for counts in sharpening_counts(result, cancel=task.cancel):
            task.report(counts)
        size = counts.plateau.size if counts.plateau else 0
        if counts.exact or not 0 < size <= _FEW or now.dataset.matrix.nnz > _QUICK:
            return counts
        # An estimate may be out by 3, which is much for a handful of blocks.
        found = spectrum_with(result, size + 4, counts, rtol=RTOL, cancel=task.cancel)
        return found.counts or counts

    return jobs.start("counts", now.key, work, label="Counting the singular values")


def climbing(now: Current) -> jobs.Job[tuple[Counts, ...]]:
    """The count at each γ of the ladder. It ends at the first that cannot be balanced in time."""

    def work(task: Task) -> tuple[Counts, ...]:
        ladder: tuple[Counts, ...] = ()
        result = None
        for gamma in RUNGS:
            result = balance(
                now.dataset,
                gamma=gamma,
                tol=_RUNG_TOL,
                start=result,
                time_limit=_RUNG_LIMIT,
                cancel=task.cancel,
                **now.totals.options(),
            )
            if not result.converged:
                break
            for counts in sharpening_counts(result, cancel=task.cancel):
                task.report((*ladder, counts), fraction=len(ladder) / len(RUNGS))
            ladder += (counts,)
        return ladder

    return jobs.start("ladder", (now.matrix_key, now.totals.key), work, label="Varying γ")


def picture(
    counts: Counts,
    blocks: Blocks | None,
    *,
    ladder: Sequence[Counts] = (),
    selected: float | None = None,
    height: int = 340,
) -> tuple[go.Figure, str]:
    level = blocks.n_blocks if blocks and blocks.structural_rank else None
    figure = count_curve(
        counts, blocks=level, other_gammas=ladder, selected=selected, height=height
    )
    parts = [describe_cluster(counts), _beside_blocks(counts, blocks) if blocks and level else ""]
    if counts.residual > 1e-6:
        parts.append(f"P is balanced only to a residual of {number(counts.residual)}.")
    return figure, " ".join(filter(None, parts))


def wants_ladder(now: Current, blocks: Blocks | None) -> bool:
    """The switch for the ladder. It starts on where there are blocks and it is quick."""
    usual = bool(blocks and blocks.n_blocks > 1 and now.dataset.matrix.nnz <= _QUICK)
    about = "Also draw the count at other values of γ, to see the plateau form."
    return url.flag(st.toggle, "Ladder of γ", "ladder", url.following("ladder", usual), help=about)


def live_chart(
    job: jobs.Job[Counts],
    climb: jobs.Job[tuple[Counts, ...]] | None,
    spectrum: Spectrum | None,
    blocks: Blocks | None,
    selected: int | None,
    height: str,
) -> None:
    """The best count so far, with the ladder's curves as they come and a ring on one value."""
    followed = climb or job

    def draw() -> None:
        if counts := spectrum.counts if spectrum else job.latest:
            ladder = (climb and climb.latest) or ()
            gap = None if spectrum is None or selected is None else 1 - spectrum.values[selected]
            figure, caption = picture(counts, blocks, ladder=ladder, selected=gap)
            if climb and climb.done and len(ladder) < len(RUNGS):
                caption += f" The ladder ends as γ = {number(RUNGS[len(ladder)])} did not balance."
            title, live = "The whole spectrum", followed.running
            charts.chart(figure, caption, key="counts", title=title, height=height, live=live)
        if not counts:
            with panels.box(height):
                jobs.status(job)
        elif followed.error is not None:
            jobs.status(followed)

    jobs.settle(followed)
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
