"""The flags that say which matrix a command works on, how to read it, and its totals."""

import argparse
import sys
from dataclasses import fields
from typing import Any

from balancing import gallery
from balancing.analysis.communities import communities
from balancing.analysis.mending import WAYS, mend
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats import Options, load_totals
from balancing.formats.api import read
from balancing.formats.hic import COOLER_DEFAULTS, hic_filters
from balancing.formats.options import flag
from balancing.formats.reading_record import Reading

_GALLERY = "gallery:"


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE, and one flag for each field of ``Options``."""
    parser.add_argument("file", metavar="FILE", help="a matrix or a graph; - for standard input")
    group = parser.add_argument_group("reading the file")
    for option in fields(Options):
        about = option.metadata
        settings: dict[str, Any] = {"dest": option.name, "default": option.default}
        if about["kind"] is bool:
            guessed = option.default is None
            settings["action"] = argparse.BooleanOptionalAction if guessed else "store_true"
        elif about["kind"] is list:
            metavar = "NAME=VALUE" if option.name == "where" else "NAME,NAME"
            settings |= {"action": "append", "metavar": metavar}
        elif about["values"]:
            settings["metavar"] = "{" + ",".join(about["values"]) + "}"
        else:
            settings |= {"type": about["kind"], "metavar": "NAME" if about["kind"] is str else "N"}
        group.add_argument(flag(option.name), help=about["help"], **settings)


def options_from(args: argparse.Namespace) -> dict[str, Any]:
    """The reading flags, as keywords for ``load``."""
    options = {option.name: getattr(args, option.name) for option in fields(Options)}
    if args.columns and len(args.columns) == 1:  # repeat the flag for names that hold commas
        options["columns"] = args.columns[0]
    return options


def reading_from(args: argparse.Namespace) -> Reading:
    """A new record of a reading, with the options that the arguments set."""
    return Reading(Options(**options_from(args)))


def load_from(args: argparse.Namespace, reading: Reading | None = None) -> Dataset:
    """Read the file that the arguments name. ``reading`` is filled in with how that was done."""
    origin = sys.stdin.buffer if args.file == "-" else args.file
    return read(origin, "", reading or reading_from(args))


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE and the reading flags, with the gallery, --epsilon and --mend."""
    add_reading_arguments(parser)
    parser.epilog = f"FILE may also be {_GALLERY}NAME, one of: {', '.join(gallery.ENTRIES)}."
    parser.add_argument(
        "--epsilon",
        type=float,
        metavar="E",
        help="a generator's coupling, or a factor for the links between known or detected groups",
    )
    parser.add_argument(
        "--mend",
        choices=WAYS,
        help="make the matrix balanceable: add 1 to its diagonal, or keep the part that already is",
    )


def add_totals_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("totals, each a file or numbers such as 3,1,2")
    group.add_argument("--row-sums", metavar="TOTALS", help="default: 1")
    group.add_argument("--col-sums", metavar="TOTALS", help="default: an equal share")
    group.add_argument(
        "--rescale-totals", action="store_true", help="scale the column totals to match the rows'"
    )


def dataset_from(args: argparse.Namespace, reading: Reading | None = None) -> Dataset:
    """The matrix that the arguments name, with ε, Hi-C filters and the remedy applied."""
    dataset = _coupled(args, reading)
    if _entry(args) and args.hic_filters:  # a file was filtered as it was read
        given = {name: getattr(args, name) for name in (*COOLER_DEFAULTS, "drop_unbalanceable")}
        dataset = hic_filters(dataset, **{k: v for k, v in given.items() if v is not None})
    return mend(dataset, args.mend) if args.mend else dataset


def _coupled(args: argparse.Namespace, reading: Reading | None) -> Dataset:
    entry = _entry(args)
    if entry and entry.generated:
        return entry.build(args.epsilon)
    dataset = entry.build(1.0) if entry else load_from(args, reading)
    if args.epsilon in (None, 1.0):
        return dataset
    if gallery.known_groups(dataset) is not None:
        return gallery.scale_between_groups(dataset, args.epsilon)
    found = communities(dataset)
    return gallery.scale_between_groups(dataset, args.epsilon, found.row_groups, found.col_groups)


def totals_from(args: argparse.Namespace, dataset: Dataset, notes: list[str]) -> dict[str, Any]:
    """Keywords for ``balance``. A gallery entry brings totals of its own unless any are given."""
    rows = _totals(args.row_sums, dataset.row_labels, "row", notes)
    cols = _totals(args.col_sums, dataset.col_labels, "col", notes)
    if rows is None and cols is None and (entry := _entry(args)):
        rows, cols = entry.row_sums, entry.col_sums
    return {"row_sums": rows, "col_sums": cols, "rescale_totals": args.rescale_totals}


def _entry(args: argparse.Namespace) -> gallery.Entry | None:
    if not args.file.startswith(_GALLERY):
        return None
    name = args.file.removeprefix(_GALLERY)
    if name not in gallery.ENTRIES:
        raise InputError(f"The gallery has no {name!r}. Choose from: {', '.join(gallery.ENTRIES)}.")
    return gallery.ENTRIES[name]


def _totals(word: str | None, labels: list[str], axis: Any, notes: list[str]) -> Any:
    if word is None:
        return None
    try:
        numbers = [float(part) for part in word.split(",")]
    except ValueError:
        return load_totals(word, labels, axis=axis, notes=notes)
    return numbers if len(numbers) > 1 else numbers[0]
