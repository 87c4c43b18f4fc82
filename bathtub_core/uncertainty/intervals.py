"""Confidence intervals and bands. Each is made on a scale that keeps it inside its valid range."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.newton import PROFILE_STEPS, maximize_holding
from bathtub_core.fitting.ranking import Ranking
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Distribution, Parameter
from bathtub_core.models.laws import Numeric
from bathtub_core.models.record import POSITIVE, Domain
from bathtub_core.nonparametric.repairs import MeanCount, require_repairs
from bathtub_core.uncertainty import envelope
from bathtub_core.uncertainty.bootstrap import SAMPLES, TooFewRefits, replicates
from bathtub_core.uncertainty.envelope import fit_of, normal_deviate, posterior_of, region_of
from bathtub_core.uncertainty.posterior import central
from bathtub_core.uncertainty.profile import Profile, profile
from bathtub_core.work import Progress, heard_by, reported

Method = Literal["wald", "profile", "bootstrap"]
Source = Fit | Ranking
Quantity = Callable[[Distribution], Numeric]
OfMany = Callable[[list[Distribution]], Array]
MANY_FAILURES = 200
PROFILED_ERRORS = np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 10, 20])
METHODS: tuple[Method, ...] = get_args(Method)
METHOD_NAMES = {"wald": "Wald", "profile": "profile likelihood", "bootstrap": "parametric bootstrap"}
METHOD_NAMES |= {"posterior": "Bayesian"}  # the flexible fit's only one


@dataclass(frozen=True)
class Interval:
    estimate: Any
    lower: Any
    upper: Any
    method: Method | Literal["posterior"]


def needs_bootstrap(f: Fit) -> bool:
    """Large-sample theory fails on an edge, and where the end of life is estimated."""
    if f.is_variant:  # its likelihood region serves there too
        return False
    return not f.solution.is_regular or ("eta" in f.params and "eta" not in f.fixed and f.curve.max_life < np.inf)


def plausible_distributions(f: Fit) -> list[Distribution]:
    """Distributions that scatter as the estimate does. With many failures the normal approximation will do."""
    if f.is_flexible:
        return posterior_of(f).curves()
    space, optimum = f.solution.space, f.solution.optimum
    is_broad = f.data.n_failed < MANY_FAILURES or optimum.largest_error > 0.5  # so not near a parabola
    if not f.is_variant and (needs_bootstrap(f) or is_broad) and (curves := replicates(f)):
        return curves
    if f.is_variant or is_broad or needs_bootstrap(f):
        return [*map(region_of(f).distribution, region_of(f).draws(SAMPLES))]
    steps = np.random.default_rng(0).standard_normal((SAMPLES // 2, len(optimum.z))) @ optimum.axes.T
    return [space.distribution(optimum.z + step, f.solution.sample) for step in (*steps, *-steps)]


def parameter_intervals(
    f: Fit, level: float = 0.95, method: Method | None = None, *, progress: Progress | None = None
) -> dict[str, Interval]:
    """For the estimated parameters of a regular fit. A limit's parameters have none."""
    chosen = method or ("bootstrap" if needs_bootstrap(f) else "profile")

    def interval_of(p: Parameter) -> Interval | None:
        if chosen != "bootstrap" and p.name not in f.standard_errors:
            return None if p.name in f.params else folded_interval(f, p.name, level)
        found = interval(f, lambda d: d.params[p.name], level, chosen, domain=p.domain, progress=progress)
        return _beyond_the_data(found, f, level) if p.name == "eta" else found

    estimated = [p for p in f.solution.space.model.parameters if p.name in f.estimates.keys() - f.fixed.keys()]
    return {p.name: found for p in estimated if f.solution.is_regular and (found := interval_of(p))}


