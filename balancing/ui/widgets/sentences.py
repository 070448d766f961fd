"""What to see in each result, as Markdown."""

import math
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counts import NOISE
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.core.soft_totals import soft_rate
from balancing.core.wording import counted, percent, plural
from balancing.dataset import Dataset
from balancing.experiments.race import Lane
from balancing.figures.captions import method_name, with_detail
from balancing.figures.text import duration, number
from balancing.result import Record, Result
from balancing.ui.runtime.state import CurrentProblem


def pattern(dataset: Dataset, cell: tuple[int, int]) -> str:
    matrix = dataset.matrix
    if not matrix.nnz:
        return "Every entry is zero, so there is nothing to draw."
    share = percent(matrix.nnz / (matrix.shape[0] * matrix.shape[1]))
    nonzeros = f"{counted(matrix.nnz, 'nonzero')} {plural(matrix.nnz, 'fills', 'fill')}"
    return with_detail(f"{nonzeros} {share} of the matrix.", _binning(cell))


def _binning(cell: tuple[int, int]) -> str:
    if max(cell) == 1:
        return ""
    return f"Each dot covers {cell[0]:,}\u00a0×\u00a0{cell[1]:,} entries. Drag to zoom in."


def permuted(blocks: Blocks) -> str:
    if not blocks.structural_rank:
        return "With no entries, no row can be matched to a column."
    rows, cols = np.diff(blocks.row_bounds), np.diff(blocks.col_bounds)
    rank = (
        f"The structural rank is {blocks.structural_rank:,}: that many rows can each be matched to "
        "a column of their own."
    )
    if blocks.n_blocks == 1:
        spare = "row" if rows[0] > cols[0] else "column"
        left_over = f"In such a matching, any {spare} can be the one left over."
        lead = "It is one block, however it is reordered."
        return with_detail(lead, rank, left_over if rows[0] != cols[0] else "")
    top = int(np.argmax(rows * cols))
    largest = f"The largest has {counted(rows[top], 'row')} and {counted(cols[top], 'column')}."
    return with_detail(f"Reordered, it falls into **{blocks.n_blocks:,} blocks**.", largest, rank)


def entries(dataset: Dataset, cell: tuple[int, int]) -> str:
    values = dataset.matrix.data
    if not values.size:
        return "Every entry is zero."
    return with_detail(f"The nonzeros {extent(values)}.", _binning(cell))


def balanced(result: Result) -> str:
    error = number(result.residual)
    lead, accuracy = "Every sum meets its total.", f"The largest relative error is {error}."
    if result.softness:
        lead, accuracy = "The sums come only part of the way to their totals.", result.notes[0]
    if not result.converged:
        lead, accuracy = "**The solver stopped short of τ.**", f"The residual is still {error}."
    return with_detail(lead, accuracy, "Cells under a millionth of the largest are blank.")


def race(lanes: Sequence[Lane], running: bool, cost: str = "seconds") -> str:
    """Who leads by ``cost``, which is "seconds" or "products", and how Sinkhorn-Knopp fares."""

    def spent(run: Result | Record) -> str:
        return duration(run.seconds) if cost == "seconds" else counted(run.products, "product")

    done = [lane.result for lane in lanes if lane.result and lane.result.converged]
    if not done:
        if running:
            return "Each curve is one method's error. The first down to the grey line wins."
        best = [lane.result.residual for lane in lanes if lane.result]
        closest = f" The smallest residual is {number(min(best))}." if best else ""
        if any(lane.result and lane.result.stall == "rounding" for lane in lanes):
            closest += " Rounding allows no better: raise τ."
        return f"No method reached the tolerance.{closest}"
    if not any(result.iterations for result in done):
        return "One scaling of the rows is enough here, so there is nothing to race."
    first = min(done, key=attrgetter(cost))
    line = f"{method_name(first.method)} reached τ in {spent(first)}"
    rival = next((lane for lane in lanes if lane.method == "sinkhorn"), None)
    if rival is None or rival.result is first or not rival.history:
        return f"{line}."
    if rival.result and rival.result.converged:
        return f"{line}; {method_name('sinkhorn')} needed {spent(rival.result)}."
    last = rival.result or rival.history[-1]
    stands = f"{'is' if running else 'was still'} at {number(last.residual)} after {spent(last)}"
    return f"{line}; {method_name('sinkhorn')} {stands}."


def slope(spectrum: Spectrum, now: CurrentProblem) -> str:
    """The pace that σ₂ and the softness set for Sinkhorn-Knopp."""
    sinkhorn, pace = method_name("sinkhorn"), soft_rate(spectrum.rate, now.softness)
    if len(spectrum.values) < 2 or pace < 1e-12:
        return f"One step of {sinkhorn} is enough here."
    if not predicts_steps(pace, now.tol):
        return f"The second value is too close to 1 to predict the pace of {sinkhorn}."
    steps = math.log(0.1) / math.log(pace)
    amount = f"{float(f'{steps:.2g}'):,.0f}" if 10 <= steps < 1e6 else number(steps)
    cause = "The second singular value predicts"
    if now.softness:
        cause = "The softness and the second singular value predict"
    return f"{cause} {amount} steps of {sinkhorn} for each digit."


def predicts_steps(rate: float, tol: float) -> bool:
    """Whether σ₂² can be told from 1 in a matrix that is balanced only to ``tol``."""
    return bool(1 - rate >= np.clip(10 * tol, NOISE, 1e-6))


def rate(spectrum: Spectrum) -> str:
    if 0.99 < spectrum.rate < 1:
        return f"1\u00a0−\u00a0{number(1 - spectrum.rate)}"
    return number(spectrum.rate if spectrum.rate > NOISE**2 else 0, 3)


def extent(sums: np.ndarray) -> str:
    low, high = number(float(sums.min()), 3), number(float(sums.max()), 3)
    return f"are all {low}" if low == high else f"run from {low} to {high}"
