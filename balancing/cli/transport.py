"""Find the entropic transport plan for a table of costs."""

import argparse
import sys
from dataclasses import replace

import numpy as np

from balancing import export
from balancing.cli.result_output import add_output_arguments, print_notes, report
from balancing.cli.source import (
    add_reading_arguments,
    add_totals_arguments,
    options_from,
    totals_from,
)
from balancing.cli.terminal import cancel_on_interrupt, status_line
from balancing.core.arrays import Matrix
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.archives import open_unpacked
from balancing.formats.options import Options, flag
from balancing.formats.parser_errors import as_input_errors
from balancing.formats.reading_record import Reading
from balancing.gallery.transport import COSTS, heap_to_heaps
from balancing.solvers.transport import transport
from balancing.solvers.transport.costs import labelled_costs

_EXAMPLE = "gallery:transport"
_ABSENT = {"edges": "forbidden", "matrix": "zero"}  # by the layout of the file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "the regularisation, in the units of the costs"
    parser.add_argument("--reg", type=float, required=True, metavar="N", help=about)
    about = "the largest error allowed in a sum, relative to its total (default: 1e-09)"
    parser.add_argument("--tol", type=float, default=1e-9, metavar="N", help=about)
    parser.add_argument("--max-iter", type=int, metavar="N", help="the most iterations")
    parser.add_argument("--time-limit", type=float, metavar="N", help="the most seconds")
    parser.add_argument(
        "--absent",
        choices=("forbidden", "zero"),
        help="what a pair with no entry is (default: forbidden in an edge list, zero in a grid)",
    )
    add_output_arguments(parser)
    add_totals_arguments(parser)
    add_reading_arguments(parser)
    parser.epilog = f"A cost of inf, or an empty cell, forbids its pair. FILE may be {_EXAMPLE}."


def run(args: argparse.Namespace) -> int:
    if args.out:
        export.require_free_folder(args.out, overwrite=args.overwrite)
    with status_line() as show, cancel_on_interrupt() as cancel:
        show("Reading…")
        data, costs = (heap_to_heaps(1.0), COSTS) if args.file == _EXAMPLE else _read(args)
        notes = list(data.notes)
        totals = totals_from(args, data, notes)
        show("Solving…")
        limits = {"max_iter": args.max_iter, "time_limit": args.time_limit, "cancel": cancel}
        labelled = labelled_costs(costs, data.row_labels, data.col_labels)
        result = transport(labelled, args.reg, tol=args.tol, **totals, **limits)
    print_notes(args, notes)
    return report(args, result, notes, reg=result.reg, cost=result.cost)


def _read(args: argparse.Namespace) -> tuple[Dataset, Matrix]:
    """The labels and the costs. Unlike a matrix to balance, these keep signs, zeros and inf."""
    from balancing.formats.registry import read_source  # here, as it loads Arrow

    options = Options(**options_from(args))
    empty = np.inf if options.missing is None else options.missing
    two_sides = options.directed is not False  # an edge list runs from senders to receivers
    reading = Reading(replace(options, missing=empty, bipartite=two_sides))
    with as_input_errors():
        source = open_unpacked(sys.stdin.buffer if args.file == "-" else args.file, "", reading)
        data = read_source(source, reading)
    if unused := [flag(name) for name in options.changed() if name not in reading.used]:
        raise InputError(f"{unused[0]} does not apply to this file of costs. Leave it out.")
    (m, n), costs = data.matrix.shape, data.matrix
    stored = costs.nnz
    costs.sum_duplicates()
    if repeats := reading.repeats + stored - costs.nnz:
        raise InputError(
            f"The file has {counted(repeats, 'cost')} for a pair that has one already, and costs "
            "must not be added up. Keep one cost for each pair: of parallel routes, the cheapest."
        )
    absent = args.absent or _ABSENT.get(reading.used.get("layout", ""))
    if absent is None and costs.nnz < m * n:
        raise InputError(
            f"The file gives no cost, or a cost of 0, for {counted(m * n - costs.nnz, 'pair')}. "
            "Say which they are: --absent forbidden, or --absent zero."
        )
    if absent != "forbidden":
        reading.limits.check_size(m, n, m * n)
    return replace(data, notes=reading.notes), costs if absent == "forbidden" else costs.toarray()
