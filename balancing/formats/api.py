"""From a path or bytes to a dataset: unpack, detect, read, prepare."""

import inspect
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from balancing.core.arrays import Floats
from balancing.dataset import Dataset
from balancing.formats.archives import open_unpacked
from balancing.formats.limits import Budget, Limits
from balancing.formats.matrix_options import apply_matrix_options
from balancing.formats.options import ABOUT, Options
from balancing.formats.parser_errors import as_input_errors
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Readable

_EXTENSION = re.compile(r"(?<=.)(?<!^out)\.[a-z][a-z0-9]{0,6}$", re.I)
_COOLER_ADDRESS = re.compile(r"(.+\.[ms]?cool)::/?(?:resolutions/)?(.*)")
_ALWAYS_APPLY = {"missing", "bipartite", "diagonal"}


def load(
    path: Readable, *, name: str = "", limits: Limits | None = None, **options: Any
) -> Dataset:
    """Read a matrix or a graph from a file.

    The format is detected from the content, inside any archive. Every guess and repair is listed
    in the dataset's ``notes``.

    Parameters
    ----------
    path : str, path, bytes or open file
        The file, or its content.
    name : str, optional
        The name of a file that is given as bytes.
    limits : balancing.formats.Limits, optional
        How large the file may be.
    **options
        How to read the file and prepare its matrix: see below. An option that is left out is
        chosen by the reader.

    Returns
    -------
    Dataset
        The nonnegative matrix, its labels and attributes, and the notes.

    Other Parameters
    ----------------
    {options}

    Raises
    ------
    InputError
        If the file cannot be read. Its ``remedy`` holds the options that would probably help.

    Examples
    --------
    >>> import balancing
    >>> data = balancing.load(b"from,to,trips\\nAsh,Elm,3\\nElm,Oak,2\\n", symmetrize=True)
    >>> data.row_labels
    ['Ash', 'Elm', 'Oak']
    >>> data.matrix.toarray()
    array([[0., 3., 0.],
           [3., 0., 2.],
           [0., 2., 0.]])
    """
    return read(path, name, Reading(Options(**options), Budget.of(limits or Limits())))


def _option_entries() -> str:
    """The options as entries of a NumPy docstring."""
    entries = []
    for name, about in ABOUT.items():
        values = ", ".join(map(repr, about["values"]))
        kind = f"{{{values}}}" if values else about["kind"].__name__
        text = about["help"][0].upper() + about["help"][1:] + "."
        entries += [
            f"{name} : {kind}",
            *textwrap.wrap(text, 92, initial_indent="    ", subsequent_indent="    "),
        ]
    return "\n".join(entries)


load.__doc__ = inspect.cleandoc(load.__doc__ or "").replace("{options}", _option_entries())


def load_totals(
    path: Readable,
    labels: Sequence[str],
    *,
    axis: str = "row",
    column: str | None = None,
    notes: list[str] | None = None,
    **options: Any,
) -> Floats:
    """Read one total for each label, matched by name, or in order if the file has no names.

    Parameters
    ----------
    path : str, path, bytes or open file
        A table with a label and its total in each row, or a vector in any format.
    labels : sequence of str
        The matrix's row labels or column labels.
    axis : {"row", "col"}
        Picks among columns with names such as ``row_sum`` and ``col_sum``.
    column : str, optional
        The column that holds the totals, by name or by number from 1.
    notes : list, optional
        Remarks on the reading are appended to it.
    **options
        The reading options of :func:`balancing.load`, such as ``sheet`` or ``decimal``.

    Returns
    -------
    numpy.ndarray
        The totals, in the order of ``labels``.

    Raises
    ------
    InputError
        If a label has no total, or a positive total has a label that is not among ``labels``.
        The file's own grand total is recognised and left out.

    Examples
    --------
    >>> from balancing.formats import load_totals
    >>> load_totals(b"zone,trips\\nElm,20\\nAsh,30\\nTotal,50\\n", ["Ash", "Elm"])
    array([30., 20.])
    """
    from balancing.formats.side_files import read_totals  # here, as it loads Arrow

    reading = Reading(Options(**options), notes=[] if notes is None else notes)
    return read_totals(path, labels, axis, column, reading)


def load_groups(
    path: Readable,
    labels: Sequence[str],
    *,
    column: str | None = None,
    notes: list[str] | None = None,
    **options: Any,
) -> list[str | None]:
    """Read a known group for each label, matched by name, or in order if the file has no names.

    Parameters
    ----------
    path : str, path, bytes or open file
        A table with a label and its group in each row, a vector, or a Pajek partition.
    labels : sequence of str
        The labels of the nodes.
    column : str, optional
        The column that holds the groups, by name or by number from 1.
    notes : list, optional
        Remarks on the reading are appended to it.
    **options
        The reading options of :func:`balancing.load`, such as ``sheet`` or ``encoding``.

    Returns
    -------
    list of str or None
        The group of each label, or None where the file gives none.

    Examples
    --------
    >>> from balancing.formats import load_groups
    >>> load_groups(b"Elm,east\\nAsh,west\\n", ["Ash", "Elm", "Oak"])
    ['west', 'east', None]
    """
    from balancing.formats.side_files import read_groups  # here, as it loads Arrow

    reading = Reading(Options(**options), notes=[] if notes is None else notes)
    return read_groups(path, labels, column, reading)


def read(origin: Readable, name: str, reading: Reading) -> Dataset:
    """``load`` for a front end, which keeps ``reading`` to show what was understood."""
    from balancing.formats.registry import read_source  # here, as it loads Arrow

    if isinstance(origin, str) and (address := _COOLER_ADDRESS.fullmatch(origin)):
        origin, variable = address[1], reading.options.variable or address[2] or None
        reading.options = replace(reading.options, variable=variable)
    with as_input_errors():
        source = open_unpacked(origin, name, reading)
        data = apply_matrix_options(read_source(source, reading), reading)
    for option, value in reading.options.changed().items():
        if option not in reading.used and option not in _ALWAYS_APPLY and value is not True:
            reading.note(f"The option {option} does not apply to this file and was ignored.")
    name = _EXTENSION.sub("", source.name)
    return replace(data, name=name or data.name or "matrix", notes=list(reading.notes))
