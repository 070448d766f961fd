"""Why one method is slow and another quick: the error along each singular vector of P."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from balancing.analysis.playback.components import (
    Reference,
    observed_factors,
    record_near_solution,
    remainder_by_band,
    split_error,
)
from balancing.analysis.playback.recording import Recording
from balancing.core.arrays import Floats
from balancing.core.wording import counted
from balancing.figures import theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.playback.film import (
    Decades,
    Panel,
    PanelTable,
    Scene,
    log_bytes,
    method_title,
)
from balancing.figures.text import number

KEY, TITLE = "components", "The error's components"
_ROUGHEST_REFERENCE = 1e-9
_COLD_DECADES = 9  # the height of the picture after a cold start
_TABLE_ROWS = 20


def near_solution_scene(
    reference: Reference,
    methods: Sequence[str],
    block_size: int,
    cancel: threading.Event | None = None,
) -> Scene:
    """The scene for runs that start near the solution, where the components do not interact."""
    recordings = [
        record_near_solution(reference, method, block_size=block_size, cancel=cancel)
        for method in (() if _why_no_components(reference) else methods)
    ]
    return components_scene(reference, recordings, cancel)


def components_scene(
    reference: Reference,
    recordings: Sequence[Recording],
    cancel: threading.Event | None = None,
    **axis: Any,
) -> Scene:
    """Each component of the error in log c as a pin, placed at its 1 − σ.

    ``axis`` takes the place of what ``singular_value_axis`` would choose.
    """
    if reason := _why_no_components(reference):
        return Scene(KEY, TITLE, f"This picture does not apply. {reason}")
    is_whole = reference.spectrum.values.size == reference.result.col_sums.size
    splits = [split_error(x, reference) for x in recordings]
    rests = [] if is_whole else [remainder_by_band(x, reference, cancel) for x in recordings]
    near = recordings[0].warm_start
    scale = _size_scale(reference, max(sizes.max() for sizes in splits + rests), near)
    shared: dict[str, Any] = singular_value_axis(reference) | axis | {"scale": scale}
    panels, tables, factors = [], [], None
    for k, (recording, sizes) in enumerate(zip(recordings, splits, strict=True)):
        content = shared | {"sizes": log_bytes(sizes, scale)}
        if rests:
            content["bands"] = np.log10(reference.bands).tolist()
            content["rest"] = log_bytes(rests[k], scale)
        if recording.result.method == "sinkhorn":
            iterations = np.array([[snapshot.iteration] for snapshot in recording.snapshots])
            content["predicted"] = log_bytes(sizes[0] * reference.values ** (2 * iterations), scale)
            factors = observed_factors(recording, reference)
            tables.append(_rates_table(reference, factors))
        panels.append(Panel("components", recording, content))
        tables.append(_sizes_table(recording, sizes, shared["cluster"]))
    lead = _lead(reference, near, has_rings=factors is not None, has_bands=bool(rests))
    detail = _detail(reference, near, factors, has_bands=bool(rests))
    return Scene(KEY, TITLE, with_detail(lead, *detail), panels, tables)


def singular_value_axis(reference: Reference) -> dict[str, Any]:
    """log(1 − σ) for each component, how many of them are in the cluster, and their axis."""
    gaps = np.log10(1 - reference.values)
    return {
        "gaps": gaps.round(3).tolist(),
        "cluster": max(reference.spectrum.cluster_size - reference.n_trivial, 0),
        "gapScale": (math.floor(gaps.min(initial=0) - 0.3), 0),
    }


def _why_no_components(reference: Reference) -> str:
    """The reason why the error cannot be split, or "" if it can."""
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


def _size_scale(reference: Reference, largest: float, near: bool) -> Decades:
    """The vertical axis. It ends above the rounding errors of the reference, if it can."""
    if near:  # below the square of the first size, the components disturb each other
        first = math.log10(reference.small_error)
        return 2 * first, first + 0.7
    top, noise = (math.ceil(math.log10(x)) for x in (largest + 1e-3, reference.uncertainty.max()))
    return max(top - _COLD_DECADES, min(noise, top - 2)), top


def _lead(reference: Reference, near: bool, *, has_rings: bool, has_bands: bool) -> str:
    """The caption's first sentences, which name only the marks that the picture has."""
    marks = f"pin or {colored('grey bar', theme.GREY)}" if has_bands else "pin"
    slow, quick = colored("slow pins", theme.VERMILION), colored("quick pins", theme.BLUE)
    if not near:
        point = "Far from the solution the parts disturb each other, which hides their rates."
    elif not has_rings:
        point = "See how each method brings down the slow parts, on the left."
    elif reference.n_trivial < reference.spectrum.cluster_size < reference.spectrum.values.size:
        point = f"Under Sinkhorn-Knopp the {quick} fall first, and the {slow} stay far longer."
    else:
        point = "Under Sinkhorn-Knopp, the further left it stands, the more slowly it falls."
    return f"Each {marks} is one part of the error. {point}"


def _detail(
    reference: Reference, near: bool, factors: Floats | None, *, has_bands: bool
) -> list[str]:
    """The caption's further sentences. ``factors`` are those observed under Sinkhorn-Knopp."""
    sentences = ["A pin is the error in log c along one singular vector of P, with the value σ."]
    if reference.spectrum.cluster_size > reference.n_trivial:
        sentences.append("The slow pins belong to the cluster of values at 1.")
    if near:
        sentences.append(
            f"The runs start with an error of {number(reference.small_error)} along each vector, "
            "and go on past τ so that the slow pins can be seen to fall."
        )
    if factors is not None:
        seen = "" if np.isnan(factors[0]) else f", and it loses {number(1 - factors[0], 3)}"
        sentences.append(
            "The rings show the theory: near the solution, an iteration of Sinkhorn-Knopp "
            "multiplies each part by its own σ². The slowest part should lose "
            f"{number(1 - reference.values[0] ** 2, 3)} of its size each time{seen}."
        )
    if has_bands:
        sentences.append(
            f"Beyond the {reference.values.size:,} slowest parts, "
            f"{colored('grey bars', theme.GREY)} estimate the rest."
        )
    if reference.n_trivial > 1:
        hidden = counted(reference.n_trivial - 1, "further vector")
        sentences.append(f"The picture leaves out {hidden} with σ = 1 to rounding level.")
    if not reference.spectrum.converged:
        sentences.append("The vectors are only approximate.")
    return sentences


def _rates_table(reference: Reference, factors: Floats) -> PanelTable:
    rows = [
        [str(i), number(1 - value, 3), number(1 - value**2, 3), number(1 - factor, 3)]
        for i, (value, factor) in enumerate(
            zip(reference.values[:_TABLE_ROWS], factors, strict=False), reference.n_trivial + 1
        )
    ]
    head = ["vector", "1 − σ", "predicted, 1 − σ²", "observed"]
    return PanelTable("Sinkhorn-Knopp: the share that one iteration removes", head, rows)


def _sizes_table(recording: Recording, sizes: Floats, cluster: int) -> PanelTable:
    rows = [
        [f"{snapshot.products:,}"]
        + [number(part.max()) if part.size else "–" for part in (size[:cluster], size[cluster:])]
        for snapshot, size in zip(recording.snapshots, sizes, strict=True)
    ]
    head = ["products", "in the cluster", "outside it"]
    return PanelTable(f"{method_title(recording)}: the largest component", head, rows)
