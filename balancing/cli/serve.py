"""Without a command, serve the app."""

import argparse
import os
from pathlib import Path
from typing import Any

from balancing.core.environment import APP_ROOT
from balancing.errors import InputError

DATA_DIR: dict[str, Any] = {
    "metavar": "DIR",
    "help": "a folder of matrices to offer (default: BALANCING_DATA_DIR)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: %(default)s")
    parser.add_argument("--data-dir", **DATA_DIR)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def use_data_dir(folder: str) -> None:
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise InputError(f"{folder} is not a folder. Give --data-dir a folder of matrix files.")
    os.environ["BALANCING_DATA_DIR"] = str(path.resolve())


def run(args: argparse.Namespace) -> int:
    if args.port is not None and not 0 <= args.port <= 65535:
        raise InputError(f"There is no port {args.port}. Give --port a number up to 65535.")
    if folder := os.environ.get("BALANCING_DATA_DIR"):
        use_data_dir(folder)
    from streamlit.web import cli

    words = ["run", str(APP_ROOT / "app.py"), f"--server.address={args.host}"]
    if args.port is not None:
        words.append(f"--server.port={args.port}")
    if args.no_browser:
        words.append("--server.headless=true")
    try:
        cli.main(words, prog_name="streamlit", standalone_mode=False)
    except RuntimeError as error:  # Ctrl+C, the usual way to stop, arrives wrapped in one
        if not isinstance(error.__cause__, KeyboardInterrupt):
            raise
    return 0
