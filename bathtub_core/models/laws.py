"""Building blocks for model formulas, kept in log space so that both tails stay accurate."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import Array

Numeric = float | Array  # one value, or an array of them for a family of curves


class Law:
    """A distribution's curves at some ages: the cumulative hazard H, with the log hazard, the log density or both."""

    def __init__(self, H: Array, log_hazard: Array | None = None, log_pdf: Array | None = None) -> None:
        self.H = H
        self._log_hazard = log_hazard
        self._log_pdf = log_pdf

    @property
    def has_hazard(self) -> bool:
        return self._log_hazard is not None

    @property
    def log_hazard(self) -> Array:
        return self._log_pdf + self.H if self._log_hazard is None else self._log_hazard

    @property
    def log_pdf(self) -> Array:
        return self._log_hazard - self.H if self._log_pdf is None else self._log_pdf

    def __add__(self, other: Law) -> Law:
        """Competing risks: the hazards add."""
        return Law(self.H + other.H, log_add(self.log_hazard, other.log_hazard))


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
        log_share = _log_share_failed(self.log, g)
        return Growth(g + log_share, self.log_rate + (self.log - log_share))

    def log1p(self) -> Growth:
        """ln(1 + g)"""
        excess = np.log1p(np.exp(-np.abs(self.log)))
        log = np.where(self.log < -36, self.log, np.log(np.maximum(self.log, 0) + excess))
        return Growth(log, self.log_rate + (np.minimum(self.log, 0) - log) - excess)

    def law(self) -> Law:
        """The law with H = g."""
        return Law(np.exp(self.log), self.log + self.log_rate)

    def exponentiated(self, theta: Numeric) -> Law:
        """The law with F = (1 - exp(-g))^theta."""
        g = np.exp(self.log)
        log_share = _log_share_failed(self.log, g)
        log_cdf = theta * log_share
        log_theta = np.log(theta)
        log_pdf = log_cdf + (self.log - log_share) - g + self.log_rate + log_theta
        far = g > 40 + np.maximum(log_theta, 0)  # there S = theta·exp(-g) to the last digit
        H = np.where(far, g - log_theta, -log_complement(log_cdf))
        return Law(H, np.where(far, self.log + self.log_rate, log_pdf + H), log_pdf)


def power(t: Array, scale: Numeric, shape: Numeric) -> Growth:
    """(t/scale)^shape"""
    log_t = np.log(t)
    return Growth(shape * (log_t - np.log(scale)), np.log(shape) - log_t)


def from_log_cdf(log_cdf: Array, log_pdf: Array) -> Law:
    return Law(-log_complement(log_cdf), log_pdf=log_pdf)


def cumulative_hazard(cdf: Array, sf: Array) -> Array:
    """Takes H from whichever of F and S is the smaller, and so the more exact."""
    return np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf))


def log_complement(log_p: Array) -> Array:
    """ln(1 - p) from ln p."""
    return np.where(log_p > -0.7, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def log_add(a: Array, b: Array) -> Array:
    """np.logaddexp, from the ufuncs that NumPy vectorises: several times faster."""
    return np.asarray(np.maximum(a, b) + np.log1p(np.exp(np.fmin(-np.abs(a - b), 0))))


def _log_share_failed(log_g: Array, g: Array) -> Array:
    """ln(1 - exp(-g)), also where g underflows."""
    return np.where(log_g < -36, log_g, log_complement(-g))
