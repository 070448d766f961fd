"""Solve a matrix with several methods while ε, γ, τ, m or ℓ changes."""

import argparse
import math
from functools import lru_cache

from balancing.cli import outcomes as output
from balancing.cli.source import (
    add_source_arguments,
    add_totals_arguments,
    dataset_from,
    totals_from,
)
from balancing.cli.terminal import cancel_on_interrupt
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.experiments.outcomes import Swept, collect_points
from balancing.experiments.sweep import DEFAULT_METHODS, FLAG_NAMES, MEASURES, Series, Sweep
from balancing.gallery import Settings

_PARAMETERS = {flag: name for name, flag in FLAG_NAMES.items()}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--over", required=True, choices=list(_PARAMETERS), help="what changes")
    parser.add_argument("--values", required=True, metavar="X,Y", help="its values, in order")
    parser.add_argument(
        "--methods",
        default=",".join(DEFAULT_METHODS),
        metavar="A,B",
        help="ratios are taken against the first (default: %(default)s)",
    )
    fixed = "unless it is what changes (default: %(default)s)"
    parser.add_argument("--gamma", type=float, default=Settings.gamma, metavar="N", help=fixed)
    parser.add_argument("--tol", type=float, default=Settings.tol, metavar="N", help=fixed)
    parser.add_argument(
        "--block-size", type=int, default=Settings.block_size, metavar="N", help=fixed
    )
    parser.add_argument(
        "--softness", type=float, default=Settings.softness, metavar="N", help="as for solve"
    )
    parser.add_argument("--warm", action="store_true", help="start from the solution before")
    parser.add_argument("--measure", choices=MEASURES, default=MEASURES[0], help="the cost shown")
    output.add_common_arguments(parser)
    add_totals_arguments(parser)
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Run the sweep. The exit status is 0 if every run converged, else 1."""
    sweep = _sweep(args)
    output.check_output(args, ["sweep"])

    @lru_cache(maxsize=1)
    def build(eps: float) -> Dataset:
        chosen = {"epsilon": eps} if sweep.parameter == "eps" else {}
        return dataset_from(argparse.Namespace(**vars(args) | chosen))

    dataset = build(sweep.settings_at(sweep.values[0])["eps"])
    notes = list(dataset.notes)
    totals = totals_from(args, dataset, notes)
    for note in notes:
        output.print_wrapped(f"Note: {note}")
    empty = Swept(dataset.name, sweep, measure=args.measure)
    with cancel_on_interrupt() as cancel:
        outcomes = output.run_with_progress(
            lambda report: (
                collect_points(empty, build, totals=totals, cancel=cancel, report=report),
            )
        )
    for outcome in outcomes:
        output.print_outcome(outcome)
    output.save(args, "sweep", outcomes)
    if cancel.is_set():
        return output.INTERRUPTED
    (swept,) = outcomes
    assert isinstance(swept, Swept)
    if swept.refused:
        raise InputError(swept.points[0].message)
    return 0 if all(point.finished for point in swept.points) else 1


def _sweep(args: argparse.Namespace) -> Sweep:
    parameter = _PARAMETERS[args.over]
    if parameter == "eps" and args.file == "-":
        raise InputError("A sweep of ε reads its input more than once. Give a file's name.")
    kind = int if parameter in ("block_size", "ell") else float
    try:
        values = tuple(kind(word) for word in args.values.split(","))
    except ValueError as error:
        wanted = "whole numbers, such as 1,2,4" if kind is int else "numbers, such as 1e-2,1e-4"
        raise InputError(f"--values is {args.values!r}. Give {wanted}.") from error
    series = tuple(Series(name.strip()) for name in args.methods.split(","))
    eps = math.nan if args.epsilon is None else args.epsilon  # the matrix's own
    settings = Settings(eps, args.gamma, args.tol, args.block_size, args.softness)
    return Sweep(parameter, values, series, settings, warm=args.warm, time_limit=args.time_limit)
