"""The charts of an experiment's outcome, each with a sentence on what this result shows."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from balancing.core.wording import counted
from balancing.experiments.outcomes import Missing, Outcome, Swept
from balancing.experiments.studies import Study
from balancing.experiments.sweep import SYMBOLS, Ratio
from balancing.figures import curves, matrices, sweeps, theme
from balancing.figures.singular_values import singular_values
from balancing.figures.sweep_tables import cost_text, ratio_text
from balancing.figures.text import number

_PIXELS = 260
_WAITING = "The points appear as the runs end."


class Chart(NamedTuple):
    """A figure with a ``name`` for its file, and a ``title`` and ``caption`` in plain text."""

    name: str
    title: str
    figure: go.Figure
    caption: str


def charts_of(outcome: Outcome) -> list[Chart]:
    """The charts of a sweep or of one of the paper's figures. A missing matrix has none."""
    if isinstance(outcome, Missing):
        return []
    if isinstance(outcome, Swept):
        charts = _sweep_charts(outcome)
    else:
        charts = _STUDY_CHARTS[outcome.part.kind](outcome)
    stem = "-".join(re.findall("[a-z0-9]+", outcome.matrix.lower()))[:40] or "matrix"
    return [chart._replace(name=f"{stem}-{chart.name}") for chart in charts]


def _sweep_charts(swept: Swept) -> list[Chart]:
    first = swept.sweep.series[0]
    cost = Chart("cost", "Cost", sweeps.cost_curves(swept), _cost_caption(swept))
    if any(series.method != first.method for series in swept.sweep.series):
        title = f"Gain over {first.title}"
        return [cost, Chart("ratio", title, sweeps.ratio_curves(swept), _ratio_caption(swept))]
    figure = sweeps.residual_curves(swept)
    return [cost, Chart("residual", "True residual", figure, _residual_caption(swept))]


def _at(swept: Swept, value: float) -> str:
    return f"{SYMBOLS[swept.sweep.parameter]} = {number(value, 3)}"


def _cost_caption(swept: Swept) -> str:
    series = (swept.sweep.affected or swept.sweep.series)[0]
    points = [point for point in swept.of(series) if not point.refused]
    if not points:
        return f"{series.title} could not run." if swept.of(series) else _WAITING
    unit = "" if swept.measure == "seconds" else f" {swept.measure}"
    ends = dict.fromkeys([points[0], points[-1]])
    costs = " and ".join(
        f"{cost_text(p, swept.measure)}{unit} at {_at(swept, p.value)}" for p in ends
    )
    unfinished = any(not (point.finished or point.refused) for point in swept.points)
    marks = " A triangle marks a run that did not finish." if unfinished else ""
    return f"{series.title} takes {costs}.{marks}"


def _ratio_caption(swept: Swept) -> str:
    rivals = swept.sweep.series[1:]
    rivals = tuple(series for series in rivals if series in swept.sweep.affected) or rivals
    known = [
        (step, ratio.value, ratio, series)
        for series in rivals
        for step, ratio in enumerate(swept.ratios(series))
        if ratio
    ]
    if not known:
        done = len(swept.points) == swept.sweep.size
        return "No pair of runs gives a ratio." if done else _WAITING
    exact = [item for item in known if item[2].relation == "="]
    step, _, ratio, series = max(exact or known, key=lambda item: item[:2])
    paper = swept.published_ratios
    theirs = f"; the paper has {ratio_text(Ratio(paper[step], '='))}" if paper else ""
    bound = "" if exact == known else " A triangle marks a bound, where one run did not finish."
    return (
        f"A point above 1 is a method that is cheaper than {swept.sweep.series[0].title}. "
        f"At {_at(swept, swept.sweep.values[step])}, {series.title} has a ratio of "
        f"{ratio_text(ratio)}{theirs}.{bound}"
    )


def _residual_caption(swept: Swept) -> str:
    points = [point for point in swept.points if not point.refused]
    if not points:
        return "No run has a residual." if swept.points else _WAITING
    worst = max(points, key=lambda point: point.residual)
    return (
        f"Each point is the error in the sums when a run ended. The largest is "
        f"{number(worst.residual)}, for {worst.series.title} at {_at(swept, worst.value)}."
    )


def _history_figure(study: Study, y_title: str, field: str, offset: float = 0) -> go.Figure:
    assert study.result is not None
    steps = np.array([record.iteration for record in study.result.history])
    values = np.array([getattr(record, field) for record in study.result.history]) - offset
    shown = np.isfinite(values) & (values > 0)
    method = study.result.method
    trace = go.Scatter(
        x=steps[shown],
        y=values[shown],
        mode="lines+markers",
        line=theme.method_line(method),
        marker={"color": theme.method_style(method).color, "size": 8},
        hovertemplate="step %{x}: %{y:.3e}<extra></extra>",
    )
    return theme.figure([trace], theme.axis("outer step k", dtick=1), theme.axis(y_title, log=True))


def _theta_charts(study: Study) -> list[Chart]:
    theta = _history_figure(study, "θ<sub>k</sub> − 1", "theta", offset=1)
    hilbert = _history_figure(study, "Hilbert distance", "hilbert")
    excess, distance = theta.data[0].y, hilbert.data[0].y
    return [
        Chart(
            "theta",
            "The dominant eigenvalue",
            theta,
            f"The eigenvalue comes down to 1. Its excess falls from {number(excess[0], 3)} to "
            f"{number(excess[-1])}. A step at which it is 1 to rounding has no point.",
        ),
        Chart(
            "hilbert",
            "Distance between iterates",
            hilbert,
            f"The steps start at {number(distance[0])} in Hilbert's metric and end at "
            f"{number(distance[-1])}. The curve bends down: convergence is faster than linear.",
        ),
    ]


def _spy_charts(study: Study) -> list[Chart]:
    data = study.dataset
    caption = f"{counted(data.matrix.nnz, 'nonzero')} in {counted(data.matrix.shape[0], 'row')}."
    figure = matrices.pattern(data, pixels=_PIXELS)
    if (step := figure.data[0].dx) > 1:
        caption += f" A cell covers {step:,} × {step:,} entries."
    return [Chart("spy", data.name, figure, caption)]


def _block_charts(study: Study) -> list[Chart]:
    data, blocks = study.dataset, study.blocks
    assert blocks is not None
    figure = matrices.blocks(data, blocks, pixels=_PIXELS)
    caption = f"{counted(blocks.n_blocks, 'block')} on the diagonal, and nothing below them."
    return [*_spy_charts(study), Chart("permuted", f"{data.name}, permuted", figure, caption)]


def _cluster_charts(study: Study) -> list[Chart]:
    result, values, blocks = study.result, study.spectrum, study.blocks
    assert result is not None and values is not None and blocks is not None
    return [
        Chart(
            "error",
            "Error",
            curves.convergence(result, x="iteration", log_x=False),
            f"The residual is {number(result.residual)} after "
            f"{counted(result.iterations, 'outer step')}; the paper takes "
            f"{study.part.published['iterations']}. The grey line is τ.",
        ),
        Chart(
            "singular-values",
            "Singular values",
            singular_values(values.values, values.cluster_size, blocks=blocks.n_blocks),
            f"The cluster at 1 holds {counted(values.cluster_size, 'value')}, and the pattern has "
            f"{counted(blocks.n_blocks, 'block')}.",
        ),
    ]


_STUDY_CHARTS: dict[str, Callable[[Study], list[Chart]]] = {
    "theta": _theta_charts,
    "spy": _spy_charts,
    "blocks": _block_charts,
    "cluster": _cluster_charts,
}
