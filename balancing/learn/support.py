"""Lesson 2: the zeros alone decide whether a matrix can be balanced."""

import numpy as np
import plotly.graph_objects as go

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.verdict import Verdict, verdict
from balancing.core.arrays import Floats
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.text import number
from balancing.learn.by_hand import residual, scale_in_turn
from balancing.learn.lesson import HEIGHT, Lesson, Picture, curve, matrix_axes

_PATTERN = ("11.1..", "111...", "..111.", ".111.1", "...111", "....11")
_ERASED_IN_TURN = ((3, 1), (4, 3), (5, 4), (4, 4))
_STEPS = 600


def pattern(erased: int) -> Floats:
    """The lesson's matrix of ones, with so many of them erased."""
    A = np.array([[mark == "1" for mark in row] for row in _PATTERN], dtype=float)
    for position in _ERASED_IN_TURN[:erased]:
        A[position] = 0
    return A


def draw(erased: int) -> list[Picture]:
    A = pattern(erased)
    found, blocks = verdict(A), dmperm(A)
    errors = [residual(P) for P in scale_in_turn(A, _STEPS)[1:]]
    progress = theme.figure(
        [curve(np.arange(1, _STEPS + 1), errors, "error", theme.VERMILION)],
        theme.axis("step", range=[0, _STEPS]),
        theme.axis("largest error of a sum", log=True, range=[-15.5, 1], dtick=3, tickformat=""),
        height=HEIGHT,
    )
    doomed, last = found.vanishing[0].size, number(errors[-1])
    error = f"The {colored('error', theme.VERMILION)}"
    structure, outcome = {
        "exact": (
            f"**Total support**: every {colored('nonzero', theme.BLUE)} is part of a matching, "
            f"and they form {colored('one block', theme.GREEN)}.",
            f"{error} falls by a steady factor, until only rounding is left.",
        ),
        "limit": (
            f"**Support only**: the {colored(f'{doomed} entries', theme.VERMILION)} outside the "
            f"{colored(f'{blocks.n_blocks} blocks', theme.GREEN)} are part of no matching, and "
            "must shrink to 0.",
            f"{error} only creeps down: after {_STEPS} steps it is still {last}.",
        ),
        "impossible": (
            f"**No support**: {colored('rows 5 and 6', theme.VERMILION)} have only column 6. They "
            "need to put 2 there, and it may hold only 1.",
            f"{error} never falls below {number(min(errors))}: each step undoes the one before.",
        ),
    }[found.kind]
    return [
        Picture("The nonzeros", _pattern_figure(A, erased, found, blocks), structure),
        Picture("Scaling rows and columns in turn", progress, outcome),
    ]


def _pattern_figure(A: Floats, erased: int, found: Verdict, blocks: Blocks) -> go.Figure:
    kept = A > 0
    kept[found.vanishing] = False
    gone = np.array(_ERASED_IN_TURN[:erased], dtype=int).reshape(-1, 2).T
    kinds = (
        ("nonzero", np.nonzero(kept), theme.BLUE, "square"),
        ("must vanish", found.vanishing, theme.VERMILION, "diamond"),
        ("erased", gone, theme.GREY, "circle-open"),
    )
    traces = [
        go.Scatter(
            x=cols + 1 if cols.size else [None],  # the legend keeps its entry, and so its width
            y=rows + 1 if rows.size else [None],
            name=name,
            mode="markers",
            marker={"color": color, "symbol": symbol, "size": 15},
        )
        for name, (rows, cols), color, symbol in kinds
    ]
    x, y = matrix_axes(*A.shape)
    x |= {"constrain": "domain"}
    figure = theme.figure(traces, x, y | {"scaleanchor": "x"}, height=HEIGHT, showlegend=True)
    figure.update_layout(legend={"orientation": "v", "x": 1, "y": 1, "yanchor": "top"})
    impossible = found.kind == "impossible"
    for k in [-1] if impossible else range(blocks.n_blocks):  # the last has too many rows
        rows, cols = blocks.members(k)
        figure.add_shape(
            type="rect",
            x0=cols.min() + 0.5,
            x1=cols.max() + 1.5,
            y0=rows.min() + 0.5,
            y1=rows.max() + 1.5,
            line={"color": theme.VERMILION if impossible else theme.GREEN, "width": 2},
        )
    return figure


LESSON = Lesson(
    key="support",
    title="When balancing fails",
    short_title="When it fails",
    text=with_detail(
        "Erase entries, and see the error first creep and then get stuck. Scaling never fills a "
        "zero, so the zeros decide. A **matching** picks one nonzero in each row, all in different "
        "columns. A matrix can be balanced exactly if every nonzero is part of a matching.",
        "That is called *total support*. A balanced matrix is an average of matchings, so it has "
        "no room for any other entry. A matrix with at least one matching π has *support*: it "
        "balances in the limit, as the other entries shrink to 0. Once it is reordered into "
        "*blocks*, those entries lie above the blocks.",
    ),
    formula=r"a_{1\pi(1)}\,a_{2\pi(2)}\cdots a_{n\pi(n)} > 0",
    control="Entries erased",
    stops=range(len(_ERASED_IN_TURN) + 1),
    start=0,
    draw=draw,
    question="Erase one entry. Why must the entry in row 2, column 3 now vanish?",
    answer=(
        "Columns 1 and 2 must hold 2 between them, and only rows 1 and 2 can still give them "
        "anything. Those rows have just 2 to give, so nothing is left for their other entries. "
        "No finite factor turns an entry into 0, so the scalings have to grow for ever."
    ),
    page="structure",
)
