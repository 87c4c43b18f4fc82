"""Which fit to recommend, and why.

The best of many models on one sample is mostly luck, so the Weibull has a head start that another model must make up.
The sizes are in AICc, and were chosen in benchmarks/answers.py.
"""

import math
from dataclasses import replace

import numpy as np

from bathtub_core.data.terms import terms_of
from bathtub_core.fitting.result import Fit
from bathtub_core.models.modes import MODES_KEY
from bathtub_core.models.repair_processes import AS_OLD
from bathtub_core.text import listed, number

DEFAULT, DEFECTIVE = "weibull", "weibull_defective"
HANDICAPS = {DEFAULT: 0.0, "lognormal": 2.0}  # the two that engineers expect
OTHER_MODEL = 4.0  # over twenty of them compete, so one is often this far ahead by chance
EXTRA_PARAMETER = 2.0  # for each beyond two, on top of what AICc asks
HARD_LIMIT = 4.0  # a claim about ages that nobody has seen
LOCAL_MAXIMUM = 1.0  # it may follow a chance cluster
FEWEST_PER_PARAMETER = 4  # failures, for a model of more than two parameters
FEWEST_FOR_FLEXIBLE = 100  # failures; with fewer the formulas span enough, and its prior would set the limits
TOO_FEW_FAILURES = 10.0
DIFFERENT = 1.5  # the ratio between two curves that is worth a sentence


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


def reason(choice: Fit, weibull: Fit | None) -> str:
    usual = terms_of(choice.data).weibull
    if choice is weibull:
        return f"The {usual} is enough: nothing here fits clearly better."
    if weibull is None or weibull.distribution is None:
        return ""
    if choice.model == MODES_KEY:
        names = choice.curve.record.mode_names
        trends = [f"{_trend(choice.params[f'shape{i}'])} for {name}" for i, name in enumerate(names, 1)]
        return f"One Weibull blurs failure modes that age differently: the rate {listed(trends)}."
    assumed = ["all machines are alike"] * choice.frailty + ["a repair changes nothing"] * (choice.repair != AS_OLD)
    fault = f"wrongly assumes that {listed(assumed)}" if assumed else _what_it_misses(weibull, choice)
    return f"A {usual} {fault}: its AICc is {number(weibull.aicc - choice.aicc, 2)} worse."


def _trend(shape: float) -> str:
    return "falls" if shape < 0.9 else "is nearly level" if shape < 1.2 else "rises" if shape < 5 else "rises steeply"


def _what_it_misses(weibull: Fit, better: Fit) -> str:
    """Compares the failures that each expects by an early age, and their hazards at a late one."""
    if better.design:  # each law carries its curve elsewhere, so they are compared where the data are
        weibull, better = (replace(f, _solution=f.solution.at(better.design.middle)) for f in (weibull, better))
    data, start, terms = better.aligned, better.aligned.entry.min(), terms_of(better.data)
    early, late = np.quantile(
        data.upper[data.failed], [0.05, 0.97], weights=data.count[data.failed], method="inverted_cdf"
    )
    late = min(late if data.is_complete else data.longest, 0.999 * better.curve.max_life)
    with np.errstate(all="ignore"):
        at_first = np.divide(*(np.diff(f.curve.cumulative_hazard([start, early]))[0] for f in (better, weibull)))
        at_last = better.curve.hazard(late) / weibull.curve.hazard(late)
    faults = {
        f"misses the early {terms.event}s": at_first > DIFFERENT,
        f"expects more early {terms.event}s than there are": at_first < 1 / DIFFERENT,
        f"understates the {terms.rate} of old {terms.thing}s": at_last > DIFFERENT,
        f"overstates the {terms.rate} of old {terms.thing}s": at_last < 1 / DIFFERENT,
    }
    return " and ".join(fault for fault, found in faults.items() if found) or "follows the data less closely"


def no_formula_is_enough(choice: Fit, nearest: Fit | None) -> str:
    said = "No simple formula is enough for these data."
    if nearest is None:
        return said
    gap = number(nearest.aicc - choice.aicc, 2)
    return f"{said} If you need a formula, the nearest is the {nearest.name} model, whose AICc is {gap} worse."


def no_model_fits(choice: Fit) -> str:
    return (
        f"No model here fits these data well. The {choice.name} model is the best on offer, but a flexible spline "
        "follows them clearly better. Take its figures as rough, and look for groups, failure modes or rounding."
    )
