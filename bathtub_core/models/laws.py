"""Building blocks for model formulas, kept in log space so that both tails stay accurate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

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


@dataclass
class Risk:
    """One cause of failure, or a sum of them. They add outside log space, which takes half the time."""

    H: Array
    rise: Array  # of H with ln t, which is t times the hazard
    log_rise: Callable[[], Array]  # for the tails, where `rise` is out of range

    @classmethod
    def of(cls, log_H: Array, steepness: Numeric) -> Risk:
        """`steepness` is the slope of ln H against ln t."""
        return cls(H := np.exp(log_H), H * steepness, lambda: log_H + np.log(steepness))

    @classmethod
    def weibull(cls, t: Array, scale: Numeric, shape: Numeric) -> Risk:
        return cls.of(shape * (np.log(t) - np.log(scale)), shape)

    @classmethod
    def burr(cls, t: Array, scale: Numeric, shape: Numeric, k: Numeric) -> Risk:
        """H = k·ln(1 + g), where g is a Weibull's H."""
        log_g = shape * (np.log(t) - np.log(scale))
        g = np.exp(np.minimum(log_g, 40))  # beyond it, 1 + g is g
        met = np.maximum(np.log1p(g), log_g)
        return cls(k * met, g / (1 + g) * (k * shape), lambda: np.log(k) + np.log(shape) + (log_g - met))

    def __add__(self, other: Risk) -> Risk:
        return Risk(self.H + other.H, self.rise + other.rise, lambda: log_add(self.log_rise(), other.log_rise()))

    def law(self, t: Array) -> Law:
        return Law(self.H, lambda: self.log_rise() - np.log(t), lambda: self._quick_log_rise() - np.log(t) - self.H)

    def _quick_log_rise(self) -> Array:
        """Enough for a density, where an H beyond HUGE is all that counts."""
        return np.log(np.minimum(self.rise, HUGE)) if self.rise.min(initial=1) > TINY else self.log_rise()


@dataclass
class Growth:
    """A rising function g(t) > 0, held as ln g and ln(g'/g). Each method applies the chain rule."""

    log: Array
    log_rate: Array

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
