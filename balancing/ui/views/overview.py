"""The Overview's short race, which no picture has to wait for."""

from functools import partial

from balancing.analysis.spectrum.counts import Counts
from balancing.core.soft_totals import soft_rate
from balancing.experiments.race import Lane
from balancing.figures.text import duration
from balancing.result import Result
from balancing.ui.runtime import analyses, jobs
from balancing.ui.runtime.analyses import Lanes
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.workers import Task
from balancing.ui.views.spectrum import count_chart
from balancing.ui.widgets import progress, race_chart
from balancing.ui.widgets.earlier_answer import Comparison
from balancing.ui.widgets.race_chart import Standings

_SHORTEST = 0.25  # seconds for each method; the Solve page has the full race
_LONGEST = 3.0
_NONZEROS_A_SECOND = 2e6


def race_of(now: CurrentProblem, task: Task) -> Standings:
    lanes = task.memo(_race_call(now))
    if analyses.on_the_wall_clock(now):
        solved = analyses.solve(now, task)
        lanes = (*lanes, Lane(analyses.SOLVER, tuple(solved.history), result=solved))
    return Standings(lanes, _rate(now, count_chart.counts_of(now, task)))


def short_race(
    now: CurrentProblem, solving: jobs.Job[Result], counts: Counts | None, height: str
) -> list[Result]:
    """Draw the race, and return the results whose times may be compared once it is over.

    On a large matrix the solve that the other pictures need stands in for its method's run. The
    caption speaks of products, as the page's other work may add to the times there.
    """
    reuses = analyses.on_the_wall_clock(now)
    racing = jobs.start("race", _race_call(now), label="Racing")
    racing.wait(0.1)
    comparison = Comparison("errors", now, race_of)

    def draw() -> None:
        running = racing.running or (reuses and solving.running)
        lanes = [*(racing.latest or map(Lane, _methods(now)))]
        if reuses:
            history = solving.value.history if solving.value else solving.snapshot or ()
            lanes.append(Lane(analyses.SOLVER, tuple(history), result=solving.value))
        race_chart.show(
            Standings(lanes, _rate(now, counts)),
            comparison,
            height,
            running=running,
            time_limit=_time_limit(now),
            cost="products",
            note=f"Each method gets {duration(_time_limit(now))} here, and longer on Solve.",
            beside=partial(progress.button, racing),
        )
        if racing.error is not None or racing.queued:
            progress.status(racing, with_button=False)

    jobs.live(solving if reuses and solving.running else racing, draw)
    if racing.running:
        return []
    return ([] if reuses else analyses.results(racing)) or [*filter(None, [solving.value])]


def _rate(now: CurrentProblem, counts: Counts | None) -> float | None:
    if counts is None or counts.gaps.size < 2:
        return None
    return soft_rate(float(1 - counts.gaps[1]) ** 2, now.softness)


def _race_call(now: CurrentProblem) -> "partial[Lanes]":
    return analyses.race_call(now, _methods(now), time_limit=_time_limit(now))


def _methods(now: CurrentProblem) -> list[str]:
    reuses = analyses.on_the_wall_clock(now)
    return [x for x in analyses.default_methods(now) if not (reuses and x == analyses.SOLVER)]


def _time_limit(now: CurrentProblem) -> float:
    return min(max(now.dataset.matrix.nnz / _NONZEROS_A_SECOND, _SHORTEST), _LONGEST)
