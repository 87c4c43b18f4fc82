"""Work is done once, in another process if asked, and ends when nobody wants it."""

import os
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import bathtub_core as bc
from bathtub_core import work
from bathtub_core.analysis.workers import Workers, WorkLost


class Left(BaseException):
    pass


def test_threads_that_ask_at_once_share_one_result_even_if_the_first_is_stopped():
    memo, calls = work.Memo(2), []

    def compute():
        calls.append(1)
        time.sleep(0.05)
        if len(calls) == 1:
            raise Left
        return object()

    with ThreadPoolExecutor(8) as pool:
        asked = [pool.submit(memo.get, "key", compute) for _ in range(8)]
    results = [each.result() for each in asked if not each.exception()]
    assert (len(calls), len(results), len(set(results))) == (2, 7, 1)


def test_the_least_recently_used_result_is_forgotten():
    memo = work.Memo(2)
    for key in "abac":
        memo.get(key, object)
    assert [key in memo for key in "abc"] == [True, False, True]


def test_a_worker_gives_results_and_errors_and_is_replaced_when_stopped_or_lost():
    workers, data = Workers(1), bc.load_dataset("efron")

    def leave(*_):
        raise Left

    with work.supervised(None, workers.run):
        f, first = work.run(bc.fit, data, "weibull"), work.run(os.getpid)
        assert (f.data, f.params, first == os.getpid()) == (data, bc.fit(data, "weibull").params, False)
        with pytest.raises(ValueError, match="nonsense"):
            work.run(bc.fit, data, "nonsense")
        with pytest.raises(Left), work.heard_by(leave):
            work.run(time.sleep, 600)
        assert work.run(os.getpid) != first
        with pytest.raises(ProcessLookupError):
            os.kill(first, 0)
        with pytest.raises(WorkLost, match="memory"):
            work.run(os._exit, 1)


def test_one_instances_slow_property_does_not_hold_up_anothers():
    both_inside = threading.Barrier(2, timeout=20)

    class Slow:
        @work.cached_property
        def result(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda each: each.result, [Slow(), Slow()])) == [0, 1]
    sources = (Path(__file__).parents[1] / "bathtub_core").rglob("*.py")
    assert not [
        path for path in sources if re.search("from functools import .*cached_property", path.read_text("utf-8"))
    ]
