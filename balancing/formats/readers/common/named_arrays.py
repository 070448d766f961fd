"""Choose the matrix among the named arrays of a MATLAB or NumPy file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from balancing.core.wording import quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import from_array, numbered
from balancing.formats.options import hint
from balancing.formats.parser_errors import decoding
from balancing.formats.reading_record import Reading
from balancing.formats.table import read_columns


@dataclass(frozen=True)
class Variable:
    """A named array that is read only on demand. If ``text``, it holds character codes."""

    shape: tuple[int, ...]
    decode: Callable[[], Any]
    sparse: bool = False
    text: bool = False

    @decoding()
    def load(self) -> Any:
        return self.decode()


def read_variable(
    variables: dict[str, Variable], reading: Reading, usual: str = "", first: int = 1
) -> Dataset:
    """The variable that the user named, else the ``usual`` one, else the only matrix."""
    numeric = {name: variable.shape for name, variable in variables.items() if not variable.text}
    if not any(len(shape) == 2 for shape in numeric.values()):
        numeric = {
            name: (*shape, 1) if len(shape) == 1 else shape for name, shape in numeric.items()
        }
    names = [name for name, shape in numeric.items() if len(shape) == 2 and min(shape) > 0]
    if not names:
        found = [f"{quoted(name)} has shape {shape}" for name, shape in numeric.items()]
        raise InputError(
            f"The file holds no numeric array with 2 dimensions "
            f"({'; '.join(found[:5]) or 'no numbers at all'}). "
            "Save the matrix as a plain full or sparse array."
        )
    matrices = [name for name in names if min(numeric[name]) > 1] or names
    guess = usual if usual in names else matrices[0] if len(matrices) == 1 else None
    name = reading.choose("variable", sorted(names, key=lambda n: n not in matrices), guess)
    if reading.options.variable is None and len(matrices) > 1:
        other = next(other for other in matrices if other != name)
        reading.note(f"Read {name}; another variable can be chosen {hint(variable=other)}.")
    rows, cols = numeric[name]
    if variables[name].sparse:
        return numbered(from_array(variables[name].load(), reading), first)
    reading.limits.check_size(rows, cols, rows * cols)
    with decoding():
        array = variables[name].load().reshape(rows, cols)
    if reading.settle("layout", "matrix") == "edges":
        return _as_edge_list(array.T if rows < cols else array, reading)
    if 2 <= min(rows, cols) <= 3 and max(rows, cols) > 12 and array.dtype.kind != "c":
        ends = array[:, :2] if rows > cols else array[:2]
        if reading.options.layout is None and not (ends[:9999, :9999] % 1).any():
            reading.suggest("The array was read as a matrix, but could list edges", layout="edges")
    return numbered(from_array(array, reading), first)


def _as_edge_list(array: Any, reading: Reading) -> Dataset:
    reading.limits.check_cells(array.size)
    columns = array.T.astype(array.dtype.newbyteorder("="), order="C")
    names = [str(number) for number in range(len(columns))]
    return read_columns(pa.table(list(columns), names=names), reading, named=False)
