"""The one wording of a hazard's shape and its phases: those that the data show, and those of a curve."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from bathtub_core import text
from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.shape import FEWEST_FOR_A_SHAPE, Shape, simulated_samples
from bathtub_core.data import DataError, LifeData
from bathtub_core.data.terms import LIFETIMES, Terms, terms_of
from bathtub_core.decisions.life_phases import Phases
from bathtub_core.fitting import Fit
from bathtub_core.models.shape import KINDS, HazardShape
from bathtub_core.nonparametric import Observed, aarset_test, trend_test
from bathtub_core.text import counted, duration, listed, number, p_value, percent, rounded, rounded_down
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.trends import SIGNIFICANCE, seen_shape, shape_support

FEW_FAILURES = 30  # with fewer, a weak shape goes unseen
ENDLESS = 1000  # a limit this many times off says only that there is none
MOST_A_YEAR = 0.9  # a larger share failing in a year says little, and the time between failures is given instead


def shape_named(shape: Shape, data: LifeData) -> str:
    terms, (share, over) = terms_of(data), shape.defective
    names = {"bathtub": "a bathtub", "unimodal": "a hump", "increasing": "wear-out", "decreasing": terms.growth}
    name = names.get(KINDS.get(shape.trend, ""), "more than one turn")
    turns = ", then ".join(terms.rises if side > 0 else terms.falls for side in shape.trend)
    moves = f"with age, {terms.subject} {turns}"
    few = counted(data.n_failed, terms.event) if data.n_failed < FEWEST_FOR_A_SHAPE else "so few distinct times"
    return {
        "shown": f"The data suggest {name}: {moves}.",
        "probable": f"The data suggest {name}: {moves}. The evidence is too weak to say at what ages.",
        "not constant": f"The {terms.rate} is probably not constant, but the data cannot tell its shape.",
        "constant": f"The data show no clear departure from a constant {terms.rate}.{_too_few(data)}",
        "too few": f"With {few}, the data are too few to tell the shape of the {terms.rate}.",
        "between repairs": f"Between repairs, the rate {'climbs again with wear' if shape.trend == (1,) else 'falls'}.",
        "defective": (
            f"Failures level off: about {percent(rounded(share, 2))} of units are defective, and nearly all of those "
            f"fail by {_near([over], data.unit)}. The rest do not fail up to {_end(data.longest, data.unit)}."
        ),
    }[shape.finding]


def shape_told(shape: Shape, data: LifeData, level: float) -> Answer:
    """By its phases, where it has them."""
    if shape.phases is None:
        return Answer(shape_named(shape, data))
    return Answer(phases_sentence(shape.phases, data), support=phase_figures(shape.phases, data, level))


def shape_claim(f: Fit) -> str:
    """The fit's hazard shape, said no more firmly than the data show it."""
    if f.is_flexible:
        return "It follows the data, and has no formula."
    if f.age_kept < 1:
        return shape_named(Shape.of(Observed(f.data), f), f.data)
    terms, found = terms_of(f.data), seen_shape(f)
    roughly = replace(found, turning_points=tuple(rounded(turn, 2) for turn in found.turning_points))
    (shape, meaning), hazard = _shape_words(roughly, f.data.unit, terms), terms.hazard
    probably = f"is probably{shape[2:]}" if shape.startswith("is ") else f"probably {shape}"
    return {
        "shown": f"Its {hazard} {shape}: {meaning}.",
        "may be constant": f"Its {hazard} {probably}; a constant rate cannot be ruled out.",
        "may not turn": f"Its {hazard} {probably} ({meaning}); a rate that never turns cannot be ruled out.",
        "unsupported": f"Its {hazard} {shape}, but the data do not show that: a constant rate fits them as well.",
        "assumed": f"It assumes a constant {hazard}, which the data do not contradict, but cannot prove.",
        "contradicted": f"It assumes a constant {hazard}, which the data contradict.",
    }[shape_support(f)]


def shape_summary(shape: HazardShape, unit: str) -> str:
    return "The hazard {}: {}.".format(*_shape_words(shape, unit))


def _shape_words(shape: HazardShape, unit: str, terms: Terms = LIFETIMES) -> tuple[str, str]:
    """What the hazard is, and what that means."""
    turns = _ages(shape.turning_points, unit)
    return {
        "bathtub": ("is a bathtub", f"it falls until {turns}, then rises"),
        "unimodal": ("has a hump", f"it rises until {turns}, then falls"),
        "increasing": ("is increasing", terms.rising),
        "decreasing": ("is decreasing", terms.falling),
        "constant": ("is constant", "an old unit is as good as a new one"),
        "other": ("turns more than once", f"at {turns}"),
    }[shape.kind]


