"""What each condition does to life, and how sure that is."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.data.life_data import Level
from bathtub_core.fitting import Fit, fit
from bathtub_core.fitting.design import Place
from bathtub_core.models.record import REAL
from bathtub_core.uncertainty.envelope import normal_deviate, region_of
from bathtub_core.uncertainty.intervals import Interval, by_likelihood

Use = Mapping[str, Level]


def coefficient_intervals(f: Fit, level: float) -> list[Interval]:
    """For each b in turn."""
    shifts, x = f.under.coefficient_places()
    return [_log_stretch(f, Place(shifts[[i]], x[:, [i]]), level) for i in range(len(shifts))]


def acceleration(f: Fit, tested: Use, level: float) -> Interval:
    """How many times as long a unit lasts at the fit's use as under these conditions."""
    shifts, x = f.under.places([f.use, tested])
    found = _log_stretch(f, Place(shifts[:1] - shifts[1:], x[:, :1] - x[:, 1:]), level)
    with np.errstate(over="ignore"):
        return Interval(np.exp(found.estimate), np.exp(found.lower), np.exp(found.upper), found.method)


def _log_stretch(f: Fit, place: Place, level: float) -> Interval:
    """By profile likelihood. A fit on a ridge has none, and gets the extremes of its likelihood region."""
    solution = f.solution.shown.at(place)
    estimate, unit = float(place.log_stretch(solution.slopes)[0]), solution.sample.ages.unit
    deviate = normal_deviate(level)
    with np.errstate(all="ignore"):
        if solution.is_regular:
            low, high = by_likelihood(solution, lambda d: np.log(d.time_unit / unit), REAL, deviate, "profile")
        else:
            points = region_of(f).boundary(deviate**2, place)
            low, high = np.quantile(place.log_stretch(solution.space.slopes(points)), [0, 1])
    return Interval(estimate, float(low), float(high), "profile")


def matters(f: Fit, condition: str) -> float:
    """The p-value of leaving a condition out, by likelihood ratio."""
    others = {name: law for name, law in f.stress.items() if name != condition}
    without = fit(f.data, f.model, f.fixed, f.resolution, stress=others)
    return float(special.chdtrc(f.n_params - without.n_params, max(2 * (f.loglik - without.loglik), 0)))


class LifeSurface:
    """A fit's quantiles under any conditions, with limits that are quick enough to follow a slider.

    The limits are the extremes over its likelihood region, and lie close to the profile likelihood's.
    """

    def __init__(self, f: Fit, level: float, shares: Array, aimed: Sequence[Use]) -> None:
        self.design, self.shares, solution = f.under, shares, f.solution.shown.at(f.under.middle)
        boundary = region_of(f).boundary(normal_deviate(level) ** 2, self.design.places(aimed))
        points = np.vstack([solution.optimum.z, boundary])
        with np.errstate(all="ignore"):
            self._log_lives = np.log(solution.space.distribution(points, solution.sample).ppf(shares))
        self._slopes = solution.space.slopes(points)

    def lives(self, uses: Sequence[Use], shares: list[int] | slice = slice(None)) -> Interval:
        """Arrays with a row for each use, and a column for each share or for those at the places given."""
        stretch, found = self.design.places(uses).log_stretch(self._slopes), []
        for column in self._log_lives.T[shares]:
            log_lives = stretch + column[:, None]
            found.append([log_lives[0].copy(), np.fmin.reduce(log_lives), np.fmax.reduce(log_lives)])
        with np.errstate(over="ignore"):
            estimate, lower, upper = np.exp(found).transpose(1, 2, 0)
        return Interval(estimate, lower, upper, "profile")
