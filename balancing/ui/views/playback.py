"""The playback on the Solve page, and the player that the lessons use too."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from balancing.analysis.dmperm import Blocks
from balancing.analysis.playback.components import reference_for
from balancing.analysis.playback.recording import Recording, record
from balancing.dataset import Dataset
from balancing.figures.playback import components_scene, matrix_scene, page, ritz_scene
from balancing.figures.playback.film import Scene, pack
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers import METHODS
from balancing.ui import text
from balancing.ui.bridge import Component
from balancing.ui.runtime import analyses, jobs, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.widgets import charts, header, progress, verdict_wording
from balancing.ui.widgets.downloads import file_download

_Run = tuple[str, dict[str, Any]]  # a method and its options

_KEYS = "Click the picture, then: Space plays, ← and → step, + and − set the speed."
_WHY = {scene.KEY: scene.TITLE for scene in (components_scene, ritz_scene)}
_SCENES = {key: key for key in (matrix_scene.KEY, *_WHY)}
_STARTS = {"near": "Start near the solution", "cold": "Cold start"}
_TO_REACHED_SUMS = "balancing to the reached sums"
_TOO_LIGHT = (
    "This picture does not apply. It shows ordinary balancing to the sums that soft totals reach, "
    "and here some links end up too light to be told from 0. Try a larger softness."
)
_LONGEST_EXPLAINED = 100_000  # rows or columns; past this, bases of vectors fill gigabytes
_HEIGHT = charts.filling(15.2, least=440)
_HEIGHT_IF_PRESENTING = charts.filling(10.6, least=440)
_PLAYER = Component("ui/views/playback.js", css=page.STYLE)


def player(
    film: str, *, key: str, scene: str = "", needs_title: bool = True, updating: bool = False
) -> None:
    """Show a packed film inside ``charts.frame``, at first at this scene.

    Unless it ``needs_title``, the frame's heading moves into the toolbar's row for a presenter.
    ``updating`` marks the film as one that another will soon replace.
    """

    def follow(chosen: str) -> None:
        if chosen in _SCENES:
            url.assign("scene", chosen)

    look = (
        ("presenting" if needs_title else "presenting untitled") if header.is_presenting() else ""
    )
    data = {"film": film, "scene": scene, "look": look, "updating": updating}
    _PLAYER(key=f"plot-{key}", data=data, on={"scene": follow})


def panel(now: CurrentProblem, solving: jobs.Job[Result]) -> None:
    """Two methods side by side on the current matrix. The matrix comes first, and then why."""
    scene = url.value("scene", matrix_scene.KEY, _SCENES.__getitem__)
    url.publish("scene", None if scene == matrix_scene.KEY else scene)
    defaults = dict(zip(("left", "right"), analyses.default_methods(now), strict=False))
    methods = tuple(
        url.value(side, url.following(side, default), lambda name: METHODS[name].name)
        for side, default in defaults.items()
    )
    start = url.value("start", "near", {name: name for name in _STARTS}.__getitem__)
    film, unfinished = _film(now, solving, methods, cold=start == "cold")
    title, last = _title(now), Scoped[tuple[str, str]]("last playback", fingerprint(now.source))
    # While a setting moves, the last whole film stays until there is a new picture to show.
    has_picture = bool(film) and scene not in _WHY
    earlier = last.get() if unfinished and not (unfinished.error or has_picture) else None
    if earlier:
        title, film = earlier
    elif not unfinished:
        last.set((title, film))
    # A presenter's toolbar has no room for a progress bar.
    updating = bool(earlier or (unfinished and unfinished.running and header.is_presenting()))

    def tools() -> None:
        if scene != ritz_scene.KEY:  # which has no choice of methods
            titles = {name: method.title for name, method in METHODS.items()}
            for side, default in defaults.items():
                _menu(f"Method on the {side}", side, titles, default, width=170)
        if scene == components_scene.KEY:
            _menu("Where the runs start", "start", _STARTS, "near", width=195)
        if film and unfinished and not updating:
            with st.container(key="playback-progress"):
                progress.follow(unfinished)
        elif not unfinished and not header.is_presenting():
            save = partial(page.standalone_page, title, film, scene, _verdict(now, solving))
            about = "One file that plays all three pictures, with no network"
            file_download("Save HTML", "playback.html", save, key="playback-html", help=about)

    hint, height = ("", _HEIGHT_IF_PRESENTING) if header.is_presenting() else (_KEYS, _HEIGHT)
    is_other_problem = bool(now.softness) and scene in _WHY
    heading = _TO_REACHED_SUMS.capitalize() if is_other_problem else title
    with charts.frame("playback", heading, hint, height, tools):
        if film:
            player(
                film, key="playback", scene=scene, needs_title=is_other_problem, updating=updating
            )
        elif unfinished:
            progress.follow(unfinished)


def _film(
    now: CurrentProblem, solving: jobs.Job[Result], methods: Sequence[str], *, cold: bool
) -> tuple[str, jobs.Job[Any] | None]:
    """As much of the film as is ready, and the job that the rest is waiting for."""
    finding = analyses.blocks(now)
    if not (blocks := finding.wait()):
        return "", finding
    runs = [_run_of(now, method) for method in methods]
    watch = partial(_matrix_film, now.dataset, blocks, runs)
    watching = jobs.start("playback", watch, label="Recording")
    if not (watched := watching.wait()):
        return "", watching
    opening = watched[1]
    if not (result := solving.wait()):
        return opening, solving
    eigensolvers = [_run_of(now, method) for method in ritz_scene.METHODS]
    work = partial(_whole_film, now.dataset, blocks, runs, result, eigensolvers, cold)
    explaining = jobs.start("playback-why", work, label="Recording")
    return (film, None) if (film := explaining.wait()) else (opening, explaining)


def _menu(label: str, name: str, titles: Mapping[str, str], default: str, *, width: int) -> None:
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": width}
    url.choice(st.selectbox, label, name, list(titles), default, format_func=titles.get, **look)


def _title(now: CurrentProblem) -> str:
    soft = f", softness {number(now.softness)}" if now.softness else ""
    return f"{now.source.title}, γ = {number(now.gamma)}{soft}"


def _verdict(now: CurrentProblem, solving: jobs.Job[Result]) -> str:
    """For the saved page, which has no line of its own above the player."""
    found = analyses.balanceability(now).value
    said = text.plain(verdict_wording.headline(now, found, solving.value)) if found else ""
    return f"{said} The last two pictures show {_TO_REACHED_SUMS}." if now.softness else said


def _run_of(now: CurrentProblem, method: str) -> _Run:
    """With m only where it matters, so that another m records block Arnoldi alone again."""
    block_size = {"block_size": now.block_size} if method == "block-arnoldi" else {}
    return method, now.options() | block_size


def _recordings(data: Dataset, runs: Sequence[_Run], task: Task) -> list[Recording]:
    recordings = []
    for method, options in runs:
        task.report(text=METHODS[method].title)
        recordings.append(memo(record, data, method, cancel=task.cancel, **options))
    return recordings


def _matrix_film(
    data: Dataset, blocks: Blocks, runs: Sequence[_Run], task: Task
) -> tuple[Scene, str]:
    """The scene of the matrix, and a film in which the others are still to come."""
    parts = matrix_scene.block_order(data, blocks)
    recordings = _recordings(data, runs, task)
    scene = matrix_scene.matrix_scene(data, parts, recordings, task.cancel)
    return scene, _film_of_one(scene, "This picture is not ready yet.")


def _film_of_one(scene: Scene, reason: str) -> str:
    """A film in which the other scenes only give a reason for their absence."""
    return pack([scene, *(Scene(key, title, reason) for key, title in _WHY.items())])


def _whole_film(
    data: Dataset,
    blocks: Blocks,
    runs: Sequence[_Run],
    result: Result,
    eigensolvers: Sequence[_Run],
    cold: bool,
    task: Task,
) -> str:
    first, _ = memo(_matrix_film, data, blocks, runs, task=task)
    if max(result.matrix.shape) > _LONGEST_EXPLAINED:
        reason = (
            f"This picture does not apply: with over {_LONGEST_EXPLAINED:,} rows or columns, its "
            "vectors would need too much memory."
        )
        return _film_of_one(first, reason)
    task.report(text="the singular vectors")
    reference = memo(reference_for, result, cancel=task.cancel)
    if result.softness:  # these scenes are about fixed totals, so they take the reached ones
        if reference.result.vanishing[0].size:
            return _film_of_one(first, _TOO_LIGHT)
        reached = {"softness": 0.0, "row_sums": result.row_sums, "col_sums": result.col_sums}
        runs = [(method, options | reached) for method, options in runs]
        eigensolvers = [(method, options | reached) for method, options in eigensolvers]
    task.report(text="the error's components")
    if cold:
        recordings = _recordings(data, runs, task)
        components = memo(
            components_scene.components_scene, reference, recordings, cancel=task.cancel
        )
    else:
        methods = [method for method, _ in runs]
        m = max(options.get("block_size", 1) for _, options in runs)
        components = memo(
            components_scene.near_solution_scene, reference, methods, m, cancel=task.cancel
        )
    ritz = ritz_scene.ritz_scene(reference, _recordings(data, eigensolvers, task))
    return pack([first, components, ritz])
