"""The matrix and the settings that every page works on."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.dataset import Dataset
from balancing.ui.runtime import url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import (
    UPLOAD,
    KnownGroups,
    MatrixChoice,
    PreparedMatrix,
    prepare,
)
from balancing.ui.runtime.settings import SETTINGS, Values
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.runtime.workers import Task


class NotReady(Exception):
    """There is no matrix yet. The shell catches this and shows why."""


@dataclass(frozen=True, eq=False)
class GivenTotals:
    """Prescribed sums in the order of the rows and columns; None stands for the default."""

    rows: Floats | None = None
    cols: Floats | None = None
    rescale: bool = False

    @property
    def given(self) -> bool:
        return self.rows is not None or self.cols is not None

    def options(self) -> dict[str, Any]:
        """Keywords for ``balance``."""
        if not self.given:
            return {}
        return {"row_sums": self.rows, "col_sums": self.cols, "rescale_totals": self.rescale}


@dataclass(frozen=True, eq=False)
class CurrentProblem:
    """The matrix, the totals and the settings that the sidebar holds."""

    source: MatrixChoice
    prepared: PreparedMatrix
    totals: GivenTotals
    eps: float
    gamma: float
    tol: float
    block_size: int
    softness: float = 0.0
    mend: str = ""  # the way in which the matrix was made balanceable, if any

    @property
    def dataset(self) -> Dataset:
        """The matrix with ε and the remedy applied."""
        return self.prepared.dataset

    @property
    def matrix_key(self) -> str:
        """Names the content of ``dataset``."""
        return self.prepared.key

    @property
    def key(self) -> str:
        """Names all that a solve depends on, except m."""
        return fingerprint(self.dataset, self.options())

    def options(self) -> dict[str, Any]:
        """Keywords for ``balance`` and ``Run``, without m, which only block Arnoldi uses."""
        soft = {"softness": self.softness} if self.softness else {}
        return {"gamma": self.gamma, "tol": self.tol, **soft, **self.totals.options()}

    @property
    def settings(self) -> Values:
        values = self.eps, self.gamma, self.tol, self.block_size, self.softness
        return dict(zip(SETTINGS, values, strict=True))

    @property
    def family(self) -> str:
        """Names all of the problem but its settings."""
        return fingerprint(self.source, self.mend, self.totals)

    def adjustable(self) -> list[str]:
        """The settings that have a slider in the sidebar."""
        return [name for name in SETTINGS if name != "softness" or self.softness]

    def at(self, settings: Values) -> "Variant":
        return Variant(self.source, self.mend, self.totals, self.prepared.labels_key, settings)


@dataclass(frozen=True, eq=False)
class Variant:
    """A problem at other settings, for a worker to build."""

    source: MatrixChoice
    mend: str
    totals: GivenTotals
    labels_key: str  # of the rows and columns that the totals are for
    settings: Values

    def build(self, task: Task) -> CurrentProblem:
        prepared = task.memo(partial(prepare, self.source, self.settings["eps"], self.mend))
        totals = self.totals if prepared.labels_key == self.labels_key else GivenTotals()
        return problem(self.source, prepared, totals, self.settings, self.mend)


def problem(
    source: MatrixChoice, prepared: PreparedMatrix, totals: GivenTotals, settings: Values, mend: str
) -> CurrentProblem:
    fields = {"block_size" if name == "m" else name: x for name, x in settings.items()}
    return CurrentProblem(source, prepared, totals, mend=mend, **fields)


def current() -> CurrentProblem:
    """The matrix and settings. While there is no matrix, this ends the page with the reason."""
    now = current_or_none()
    if now is None:
        raise NotReady
    return now


def current_or_none() -> CurrentProblem | None:
    return visitor().problem


def set_dataset(
    dataset: Dataset, *, name: str, options: dict[str, Any] | None = None, repeatable: bool = True
) -> None:
    """Make ``dataset`` the current matrix, from the next run on, with ε = 1 and no remedy.

    ``name`` is the file's name and ``options`` the keywords that ``load`` needs to read it so.
    Where no call of ``load`` would give it, as for typed text, it is not ``repeatable``.
    """
    source = MatrixChoice(name, dataset=dataset, options=options or {}, repeatable=repeatable)
    visitor().uploads.matrix = source
    url.assign("matrix", UPLOAD)
    url.assign("eps", 1.0)
    if source.options.get("hic_filters"):  # the filters are there so that a map needs no γ
        url.assign("gamma", 0.0)
    url.assign("softness", 0.0)
    set_mend("")


def set_totals(row_sums: Any = None, col_sums: Any = None, *, rescale: bool = False) -> None:
    """Prescribe sums for the current matrix, from the next run on. No arguments: the default."""
    now = current()
    _totals(now.source, now.prepared).set(_as_totals(row_sums, col_sums, rescale))


def totals_for(source: MatrixChoice, prepared: PreparedMatrix) -> GivenTotals:
    """Those that the visitor gave for these rows and columns, or else those of the example."""
    entry = source.entry
    usual = _as_totals(entry.row_sums, entry.col_sums) if entry else GivenTotals()
    return _totals(source, prepared).get() or usual


def set_known_groups(groups: KnownGroups | None) -> None:
    """Give the nodes of the current matrix, as it is before any remedy, these groups."""
    _known_groups(current().source).set(groups)


def with_known_groups(source: MatrixChoice) -> MatrixChoice:
    groups = _known_groups(source).get()
    return replace(source, known_groups=groups, repeatable=False) if groups else source


def set_mend(way: str) -> None:
    """Change the matrix as ``balancing.mend`` does, from the next run on. "" undoes that."""
    url.assign("mend", way)


def set_settings(**settings: float) -> None:
    """Move the sidebar's ``eps``, ``gamma``, ``tol``, ``block_size`` or ``softness``."""
    for name, value in settings.items():
        url.assign("m" if name == "block_size" else name, value)


def _as_totals(row_sums: Any, col_sums: Any, rescale: bool = False) -> GivenTotals:
    rows, cols = (None if x is None else np.array(x, dtype=float) for x in (row_sums, col_sums))
    return GivenTotals(rows, cols, rescale)


def _totals(source: MatrixChoice, prepared: PreparedMatrix) -> Scoped[GivenTotals]:
    """A remedy, or ε = 0 under one, may drop rows, and totals are by position."""
    return Scoped("totals", (source.key, prepared.labels_key))


def _known_groups(source: MatrixChoice) -> Scoped[KnownGroups]:
    return Scoped("known groups", source.key)
