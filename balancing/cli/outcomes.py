"""What ``sweep`` and ``reproduce`` share: following, printing and saving outcomes."""

import argparse
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

from balancing.cli.terminal import status_line
from balancing.errors import Interrupted
from balancing.experiments.outcomes import Missing, Outcome, ProgressCallback, Swept, as_columns
from balancing.experiments.sweep import DEFAULT_TIME_LIMIT
from balancing.export.cells import csv_table
from balancing.export.files import require_free, write_folder
from balancing.figures import sweep_tables

INTERRUPTED = 130

_WIDTH = 100


def add_common_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help=f"the cap on each run (default: {DEFAULT_TIME_LIMIT:g})",
    )
    parser.add_argument("--out", metavar="DIR", help="write CSV tables and PDF figures here")
    parser.add_argument("--overwrite", action="store_true", help="let --out replace files")


def check_output(args: argparse.Namespace, names: Sequence[str]) -> None:
    """Refuse before the work, rather than after it, to replace the files of an earlier run."""
    if args.out:
        folder = Path(args.out)
        figures = [path for name in names for path in folder.glob(f"{name}-*.pdf")]
        tables = [folder / f"{name}.csv" for name in names]
        require_free([*tables, *figures], overwrite=args.overwrite)


def run_with_progress(
    work: Callable[[ProgressCallback], tuple[Outcome, ...]],
) -> tuple[Outcome, ...]:
    """Show the progress of ``work``. After Ctrl-C, return as much as there was."""
    latest: tuple[Outcome, ...] = ()

    def report(outcomes: tuple[Outcome, ...], fraction: float, text: str) -> None:
        nonlocal latest
        latest = outcomes
        show(f"{fraction:4.0%} {text}")

    try:
        with status_line() as show:
            return work(report)
    except Interrupted:
        return latest


def print_wrapped(text: str) -> None:
    print(textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False), flush=True)


def print_outcome(outcome: Outcome) -> None:
    print()
    print_wrapped(f"Missing. {outcome.message}" if isinstance(outcome, Missing) else outcome.matrix)
    columns = [[header, *cells] for header, cells in sweep_tables.table(outcome).items()]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    for row in zip(*padded, strict=True):
        print("  ".join(row).rstrip())
    for note in sweep_tables.footnotes(outcome) if isinstance(outcome, Swept) else []:
        print_wrapped(note)


def save(args: argparse.Namespace, name: str, outcomes: tuple[Outcome, ...]) -> None:
    """With --out, write the outcomes as NAME.csv and their charts as PDF files."""
    if not args.out or not (columns := as_columns(outcomes)):
        return
    from balancing.figures.experiments import charts_of  # Plotly and Matplotlib are slow to load
    from balancing.figures.static import render

    files = {f"{name}.csv": csv_table(columns)}
    for outcome in outcomes:
        for chart in charts_of(outcome):
            files[f"{name}-{chart.name}.pdf"] = render(chart.figure, "pdf")
    write_folder(args.out, files, overwrite=args.overwrite)
