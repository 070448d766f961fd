"""What ``solve`` and ``transport`` share: printing a result and writing its folder."""

import argparse

from balancing import export
from balancing.export.record import outcome_of, strict_json
from balancing.result import Result


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", metavar="DIR", help="write the results into this folder")
    parser.add_argument("--overwrite", action="store_true", help="let --out replace files")
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def print_notes(args: argparse.Namespace, notes: list[str]) -> None:
    """Print how the file was read. Call it before solving, as a note may explain a refusal."""
    if not args.json:
        for note in notes:
            print(f"Note: {note}", flush=True)


def report(args: argparse.Namespace, result: Result, notes: list[str], **more: object) -> int:
    """Write and print the result, and give the exit status. ``more`` joins the JSON."""
    files = []
    if args.out:
        files = export.write_results(
            args.out, result, source=args.file, notes=notes, overwrite=args.overwrite
        )
    if args.json:
        extras = {"notes": notes + result.notes, "files": [str(file) for file in files]}
        print(strict_json(outcome_of(result) | more | extras))
    else:
        print(result)
        if files:
            print(f"Wrote {', '.join(file.name for file in files)} to {args.out}")
    return 0 if result.converged else 1
