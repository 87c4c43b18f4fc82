"""How coarsely the times were recorded."""

import numpy as np

from bathtub_core.data import LifeData

HEAVY_TIES = 0.3  # the share of failures that repeat an earlier time


def recorded_step(data: LifeData) -> float | None:
    """The largest step of which nine failures in ten are a multiple."""
    times, counts = data.tally(data.exact)
    if len(times) < 2:
        return None
    every = max(len(times) // 2000, 1)
    steps = np.append(np.unique(np.diff(times))[:50], 10 ** (np.floor(np.log10(times[-1])) - np.arange(1, 6)))
    multiples = times[::every] / steps[:, None]
    fits = (np.abs(multiples - multiples.round()) < 1e-6) @ counts[::every] >= 0.9 * counts[::every].sum()
    return float(f"{steps[fits].max():.9g}") if fits.any() else None


def suggested_resolution(data: LifeData) -> float | None:
    """The recorded step, if ties are heavy enough for it to matter."""
    if data.counts_events:
        return None
    exact = data.count[data.exact].sum()
    repeats = exact - len(np.unique(data.lower[data.exact]))
    return recorded_step(data) if repeats > max(HEAVY_TIES * exact, 2) else None
