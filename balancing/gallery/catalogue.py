"""The paper's public matrices, described in data/catalogue.toml and read from local files.

Nothing here downloads: a matrix with no file raises ``MissingMatrix``.
"""

import tomllib
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from balancing import formats
from balancing.core.environment import DATA
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.gallery import folder, suitesparse
from balancing.gallery.matrix_description import Entry, Settings

_SUFFIXES = (".mtx", ".tar.gz", ".mat", ".rb", ".psa", ".rua", ".txt", ".net", ".zip")


class MissingMatrix(InputError):
    """The file of a gallery matrix was not found. ``collection`` is its SuiteSparse GROUP/NAME."""

    def __init__(self, message: str, collection: str) -> None:
        super().__init__(message)
        self.collection = collection


@dataclass(frozen=True, eq=False)
class _Recipe:
    """How to recognise the file of a matrix and prepare it as the paper does."""

    title: str
    collection: str
    size: int
    nonzeros: int | None = None
    leading: int | None = None
    pattern: bool = False
    absolute: bool = False
    other_names: list[str] = field(default_factory=list)
    groups: dict[str, str] | None = None

    def candidates(self) -> list[Path]:
        """Files with one of the usual names: the data folder's first, then the cache's."""
        stem = suitesparse.split_name(self.collection)[1]
        names = [stem + suffix for suffix in _SUFFIXES] + self.other_names
        rank = {(name + gz).casefold(): i for i, name in enumerate(names) for gz in ("", ".gz")}
        paths = [path for _, path in folder.walk() if path.name.casefold() in rank]
        paths.sort(key=lambda path: rank[path.name.casefold()])
        downloaded = suitesparse.cached(self.collection)
        return [*paths, downloaded] if downloaded else paths


def is_available(entry: Entry) -> bool:
    """Whether there is a file to try. Only ``entry.build`` can tell if it is the right one."""
    return entry.key not in _RECIPES or bool(_RECIPES[entry.key].candidates())


def _read(recipe: _Recipe) -> Dataset:
    """The matrix from the first candidate file that has the right size."""
    refusals = []
    for path in recipe.candidates():
        try:
            status = path.stat()
            dataset = _prepare(recipe, path, (status.st_mtime_ns, status.st_size))
        except (InputError, OSError) as error:
            refusals.append(f"{path.name} was not used: {error}")
        else:
            return _with_groups(dataset, recipe, path.parent)
    advice = suitesparse.by_hand(recipe.collection)
    raise MissingMatrix(
        " ".join([f"{recipe.title} is not at hand.", *refusals, advice]), recipe.collection
    )


@lru_cache(maxsize=6)
def _prepare(recipe: _Recipe, path: Path, version: tuple[int, int]) -> Dataset:
    """Read and check one file. ``version`` only makes the cache notice a changed file."""
    dataset = formats.load(path, absolute=recipe.absolute, pattern=recipe.pattern)
    (rows, cols), nonzeros = dataset.matrix.shape, dataset.matrix.nnz
    if (rows, cols) != (recipe.size, recipe.size) or recipe.nonzeros not in (None, nonzeros):
        expected = f" with {recipe.nonzeros:,} nonzeros" if recipe.nonzeros else ""
        raise InputError(
            f"it is {rows:,} × {cols:,} with {nonzeros:,} nonzeros, and the paper's matrix is "
            f"{recipe.size:,} × {recipe.size:,}{expected}."
        )
    notes = [f"Read from {path.name}.", *dataset.notes]
    if n := recipe.leading:
        notes.append(f"Kept the first {n:,} of {rows:,} rows and columns, as the paper does.")
        dataset = Dataset(dataset.matrix[:n, :n], dataset.row_labels[:n], dataset.col_labels[:n])
    return replace(dataset, name=recipe.title, notes=notes)


def _with_groups(dataset: Dataset, recipe: _Recipe, beside: Path) -> Dataset:
    """Attach the groups if their file lies beside the matrix: one "node group" line a node."""
    if recipe.groups is None:
        return dataset
    wanted, attribute = recipe.groups["file"], recipe.groups["attribute"]
    for _, path in folder.walk():
        if path.parent == beside and path.name in (wanted, f"{wanted}.gz"):
            return _attach(dataset, path, attribute)
    return dataset


def _attach(dataset: Dataset, path: Path, attribute: str) -> Dataset:
    # SNAP's files number the nodes from 0, and Matrix Market numbers the same nodes from 1.
    labels = dataset.row_labels
    nodes = labels if "0" in labels else [str(i) for i in range(len(labels))]
    notes = [*dataset.notes, f"Took each node's {attribute} from {path.name}."]
    try:
        groups: list[object] = [*formats.load_groups(path, nodes, notes=notes)]
    except InputError as error:
        return replace(dataset, notes=[*dataset.notes, f"{path.name} was not used: {error}"])
    known = {attribute: groups}
    return replace(
        dataset, notes=notes, row_attributes=known, col_attributes=known, group_attribute=attribute
    )


def _entry(record: dict[str, Any]) -> tuple[Entry, _Recipe]:
    key, shows, credit = (record.pop(name) for name in ("key", "shows", "credit"))
    settings = Settings(**record.pop("settings"))
    recipe = _Recipe(**record)
    read = partial(_read, recipe)
    entry = Entry(
        key, recipe.title, shows, credit, settings, read=read, collection=recipe.collection
    )
    return entry, recipe


_PAIRS = [
    _entry(record)
    for record in tomllib.loads((DATA / "catalogue.toml").read_text(encoding="utf-8"))["matrix"]
]
_RECIPES = {entry.key: recipe for entry, recipe in _PAIRS}
CATALOGUE: dict[str, Entry] = {entry.key: entry for entry, _ in _PAIRS}
