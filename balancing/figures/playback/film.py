"""Scenes and panels, and the packed form in which they travel to the browser."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from balancing.analysis.playback.recording import Recording
from balancing.core.arrays import Floats
from balancing.figures import browser, captions, curves, theme
from balancing.figures.text import number
from balancing.solvers import METHODS

Decades = tuple[float, float]
"""The ends of a logarithmic scale, as powers of ten."""

_ENDINGS = {"converged": "converged", "stalled": "stalled"}
_COLORS = {
    "inside": theme.BLUE,
    "between": theme.VERMILION,
    "gamma": theme.VIOLET,
    "cluster": theme.VERMILION,
    "beyond": theme.BLUE,
    "sums": theme.GREEN,
    "grey": theme.GREY,
}


class Panel(NamedTuple):
    """One picture of one recording. ``kind`` names the JavaScript class that draws ``content``."""

    kind: str
    recording: Recording
    content: dict[str, Any]


class PanelTable(NamedTuple):
    """A panel in figures, for those who cannot see it."""

    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Scene:
    """One picture of the player. Without panels, the caption stands alone and says why.

    The caption may have colours and detail, but no other Markdown. ``begins`` is the number of
    products at which there is first something to see. ``curve_limits`` keeps the axes of the error
    curves the same from film to film: it gives the most products and the least residual.
    """

    key: str
    title: str
    caption: str
    panels: Sequence[Panel] = field(default_factory=list)
    tables: Sequence[PanelTable] = field(default_factory=list)
    seconds: float = 14.0  # to play it through at normal speed
    begins: int = 0
    opens_at_end: bool = False
    curve_limits: tuple[int, float] | None = None


def pack(scenes: Sequence[Scene]) -> str:
    """The film that the player loads."""
    return browser.pack({"colors": _COLORS, "scenes": [*map(_scene, scenes)]}, level=4)


def log_bytes(values: Floats, decades: Decades | tuple[Floats, Floats]) -> np.ndarray:
    """A byte for each value: 1 to 255 along a log scale, and 0 for zero or NaN."""
    low, high = decades
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.clip(1 + 254 * (np.log10(values) - low) / (high - low), 1, 255)
    return np.where(values > 0, steps.round(), 0).astype(np.uint8)


def method_title(recording: Recording) -> str:
    """The title of the recorded method, with its block size if it has one."""
    result = recording.result
    title = METHODS[result.method].title
    return f"{title}, m = {result.block_size}" if result.method == "block-arnoldi" else title


def _scene(scene: Scene) -> dict[str, Any]:
    panels = [
        {"kind": kind, "track": _track(recording), **content}
        for kind, recording, content in scene.panels
    ]
    lead, detail = map(captions.color_runs, captions.lead_and_detail(scene.caption))
    return {
        "key": scene.key,
        "title": scene.title,
        "lead": lead,
        "detail": detail,
        "panels": panels,
        "tables": [table._asdict() for table in scene.tables],
        "seconds": scene.seconds,
        "begins": scene.begins,
        "opensAtEnd": scene.opens_at_end,
        "curveLimits": scene.curve_limits,
    }


def _track(recording: Recording) -> dict[str, Any]:
    """A method's error curve, and where on it each snapshot lies."""
    result, snapshots = recording.result, recording.snapshots
    history = [result.history[i] for i in curves.thin(len(result.history))]
    points = {record.products: record.residual for record in history}
    points |= {snapshot.products: snapshot.residual for snapshot in snapshots}
    ending = _ENDINGS.get(result.status, "recording stopped")
    states = [f"iteration {x.iteration:,}, residual {number(x.residual)}" for x in snapshots]
    origin = "near the solution" if recording.warm_start else "as given"
    states[0] = f"{origin}, residual {number(snapshots[0].residual)}"
    states[-1] = f"{ending}, residual {number(snapshots[-1].residual)}"
    return {
        "title": method_title(recording),
        **theme.method_style(result.method)._asdict(),
        "curve": [[products, _digits(points[products])] for products in sorted(points)],
        "products": [snapshot.products for snapshot in snapshots],
        "digits": [_digits(snapshot.residual) for snapshot in snapshots],
        "states": states,
        "end": result.products,
        "ending": ending,
    }


def _digits(residual: float) -> float:
    return round(float(np.log10(np.clip(residual, curves.FLOOR, 1e99))), 3)