def folded_interval(f: Fit, name: str, level: float) -> Interval:
    """For a frailty's variance or the share of age kept, whose limits may be the ends of their ranges."""
    space, sample, optimum = f.solution.space, f.solution.sample, f.solution.optimum
    p, estimate, limits = space.model.parameter(name), f.estimates[name], []
    place, here = space.free.index(p), p.domain.to_line(estimate)
    error = min(float(np.linalg.norm(optimum.axes[place])), 0.2)
    for end in p.domain.ends:
        room = p.domain.to_line(min(end, 1e4)) - here
        held = here + np.sign(room) * np.append(np.minimum(error * PROFILED_ERRORS, abs(room)), abs(room))
        starts = np.where(np.arange(space.size) == place, held[:, None], optimum.z)
        with np.errstate(all="ignore"):
            best = maximize_holding(lambda z, _: space.loglik(z, sample), place, starts, PROFILE_STEPS)
        roots = np.sqrt(2 * np.maximum.accumulate([best[0].loglik - each.loglik for each in best]))
        limits.append(round(float(p.domain.from_line(np.interp(normal_deviate(level), roots, held))), 8))
    return Interval(estimate, limits[0], limits[1], "profile")


def parameter_profile(f: Fit, name: str, level: float = 0.95) -> Profile:
    p = f.solution.space.model.parameter(name)
    found = profile(f.solution, lambda d: p.domain.to_line(d.params[name]), normal_deviate(level))
    with np.errstate(over="ignore"):
        values, limits = p.domain.from_line(found.values), p.domain.from_line(np.array(found.limits))
    return replace(found, values=values, limits=tuple(limits))


def quantile_interval(
    f: Source, p: ArrayLike, level: float = 0.95, method: Method | None = None, *, progress: Progress | None = None
) -> Interval:
    """For the age by which a share p has failed: p = 0.1 is the B10 life."""
    shares = np.asarray(p, dtype=float)
    if not ((shares > 0) & (shares < 1)).all():
        raise ValueError("The share failed must lie between 0 and 1: 0.1 gives the B10 life.")
    fit_of(f).require_use()
    return interval(f, lambda d: d.ppf(shares), level, method, "profile", progress=progress)


def survival_band(
    f: Source, t: ArrayLike, level: float = 0.95, method: Method | None = None, *, progress: Progress | None = None
) -> Interval:
    """Pointwise limits for the survival at the ages t."""
    fit_of(f).require_use()
    return as_survival(interval(f, lambda d: d.cumulative_hazard(t), level, method, progress=progress))


def hazard_band(
    f: Source, t: ArrayLike, level: float = 0.95, method: Method | None = None, *, progress: Progress | None = None
) -> Interval:
    """Pointwise limits for the hazard at the ages t."""
    fit_of(f).require_use()
    return interval(f, lambda d: d.hazard(t), level, method, progress=progress)


def mean_repairs(
    source: LifeData | Source, ages: ArrayLike, level: float = 0.95, *, progress: Progress | None = None
) -> Interval:
    """The mean number of repairs of a system by each age: Nelson's estimate from a log, or a model's."""
    t = np.asarray(ages, dtype=float)
    if not (t >= 0).all():
        raise ValueError("The ages must be numbers, 0 or more.")
    if isinstance(source, Fit | Ranking):
        require_repairs(fit_of(source).data, "The mean count")
        return interval(source, lambda d: d.cumulative_hazard(t), level, progress=progress)
    mean = MeanCount(source)
    columns = (mean.at(t.ravel()), *mean.limits(t.ravel(), normal_deviate(level)))
    estimate, lower, upper = (np.where(t > source.longest, np.nan, each.reshape(t.shape))[()] for each in columns)
    return Interval(estimate, lower, upper, "wald")


def as_survival(H: Interval) -> Interval:
    return Interval(np.exp(-H.estimate), np.exp(-H.upper), np.exp(-H.lower), H.method)


