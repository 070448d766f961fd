"""Lesson 5: γ trades accuracy for speed."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from balancing.analysis.spectrum.leading_values import spectrum
from balancing.core.arrays import Floats
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.spectrum import count_curve
from balancing.figures.text import number
from balancing.gallery.generators import block_triangular
from balancing.learn.lesson import (
    CURRENT,
    HEIGHT,
    Lesson,
    Picture,
    current_point,
    curve,
    matrix_axes,
)
from balancing.solvers.balance import balance

GAMMAS = tuple(float(f"1e{exponent}") for exponent in range(-10, 1))
_LEAST_EXPONENT = -8  # of an entry, on the scale of colours


class _Outcome(NamedTuple):
    P: Floats
    iterations: int
    misplaced: float  # the percentage of the weight that γ = 0 would put elsewhere


@cache
def _limit() -> Floats:
    """The balanced matrix for γ = 0."""
    return balance(block_triangular(1.0), tol=1e-13).to_dense()


@lru_cache(maxsize=32)
def _outcome(gamma: float) -> _Outcome:
    result = balance(block_triangular(1.0), "sinkhorn", gamma=gamma, tol=1e-8)
    P = result.to_dense()
    return _Outcome(P, result.iterations, float(50 * np.abs(P - _limit()).sum() / P.sum()))


def draw(gamma: float) -> list[Picture]:
    here = _outcome(gamma)
    entries = with_detail(
        "The larger γ is, the more weight leaks out of the five blocks on the diagonal.",
        "With γ = 0 only those blocks would be left.",
    )
    trade = (
        f"{colored(f'At γ = {number(gamma)}', CURRENT)} it takes {here.iterations:,} iterations, "
        f"and {number(here.misplaced)}% of the weight is misplaced."
    )
    detail = (
        "These are iterations of Sinkhorn-Knopp, to eight digits. Weight is misplaced if γ = 0 "
        f"would put it elsewhere. Each {colored('dot', theme.BLUE)} is one stop of the slider."
    )
    return [
        Picture("The balanced matrix", _entries(here.P), entries),
        _singular_values(gamma),
        Picture("Speed against accuracy", _trade_off(here), with_detail(trade, detail)),
    ]


def _singular_values(gamma: float) -> Picture:
    found = spectrum(balance(block_triangular(1.0), gamma=gamma, tol=1e-13))
    assert found.counts is not None
    figure = count_curve(found.counts, blocks=5, height=HEIGHT)
    figure.update_xaxes(range=[-3, 0], dtick=1).update_yaxes(range=[-0.3, 8], dtick=1)
    lead = "No singular values stand well apart near 1 yet. Lower γ to see a plateau form."
    if plateau := found.counts.plateau:
        lead = (
            f"{plateau.size} singular values have gathered near 1, which shows as a "
            f"{colored('plateau', theme.VERMILION)}."
        )
    detail = (
        f"The {colored('curve', theme.BLUE)} counts the singular values within a distance δ of 1. "
        f"As γ falls, one for each block moves towards 1. Here 1 − σ₂ = "
        f"{number(1 - found.values[1])}."
    )
    return Picture("Singular values near 1", figure, with_detail(lead, detail))


def _trade_off(here: _Outcome) -> go.Figure:
    _, iterations, misplaced = zip(*map(_outcome, GAMMAS), strict=True)
    path = curve(iterations, misplaced, "every γ", theme.BLUE).update(mode="lines+markers")
    return theme.figure(
        [path, current_point(here.iterations, here.misplaced)],
        theme.axis("iterations", log=True, range=[0.5, 3.7]),
        theme.axis("weight misplaced, %", range=[0, 1.1 * max(misplaced)]),
        height=HEIGHT,
        showlegend=False,
    )


def _entries(P: Floats) -> go.Figure:
    ticks = list(range(_LEAST_EXPONENT, 1, 2))
    heatmap = go.Heatmap(
        z=np.log10(P),
        x0=1,
        y0=1,
        zmin=_LEAST_EXPONENT,
        zmax=0,
        colorscale=theme.SEQUENTIAL,
        colorbar={
            "tickvals": ticks,
            "ticktext": [number(10.0**tick) for tick in ticks],
            "title": {"text": "entry"},
            "thickness": 12,
            "outlinewidth": 0,
        },
        hovertemplate="row %{y}, column %{x}: 10<sup>%{z:.1f}</sup><extra></extra>",
    )
    x, y = (axis | {"dtick": 20, "constrain": "domain"} for axis in matrix_axes(*P.shape))
    return theme.figure([heatmap], x, y | {"scaleanchor": "x"}, height=HEIGHT)


LESSON = Lesson(
    key="gamma",
    title="What γ buys and what it distorts",
    short_title="Adding γ",
    text=with_detail(
        "Move γ, and see speed traded for accuracy. Adding a small **γ** to every entry leaves no "
        "zeros, so the matrix can always be balanced. But it is then another matrix: a large γ is "
        "quick and blurs the answer, and a small one is faithful and slow.",
        "This matrix has five blocks that are linked one way only, so without γ the iteration "
        "would only creep, as in lesson 2. The scalings magnify γ wherever weight is lacking.",
    ),
    formula=r"p_{ij} = r_i\,(a_{ij} + \gamma)\,c_j",
    control="γ, added to every entry",
    stops=GAMMAS,
    start=1e-8,
    draw=draw,
    question="Go from γ = 10⁻⁵ to 10⁻¹⁰. Is the distortion 100,000 times smaller?",
    answer=(
        "No, only about 10 times. Weight has to travel in a loop: down the chain of five blocks by "
        "four real links, and back by one link of size γ. Scaling cannot change the product of the "
        "five, and balance makes them alike, so each comes out near the fifth root of γ. A tiny γ "
        "can have a far from tiny effect."
    ),
    page="spectrum",
)
