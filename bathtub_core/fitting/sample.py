"""Life data as the likelihood wants them, and the one likelihood that serves every model."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.models import Model, Values
from bathtub_core.models.laws import Law, Numeric
from bathtub_core.work import cached_property

CHUNK = 1 << 15  # elements evaluated at once, so that temporaries stay in cache
# glibc gives freed temporaries back to the system, and faults them in anew, until it has once freed a larger block.
np.empty(1 << 21)
KIND_NAMES = ("failures", "survivors", "early", "intervals", "entries")
UNLABELLED_KINDS = len(KIND_NAMES)  # of rows, before those of the failure modes


class Rows(NamedTuple):
    """Distinct, sorted ages with their counts. Intervals also have an upper end."""

    times: Array
    weights: Array
    upper: Array


class KeyAges(NamedTuple):
    """Numbers; in a stack of samples, an array of them."""

    unit: Any  # the longest time: every other age here is a share of it
    oldest: Any  # some unit is known to have lived this long
    first_failure: Any  # some unit is known to have failed by then
    rule: Any  # the FIRE paper's maximum life


@dataclass(frozen=True)
class Sample:
    """Ties are collapsed and time is scaled to at most 1, so a fit is the same in any unit.

    A stack of samples has arrays of shape (samples, 1, rows).
    """

    failures: Rows
    survivors: Rows
    early: Rows  # left-censored
    intervals: Rows
    entries: Rows
    ages: KeyAges
    modes: tuple[Rows, ...] = ()  # the failures again, by labelled mode; an interval stands at its middle
    is_log: bool = False  # of repairs, so that its curves are rates
    counts_events: bool = False  # a failure ends no life, and the survivors' rows hold all the exposure
    offset: float = 0.0  # the part of ln L that no model changes

    @classmethod
    def of(cls, data: LifeData, modes: Sequence[Array] = ()) -> Sample:
        """`modes` picks the rows of each failure mode, for a model that tells them apart."""
        offset = 0.0
        if data.exposure is not None:
            offset, data = float(data.count @ np.log(data.watched[2])), _failures_and_running_units(data)
        unit, is_log, lower = data.longest or 1.0, data.system is not None, np.maximum(data.lower, data.entry)

        def rows(times: Array, keep: Array, upper: Array | None = None) -> Rows:
            return collapsed(times[keep] / unit, data.count[keep], None if upper is None else upper[keep] / unit)

        failures, survivors, early, intervals, entries = (rows(*kind) for kind in kinds_of_row(data))
        oldest = lower.max() / unit or early.times.min(initial=1) * 1e-9
        first_failure = min(times.min(initial=1) for times in (failures.times, early.times, intervals.upper))
        shorter = np.concatenate([failures.times[-2:], survivors.times[-1:], early.times[-1:], intervals.upper, [0]])
        tied = failures.weights[-1] if failures.times.size else 1
        rule = 1 + max((1 - shorter[shorter < 1].max()) / (max(data.n, 1) * tied), 1e-13)
        labelled = tuple(rows((lower + data.upper) / 2, mode) for mode in modes)
        ages = KeyAges(unit, oldest, first_failure, rule)
        return cls(failures, survivors, early, intervals, entries, ages, labelled, is_log, data.counts_events, offset)

    def stacked_with(self, others: Sequence[Sample]) -> Self:
        samples: list[Sample] = [self, *others]

        def padded(rows: Sequence[Rows]) -> Rows:
            width = max(len(row.times) for row in rows)
            stacked = np.zeros((3, len(rows), 1, width))
            for i, row in enumerate(rows):
                filler = (row.times[0], 0, row.upper[0]) if row.times.size else (0.5, 0, 1)
                stacked[:, i, 0] = np.array(filler)[:, None]
                stacked[:, i, 0, : len(row.times)] = row
            return Rows(*stacked)

        kinds = [padded(rows) for rows in zip(*(sample.kinds for sample in samples), strict=True)]
        ages = np.array([sample.ages for sample in samples]).T[:, :, None, None]
        return self._from(kinds, KeyAges(*ages))

    def _from(self, kinds: Sequence[Rows], ages: KeyAges) -> Self:
        return replace(self, **by_kind(kinds), ages=ages)

    @property
    def n_slopes(self) -> int:
        return 0

    def aligned(self, slopes: Array) -> Sample:
        """With every unit at the same conditions, which these already are."""
        return self

    @cached_property
    def kinds(self) -> tuple[Rows, ...]:
        return self.failures, self.survivors, self.early, self.intervals, self.entries, *self.modes

    @property
    def size(self) -> int:
        return sum(rows.times.shape[-1] for rows in self.kinds)

    @property
    def ends_in_failure(self) -> bool:
        """The longest time is an exact failure, and no survivor is as old."""
        return bool(self.failures.times.max(initial=0) == 1 > self.survivors.times.max(initial=0))

    @cached_property
    def failure_times(self) -> Array:
        return np.sort(np.concatenate([self.failures.times, self.early.times, self.intervals.upper]))

    @property
    def n_failed(self) -> float:
        return float(sum(rows.weights.sum() for rows in (self.failures, self.early, self.intervals)))

    def take(self, which: Array) -> Self:
        """Some samples of a stack. A single sample serves for all."""
        if self.failures.times.ndim == 1:
            return self
        kinds = [Rows(*(column[which] for column in rows)) for rows in self.kinds]
        return self._from(kinds, KeyAges(*(age[which] for age in self.ages)))

    def condensed(self, bins: int) -> Sample:
        """A small sample with nearly the same likelihood. Small samples come back as they are."""
        kinds = [_binned(r, bins, r is self.intervals) if len(r.times) > 3 * bins else r for r in self.kinds]
        return self if all(map(operator.is_, kinds, self.kinds)) else self._from(kinds, self.ages)

    def shortened(self) -> Sample:
        """Without the last digits, which differ from one time unit to another."""

        def short(x: Numeric, bits: int = 34) -> Array:
            mantissa, exponent = np.frexp(x)
            return np.asarray(np.ldexp(np.round(np.ldexp(mantissa, bits)), exponent - bits))

        kinds = [Rows(short(rows.times), short(rows.weights, 24), short(rows.upper)) for rows in self.kinds]
        unit, oldest, first_failure, rule = self.ages
        return self._from(kinds, KeyAges(unit, short(oldest), short(first_failure), 1 + short(rule - 1, 24)))

    def loglik(self, model: Model, values: Values, slopes: Array | None = None) -> Array:
        """ln L in the sample's own unit, for parameter arrays of shape (..., 1). Call it with errors silenced."""
        step = max(CHUNK // np.broadcast(*values.values()).size, 16)
        total = exposure_forgiven = np.float64(0)
        for kind, rows in enumerate(self.kinds if model.modes else self.kinds[:UNLABELLED_KINDS]):
            for start in range(0, rows.times.shape[-1], step):
                times, weights, upper = self._part(kind, slice(start, start + step), slopes)
                law = model.evaluate(times, values)
                if rows is self.failures:
                    terms = law.log_hazard if self.counts_events else law.log_pdf
                elif rows is self.survivors:
                    terms = -law.H
                elif rows is self.early:
                    terms = np.log(law.H if self.counts_events else -np.expm1(-law.H))
                elif rows is self.intervals:
                    met = _hazard_between(times, upper, law, model.evaluate(upper, values))
                    terms = np.log(met) if self.counts_events else np.log(-np.expm1(-met)) - law.H
                elif model.modes and kind >= UNLABELLED_KINDS:  # the chance that a failure at this age has this mode
                    terms = model.modes(times, **values)[kind - UNLABELLED_KINDS].law(times).log_hazard - law.log_hazard
                else:
                    terms = law.H
                part = np.einsum("...i,...i->...", terms, weights)
                total = total + part
                if rows is self.entries:
                    exposure_forgiven = exposure_forgiven + part
        if self.entries.times.size:  # where late entry cancels a huge H, the rounding error may look like a fine fit
            return np.where(np.isfinite(total) & (exposure_forgiven < 1e6 * (1 + np.abs(total))), total, -np.inf)
        return np.where(np.isfinite(total), total, -np.inf)

    def _part(self, kind: int, part: slice, slopes: Array | None) -> Rows:
        times, weights, upper = self.kinds[kind]
        return Rows(times[..., part], weights[..., part], upper[..., part])

    def in_data_unit(self, loglik: float) -> float:
        return float(loglik + self.offset - self.failures.weights.sum() * np.log(self.ages.unit))


def by_kind(kinds: Sequence[Rows]) -> dict[str, Any]:
    return dict(zip(KIND_NAMES, kinds, strict=False), modes=tuple(kinds[UNLABELLED_KINDS:]))


def _failures_and_running_units(data: LifeData) -> LifeData:
    """Each stretch of exposure as a repair log would hold it: a row for its failures, and one for the units running."""
    start, end, units = data.watched
    rows = np.append(start, end), np.append(end, end + np.inf), np.append(data.count, units), np.tile(start, 2)
    no_more = np.zeros(2 * len(start))  # the rows hold it now
    return LifeData(*rows, exposure=no_more).select(rows[2] > 0)


def kinds_of_row(data: LifeData) -> list[tuple[Array, Array, Array | None]]:
    """For each of KIND_NAMES: the ages, which rows are of that kind, and an interval's upper ends."""
    lower = np.maximum(data.lower, data.entry)
    informative, censored = data.failed | (lower > data.entry), data.failed & ~data.exact
    return [
        (lower, data.exact, None),
        (lower, informative & ~data.failed, None),
        (data.upper, censored & (lower == 0), None),
        (lower, censored & (lower > 0), data.upper),
        (data.entry, informative & (data.entry > 0) & ~(data.failed & data.counts_events), None),
    ]


def _hazard_between(lower: Array, upper: Array, before: Law, after: Law) -> Array:
    """Over a very narrow interval the difference of H is mostly rounding, and width times hazard is exact."""
    difference = after.H - before.H
    narrow = upper - lower < 1e-4 * upper
    if not narrow.any():
        return np.asarray(difference)
    product = (upper - lower) * np.exp((before.log_hazard + after.log_hazard) / 2)
    return np.where(narrow & (np.abs(difference) < 1e-4 * before.H), product, difference)


def collapsed(times: Array, counts: Array, upper: Array | None) -> Rows:
    if not times.size:
        return Rows(times, times, times)
    if upper is not None:
        pairs, where = np.unique(times + 1j * upper, return_inverse=True)
        return Rows(pairs.real.copy(), np.bincount(where, counts), pairs.imag.copy())
    if (counts == 1).all():  # a plain sort is several times faster than an indirect one
        distinct, weights = np.unique(times, return_counts=True)
    else:
        distinct, where = np.unique(times, return_inverse=True)
        weights = np.bincount(where, counts)
    return Rows(distinct, weights.astype(float), distinct)


def bin_starts(n: int, bins: int) -> Array:
    """Bins narrow towards both ends, where a hazard can be steep, until each row stands alone."""
    ranks = n * special.expit(np.linspace(-1, 1, bins) * np.log(n))
    return np.unique(np.concatenate([[0, 1, 2, n - 2, n - 1], np.minimum(ranks.astype(int), n - 1)]))


def _binned(rows: Rows, bins: int, paired: bool) -> Rows:
    starts = bin_starts(len(rows.times), bins)
    sizes = np.diff(starts, append=len(rows.times))
    weight = np.add.reduceat(rows.weights, starts)

    # Two points with a bin's first three moments of ln t: Gauss quadrature for that bin.
    def average(x: Array) -> Array:
        return np.add.reduceat(rows.weights * x, starts) / weight

    log_t = np.log(rows.times)
    mean = average(log_t)
    offset = log_t - np.repeat(mean, sizes)
    squares = offset * offset
    many = sizes > 1
    variance = np.maximum(average(squares)[many], 1e-100)
    skew = average(squares * offset)[many] / (2 * variance)
    reach = np.sqrt(variance + skew * skew)
    first, last = rows.times[starts[many]], rows.times[(starts + sizes - 1)[many]]
    nodes = [np.clip(np.exp(mean[many] + skew + side * reach), first, last) for side in (-1, 1)]
    shares = [weight[many] * (1 - side * skew / reach) / 2 for side in (-1, 1)]
    times = np.concatenate([rows.times[starts[~many]], *nodes])
    order = np.argsort(times)
    upper = times
    if paired:  # intervals keep their bin's mean width
        width = np.exp(average(np.log(np.maximum(rows.upper - rows.times, 1e-300))))[many]
        upper = np.concatenate([rows.upper[starts[~many]], *(node + width for node in nodes)])
    return Rows(times[order], np.concatenate([weight[~many], *shares])[order], upper[order])
