"""A quick check that a fit follows the data at every age, under any censoring and without a bootstrap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting.multistart import FINE_BINS
from bathtub_core.fitting.newton import maximize
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.models import Model, Parameter
from bathtub_core.models.laws import Law, Numeric

FAILURES_PER_STRETCH = 8  # enough for the chi-squared law to hold
MOST_STRETCHES = 12
SIGNIFICANCE = 0.002
MATERIAL = 1.3  # large data reject every model; a smaller error in the failure rate is not worth an alarm


@dataclass(frozen=True)
class Misfit:
    start: float
    end: float
    factor: float  # the data's failure rate between those ages, over the model's


def worst_misfit(f: Fit) -> Misfit | None:
    """Lets the fitted hazard take a free factor in each stretch of life, and tests the factors by likelihood ratio."""
    sample = f.solution.sample.condensed(FINE_BINS).aligned(f.solution.shown.slopes)
    edges = _stretches(sample, min(f.data.n_failed // FAILURES_PER_STRETCH, MOST_STRETCHES))
    stretches = len(edges) - 1
    if stretches < 3:
        return None
    with np.errstate(all="ignore"):
        space = Space(_with_factors(f, edges))
        best = maximize(lambda z, _: space.loglik(z, sample), np.zeros((1, stretches)), 20)[0]
        gain = best.loglik - float(space.loglik(np.zeros(stretches), sample))
    worst = int(np.abs(best.z).argmax())
    if not special.chdtrc(stretches - 1, 2 * gain) < SIGNIFICANCE or abs(best.z[worst]) < np.log(MATERIAL):
        return None
    start, end = edges[worst : worst + 2] * f.curve.time_unit
    return Misfit(float(start), float(end), float(np.exp(best.z[worst])))


def _stretches(sample: Sample, count: int) -> Array:
    """Edges that share the failures about equally, and that fall between failure times, since those may be tied."""
    times, where = np.unique(
        np.concatenate([sample.failures.times, sample.early.times, sample.intervals.upper]), return_inverse=True
    )
    weights = np.concatenate([sample.failures.weights, sample.early.weights, sample.intervals.weights])
    failed = np.cumsum(np.bincount(where, weights))
    last = np.unique(np.searchsorted(failed, failed[-1] * np.arange(1, count) / max(count, 1)))
    last = last[last < len(times) - 1]
    return np.concatenate([[0], (times[last] + times[last + 1]) / 2, [1]])


def _with_factors(f: Fit, edges: Array) -> Model:
    record, values = f.curve.record, f.solution.shown.values
    starts = np.append(0, record.evaluate(edges[1:-1], values).H)
    widths = np.append(np.diff(starts), np.inf)

    def law(t: Array, **factors: Numeric) -> Law:
        fitted = record.evaluate(t, values)
        H = log_factor = np.zeros(())
        for edge, start, width, factor in zip(edges[:-1], starts, widths, factors.values(), strict=True):
            H = H + factor * np.clip(fitted.H - start, 0, width)
            log_factor = np.where(t > edge, np.log(factor), log_factor)
        extra = np.where(np.isfinite(fitted.H), H - fitted.H, 0)  # H is infinite at the very end of life
        return Law(H, fitted.log_hazard + log_factor, fitted.log_pdf + log_factor - extra)

    return Model("factors", "", tuple(Parameter(f"factor{i}", "") for i in range(len(starts))), law)
