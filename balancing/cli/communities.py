"""Find groups of nodes at nested levels, and write them."""

import argparse
import sys
from pathlib import Path

from balancing.analysis.communities import communities
from balancing.analysis.communities.group_details import GroupDetails
from balancing.cli.source import add_source_arguments, dataset_from
from balancing.cli.terminal import status_line
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.export.files import require_free, to_bytes, write_folder
from balancing.export.groups import FORMATS, GRAPH_FORMATS, groups_csv, with_default_picture
from balancing.export.record import strict_json

FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-k", "--k", type=int, help="the number of groups (default: chosen)")
    parser.add_argument(
        "--level", type=int, metavar="N", help="1 is the coarsest (default: the best supported)"
    )
    parser.add_argument(
        "--gamma", type=float, help="added to every entry (default: the mean entry)"
    )
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same groups")
    parser.add_argument(
        "--no-refine", action="store_true", help="stop at the clusters of the leading vectors"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="PATH",
        help="a .csv, .graphml or .gexf file, or a folder for all three (default: print the CSV)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    targets = _targets(args.out) if args.out else {}
    require_free(targets.values(), overwrite=args.overwrite)
    with status_line() as show:
        show("Reading…")
        dataset = dataset_from(args)
        show("Finding groups…")
        options = {"gamma": args.gamma, "bipartite": args.bipartite, "refine": not args.no_refine}
        found = communities(dataset, args.k, args.seed, **options)
        details = _at_level(GroupDetails(dataset, found), args.level)
        if targets:
            contents = {"csv": groups_csv(details)}
            if targets.keys() & GRAPH_FORMATS:
                show("Laying out the network…")
                graph = with_default_picture(details)
                contents |= {kind: content(graph) for kind, content in GRAPH_FORMATS.items()}
            show("Writing…")
            files = {path.name: contents[kind] for kind, path in targets.items()}
            write_folder(next(iter(targets.values())).parent, files, overwrite=args.overwrite)
    if args.json:
        print(strict_json(_record(details, args.seed)))
        return 0
    if not targets:
        sys.stdout.buffer.write(to_bytes(groups_csv(details)))
        sys.stdout.flush()
    lines = [*(f"Note: {note}" for note in dataset.notes), *_summary(details)]
    lines += [f"Wrote {path}" for path in targets.values()]
    print(*lines, sep="\n", file=sys.stdout if targets else sys.stderr)
    return 0


def _targets(out: Path) -> dict[str, Path]:
    kind = out.suffix.lower().removeprefix(".")
    if out.is_dir() or not kind:
        return {kind: out / f"groups.{kind}" for kind in FORMATS}
    if kind not in FORMATS:
        raise InputError(
            f"Groups cannot be written as {out.suffix}. End the name in .csv, .graphml or .gexf, "
            "or give a folder."
        )
    return {kind: out}


def _at_level(details: GroupDetails, number: int | None) -> GroupDetails:
    if number is None:
        return details
    if not 1 <= number <= len(details.found.levels):
        raise InputError(f"There is no level {number}. {_levels(details)}")
    return details.regrouped(details.found.at_level(number - 1))


def _levels(details: GroupDetails) -> str:
    sizes = (counted(groups, "group") for groups in details.level_counts)
    return "; ".join(f"--level {n} has {size}" for n, size in enumerate(sizes, 1)) + "."


def _summary(details: GroupDetails) -> list[str]:
    found = details.found
    return [
        found.message,
        *([_levels(details)] if len(found.levels) > 1 else []),
        f"k = {found.k}, γ = {found.gamma:.3g}, modularity {found.modularity:.3f}",
    ]


def _record(details: GroupDetails, seed: int) -> dict[str, object]:
    found = details.found
    facts = ("k", "gamma", "has_structure", "message", "modularity", "gap", "noise", "bipartite")
    return {
        "format_version": FORMAT_VERSION,
        **{name: getattr(found, name) for name in facts},
        "seed": seed,
        "values": found.values.tolist(),
        "nodes": details.names,
        "labels": found.labels.tolist(),
        "group_names": details.group_names,
        "level": found.level,
        "levels": [labels.tolist() for labels in found.levels],
        "confidence": found.confidence.tolist(),
        "pattern": found.pattern,
        "notes": details.dataset.notes,
    }
