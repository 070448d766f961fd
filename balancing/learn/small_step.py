"""Lesson 7: an iteration that barely moves need not have arrived."""

import math

import plotly.graph_objects as go

from balancing.figures import curves, theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.text import number
from balancing.gallery.generators import slow_pair
from balancing.learn.lesson import HEIGHT, Lesson, Picture, curve
from balancing.result import Result
from balancing.solvers.balance import balance

TOL = 1e-8
_STEP, _RESIDUAL = colored("step", theme.ORANGE), colored("residual", theme.BLUE)


def draw(eps: float) -> list[Picture]:
    stopped = balance(slow_pair(eps), "sinkhorn", stop="step", tol=TOL)
    checked = balance(slow_pair(eps), tol=TOL)
    exact = math.sqrt(eps) / (1 + math.sqrt(eps))
    shares = [100 * result.to_dense()[0, 1] / exact for result in (stopped, checked)]
    bars = go.Bar(
        x=["small step", "small residual"],
        y=shares,
        text=[f"{share:.1f}%" for share in shares],
        textposition="outside",
        marker={"color": [theme.ORANGE, theme.BLUE]},
        hoverinfo="skip",
    )
    share = theme.axis("% of the exact value", range=[0, 119])
    entry = theme.figure([bars], theme.axis("what the run stopped on"), share, height=HEIGHT)
    return [
        Picture(
            "Stopping when the step is 10⁻⁸",
            _step_and_residual(stopped),
            f"The {_STEP} meets the tolerance after {stopped.iterations:,} iterations. The "
            f"{_RESIDUAL} is then {_times_tolerance(stopped.residual)} times the tolerance.",
        ),
        Picture(
            "The upper right entry of P",
            entry,
            with_detail(
                f"Stopping on the {_STEP} gives {shares[0]:.1f}% of the exact entry, and stopping "
                f"on the {_RESIDUAL} gives {shares[1]:.1f}%.",
                f"The exact entry is √ε / (1 + √ε) = {number(exact, 3)}. Both runs have the "
                "tolerance 10⁻⁸.",
            ),
        ),
    ]


def _times_tolerance(residual: float) -> str:
    ratio = residual / TOL
    return f"{ratio:,.0f}" if ratio >= 10 else number(ratio)


def _step_and_residual(result: Result) -> go.Figure:
    history = result.history[1:]
    records = [history[i] for i in curves.thin(len(history))]
    x = [record.iteration for record in records]
    traces = [
        curve(x, [record.residual for record in records], "residual", theme.BLUE),
        curve(x, [record.step for record in records], "step", theme.ORANGE, "dash"),
        curve([1, 10_000], [TOL, TOL], "tolerance", theme.GREY, "dot"),
    ]
    iterations = theme.axis("iterations", log=True, range=[0, 4.05])
    return theme.figure(
        traces, iterations, theme.axis("size", log=True, range=[-9, 0]), height=HEIGHT
    )


LESSON = Lesson(
    key="small-step",
    title="A small step is not a small error",
    short_title="Stopping",
    text=with_detail(
        f"See the {_STEP} become tiny while the {_RESIDUAL} is still large. The step is how much "
        "an iteration changes the column factors x. The residual is the worst error in a row or "
        "column sum, which is what we care about. The matrix has the rows "
        "(1,\u00a0ε) and (1,\u00a01).",
        "It is tempting to stop once the step is tiny. But a slow iteration takes tiny steps "
        "however far it has to go, and the error is the sum of all the steps still to come.",
    ),
    formula=r"\|x_k - x_\infty\| \approx \frac{\|x_{k+1} - x_k\|}{1 - \sigma_2^2}",
    control="ε, the upper right entry",
    stops=tuple(float(f"1e{exponent}") for exponent in range(-10, 0)),
    start=1e-8,
    draw=draw,
    question="At ε = 10⁻¹⁰ the step promises eight digits. How many digits of the entry are right?",
    answer=(
        "None: it is six times too small. Here 1 − σ₂² is about 4√ε, so the steps to come add up "
        "to thousands of times the last one, and that is more than the small component of x "
        "itself. The residual shows the trouble, which is why this app calls a run converged "
        "only when its residual meets the tolerance."
    ),
    page="solve",
    view={"view": "race", "stop": "step"},
)
