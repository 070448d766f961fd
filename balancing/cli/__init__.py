"""The ``balancing`` command. Exit status: 0 done, 1 not converged, 2 bad input."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from balancing._version import __version__
from balancing.cli import serve
from balancing.core.kernels import native
from balancing.errors import InputError, NotBalanceableError

COMMANDS = ("solve", "transport", "info", "communities", "backbone", "sweep", "reproduce")
"""Modules of this package, each with ``add_arguments(parser)`` and ``run(args)``."""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page has no γ
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(argv)
    try:
        if args.data_dir is not None:
            serve.use_data_dir(args.data_dir)
        return int(args.run(args))
    except (InputError, NotBalanceableError) as error:
        print(f"balancing: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="balancing", description=f"Explore matrix balancing. {serve.__doc__}"
    )
    parser.add_argument("--version", action="version", version=_version())
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"balancing.cli.{name}")
        # Abbreviated flags would stop working as soon as a similar flag is added.
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument("--data-dir", default=argparse.SUPPRESS, **serve.DATA_DIR)
        command.set_defaults(run=module.run)
    parser.allow_abbrev = False
    return parser


def _version() -> str:
    kernels = "in use" if native else "not in use"
    return f"balancing {__version__} (compiled kernels {kernels})"
