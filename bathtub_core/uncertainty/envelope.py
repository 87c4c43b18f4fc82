"""The curves that the data allow, over all models: the discrete profiling of Dauncey, Kenzie, Wardle and Davies (2015).

Models are compared by a penalised deviance. One that is δ behind the recommended model may stray from its own fit by
χ² − δ. Measured from the best instead, a lucky winner would shut the true model out.
"""

from functools import partial

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting.histories import HistorySample
from bathtub_core.fitting.ranking import Ranking
from bathtub_core.fitting.recommendation import HANDICAPS, HARD_LIMIT, has_hard_limit, is_supported, score
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Distribution
from bathtub_core.uncertainty.memory import PerFit
from bathtub_core.uncertainty.posterior import Posterior
from bathtub_core.uncertainty.region import Region
from bathtub_core.work import reported, run

# Lighter than the recommendation's handicaps, since a model that is not chosen can still not be ruled out.
PER_PARAMETER = 0.5
OTHER_MODEL = 2.0
# A forecast shares its draws among the models by exp(−score / TEMPER). Akaike's 2 held too few real counts.
DRAWS, TEMPER = 400, 4
LEVELLING_OFF = 4.0  # the handicap there of failures that are about to level off
SKEWED = 1.1  # on a frailty's deviance: a fleet that misses its few bad systems also understates their spread
# Of the thousands of curves on the boundaries, those are kept that are extreme at one of these shares failed.
PROBED_SHARES = np.array([1e-5, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99, 0.9999])
PROBED_AGES = np.array([0.01, 0.05, 0.15, 0.3, 0.5, 0.75, 1, 1.25, 1.6, 2.5])  # for a rate, times the longest
Curves = tuple[list[Distribution], list[Distribution]]  # a family for each fit's boundary, and the extreme curves
_REGIONS, _POSTERIORS, _CURVES = PerFit[Region](), PerFit[Posterior](), PerFit[Curves]()


def normal_deviate(level: float) -> float:
    if not 0 < level < 1:
        raise ValueError("The confidence level must lie between 0 and 1, such as 0.95.")
    return float(special.ndtri((1 + level) / 2))


def fit_of(source: Fit | Ranking) -> Fit:
    """The fit that gives the estimate."""
    if not isinstance(source, Ranking):
        return source
    if source.recommended is None:
        raise ValueError(source.recommendation)
    return source.recommended


def allowed_fits(source: Fit | Ranking, level: float) -> dict[Fit, float]:
    """Each fit that the data allow, with the deviance by which it may stray. The estimate's own comes first."""
    own, cut = fit_of(source), normal_deviate(level) ** 2
    scores = {f: _penalised_deviance(f) for f in _rivals(source)}
    if isinstance(source, Ranking) and source.levelling_off and own.curve.hazard_shape().kind != "increasing":
        scores[source.levelling_off] = 3 * PER_PARAMETER - 2 * source.levelling_off.loglik
    left = {f: cut - max(scores[f] - scores[own], 0) for f in sorted(scores, key=scores.__getitem__)}
    allowed = {own: cut} | {f: deviance for f, deviance in left.items() if deviance > 0 and f is not own}
    # It is the level that needs widening. In other models, that would mostly let wilder shapes in.
    return allowed | {f: allowed[f] * _for_unlike_systems(f, level) for f in allowed if f.model == own.model}


def weighted_curves(ranking: Ranking) -> list[Distribution]:
    """Draws from each model, as many as its support earns."""
    scores, own = {f: score(f) for f in _rivals(ranking)}, fit_of(ranking)
    if f := ranking.levelling_off:
        scores[f] = f.aicc + LEVELLING_OFF
    weights = special.softmax(-np.array([*scores.values()]) / TEMPER)
    counts = {f: count for f, weight in zip(scores, weights, strict=True) if (count := round(DRAWS * weight)) > 1}
    widening = {f: _for_unlike_systems(f, 0.95) if f.model == own.model else 1 for f in counts}
    regions = zip(_regions_of(widening), counts.values(), strict=True)
    return [region.distribution(z) for (region, each), count in regions for z in region.draws(count, each)]


def _rivals(source: Fit | Ranking) -> list[Fit]:
    """After the estimate's own fit. A flexible rate may die away with the last machine watched, so it is none."""
    own, others = fit_of(source), source.candidates[1:] if isinstance(source, Ranking) else []
    return [own, *(f for f in others if is_supported(f) and not (f.is_flexible and own.curve.is_rate))]


