"""Fitting models to life data, ranking them, and recommending one."""

from bathtub_core.fitting.fits import fit, fit_modes
from bathtub_core.fitting.ranking import Ranking, compare
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.weibull_estimators import rank_regression, weibayes
