"""Lesson 6: a wider block takes fewer steps, each of which costs more. It pays only sometimes."""

import itertools
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

import plotly.graph_objects as go

from balancing.analysis.spectrum.leading_values import spectrum
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.text import number
from balancing.gallery.examples import DEFAULT_KEY, EXAMPLES
from balancing.learn.lesson import HEIGHT, Lesson, Picture, current_point, curve
from balancing.solvers.balance import balance
from balancing.solvers.krylov.ritz_reports import watching

SIZES = (1, 2, 4, 8, 16, 32, 64)
_COLORS = {"graded-links": theme.BLUE, DEFAULT_KEY: theme.GREEN}  # by the gallery's key
_ABOUT_EQUAL = 1.15  # a smaller ratio of two costs is not worth telling


class _Cost(NamedTuple):
    steps: int  # how often the solver multiplied its block, over all iterations
    products: int


@lru_cache(maxsize=2 * SIZES[-1])
def _cost(key: str, m: int) -> _Cost:
    """What block Arnoldi spends on a matrix of the gallery, at the settings it opens with."""
    entry, steps = EXAMPLES[key], itertools.count()
    gamma, tol = entry.settings.gamma, entry.settings.tol
    with watching(lambda _: next(steps)):
        result = balance(entry.build(), "block-arnoldi", gamma=gamma, tol=tol, block_size=m)
    return _Cost(next(steps), result.products)


@cache
def _cluster_size(key: str) -> int:
    entry = EXAMPLES[key]
    return spectrum(balance(entry.build(), gamma=entry.settings.gamma)).cluster_size


def draw(m: int) -> list[Picture]:
    sizes = sorted({*SIZES, m})
    return [*(_products(key, sizes, m) for key in _COLORS), _steps(sizes, m)]


def _products(key: str, sizes: list[int], m: int) -> Picture:
    products, cluster = [_cost(key, size).products for size in sizes], _cluster_size(key)
    color = _COLORS[key]
    shades = [color if size == m else theme.translucent(color, 0.3) for size in sizes]
    bars = go.Bar(y=products, name="products", marker={"color": shades}, hoverinfo="y")
    y = theme.axis("products", range=[0, 1.2 * max(products)], tickformat=",d")
    figure = theme.figure([bars], _size_axis(sizes), y, height=HEIGHT, showlegend=False)
    edge = bisect_left(sizes, cluster) - 0.5
    dashes = {"color": theme.VERMILION, "width": 2, "dash": "dash"}
    figure.add_shape(type="line", x0=edge, x1=edge, yref="paper", y0=0, y1=1, line=dashes)
    above = {"x": edge, "y": 1, "yref": "paper", "yanchor": "top", "xanchor": "right", "xshift": -3}
    label = {"text": f"cluster of {cluster}", "font_color": theme.VERMILION, "showarrow": False}
    figure.add_annotation(**above, **label)

    here, single, title = _cost(key, m).products, products[0], EXAMPLES[key].title
    lead = f"{colored(_setting(m), color)} costs {here:,} products"
    if here > _ABOUT_EQUAL * single:
        lead += f": **{number(here / single)} times** the work of {_setting(1)}"
    elif single > _ABOUT_EQUAL * here:
        lead += f": **only {here / single:.0%}** of the work of {_setting(1)}"
    elif m > 1:
        lead += f": about the work of {_setting(1)}"
    detail = (
        f"This matrix has {cluster} singular values close to 1, so the blocks to the right of the "
        f"{colored('dashed line', theme.VERMILION)} cover its cluster. These are runs of the app's "
        f"own block Arnoldi: choose “{title}” in the sidebar to repeat them on the Solve page."
    )
    return Picture(f"Work on {title}", figure, with_detail(f"{lead}.", detail))


def _steps(sizes: list[int], m: int) -> Picture:
    traces, counts = [], []
    for key, color in _COLORS.items():
        title, steps = EXAMPLES[key].title, [_cost(key, size).steps for size in sizes]
        line = curve(list(range(len(sizes))), steps, title, color).update(mode="lines+markers")
        traces += [line, current_point(sizes.index(m), _cost(key, m).steps)]
        counts.append(f"{_cost(key, m).steps:,} on {colored(title, color)}")
    y = theme.axis("steps", log=True, range=[0.9, 4.1])
    figure = theme.figure(traces, _size_axis(sizes), y, height=HEIGHT, showlegend=True)
    caption = with_detail(
        f"A wider block needs fewer steps: {_setting(m)} takes {' and '.join(counts)}.",
        "A step multiplies each vector of the block by the matrix and by its transpose, which "
        "makes 2m products. When a narrow block gains too little, the solver goes on with its "
        "first vector alone, so its steps are then as many, and as cheap, as those of m = 1.",
    )
    return Picture("Steps taken", figure, caption)


def _setting(m: int) -> str:
    return f"m\u00a0=\u00a0{m}"


def _size_axis(sizes: list[int]) -> dict[str, object]:
    """The block sizes, evenly spaced at the positions 0, 1, 2, …"""
    ticks = {"tickvals": list(range(len(sizes))), "ticktext": [str(size) for size in sizes]}
    return theme.axis("block size m", range=[-0.6, len(sizes) - 0.4], showgrid=False) | ticks


LESSON = Lesson(
    key="block-size",
    title="When a wider block pays",
    short_title="Block size",
    text=with_detail(
        "See the work drop on the first matrix, but rise on the second, as m grows. Block Arnoldi "
        "multiplies a block of **m** vectors in each step. A wider block needs fewer steps, but "
        "each costs m times as much. So it pays only sometimes, even if m covers the **cluster** "
        "of singular values near 1.",
        "An eigensolver has to tell the values of the cluster apart. A block with a vector for "
        "each of them does that exactly, by a small eigenproblem, and carries what it has found "
        "from one iteration to the next. A single vector has to find the values one by one, which "
        "is cheap as long as they are few.",
    ),
    formula=r"\text{work} \propto m \times \text{steps}",
    control="Block size m",
    stops=SIZES,
    start=32,
    draw=draw,
    question="Find the cheapest m for each matrix. Should m always cover the cluster?",
    answer=(
        "No. On Graded links the cheapest m is 32, the size of the cluster: those values lie at "
        "very different distances from 1, and a single vector loses most of them whenever its "
        "basis is full and it restarts. On Hidden blocks the cheapest is 1: a single vector sorts "
        "out six values quickly, and the steps that a block saves do not pay for its width. So "
        "try both m = 1 and a block that covers the cluster. Plain Arnoldi, which keeps more at a "
        "restart, often does as well as the best block."
    ),
    page="solve",
    view={"view": "playback", "scene": "ritz"},
)