def _for_unlike_systems(f: Fit, level: float) -> float:
    """A factor on a frailty's deviance: Student's for few systems, and the sandwich's if they are no gamma."""
    if not (f.frailty and isinstance(sample := f.solution.sample, HistorySample)):
        return 1
    systems, histories, variance = f.data.n_systems, sample.histories, f.frailty_variance
    with np.errstate(all="ignore"):
        met = histories.met(f.solution.space.model, f.solution.values)[0]
    scores, information = (histories.repairs - met) / (1 + variance * met), met / (1 + variance * met)
    sandwich = max(float(histories.weights @ scores**2 / (histories.weights @ information)), 1)
    student = systems * np.log1p(special.stdtrit(systems - 1, (1 + level) / 2) ** 2 / (systems - 1))
    return float(SKEWED * sandwich * student / normal_deviate(level) ** 2)


def allowed_curves(source: Fit | Ranking, level: float) -> list[Distribution]:
    """A few dozen curves that between them reach the ends of what the data allow."""
    return list(_curves_of(allowed_fits(source, level))[1])


def allowed_families(source: Fit | Ranking, level: float) -> list[tuple[Distribution, float]]:
    """All the curves, for a figure that the few may miss. Each family has the deviance that `central` takes of it."""
    fits = allowed_fits(source, level)
    return [
        (posterior_of(f).family, fits[f]) if f.is_flexible else (_curves_of(fits)[0][i], np.inf)
        for i, f in enumerate(fits)
    ]


def _regions_of(fits: dict[Fit, float]) -> list[tuple[Region | Posterior, float]]:
    new = [f for f in fits if f not in _REGIONS and not f.is_flexible]
    for f, region in zip(new, run(_regions, [f.solution.shown for f in new]) if new else (), strict=True):
        _REGIONS.keep(f, region)
    return [(posterior_of(f) if f.is_flexible else region_of(f), deviance) for f, deviance in fits.items()]


def _curves_of(fits: dict[Fit, float]) -> Curves:
    own, key = next(iter(fits)), tuple((f.key, round(deviance, 9)) for f, deviance in fits.items())
    return _CURVES.get(own, lambda: run(_traced, _regions_of(fits), _probed_ages(own)), key)


def _probed_ages(f: Fit) -> Array:
    ages = np.minimum(f.curve.ppf(PROBED_SHARES[2:-1] * f.curve.share_that_fails), 2 * f.aligned.longest)
    return np.asarray(PROBED_AGES * f.data.longest if f.curve.is_rate else ages)


def _regions(solutions: list[Solution]) -> list[Region]:
    return [Region(solution) for solution in reported(solutions, "Allowing for each model")]


def _traced(regions: list[tuple[Region | Posterior, float]], ages: Array) -> Curves:
    points, families, probes = [], [], []
    for region, deviance in reported(regions, "Finding the curves that the data allow"):
        boundary = region.boundary(deviance)
        points += [(region, z) for z in boundary]
        families.append(region.distribution(boundary))
        probes.append(_probes(families[-1], ages, len(boundary)))
    table = np.vstack(probes)
    extremes = np.unique([np.fmin(sign * table, np.inf).argmin(axis=0) for sign in (1, -1)])
    return families, [points[i][0].distribution(points[i][1]) for i in extremes]


def region_of(f: Fit) -> Region:
    return _REGIONS.get(f, partial(Region, f.solution.shown))


def posterior_of(f: Fit) -> Posterior:
    return _POSTERIORS.get(f, partial(Posterior, f.solution))


def _penalised_deviance(f: Fit) -> float:
    handicap = OTHER_MODEL * (f.model not in HANDICAPS) + HARD_LIMIT * has_hard_limit(f)
    penalty = PER_PARAMETER * f.n_params + handicap
    return penalty - min(f.mode_evidence, penalty - 2 * PER_PARAMETER) - 2 * f.loglik


def _probes(family: Distribution, ages: Array, curves: int) -> Array:
    """A row for each curve, of what decisions turn on: quantiles or mean counts, hazards, and how fast they rise."""
    with np.errstate(all="ignore"):
        hazards = np.broadcast_to(np.log(family.hazard(ages)), (curves, len(ages)))
        counts = family.cumulative_hazard(ages) if family.is_rate else family.ppf(PROBED_SHARES)
        rises = hazards[:, 3::2] - hazards[:, :-3:2]
        return np.hstack([np.broadcast_to(counts, (curves, counts.shape[-1])), hazards, rises])
