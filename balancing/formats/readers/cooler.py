"""Hi-C contact maps in the cooler format: .cool, and the several maps of an .mcool or .scool.

The cooler package is not needed: a map is a table of bins and a table of pixels, in HDF5.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from balancing.core.wording import counted, listed, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble_stored, distinct
from balancing.formats.fast.compress import Entries
from balancing.formats.options import NONE, hint
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common import hdf5
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

_COMFORTABLE_PIXELS = 10**7
_BIN_COST = 400  # a label and three attributes


def detect(source: Source) -> bool:
    if not hdf5.detect(source.data):
        return False
    with decoding(), hdf5.open_file(source.data) as file:
        return any(_maps(file, source.reading))


def read(source: Source, reading: Reading) -> Dataset:
    with decoding(), hdf5.open_file(source.data) as file:
        group = _choose_map(file, reading)
        tables = hdf5.Members(group)
        attributes = _bins(tables, reading)
        size = len(attributes["start"])
        entries = _pixels(hdf5.Members(tables["pixels"]), size, reading)
        weighted = "weight" in hdf5.Members(tables["bins"])
        square = hdf5.text_attribute(group, "storage-mode") == "square"
    matrix = assemble_stored(entries, (size, size), "general" if square else "symmetric", reading)
    chromosomes = len(set(attributes["chrom"]))
    reading.note(
        f"Read the raw contacts of {counted(size, 'bin')} on {counted(chromosomes, 'chromosome')}"
        + ("" if reading.used["directed"] else ", mirrored from the upper triangle")
        + (". The file's own weights were not applied." if weighted else ".")
    )
    names = [f"{c}:{start}-{end}" for c, start, end in zip(*attributes.values(), strict=True)]
    labels = distinct(names, "bin", reading)
    return Dataset(
        matrix,
        labels,
        labels,
        row_attributes=attributes,
        col_attributes=attributes,
        group_attribute="chrom" if chromosomes > 1 else None,
    )


def _maps(file: Any, reading: Reading) -> Iterator[tuple[str, Any]]:
    """The groups that hold a map, each with its resolution or its path."""
    for path, group, members in hdf5.groups(file, reading.limits, _is_map):
        if _is_map(members):
            yield "/".join(path).removeprefix("resolutions/") or "/", group


def _is_map(members: hdf5.Members) -> bool:
    return "bins" in members and "pixels" in members and hdf5.is_group(members["pixels"])


def _choose_map(file: Any, reading: Reading) -> Any:
    """The map that the user named, or else the finest of those that are quick to explore."""
    maps = dict(_maps(file, reading))
    if not maps:
        raise InputError("The file holds no Hi-C map. Leave the format to be detected.")
    if list(maps) == ["/"]:
        return file
    names = sorted(maps, key=lambda name: (len(name), name))
    if reading.options.variable is not None:
        return maps[reading.choose("variable", names, None)]
    pixels = {name: hdf5.Members(group["pixels"])["bin1_id"].size for name, group in maps.items()}
    small = [name for name in names if pixels[name] <= _COMFORTABLE_PIXELS]
    guess = max(small, key=pixels.__getitem__) if small else min(names, key=pixels.__getitem__)
    name = reading.choose("variable", names, guess)
    if len(names) > 1:
        kind = "resolution" if all(map(str.isdecimal, names)) else "map"
        other = next(other for other in names if other != name)
        reading.note(
            f"Read the {kind} {name}, out of {listed(names, show=str)}; another can be chosen "
            f"{hint(variable=other)}."
        )
    return maps[name]


def _columns(table: hdf5.Members, names: list[str], reading: Reading) -> list[Any]:
    if absent := [name for name in names if name not in table]:
        raise InputError(f"The cooler lacks its column {quoted(absent[0])}. Make the file again.")
    if len({table[name].shape for name in names}) > 1 or table[names[0]].ndim != 1:
        raise InputError(f"The cooler's columns {listed(names)} differ in length. Make it again.")
    return [hdf5.array(table[name], reading.limits) for name in names]


def _bins(tables: hdf5.Members, reading: Reading) -> dict[str, list[object]]:
    """The chromosome, start and end of each bin.

    A chromosome is stored as a number, which the column's own type or the table of chromosomes
    names.
    """
    from h5py import check_enum_dtype

    bins = hdf5.Members(tables["bins"])
    chrom, start, end = _columns(bins, ["chrom", "start", "end"], reading)
    reading.limits.charge("bins", _BIN_COST * len(chrom))
    codes = check_enum_dtype(bins["chrom"].dtype) or {}
    names = {code: name for name, code in codes.items()}
    if not names and "chroms" in tables:
        (known,) = _columns(hdf5.Members(tables["chroms"]), ["name"], reading)
        reading.limits.charge("chromosomes", _BIN_COST * len(known))
        names = dict(enumerate(known.tolist()))
    used, place = np.unique(chrom, return_inverse=True)
    texts = [_text(names.get(code, code)) for code in used.tolist()]
    reading.limits.charge("labels", len(chrom) * max(map(len, texts), default=0))
    return {
        "chrom": [texts[k] for k in place.tolist()],
        "start": start.tolist(),
        "end": end.tolist(),
    }


def _text(name: object) -> str:
    return name.decode(errors="replace") if isinstance(name, bytes) else str(name)


def _pixels(table: hdf5.Members, bins: int, reading: Reading) -> Entries:
    ends = ["bin1_id", "bin2_id"]
    measures = [name for name in table if name not in ends]
    guess = "count" if "count" in measures else next(iter(measures), NONE)
    weight = reading.choose("weight", [*measures, NONE], guess)
    reading.limits.charge_matrix(bins, bins, table["bin1_id"].size)
    i, j, *values = _columns(table, ends if weight == NONE else [*ends, weight], reading)
    if len(i) and not (min(i.min(), j.min()) >= 0 and max(i.max(), j.max()) < bins):
        raise InputError(
            f"A pixel lies outside the cooler's {counted(bins, 'bin')}. The file is damaged: "
            "fetch it again."
        )
    counts = values[0].astype(np.float64) if values else None
    return Entries(i.astype(np.int32), j.astype(np.int32), counts)
