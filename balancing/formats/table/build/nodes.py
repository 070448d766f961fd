"""Give each node a row of the matrix. Names are text, but plain integers sort as numbers."""

import re
import unicodedata

import numpy as np
import pyarrow as pa

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.formats.fast import spell
from balancing.formats.fast.compress import occurring, renumbered
from balancing.formats.reading_record import Reading
from balancing.formats.text.rows import Strings
from balancing.formats.text.spreadsheet_escaping import unescape

Numbered = tuple[list[Ints], list[str]]  # the two ends as row numbers, and the label of each row

_MOST_COMPARED = 200_000
_SPARSEST_LOOKUP = 100  # ids per edge, beyond which a lookup table would be mostly empty
_INTEGERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17}),)*+")  # not 007, which is not 7


def number_names(ends: list[Strings], lone: list[Strings], reading: Reading) -> Numbered:
    """Number the nodes that the two ends name. ``lone`` names nodes that may have no edge.

    Any of the arrays may be a dictionary array, so that a long name is not copied for each edge.
    """
    parts = [cells.dictionary_encode() for cells in (*ends, *lone)]
    names = pa.concat_arrays([part.dictionary for part in parts]).dictionary_encode()
    starts = np.cumsum([len(part.dictionary) for part in parts])[:-1]
    lookups = np.split(np.asarray(names.indices), starts)
    sources, targets, *others = (
        lookup[np.asarray(part.indices)] for lookup, part in zip(lookups, parts, strict=True)
    )
    turns = np.concatenate([np.column_stack([sources, targets]).ravel(), *others])
    in_order = pa.array(turns).dictionary_encode()
    codes = np.asarray(in_order.indices)[: 2 * len(sources)]
    labels = names.dictionary.take(in_order.dictionary).to_pylist()
    return order_names([codes[0::2], codes[1::2]], labels, reading)


def order_names(ends: list[Ints], names: list[str], reading: Reading) -> Numbered:
    """Names stay in order of appearance, unless all are integers."""
    if not all(map(str.isdecimal, names)) or not _INTEGERS.fullmatch(",".join([*names, ""])):
        return _merge_lookalikes(ends, unescaped(names, reading), reading)
    order = np.argsort(np.fromiter(map(int, names), np.int64, len(names)))
    return renumbered(ends, order), [names[k] for k in order.tolist()]


def _merge_lookalikes(ends: list[Ints], names: list[str], reading: Reading) -> Numbered:
    """Join names that print the same, and point out those that nearly do."""
    if len(names) > _MOST_COMPARED:
        return ends, names
    printed: dict[str, int] = {}
    numbers = [printed.setdefault(as_printed(name), len(printed)) for name in names]
    if len(printed) < len(names):
        reading.note(
            f"Joined {counted(len(names) - len(printed), 'name')} to others that differ only in "
            "spaces or in how accents are stored."
        )
        ends = [np.array(numbers)[end] for end in ends]
        names = [names[k] for k in np.unique(numbers, return_index=True)[1]]
    seen: dict[str, str] = {}
    for name in names:
        key = re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", name).casefold())
        if seen.setdefault(key, name) != name:
            reading.note(
                f"Names as alike as {quoted(seen[key])} and {quoted(name)} are different nodes."
            )
            break
    return ends, names


def as_printed(name: str) -> str:
    """The name with single spaces and with its accents composed."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def number_integers(ends: list[Ints]) -> Numbered:
    """Number the ids that occur, so that large ones do not make a large matrix."""
    size = max(int(end.max()) for end in ends) + 1
    if size > _SPARSEST_LOOKUP * len(ends[0]):
        ids, codes = np.unique(np.concatenate(ends), return_inverse=True)
        return np.split(codes, 2), spell(ids)
    ids = occurring(ends, size)
    return ends if len(ids) == size else renumbered(ends, ids), spell(ids)


def unescaped(labels: list[str], reading: Reading) -> list[str]:
    """Undo the apostrophe that keeps a spreadsheet from running a label as a formula."""
    if "'" not in "".join(labels):
        return labels
    plain = [unescape(label) for label in labels]
    if plain == labels or len(set(plain)) < len(set(labels)):
        return labels
    example = next(label for label, other in zip(labels, plain, strict=True) if label != other)
    reading.note(f"Removed the apostrophe that guards labels such as {quoted(example)}.")
    return plain
