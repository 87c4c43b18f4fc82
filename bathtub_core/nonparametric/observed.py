"""One data set's model-free estimates, each worked out once."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.nonparametric.ranks import has_ranks, johnson_ranks, median_shares
from bathtub_core.nonparametric.repairs import MeanCount
from bathtub_core.nonparametric.survival import SurvivalCurve, survival_curve
from bathtub_core.nonparametric.ttt import TTTPlot, repair_ttt, ttt_plot
from bathtub_core.work import cached_property

MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class Observed:
    data: LifeData
    level: float = 0.95

    @property
    def end(self) -> float:
        """Curves that are compared with the data run a little past them."""
        return 1.03 * self.data.longest

    @property
    def start(self) -> float:
        return float(self.data.entry.min())

    @cached_property
    def mean_count(self) -> tuple[Array, Array, Array, Array]:
        """For a repair log: the ages of its steps, or an even choice of them, with the mean count and its limits."""
        mean = MeanCount(self.data)
        ages = mean.times[np.unique(np.linspace(0, len(mean.times) - 1, min(len(mean.times), MOST_STEPS)).astype(int))]
        return ages, mean.at(ages), *mean.limits(ages, special.ndtri((1 + self.level) / 2))

    @cached_property
    def curve(self) -> SurvivalCurve:
        return survival_curve(self.data, self.level)

    @cached_property
    def ttt(self) -> TTTPlot:
        if not self.data.n_failed:
            return TTTPlot(*np.zeros((3, 0)))
        return ttt_plot(self.data, self.curve) if terms_of(self.data).has_lives else repair_ttt(self.data)

    @property
    def density(self) -> tuple[Array, Array]:
        """A histogram's edges and heights. They come from the survival curve, so they hold under censoring too."""
        curve, bins = self.curve, int(np.clip(1.6 * np.sqrt(self.data.n_failed), 5, 40))
        edges = np.linspace(curve.start, curve.times.max(initial=curve.start) * (1 + 1e-9) + 1e-300, bins + 1)
        return edges, -np.diff(curve.at(edges)) / np.diff(edges)

    @property
    def plotting_positions(self) -> tuple[Array, Array]:
        """Failure times and cumulative hazards, by median rank; of many, an even choice.

        Under late entry they are the middle of each Kaplan-Meier step, and for intervals the end of each.
        """
        if has_ranks(self.data):
            times, ranks = johnson_ranks(self.data)
            ends = np.geomspace(1, len(times) or 1, MOST_STEPS).round().astype(int)  # a paper stretches both tails
            some = np.unique([ends - 1, len(times) - ends]) if len(times) > 2 * MOST_STEPS else slice(None)
            return times[some], -np.log1p(-median_shares(ranks[some], self.data.n))
        curve = self.curve
        survival = curve.survival if self.data.has_intervals else (curve.before + curve.survival) / 2
        inside = (survival > 0) & (survival < 1 - 1e-9)
        return curve.times[inside], -np.log(survival[inside])
