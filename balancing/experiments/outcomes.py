"""Run a sweep or one of the paper's experiments, and tabulate the outcome."""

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
    """A sweep with its points so far. ``published`` has the paper's costs, a row a series."""

    matrix: str
    sweep: Sweep
    points: tuple[Point, ...] = ()
    measure: str = "seconds"
    published: tuple[tuple[float, ...], ...] = ()

    def of(self, series: Series) -> list[Point]:
        """The points of one series."""
        return [point for point in self.points if point.series == series]

    @property
    def refused(self) -> bool:
        """Whether the sweep is over and every run was refused."""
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
    """A matrix whose file was not found, so that ``part`` was not run."""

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
    """Run ``swept.sweep`` and add its points, reporting after each and during long runs."""

    def report_progress(text: str = "") -> None:
        report((swept,), len(swept.points) / swept.sweep.size, text)

    for point in run_sweep(
        swept.sweep, build, totals=totals, cancel=cancel, progress=report_progress
    ):
        swept = replace(swept, points=(*swept.points, point))
        report_progress()
    return swept


def reproduce(
    preset: Preset,
    *,
    rule: str = "step",
    time_limit: float = DEFAULT_TIME_LIMIT,
    cancel: Event | None = None,
    report: ProgressCallback = _silent,
) -> tuple[Outcome, ...]:
    """Rerun one of the paper's tables or figures.

    Parameters
    ----------
    preset
        A value of ``PRESETS``.
    rule : {"step", "residual"}
        What stops the runs of a timed table: the paper's small step, or the true residual.
    time_limit : float
        The most seconds for each run of a table.
    cancel : threading.Event, optional
        Setting it ends the work with ``Interrupted``.
    report : callable, optional
        It is called with the outcomes so far, the fraction that is done, and a line of text.

    Returns
    -------
    tuple
        One outcome for each matrix, to pass to ``as_columns``. A matrix whose file is not there
        is reported as missing.

    Examples
    --------
    >>> from balancing.experiments.outcomes import reproduce
    >>> from balancing.experiments.presets import PRESETS
    >>> len(reproduce(PRESETS["figure-theta"]))
    1
    """
    if rule not in RULES:
        raise InputError(f"No rule is called {rule!r}. Choose {' or '.join(RULES)}.")
    done: list[Outcome] = []

    def report_progress(partial: tuple[Outcome, ...], fraction: float, text: str) -> None:
        report((*done, *partial), (len(done) + fraction) / len(preset.parts), text)

    for part, entry in zip(preset.parts, preset.entries, strict=True):
        report_progress((), 0, f"opening {entry.title}")
        try:
            if isinstance(part, TablePart):
                sweep = part.adjusted(rule, time_limit)
                empty = Swept(entry.title, sweep, (), part.measure, part.published)
                done.append(
                    collect_points(empty, entry.build, cancel=cancel, report=report_progress)
                )
            else:
                dataset = entry.build(part.settings.eps)
                done.append(STUDIES[part.kind](part, dataset, cancel or Event()))
        except gallery.MissingMatrix as missing:
            done.append(Missing(entry.title, missing.collection, str(missing), part))
    return tuple(done)


def as_columns(outcomes: Iterable[Outcome]) -> dict[str, list[Any]]:
    """The numbers of an experiment as a table, with the paper's beside them.

    Parameters
    ----------
    outcomes : iterable
        What ``reproduce`` returned.

    Returns
    -------
    dict of lists
        The columns, for ``pandas.DataFrame``. There is a row for each run of a table, each
        quantity of a figure and each missing matrix, as in the CSV of ``balancing reproduce``.

    Examples
    --------
    >>> from balancing.experiments.outcomes import as_columns, reproduce
    >>> from balancing.experiments.presets import PRESETS
    >>> table = as_columns(reproduce(PRESETS["figure-theta"]))
    >>> table["quantity"], table["published"]
    (['outer steps', 'residual'], [13, None])
    """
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
