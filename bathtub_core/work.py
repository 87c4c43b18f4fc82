"""Long work: who hears of its progress, where it runs, and how it is done only once.

By default nobody listens and work runs in place. The dashboard sets both for the thread that serves a visitor, and
stops the work by raising from its listener.
"""

import functools
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, Generic, ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Progress = Callable[[float, str], object]  # (share done, what is being done)
Runner = Callable[[Callable[..., Any], tuple[object, ...], dict[str, object]], Any]  # (function, args, kwargs)

TICK = 0.25  # seconds between reports while waiting
_listener: ContextVar[Progress | None] = ContextVar("listener", default=None)
_runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


def report(share: float, what: str) -> None:
    if listener := _listener.get():
        listener(share, what)


def reported(items: Sequence[Result], what: str) -> Iterator[Result]:
    for done, item in enumerate(items):
        report(done / len(items), what)
        yield item


def run(function: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
    """For work that may go to another process, so everything must be picklable."""
    runner = _runner.get()
    return cast(Result, runner(function, args, kwargs)) if runner else function(*args, **kwargs)


def heard_by(progress: Progress | None) -> AbstractContextManager[None]:
    """For a public function's `progress` argument."""
    return supervised(progress or _listener.get(), _runner.get())


@contextmanager
def supervised(listener: Progress | None, runner: Runner | None = None) -> Iterator[None]:
    tokens = _listener.set(listener), _runner.set(runner)
    try:
        yield
    finally:
        _listener.reset(tokens[0])
        _runner.reset(tokens[1])


class cached_property(functools.cached_property[Result]):
    """Python 3.11's own holds one lock for all instances, so one visitor's long work would hold up another's."""

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        super().__init__(compute)
        self.lock = nullcontext()


class Memo(Generic[Result]):
    """The results most recently used. Threads that ask for one at once wait for the first, or take over if it stops."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: dict[Hashable, Result] = {}
        self._under_way: dict[Hashable, threading.Event] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._results

    def __len__(self) -> int:
        return len(self._results)

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        while True:
            with self._lock:
                if key in self._results:
                    return self._results.setdefault(key, self._results.pop(key))
                if (ended := self._under_way.get(key)) is None:
                    ended = self._under_way[key] = threading.Event()
                    break
            while not ended.wait(2 * TICK):
                report(0, "Working this out once, for all who have asked")
        try:
            result = compute()
            with self._lock:
                self._results[key] = result
                for old in list(self._results)[: -self._most]:
                    del self._results[old]
            return result
        finally:
            with self._lock:
                self._under_way.pop(key).set()
