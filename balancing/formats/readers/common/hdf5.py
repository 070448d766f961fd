"""What MATLAB 7.3 files and coolers share: HDF5, read without trusting what it declares."""

import io
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from balancing.core.wording import quoted
from balancing.errors import InputError
from balancing.formats.limits import Budget
from balancing.formats.parser_errors import decoding

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_DEEPEST = 4
_MEMBER_COST = 10_000
_CHUNK_COST = 5000  # what the library keeps for each chunk that it visits


def detect(data: bytes) -> bool:
    return data.startswith(_SIGNATURE, 512) or data.startswith(_SIGNATURE)


@decoding()
def open_file(data: bytes) -> Any:
    import h5py

    return h5py.File(io.BytesIO(data), "r")


def is_group(item: Any) -> bool:
    return hasattr(item, "keys")


class Members(Mapping[str, Any]):
    """What a group holds, opened on demand. Links, which could lead to any file, are left out."""

    def __init__(self, group: Any) -> None:
        from h5py.h5l import TYPE_HARD

        self._group = group
        self._found: dict[str, Any] = {
            name: None
            for name in group
            if not name.startswith("#") and group.id.links.get_info(name.encode()).type == TYPE_HARD
        }

    def __getitem__(self, name: str) -> Any:
        if self._found[name] is None:
            self._found[name] = self._group[name]
        return self._found[name]

    def __contains__(self, name: object) -> bool:
        return name in self._found

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


def groups(
    file: Any, limits: Budget, is_leaf: Callable[[Members], bool] = lambda _: False
) -> Iterator[tuple[tuple[str, ...], Any, Members]]:
    """The path, the object and the members of each group, from the top down to the leaves.

    A group may have many names, and may even hold itself. Its members are visited under the first.
    """
    pending: list[tuple[tuple[str, ...], Any]] = [((), file)]
    entered = set()
    cost = 0
    for path, group in pending:
        cost += len(group) * (_MEMBER_COST + 2 * sum(map(len, path)))
        limits.charge("groups and their members", cost)
        inside = Members(group)
        yield path, group, inside
        if len(path) < _DEEPEST and not is_leaf(inside) and group.id not in entered:
            entered.add(group.id)
            pending += [((*path, name), item) for name, item in inside.items() if is_group(item)]


def text_attribute(item: Any, name: str) -> str:
    value = item.attrs.get(name, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def array(dataset: Any, limits: Budget) -> Any:
    """Read a dataset, once its declared size has been charged for.

    Even one that was never written has a size, and is filled with a default value.
    """
    if dataset.external or dataset.is_virtual:
        raise InputError("The array's values are kept in another file. Save them in this one.")
    properties = dataset.id.get_create_plist()
    filters = [properties.get_filter(k)[0] for k in range(properties.get_nfilters())]
    if len(set(filters)) < len(filters):
        raise InputError("An array is compressed twice, so its size cannot be told. Save it again.")
    chunk = dataset.chunks or ()
    chunks = math.prod(-(-size // step) for size, step in zip(dataset.shape, chunk, strict=False))
    file_size = dataset.file.id.get_filesize()
    # Strings of any length may all point to one that fills the file.
    item = file_size if dataset.dtype.hasobject else dataset.dtype.itemsize
    size, chunk_size = math.prod(dataset.shape) * item, math.prod(chunk) * dataset.dtype.itemsize
    limits.check_unpacked(max(dataset.nbytes, chunk_size), file_size)
    limits.charge(f"array {quoted(dataset.name)}", size + 2 * chunk_size + _CHUNK_COST * chunks)
    return dataset[()]
