"""The Ritz values of the eigensolvers, as they approach the singular values of P."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from balancing.analysis.playback.components import Reference
from balancing.analysis.playback.recording import OuterStep, Recording
from balancing.core.wording import counted
from balancing.figures import theme
from balancing.figures.captions import colored, method_name, with_detail
from balancing.figures.curves import thin
from balancing.figures.playback.components_scene import singular_value_axis
from balancing.figures.playback.film import (
    Decades,
    Panel,
    PanelTable,
    Scene,
    log_bytes,
    method_title,
)

KEY, TITLE = "ritz", "Ritz values"
METHODS = "arnoldi", "block-arnoldi"  # no other method has Ritz values
MOST_STEPS, MOST_MOMENTS = 24, 32  # outer steps, and moments in each, that are kept
_LONGEST_LINEAR = 400  # products; beside a longer step, the short ones need a log axis


def ritz_scene(reference: Reference, recordings: Sequence[Recording]) -> Scene:
    """For each recording the outer step that is under way, all on the same axes."""
    all_steps = [step for recording in recordings for step in recording.outer_steps]
    if not all_steps:
        return Scene(KEY, TITLE, "This picture does not apply: the matrix needs no iteration.")
    edge, found = _cluster_edge(reference), reference.spectrum
    is_exact = found.counts and found.counts.is_known(found.cluster_size)
    longest = max(step.products[-1] - step.began for step in all_steps)
    shared: dict[str, Any] = singular_value_axis(reference) | {
        "edge": edge and math.log10(edge),
        "count": found.cluster_size,
        "size": f"{'' if is_exact else 'about '}{found.cluster_size:,}",
        "longest": longest,
        "logarithmic": longest > _LONGEST_LINEAR,
    }
    panels, tables = [], []
    for recording in recordings:
        kept = [recording.outer_steps[i] for i in thin(len(recording.outer_steps), MOST_STEPS)]
        steps = [_packed_step(step, shared["gapScale"], edge) for step in kept]
        panels.append(Panel("ritz", recording, shared | {"steps": steps}))
        tables.append(_steps_table(recording, steps))
    # An early Jacobian says little about P, so the scene opens on the last step.
    first_dots = max(x.outer_steps[0].products[0] for x in recordings if x.outer_steps)
    caption = _caption(reference, shared["size"] if edge else "")
    return Scene(
        KEY, TITLE, caption, panels, tables, seconds=30.0, begins=first_dots, opens_at_end=True
    )


def _cluster_edge(reference: Reference) -> float | None:
    """A value of 1 − σ between the cluster and the rest, if there is a cluster."""
    plateau = reference.spectrum.counts and reference.spectrum.counts.plateau
    return max(math.sqrt(plateau.start * plateau.end), plateau.end / 10) if plateau else None


def _packed_step(step: OuterStep, scale: Decades, edge: float | None) -> dict[str, Any]:
    """1 − √θ for each Ritz value θ, at some of the moments at which the basis grew."""
    kept = thin(len(step.values), MOST_MOMENTS)
    gaps = [1 - np.sqrt(np.nan_to_num(step.values[k]).clip(0)) for k in kept]
    return {
        "number": step.number,
        "began": step.began,
        "products": [step.products[k] for k in kept],
        "gaps": [log_bytes(gap.clip(1e-300), scale) for gap in gaps],
        "inCluster": [int((gap <= (edge or 0)).sum()) for gap in gaps],
    }


def _caption(reference: Reference, cluster_size: str) -> str:
    lines = colored("lines", theme.GREY)
    arnoldi, block = map(method_name, METHODS)
    lead = f"The dots are estimates of the singular values. See them climb to the {lines}."
    if cluster_size:
        cluster = colored(f"cluster of {cluster_size}", theme.VERMILION)
        lead = (
            f"The dots estimate singular values. {arnoldi} searches the {cluster} anew in each "
            f"iteration; {block} brings m dots along."
        )
    known = reference.spectrum.values.size
    which = "" if known == min(reference.result.matrix.shape) else f"{known} leading "
    return with_detail(
        lead,
        "Only these two methods make such estimates, which are the square roots of "
        "their Ritz values. Each picture shows one iteration, in which every product improves "
        f"them. The {lines} are the {which}singular values of the balanced matrix. In the first "
        "iterations the matrix is far from balanced, so the dots settle beside the lines.",
        "" if cluster_size else "This matrix has no cluster that stands apart at 1.",
    )


def _steps_table(recording: Recording, steps: Sequence[dict[str, Any]]) -> PanelTable:
    rows = [
        [str(x["number"]), counted(x["products"][-1] - x["began"], "product")]
        + [str(x["inCluster"][k]) for k in (0, -1)]
        for x in steps
    ]
    head = ["iteration", "cost", "at its start", "at its end"]
    return PanelTable(f"{method_title(recording)}: Ritz values in the cluster", head, rows)
