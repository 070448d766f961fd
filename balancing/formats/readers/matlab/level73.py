"""MATLAB 7.3 files, which are HDF5 with every array transposed, and the arrays of other HDF5."""

from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.formats import unsupported
from balancing.formats.limits import SPARSE_ENTRY_COST, Budget
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common import hdf5
from balancing.formats.readers.common.named_arrays import Variable
from balancing.formats.reading_record import Reading


@decoding()
def variables(file: Any, reading: Reading) -> dict[str, Variable]:
    """Every numeric or character array; they can be loaded while the file is open."""
    found: dict[str, Variable] = {}
    for path, group, members in hdf5.groups(file, reading.limits):
        if "MATLAB_sparse" in group.attrs:
            shape = (int(group.attrs["MATLAB_sparse"]), len(members["jc"]) - 1)
            load = partial(_sparse, members, shape, reading.limits)
            found[".".join(path)] = Variable(shape, load, sparse=True)
            continue
        if reading.options.variable is None and "MATLAB_class" not in group.attrs:
            unsupported.refuse_hdf5_group(members)
        for name, item in members.items():
            if not hdf5.is_group(item) and _is_numeric(item):
                found[".".join((*path, name))] = _full(item, reading.limits)
    return found


def _full(dataset: Any, limits: Budget) -> Variable:
    kind = hdf5.text_attribute(dataset, "MATLAB_class")

    def load() -> Any:
        return _numbers(dataset, limits).T if kind else _numbers(dataset, limits)

    return Variable(dataset.shape[::-1] if kind else dataset.shape, load, text=kind == "char")


def _sparse(parts: hdf5.Members, shape: tuple[int, int], limits: Budget) -> sp.csc_array:
    entries = max(parts[k].size if k in parts else 0 for k in ("data", "ir"))
    limits.charge_matrix(*shape, entries, SPARSE_ENTRY_COST + 8)  # with 64-bit row numbers
    values, rows = (
        _numbers(parts[k], limits) if k in parts else np.zeros(0) for k in ("data", "ir")
    )
    starts = _numbers(parts["jc"], limits).astype(np.int64)
    return sp.csc_array((values * 1.0, rows.astype(np.int64), starts), shape=shape)


def _numbers(dataset: Any, limits: Budget) -> Any:
    if not dataset.dtype.names:
        return hdf5.array(dataset, limits)
    limits.charge("complex numbers", 20 * dataset.size)
    values = hdf5.array(dataset, limits)
    return values["real"] + 1j * values["imag"]


def _is_numeric(item: Any) -> bool:
    # An empty array stores its dimensions, and an object its handle, as if they were values.
    if {"MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs):
        return False
    if getattr(item, "shape", None) is None:
        return False
    return item.dtype.kind in "biufc" or item.dtype.names == ("real", "imag")
