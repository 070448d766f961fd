"""Run a sweep or a preset, telling the caller what there is so far."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from threading import Event
from typing import Any, TypeAlias

from balancing import gallery
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.experiments.presets import RULES, FigurePart, Preset, TablePart
from balancing.experiments.studies import STUDIES, Study
from balancing.experiments.sweep import (
    DEFAULT_TIME_LIMIT,
    Point,
    Ratio,
    Series,
    Sweep,
    ratio,
    run_sweep,
)


@dataclass(frozen=True, eq=False)
class Swept:
    """The points of a sweep so far. ``published`` holds the paper's ``measure`` for each series."""

    matrix: str
    sweep: Sweep
    points: tuple[Point, ...] = ()
    measure: str = "seconds"
    published: tuple[tuple[float, ...], ...] = ()

    def of(self, series: Series) -> list[Point]:
        return [point for point in self.points if point.series == series]

    @property
    def refused(self) -> bool:
        """Whether it is over and not one run could start."""
        return len(self.points) == self.sweep.size and all(p.refused for p in self.points)

    def ratios(self, series: Series) -> list[Ratio | None]:
        """The first series' cost over this one's, at each value that both have reached."""
        pairs = zip(self.of(self.sweep.series[0]), self.of(series), strict=False)
        return [ratio(first, this, self.measure) for first, this in pairs]

    @property
    def published_ratios(self) -> list[float]:
        if len(self.published) < 2:
            return []
        return [first / second for first, second in zip(*self.published, strict=True)]


@dataclass(frozen=True)
class Missing:
    """A matrix that is not at hand, so ``part`` was not run. Nothing takes its place."""

    matrix: str
    collection: str
    message: str
    part: TablePart | FigurePart


Outcome: TypeAlias = Swept | Study | Missing
# Gets the outcomes so far, the fraction of the work that is done, and a line on the present run.
ProgressCallback: TypeAlias = Callable[[tuple[Outcome, ...], float, str], object]


def _silent(outcomes: tuple[Outcome, ...], fraction: float, text: str) -> None:
    pass


def collect_points(
    swept: Swept,
    build: Callable[[float], Dataset],
    *,
    totals: Mapping[str, Any] | None = None,
    cancel: Event | None = None,
    report: ProgressCallback = _silent,
) -> Swept:
    """Run the sweep of an empty ``swept``, reporting after each point and during long runs."""

    def tell(text: str = "") -> None:
        report((swept,), len(swept.points) / swept.sweep.size, text)

    for point in run_sweep(swept.sweep, build, totals=totals, cancel=cancel, progress=tell):
        swept = replace(swept, points=(*swept.points, point))
        tell()
    return swept


def reproduce(
    preset: Preset,
    *,
    rule: str = "step",
    time_limit: float = DEFAULT_TIME_LIMIT,
    cancel: Event | None = None,
    report: ProgressCallback = _silent,
) -> tuple[Outcome, ...]:
    """One outcome for each matrix of the preset. ``rule`` stops the runs of a timed table."""
    if rule not in RULES:
        raise InputError(f"No rule is called {rule!r}. Choose {' or '.join(RULES)}.")
    done: list[Outcome] = []

    def tell(partial: tuple[Outcome, ...], fraction: float, text: str) -> None:
        report((*done, *partial), (len(done) + fraction) / len(preset.parts), text)

    for part, entry in zip(preset.parts, preset.entries, strict=True):
        tell((), 0, f"opening {entry.title}")
        try:
            if isinstance(part, TablePart):
                sweep = part.adjusted(rule, time_limit)
                empty = Swept(entry.title, sweep, (), part.measure, part.published)
                done.append(collect_points(empty, entry.build, cancel=cancel, report=tell))
            else:
                dataset = entry.build(part.settings.eps)
                done.append(STUDIES[part.kind](part, dataset, cancel or Event()))
        except gallery.MissingMatrix as missing:
            done.append(Missing(entry.title, missing.collection, str(missing), part))
    return tuple(done)


def as_columns(outcomes: Iterable[Outcome]) -> dict[str, list[Any]]:
    """One row for each run, fact or missing matrix, with every digit: the layout of the CSV."""
    rows = [row for outcome in outcomes for row in _rows(outcome)]
    names = dict.fromkeys(name for row in sorted(rows, key=len, reverse=True) for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _rows(outcome: Outcome) -> list[dict[str, Any]]:
    if isinstance(outcome, Missing):
        return [{"matrix": outcome.matrix, "status": "missing"}]
    if isinstance(outcome, Study):
        name = outcome.matrix
        return [
            {"matrix": name, "quantity": fact.name, "ours": fact.ours, "published": fact.published}
            for fact in outcome.facts
        ]
    width = len(outcome.sweep.series)
    return [_run_row(outcome, *divmod(i, width)) for i in range(len(outcome.points))]


def _run_row(swept: Swept, step: int, column: int) -> dict[str, Any]:
    sweep, measure = swept.sweep, swept.measure
    series = sweep.series[column]
    point = swept.of(series)[step]
    gain = swept.ratios(series)[step] if column else None
    row = {
        "matrix": swept.matrix,
        "method": series.method,
        "stop": series.stop,
        **sweep.settings_at(point.value),
        "warm_start": int(sweep.warm and step > 0),
        "time_limit": sweep.time_limit,
        "status": point.status,
        "capped": int(point.capped),
        "residual": point.residual,
        "iterations": point.iterations,
        "products": point.products,
        "seconds": point.seconds,
        f"{measure}_ratio": gain and gain.value,
        "ratio_is": gain and {"=": "exact", "≥": "lower bound", "≤": "upper bound"}[gain.relation],
    }
    if column < len(swept.published):
        row[f"published_{measure}"] = swept.published[column][step]
    if swept.published_ratios:
        row["published_ratio"] = swept.published_ratios[step] if column else None
    return row
