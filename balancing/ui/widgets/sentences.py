"""What to see in each result, as Markdown."""

import math
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.counts import NOISE
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset
from balancing.experiments.race import Lane
from balancing.figures.captions import method_name
from balancing.figures.text import duration, number
from balancing.result import Record, Result

NOTABLE_SHARE = 0.01  # of P; above this the γ term is no longer a small change


def pattern(dataset: Dataset, cell: tuple[int, int]) -> str:
    matrix = dataset.matrix
    if not matrix.nnz:
        return "Every entry is zero, so there is nothing to draw."
    share = percent(matrix.nnz / (matrix.shape[0] * matrix.shape[1]))
    return f"{counted(matrix.nnz, 'nonzero')}, {share} of the entries.{_binning(cell)}"


def _binning(cell: tuple[int, int]) -> str:
    return (
        f" Each dot covers {cell[0]:,}\u00a0×\u00a0{cell[1]:,}: drag to zoom."
        if max(cell) > 1
        else ""
    )


def impossible(shortfall: float) -> str:
    return (
        "This matrix **cannot be balanced** as it is: its nonzeros lie so that "
        f"{percent(shortfall)} of the totals has nowhere to go."
    )


def only_diagonal(dataset: Dataset, blocks: Blocks, gamma: float) -> str:
    """With the default totals. Empty unless the pattern leaves nothing off the diagonal."""
    n = blocks.n_blocks
    is_triangular = dataset.matrix.shape == (n, n) and blocks.structural_rank == n
    if not (is_triangular and np.array_equal(blocks.row_order, blocks.col_order)):
        return ""
    if dataset.matrix.nnz == n:
        return ""
    vanishes = "would vanish but for γ" if gamma else "vanishes, so P is only a diagonal matrix"
    return (
        f"**Every off-diagonal entry {vanishes}.** If this is half of a symmetric matrix, "
        "symmetrise it on the Data page."
    )


def permuted(blocks: Blocks) -> str:
    if not blocks.structural_rank:
        return "With no entries, no row can be matched to a column."
    rows, cols = np.diff(blocks.row_bounds), np.diff(blocks.col_bounds)
    if blocks.n_blocks == 1 and rows[0] == cols[0]:
        return "One block: no permutation splits this pattern."
    if blocks.n_blocks == 1:
        spare = "row" if rows[0] > cols[0] else "column"
        return f"One block: any {spare} can be the one left over when rows are matched to columns."
    top = int(np.argmax(rows * cols))
    return (
        f"**{blocks.n_blocks:,} blocks**, outlined; the largest is {rows[top]:,} × {cols[top]:,}."
    )


def entries(dataset: Dataset, cell: tuple[int, int]) -> str:
    values = dataset.matrix.data
    if not values.size:
        return "Every entry is zero."
    return f"The nonzeros {extent(values)}.{_binning(cell)}"


def balanced(result: Result) -> str:
    sums = f"No sum has a relative error above {number(result.residual)}."
    if not result.residual:
        sums = "Every sum equals its total."
    if not result.converged:
        sums = f"**Not balanced to τ**: the residual is {number(result.residual)}."
    return f"{sums} Cells under a millionth of the largest are blank."


def gamma_share(result: Result) -> str:
    """How much of P is not the visitor's matrix. Empty with γ = 0."""
    share = result.gamma_share
    if not result.gamma:
        return ""
    if share <= NOTABLE_SHARE:
        return f"The γ term carries only {number(share)} of P's total."
    return f"**The added γ term carries {percent(share)} of the balanced matrix P.**"


def race(lanes: Sequence[Lane], running: bool, cost: str = "seconds") -> str:
    """Who leads by ``cost``, which is "seconds" or "products", and how Sinkhorn-Knopp fares."""

    def spent(run: Result | Record) -> str:
        return duration(run.seconds) if cost == "seconds" else counted(run.products, "product")

    done = [lane.result for lane in lanes if lane.result and lane.result.converged]
    if not done:
        if running:
            return "Lower is better. A method is done when its curve reaches the grey line at τ."
        best = [lane.result.residual for lane in lanes if lane.result]
        closest = f" The smallest residual is {number(min(best))}." if best else ""
        if any(lane.result and lane.result.stall == "rounding" for lane in lanes):
            closest += " Rounding allows no better: raise τ."
        return f"No method reached τ.{closest}"
    if not any(result.iterations for result in done):
        return "The first scaling of the rows balances this matrix, so there is nothing to race."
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


def slope(spectrum: Spectrum, tol: float) -> str:
    """The pace that σ₂ sets for Sinkhorn-Knopp."""
    if len(spectrum.values) < 2 or spectrum.rate < 1e-12:
        return "With no second singular value above 0, one Sinkhorn-Knopp step is enough."
    if not predicts_steps(spectrum.rate, tol):
        return "σ₂ is 1 within τ, so it predicts no rate for Sinkhorn-Knopp."
    steps = math.log(0.1) / math.log(spectrum.rate)
    amount = f"{float(f'{steps:.2g}'):,.0f}" if 10 <= steps < 1e6 else number(steps)
    return f"σ₂² = {rate(spectrum)} predicts {amount} Sinkhorn-Knopp steps for each digit."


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
