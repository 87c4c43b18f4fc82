"""Work is done once, in another process if asked, and ends when nobody wants it."""

import errno
import io
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import bathtub_core as bc
from bathtub_core import work
from bathtub_core.analysis import workers as pool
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

    with ThreadPoolExecutor(8) as threads:
        asked = [threads.submit(memo.get, "key", compute) for _ in range(8)]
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


def patiently(workers, function, *args):
    """Runs in a worker, and fails where a broken pool would keep it waiting for ever."""
    ticks = iter(range(240))
    with work.supervised(lambda *_: next(ticks), workers.run):
        return work.run(function, *args)


@pytest.mark.parametrize(
    ("owner", "name", "error"),
    [(subprocess.Popen, "__init__", OSError(errno.EAGAIN, "No room")), (threading.Thread, "start", RuntimeError())],
)
def test_a_worker_that_cannot_start_is_reported_and_its_place_is_kept(owner, name, error, monkeypatch):
    def refuse(*_, **__):
        raise error

    workers = Workers(1)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, refuse)
        with pytest.raises((WorkLost, RuntimeError)):
            patiently(workers, abs, -1)
    assert patiently(workers, abs, -2) == 2


def test_an_idle_worker_retires_and_another_comes_when_needed(monkeypatch):
    monkeypatch.setattr(pool, "LONGEST_IDLE", 0.3, raising=False)
    workers = Workers(1)
    first = patiently(workers, os.getpid)
    for _ in range(300):
        time.sleep(0.1 * psutil.pid_exists(first))
    assert not psutil.pid_exists(first)
    assert patiently(workers, time.sleep, 1) is None  # one that works is not idle


def test_a_dead_workers_pipe_may_raise_what_it_does_on_windows(monkeypatch):
    class Pipe(io.BufferedWriter):
        def close(self):
            super().close()
            raise OSError(errno.EINVAL, "Invalid argument")

    class OnWindows(subprocess.Popen):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            self.stdin = Pipe(self.stdin.detach())

    monkeypatch.setattr(subprocess, "Popen", OnWindows)
    monkeypatch.setattr(threading, "excepthook", (uncaught := []).append)
    workers = Workers(1)
    with pytest.raises(WorkLost, match="cut off"):
        patiently(workers, os._exit, 1)
    assert (patiently(workers, abs, -2), uncaught) == (2, [])


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        (None, {}, 8),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "6400000 100000"}, 8),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("1:cpu:/\n0::/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
        ("3:cpu,cpuacct:/docker/1f", {"cpu/cpu.cfs_quota_us": "20000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ("2:memory:/a\n1:cpu:/b", {"cpu/a/cpu.cfs_quota_us": "1000", "cpu/a/cpu.cfs_period_us": "1000"}, 8),
    ],
)
def test_a_containers_quota_limits_the_workers(groups, files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups} if groups else {}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert pool.usable_cores(tmp_path) == cores


def test_one_instances_slow_property_does_not_hold_up_anothers():
    both_inside = threading.Barrier(2, timeout=20)

    class Slow:
        @work.cached_property
        def result(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(lambda each: each.result, [Slow(), Slow()])) == [0, 1]
    sources = (Path(__file__).parents[1] / "bathtub_core").rglob("*.py")
    assert not [
        path for path in sources if re.search("from functools import .*cached_property", path.read_text("utf-8"))
    ]


@pytest.mark.parametrize("script", ["app.py", "pages/fit.py"])
def test_the_server_keeps_its_linear_algebra_to_one_thread(script):
    code = f"""if True:
        import threadpoolctl
        from streamlit.testing.v1 import AppTest
        AppTest.from_file({str(Path(__file__).parents[1] / script)!r}, default_timeout=100).run()
        import scipy.linalg
        print(max((pool["num_threads"] for pool in threadpoolctl.threadpool_info()), default=1))
    """
    two_threads = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", code], env=two_threads, text=True).strip() == "1"
