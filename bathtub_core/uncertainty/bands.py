"""Pointwise bands around a fit's survival and hazard, over the ages that a chart shows."""

from dataclasses import dataclass, replace

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting import Fit, Ranking, fit
from bathtub_core.models import FLEXIBLE
from bathtub_core.models.age_grids import ages_for
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.envelope import fit_of
from bathtub_core.uncertainty.intervals import Interval, as_survival, hazard_band, interval
from bathtub_core.uncertainty.memory import PerFit

FEWEST_FAILURES = 5  # for a picture of the hazard
_FLEXIBLE, _BANDS = PerFit[Fit](), PerFit["Bands"]()


@dataclass(frozen=True)
class Bands:
    ages: Array
    cumulative: Interval  # the hazard met, or the mean count of repairs, since the first age observed
    hazard: Interval
    level: float

    @property
    def survival(self) -> Interval:
        return as_survival(self.cumulative)


def bands_of(source: Fit | Ranking, observed: Observed) -> Bands:
    curve, start, level = fit_of(source).curve, observed.start, observed.level
    ages = ages_for(curve, observed.end)
    ages = ages[(ages >= start) & (ages < curve.max_life)]
    H = interval(source, lambda d: d.cumulative_hazard(ages) - d.cumulative_hazard(start), level)
    return Bands(ages, rising(H), hazard_band(source, ages, level), level)


def flexible_fit(observed: Observed) -> Fit | None:
    """What stands for the data's own hazard, where they are enough for it."""
    if observed.data.n_failed < FEWEST_FAILURES:
        return None
    f = _FLEXIBLE.get(observed, lambda: fit(observed.data, FLEXIBLE.key))
    return f if f.distribution else None


def own_bands(observed: Observed) -> Bands | None:
    f = flexible_fit(observed)
    return _BANDS.get(f, lambda: bands_of(f, observed)) if f else None


def rising(H: Interval) -> Interval:
    """A cumulative hazard only rises, so a limit above it at one age holds for all before, and one below for all after.

    That evens out a bootstrap's noise, and reins in Wald's limits, which fly apart where H is next to 0.
    """
    return replace(H, lower=np.fmax.accumulate(H.lower), upper=np.fmin.accumulate(H.upper[::-1])[::-1])
