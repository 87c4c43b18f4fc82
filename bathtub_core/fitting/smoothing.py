"""Fitting the flexible hazard.

Its changes of slope have a normal prior, so with weak data it is the Weibull's straight line. The prior's scale, the
roughness, is averaged over by Laplace's approximation to its evidence.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting.newton import Optimum
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.space import Space
from bathtub_core.fitting.spline_likelihood import SplineLikelihood
from bathtub_core.models.spline import Spline

KNOTS = 32
# Where nothing was seen, further knots let the band open out: as shares of the first failure, and of the longest age.
BEFORE, BEYOND = np.log([1 / 32, 1 / 8, 1 / 2]), np.log([1.15, 1.4, 2, 4])
# Roughness is in units of the Weibull's shape, so that a steep life may bend as readily as a shallow one.
ROUGHNESSES = np.geomspace(0.003, 30, 19)
USUAL_ROUGHNESS = 0.3  # the scale of its half-Cauchy prior
UNSEEN_ROUGHNESS = 0.2  # outside the data, however straight or rough they are
LEAST_SHAPE = 0.5  # as that unit
VAGUE = 1e3  # the prior's scale for the level and the slope
HOPELESS = 15  # in ln evidence below the best: rougher curves are not tried
MOST_STEPS, CONVERGED = 60, 1e-7
STEP_LENGTHS = 0.5 ** np.arange(30)
DRAWS = 2000
FULL_WEIGHT = 0.7  # the quantile at which the draws' weights are capped, so that no few can take over


class Mode(NamedTuple):
    """The best curve at one roughness."""

    z: Array
    scales: Array  # of the prior
    axes: Array  # axes @ axes.T is the covariance
    log_evidence: float
    effective_parameters: float


class Smoother:
    def __init__(self, sample: Sample, modes: list[Mode] | None = None) -> None:
        self.sample, (knots, middle) = sample, _knots(sample)
        self.spline, self.likelihood = Spline(knots), SplineLikelihood(sample, knots, middle)
        with np.errstate(all="ignore"):
            self.modes = modes or self._modes()
        self.weights = special.softmax([mode.log_evidence for mode in self.modes])
        self.effective_parameters = float(self.weights @ [mode.effective_parameters for mode in self.modes])

    def solution(self) -> Solution | None:
        """The mean curve, with every parameter pinned. None if the data do not even determine a straight line."""
        mean = self.weights @ [mode.z for mode in self.modes]
        with np.errstate(all="ignore"):
            gradient, information = self.likelihood.derivatives(mean)
            mean[0] += gradient[0] / information[0, 0]  # a mean of logarithms expects too few failures
            knots, heights = self.spline.knots, self.likelihood.basis(self.spline.knots) @ mean
            # The last few failures may dip by chance, and that must not run on into units that never fail.
            held = heights[knots == 0] + np.clip(self.modes[0].z[1], 0, 1) * knots
            values = self.spline.values(np.where(knots > 0, np.maximum(heights, held), heights))
            space = Space(self.spline.record, pinned={name: float(value) for name, value in values.items()})
            loglik = float(space.loglik(np.zeros(0), self.sample))
        if not (np.isfinite(loglik) and np.linalg.norm(self.modes[0].axes[:2]) < VAGUE / 10):
            return None
        return Solution(space, Optimum(np.zeros(0), loglik, np.eye(0), is_maximum=True), self.sample, modes=self.modes)

    def draws(self) -> Array:
        """The heights of seeded curves from the posterior, a row each.

        Normal draws put too much hazard where no failure came, so they are drawn again by their true likelihood.
        """
        rng, even = np.random.default_rng(0), (np.arange(DRAWS) + 0.5) / DRAWS
        normal = rng.standard_normal((DRAWS // 2, len(self.spline.knots)))
        normal = np.stack([normal, -normal], axis=1).reshape(DRAWS, -1)
        which, z, excess = np.searchsorted(np.cumsum(self.weights), even), 0 * normal, np.zeros(DRAWS)
        with np.errstate(all="ignore"):
            for i, mode in enumerate(self.modes):
                own = which == i
                z[own] = mode.z + normal[own] @ mode.axes.T
                drop = self._penalised(mode.z, mode.scales) - self._penalised(z[own], mode.scales)
                excess[own] = np.nan_to_num((normal[own] ** 2).sum(axis=1) / 2 - drop, nan=-1e300)
        weights = special.softmax(np.minimum(excess, np.quantile(excess, FULL_WEIGHT)))
        kept = rng.permutation(np.searchsorted(np.cumsum(weights), even))
        return np.asarray(z[kept] @ self.likelihood.basis(self.spline.knots).T)

    def _modes(self) -> list[Mode]:
        knots, start = self.spline.knots, np.zeros(len(self.spline.knots))
        start[:2] = np.log(self.sample.n_failed / max(self.likelihood.at_risk.max(), self.sample.n_failed)), 1
        is_seen = (knots[1:-1] > knots[len(BEFORE) - 1]) & (knots[1:-1] < 0)
        spacing = (knots[2:] - knots[:-2]) / 2
        relative = np.sqrt(np.median(spacing) / spacing)  # where failures crowd, the hazard can turn sharply
        mode = self._mode(start, np.append([VAGUE] * 2, ROUGHNESSES[0] * relative))
        shape, modes = max(mode.z[1], LEAST_SHAPE), list[Mode]()
        for roughness in ROUGHNESSES:
            bends = shape * np.where(is_seen, roughness * relative, UNSEEN_ROUGHNESS)
            mode = self._mode(mode.z, np.append([VAGUE] * 2, bends))
            log_prior = np.log(roughness / (USUAL_ROUGHNESS**2 + roughness**2))
            modes.append(mode._replace(log_evidence=mode.log_evidence + log_prior))
            if modes[-1].log_evidence < max(each.log_evidence for each in modes) - HOPELESS:
                break
        return modes

    def _penalised(self, z: Array, scales: Array) -> Array:
        return np.asarray(self.likelihood.loglik(z) - ((z / scales) ** 2).sum(axis=-1) / 2)

    def _mode(self, z: Array, scales: Array) -> Mode:
        """By Newton's method, with each step halved until it gains."""
        height = self._penalised(z, scales)
        for _ in range(MOST_STEPS):
            gradient, information = self.likelihood.derivatives(z)
            curvatures, rotation = np.linalg.eigh(information * np.outer(scales, scales))
            curvatures = 1 + np.maximum(curvatures, 0)
            axes = scales[:, None] * (rotation / np.sqrt(curvatures)) @ rotation.T
            pull = (gradient - z / scales**2) @ axes
            trials = (z + length * axes @ pull for length in STEP_LENGTHS if pull @ pull > CONVERGED)
            better = next(((t, new) for t in trials if (new := self._penalised(t, scales)) > height), None)
            if better is None:
                break
            z, height = better
        return Mode(z, scales, axes, float(height - np.log(curvatures).sum() / 2), float((1 - 1 / curvatures).sum()))


def _knots(sample: Sample) -> tuple[Array, float]:
    """The knots, and the median failure. They are even in a blend of ln t, t and the share of the failures.

    Each lies on a failure, so that none can make a spike of tied times.
    """
    kinds = sample.failures, sample.early, sample.intervals
    times, counts = np.concatenate([rows.upper for rows in kinds]), np.concatenate([rows.weights for rows in kinds])
    order = np.argsort(times, kind="stable")
    times, shares = times[order], np.cumsum(counts[order]) / counts.sum()
    log_t, first = np.log(times), np.log(times[0]) - 1e-9
    blend = ((1 - log_t / first) + (times - times[0]) / -np.expm1(first)) / 4 + shares / 2
    chosen = np.searchsorted(blend.round(9), np.linspace(0, 1, KNOTS)[1:-1].round(9))
    inner = log_t[np.minimum(chosen, len(times) - 1)]
    knots = np.unique(np.concatenate([log_t[0] + BEFORE, inner[inner > log_t[0]], [0], BEYOND]))
    return knots, float(log_t[np.searchsorted(shares, 0.5)])
