"""Whether groups, or the levels of a condition, fail at different rates once their ages are allowed for.

Each level's failures are set against those that the pooled hazard expects of it, as in the log-rank test. An exact
binomial test of each against the rest stays right for many small levels, where the chi-squared law does not.
"""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.data.histories import coded
from bathtub_core.nonparametric.exposure import stretches
from bathtub_core.nonparametric.repairs import unevenness
from bathtub_core.nonparametric.survival import at_risk, turnbull

CLEAR = 0.02  # the significance; the test is conservative, so it errs about half as often
FEW_FAILURES, SUSPECT = 20, 0.3  # with fewer, hardly anything is clear, and this much is worth a warning
MATERIAL = 1.2  # large data tell any two rates apart; a smaller ratio changes no decision
MOST_VALUES = 12  # a number with more is a measurement, and its thirds are compared
_PVALUES: WeakKeyDictionary[LifeData, dict[str, float]] = WeakKeyDictionary()  # a ranking's fits all ask


def pvalues(data: LifeData) -> dict[str, float]:
    """For each label with several levels: the chance of so large a difference, were there none."""
    if data not in _PVALUES:
        indices = {name: index for name, values in data.labels.items() if (index := _index(values)).any()}
        spans = _observed_and_expected(data) if indices and data.n_failed else []
        _PVALUES[data] = {name: _least_pvalue(data, index, spans) for name, index in indices.items()}
    return _PVALUES[data]


def _least_pvalue(data: LifeData, index: Array, spans: list[tuple[Array, Array]]) -> float:
    """The repairs of machines that differ count for less than so many separate failures."""
    worth = 1 / unevenness(data, index, spans[0][1]) if spans and data.systems else 1
    return min([1, *(len(spans) * _pvalue(index, worth * failures, expected) for failures, expected in spans)])


def suspected(data: LifeData) -> list[str]:
    """The labels whose levels should not be pooled without a word."""
    return [name for name, p in pvalues(data).items() if p < (SUSPECT if data.n_failed < FEW_FAILURES else CLEAR)]


def _index(values: Array) -> Array:
    if values.dtype == object:
        return coded(values)[1]
    distinct, index = np.unique(values, return_inverse=True)
    return index if len(distinct) <= MOST_VALUES else np.searchsorted(np.nanquantile(values, [1 / 3, 2 / 3]), values)


def _observed_and_expected(data: LifeData) -> list[tuple[Array, Array]]:
    """For each row, over all ages. Exact times are also cut at the median failure, since hazards can cross."""
    H, (start, end, units), failures = _pooled_hazard(data), data.watched, data.count * data.failed
    end = np.maximum(start, end)
    expected = units * (H(end) - H(start))
    if data.has_intervals:
        within = np.clip(H(data.upper) - H(end), 1e-9, 50) * (not data.counts_events)
        return [(failures, expected + failures * (1 - 1 / special.exprel(within)))]  # the H met before failing there
    middle = np.quantile(data.upper, 0.5, weights=failures, method="inverted_cdf")
    early = failures * (data.upper <= middle), units * (H(np.minimum(end, middle)) - H(np.minimum(start, middle)))
    return [(failures, expected), early, (failures - early[0], np.maximum(expected - early[1], 0))]


def _pooled_hazard(data: LifeData) -> Callable[[Array], Array]:
    if data.has_intervals and data.counts_events:
        edges, failures, exposure = stretches(data)
        steps = failures * np.diff(edges) / np.where(exposure > 0, exposure, np.inf)
        return lambda t: np.interp(t, edges, np.append(0, np.cumsum(steps)))
    if data.has_intervals:
        curve = turnbull(data)
        return lambda t: -np.log(np.maximum(curve.at(t), 1e-100))
    times, failures = data.tally(data.failed)
    running = data.select(~data.failed) if data.counts_events else data
    H = np.append(0, np.cumsum(failures / np.maximum(at_risk(running, times), 1)))
    return lambda t: H[np.searchsorted(times, t, "right")]


def _pvalue(index: Array, failures: Array, expected: Array) -> float:
    """Of the level that stands out most, with Bonferroni's allowance for the others."""
    own, due = np.bincount(index, failures), np.bincount(index, expected)
    if (levels := np.count_nonzero(due)) < 2:
        return 1.0
    own, share = own[due > 0], due[due > 0] / due.sum()
    rest = own.sum() - own
    high = np.where(own * (1 - share) > MATERIAL * rest * share, special.betainc(own, rest + 1, share), 1)
    low = np.where(rest * share > MATERIAL * own * (1 - share), special.betainc(rest, own + 1, 1 - share), 1)
    return float(np.minimum(high, low).min() * (2 * levels if levels > 2 else 2))
