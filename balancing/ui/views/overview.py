"""The Overview's short race, which no picture has to wait for."""

from functools import partial

from balancing.experiments.race import Lane
from balancing.figures.text import duration
from balancing.result import Result
from balancing.ui.runtime import analyses, jobs
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import panels, progress, sentences

_SHORTEST = 0.25  # seconds for each method; the Solve page has the full race
_LONGEST = 3.0
_NONZEROS_A_SECOND = 2e6


def short_race(now: CurrentProblem, solving: jobs.Job[Result], height: str) -> list[Result]:
    """Draw the race, and return the results whose times may be compared once it is over.

    On a large matrix the solve that the other pictures need stands in for its method's run. The
    caption speaks of products, as the page's other work may add to the times there.
    """
    reuses = analyses.on_the_wall_clock(now)
    methods = [x for x in analyses.default_methods(now) if not (reuses and x == analyses.SOLVER)]
    limit = min(max(now.dataset.matrix.nnz / _NONZEROS_A_SECOND, _SHORTEST), _LONGEST)
    racing = analyses.racing(now, methods, jobs.POOL, time_limit=limit)
    racing.wait(0.1)

    def draw() -> None:
        running = racing.running or (reuses and solving.running)
        lanes = [*(racing.latest or ())]
        if reuses:
            history = solving.value.history if solving.value else solving.snapshot or ()
            lanes.append(Lane(analyses.SOLVER, tuple(history), result=solving.value))
        caption = sentences.race(lanes, running, cost="products")
        if any(lane.result and lane.result.status == "time_limit" for lane in lanes):
            caption += f" Each method gets {duration(limit)} here."
        panels.error_curves(
            lanes, caption, height, running=running, beside=partial(progress.button, racing)
        )
        if racing.error is not None or racing.queued:
            progress.status(racing, with_button=False)

    jobs.live(solving if reuses and solving.running else racing, draw)
    if racing.running:
        return []
    return ([] if reuses else analyses.results(racing)) or [*filter(None, [solving.value])]
