"""Rerun the paper's tables and figures, with the published numbers beside ours."""

import argparse
from contextlib import suppress
from threading import Event

from balancing import gallery
from balancing.cli import outcomes as output
from balancing.cli.terminal import cancel_on_interrupt, status_line
from balancing.errors import InputError, Interrupted
from balancing.experiments.outcomes import Missing, reproduce
from balancing.experiments.presets import PRESETS, RULES, Preset
from balancing.experiments.sweep import check_time_limit
from balancing.gallery import suitesparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "presets", nargs="*", metavar="PRESET", help=f"{', '.join(PRESETS)} (default: all)"
    )
    parser.add_argument("--list", action="store_true", help="list the presets, and what is missing")
    parser.add_argument(
        "--stop",
        choices=RULES,
        default=RULES[0],
        help="for the timed tables: the paper's step rule (default), or equal true residual",
    )
    parser.add_argument(
        "--download", action="store_true", help="fetch missing matrices from SuiteSparse"
    )
    output.add_common_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Run the presets. The exit status is 0 if any ran, and 2 if every matrix was missing."""
    if unknown := [key for key in args.presets if key not in PRESETS]:
        raise InputError(f"No preset is called {unknown[0]!r}. Choose from: {', '.join(PRESETS)}.")
    presets = [PRESETS[key] for key in dict.fromkeys(args.presets or PRESETS)]
    if args.list:
        _list(presets)
        return 0
    check_time_limit(args.time_limit)
    output.check_output(args, [preset.key for preset in presets])
    ran = False
    with cancel_on_interrupt() as cancel:
        for preset in presets:
            ran |= _run_preset(preset, args, cancel)
            if cancel.is_set():
                print("Stopped.")
                return output.INTERRUPTED
    if not ran:
        raise InputError("Nothing ran, as no matrix was at hand. Pass --data-dir or --download.")
    return 0


def _list(presets: list[Preset]) -> None:
    for preset in presets:
        missing = [entry.title for entry in preset.entries if not gallery.is_available(entry)]
        lacks = f" (missing: {', '.join(missing)})" if missing else ""
        print(f"{preset.key:<15}{preset.title}{lacks}")


def _run_preset(preset: Preset, args: argparse.Namespace, cancel: Event) -> bool:
    output.print_wrapped(preset.title)
    output.print_wrapped(
        preset.protocol + (f" Stopping rule: {args.stop}." if preset.timed else "")
    )
    for entry in preset.entries if args.download else []:
        with suppress(Interrupted):
            _download_if_missing(entry, cancel)
    outcomes = output.run_with_progress(
        lambda report: reproduce(
            preset, rule=args.stop, time_limit=args.time_limit, cancel=cancel, report=report
        )
    )
    for outcome in outcomes:
        output.print_outcome(outcome)
    ran = any(not isinstance(outcome, Missing) for outcome in outcomes)
    for remark in preset.remarks if ran else ():
        print()
        output.print_wrapped(remark)
    print()
    output.save(args, preset.key, outcomes)
    return ran


def _download_if_missing(entry: gallery.Entry, cancel: Event) -> None:
    def progress(done: int, total: int | None) -> None:
        show(f"Downloading {entry.title}: {suitesparse.describe_progress(done, total)}")

    try:
        entry.build()
    except gallery.MissingMatrix as missing:
        try:
            with status_line() as show:
                suitesparse.download(missing.collection, progress=progress, cancel=cancel)
        except InputError as error:
            output.print_wrapped(str(error))
