"""Why one method is slow and another quick: the error's components, and the Ritz values."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from balancing.analysis.playback.components import (
    Reference,
    observed_factors,
    rest_by_band,
    split_error,
)
from balancing.analysis.playback.recording import OuterStep, Recording
from balancing.core.arrays import Floats
from balancing.core.wording import counted
from balancing.figures.curves import thin
from balancing.figures.playback.film import Decades, Panel, PanelTable, Scene, levels, method_title
from balancing.figures.text import number

COMPONENTS = "components", "Why: the error's components"
RITZ = "ritz", "Why: Ritz values"
_ROUGHEST_REFERENCE = 1e-9
_SIZE_DECADES = 9
_TABLE_ROWS = 20
MOST_STEPS, MOST_MOMENTS = 24, 32  # outer steps, and moments in each, that are kept


def components_scene(
    reference: Reference, recordings: Sequence[Recording], cancel: threading.Event | None = None
) -> Scene:
    """Each component of the error in log c as a pin, placed at its 1 − σ."""
    if reason := _no_components(reference):
        return Scene(*COMPONENTS, f"This picture does not apply. {reason}")
    is_whole = reference.spectrum.values.size == reference.result.col_sums.size
    splits = [split_error(x, reference) for x in recordings]
    rests = [] if is_whole else [rest_by_band(x, reference, cancel) for x in recordings]
    top = math.ceil(np.log10(max(sizes.max() for sizes in splits + rests) + 1e-3))
    scale = max(top - _SIZE_DECADES, min(_rounding_level(reference), top - 2)), top
    caption = "Each pin is the error in log c along one singular vector of P."
    if reference.at_one > 1:
        hidden = counted(reference.at_one - 1, "further vector")
        caption += f" Left out: {hidden} with σ = 1 to rounding level."
    if not reference.spectrum.converged:
        caption += " The vectors are only approximate."
    if rests:
        caption += f" Beyond the {reference.values.size:,} slowest, bands estimate the rest."
    panels, tables = [], []
    for k, (recording, sizes) in enumerate(zip(recordings, splits, strict=True)):
        content: dict[str, Any] = _gaps(reference) | {"scale": scale, "sizes": levels(sizes, scale)}
        if rests:
            content |= {
                "bands": np.log10(reference.bands).tolist(),
                "rest": levels(rests[k], scale),
            }
        if recording.result.method == "sinkhorn":
            iterations = np.array([[snapshot.iteration] for snapshot in recording.snapshots])
            content["predicted"] = levels(sizes[0] * reference.values ** (2 * iterations), scale)
            factors = observed_factors(recording, reference)
            tables.append(_slopes_table(reference, factors))
            caption += _slopes_sentence(reference, factors)
        panels.append(Panel("components", recording, content))
        tables.append(_sizes_table(recording, sizes, content["cluster"]))
    return Scene(*COMPONENTS, caption, panels, tables)


def ritz_scene(reference: Reference, recordings: Sequence[Recording]) -> Scene:
    """The Ritz values of the outer step that is under way, against the singular values of P."""
    if not any(recording.outer_steps for recording in recordings):
        return Scene(*RITZ, "This picture does not apply: the matrix needs no outer step.")
    shared, edge = _gaps(reference), _cluster_edge(reference)
    counts, count = reference.spectrum.counts, reference.spectrum.cluster_size
    size = f"{count:,}" if counts and counts.is_known(count) else f"about {count:,}"
    panels, tables = [], []
    for recording in recordings:
        steps = [recording.outer_steps[i] for i in thin(len(recording.outer_steps), MOST_STEPS)]
        moments = [_moments(step, shared["gapScale"], edge) for step in steps]
        content = {
            "steps": moments,
            "edge": edge and math.log10(edge),
            "size": size,
            "count": count,
        }
        panels.append(Panel("ritz", recording, shared | content))
        tables.append(_steps_table(recording, moments))
    cluster = f"The cluster of {size} is shaded." if edge else "No cluster stands apart at 1."
    known = reference.spectrum.values.size
    shown = "" if known == min(reference.result.matrix.shape) else f"{known} leading "
    caption = (
        "Dots are the square roots of the solver's Ritz values as its basis grows in one outer "
        f"step. Lines are the {shown}singular values of the balanced matrix, which the Jacobian's "
        f"approach from step to step. {cluster}"
    )
    return Scene(*RITZ, caption, panels, tables, seconds=30.0)


def _no_components(reference: Reference) -> str:
    result = reference.result
    if result.vanishing[0].size:
        return (
            "The matrix balances only in the limit, so there is no final c to measure the error "
            "from. Any γ above 0 gives one."
        )
    if result.residual > _ROUGHEST_REFERENCE:
        return (
            f"The best solution found has a residual of {number(result.residual)}, which is too "
            "rough to measure errors from. Try a larger γ."
        )
    if reference.spectrum.values.size == 1:
        return "P has only one singular value, and one scaling balances it."
    if not reference.values.size:
        return (
            "The leading singular values all equal 1, as the matrix falls into unconnected parts. "
            "A larger γ joins them."
        )
    return ""


def _rounding_level(reference: Reference) -> int:
    return math.ceil(np.log10(reference.uncertainty.max()))


def _gaps(reference: Reference) -> dict[str, Any]:
    """log(1 − σ) for each component, how many of them are in the cluster, and their axis."""
    gaps = np.log10(1 - reference.values)
    return {
        "gaps": gaps.round(3).tolist(),
        "cluster": max(reference.spectrum.cluster_size - reference.at_one, 0),
        "gapScale": (math.floor(gaps.min(initial=0) - 0.3), 0),
    }


def _cluster_edge(reference: Reference) -> float | None:
    """A value of 1 − σ between the cluster and the rest, if there is a cluster."""
    plateau = reference.spectrum.counts and reference.spectrum.counts.plateau
    return max(math.sqrt(plateau.start * plateau.end), plateau.end / 10) if plateau else None


def _moments(step: OuterStep, scale: Decades, edge: float | None) -> dict[str, Any]:
    count = len(step.values)
    kept = np.unique(np.linspace(0, count - 1, min(count, MOST_MOMENTS)).round().astype(int))
    gaps = [1 - np.sqrt(np.nan_to_num(step.values[k]).clip(0)) for k in kept]
    return {
        "number": step.number,
        "began": step.began,
        "products": [step.products[k] for k in kept],
        "gaps": [levels(gap.clip(1e-300), scale) for gap in gaps],
        "inCluster": [int((gap <= (edge or 0)).sum()) for gap in gaps],
    }


def _slopes_sentence(reference: Reference, factors: Floats) -> str:
    observed = "" if np.isnan(factors[0]) else f", and {number(1 - factors[0], 3)} is observed"
    return (
        " Rings fall by σ² an iteration, as pins do under Sinkhorn-Knopp near the solution; a "
        "large slow error props up the quick ones. The slowest should lose 1 − σ² = "
        f"{number(1 - reference.values[0] ** 2, 3)} of itself an iteration{observed}."
    )


def _slopes_table(reference: Reference, factors: Floats) -> PanelTable:
    rows = [
        [str(i), number(1 - value, 3), number(1 - value**2, 3), number(1 - factor, 3)]
        for i, (value, factor) in enumerate(
            zip(reference.values[:_TABLE_ROWS], factors, strict=False), reference.at_one + 1
        )
    ]
    head = ["vector", "1 − σ", "predicted, 1 − σ²", "observed"]
    title = (
        "Sinkhorn-Knopp: the share that one iteration removes. Second-order terms disturb a "
        "component that is over twice as quick as the slowest."
    )
    return PanelTable(title, head, rows)


def _sizes_table(recording: Recording, sizes: Floats, cluster: int) -> PanelTable:
    rows = [
        [f"{snapshot.products:,}"]
        + [number(part.max()) if part.size else "–" for part in (size[:cluster], size[cluster:])]
        for snapshot, size in zip(recording.snapshots, sizes, strict=True)
    ]
    head = ["products", "in the cluster", "outside it"]
    return PanelTable(f"{method_title(recording)}: the largest component", head, rows)


def _steps_table(recording: Recording, moments: Sequence[dict[str, Any]]) -> PanelTable:
    rows = [
        [str(x["number"]), counted(x["products"][-1] - x["began"], "product")]
        + [str(x["inCluster"][k]) for k in (0, -1)]
        for x in moments
    ]
    head = ["outer step", "cost", "at its start", "at its end"]
    return PanelTable(f"{method_title(recording)}: Ritz values in the cluster", head, rows)
