"""Fitting models to life data, and judging the fits."""

from bathtub_core.fitting.estimation import fit, fit_modes
from bathtub_core.fitting.goodness import goodness_of_fit
from bathtub_core.fitting.intervals import Interval, hazard_band, parameter_intervals, quantile_interval, survival_band
from bathtub_core.fitting.ranking import Ranking, compare
from bathtub_core.fitting.result import Fit, Progress, quietly

__all__ = [
    "Fit",
    "Interval",
    "Progress",
    "Ranking",
    "compare",
    "fit",
    "fit_modes",
    "goodness_of_fit",
    "hazard_band",
    "parameter_intervals",
    "quantile_interval",
    "quietly",
    "survival_band",
]
