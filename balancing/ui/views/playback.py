"""The playback on the Solve page, and the player that the lessons use too."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.playback.components import reference_for
from balancing.analysis.playback.recording import Recording, record
from balancing.figures.playback import matrix_scene, page, why_scenes
from balancing.figures.playback.film import Scene, pack
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers import METHODS
from balancing.ui.bridge import Component
from balancing.ui.runtime import analyses, jobs, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import Current
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts
from balancing.ui.widgets.downloads import file_download

T = TypeVar("T")

KEYS = "Click the picture, then: Space plays, ← and → step, + and − set the speed."
_WHY = why_scenes.COMPONENTS, why_scenes.RITZ
_SCENES = {key: key for key in (matrix_scene.KEY, *dict(_WHY))}
_EIGENSOLVERS = "arnoldi", "block-arnoldi"
_LONGEST_EXPLAINED = 100_000  # rows or columns; past this, bases of vectors fill gigabytes
_HEIGHT = f"max(27.5rem, {charts.filling(11.8)})"  # for a presenter, the caption gives way
_PLAYER = Component("ui/views/playback.js", css=page.STYLE)


def player(film: str, *, key: str, scene: str = "") -> None:
    """Show a packed film inside ``charts.frame``, at first at this scene."""

    def follow(chosen: str) -> None:
        if chosen in _SCENES:
            url.assign("scene", chosen)

    _PLAYER(key=f"plot-{key}", data={"film": film, "scene": scene}, on={"scene": follow})


def panel(now: Current, solving: jobs.Job[Result]) -> None:
    """Two methods side by side on the current matrix. The matrix comes first, and then why."""
    scene = url.value("scene", matrix_scene.KEY, _SCENES.__getitem__)
    url.publish("scene", None if scene == matrix_scene.KEY else scene)
    defaults = dict(zip(("left", "right"), analyses.default_methods(now), strict=False))
    methods = tuple(
        url.value(side, url.following(side, default), lambda name: METHODS[name].name)
        for side, default in defaults.items()
    )
    film, unfinished = _film(now, solving, methods)

    def tools() -> None:
        for side, default in defaults.items():
            _method_picker(side, default)
        if film and unfinished:
            with st.container(key="playback-progress"):
                jobs.live(unfinished, partial(jobs.status, unfinished))
        elif film:
            save = partial(page.standalone_page, _title(now), film, scene)
            about = "One file that plays all three pictures, with no network"
            file_download("Save HTML", "playback.html", save, key="playback-html", help=about)

    with charts.frame("playback", _title(now), KEYS, _HEIGHT, tools):
        if film:
            player(film, key="playback", scene=scene)
        elif unfinished:
            jobs.live(unfinished, partial(jobs.status, unfinished))


def _film(
    now: Current, solving: jobs.Job[Result], methods: Sequence[str]
) -> tuple[str, jobs.Job[Any] | None]:
    """As much of the film as is ready, and the job that the rest is waiting for."""
    finding = analyses.blocks(now)
    if not (blocks := _ready(finding)):
        return "", finding
    key = now.key, tuple(_recording_key(now, method) for method in methods)
    watching = jobs.start("playback", key, partial(_watch, now, blocks, methods), label="Recording")
    if not (watched := _ready(watching)):
        return "", watching
    first, opening = watched
    if not (result := _ready(solving)):
        return opening, solving
    work = partial(_explain, now, result, methods, first)
    explaining = jobs.start("playback-why", (key, now.block_size), work, label="Recording")
    return (film, None) if (film := _ready(explaining)) else (opening, explaining)


def _ready(job: jobs.Job[T]) -> T | None:
    jobs.settle(job)
    return job.value if job.done else None


def _method_picker(side: str, default: str) -> None:
    url.choice(
        st.selectbox,
        f"Method on the {side}",
        side,
        list(METHODS),
        default,
        format_func=lambda name: METHODS[name].title,
        label_visibility="collapsed",
        width=185,
    )


def _title(now: Current) -> str:
    return f"{now.source.title}, γ = {number(now.gamma)}"


def _recording_key(now: Current, method: str) -> Hashable:
    return "recording", now.key, method, method == "block-arnoldi" and now.block_size


def _recordings(now: Current, methods: Sequence[str], task: Task) -> list[Recording]:
    """Each is kept apart, so that another m or another rival records one method only."""
    recordings = []
    for method in methods:
        task.report(text=METHODS[method].title)
        make = partial(record, now.dataset, method, cancel=task.cancel, **now.options())
        recordings.append(memo(_recording_key(now, method), make))
    return recordings


def _watch(now: Current, blocks: Blocks, methods: Sequence[str], task: Task) -> tuple[Scene, str]:
    """The scene of the matrix, and a film in which the others are still to come."""
    parts = matrix_scene.arrange(now.dataset, blocks)
    recordings = _recordings(now, methods, task)
    scene = matrix_scene.matrix_scene(now.dataset, parts, recordings, task.cancel)
    return scene, pack([scene, *(Scene(*why, "This picture is not ready yet.") for why in _WHY)])


def _explain(now: Current, result: Result, methods: Sequence[str], first: Scene, task: Task) -> str:
    """The whole film."""
    if max(result.matrix.shape) > _LONGEST_EXPLAINED:
        reason = (
            f"This picture does not apply: with over {_LONGEST_EXPLAINED:,} rows or columns, its "
            "vectors would need too much memory."
        )
        return pack([first, *(Scene(*why, reason) for why in _WHY)])
    task.report(text="the singular vectors")
    reference = memo(("reference", now.key), lambda: reference_for(result, task.cancel))
    key = "components", *(_recording_key(now, method) for method in methods)
    recordings = _recordings(now, methods, task)
    task.report(text="the error's components")
    components = memo(key, lambda: why_scenes.components_scene(reference, recordings, task.cancel))
    ritz = why_scenes.ritz_scene(reference, _recordings(now, _EIGENSOLVERS, task))
    return pack([first, components, ritz])
