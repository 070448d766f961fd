"""Lesson 8: the vectors of the cluster name the communities."""

import numpy as np
import plotly.graph_objects as go
from scipy.optimize import linear_sum_assignment

from balancing.analysis.communities import communities
from balancing.analysis.spectrum.leading_values import spectrum
from balancing.core.arrays import Floats, Ints
from balancing.core.wording import counted
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.singular_values import singular_values
from balancing.gallery.generators import planted_communities
from balancing.learn.lesson import HEIGHT, Lesson, Picture
from balancing.solvers.balance import balance

_PLANTED = 5
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")


def draw(eps: float) -> list[Picture]:
    network = planted_communities(eps)
    planted = np.array(network.row_attributes["group"]) - 1
    found = spectrum(balance(network), k=12, vectors=True)
    groups = communities(network)
    assert found.right is not None

    values = singular_values(found.values, _PLANTED, height=HEIGHT).update_yaxes(range=[0.3, 1.05])
    values.update_traces(name="the first five", selector=0)
    fifth, sixth = found.values[_PLANTED - 1 : _PLANTED + 1]
    right = _agreement(groups.labels, planted)
    outcome = (
        f"The search finds {counted(groups.k, 'group')}, with {right} of {planted.size} nodes "
        "placed rightly."
        if groups.has_structure
        else "The search finds no groups that chance would not explain."
    )
    return [
        Picture(
            "Singular values of P",
            values,
            with_detail(
                f"A gap of {fifth - sixth:.3f} separates "
                f"{colored('the first five', theme.VERMILION)} values from "
                f"{colored('the rest', theme.BLUE)}.",
                f"σ₅ = {fifth:.3f} and σ₆ = {sixth:.3f}.",
            ),
        ),
        Picture(
            "The nodes, by two vectors",
            _embedding(found.right[:, 1:3], planted),
            with_detail(
                f"Each dot is a node, in the colour of its planted group. {outcome}",
                "A node's place is given by its entries in the second and the third singular "
                "vector. The search is that of the Communities page.",
            ),
        ),
    ]


def _agreement(found: Ints, planted: Ints) -> int:
    """The nodes in the right group, once the groups are paired up in the best way."""
    table = np.zeros((found.max() + 1, _PLANTED), dtype=int)
    np.add.at(table, (found, planted), 1)
    return int(table[linear_sum_assignment(table, maximize=True)].sum())


def _embedding(points: Floats, planted: Ints) -> go.Figure:
    # A singular vector's sign is arbitrary: fix it, or the picture would flip as ε moves.
    points = points * np.sign(points[planted == 0].sum(axis=0))
    traces = [
        go.Scatter(
            x=points[planted == group, 0],
            y=points[planted == group, 1],
            name=f"group {group + 1}",
            mode="markers",
            marker={"color": theme.group_color(group), "symbol": symbol, "size": 8, "opacity": 0.8},
        )
        for group, symbol in enumerate(_SYMBOLS)
    ]
    x = theme.axis("entry in v<sub>2</sub>", range=[-0.14, 0.2])
    y = theme.axis("entry in v<sub>3</sub>", range=[-0.24, 0.2])
    return theme.figure(traces, x, y, height=HEIGHT, showlegend=False)


LESSON = Lesson(
    key="communities",
    title="From clusters to communities",
    short_title="Communities",
    text=with_detail(
        "See the nodes of this network fall into five clumps, one for each community that was "
        "planted in it. Each community puts a singular value near 1, and its nodes get almost "
        "equal entries in the singular vectors. So what slows balancing down also finds groups.",
        "Multiplying by P replaces each node's value by an average over its neighbours. A vector v "
        "that is constant on each community barely changes, and so has a singular value near 1.",
    ),
    formula=r"\begin{gathered} Pv \approx v \\ v \text{ constant on each group} \end{gathered}",
    control="Weight ε of the links between communities",
    stops=(0.01, 0.03, 0.1, 0.3, 1.0, 2.0, 3.0, 4.0),
    start=0.3,
    draw=draw,
    question="Raise ε. Must the five values stay near 1 for the groups to show?",
    answer=(
        "No: what counts is the gap after them. At ε = 1 they are far from 1, yet well above the "
        "sixth, and the groups are found. Once they sink among the values that random links "
        "produce, their vectors mix with noise and the clumps run together. The Communities page "
        "shows such vectors, but finds groups like these from the links themselves, which on real "
        "graphs does as well. It needs the vectors for groups that link across."
    ),
    page="communities",
)
