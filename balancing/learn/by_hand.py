"""Lesson 1: rows, columns, rows, columns."""

import numpy as np
import plotly.graph_objects as go

from balancing.analysis.verdict import verdict
from balancing.core.arrays import Floats
from balancing.figures import theme
from balancing.figures.text import number
from balancing.learn.lesson import HEIGHT, Lesson, Picture, curve, table_axes, you_are_here

MATRIX = ((8.0, 1.0, 1.0), (4.0, 6.0, 0.0), (1.0, 2.0, 3.0))
STEPS = 16
_ROUNDING = 1e-15
_OUTLOOK = {
    "exact": "Further steps take this towards 0.",
    "limit": "With these zeros it only creeps down: lesson 2 says why.",
    "impossible": "With these zeros it can never reach 0: lesson 2 says why.",
}


def alternate(A: Floats, steps: int) -> list[Floats]:
    """A and what it becomes as rows, then columns, and so on are divided by their sums."""
    matrices = [A]
    for step in range(steps):
        sums = matrices[-1].sum(axis=1 - step % 2, keepdims=True)
        matrices.append(matrices[-1] / np.where(sums > 0, sums, 1))
    return matrices


def worst_sum(P: Floats) -> float:
    """The residual, raised to rounding level if need be so that a log axis can show it."""
    return max(float(np.abs(np.r_[P.sum(0), P.sum(1)] - 1).max()), _ROUNDING)


def draw(step: int, matrix: Floats) -> list[Picture]:
    kind = verdict(matrix).kind
    matrices = alternate(matrix, STEPS)
    errors = [worst_sum(P) for P in matrices]
    done = ("columns", "rows")[step % 2]
    told = f"The {done} were just divided by their sums." if step else "Nothing is scaled yet."
    progress = theme.figure(
        [
            curve(np.arange(STEPS + 1), errors, "error", theme.VERMILION),
            you_are_here(step, errors[step]),
        ],
        theme.axis("step"),
        theme.axis("largest |sum − 1|", log=True),
        height=HEIGHT,
        showlegend=False,
    )
    off = "0" if errors[step] == _ROUNDING else number(errors[step])
    return [
        Picture(
            f"After step {step}",
            _with_sums(matrices[step], ".3f" if step else ".4g"),
            f"{told} Green sums are 1.",
        ),
        Picture("The residual", progress, f"The worst sum is off by {off}. {_OUTLOOK[kind]}"),
    ]


def _with_sums(P: Floats, digits: str) -> go.Figure:
    n = len(P)
    indices = np.arange(1, n + 1)
    sums = np.r_[P.sum(1), P.sum(0)]
    colours = np.where(abs(sums - 1) < 5e-4, theme.GREEN, theme.VERMILION)
    shades = [[0, theme.translucent(theme.BLUE, 0.05)], [1, theme.translucent(theme.BLUE, 0.55)]]
    cells = go.Heatmap(
        z=P,
        x=indices,
        y=indices,
        zmin=0,
        colorscale=shades,
        showscale=False,
        xgap=2,
        ygap=2,
        hoverinfo="skip",
    )
    x, y = table_axes(n + 1, n + 1)
    ticks = {"tickvals": [*indices, n + 1], "ticktext": [*map(str, indices), "sum"]}
    figure = theme.figure([cells], x | ticks, y | ticks, height=HEIGHT, showlegend=False)
    places = [*((n + 1, i) for i in indices), *((j, n + 1) for j in indices)]
    for (column, row), total, colour in zip(places, sums, colours, strict=True):
        font = {"color": colour, "size": 16, "weight": "bold"}
        figure.add_annotation(x=column, y=row, text=f"{total:{digits}}", font=font, showarrow=False)
    for (i, j), value in np.ndenumerate(P):
        figure.add_annotation(
            x=j + 1,
            y=i + 1,
            text=f"{value:{digits}}" if value else "0",
            font={"size": 16},
            showarrow=False,
        )
    return figure


LESSON = Lesson(
    key="by-hand",
    title="Balancing by hand",
    text=(
        "We want every row and every column to add up to 1, and may only multiply whole rows and "
        "whole columns by positive numbers. Divide each row by its sum: the rows are right, the "
        "columns wrong. Divide each column by its sum: now the rows are off, but by less. Taking "
        "turns like this is the **Sinkhorn-Knopp** iteration."
    ),
    formula=(
        r"\begin{gathered} p_{ij} = r_i\,a_{ij}\,c_j \\"
        r"\textstyle\sum_j p_{ij} = \sum_i p_{ij} = 1 \end{gathered}"
    ),
    control="Steps taken",
    stops=range(STEPS + 1),
    start=0,
    draw=draw,
    question="Go to step 16, then multiply the first row of your matrix by 10. What changes?",
    answer=(
        "Nothing. Step 1 divides that row by a sum ten times as large, which cancels your factor. "
        "Scale a column instead and the early steps differ, yet they lead to the same place: the "
        "balanced matrix keeps only what no scaling of rows and columns can change."
    ),
    matrix=MATRIX,
)
