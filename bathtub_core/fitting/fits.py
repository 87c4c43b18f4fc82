"""One model fitted as the user asks for it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bathtub_core.data import DataError, LifeData
from bathtub_core.fitting.estimation import fit_with, log_likelihood, search_of
from bathtub_core.fitting.extrapolation import with_checks
from bathtub_core.fitting.modes import mode_rows
from bathtub_core.fitting.result import Fit
from bathtub_core.models import FITTED, VARIANTS, catalogue_model
from bathtub_core.models.modes import MODES_KEY, modes_model
from bathtub_core.models.repair_processes import AS_OLD, REPAIRS, variant_key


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
    return _times_apart_from_labels(f) if modes and f.distribution else with_checks(f)


def _times_apart_from_labels(f: Fit) -> Fit:
    """Other fits ignore the labels, so ln L is that of the times alone, and the labels' part is kept beside it."""
    sample = f.solution.sample
    of_times = log_likelihood(replace(sample, modes=()), f.curve)
    failures = np.array([rows.weights.sum() for rows in sample.modes])
    if_modes_age_alike = float(failures @ np.log(failures / failures.sum()))
    return replace(f, loglik=of_times, mode_evidence=max(2 * (f.loglik - of_times - if_modes_age_alike), 0))


def fit_modes(data: LifeData, model: str, resolution: float | None = None) -> dict[str, Fit]:
    """A fit for each failure mode, with the other modes' failures as survivors."""
    if not data.modes:
        raise DataError("These data have no failure-mode column.")
    return {mode: fit(data.only_mode(mode), model, resolution=resolution) for mode in data.modes}
