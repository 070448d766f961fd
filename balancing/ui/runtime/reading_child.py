"""The program that reads uploads for ``reading_process``: a pickled request in, an answer out."""

import faulthandler
import os
import pickle
import signal
from collections.abc import Callable
from typing import Any

from balancing.errors import InputError
from balancing.formats import load
from balancing.formats.reading_record import Reading


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, whose end is ours
    with os.fdopen(0, "rb") as requests, os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a library prints must not get into an answer
        pickle.dump(os.getpid(), answers)
        answers.flush()
        load(b"a,b\nb,a\n")  # imports the readers while nobody is waiting
        while requests.peek(1):
            pickle.dump(_answer(*pickle.load(requests)), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()


def _answer(
    function: Callable[..., Any], arguments: tuple[Any, ...], reading: Reading, seconds: float
) -> tuple[Any, InputError | None, Reading]:
    faulthandler.dump_traceback_later(seconds, exit=True)  # in case the server is gone by then
    try:
        return function(*arguments, reading), None, reading
    except InputError as error:
        return None, error, reading
    finally:
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    try:
        main()
    except BrokenPipeError:
        os._exit(0)
