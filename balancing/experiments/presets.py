"""The paper's tables and figures, as described in data/paper.toml."""

import tomllib
from dataclasses import dataclass, field, replace
from typing import Any

from balancing.core.environment import DATA
from balancing.experiments.sweep import Series, Sweep
from balancing.gallery import ENTRIES, Entry, Settings

RULES = ("step", "residual")


@dataclass(frozen=True, eq=False)
class TablePart:
    """The rows of a table for one gallery matrix.

    ``published`` has the paper's costs for the first series, and for as many more as it gives.
    """

    matrix: str
    sweep: Sweep
    measure: str
    published: tuple[tuple[float, ...], ...]

    def adjusted(self, rule: str, time_limit: float) -> Sweep:
        """The sweep with this time limit and, if it measures seconds, this stopping ``rule``."""
        series = self.sweep.series
        if self.measure == "seconds":
            series = tuple(replace(each, stop=rule) for each in series)
        return replace(self.sweep, series=series, time_limit=time_limit)


@dataclass(frozen=True, eq=False)
class FigurePart:
    """A picture of one gallery matrix. ``kind`` names its study in ``studies.STUDIES``."""

    matrix: str
    kind: str
    settings: Settings
    published: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Preset:
    """One table or figure. ``remarks`` say where and why our outcome differs from the paper's."""

    key: str
    short: str
    title: str
    protocol: str
    remarks: tuple[str, ...]
    parts: tuple[TablePart | FigurePart, ...]

    @property
    def entries(self) -> list[Entry]:
        return [ENTRIES[part.matrix] for part in self.parts]

    @property
    def is_table(self) -> bool:
        return isinstance(self.parts[0], TablePart)

    @property
    def timed(self) -> bool:
        return any(isinstance(p, TablePart) and p.measure == "seconds" for p in self.parts)


def _table_part(table: dict[str, Any], part: dict[str, Any]) -> TablePart:
    series = table.get("series") or [{"method": name, "stop": "step"} for name in table["methods"]]
    sweep = Sweep(
        table["parameter"],
        tuple(table["values"]),
        tuple(Series(**each) for each in series),
        Settings(**table["options"], **part.get("options", {})),
        warm=table.get("warm", False),
        repeats=table.get("repeats", 1),
    )
    published = tuple(tuple(row) for row in part["published"])
    return TablePart(part["matrix"], sweep, table.get("measure", "seconds"), published)


def _figure_part(figure: dict[str, Any], part: dict[str, Any]) -> FigurePart:
    settings = Settings(**figure.get("options", {}))
    return FigurePart(part["matrix"], figure["kind"], settings, part["published"])


def _load() -> dict[str, Preset]:
    paper = tomllib.loads((DATA / "paper.toml").read_text(encoding="utf-8"))
    presets = {}
    for section, make_part in (("table", _table_part), ("figure", _figure_part)):
        for record in paper[section]:
            shared = [paper["why"][name] for name in record.get("why", [])]
            presets[record["key"]] = Preset(
                record["key"],
                record["short"],
                record["title"],
                record["protocol"],
                (*shared, *record.get("remarks", [])),
                tuple(make_part(record, part) for part in record["part"]),
            )
    return presets


PRESETS = _load()
"""The paper's experiments by name: ``"table-1"`` to ``"table-6"``, and ``"figure-…"``."""
