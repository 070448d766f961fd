"""Balance a matrix."""

import argparse
import warnings

from balancing import export
from balancing.cli.result_output import add_output_arguments, print_notes, report
from balancing.cli.source import (
    add_source_arguments,
    add_totals_arguments,
    dataset_from,
    totals_from,
)
from balancing.cli.terminal import cancel_on_interrupt, status_line
from balancing.errors import UnderflowWarning
from balancing.solvers import METHODS
from balancing.solvers.balance import balance
from balancing.solvers.run.settings import STOP_RULES, SolveSettings

_SETTINGS = {
    "tol": (float, "the largest error allowed in a sum, relative to its total"),
    "gamma": (float, "added to every entry"),
    "softness": (float, "above 0, the totals are met only as far as the entries allow; try 0.1"),
    "block_size": (int, "m, for block-arnoldi"),
    "ell": (int, "ℓ, for skk-l"),
    "max_iter": (int, "the most outer iterations"),
    "time_limit": (float, "the most seconds"),
    "seed": (int, "for the random parts of a method"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", default="auto", choices=["auto", *METHODS])
    for name, (kind, text) in _SETTINGS.items():
        default = getattr(SolveSettings, name)
        text += "" if default is None else f" (default: {default:g})"
        flag = "--" + name.replace("_", "-")
        parser.add_argument(flag, type=kind, default=default, metavar="N", help=text)
    parser.add_argument("--stop", default=SolveSettings.stop, choices=STOP_RULES)
    add_output_arguments(parser)
    add_totals_arguments(parser)
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.out:
        export.require_free_folder(args.out, overwrite=args.overwrite)
    with status_line() as show:
        show("Reading…")
        dataset = dataset_from(args)
        notes = list(dataset.notes)
        totals = totals_from(args, dataset, notes)
    print_notes(args, notes)
    with status_line() as show, cancel_on_interrupt() as cancel, warnings.catch_warnings():
        warnings.simplefilter("ignore", UnderflowWarning)  # the result's notes say the same
        result = balance(
            dataset,
            args.method,
            stop=args.stop,
            cancel=cancel,
            callback=lambda record: show(
                f"iteration {record.iteration:,}: residual {record.residual:.2e} "
                f"after {record.seconds:.1f} s"
            ),
            **{name: getattr(args, name) for name in _SETTINGS},
            **totals,
        )
    return report(args, result, notes, method=result.method)
