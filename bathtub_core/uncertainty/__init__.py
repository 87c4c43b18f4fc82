"""How far a fit or a ranking can be trusted: intervals, the bootstrap and goodness of fit."""

from bathtub_core.uncertainty.goodness import goodness_of_fit
from bathtub_core.uncertainty.intervals import (
    Interval,
    hazard_band,
    mean_repairs,
    parameter_intervals,
    quantile_interval,
    survival_band,
)
