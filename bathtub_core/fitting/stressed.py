"""A sample whose rows carry their conditions, so that slopes can stretch their times inside the one likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.sample import KeyAges, Rows, Sample, bin_starts, by_kind, collapsed, kinds_of_row
from bathtub_core.models import Model, Values
from bathtub_core.work import cached_property

# A summary is exact in the slopes only to second order. Where they are ill known, unlike conditions get bins apart.
WELL_KNOWN = 1000  # failures
MOST_CELLS, COARSEST = 16, 32


@dataclass(frozen=True, kw_only=True)
class StressedSample(Sample):
    """Times are those at the design's centre, by its rough slopes. A stack's covariates are (samples, slopes, rows)."""

    design: Design
    covariates: tuple[Array, ...] = field(repr=False)  # for each kind of row: (slopes, rows)

    @classmethod
    def under(cls, data: LifeData, design: Design) -> Self:
        shift, x = design.place(data.conditions)
        factors = np.exp(-shift)
        unit = float((data.last_ages * factors).max())
        factors /= unit
        parts = []
        for times, keep, upper in kinds_of_row(data):
            rows = np.flatnonzero(keep)
            ends = times[rows] * factors[rows], None if upper is None else upper[rows] * factors[rows]
            parts.append(_in_order(*ends, data.count[rows], x[:, rows]))
        kinds, covariates = zip(*parts, strict=True)
        oldest = max(rows.times.max(initial=1e-9) for rows in (kinds[0], kinds[1], kinds[3]))
        ages = KeyAges(unit, oldest, min(kinds[i].upper.min(initial=1) for i in (0, 2, 3)), 1.0)
        lost = float(shift @ (data.count * data.exact))  # from ln L, by moving the exact failures to the centre
        return cls(**by_kind(kinds), ages=ages, offset=-lost, design=design, covariates=covariates)

    @property
    def n_slopes(self) -> int:
        return self.design.size

    def stacked_with(self, others: Sequence[Sample]) -> Self:
        samples: list[StressedSample] = [self, *(other for other in others if isinstance(other, StressedSample))]
        stack = super().stacked_with(others)
        covariates = [np.zeros((len(samples), self.n_slopes, rows.times.shape[-1])) for rows in stack.kinds]
        for i, sample in enumerate(samples):
            for stacked, x in zip(covariates, sample.covariates, strict=True):
                stacked[i, :, : x.shape[1]] = x
        return replace(stack, covariates=tuple(covariates))

    def take(self, which: Array) -> Self:
        some = super().take(which)
        return self if some is self else replace(some, covariates=tuple(x[which] for x in self.covariates))

    def condensed(self, bins: int) -> Sample:
        apart = bins > COARSEST and self.n_failed < WELL_KNOWN
        many = 3 * bins * (self.n_slopes + 1) * (4 if apart else 1)
        if all(len(rows.times) <= many for rows in self.kinds):
            return self
        pairs = zip(self.kinds, self.covariates, strict=True)
        parts = [_summary(rows, x, bins, apart) if len(rows.times) > many else (rows, x) for rows, x in pairs]
        return replace(self._from([rows for rows, _ in parts], self.ages), covariates=tuple(x for _, x in parts))

    def shortened(self) -> Sample:
        return self

    def aligned(self, slopes: Array) -> Sample:
        kinds = []
        for rows, x in zip(self.kinds, self.covariates, strict=True):
            factors = np.exp(-slopes @ x)
            upper = rows.upper * factors if rows is self.intervals else None
            kinds.append(collapsed(rows.times * factors, rows.weights, upper))
        return Sample(**by_kind(kinds), ages=self.ages)

    def loglik(self, model: Model, values: Values, slopes: Array | None = None) -> Array:
        assert slopes is not None
        return np.asarray(super().loglik(model, values, slopes) - (slopes @ self._failures_total)[..., 0])

    @cached_property
    def _failures_total(self) -> Array:
        return np.asarray((self.covariates[0] * self.failures.weights).sum(axis=-1, keepdims=True))

    def _part(self, kind: int, part: slice, slopes: Array | None) -> Rows:
        times, weights, upper = super()._part(kind, part, slopes)
        factors = np.exp(-slopes @ self.covariates[kind][..., part]) if slopes is not None else 1
        return Rows(times * factors, weights, upper * factors if self.kinds[kind] is self.intervals else upper)


def _in_order(times: Array, upper: Array | None, counts: Array, x: Array) -> tuple[Rows, Array]:
    """Sorted by age, with equal rows merged."""
    order = np.argsort(times) if upper is None else np.lexsort((upper, times))
    times, counts, x = times[order], counts[order].astype(float), x[:, order]
    upper = times if upper is None else upper[order]
    is_new = np.ones(len(times), dtype=bool)
    is_new[1:] = (times[1:] != times[:-1]) | (upper[1:] != upper[:-1]) | (x[:, 1:] != x[:, :-1]).any(axis=0)
    if is_new.all():
        return Rows(times, counts, upper), x
    firsts = np.flatnonzero(is_new)
    return Rows(times[firsts], np.add.reduceat(counts, firsts), upper[firsts]), x[:, firsts]


def _summary(rows: Rows, x: Array, bins: int, apart: bool) -> tuple[Rows, Array]:
    paired = bool((rows.upper > rows.times).any())
    points = np.vstack([np.log(rows.times), x, *([np.log(np.log(rows.upper / rows.times))] if paired else [])])
    cells = _cells(x) if apart else [slice(None)]
    parts = [_sigma_points(points[:, cell], rows.weights[cell], bins) for cell in cells]
    points, weights = np.hstack([part for part, _ in parts]), np.concatenate([each for _, each in parts])
    upper = np.exp(points[0] + np.exp(points[-1])) if paired else None
    return _in_order(np.exp(points[0]), upper, weights, points[1 : len(x) + 1])


def _cells(x: Array) -> list[Array] | list[slice]:
    """The rows of each level; of many levels, those in each quarter of the first two columns."""
    levels, cell = np.unique(x, axis=1, return_inverse=True)
    if levels.shape[1] > MOST_CELLS:
        quarters = [np.searchsorted(np.quantile(column, [0.25, 0.5, 0.75]), column) for column in x[:2]]
        cell = quarters[0] * 4 + quarters[-1]
    return [np.flatnonzero(cell.ravel() == each) for each in np.unique(cell)]


def _sigma_points(points: Array, weights: Array, bins: int) -> tuple[Array, Array]:
    """For each bin of ages, two points along each axis that between them have its mean and covariance."""
    varying = np.flatnonzero(np.ptp(points, axis=1) > 0)
    if len(weights) <= 2 * bins or not varying.size:
        return points, weights
    starts = bin_starts(len(weights), bins)
    sizes, total = np.diff(starts, append=len(weights)), np.add.reduceat(weights, starts)
    means = np.add.reduceat(points * weights, starts, axis=1) / total
    offsets = points[varying] - np.repeat(means[varying], sizes, axis=1)
    weighted = offsets * weights
    is_summed = sizes > 2 * len(varying)
    spans = zip(starts[is_summed], (starts + sizes)[is_summed], total[is_summed], strict=True)
    covariances = [weighted[:, first:end] @ offsets[:, first:end].T / weight for first, end, weight in spans]
    variances, axes = np.linalg.eigh(np.reshape(covariances, (-1, len(varying), len(varying))))
    steps = np.zeros((len(points), len(variances), len(varying)))
    steps[varying] = (axes * np.sqrt(len(varying) * np.maximum(variances, 0))[:, None]).transpose(1, 0, 2)
    nodes = (means[:, is_summed, None] + np.concatenate([steps, -steps], axis=2)).reshape(len(points), -1)
    shares, kept = np.repeat(total[is_summed] / (2 * len(varying)), 2 * len(varying)), np.repeat(~is_summed, sizes)
    return np.hstack([points[:, kept], nodes]), np.append(weights[kept], shares)
