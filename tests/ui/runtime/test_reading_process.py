import os
import threading

import psutil
import pytest

from balancing.errors import InputError, Interrupted
from balancing.formats.api import read
from balancing.formats.reading_record import Reading
from balancing.ui.runtime import reading_process
from tests.ui.runtime.unruly_readers import crashing, endless, greedy, own_pid

pytestmark = pytest.mark.slow


def run(function, *arguments, reading=None, cancel=None):
    return reading_process.run(
        function, *arguments, reading=reading or Reading(), cancel=cancel or threading.Event()
    )


def test_the_dataset_the_remedy_and_the_reading_come_back_from_one_child():
    pid, reading = run(own_pid), Reading()
    assert run(read, b"[1 2; 3 4]", "x.m").matrix.toarray().tolist() == [[1, 2], [3, 4]]
    with pytest.raises(InputError, match="negative") as caught:
        run(read, b"[1 -2; 3 4]", "x.m", reading=reading)
    assert caught.value.remedy == {"absolute": True} and reading.used["format"] == "brackets"
    assert run(own_pid) == pid != os.getpid()


def test_stop_kills_the_child():
    pid, cancel = run(own_pid), threading.Event()
    threading.Timer(0.1, cancel.set).start()
    with pytest.raises(Interrupted):
        run(endless, cancel=cancel)
    assert not psutil.pid_exists(pid)


@pytest.mark.parametrize(
    ("reader", "caps", "words"),
    [
        (endless, {"MAX_SECONDS": 0.3}, "longer than the 0.3 s"),
        (greedy, {"MAX_BYTES": 400 * 10**6}, "more than the 400 MB"),
        (crashing, {}, "crashed"),
    ],
)
def test_a_child_that_takes_too_much_or_dies_is_an_input_error(monkeypatch, reader, caps, words):
    pid = run(own_pid)
    for name, value in caps.items():
        monkeypatch.setattr(reading_process, name, value)
    with pytest.raises(InputError, match=words):
        run(reader)
    assert not psutil.pid_exists(pid)
