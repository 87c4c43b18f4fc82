"""What each machine of a log will need, given its own history; and when to overhaul one."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source
from bathtub_core.decisions.decision import curves_allowed
from bathtub_core.decisions.replacement import Replacement, optimal_replacement
from bathtub_core.fitting.histories import Histories
from bathtub_core.fitting.verdicts import variant_obstacle
from bathtub_core.models import Distribution, Model, Parameter
from bathtub_core.models.laws import Law, Numeric, power
from bathtub_core.models.record import time_scale
from bathtub_core.models.repair_processes import AS_OLD, walk
from bathtub_core.uncertainty import Interval
from bathtub_core.work import cached_property

MOST_REPAIRS = 1e15  # stands for a count that has run away
POISSON = 1e5  # a gamma shape that is as good as infinite
PATHS, MOST_STEPS = 1000, 300  # of all machines together; past that many repairs, each goes on at its pace so far


@dataclass(frozen=True)
class Machines:
    """A log's machines under one curve. Each one's factor has a gamma law, given its repairs so far."""

    histories: Histories
    d: Distribution
    most_variance: float = 0  # of the factors, that the data allow

    @classmethod
    def of(cls, log: LifeData, d: Distribution, most_variance: float = 0) -> Self:
        return cls(Histories.of(log, float(d.time_unit)), d, most_variance)

    def factors(self, level: float) -> Interval:
        shapes, rates = self._gammas
        lower, upper = (special.gammaincinv(shapes, (1 + side * level) / 2) / rates for side in (-1, 1))
        return Interval(shapes[0] / rates[0], lower.min(axis=0), upper.max(axis=0), "posterior")

    def counts(self, means: Array, share: float, which: Array) -> Array:
        """A quantile of some machines' repairs, given those `ahead` for all. Each count is negative binomial."""
        shapes, rates = (each[:, which] for each in self._gammas)
        met = means[which] * rates[0] / shapes[0]
        shapes, rates = (np.minimum(shapes, POISSON) / shapes * each for each in (shapes, rates))
        counts = np.ceil(special.nbdtrik(share, shapes, rates / (rates + met.clip(1e-9))) - 1e-9).clip(0)
        return np.asarray(counts.max(axis=0) if share >= 0.5 else counts.min(axis=0))

    def ahead(self, horizon: float) -> tuple[Array, float]:
        """Each machine's expected repairs, and the variance of the fleet's count over its mean."""
        shape, rate = self._fitted_gamma
        if self._has_virtual_ages:
            return self._simulated(horizon, shape, rate)
        ages = self.histories.end * self.histories.unit
        with np.errstate(invalid="ignore"):
            met = np.diff(self.d.cumulative_hazard(np.array([ages, ages + horizon])), axis=0)[0]
        means = np.clip(np.nan_to_num(met, nan=MOST_REPAIRS), 0, MOST_REPAIRS) * shape / rate
        weights = self.histories.weights
        return means, float(1 + weights @ (means**2 / shape) / max(weights @ means, 1e-99))

    def next_gap(self) -> Distribution:
        """From the virtual age that a repair typically leaves now. An as-old one leaves a rate that hardly moves."""
        unit, values = self.histories.unit, self._values
        if not self._has_virtual_ages:
            now = self.histories.log.longest
            mean = now / 10 / np.diff(self.d.cumulative_hazard([0.9 * now, now]))[0]
            return Distribution(NEXT_GAP, {"scale": mean / unit, "shape": 1, "age": 0}, unit)
        age = np.average(self._virtual_ages()[0], weights=self.histories.weights)
        return Distribution(NEXT_GAP, {**values, "age": age}, unit)

    @property
    def _values(self) -> dict[str, Numeric]:
        return self.d.values_in(self.histories.unit)

    @property
    def _has_virtual_ages(self) -> bool:
        return self.d.record.repair != AS_OLD and not variant_obstacle(self.histories.log, self.d.record)

    @cached_property
    def _fitted_gamma(self) -> tuple[Array, Array]:
        return self._gamma(0)

    @cached_property
    def _gammas(self) -> Array:
        """Shapes and rates, by the fitted variance and by the largest: one fitted as 0 would leave no doubt at all."""
        return np.stack([self._fitted_gamma, self._gamma(self.most_variance)], axis=1)

    def _gamma(self, least_variance: float) -> tuple[Array, Array]:
        k = 1 / max(self._values.get("frailty_variance", 0), least_variance, 1e-12)
        model = self.d.record if self._has_virtual_ages else replace(self.d.record, repair=AS_OLD)
        with np.errstate(all="ignore"):
            met = self.histories.met(model, self._values)[0] if k < 1e12 else self.histories.repairs
        return k + self.histories.repairs, k + met

    def _virtual_ages(self) -> tuple[Array, Array]:
        """What each machine's last repair left, and what it is now."""
        _, places, _, gaps = self.histories.gaps
        is_end = np.roll(places == 0, -1)
        left = self.histories.virtual_ages(self.d.record.repair, self._values.get("age_kept", 0))[is_end]
        return left, left + gaps[is_end]

    def _simulated(self, horizon: float, gamma_shape: Array, gamma_rate: Array) -> tuple[Array, float]:
        values, rng, weights = self._values, np.random.default_rng(0), self.histories.weights
        size, shape = (2 + PATHS // len(weights), len(weights)), float(values["shape"])
        factors = np.maximum(rng.gamma(gamma_shape, size=size) / gamma_rate, 1e-9)
        left, now = (ages / values["scale"] for ages in self._virtual_ages())
        horizon, (met, counts, passed) = horizon / self.histories.unit / float(values["scale"]), np.zeros((3, *size))
        draws = (rng.standard_exponential(size) / factors for _ in range(MOST_STEPS))
        with np.errstate(all="ignore"):
            for gap, after in walk(self.d.record.repair, shape, float(values.get("age_kept", 0)), left, now, draws):
                met += factors * ((now + np.clip(horizon - passed, 0, gap)) ** shape - now**shape)
                now, passed = after, passed + gap
                counts += passed <= horizon
                if not (passed <= horizon).any():
                    break
            pace = np.maximum(horizon / passed, 1)
        means = np.nan_to_num((met * pace).mean(axis=0), nan=MOST_REPAIRS).clip(0, MOST_REPAIRS)
        spread = weights @ (counts * pace).var(axis=0, ddof=1) / max(weights @ (counts * pace).mean(axis=0), 1e-99)
        return means, float(spread) if spread > 0 and pace.max() == 1 else max(float(np.nan_to_num(spread)), 1)


def _next_gap(t: Array, scale: Numeric, shape: Numeric, age: Numeric) -> Law:
    later = power(age + t, scale, shape).law()
    return Law(later.H * -np.expm1(-shape * np.log1p(t / age)), later.log_hazard)


NEXT_GAP = Model("gap", "Next gap", (time_scale("scale", ""), Parameter("shape", ""), time_scale("age", "")), _next_gap)


def optimal_overhaul(
    source: Source, log: LifeData, planned_cost: float, failure_cost: float, level: float = 0.95
) -> Replacement:
    """After how long without a repair to overhaul, if that does to a machine what a repair does."""
    allowed = partial(curves_allowed, source, view=lambda d: Machines.of(log, d).next_gap())
    best = optimal_replacement(allowed(level).curves[0], planned_cost, failure_cost)
    return replace(best, allowed=allowed, under=lambda d: optimal_overhaul(d, log, planned_cost, failure_cost))
