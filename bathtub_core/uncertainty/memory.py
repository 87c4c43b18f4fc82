"""Slow results that several questions about one fit share, kept beside the fit so that it stays a plain value."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from bathtub_core.fitting import Fit

Result = TypeVar("Result")


class PerFit(Generic[Result]):
    """A result lasts as long as its fit, and so must not refer to it."""

    def __init__(self) -> None:
        self._results: WeakKeyDictionary[Fit, dict[Hashable, Result]] = WeakKeyDictionary()

    def get(self, f: Fit, compute: Callable[[], Result], key: Hashable = None) -> Result:
        known = self._results.setdefault(f, {})
        if key not in known:
            known[key] = compute()
        return known[key]
