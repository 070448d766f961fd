"""Solve one matrix again and again while one parameter changes."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from statistics import fmean
from threading import Event
from typing import Any, NamedTuple

from balancing.dataset import Dataset
from balancing.errors import InputError, Interrupted, NotBalanceableError
from balancing.experiments.race import fair_clock
from balancing.gallery import Settings
from balancing.result import Result
from balancing.solvers import METHODS
from balancing.solvers.run.driver import Run

SYMBOLS = {"eps": "ε", "gamma": "γ", "tol": "τ", "block_size": "m", "ell": "ℓ"}
USED_ONLY_BY = {"block_size": "block-arnoldi", "ell": "skk-l"}
FLAG_NAMES = {name: name.replace("_", "-") for name in SYMBOLS} | {"eps": "epsilon"}
MEASURES = ("seconds", "iterations", "products")
DEFAULT_METHODS = ("sinkhorn", "arnoldi", "newton")
DEFAULT_TIME_LIMIT = 10.0

_SLICE_SECONDS = 0.2


def check_time_limit(seconds: float) -> None:
    if not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds:g}. Give a number of seconds above 0.")


@dataclass(frozen=True)
class Series:
    """One curve: a method and the rule that stops it."""

    method: str
    stop: str = "residual"
    label: str = ""

    @property
    def title(self) -> str:
        return self.label or METHODS[self.method].title


@dataclass(frozen=True)
class Sweep:
    """``parameter`` takes each of ``values`` in turn; ``settings`` holds the others.

    With ``warm`` each run starts from its series' solution at the value before. A time is the
    mean of ``repeats`` runs, and each run is capped at ``time_limit`` seconds.
    """

    parameter: str
    values: tuple[float, ...]
    series: tuple[Series, ...]
    settings: Settings = Settings()  # noqa: RUF009 (it is frozen)
    warm: bool = False
    repeats: int = 1
    time_limit: float = DEFAULT_TIME_LIMIT

    def __post_init__(self) -> None:
        if self.parameter not in SYMBOLS:
            raise InputError(f"Cannot sweep {self.parameter!r}. Choose from {', '.join(SYMBOLS)}.")
        if unknown := [series.method for series in self.series if series.method not in METHODS]:
            raise InputError(
                f"No method is called {unknown[0]!r}. Choose from {', '.join(METHODS)}."
            )
        for what, items in (("value", self.values), ("method", self.series)):
            if not items or len(set(items)) < len(items):
                raise InputError(f"A sweep needs at least one {what}, and each only once.")
        if not all(0 < value < math.inf for value in self.values):
            raise InputError("A sweep lies on a log scale. Give finite values above 0.")
        check_time_limit(self.time_limit)

    @property
    def size(self) -> int:
        return len(self.values) * len(self.series)

    @property
    def affected(self) -> tuple[Series, ...]:
        """The series whose method uses the parameter."""
        user = USED_ONLY_BY.get(self.parameter)
        return tuple(series for series in self.series if user in (None, series.method))

    @property
    def fixed(self) -> dict[str, Any]:
        """The settings that do not change."""
        return {name: x for name, x in self.settings_at(0).items() if name != self.parameter}

    def settings_at(self, value: float) -> dict[str, Any]:
        """The softness is among them only if there is any."""
        settings = {**asdict(self.settings), self.parameter: value}
        return {name: x for name, x in settings.items() if x or name != "softness"}


@dataclass(frozen=True)
class Point:
    """The cost and the true residual of one run. A ``refused`` run has only a message."""

    value: float
    series: Series
    status: str
    message: str
    residual: float = math.nan
    seconds: float = math.nan
    iterations: int | None = None
    products: int | None = None

    @property
    def finished(self) -> bool:
        """Whether its stopping rule ended it. If not, its cost is only a lower bound."""
        return self.status in ("converged", "small_step")

    @property
    def capped(self) -> bool:
        return self.status == "time_limit"

    @property
    def refused(self) -> bool:
        return self.status == "refused"


class Ratio(NamedTuple):
    """The true ratio is ``value``, or at least or at most that: ``relation`` is =, ≥ or ≤."""

    value: float
    relation: str


def ratio(top: Point, bottom: Point, measure: str = "seconds") -> Ratio | None:
    """One run's cost over another's, or None when the two runs do not even bound it."""
    if top.refused or bottom.refused or not (top.finished or bottom.finished):
        return None
    above, below = getattr(top, measure), getattr(bottom, measure)
    if above <= 0 or below <= 0:
        return None
    return Ratio(above / below, "≥" if not top.finished else "≤" if not bottom.finished else "=")


def run_sweep(
    sweep: Sweep,
    build: Callable[[float], Dataset],
    *,
    totals: Mapping[str, Any] | None = None,
    cancel: Event | None = None,
    progress: Callable[[str], object] = lambda text: None,
) -> Iterator[Point]:
    """Yield a point for each value and series. Setting ``cancel`` raises ``Interrupted``.

    ``build`` gives the matrix for an ε, and ``totals`` holds the keywords of ``balance`` for
    prescribed sums. ``progress`` is told, in words, about the run under way.
    """
    runner = _Runner(sweep, lru_cache(maxsize=1)(build), totals or {}, cancel or Event(), progress)
    first: dict[Series, Point] = {}
    for value in sweep.values:
        for series in sweep.series:
            if series in first and series not in sweep.affected:
                yield replace(first[series], value=value)
            else:
                point = runner.measure(value, series)
                first.setdefault(series, point)
                yield point


class _Runner:
    """Times the runs of a sweep, and keeps each series' last result for a warm start."""

    def __init__(
        self,
        sweep: Sweep,
        build: Callable[[float], Dataset],
        totals: Mapping[str, Any],
        cancel: Event,
        progress: Callable[[str], object],
    ) -> None:
        self.sweep, self.build, self.totals = sweep, build, totals
        self.cancel, self.progress = cancel, progress
        self.last: dict[Series, tuple[float, Result]] = {}

    def measure(self, value: float, series: Series) -> Point:
        self.build(self.sweep.settings_at(value)["eps"])  # a missing matrix raises here
        try:
            if series not in self.last:  # keep imports and cold caches out of the first time
                self.solve(value, series, max_iter=2, time_limit=_SLICE_SECONDS)
            start = self.start(series)
            results = [self.solve(value, series, start=start)]
            while len(results) < self.sweep.repeats and results[-1].status != "time_limit":
                results.append(self.solve(value, series, start=start))
        except (InputError, NotBalanceableError) as error:
            return Point(value, series, "refused", str(error))
        result = results[-1]
        self.last[series] = value, result
        seconds = fmean(each.seconds for each in results)
        cost = (seconds, result.iterations, result.products)
        return Point(value, series, result.status, result.message, result.residual, *cost)

    def start(self, series: Series) -> Result | None:
        """The solution at the previous value, for a warm start.

        If that run hit its time limit, Newton finishes it, untimed. Otherwise the next run's time
        would include the rest of that work.
        """
        if not self.sweep.warm or series not in self.last:
            return None
        value, result = self.last[series]
        if result.status == "time_limit":
            patience = max(self.sweep.time_limit, DEFAULT_TIME_LIMIT)
            return self.solve(value, Series("newton"), start=result, time_limit=patience)
        return result

    def solve(self, value: float, series: Series, **more: Any) -> Result:
        options = self.sweep.settings_at(value)
        dataset = self.build(options.pop("eps"))
        options |= {"time_limit": self.sweep.time_limit, "clock": fair_clock(dataset.matrix.nnz)}
        options |= {"stop": series.stop, "cancel": self.cancel, **self.totals, **more}
        where = f"{series.title} at {SYMBOLS[self.sweep.parameter]} = {value:g}"
        self.progress(where)
        run = Run(dataset, series.method, **options)
        while run.advance(_SLICE_SECONDS):
            if history := run.history:
                self.progress(f"{where}, residual {history[-1].residual:.1e}")
        if self.cancel.is_set():
            raise Interrupted
        return run.result()
