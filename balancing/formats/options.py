"""The reading options, declared once for the library, the command line and the app."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from balancing.core.shell_quoting import command_line
from balancing.errors import InputError

NONE = "none"  # the value of `weight` and `labels` that means "no such column"
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " ", "colon": ":"}
DECIMALS = {"point": ".", "comma": ","}


def _option(
    kind: type, title: str, text: str, values: Sequence[str] = (), default: Any = None
) -> Any:
    about = {"kind": kind, "title": title, "help": text, "values": tuple(values)}
    return field(default=default, metadata=about)


def _switch(title: str, text: str) -> Any:
    return _option(bool, title, text, default=False)


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read a file and prepare its matrix. ``None`` leaves the choice to the reader.

    The fields are the keywords of :func:`balancing.load`, where each is described. Making an
    ``Options`` checks their values without reading a file.

    Raises
    ------
    InputError
        If a value is not among those that its option allows.

    Examples
    --------
    >>> from balancing.formats import Options
    >>> Options(delimiter=";", columns="from,to").changed()
    {'delimiter': 'semicolon', 'columns': ('from', 'to')}
    """

    format: str | None = _option(str, "Format", "the format, in place of detection by content")
    member: str | None = _option(str, "File in the archive", "the file to read from an archive")
    sheet: str | None = _option(str, "Sheet", "the sheet of a workbook")
    variable: str | None = _option(
        str,
        "Variable",
        "the variable of a .mat or .npz, the resolution of an .mcool, or one of several networks",
    )
    layout: str | None = _option(
        str, "Layout", "whether a table lists edges or is the matrix", ("edges", "matrix")
    )
    encoding: str | None = _option(str, "Encoding", "the text encoding, such as cp1250")
    delimiter: str | None = _option(str, "Delimiter", "what separates cells", list(DELIMITERS))
    decimal: str | None = _option(
        str, "Decimal mark", "the decimal mark, which settles 1,234 and 1.234", list(DECIMALS)
    )
    skip_rows: int | None = _option(int, "Lines to skip", "the number of lines above the table")
    header: bool | None = _option(bool, "First row has names", "the first row names the columns")
    header_rows: int | None = _option(
        int, "Header rows", "the number of rows that name the columns"
    )
    label_columns: int | None = _option(
        int, "Label columns", "the number of columns on the left of a matrix that hold labels"
    )
    labels: str | None = _option(
        str, "Row labels", f"the column of a matrix that holds its row labels, or '{NONE}'"
    )
    columns: Sequence[str] | None = _option(
        list,
        "Columns",
        "the source and target columns of edges, or the columns of a matrix to keep",
    )
    weight: str | None = _option(
        str, "Weight", f"the column or edge attribute that holds weights, or '{NONE}'"
    )
    where: Sequence[str] | None = _option(
        list, "Only rows where", "keep only the edges with this value in a column, as in year=2020"
    )
    missing: float | None = _option(
        float, "Value for missing entries", "the value for empty, NA and NaN entries"
    )
    directed: bool | None = _option(
        bool, "Directed", "take each edge one way only, whatever the file says"
    )
    bipartite: bool | None = _option(
        bool, "Bipartite", "sources are the rows and targets the columns: two separate sets"
    )
    absolute: bool = _switch("Absolute values", "take the absolute value of every entry")
    zero_negatives: bool = _switch("Zero the negatives", "replace every negative entry by 0")
    pattern: bool = _switch("Pattern only", "replace every nonzero by 1")
    symmetrize: bool = _switch("Symmetrise", "use the larger of each entry and its mirror image")
    diagonal: str = _option(
        str,
        "Diagonal",
        "drop the diagonal, or add the identity matrix",
        ("keep", "drop", "add"),
        default="keep",
    )
    drop_totals: bool = _switch(
        "Drop totals", 'drop the rows and columns that are sums of others, or are called "Total"'
    )
    drop_empty: bool = _switch(
        "Drop empty rows and columns", "drop the rows and the columns that hold only zeros"
    )
    largest_component: bool = _switch(
        "Largest component", "keep only the largest connected component"
    )
    hic_filters: bool = _switch("Hi-C filters", "filter a contact map as cooler does by default")
    ignore_diags: int | None = _option(
        int,
        "Diagonals to ignore",
        "with the Hi-C filters, how many diagonals to zero, the main one included (default: 2)",
    )
    min_nnz: int | None = _option(
        int,
        "Fewest nonzeros",
        "with the Hi-C filters, drop a bin with fewer nonzeros than this (default: 10)",
    )
    mad_max: float | None = _option(
        float,
        "MAD limit",
        "with the Hi-C filters, drop a bin whose log sum is this many median absolute deviations "
        "below the median; 0 drops none (default: 5)",
    )
    drop_unbalanceable: bool = _switch(
        "Drop the bins to blame", "drop the bins that keep a symmetric map from being balanced"
    )

    def __post_init__(self) -> None:
        for name, marks in (("delimiter", DELIMITERS), ("decimal", DECIMALS)):
            for word, mark in marks.items():
                if getattr(self, name) == mark:
                    object.__setattr__(self, name, word)
        if self.columns is not None:
            given = self.columns.split(",") if isinstance(self.columns, str) else self.columns
            object.__setattr__(self, "columns", tuple(str(column) for column in given))
        if self.where is not None:
            tests = [self.where] if isinstance(self.where, str) else self.where
            object.__setattr__(self, "where", tuple(map(str, tests)) or None)
        for name, value in self.changed().items():
            if ABOUT[name]["kind"] is str:
                object.__setattr__(self, name, str(value))
            if (values := ABOUT[name]["values"]) and value not in values:
                raise InputError(f"{name} cannot be {value!r}. Use one of: {', '.join(values)}.")
            if ABOUT[name]["kind"] is int and value < 0:
                raise InputError(f"{name} cannot be negative. Give {ABOUT[name]['help']}.")

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults, as keywords for ``load``."""
        values = ((option, getattr(self, option.name)) for option in fields(self))
        return {option.name: value for option, value in values if value != option.default}


ABOUT = {option.name: option.metadata for option in fields(Options)}


def flag(name: str) -> str:
    """The command line's spelling of an option."""
    return "--abs" if name == "absolute" else "--" + name.replace("_", "-")


def flags(options: Mapping[str, Any]) -> list[str]:
    """The command-line words that set these options."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
            continue
        for item in value if isinstance(value, list | tuple) else [value]:
            text = str(item)
            words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
    return words


def hint(**options: Any) -> str:
    """How to set these options, for the end of a sentence in a note or an error."""
    keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return f"(option {keywords} or {command_line(flags(options))})"


def without_hints(message: str) -> str:
    """A note or an error without what ``hint`` added, for a front end that has controls."""
    return re.sub(
        r" \((option \w+=|abs\(A\), |rescale_totals=).*? or --.*?\)(?=[.,;]|$)", "", message
    )
