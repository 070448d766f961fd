"""MATLAB files of versions 4, 5 to 7, and 7.3, with the SuiteSparse collection's Problem struct."""

import io
import struct
from functools import partial
from typing import Any

import numpy as np

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import from_array
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common import hdf5
from balancing.formats.readers.common.named_arrays import Variable, read_variable
from balancing.formats.readers.matlab import level5, level73
from balancing.formats.reading_record import Reading
from balancing.formats.suitesparse_extras import misfit, with_extras
from balancing.formats.text.source import Source

_EXTRAS = "Problem.aux."
_CHARACTER_COST = 8


def detect(source: Source) -> bool:
    return hdf5.detect(source.data) or level5.detect(source.data) or _is_level4(source.data)


def read(source: Source, reading: Reading) -> Dataset:
    if hdf5.detect(source.data):
        with hdf5.open_file(source.data) as file:
            return _dataset(level73.variables(file, reading), reading)
    if level5.detect(source.data):
        return _dataset(level5.variables(source.data, reading), reading)
    return _dataset(_level4_variables(source.data), reading)


def _dataset(variables: dict[str, Variable], reading: Reading) -> Dataset:
    data = read_variable(variables, reading, "Problem.A")
    if reading.used["variable"] != "Problem.A":
        return data
    fields = {
        name.removeprefix(_EXTRAS): partial(_extra, variable, data.matrix.shape, reading)
        for name, variable in variables.items()
        if name.startswith(_EXTRAS) and len(variable.shape) == 2
    }
    return with_extras(data, fields, reading)


@decoding()
def _extra(variable: Variable, sides: tuple[int, int], reading: Reading) -> Any:
    """Load a field of Problem.aux. A character array becomes one text for each row."""
    rows, cols = variable.shape
    if rows not in sides:
        raise misfit(rows)
    if variable.sparse:
        return from_array(variable.load(), reading)
    if rows * cols * _CHARACTER_COST > reading.limits.total // 2:
        raise InputError("It is far larger than the file that holds it.")
    if not variable.text:
        return variable.load()
    texts = np.ascontiguousarray(variable.load(), "<u4")
    return [row.tobytes().decode("utf-32-le", "replace").strip(" \0") for row in texts]


def _is_level4(data: bytes) -> bool:
    """Whether the file starts with a plausible header of version 4, which has no signature."""
    for order, machine in (("<", 0), (">", 1000)):
        if len(data) > 20:
            kind, rows, cols, imaginary, length = struct.unpack_from(order + "5i", data)
            known = 0 <= kind - machine <= 52 and kind % 10 <= 2 and imaginary in (0, 1)
            if known and min(rows, cols) >= 0 and 1 < length <= 64:
                return True
    return False


@decoding()
def _level4_variables(data: bytes) -> dict[str, Variable]:
    from scipy.io import loadmat, whosmat

    def value(name: str) -> Any:
        return loadmat(io.BytesIO(data), variable_names=[name], spmatrix=False)[name]

    return {
        name: Variable(tuple(map(int, shape)), partial(value, name), sparse=kind == "sparse")
        for name, shape, kind in whosmat(io.BytesIO(data))
        if kind != "char"
    }
