"""The shape of the hazard and its phases, in sentences."""

import math
from collections.abc import Callable, Sequence

from bathtub_core.analysis.answer import Answer
from bathtub_core.charts.style import Figure
from bathtub_core.data import LifeData
from bathtub_core.data.terms import Terms, terms_of
from bathtub_core.decisions.life_phases import Phases, own_phases
from bathtub_core.nonparametric import Observed
from bathtub_core.text import HOURS, counted, duration, hours_in, listed, number, percent, rounded, rounded_down
from bathtub_core.uncertainty import Interval

FEWEST_FAILURES, FEW_FAILURES = 10, 30  # to suggest any shape, and a weak one
ENDLESS = 1000  # a limit this many times off says only that there is none
MOST_A_YEAR = 0.9  # a larger share failing in a year says little, and the time between failures is given instead


def suggested_shape(seen: Observed, may_be_constant: bool = False) -> str:
    """By the flexible hazard."""
    data, terms = seen.data, terms_of(seen.data)
    if data.n_failed < FEWEST_FAILURES or (found := own_phases(seen)) is None:
        what = counted(data.n_failed, terms.event) if data.n_failed < FEWEST_FAILURES else "so few distinct times"
        return f"With {what}, the data are too few to tell the shape of the {terms.rate}."
    if may_be_constant or not found.trend:
        return f"The data show no clear departure from a constant {terms.rate}.{_too_few(data)}"
    name = {"bathtub": "a bathtub", "unimodal": "a hump", "increasing": "wear-out", "decreasing": terms.growth}
    moves = ", then ".join(terms.rises if side > 0 else terms.falls for side in found.trend)
    return f"The data suggest {name.get(found.kind, 'more than one turn')}: with age, {terms.subject} {moves}."


def own_hazard(seen: Observed, *charts: Figure | None) -> Answer:
    """The charts of the data's hazard, under its phases if they show any."""
    found = own_phases(seen)
    if found is None or not found.trend or seen.data.n_failed < FEWEST_FAILURES:
        return Answer("", [*charts])
    return Answer(phases_sentence(found, seen.data), [*charts], support=phase_figures(found, seen.data, seen.level))


def phases_sentence(found: Phases, data: LifeData) -> str:
    terms, early, wear_out = terms_of(data), found.early_ends, found.wear_out_begins
    end = "age " * (not data.unit) + f"{duration(rounded_down(found.end, 3), data.unit)}, where the data end"
    peaks = _near(found.peaks, data.unit)
    if found.floor is None:
        return f"The {terms.rate} has a hump, which is not wear-out: it peaks near {peaks}, and then falls."
    rate = _rate(found.floor.estimate, data.unit, terms)
    if not found.trend:
        return f"No clear early failures, and no wear-out up to {end}. At middle ages, {rate}.{_too_few(data)}"
    if wear_out and not found.is_level:
        said = f"Wear-out is under way from the first {terms.event}s on, with no level useful life before it."
    elif not found.is_level and found.trend[-1] < 0:
        said = (
            f"Early failures go on: the {terms.rate} is still falling, and in the end {rate}. No wear-out up to {end}."
        )
    else:
        said = "No early failures stand out. At best"
        said = f"Early failures are over by about {_near([early.estimate], data.unit)}. Then" if early else said
        if wear_out:
            said += f" {rate}, until wear-out begins near {_near([wear_out.estimate], data.unit)}."
        elif found.trend[-1] > 0:
            said += f" {rate}. The {terms.rate} rises with age, but has not clearly doubled by {end}."
        else:
            said += f" {rate}. No wear-out up to {end}."
    if len(found.peaks) == 1:
        wave = "second wave" if early and early.estimate < found.peaks[0] else "wave"
        return f"{said} A {wave} of {terms.event}s peaks near {peaks}."
    return f"{said} Waves of {terms.event}s peak near {peaks}." if found.peaks else said


def _near(ages: Sequence[float], unit: str) -> str:
    roughly = [rounded(age, 2) for age in ages]
    return "age " * (not unit) + listed([*map(number, roughly[:-1]), *(duration(age, unit) for age in roughly[-1:])])


def phase_figures(found: Phases, data: LifeData, level: float) -> str:
    """The limits of what the sentence gives, and the useful life's rate as data sheets quote it."""
    if found.floor is None or not found.is_level:
        return ""

    def span(each: Interval) -> str:
        low = number(rounded(each.lower, 2))
        if each.upper == math.inf:
            return f"between {low} and some age beyond the data" if each.lower else "at an age that is far from sure"
        return f"{f'between {low} and' if each.lower else 'by'} {duration(rounded(each.upper, 2), data.unit)}"

    ages = {"Early failures end": found.early_ends, "Wear-out begins": found.wear_out_begins}
    said = [f"{what} {span(each)}." for what, each in ages.items() if each]
    rate, low, high = found.floor.estimate, found.floor.lower, found.floor.upper
    low = low if low > rate / ENDLESS else 0

    def figure(form: Callable[[float], str], *values: float) -> str:
        return "{} ({} to {})".format(*(form(rounded(value, 2)) for value in values))

    figures = []
    if (hours := hours_in(data.unit)) and _yearly(rate, hours) < MOST_A_YEAR:
        if terms_of(data).has_lives:
            figures += [f"AFR {figure(percent, *(_yearly(x, hours) for x in (rate, low, high)))}"]
        figures += [f"FIT {figure(number, *(1e9 * x / hours for x in (rate, low, high)))}"]
    mtbf, shortest = (rounded(1 / max(each, 1e-300), 2) for each in (rate, high))
    between = f"{number(shortest)} to {number(rounded(1 / low, 2))}" if low else f"at least {number(shortest)}"
    figures.append(f"MTBF {duration(mtbf, data.unit)} ({between})")
    where = "Useful life at its best" if found.trend else "That rate"
    return " ".join([*said, f"{where}: {', '.join(figures)}. The ranges are {level:.0%} intervals."])


def _yearly(rate: float, hours: float) -> float:
    return -math.expm1(-rate * HOURS["year"] / hours)


def _rate(rate: float, unit: str, terms: Terms) -> str:
    if (hours := hours_in(unit)) and terms.has_lives and _yearly(rate, hours) < MOST_A_YEAR:
        return f"{percent(rounded(_yearly(rate, hours), 2))} fail a year"
    between = duration(rounded(1 / max(rate, 1e-300), 2), unit)
    return f"one {terms.event} comes in every {between} of running" if unit else f"the MTBF is {between}"


def _too_few(data: LifeData) -> str:
    few = f" With {counted(data.n_failed, terms_of(data).event)}, only a strong pattern would show."
    return few if data.n_failed < FEW_FAILURES else ""
