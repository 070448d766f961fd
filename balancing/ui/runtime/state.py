"""The matrix and the settings that every page works on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.dataset import Dataset
from balancing.ui.runtime import url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import UPLOAD, KnownGroups, MatrixChoice, PreparedMatrix
from balancing.ui.runtime.visitor import Scoped, visitor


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
        """Names the matrix, the totals, γ and τ: all that a solve depends on, save m."""
        return fingerprint(self.dataset, self.options())

    def options(self) -> dict[str, Any]:
        """Keywords for ``balance`` and ``Run``, without m, which only block Arnoldi uses."""
        return {"gamma": self.gamma, "tol": self.tol, **self.totals.options()}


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
    """Move the sidebar's ``eps``, ``gamma``, ``tol`` or ``block_size``, from the next run on."""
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
