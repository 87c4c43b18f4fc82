"""A repair log without a model: the mean count, the trend, and systems that stand out."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array, DataError, LifeData

UNEVEN = 1.645  # standard errors
OUTLIER_SIGNIFICANCE = 0.01  # over all the systems together
OUTLIER_RATIO = 1.5  # in a long log any difference is significant; a smaller one does the model little harm


class MeanCount:
    """Nelson's mean cumulative number of repairs for each system."""

    def __init__(self, log: LifeData) -> None:
        require_repairs(log, "The mean count")
        self.log, ends = log, ~log.failed
        self.starts, self.ends = log.entry[ends], log.lower[ends]  # in the order of the systems
        self.times, self.repairs = log.tally(log.failed)
        watched = np.searchsorted(np.sort(self.starts), self.times, "right")
        self.at_risk = np.maximum(watched - np.searchsorted(np.sort(self.ends), self.times), 1)

    def at(self, ages: Array) -> Array:
        return self._running(self.repairs / self.at_risk, ages)

    def standard_errors(self, ages: Array) -> Array:
        """Lawless and Nadeau's, which allow systems to differ. One system gives none, so it gets the Poisson one."""
        log, steps = self.log, self.repairs / self.at_risk**2
        if log.n_systems == 1:
            return np.asarray(np.sqrt(self._running(steps, ages)))
        order = np.flatnonzero(log.failed)[np.argsort(log.upper[log.failed])]
        shares = log.count[order] / self.at_risk[np.searchsorted(self.times, log.upper[order])]
        before, by_end = self._running(steps, np.nextafter(self.starts, -1)), self._running(steps, self.ends)
        own, done, errors = np.zeros(log.n_systems), 0, np.zeros(len(ages))
        reached, expected = np.searchsorted(log.upper[order], ages, "right"), self._running(steps, ages)
        for i in np.argsort(ages):
            new, done = slice(done, reached[i]), reached[i]
            own += np.bincount(log.system_index[order[new]], shares[new], log.n_systems)
            errors[i] = np.linalg.norm(own - (np.clip(expected[i], before, by_end) - before))
        return errors

    def limits(self, ages: Array, deviate: float) -> tuple[Array, Array]:
        """On the logarithm, so that they stay above 0."""
        mean = self.at(ages)
        factor = np.exp(deviate * self.standard_errors(ages) / np.maximum(mean, 1e-300))
        return mean / factor, mean * factor

    def _running(self, steps: Array, ages: Array) -> Array:
        return np.asarray(np.append(0, np.cumsum(steps))[np.searchsorted(self.times, ages, "right")])


@dataclass(frozen=True)
class TrendTest:
    statistic: float  # above 0 where repairs come faster with age
    pvalue: float


def trend_test(log: LifeData) -> TrendTest:
    """Laplace's test of a constant rate of repairs. A repair that ends its system's observation is left out.

    It looks within each system, so they may differ. Its p-value also allows for repairs that renew or cluster.
    """
    require_repairs(log, "The trend test")
    repairs, system = log.failed, log.system_index[log.failed]
    start, end = log.entry[~repairs][system], log.lower[~repairs][system]
    ages, counts = (log.lower + log.upper)[repairs] / 2, log.count[repairs].astype(float)
    counts[(ages == end) & np.append(system[1:] != system[:-1], True)[: len(ages)]] -= 1
    variance = counts @ (end - start) ** 2 / 12
    if not variance > 0:
        raise DataError("The trend test needs a repair before the end of observation.")
    statistic = float(counts @ (ages - (start + end) / 2) / np.sqrt(variance))
    shuffled = _against_shuffled_gaps(log)
    deviate = statistic if shuffled is None else float(np.median([0, shuffled, statistic]))
    return TrendTest(statistic, float(2 * special.ndtr(-abs(deviate))))


def _against_shuffled_gaps(log: LifeData) -> float | None:
    """The trend of each system's gaps, in standard errors over all their orders (after Lewis and Robinson, 1974).

    None where Greenwood's statistic finds them as uneven as a Poisson process makes them: Laplace's test is stronger.
    """
    system, is_first = log.system_index, np.diff(log.system_index, prepend=-1) > 0
    gaps = np.where(is_first, log.lower, np.diff(log.lower, prepend=0))
    units = log.count * log.failed - (is_first & log.failed & (log.entry[~log.failed][system] > 0))
    gaps, n = gaps * (units == log.count), np.bincount(system, units)  # a row's further repairs are gaps of 0
    total = np.bincount(system, gaps * log.failed)
    is_used = (n > 1) & (total > 0)
    if log.has_intervals or not is_used.any():
        return None
    shares, places = gaps * log.failed / np.where(is_used, total, np.inf)[system], np.cumsum(units) - units + 1
    places = places - (np.cumsum(n) - n)[system]
    squares, n_used = np.bincount(system, shares**2)[is_used], n[is_used]
    spread = np.sqrt(np.sum(4 * (n_used - 1) * (n_used + 1) ** 2 / ((n_used + 2) * (n_used + 3))))
    if abs((n_used + 1) ** 2 @ (squares - 2 / (n_used + 1))) < UNEVEN * spread:
        return None
    variance = float(n_used * (n_used + 1) / 12 @ (squares - 1 / n_used))
    return float(((n[system] + 1) / 2 - places) @ shares / np.sqrt(max(variance, 1e-12)))


@dataclass(frozen=True)
class Outlier:
    system: str
    repairs: int
    expected: float  # at the other systems' rate


def outlier(log: LifeData) -> Outlier | None:
    """The system whose share of the repairs is least likely, if it is far more than its ages explain."""
    if log.n_systems < 2 or not log.n_failed:
        return None
    mean = MeanCount(log)
    exposure = mean.at(mean.ends) - mean.at(np.nextafter(mean.starts, -1))
    counts = log.repairs_by_system
    shares = np.minimum(exposure / exposure.sum(), 1 - 1e-12)
    chances = np.where(counts > 0, special.betainc(np.maximum(counts, 1), log.n_failed - counts + 1, shares), 1)
    worst = int(chances.argmin())
    expected = (log.n_failed - counts[worst]) * shares[worst] / (1 - shares[worst])
    if chances[worst] * log.n_systems > OUTLIER_SIGNIFICANCE or counts[worst] < OUTLIER_RATIO * expected:
        return None
    return Outlier(log.systems[worst], int(counts[worst]), float(expected))


def tied_repairs(log: LifeData) -> int:
    """Those at the very age of their system's repair before."""
    follows = np.append(False, log.exact[:-1] & (np.diff(log.lower) == 0))
    return int(np.sum((log.count - ~follows)[log.exact]))


def unevenness(log: LifeData, levels: Array, expected: Array) -> float:
    """How many times as much as by chance the counts of systems vary within a level. The arrays are by row."""
    own, due = log.repairs_by_system, np.bincount(log.system_index, expected)
    level = levels[~log.failed]
    fitted = due * (np.bincount(level, own) / np.maximum(np.bincount(level, due), 1e-300))[level]
    freedom = len(own) - len(np.unique(level))
    return max(float(np.sum((own - fitted) ** 2) / max(own.sum(), 1) * len(own) / freedom), 1) if freedom else 1


def require_repairs(data: LifeData, what: str) -> None:
    if not isinstance(data, LifeData) or not data.n_systems:
        raise DataError(f'{what} needs a repair log: use LifeData.from_repairs, or read_data with kind="repairs".')