def constant_hazard_summary(data: LifeData, shape: Shape) -> str:
    try:
        test = aarset_test(data)
    except DataError as error:
        return str(error)
    samples = simulated_samples(test.failures)
    simulated = test.simulated_pvalue(samples)
    verdict = f"{'rejects' if simulated < SIGNIFICANCE else 'does not reject'} a constant {terms_of(data).rate}"
    verdict = "alone is too weak to show this" if shape.trend and simulated >= SIGNIFICANCE else verdict
    values = f"R = {number(test.statistic)}; {p_value(test.pvalue)} by the paper's large-sample law"
    if simulated != test.pvalue:
        shown = p_value(simulated) if simulated > 1 / (samples + 1) else p_value(simulated).replace("=", "≤")
        values += f", {shown} simulated for {counted(test.failures, terms_of(data).event)}"
    return f"Aarset's test {verdict} ({values})."


def trend_summary(log: LifeData, shape: Shape) -> str:
    try:
        test = trend_test(log)
    except DataError as error:
        return str(error)
    trend = f"that repairs come {'faster' if test.statistic > 0 else 'more slowly'} with age"
    trend = trend if test.pvalue < SIGNIFICANCE else "no clear trend" + " by itself" * bool(shape.trend)
    return f"Laplace's test finds {trend} (U = {number(test.statistic, 3)}, {p_value(test.pvalue)})."


def _end(age: float, unit: str) -> str:
    return "age " * (not unit) + f"{duration(rounded_down(age, 3), unit)}, where the data end"


def phases_sentence(found: Phases, data: LifeData) -> str:
    terms, early, wear_out = terms_of(data), found.early_ends, found.wear_out_begins
    end, peaks = _end(found.end, data.unit), _near(found.peaks, data.unit)
    if found.floor is None:
        return f"The {terms.rate} has a hump, which is not wear-out: it peaks near {peaks}, and then falls."
    rate = _rate(found.floor.estimate, data.unit, terms)
    if not found.trend:
        return f"No clear early failures or wear-out up to {end}. At middle ages, {rate}.{_too_few(data)}"
    if wear_out and not found.is_level:
        said = f"Wear-out is under way from the first {terms.event}s on, with no level useful life before it."
    elif not found.is_level and found.trend[-1] < 0:
        said = f"Early failures go on: the {terms.rate} is still falling, and in the end {rate}."
        said += f" No wear-out up to {end}."
    else:
        start = f"The {terms.rate} falls at first" if found.trend[0] < 0 else "No early failures stand out"
        said = f"{start}. At best"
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
    return "age " * (not unit) + _ages([rounded(age, 2) for age in ages], unit)


def _ages(ages: Sequence[float], unit: str) -> str:
    return listed([*map(number, ages[:-1]), *(duration(age, unit) for age in ages[-1:])])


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
    if (hours := text.hours_in(data.unit)) and _yearly(rate, hours) < MOST_A_YEAR:
        if terms_of(data).has_lives:
            figures += [f"AFR {figure(percent, *(_yearly(x, hours) for x in (rate, low, high)))}"]
        figures += [f"FIT {figure(number, *(1e9 * x / hours for x in (rate, low, high)))}"]
    mtbf, shortest = (rounded(1 / max(each, 1e-300), 2) for each in (rate, high))
    between = f"{number(shortest)} to {number(rounded(1 / low, 2))}" if low else f"at least {number(shortest)}"
    figures.append(f"MTBF {duration(mtbf, data.unit)} ({between})")
    where = "Useful life at its best" if found.trend else "That rate"
    return " ".join([*said, f"{where}: {', '.join(figures)}. The ranges are {level:.0%} intervals."])


def _yearly(rate: float, hours: float) -> float:
    return -math.expm1(-rate * text.HOURS["year"] / hours)


def _rate(rate: float, unit: str, terms: Terms) -> str:
    if (hours := text.hours_in(unit)) and terms.has_lives and _yearly(rate, hours) < MOST_A_YEAR:
        return f"{percent(rounded(_yearly(rate, hours), 2))} fail a year"
    between = duration(rounded(1 / max(rate, 1e-300), 2), unit)
    return f"one {terms.event} comes in every {between} of running" if unit else f"the MTBF is {between}"


def _too_few(data: LifeData) -> str:
    few = f" With {counted(data.n_failed, terms_of(data).event)}, only a strong pattern would show."
    return few if data.n_failed < FEW_FAILURES else ""
