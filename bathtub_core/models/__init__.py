"""The model catalogue, and the distribution that a record and its parameters make."""

import copyreg
from collections.abc import Callable, Mapping
from dataclasses import fields
from types import MappingProxyType

from bathtub_core.models import classic, composite, finite_life, limits, weibull_extensions
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.modes import MODES_KEY, modes_model
from bathtub_core.models.record import Model, Parameter, Values
from bathtub_core.models.repair_processes import variants
from bathtub_core.models.spline import FLEXIBLE

MODELS: Mapping[str, Model] = MappingProxyType(
    {model.key: model for family in (classic, weibull_extensions, finite_life, composite) for model in family.MODELS}
)
RECORDS: Mapping[str, Model] = MappingProxyType({**MODELS, **{model.key: model for model in limits.MODELS}})
VARIANTS: Mapping[str, Model] = MappingProxyType({model.key: model for model in variants(MODELS.values())})
FITTED: Mapping[str, Model] = MappingProxyType({**MODELS, FLEXIBLE.key: FLEXIBLE, **VARIANTS})  # all that can be fitted


def catalogue_model(key: str, among: Mapping[str, Model] = MODELS) -> Model:
    if key not in among:
        choices = f"Choose one of: {', '.join(key for key in among if key not in VARIANTS)}."
        if key in FITTED:
            raise ValueError(f"The {key} model has no formula, and exists only as a fit. {choices}")
        raise ValueError(f"There is no model {key!r}. {choices}")
    return among[key]


def distribution(model: str, /, **params: float) -> Distribution:
    """The distribution of a catalogue model with the given parameters."""
    modes = [f"mode {i + 1}" for i in range(max(2, len(params) // 2))]
    record = modes_model(modes) if model == MODES_KEY else catalogue_model(model)
    values = {name: record.parameter(name).checked(value) for name, value in params.items()}
    if missing := [name for name in record.names if name not in values]:
        raise ValueError(f"The {record.name} model also needs: {', '.join(missing)}.")
    return Distribution(record, values)


def _registered(key: str) -> Model:
    return RECORDS.get(key) or VARIANTS[key]


def _pickled(model: Model) -> tuple[Callable[..., Model], tuple[object, ...]]:
    """A registered record is full of lambdas, so it travels as its key."""
    if RECORDS.get(model.key) is model or model.key in VARIANTS:
        return _registered, (model.key,)
    return Model, tuple(getattr(model, field.name) for field in fields(model))


copyreg.pickle(Model, _pickled)
