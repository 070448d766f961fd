"""NumPy's .npy and .npz, with SciPy's sparse .npz. Pickled objects are never loaded."""

import io
import math
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.core.wording import quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.archives import is_npz, open_zip, read_member
from balancing.formats.limits import SPARSE_ENTRY_COST
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common.named_arrays import Variable, read_variable
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

_PICKLED = (
    "The array holds pickled Python objects, which are never loaded because they can run code. "
    "Save numbers with numpy.save, or a sparse matrix with scipy.sparse.save_npz."
)


def detect(source: Source) -> bool:
    archive = open_zip(source)
    return is_npz(archive) if archive else source.data.startswith(b"\x93NUMPY")


def read(source: Source, reading: Reading) -> Dataset:
    return read_variable(_variables(source, reading), reading, first=0)


@decoding()
def _variables(source: Source, reading: Reading) -> dict[str, Variable]:
    """The numeric arrays, with the parts of each sparse matrix gathered into one variable."""
    archive = open_zip(source)
    if archive is None:
        members = {"array": source.data}
    else:
        members = {n.removesuffix(".npy"): read_member(archive, n) for n in archive.namelist()}
    variables, pickled = {}, False
    for name, data in members.items():
        shape, _, dtype, _ = _header(data)
        if dtype.kind in "biufc":
            variables[name] = Variable(shape, partial(_array, data))
        elif dtype.hasobject:
            reading.note(f"Left out {quoted(name)}, which is pickled.")
            pickled = True
    for name in [name for name in members if name.endswith("shape")]:
        prefix = name.removesuffix("shape")
        if prefix + "data" in members:
            parts = {k.removeprefix(prefix): v for k, v in members.items() if k.startswith(prefix)}
            variables = {k: v for k, v in variables.items() if not k.startswith(prefix)}
            shape = tuple(int(n) for n in _array(parts["shape"]))
            load = partial(_sparse, parts, shape, reading)
            variables[prefix.strip("_.") or "matrix"] = Variable(shape, load, sparse=True)
    if pickled and not variables:
        raise InputError(_PICKLED)
    return variables


def _header(data: bytes) -> tuple[tuple[int, ...], bool, np.dtype, int]:
    stream, npy = io.BytesIO(data), np.lib.format
    reader = (
        npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    )
    return *reader(stream), stream.tell()


def _array(data: bytes) -> Any:
    """A view of the values of an .npy file, refused if they are fewer than its header declares."""
    shape, fortran, dtype, start = _header(data)
    if dtype.hasobject:
        raise InputError(_PICKLED)
    count, held = math.prod(shape), (len(data) - start) // dtype.itemsize
    if held < count:
        raise InputError(
            f"The header promises {count:,} values but the file holds {held:,}. "
            "It may be cut short: fetch it again."
        )
    return np.frombuffer(data, dtype, count, start).reshape(shape, order="F" if fortran else "C")


def _sparse(parts: dict[str, bytes], shape: tuple[int, ...], reading: Reading) -> Any:
    def part(name: str) -> Any:
        values = _array(parts[name])
        reading.limits.charge(name, max(values.nbytes, 4 * values.size))
        return np.array(values)

    values = _array(parts["data"])
    reading.limits.charge_matrix(shape[0], shape[1], values.size, SPARSE_ENTRY_COST)
    values = values.astype(complex if values.dtype.kind == "c" else float)
    if "offsets" in parts:
        return sp.dia_array((values, part("offsets")), shape=shape)
    if "indptr" not in parts:
        coords = tuple(part("coords")) if "coords" in parts else (part("row"), part("col"))
        return sp.coo_array((values, coords), shape=shape)
    kind = part("format").astype(str).item() if "format" in parts else "csr"
    build = {"csr": sp.csr_array, "csc": sp.csc_array, "bsr": sp.bsr_array}[kind]
    return build((values, part("indices"), part("indptr")), shape=shape)
