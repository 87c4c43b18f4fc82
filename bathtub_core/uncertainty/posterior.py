"""The doubt about a flexible fit: curves drawn from its posterior. It stands in for a formula's likelihood region."""

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting.smoothing import Smoother
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Distribution

ONE_BY_ONE = 400  # of the draws, for what cannot be worked out for all at once
NEAR = 20  # ranks on either side of a limit
LAG = 3  # knots, over which a rise or a fall is aimed at


class Posterior:
    def __init__(self, solution: Solution) -> None:
        smoother, self.fitted = Smoother(solution.sample, solution.modes), solution.distribution
        self.spline, self.heights = smoother.spline, smoother.draws()

    @property
    def family(self) -> Distribution:
        return self.distribution(self.heights)

    def draws(self, count: int, widening: float = 1) -> Array:
        return self.heights[:count]

    def curves(self) -> list[Distribution]:
        return [self.distribution(row) for row in self.heights[:ONE_BY_ONE]]

    def distribution(self, heights: Array) -> Distribution:
        values = self.spline.values(heights if heights.ndim == 1 else heights.T[..., None])
        return Distribution(self.fitted.record, values, self.fitted.time_unit, self.fitted.is_rate)

    def boundary(self, deviance: float) -> Array:
        """For the limits of each hazard, rise and H at a knot."""
        met = self.family.cumulative_hazard(np.exp(self.spline.knots) * self.fitted.time_unit)
        rises = self.heights[:, LAG:] - self.heights[:, :-LAG]
        return self._near_limits(np.hstack([self.heights, rises, met]), deviance)

    def local_curves(self, deviance: float) -> list[Distribution]:
        """A best age turns on the hazard just there, and a spline's limits at other ages say little about that."""
        return [self.distribution(row) for row in self._near_limits(self.heights[:, self.spline.knots < 0], deviance)]

    def _near_limits(self, figures: Array, deviance: float) -> Array:
        """For each column, the mean of the draws that lie near its lower limit, and near its upper."""
        order = np.argsort(figures, axis=0)
        near = np.abs(_rank(len(order), deviance) + np.arange(-NEAR, NEAR + 1))
        return np.vstack([self.heights[order[ranks]].mean(axis=0) for ranks in (near, -1 - near)])


def central(draws: Array, deviance: float) -> Array:
    """The percentiles that match a likelihood interval of this deviance. An infinite deviance gives the extremes."""
    rank = _rank(len(draws), deviance)
    return np.sort(draws, axis=0)[[rank, -1 - rank]]


def _rank(draws: int, deviance: float) -> int:
    return int(special.ndtr(-np.sqrt(deviance)) * draws)
