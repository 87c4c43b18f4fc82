"""Slow results that several questions about one fit share, kept beside the fit so that it stays a plain value."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from bathtub_core.fitting import Fit
from bathtub_core.nonparametric import Observed
from bathtub_core.work import Memo

Result = TypeVar("Result")
MOST_FOR_A_FIT = 12


class PerFit(Generic[Result]):
    """A result lasts as long as its fit, or its observed data, and so must not refer to it."""

    def __init__(self) -> None:
        self._memos: WeakKeyDictionary[Fit | Observed, Memo[Result]] = WeakKeyDictionary()

    def __contains__(self, f: Fit) -> bool:
        return bool(self._memos.get(f))

    def get(self, f: Fit | Observed, compute: Callable[[], Result], key: Hashable = None) -> Result:
        return self._memos.setdefault(f, Memo(MOST_FOR_A_FIT)).get(key, compute)

    def keep(self, f: Fit, result: Result) -> None:
        self.get(f, lambda: result)
