"""Maximum likelihood, with an honest account of what was found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.fitting import verdicts
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.modes import mode_rows
from bathtub_core.fitting.result import Fit, name_for
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.search import Search
from bathtub_core.fitting.smoothing import Smoother
from bathtub_core.models import FITTED, FLEXIBLE, MODELS, VARIANTS, Distribution, Model, catalogue_model
from bathtub_core.models.modes import MODES_KEY, modes_model
from bathtub_core.models.repair_processes import AS_OLD, REPAIRS, VARIANCE, variant_key


def fit(
    data: LifeData,
    model: str,
    fixed: Mapping[str, float] | None = None,
    resolution: float | None = None,
    *,
    stress: Mapping[str, str] | None = None,
    frailty: bool = False,
    repair: str = AS_OLD,
) -> Fit:
    """The best fit of a model.

    `fixed` holds parameters at known values. `resolution` treats each failure time as rounded to that step.
    `stress` gives the law by which each of some conditions stretches life. In a repair log, `frailty` lets each system
    have its own factor on the rate, and `repair` says how much of its age a repair takes away.
    """
    if repair not in REPAIRS:
        raise ValueError(f"repair must be one of: {', '.join(REPAIRS)}.")
    if frailty or repair != AS_OLD:
        model = variant_key(catalogue_model(model, FITTED).key, frailty, repair)
        if model not in VARIANTS:
            raise ValueError('A frailty needs a formula that can be a rate of repairs, and repair= needs "weibull".')
    if model == MODES_KEY and stress:
        raise DataError("A fit by failure mode takes no conditions. Fit each mode apart, with only_mode.")
    modes = mode_rows(data) if model == MODES_KEY else {}
    if model == MODES_KEY and len(modes) < 2:
        raise DataError("A fit by failure mode needs two labelled modes with three failures each. Choose one model.")
    record = modes_model(list(modes)) if modes else catalogue_model(model, FITTED)
    held = {name: record.parameter(name).checked(value) for name, value in (fixed or {}).items()}
    f = fit_with(search_of(data, resolution, list(modes.values()), stress), data, record, held, resolution)
    return _times_apart_from_labels(f) if modes and f.distribution else f


def _times_apart_from_labels(f: Fit) -> Fit:
    """Other fits ignore the labels, so ln L is that of the times alone, and the labels' part is kept beside it."""
    sample = f.solution.sample
    of_times = log_likelihood(replace(sample, modes=()), f.curve)
    failures = np.array([rows.weights.sum() for rows in sample.modes])
    if_modes_age_alike = float(failures @ np.log(failures / failures.sum()))
    return replace(f, loglik=of_times, mode_evidence=max(2 * (f.loglik - of_times - if_modes_age_alike), 0))


def model_names(data: LifeData, stress: Mapping[str, str] | None = None) -> dict[str, str]:
    """The models that suit these data, by key."""
    models = [model for model in MODELS.values() if model.as_rate or terms_of(data).has_lives]
    models += [FLEXIBLE] * (not stress)
    models = models if data.has_ages else [MODELS["exponential"]]
    return {model.key: name_for(model, data) for model in models if not (stress and model.has_an_end)}


def fit_modes(data: LifeData, model: str, resolution: float | None = None) -> dict[str, Fit]:
    """A fit for each failure mode, with the other modes' failures as survivors."""
    if not data.modes:
        raise DataError("These data have no failure-mode column.")
    return {mode: fit(data.only_mode(mode), model, resolution=resolution) for mode in data.modes}


def log_likelihood(sample: Sample, d: Distribution) -> float:
    """ln L of any distribution, in the data's unit."""
    return float(log_likelihoods(sample, d)[0])


def log_likelihoods(sample: Sample, d: Distribution) -> Array:
    """The same for each curve of a family."""
    with np.errstate(all="ignore"):
        loglik = sample.loglik(d.record, d.values_in(sample.ages.unit)) + sample.in_data_unit(0)
    return np.where(sample.ages.oldest * sample.ages.unit > np.ravel(d.ends) * (1 + 1e-15), -np.inf, loglik)


def search_of(
    data: LifeData, resolution: float | None, modes: Sequence[Array] = (), stress: Mapping[str, str] | None = None
) -> Search:
    if not isinstance(data, LifeData):
        raise TypeError("The data must be a LifeData: use LifeData.from_times, read_data or load_dataset.")
    recorded = data if resolution is None else data.rounded(resolution)
    return Search(recorded, modes, Design.of(data, stress) if stress else None)


def fit_with(search: Search, data: LifeData, model: Model, fixed: Mapping[str, float], resolution: float | None) -> Fit:
    estimated = len(model.parameters) - len(fixed) + search.sample.n_slopes
    failed = Fit(model.key, "failed", "", data, estimated, fixed, resolution, design=search.design)
    if model.base:
        failed = replace(failed, model=model.base.key, frailty=VARIANCE in model.parameters, repair=model.repair)
    if model is FLEXIBLE:
        return _flexible_fit(search.sample, replace(failed, n_params=2))
    if obstacle := verdicts.obstacle(data, search.sample, model, fixed):
        return replace(failed, verdict=obstacle)
    solution = search.solve(model, fixed)
    if solution is None:
        return replace(failed, verdict=verdicts.nothing_found(model, fixed))
    with np.errstate(all="ignore"):
        params = solution.distribution.params | dict(fixed)
        own = {name: params[name] for name in (model.base or model).names}
        return replace(
            failed,
            status="local" if solution.unbounded else "converged" if solution.is_regular else "limit",
            verdict=verdicts.verdict(solution),
            loglik=search.sample.in_data_unit(solution.loglik),
            params=own,
            standard_errors={name: error for name, error in solution.standard_errors.items() if name in own},
            warnings=verdicts.warnings(data, solution, estimated, params, failed.stress),
            _solution=solution,
        )


def _flexible_fit(sample: Sample, failed: Fit) -> Fit:
    """At its straightest it is the Weibull, so it needs what that needs."""
    weibull = MODELS["weibull"]
    obstacle = verdicts.NO_CONDITIONS if failed.design else verdicts.obstacle(failed.data, sample, weibull, {})
    if obstacle or (solution := (smoother := Smoother(sample)).solution()) is None:
        return replace(failed, verdict=obstacle or verdicts.NO_TREND)
    effective = round(smoother.effective_parameters, 1)
    return replace(
        failed,
        status="converged",
        verdict=verdicts.smoothness(effective),
        n_params=effective,
        loglik=sample.in_data_unit(solution.loglik),
        warnings=verdicts.warnings(failed.data, solution, round(effective), {}, {}),
        _solution=solution,
    )
