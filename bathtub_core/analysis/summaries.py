"""Results in a sentence."""

import contextlib
from dataclasses import replace

import numpy as np

from bathtub_core.data import DataError, LifeData
from bathtub_core.data.terms import LIFETIMES, Terms, terms_of
from bathtub_core.decisions.life_phases import own_phases
from bathtub_core.fitting import Fit
from bathtub_core.fitting.recommendation import has_clusters
from bathtub_core.fitting.rounding import suggested_resolution
from bathtub_core.models.shape import HazardShape
from bathtub_core.nonparametric import Observed, SurvivalCurve, aarset_test, trend_test
from bathtub_core.text import counted, duration, listed, number, p_value, rounded
from bathtub_core.uncertainty.trends import shape_support

STATUS_WORDS = {"converged": "Converged", "limit": "At a limit", "local": "Local maximum", "failed": "Failed"}


def data_summary(data: LifeData) -> str:
    first = np.where(data.failed & (data.lower == 0), data.upper, data.lower).min()
    text = f"{counted(data.n_failed, 'failure')} and {counted(data.n_censored, 'survivor')}, "
    text += "" if data.unit else "aged "
    text += f"{number(first, 5)} to {number(data.longest, 5)} {data.unit}".rstrip()
    extras = {
        "known only to lie in an interval": int(data.count[data.failed & ~data.exact].sum()),
        "first watched at an age above 0": int(data.count[data.entry > 0].sum()),
    }
    return " ".join([text + ".", *(f"{n:,} {'was' if n == 1 else 'were'} {how}." for how, n in extras.items() if n)])


def shape_summary(shape: HazardShape, unit: str) -> str:
    return "The hazard {}: {}.".format(*_shape_words(shape, unit))


def _shape_words(shape: HazardShape, unit: str, terms: Terms = LIFETIMES) -> tuple[str, str]:
    """What the hazard is, and what that means."""
    turns = listed(
        [number(t) for t in shape.turning_points[:-1]] + [duration(t, unit) for t in shape.turning_points[-1:]]
    )
    return {
        "bathtub": ("is a bathtub", f"it falls until {turns}, then rises"),
        "unimodal": ("has a hump", f"it rises until {turns}, then falls"),
        "increasing": ("is increasing", terms.rising),
        "decreasing": ("is decreasing", terms.falling),
        "constant": ("is constant", "an old unit is as good as a new one"),
        "other": ("turns more than once", f"at {turns}"),
    }[shape.kind]


def constant_hazard_summary(data: LifeData) -> str:
    try:
        test = aarset_test(data)
    except DataError as error:
        return str(error)
    samples = 9999 if test.failures < 300 else 1999
    simulated = test.simulated_pvalue(samples)
    verdict = f"{'rejects' if simulated < 0.05 else 'does not reject'} a constant {terms_of(data).rate}"
    values = f"R = {number(test.statistic)}; {p_value(test.pvalue)} by the paper's large-sample law"
    if simulated != test.pvalue:
        shown = p_value(simulated) if simulated > 1 / (samples + 1) else p_value(simulated).replace("=", "≤")
        values += f", {shown} simulated for {counted(test.failures, terms_of(data).event)}"
    return f"Aarset's test {verdict} ({values})."


def trend_summary(log: LifeData) -> str:
    try:
        test = trend_test(log)
    except DataError as error:
        return str(error)
    trend = (
        "no clear trend"
        if test.pvalue >= 0.05
        else f"that repairs come {'faster' if test.statistic > 0 else 'more slowly'} with age"
    )
    return f"Laplace's test finds {trend} (U = {number(test.statistic, 3)}, {p_value(test.pvalue)})."


def renewal_warnings(log: LifeData) -> list[str]:
    """For a log whose gaps are taken as lifetimes."""
    found = []
    with contextlib.suppress(DataError):  # too few repairs to test
        if trend_test(log).pvalue < 0.05 or ((own := own_phases(Observed(log))) and len(own.trend) > 1):
            found.append(
                "Warning: the gaps between repairs change with the system's age, so a repair does not renew it and "
                "they are not lifetimes of one kind. Analyse them as a repair log."
            )
    if lost := log.n_failed - log.as_lifetimes().n_failed:
        found.append(f"{counted(lost, 'repair')} at the age of the one before, or after a late start, gave no gap.")
    return found


def risk_set_warning(curve: SurvivalCurve) -> str:
    """Under late entry, one failure while almost nobody is at risk drags the whole curve down."""
    early = np.flatnonzero(curve.survival[: len(curve.times) // 2] < 0.6 * curve.before[: len(curve.times) // 2])
    if not early.size or len(curve.times) < 10 or curve.lower is None:
        return ""
    return f"Very few units were at risk at age {number(curve.times[early[0]])}, so the curve after it is unreliable."


def ties_advice(data: LifeData) -> str:
    step = suggested_resolution(data)
    if step is None:
        return ""
    return (
        f"Many failures share a time, as if rounded to {duration(step, data.unit)}. Fitting them as rounded is safer."
    )


def fit_summary(f: Fit) -> str:
    if f.distribution is None:
        return f"The {f.name} model cannot be fitted to these data."
    return f"{f.name} fit. {shape_claim(f) or 'It follows the data, and has no formula.'}"


def shape_claim(f: Fit) -> str:
    """The fit's hazard shape, said no more firmly than the data show it. A flexible fit's is told by its phases."""
    if f.is_flexible:
        return ""
    if f.age_kept < 1:
        return "Between repairs, the rate " + ("falls." if has_clusters(f) else "climbs again with wear.")
    terms = terms_of(f.data)
    found = f.curve.hazard_shape()
    roughly = replace(found, turning_points=tuple(rounded(turn, 2) for turn in found.turning_points))
    (shape, meaning), hazard = _shape_words(roughly, f.data.unit, terms), terms.hazard
    probably = f"is probably{shape[2:]}" if shape.startswith("is ") else f"probably {shape}"
    return {
        "shown": f"The {hazard} {shape}: {meaning}.",
        "may be constant": f"The {hazard} {probably}; a constant rate cannot be ruled out.",
        "may not turn": f"The {hazard} {probably} ({meaning}); a rate that never turns cannot be ruled out.",
        "unsupported": f"Its {hazard} {shape}, but the data do not show that: a constant rate fits them as well.",
        "assumed": f"It assumes a constant {hazard}, which the data do not contradict, but cannot prove.",
        "contradicted": f"It assumes a constant {hazard}, which the data contradict.",
    }[shape_support(f)]
