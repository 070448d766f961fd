"""Lesson 1: rows, columns, rows, columns."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from balancing.analysis.verdict import verdict
from balancing.core.arrays import Floats
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.text import number
from balancing.learn.lesson import (
    CURRENT,
    HEIGHT,
    Lesson,
    Picture,
    current_point,
    curve,
    matrix_axes,
)

MATRIX = ((8.0, 1.0, 1.0), (4.0, 6.0, 0.0), (1.0, 2.0, 3.0))
STEPS = 16
_ROUNDING = 1e-15
_OUTLOOK = {
    "exact": "Further steps take this towards 0.",
    "limit": "With these zeros it only creeps down: lesson 2 says why.",
    "impossible": "With these zeros it can never reach 0: lesson 2 says why.",
}


def scale_in_turn(A: Floats, steps: int) -> list[Floats]:
    """A and what it becomes as rows, then columns, and so on are divided by their sums."""
    matrices = [A]
    for step in range(steps):
        sums = matrices[-1].sum(axis=1 - step % 2, keepdims=True)
        matrices.append(matrices[-1] / np.where(sums > 0, sums, 1))
    return matrices


def residual(P: Floats) -> float:
    """The largest error of a sum, but at least rounding level, so that a log axis can show it."""
    return max(float(np.abs(np.r_[P.sum(0), P.sum(1)] - 1).max()), _ROUNDING)


def draw(step: int, matrix: Floats) -> list[Picture]:
    kind = verdict(matrix).kind
    matrices = scale_in_turn(matrix, STEPS)
    errors = [residual(P) for P in matrices]
    done = ("columns", "rows")[step % 2]
    told = f"The {done} were just divided by their sums." if step else "Nothing is scaled yet."
    progress = theme.figure(
        [
            curve(np.arange(STEPS + 1), errors, "error", theme.VERMILION),
            current_point(step, errors[step]),
        ],
        theme.axis("step", range=[-0.5, STEPS + 0.5]),
        theme.axis("largest error of a sum", log=True),
        height=HEIGHT,
        steady=True,
        showlegend=False,
    )
    off = "0" if errors[step] == _ROUNDING else number(errors[step])
    return [
        Picture(
            f"After step {step}" if step else "A and its sums",
            _matrix_with_sums(matrices[step], ".3f" if step else ".4g"),
            f"{told} A sum turns {colored('green', theme.GREEN)} when it rounds to 1.",
        ),
        Picture(
            "The residual",
            progress,
            f"The worst sum is {colored(f'off by {off}', CURRENT)}. {_OUTLOOK[kind]}",
        ),
    ]


def _matrix_with_sums(P: Floats, digits: str) -> go.Figure:
    n = len(P)
    indices = np.arange(1, n + 1)
    sums = np.r_[P.sum(1), P.sum(0)]
    colors = np.where(abs(sums - 1) < 5e-4, theme.GREEN, theme.VERMILION)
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
    x, y = matrix_axes(n + 1, n + 1)
    ticks = {"tickvals": [*indices, n + 1], "ticktext": [*map(str, indices), "sum"]}
    places = [(i + 1, n + 1) for i in range(n)] + [(n + 1, j + 1) for j in range(n)]
    labels = [
        _label(*place, f"{total:{digits}}", color=color, weight="bold")
        for place, total, color in zip(places, sums, colors, strict=True)
    ]
    for (i, j), value in np.ndenumerate(P):
        labels.append(_label(i + 1, j + 1, f"{value:{digits}}" if value else "0"))
    layout: dict[str, Any] = {"height": HEIGHT, "showlegend": False, "annotations": labels}
    return theme.figure([cells], x | ticks, y | ticks, **layout)


def _label(row: int, column: int, text: str, **font: str) -> dict[str, object]:
    return {"x": column, "y": row, "text": text, "font": {"size": 16, **font}, "showarrow": False}


LESSON = Lesson(
    key="by-hand",
    title="Balancing by hand",
    short_title="By hand",
    text=with_detail(
        "Watch the sums: every row and every column should add up to 1. Divide each row by its "
        "sum, and the rows are right. Divide each column by its sum, and the rows are off again, "
        "but by less. Taking turns like this is the **Sinkhorn-Knopp** iteration.",
        "We may only multiply whole rows and whole columns of A by positive numbers, r and c. The "
        "result is the balanced matrix P. The largest error of a sum is called the *residual*. "
        "Elsewhere in the app, a step on the rows and one on the columns count as one iteration.",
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
    page="solve",
    view={"view": "playback", "scene": "matrix"},
    matrix=MATRIX,
)
