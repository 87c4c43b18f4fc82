"""Which fit to recommend, and why.

The best of many models on one sample is mostly luck, so the Weibull has a head start that another model must make up.
The sizes are in AICc, and were chosen in benchmarks/answers.py.
"""

import math
from dataclasses import replace

import numpy as np

from bathtub_core.findings.recommendation import Recommendation, Rival
from bathtub_core.fitting.result import Fit
from bathtub_core.models.modes import MODES_KEY
from bathtub_core.models.repair_processes import AS_OLD

DEFAULT, DEFECTIVE = "weibull", "weibull_defective"
HANDICAPS = {DEFAULT: 0.0, "lognormal": 2.0}  # the two that engineers expect
OTHER_MODEL = 4.0  # over twenty of them compete, so one is often this far ahead by chance
EXTRA_PARAMETER = 2.0  # for each beyond two, on top of what AICc asks
HARD_LIMIT = 4.0  # a claim about ages that nobody has seen
LOCAL_MAXIMUM = 1.0  # it may follow a chance cluster
FEWEST_PER_PARAMETER = 4  # failures, for a model of more than two parameters
FEWEST_FOR_FLEXIBLE = 100  # failures; with fewer the formulas span enough, and its prior would set the limits
TOO_FEW_FAILURES = 10.0


def has_hard_limit(f: Fit) -> bool:
    """Whether the curve has a maximum life, a failure-free life, or units that never fail where none have shown it."""
    if (d := f.curve).is_rate or f.is_flexible or has_levelled_off(f):
        return False
    return bool(math.isfinite(d.max_life) or "threshold" in d.record.names or d.share_that_fails < 1)


def has_levelled_off(f: Fit) -> bool:
    """A minority of the units is defective, and nearly all of those had failed before the data end."""
    share = f.curve.share_that_fails
    return bool(f.curve.model == DEFECTIVE and share < 0.5 and f.curve.cdf(f.aligned.longest) > 0.95 * share)


def has_clusters(f: Fit) -> bool:
    """A repair sets the age back to where the rate is higher. That also imitates a bathtub, or unlike machines."""
    return f.age_kept < 1 and f.params["shape"] < 1


def is_supported(f: Fit) -> bool:
    if f.is_flexible:
        return f.data.n_failed >= FEWEST_FOR_FLEXIBLE
    return f.n_shape_params <= 2 or f.data.n_failed >= FEWEST_PER_PARAMETER * f.n_params


def score(f: Fit) -> float:
    """AICc plus the handicap: the least is recommended."""
    extra = max(f.n_shape_params - 2, 0)
    handicap = HANDICAPS.get(f.model, OTHER_MODEL) + EXTRA_PARAMETER * extra + HARD_LIMIT * has_hard_limit(f)
    handicap += OTHER_MODEL * ((f.repair != AS_OLD) + has_clusters(f))
    handicap += LOCAL_MAXIMUM * (f.status == "local") + TOO_FEW_FAILURES * (not is_supported(f))
    # Labelled modes can pay for their fit's extra parameters, but not for a curve that misses the times.
    return f.aicc + handicap - min(f.mode_evidence, handicap + 2 * extra)


def with_reason(found: Recommendation, choice: Fit, weibull: Fit | None, runner_up: Fit | None) -> Recommendation:
    if choice.is_flexible:
        return replace(found, ground="flexible", beaten=rival(runner_up, choice) if runner_up else None)
    if weibull is None or choice is weibull:
        return replace(found, ground="enough") if weibull else found
    if choice.model == MODES_KEY:
        shapes = {name: choice.params[f"shape{i}"] for i, name in enumerate(choice.curve.record.mode_names, 1)}
        return replace(found, ground="modes", mode_shapes=shapes)
    found = replace(found, ground="better", beaten=rival(weibull, choice))
    if choice.is_variant:
        return replace(found, machines_differ=choice.frailty, repairs_matter=choice.repair != AS_OLD)
    return replace(found, against_weibull=_against(weibull, choice))


def rival(f: Fit, choice: Fit) -> Rival:
    return Rival(f.name, f.aicc - choice.aicc)


def _against(weibull: Fit, better: Fit) -> tuple[float, float]:
    """Compares the failures that each expects by an early age, and their hazards at a late one."""
    if better.design:  # each law carries its curve elsewhere, so they are compared where the data are
        weibull, better = (replace(f, _solution=f.solution.at(better.design.middle)) for f in (weibull, better))
    data, start = better.aligned, better.aligned.entry.min()
    ages, counts = data.upper[data.failed], data.count[data.failed]
    early, late = np.quantile(ages, [0.05, 0.97], weights=counts, method="inverted_cdf")
    late = min(late if data.is_complete else data.longest, 0.999 * better.curve.max_life)
    with np.errstate(all="ignore"):
        at_first = np.divide(*(np.diff(f.curve.cumulative_hazard([start, early]))[0] for f in (better, weibull)))
        return float(at_first), float(better.curve.hazard(late) / weibull.curve.hazard(late))
