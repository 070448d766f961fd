"""Thin a graph to the links that weigh most once it is balanced."""

import argparse
import sys
from pathlib import Path

from balancing.analysis.backbone import DEFAULT_SOFTNESS, backbone
from balancing.cli.source import add_source_arguments, dataset_from
from balancing.cli.terminal import status_line
from balancing.core.links import graph_kind
from balancing.errors import InputError
from balancing.export.files import require_free, to_bytes, write_folder
from balancing.export.links import links_csv
from balancing.export.matrices import market_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "how many links to keep (default: twice the number of nodes)"
    parser.add_argument("--links", type=int, metavar="N", help=about)
    about = f"of the totals; 1 ranks links by their original weight (default: {DEFAULT_SOFTNESS})"
    parser.add_argument("--softness", type=float, default=DEFAULT_SOFTNESS, metavar="N", help=about)
    about = "a .csv list of links or a .mtx matrix (default: print the CSV)"
    parser.add_argument("--out", type=Path, metavar="FILE", help=about)
    parser.add_argument("--overwrite", action="store_true", help="replace an existing file")
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    suffix = args.out.suffix.lower() if args.out else ".csv"
    if suffix not in (".csv", ".mtx"):
        raise InputError(
            f"A backbone cannot be written to {args.out}. End the name in .csv or .mtx."
        )
    require_free([args.out] if args.out else [], overwrite=args.overwrite)
    with status_line() as show:
        show("Reading…")
        data = dataset_from(args)
        show("Balancing…")
        thinned = backbone(data, args.links, args.softness, bipartite=args.bipartite)
    kind = graph_kind(data, args.bipartite)
    content = links_csv(thinned, kind) if suffix == ".csv" else market_file(thinned.matrix)
    lines = [f"Note: {note}" for note in data.notes] + thinned.notes[len(data.notes) :]
    if args.out:
        write_folder(args.out.parent, {args.out.name: content}, overwrite=args.overwrite)
        print(*lines, f"Wrote {args.out}", sep="\n")
    else:
        sys.stdout.buffer.write(to_bytes(content))
        sys.stdout.flush()
        print(*lines, sep="\n", file=sys.stderr)
    return 0
