"""Show a matrix's size and blocks, and whether it can be balanced."""

import argparse
from typing import Any

from balancing.analysis.dmperm import dmperm
from balancing.analysis.verdict import verdict
from balancing.cli.source import (
    add_source_arguments,
    add_totals_arguments,
    dataset_from,
    reading_from,
    totals_from,
)
from balancing.cli.terminal import status_line
from balancing.core.kernels.patterns import is_symmetric
from balancing.errors import InputError
from balancing.export.record import strict_json
from balancing.formats.evidence import SCALE, Question
from balancing.formats.reading_record import Reading

_DECIMALS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the facts as JSON")
    parser.add_argument(
        "--explain", action="store_true", help="print the clues by which a table was understood"
    )
    add_totals_arguments(parser)
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    reading = reading_from(args)
    try:
        facts, words = _examine(args, reading)
    except InputError:
        if args.explain and reading.questions:  # the clues show why the table was refused
            evidence = {"evidence": _as_data(reading.questions)}
            print(strict_json(evidence) if args.json else _as_text(reading.questions))
        raise
    if args.json:
        evidence = {"evidence": _as_data(reading.questions)} if args.explain else {}
        print(strict_json(facts | words | evidence))
        return 0
    for name, value in facts.items():
        shown = ("yes" if value else "no") if isinstance(value, bool) else f"{value:,.12g}"
        print(f"{name.replace('_', ' '):<17}{shown}")
    print(words["message"], *(f"Note: {note}" for note in words["notes"]), sep="\n")
    if args.explain:
        print(f"\n{_as_text(reading.questions)}")
    return 0


def _examine(args: argparse.Namespace, reading: Reading) -> tuple[dict[str, Any], dict[str, Any]]:
    """The figures of the matrix, and its verdict and notes."""
    with status_line() as show:
        show("Reading…")
        dataset = dataset_from(args, reading)
        notes = list(dataset.notes)
        show("Finding the blocks…")
        blocks, found = dmperm(dataset), verdict(dataset, **totals_from(args, dataset, notes))
    A = dataset.matrix
    facts = {
        "rows": A.shape[0],
        "cols": A.shape[1],
        "nonzeros": A.nnz,
        "sum": float(A.data.sum()),
        "symmetric": is_symmetric(A),
        "structural_rank": blocks.structural_rank,
        "blocks": blocks.n_blocks,
    }
    return facts, {"verdict": found.kind, "message": found.message, "notes": notes}


def _as_data(questions: list[Question]) -> list[dict[str, Any]]:
    return [
        {
            "question": text,
            "answers": [
                {"answer": c.answer, "points": c.score, "clues": [k._asdict() for k in c.clues]}
                for c in answers
            ],
        }
        for text, answers in questions
    ]


def _as_text(questions: list[Question]) -> str:
    if not questions:
        return "No clues were weighed: that is done only for tables."
    lines = [SCALE]
    for text, answers in questions:
        lines += ["", text]
        for k, candidate in enumerate(answers):
            lines.append(
                f"  {'or   ' if k else 'taken'}  {candidate.answer}: {_points(candidate.score)}"
            )
            lines += [f"{_points(weight):>16}  {reason}" for weight, reason in candidate.clues]
    return "\n".join(lines)


def _points(weight: float) -> str:
    return f"{rounded:+g}" if (rounded := round(weight, _DECIMALS)) else "0"
