"""Building blocks for model formulas, kept in log space so that both tails stay accurate."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from bathtub_core.data import Array

Numeric = float | Array  # one value, or an array of them for a family of curves
Lazy = Array | Callable[[], Array]  # a failure needs only the density and a survivor only H, so dear curves can wait
NEGLIGIBLE = -60  # exp() of less adds nothing to a sum, and takes many times as long where it underflows
SLIGHT = -36  # below this ln g, 1 - exp(-g) is g
TINY, HUGE = 1e-290, 1e290


class Law:
    """A distribution's curves at some ages: the cumulative hazard H, with the log hazard, the log density or both."""

    def __init__(self, H: Lazy, log_hazard: Lazy | None = None, log_pdf: Lazy | None = None) -> None:
        self._H, self._log_hazard, self._log_pdf = H, log_hazard, log_pdf
        self.has_hazard = log_hazard is not None

    @property
    def H(self) -> Array:
        self._H = self._H() if callable(self._H) else self._H
        return self._H

    @property
    def log_hazard(self) -> Array:
        self._log_hazard = self._log_hazard() if callable(self._log_hazard) else self._log_hazard
        return self.log_pdf + self.H if self._log_hazard is None else self._log_hazard

    @property
    def log_pdf(self) -> Array:
        self._log_pdf = self._log_pdf() if callable(self._log_pdf) else self._log_pdf
        return self.log_hazard - self.H if self._log_pdf is None else self._log_pdf


class Risk(NamedTuple):
    """One of several causes of failure."""

    H: Array
    rise: Array  # of H with ln t, which is t times the hazard
    log_rise: Callable[[], Array]

    @classmethod
    def of(cls, log_H: Array, steepness: Numeric) -> Risk:
        """`steepness` is the slope of ln H against ln t."""
        H = np.exp(log_H)
        return cls(H, H * steepness, lambda: log_H + np.log(steepness))


def competing(t: Array, *risks: Risk) -> Law:
    """The hazards add. For the density they do so outside log space where they can, which takes half the time."""
    H = reduce(operator.add, (risk.H for risk in risks))

    def log_hazard() -> Array:
        return reduce(log_add, (risk.log_rise() for risk in risks)) - np.log(t)

    def log_pdf() -> Array:
        rise = np.minimum(reduce(operator.add, (risk.rise for risk in risks)), HUGE)  # beyond it only H counts
        return np.asarray((np.log(rise) - np.log(t) if rise.min(initial=1) > TINY else log_hazard()) - H)

    return Law(H, log_hazard, log_pdf)


def weibull_risk(t: Array, scale: Numeric, shape: Numeric) -> Risk:
    return Risk.of(shape * (np.log(t) - np.log(scale)), shape)


class Growth:
    """A rising function g(t) > 0, held as ln g and ln(g'/g). Each method applies the chain rule."""

    def __init__(self, log: Array, log_rate: Array) -> None:
        self.log = log
        self.log_rate = log_rate

    def times(self, factor: Numeric) -> Growth:
        return Growth(self.log + np.log(factor), self.log_rate)

    def expm1(self) -> Growth:
        """exp(g) - 1"""
        g = np.exp(self.log)
        log_share = np.where(self.log < SLIGHT, self.log, np.log(-np.expm1(-g)))  # only a term, so exact enough
        return Growth(g + log_share, self.log_rate + (self.log - log_share))

    def log1p(self) -> Growth:
        """ln(1 + g)"""
        below, above = np.minimum(self.log, 0), np.maximum(self.log, 0)
        excess = _log1p_exp(below - above)
        log = np.minimum(self.log, np.log(above + excess))  # ln(1 + g) is at most g, and is g where that is negligible
        return Growth(log, self.log_rate + (below - log) - excess)

    def law(self) -> Law:
        """The law with H = g."""
        return Law(np.exp(self.log), lambda: self.log + self.log_rate)

    def exponentiated(self, theta: Numeric) -> Law:
        """The law with F = (1 - exp(-g))^theta."""
        g = np.exp(self.log)
        log_share = np.where(self.log < SLIGHT, self.log, log_complement(-g))
        log_cdf = theta * log_share
        log_theta = np.log(theta)
        log_pdf = log_cdf + (self.log - log_share) - g + self.log_rate + log_theta
        far = g > 40 + np.maximum(log_theta, 0)  # there S = theta·exp(-g) to the last digit
        law = Law(lambda: np.where(far, g - log_theta, -log_complement(log_cdf)), log_pdf=log_pdf)
        return Law(lambda: law.H, lambda: np.where(far, self.log + self.log_rate, law.log_hazard), log_pdf)


def power(t: Array, scale: Numeric, shape: Numeric) -> Growth:
    """(t/scale)^shape"""
    log_t = np.log(t)
    return Growth(shape * (log_t - np.log(scale)), np.log(shape) - log_t)


def from_log_cdf(log_cdf: Array, log_pdf: Array) -> Law:
    return Law(lambda: -log_complement(log_cdf), log_pdf=log_pdf)


def cumulative_hazard(cdf: Array, sf: Array) -> Array:
    """Takes H from whichever of F and S is the smaller, and so the more exact."""
    return np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf))


def log_complement(log_p: Array) -> Array:
    """ln(1 - p) from ln p."""
    return np.where(log_p > -0.7, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def log_add(a: Array, b: Array) -> Array:
    """np.logaddexp, from the ufuncs that NumPy vectorises: several times faster."""
    larger = np.maximum(a, b)
    return np.asarray(larger + _log1p_exp(np.minimum(a, b) - larger))


def _log1p_exp(x: Array) -> Array:
    """ln(1 + exp(x)) for x ≤ 0, as a term of a sum. The NaN of two equal infinities adds nothing."""
    return np.asarray(np.log1p(np.exp(np.fmax(x, NEGLIGIBLE))))
