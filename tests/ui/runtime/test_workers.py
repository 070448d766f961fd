import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from balancing.errors import InputError, Interrupted
from balancing.ui.runtime.cache import MISSING, Cache, weigh
from balancing.ui.runtime.workers import Pool

WAIT = 30
CALLS = []


present = threading.Event()  # of a tab that never closes


def until_cancelled(task):
    task.report("begun")
    assert task.cancel.wait(WAIT)
    return "partial"


def wait_until(condition):
    deadline = time.monotonic() + WAIT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_equal_work_is_done_once_and_then_cached():
    pool, calls, gate = Pool(Cache()), [], threading.Event()

    def work(task):
        calls.append(gate.wait(WAIT))
        return 7

    tasks = [pool.watch("key", work, visitor, present) for visitor in range(30)]
    gate.set()
    assert tasks[0].finished.wait(WAIT)
    tasks.append(pool.watch("key", work, "late", present))
    assert {task.value for task in tasks} == {7}
    assert calls == [True]


def test_only_the_last_to_leave_cancels_and_nothing_partial_is_cached():
    cache = Cache()
    pool = Pool(cache)
    task = pool.watch("key", until_cancelled, "a", present)
    pool.watch("key", until_cancelled, "b", present)
    wait_until(lambda: task.snapshot)
    pool.leave(task, "a")
    assert not task.cancel.is_set()
    pool.leave(task, "b")
    assert task.finished.wait(WAIT)
    assert task.value == "partial"
    assert cache.get("key") is MISSING


def test_a_closed_tab_ends_its_work():
    closed = threading.Event()
    task = Pool(Cache()).watch("key", until_cancelled, "a", closed)
    wait_until(lambda: task.snapshot)
    closed.set()
    assert task.cancel.wait(WAIT)


def test_work_beyond_the_bound_waits_its_turn():
    pool = Pool(Cache(), size=2)
    tasks = [pool.watch(i, until_cancelled, "a", present) for i in range(4)]
    wait_until(lambda: tasks[0].snapshot and tasks[1].snapshot)
    pool.leave(tasks[2], "a")
    assert tasks[3].started is None
    pool.leave(tasks[0], "a")
    wait_until(lambda: tasks[3].snapshot)
    assert tasks[2].started is None and tasks[2].finished.is_set()
    for task in tasks:
        pool.leave(task, "a")


@pytest.mark.parametrize("error", [InputError("bad"), RuntimeError("bug"), BaseException("panic")])
def test_a_failure_is_handed_over_and_the_worker_lives_on(error):
    def fail(task):
        raise error

    pool = Pool(Cache(), size=1)
    failed = pool.watch("a", fail, "a", present)
    following = pool.watch("b", lambda task: 1, "a", present)
    assert following.finished.wait(WAIT)
    assert (failed.error, following.value) == (error, 1)


def test_the_cache_forgets_the_least_recently_used():
    cache = Cache(max_bytes=2500, max_entries=3)
    cache.put("a", np.zeros(125))
    cache.put("b", np.zeros(125))
    cache.get("a")
    cache.put("c", np.zeros(125))
    cache.put("too big", np.zeros(1000))
    assert [key for key in ("a", "b", "c", "too big") if cache.get(key) is not MISSING] == [
        "a",
        "c",
    ]
    for key in range(4):
        cache.put(key, None)
    assert [key for key in range(4) if cache.get(key) is not MISSING] == [1, 2, 3]


def count_calls(calls_id, cancel=None):
    CALLS.append(calls_id)
    time.sleep(0.02)
    return CALLS.count(calls_id)


def test_two_threads_make_a_memo_once():
    cache = Cache()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda _: cache.memo(count_calls, "once"), range(4))) == [1] * 4


def test_a_cancelled_memo_is_not_kept():
    cache, cancelled = Cache(), threading.Event()
    cancelled.set()
    with pytest.raises(Interrupted):
        cache.memo(count_calls, "cancelled", cancel=cancelled)
    again = [cache.memo(count_calls, "cancelled", cancel=threading.Event()) for _ in range(2)]
    assert again == [2, 2]


def test_a_value_that_grows_in_the_cache_is_weighed_again():
    cache, growing = Cache(max_bytes=10_000), {}
    cache.put("growing", growing)
    growing["cached later"] = np.zeros(1200)
    cache.put("next", np.zeros(100))
    assert cache.get("growing") is MISSING


def test_weight_counts_nested_arrays_once():
    array = np.zeros(10**5)
    assert weigh({"a": (array, array), "b": [np.zeros(10**5)]}) == pytest.approx(1.6e6, rel=0.01)


def test_weight_counts_the_base_of_a_view_and_the_objects_in_an_array():
    assert weigh(np.zeros(10**6)[:2000]) == 8e6
    words = np.array([str(k).ljust(1000) for k in range(1000)], dtype=object)
    assert weigh(words) == pytest.approx(1e6, rel=0.1)
