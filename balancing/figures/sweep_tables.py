"""Outcomes of experiments as columns of plain text, for the page and the terminal alike."""

from collections.abc import Sequence
from typing import TypeAlias

from balancing.experiments.outcomes import Missing, Outcome, Swept
from balancing.experiments.presets import TablePart
from balancing.experiments.sweep import SYMBOLS, Point, Ratio
from balancing.figures.text import duration, number

Columns: TypeAlias = dict[str, list[str]]

NOT_YET, NONE = "…", "–"


def table(outcome: Outcome) -> Columns:
    """The cells of an outcome's table, by column heading."""
    if isinstance(outcome, Missing):
        return _missing_table(outcome)
    if isinstance(outcome, Swept):
        return _sweep_table(outcome)
    facts = outcome.facts
    return {
        "quantity": [fact.name for fact in facts],
        "ours": [_figure(fact.ours) for fact in facts],
        "the paper": [NONE if f.published is None else _figure(f.published) for f in facts],
    }


def footnotes(swept: Swept) -> list[str]:
    """What a reader of the table must know: caps, stalls, refusals and runs that were reused."""
    sweep, notes = swept.sweep, []
    if any(point.capped for point in swept.points):
        notes.append(
            f"A capped run was cut off at {sweep.time_limit:g} s. Its cost is a lower bound, and "
            "a ratio made from it is a bound too (≥ or ≤). A higher cap gives a closer bound."
        )
    if any(point.status == "stalled" for point in swept.points):
        notes.append("A stalled run gave up before its rule was met, so its cost is a bound (≥).")
    refusals = {point.series.title: point.message for point in swept.points if point.refused}
    for message in dict.fromkeys(refusals.values()):
        titles = ", ".join(title for title, said in refusals.items() if said == message)
        notes.append(f"Not run ({titles}): {message}")
    if sweep.affected != sweep.series:
        notes.append(f"A method that does not use {SYMBOLS[sweep.parameter]} is run once.")
    return notes


def ratio_text(ratio: Ratio | None) -> str:
    """A ratio, with ≥ or ≤ if it is only a bound."""
    if ratio is None:
        return NONE
    digits = number(ratio.value, 2 if ratio.value < 100 else 3)
    return digits if ratio.relation == "=" else f"{ratio.relation} {digits}"


def cost_text(point: Point, measure: str) -> str:
    """The cost of a run, with ≥ and the reason if it did not finish."""
    if point.refused:
        return "not run"
    cost = getattr(point, measure)
    shown = duration(cost) if measure == "seconds" else f"{cost:,}"
    return shown if point.finished else f"≥ {shown} ({'capped' if point.capped else point.status})"


def _sweep_table(swept: Swept) -> Columns:
    sweep = swept.sweep

    def padded(cells: Sequence[str]) -> list[str]:
        return [*cells, *[NOT_YET] * (len(sweep.values) - len(cells))]

    columns = {SYMBOLS[sweep.parameter]: [number(value, 3) for value in sweep.values]}
    rivals = len({series.method for series in sweep.series}) > 1
    for i, series in enumerate(sweep.series):
        points = swept.of(series)
        costs = [cost_text(point, swept.measure) for point in points]
        columns[f"({i + 1}) {series.title}"] = padded(costs)
        columns[f"residual ({i + 1})"] = padded([number(point.residual) for point in points])
        if i and rivals:
            columns[f"ratio (1)/({i + 1})"] = padded([ratio_text(r) for r in swept.ratios(series)])
    return columns | _published_columns(swept)


def _missing_table(missing: Missing) -> Columns:
    """The paper's columns alone, for a matrix that we do not have."""
    part = missing.part
    if not isinstance(part, TablePart):
        return {}
    values = [number(value, 3) for value in part.sweep.values]
    ours = {SYMBOLS[part.sweep.parameter]: values, "ours": ["missing"] * len(values)}
    return ours | _published_columns(Swept(missing.matrix, part.sweep, published=part.published))


def _published_columns(swept: Swept) -> Columns:
    if len(swept.published) == 1:
        return {"the paper": [_figure(value) for value in swept.published[0]]}
    if not swept.published:
        return {}
    return {
        "paper's ratio": [ratio_text(Ratio(value, "=")) for value in swept.published_ratios],
        "paper's seconds": [f"{a:g} / {b:g}" for a, b in zip(*swept.published, strict=True)],
    }


def _figure(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else number(value)