def interval(
    source: Source,
    quantity: Quantity,
    level: float = 0.95,
    method: Method | None = None,
    default: Method = "wald",
    domain: Domain = POSITIVE,
    progress: Progress | None = None,
    of_many: OfMany | None = None,
) -> Interval:
    """For any quantity of the fitted distribution. The profile method needs one that broadcasts over a family.

    For a ranking it is the recommended fit's interval, widened to every curve that the data allow. `of_many` is a
    quicker way to the quantity of all the bootstrap's curves.
    """
    f = fit_of(source)
    deviate, solution = normal_deviate(level), f.solution
    with heard_by(progress):
        by_region = method is None and (f.is_variant or (needs_bootstrap(f) and not replicates(f)))
    method = method or ("profile" if by_region else "bootstrap" if needs_bootstrap(f) else default)
    if method not in METHODS:
        raise ValueError(f"The method must be one of: {', '.join(METHODS)}.")
    if method != "bootstrap" and not (solution.is_regular or by_region):
        raise ValueError("This fit lies on the edge of its model, where only the bootstrap gives an interval.")

    def of_each(curves: list[Distribution]) -> Array:
        return np.array([quantity(d) for d in reported(curves, "Working out the interval")])

    with np.errstate(all="ignore"), heard_by(progress):
        estimate = quantity(f.curve)
        held = [estimate]  # the interval is the shortest that holds them all
        if not (f.is_flexible or by_region) and method != "bootstrap":
            held += [*by_likelihood(solution, quantity, domain, deviate, method)]
        elif not (f.is_flexible or by_region):
            if not (curves := replicates(f)):
                raise TooFewRefits
            held += [*_bias_corrected((of_many or of_each)(curves), estimate, deviate)]
            # Samples from a limit with a hard start or end never look like a smooth fit that is nearly as likely.
            for rival in solution.rivals if {"threshold", "eta"} & f.curve.params.keys() else ():
                if (left := deviate**2 - 2 * (solution.loglik - rival.loglik)) > 0:
                    held += [*by_likelihood(rival, quantity, domain, left**0.5, default)]
        for rival_fit, left in envelope.allowed_fits(source, level).items():
            if rival_fit.is_flexible:  # a few dozen curves cannot reach its limits at every age
                posterior, at_once = posterior_of(rival_fit), not of_many and np.ndim(estimate) < 2
                draws = quantity(posterior.family) if at_once else (of_many or of_each)(posterior.curves())
                held += [*central(np.reshape(draws, (-1, *np.shape(estimate))), left)]
        if isinstance(source, Ranking) or by_region:
            held += map(quantity, envelope.allowed_curves(source, level))
    return Interval(estimate, reduce(np.fmin, held), reduce(np.fmax, held), "posterior" if f.is_flexible else method)


def by_likelihood(solution: Solution, quantity: Quantity, domain: Domain, deviate: float, method: Method) -> Array:
    def on_line(d: Distribution, element: np.intp | None = None) -> Array:
        values = np.asarray(domain.to_line(quantity(d)))
        return values if element is None else np.atleast_1d(values)[..., element : element + 1]

    centre, error = on_line(solution.distribution), solution.error_of(on_line)
    limits = np.array([centre - deviate * error, centre + deviate * error]).reshape(2, -1)
    for i in np.flatnonzero((error > 0) & np.isfinite(error)) if method == "profile" else ():
        limits[:, i] = profile(solution, partial(on_line, element=i), deviate).limits
    return np.asarray(domain.from_line(limits.reshape(2, *centre.shape)))


def _bias_corrected(draws: Array, estimate: Numeric, deviate: float) -> Array:
    """Efron's bias-corrected percentiles. The correction is capped where it would outrun the draws."""
    below = np.mean((draws < estimate) + (draws == estimate) / 2, axis=0)
    shift = 2 * np.clip(special.ndtri(below), -0.5, 0.5)
    ranks = special.ndtr(np.stack([shift - deviate, shift + deviate])) * (len(draws) + 1) - 1
    return np.take_along_axis(np.sort(draws, axis=0), np.clip(ranks.round(), 0, len(draws) - 1).astype(int), axis=0)


def _beyond_the_data(found: Interval, f: Fit, level: float) -> Interval:
    """A simulated sample never outlives the fitted end, so its errors are turned round to point beyond it."""
    solution = f.solution
    oldest = solution.sample.ages.oldest * solution.sample.ages.unit
    if found.method == "bootstrap" and "eta" in solution.space.pinned:
        shortest = np.quantile([d.params["eta"] for d in replicates(f)], 1 - level)
        found = replace(found, lower=oldest, upper=max(found.estimate**2 / shortest, found.estimate))
    return replace(found, lower=max(found.lower, oldest))
