"""What the benchmarks share."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any


def side_by_side(*works: Callable[[], Any], repeats: int = 3) -> list[tuple[float, Any]]:
    """Each work's median time and last result. They take turns, after a warm-up, so that noise hits all alike."""
    results = [work() for work in works]
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return list(zip(map(median, times), results, strict=True))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
