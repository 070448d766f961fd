"""From a choice in the sidebar to a matrix with ε and a remedy applied. This runs on a worker."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from balancing import gallery
from balancing.analysis.communities import communities
from balancing.analysis.mending import mend
from balancing.dataset import Dataset
from balancing.formats import load
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.workers import Task

UPLOAD = "upload"
FILE_PREFIX = "file:"


@dataclass(frozen=True, eq=False)
class KnownGroups:
    """The groups of the rows, then of the columns if these have other labels, from this file."""

    file_name: str
    values: list[Any]

    def attached_to(self, data: Dataset) -> Dataset:
        rows, name = len(data.row_labels), self.file_name
        by_label = dict(zip(data.row_labels, self.values, strict=False))
        of_cols = self.values[rows:] or [by_label.get(label) for label in data.col_labels]
        return replace(
            data,
            row_attributes={**data.row_attributes, name: self.values[:rows]},
            col_attributes={**data.col_attributes, name: of_cols},
            group_attribute=name,
        )


@dataclass(frozen=True, eq=False)
class MatrixChoice:
    """A gallery ``entry``, a ``path`` in the data folder, or an uploaded ``dataset``.

    ``name`` is the entry's key or the file's name, and ``options`` are keywords for ``load``.
    """

    name: str
    entry: gallery.Entry | None = field(default=None, compare=False)  # the name stands for it
    path: Path | None = None
    stamp: tuple[int, int] | None = None  # the size and time of that file
    dataset: Dataset | None = None
    options: dict[str, Any] = field(default_factory=dict)
    repeatable: bool = True  # whether the name and options are enough to get the matrix again
    known_groups: KnownGroups | None = None

    @property
    def key(self) -> str:
        """Names the matrix, whatever groups were added to it."""
        return fingerprint(self.name, self.path, self.stamp, self.dataset, self.options)

    @property
    def title(self) -> str:
        return self.entry.title if self.entry else self.name

    @property
    def generated(self) -> bool:
        return self.entry is not None and self.entry.generated


@dataclass(frozen=True, eq=False)
class PreparedMatrix:
    """``dataset`` has ε and the remedy applied, ``unmended`` only ε, and ``original`` neither.

    A generator has no matrix before ε, so its ``original`` repeats ``unmended``. ``groups`` tells
    whose links ε scaled: those between "known" or "detected" groups, or None. ``detected`` is the
    number of groups that were found.
    """

    dataset: Dataset
    unmended: Dataset
    original: Dataset
    groups: str | None = None
    detected: int = 0
    key: str = field(init=False)  # names the content of ``dataset``
    labels_key: str = field(init=False)  # names its rows and columns, in their order

    def __post_init__(self) -> None:
        data = self.dataset
        object.__setattr__(self, "key", fingerprint(data))
        object.__setattr__(self, "labels_key", fingerprint(data.row_labels, data.col_labels))


def from_entry(entry: gallery.Entry) -> MatrixChoice:
    return MatrixChoice(entry.key, entry=entry)


def from_file(name: str, path: Path, options: dict[str, Any]) -> MatrixChoice:
    try:
        stat = path.stat()
        stamp = (stat.st_size, stat.st_mtime_ns)
    except OSError:  # reading it will tell the visitor what is wrong
        stamp = None
    return MatrixChoice(name, path=path, stamp=stamp, options=options)


def prepare(source: MatrixChoice, eps: float, way: str, task: Task) -> PreparedMatrix:
    """The matrix at ``eps``, then mended in this ``way``, if any."""
    original = memo(_original, source, eps if source.generated else 1.0)
    if source.generated or eps == 1:
        coupled, groups, detected = original, None, 0
    elif gallery.known_groups(original) is not None:
        coupled, groups, detected = gallery.scale_between_groups(original, eps), "known", 0
    else:
        task.report(text="finding the groups whose links ε scales")
        found = memo(communities, original, cancel=task.cancel)
        coupled = gallery.scale_between_groups(original, eps, found.row_groups, found.col_groups)
        groups, detected = "detected", found.k
    mended = mend(coupled, way, cancel=task.cancel) if way else coupled
    return PreparedMatrix(mended, coupled, original, groups, detected)


def _original(source: MatrixChoice, eps: float) -> Dataset:
    if source.entry is not None:
        data = source.entry.build(eps)
    elif source.path is not None:
        data = load(source.path, **source.options)
    else:
        assert source.dataset is not None
        data = source.dataset
    return source.known_groups.attached_to(data) if source.known_groups else data
