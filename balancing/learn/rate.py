"""Lesson 3: the second singular value sets the pace of Sinkhorn-Knopp."""

import math
from dataclasses import replace

from balancing.analysis.dmperm import dmperm
from balancing.analysis.playback.components import (
    observed_factors,
    record_near_solution,
    reference_for,
)
from balancing.analysis.playback.recording import record
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.playback.components_scene import components_scene
from balancing.figures.playback.film import pack
from balancing.figures.playback.matrix_scene import block_order, matrix_scene
from balancing.gallery.generators import nearly_decomposable
from balancing.learn.lesson import Lesson, Playback

_CURVE_LIMITS = 5000, 1e-14  # the products and the residual that the slowest run stays within
_SLOW, _QUICK = colored("slow pins", theme.VERMILION), colored("quick pins", theme.BLUE)


def draw(eps: float) -> Playback:
    dataset = nearly_decomposable(eps)
    cold = record(dataset, "sinkhorn", tol=1e-10)
    reference = reference_for(cold.result)
    near = record_near_solution(reference, "sinkhorn")
    scenes = (
        components_scene(reference, [near], gapScale=(-3, 0), cluster=3),
        matrix_scene(dataset, block_order(dataset, dmperm(dataset)), [cold]),
    )
    rate = reference.spectrum.rate
    caption = with_detail(
        f"The slowest pin keeps {rate:.2%} of its size in each iteration, so every digit costs "
        f"**{math.log(0.1) / math.log(rate):,.0f} iterations**.",
        f"Theory gives the factor σ₂² = {rate:.4f}, and the run shows "
        f"{observed_factors(near, reference)[0]:.4f}. It starts near the solution, with the same "
        "small error in every part. The rings fall as theory predicts, by σ² an iteration. From a "
        f"cold start, as in “The matrix”, ten digits take {cold.result.iterations:,} iterations.",
    )
    film = pack([replace(scene, caption="", curve_limits=_CURVE_LIMITS) for scene in scenes])
    return Playback("Sinkhorn-Knopp at work", film, caption)


LESSON = Lesson(
    key="rate",
    title="Why it is slow",
    short_title="Why it is slow",
    text=with_detail(
        f"Press Play, and see the {_QUICK} vanish at once while three {_SLOW} stay. Each pin is "
        "one part of the error. This matrix has four blocks, and weight passes between them only "
        "through weak links of size **ε**. The weaker the links, the closer three **singular "
        "values σ** come to 1, and the slower their pins fall.",
        "The singular values of the balanced matrix P are the square roots of the eigenvalues of "
        "PᵀP. The first is always 1, and each further block puts another close to it. An "
        "iteration multiplies each part of the error by its own σ², so in the end the second "
        "singular value σ₂ sets the pace.",
    ),
    formula=r"\text{residual}_{k+1} \approx \sigma_2^2 \cdot \text{residual}_k",
    control="Weight ε of the links between blocks",
    stops=(0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5),
    start=0.1,
    draw=draw,
    question="Guess first: if you halve ε, what happens to the number of iterations?",
    answer=(
        "It nearly doubles. For weak links 1 − σ₂ is proportional to ε, and a digit costs about "
        "1.15 / (1 − σ₂) iterations. At ε = 10⁻⁶ this small matrix would need millions of them."
    ),
    page="solve",
    view={"view": "playback", "scene": "components"},
)
