"""Processes for long work, up to one for each core. Work that is no longer wanted ends with its process.

multiprocessing and Pebble start a process by running the main module again, which in the dashboard is a page. loky does
not, but cannot stop one job without failing the others. The workers of both libraries outlive a server that is killed.
"""

import contextlib
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from bathtub_core.data import LifeData
from bathtub_core.work import TICK, report, supervised

START = f"import sys; sys.path[:] = sys.argv[1:]; import {__package__}.state, {__name__} as it; it.serve()"
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
NICENESS = 5  # pages answer before long work gets the core
QUEUED_TICK = 1  # seconds between reports in a long queue, where redrawing every visitor's progress adds up
LONGEST_IDLE = 300  # seconds, after which a process gives its memory back
CUT_OFF = "The computation was cut off, most likely for lack of memory. Try again, or with fewer rows."
Call = tuple[Callable[..., Any], tuple[object, ...], dict[str, object]]


class WorkLost(ValueError):
    """A process died, or could not be started."""


def usable_cores(root: Path = Path("/")) -> int:
    """A container sees all its host's cores, but gets only the least quota of its control group and those above it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    groups = os.fsdecode(own.read_bytes()) if os.access(own := root / "proc/self/cgroup", os.R_OK) else ""
    for version_1, group in re.findall(r"^\d+:(?:|.*\b(cpu)\b.*?):/(.*)", groups, re.MULTILINE):
        names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if version_1 else ["cpu.max"]
        for folder in (group, *Path(group).parents):
            files = [root / "sys/fs/cgroup" / version_1 / folder / name for name in names]
            with contextlib.suppress(OSError, ValueError):  # no quota is no file, "max" or -1
                quota, period = (int(word) for file in files for word in file.read_text().split())
                cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


@dataclass
class Job:
    call: Call
    progress: tuple[float, str] = 0, "Waiting for a free core"
    outcome: tuple[str, Any] = "error", None
    ended: threading.Event = field(default_factory=threading.Event)
    process: subprocess.Popen[bytes] | None = None  # while it runs
    is_wanted: bool = True


class Workers:
    def __init__(self, most: int | None = None) -> None:
        self._most, self._started, self._wanted = most or usable_cores(), 0, 0
        self._jobs, self._lock = SimpleQueue[Job](), threading.Lock()

    def warm_up(self) -> None:
        """Starts as many processes as there are jobs, and at least one, since each takes a second to get ready."""
        with self._lock:
            while self._started < min(max(self._wanted, 1), self._most):
                threading.Thread(target=self._manage, daemon=True).start()
                self._started += 1

    def run(self, function: Callable[..., Any], args: tuple[object, ...], kwargs: dict[str, object]) -> Any:
        job = Job((function, args, kwargs))
        with self._lock:
            self._wanted += 1
        try:
            self._jobs.put(job)
            self.warm_up()
            while not job.ended.wait(TICK if job.process or self._wanted <= 2 * self._most else QUEUED_TICK):
                report(*job.progress)
                self.warm_up()  # in place of any that has just retired, or could not start
        finally:
            with self._lock:
                self._wanted, job.is_wanted = self._wanted - 1, False
                if job.process:
                    job.process.kill()
                    job.process = None
        kind, value = job.outcome
        if kind != "result":
            raise value or WorkLost(CUT_OFF)
        return value

    def _manage(self) -> None:
        command, pipe = [sys.executable, "-c", START, *map(str, sys.path)], subprocess.PIPE
        try:
            while True:
                process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | ONE_THREAD)
                with contextlib.suppress(OSError), process:  # closing a dead one's pipe: EPIPE, or EINVAL on Windows
                    while self._serve(self._jobs.get(timeout=LONGEST_IDLE), process):
                        pass
                    process.kill()
        except Exception as error:
            with self._lock, contextlib.suppress(Empty):
                self._started -= 1
                if not (isinstance(error, Empty) or self._started):  # no other process will take the next job
                    job = self._jobs.get_nowait()
                    job.outcome = "error", WorkLost(f"The computation could not start: {error}. Try again.")
                    job.ended.set()

    def _serve(self, job: Job, process: subprocess.Popen[bytes]) -> bool:
        """Says whether the process can take another job."""
        with self._lock:
            if not job.is_wanted:
                return True
            job.process, job.progress = process, (0, "Working")
        assert process.stdin and process.stdout
        try:
            pickle.dump(job.call, process.stdin)
            process.stdin.flush()
            while (message := _Receiver(process.stdout, job.call[1]).load())[0] == "progress":
                job.progress = message[1]
        except Exception as error:
            message = "cut off", None if isinstance(error, OSError | EOFError | pickle.UnpicklingError) else error
        with self._lock:
            is_sound = message[0] != "cut off" and job.process is not None
            job.outcome, job.process = message, None
        job.ended.set()
        return is_sound


class _Sender(pickle.Pickler):
    """Data that came as an argument go back by their place, so that a result refers to the caller's own."""

    def __init__(self, file: IO[bytes], args: Sequence[object]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.places = {id(arg): place for place, arg in enumerate(args) if isinstance(arg, LifeData)}

    def persistent_id(self, obj: object) -> int | None:
        return self.places.get(id(obj))


class _Receiver(pickle.Unpickler):
    def __init__(self, file: IO[bytes], args: Sequence[object]) -> None:
        super().__init__(file)
        self.args = args

    def persistent_load(self, place: int) -> object:
        return self.args[place]


def serve() -> None:
    """The worker's side. It lasts as long as the server holds its input open."""
    calls, answers = SimpleQueue[Call](), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not land among the answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _answer(calls.get(), answers)


def _answer(call: Call, answers: IO[bytes]) -> None:
    function, args, kwargs = call

    def send(kind: str, value: object) -> None:
        try:
            _Sender(answers, args).dump((kind, value))
            answers.flush()
        except OSError:  # the server has gone
            os._exit(0)

    try:
        with supervised(lambda *progress: send("progress", progress)):
            result = function(*args, **kwargs)
    except Exception as error:
        error.add_note(traceback.format_exc())
        send("error", None if isinstance(error, MemoryError) else error)
    else:
        send("result", result)


WORKERS = Workers()
