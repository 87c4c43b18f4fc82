"""Maximum likelihood, with an honest account of what was found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.findings.status import Status
from bathtub_core.fitting import verdicts
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.result import Fit, name_for
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.search import Search
from bathtub_core.fitting.smoothing import Smoother
from bathtub_core.models import FITTED, FLEXIBLE, MODELS, Distribution, Model
from bathtub_core.models.repair_processes import VARIANCE

Stress = Mapping[str, str] | None


def plain_fit(data: LifeData, model: str, resolution: float | None = None, stress: Stress = None) -> Fit:
    """Without the checks of its laws, which are themselves made of such fits."""
    return fit_with(search_of(data, resolution, stress=stress), data, FITTED[model], {}, resolution)


def model_names(data: LifeData, stress: Stress = None) -> dict[str, str]:
    """The models that suit these data, by key."""
    models = [model for model in MODELS.values() if model.as_rate or terms_of(data).has_lives]
    models = models + [FLEXIBLE] * (not stress) if data.has_ages else [MODELS["exponential"]]
    return {model.key: name_for(model, data) for model in models if not (stress and model.has_an_end)}


def log_likelihood(sample: Sample, d: Distribution) -> float:
    """ln L of any distribution, in the data's unit."""
    return float(log_likelihoods(sample, d)[0])


def log_likelihoods(sample: Sample, d: Distribution) -> Array:
    """The same for each curve of a family."""
    with np.errstate(all="ignore"):
        loglik = sample.loglik(d.record, d.values_in(sample.ages.unit)) + sample.in_data_unit(0)
    return np.where(sample.ages.oldest * sample.ages.unit > np.ravel(d.ends) * (1 + 1e-15), -np.inf, loglik)


def search_of(data: LifeData, resolution: float | None, modes: Sequence[Array] = (), stress: Stress = None) -> Search:
    if not isinstance(data, LifeData):
        raise TypeError("The data must be a LifeData: use LifeData.from_times, read_data or load_dataset.")
    recorded = data if resolution is None else data.rounded(resolution)
    return Search(recorded, modes, Design.of(data, stress) if stress else None)


def fit_with(search: Search, data: LifeData, model: Model, fixed: Mapping[str, float], resolution: float | None) -> Fit:
    estimated = len(model.parameters) - len(fixed) + search.sample.n_slopes
    failed = Fit(model.key, "failed", (), data, estimated, fixed, resolution, design=search.design)
    if model.base:
        failed = replace(failed, model=model.base.key, frailty=VARIANCE in model.parameters, repair=model.repair)
    if model is FLEXIBLE:
        return _flexible_fit(search.sample, replace(failed, n_params=2))
    if obstacle := verdicts.obstacle(data, search.sample, model, fixed):
        return replace(failed, findings=(obstacle,))
    solution = search.solve(model, fixed)
    if solution is None:
        return replace(failed, findings=(verdicts.nothing_found(model, fixed),))
    with np.errstate(all="ignore"):
        params = solution.distribution.params | dict(fixed)
        own = {name: params[name] for name in (model.base or model).names}
        return replace(
            failed,
            status="local" if solution.unbounded else "converged" if solution.is_regular else "limit",
            findings=tuple(verdicts.ending(solution)),
            loglik=search.sample.in_data_unit(solution.loglik),
            params=own,
            standard_errors={name: error for name, error in solution.standard_errors.items() if name in own},
            warnings=verdicts.warnings(data, solution, estimated, params, failed.stress),
            _solution=solution,
        )


def _flexible_fit(sample: Sample, failed: Fit) -> Fit:
    """At its straightest it is the Weibull, so it needs what that needs."""
    weibull = MODELS["weibull"]
    obstacle = Status.NO_CONDITIONS() if failed.design else verdicts.obstacle(failed.data, sample, weibull, {})
    if obstacle or (solution := (smoother := Smoother(sample)).solution()) is None:
        return replace(failed, findings=(obstacle or Status.NO_TREND(),))
    effective = round(smoother.effective_parameters, 1)
    return replace(
        failed,
        status="converged",
        findings=(Status.SMOOTHED(count=effective),),
        n_params=effective,
        loglik=sample.in_data_unit(solution.loglik),
        warnings=verdicts.warnings(failed.data, solution, round(effective), {}, {}),
        _solution=solution,
    )
