"""Results in a sentence."""

import contextlib

import numpy as np

from bathtub_core.analysis.shape_words import shape_claim
from bathtub_core.data import DataError, LifeData
from bathtub_core.decisions.life_phases import own_phases
from bathtub_core.fitting import Fit
from bathtub_core.fitting.rounding import suggested_resolution
from bathtub_core.nonparametric import Observed, SurvivalCurve, trend_test
from bathtub_core.text import counted, duration, number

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


def fit_summary(f: Fit, is_picked: bool = True) -> str:
    """Beside the recommended model, only the data's own shape is told."""
    if f.distribution is None:
        return f"The {f.name} model cannot be fitted to these data."
    return f"{f.name} fit. {shape_claim(f) * is_picked}".strip()
