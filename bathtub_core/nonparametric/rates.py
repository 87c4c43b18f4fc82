"""The hazard without a model: failures over time at risk, smoothed, and read for its shape."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.nonparametric.exposure import stretches, time_on_test
from bathtub_core.nonparametric.survival import turnbull
from bathtub_core.text import counted

FEWEST_FAILURES = 10
CUT_SHARES = (0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95)
# Evidence, as a normal deviate, that data with a constant hazard reach up to about one time in ten between them.
TURN, TREND = 2.4, 2.9
HINT = 0.7  # the share of either that is worth a mention


class Experience:
    """Running totals of failures and of time at risk, by age."""

    def __init__(self, data: LifeData) -> None:
        self.data = data
        self.curve = turnbull(data) if data.has_intervals and not data.counts_events else None
        if data.has_intervals and data.counts_events:
            edges, counts, _ = stretches(data)
            self.times, self.failures = edges[1:], np.cumsum(counts)
        elif self.curve:
            self.units = data.n_failed / (1 - self.curve.survival[-1])
            self.times, self.failures = self.curve.times, self.units * (1 - self.curve.survival)
        else:
            self.times, counts = data.tally(data.failed)
            self.failures = np.cumsum(counts)

    def age_at(self, shares: Array) -> Array:
        return np.asarray(
            self.times[np.minimum(np.searchsorted(self.failures, shares * self.failures[-1]), len(self.times) - 1)]
        )

    def between(self, edges: Array) -> tuple[Array, Array]:
        if self.curve:
            return -self.units * np.diff(self.curve.at(edges)), self.units * np.diff(self.curve.area(edges))
        exposure = np.maximum(np.diff(time_on_test(self.data, edges)), 0)
        if self.data.has_intervals:
            ages = np.append(self.data.entry.min(), self.times)
            return np.diff(np.interp(edges, ages, np.append(0, self.failures))), exposure
        failed = np.append(0, self.failures)[np.searchsorted(self.times, edges[1:], "right")]
        return np.diff(failed, prepend=0), exposure


class SmoothedHazard(NamedTuple):
    ages: Array
    rates: Array
    errors: Array  # the standard errors of their logarithms


def smoothed_hazard(data: LifeData, points: int = 120) -> SmoothedHazard:
    """Ages and hazards from a local log-linear likelihood fit, whose slope corrects the bias at both boundaries.

    Each window reaches out to a set number of failures. Empty when there are too few.
    """
    experience = Experience(data) if data.n_failed >= 5 else None
    if experience is None or len(experience.times) < 3:
        return SmoothedHazard(*np.zeros((3, 0)))
    start, end = data.entry.min(), experience.times[-1]
    edges = np.unique(np.append(np.linspace(start, end, 300), experience.age_at(np.linspace(0, 1, 200))))
    failures, exposure = experience.between(edges)
    ages = np.linspace(start, end, points + 1)[1:]
    distance = (edges[1:] + edges[:-1]) / 2 - ages[:, None]
    order = np.argsort(np.abs(distance), axis=1)
    enough = np.cumsum(failures[order], axis=1) >= min(max(8, 0.7 * data.n_failed**0.8), 0.99 * failures.sum())
    width = 1.3 * np.abs(distance[np.arange(points), order[np.arange(points), enough.argmax(axis=1)]])
    u = distance / np.maximum(width, max((end - start) / 12, 1.5 * np.median(np.diff(experience.times))))[:, None]
    kernel = np.maximum(1 - u * u, 0) ** 2
    u = np.clip(u, -1, 1)
    observed = kernel @ failures
    slope = np.zeros(points)
    for _ in range(30):  # Newton's method on the slope, with a slight pull to 0 that keeps it finite
        expected = kernel * exposure * np.exp(slope[:, None] * u)
        total = np.maximum(expected.sum(axis=1), 1e-300)
        mean = (expected * u).sum(axis=1) / total
        variance = (expected * u * u).sum(axis=1) / total - mean**2
        score = (kernel * u) @ failures - observed * mean - 0.05 * slope
        slope += np.clip(score / (observed * variance + 0.05), -0.5, 0.5)
    rates = observed / total
    influence = 1 - (mean * observed / (observed * variance + 0.05))[:, None] * (u - mean[:, None])
    errors = np.sqrt((kernel * expected * influence**2).sum(axis=1) * rates) / np.maximum(observed, 1e-9)
    return SmoothedHazard(ages, rates, errors)


@dataclass(frozen=True)
class SuggestedShape:
    kind: str  # a hazard shape, or "unknown"
    sentence: str


PATTERNS = {
    "bathtub": "a bathtub: the failure rate falls at first, then rises as units wear out",
    "unimodal": "a hump: the failure rate rises at first, then falls among the survivors",
    "increasing": "wear-out: the failure rate rises with age",
    "decreasing": "early failures: the failure rate falls with age",
}
REPAIR_PATTERNS = {
    "bathtub": "a bathtub: the machine gets better at first, then worse",
    "unimodal": "a hump: the machine gets worse at first, then better",
    "increasing": "wear-out: the machine is getting worse",
    "decreasing": "growth in reliability: the machine is getting better",
}


def suggested_shape(data: LifeData) -> SuggestedShape:
    """Cuts life into two or three stretches in many ways, and asks whether their failure rates really differ."""
    patterns, terms = REPAIR_PATTERNS if data.n_systems else PATTERNS, terms_of(data)
    if data.n_failed < FEWEST_FAILURES or len((experience := Experience(data)).times) < 3:
        what = counted(data.n_failed, terms.event) if data.n_failed < FEWEST_FAILURES else "so few distinct times"
        return SuggestedShape("unknown", f"With {what}, the data are too few to tell the shape of the {terms.rate}.")
    # Past the last failure, exact data still say something; an inspection record does not.
    edges = np.unique([data.entry.min(), *experience.age_at(np.array(CUT_SHARES)), experience.times[-1]])
    edges[-1] = edges[-1] if data.has_intervals else data.longest
    failures, exposure = experience.between(edges)

    def rise(a: int, b: int, c: int) -> float:
        counts = np.array([failures[a:b].sum(), failures[b:c].sum()])
        times = np.array([exposure[a:b].sum(), exposure[b:c].sum()])
        if not times.all() or counts.min() < 2:
            return 0
        expected = counts.sum() * times / times.sum()
        return float(np.sign(counts[1] - expected[1]) * np.sqrt(2 * max(special.rel_entr(counts, expected).sum(), 0)))

    last = len(failures)
    trend = max((rise(0, cut, last) for cut in range(1, last)), key=abs, default=0)
    pairs = [(rise(0, a, b), rise(a, b, last)) for a, b in combinations(range(1, last), 2)]
    evidence = {
        "bathtub": max((min(-early, late) for early, late in pairs), default=0) / TURN,
        "unimodal": max((min(early, -late) for early, late in pairs), default=0) / TURN,
        "increasing": trend / TREND,
        "decreasing": -trend / TREND,
    }
    turn = max(("bathtub", "unimodal"), key=lambda name: evidence[name])
    kind = turn if evidence[turn] > 1 else max(evidence, key=lambda name: evidence[name])
    if evidence[kind] > 1:
        mostly = f" Over the whole range the {'rise' if trend > 0 else 'fall'} is by far the stronger."
        lopsided = kind == turn and abs(trend) / TREND > 2 * evidence[turn]
        return SuggestedShape(kind, f"The data suggest {patterns[kind]}.{mostly if lopsided else ''}")
    sentence = f"The data show no clear departure from a constant {terms.rate}."
    if evidence[kind] > HINT:
        sentence += f" They hint at {patterns[kind].partition(':')[0]}, but that could be chance."
    if data.n_failed < 30:
        sentence += f" {data.n_failed} {terms.event}s are too few to tell any but a strong pattern."
    return SuggestedShape("constant", sentence)
