"""What the data say before any model is chosen."""

from bathtub_core.nonparametric.observed import Observed
from bathtub_core.nonparametric.repairs import trend_test
from bathtub_core.nonparametric.survival import SurvivalCurve, at_risk, nelson_aalen, survival_curve
from bathtub_core.nonparametric.ttt import TTTPlot, aarset_test, model_ttt, ttt_plot
