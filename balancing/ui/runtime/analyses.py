"""The background jobs that several pages share."""

import threading
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.verdict import Verdict, verdict
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.experiments.race import Lane, fair_clock, race
from balancing.figures.text import number
from balancing.result import Record, Result
from balancing.solvers.balance import balance
from balancing.ui.runtime import jobs
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.workers import Task

Lanes = tuple[Lane, ...]

SOLVER = "newton"  # the method behind the balanced matrix and its spectrum
_SOLVE_LIMIT = 300.0
_LARGE = 100_000  # rows or columns; past this the Arnoldi methods' bases fill gigabytes


def default_methods(now: CurrentProblem) -> list[str]:
    if max(now.dataset.matrix.shape) > _LARGE:
        return ["sinkhorn", "newton"]
    return ["sinkhorn", "arnoldi", "block-arnoldi", "newton"]


def on_the_wall_clock(now: CurrentProblem) -> bool:
    return fair_clock(now.dataset.matrix.nnz) is time.perf_counter


def must_queue(now: CurrentProblem, *ahead: jobs.Job[Any] | None) -> bool:
    """Whether to let other jobs end first: on the wall clock, work beside a race inflates it."""
    return on_the_wall_clock(now) and any(job is not None and job.running for job in ahead)


def blocks(now: CurrentProblem) -> jobs.Job[Blocks]:
    return jobs.start("blocks", _blocks_call(now), label="Finding the blocks")


def balanceability(now: CurrentProblem) -> jobs.Job[Verdict]:
    """The verdict at γ = 0."""
    return jobs.start("verdict", verdict_call(now), label="Checking whether it can be balanced")


def verdict_call(now: CurrentProblem) -> "partial[Verdict]":
    # The default totals have equal sums, so one verdict serves them with and without softness.
    is_soft = now.totals.given and now.softness > 0
    return partial(_verdict, now.dataset, now.totals.options(), is_soft)


def balanced(now: CurrentProblem) -> jobs.Job[Result]:
    """The default method's result, from which the balanced matrix and its spectrum are taken."""
    return jobs.start("balanced", _balance_call(now), label="Balancing")


def race_call(now: CurrentProblem, methods: Sequence[str], **rules: Any) -> "partial[Lanes]":
    """A race under these ``rules``, which are keywords for ``race`` and include ``time_limit``."""
    options = now.options() | {"block_size": now.block_size} | rules
    return partial(_race, now.dataset, tuple(methods), options)


def solve(now: CurrentProblem, task: Task) -> Result:
    """On a worker: what the jobs ``balanceability``, ``blocks`` and ``balanced`` compute."""
    task.memo(verdict_call(now))
    task.memo(_blocks_call(now))
    return task.memo(_balance_call(now))


def results(race: jobs.Job[Lanes] | None) -> list[Result]:
    """What the methods handed in, once the race is over."""
    return [lane.result for lane in (race and race.value) or () if lane.result]


def _blocks_call(now: CurrentProblem) -> "partial[Blocks]":
    return partial(dmperm, now.dataset)


def _balance_call(now: CurrentProblem) -> "partial[Result]":
    return partial(_balance, now.dataset, now.options())


def _verdict(
    data: Dataset, totals: dict[str, Any], is_soft: bool, cancel: threading.Event | None
) -> Verdict:
    """Row and column totals with unequal sums are a mistake, unless they are soft."""
    try:
        return verdict(data, cancel=cancel, **totals)
    except InputError as error:
        if is_soft and "rescale_totals" in error.remedy:
            return Verdict("impossible", str(error))
        raise


def _balance(data: Dataset, options: dict[str, Any], task: Task) -> Result:
    history: list[Record] = []

    def report(record: Record) -> None:
        history.append(record)
        task.report(tuple(history), text=f"residual {number(record.residual)}")

    return balance(
        data, SOLVER, time_limit=_SOLVE_LIMIT, cancel=task.cancel, callback=report, **options
    )


def _race(data: Dataset, methods: Sequence[str], options: dict[str, Any], task: Task) -> Lanes:
    for lanes in race(data, methods, cancel=task.cancel, **options):
        spent = sum(1 if lane.over else lane.seconds / options["time_limit"] for lane in lanes)
        task.report(lanes, fraction=spent / len(lanes))
    return lanes
