"""The model catalogue, and the distribution that a record and its parameters make."""

from collections.abc import Mapping
from types import MappingProxyType

from bathtub_core.models import classic, composite, finite_life, limits, weibull_extensions
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.record import Model, Parameter, Values

__all__ = ["MODELS", "RECORDS", "Distribution", "Model", "Parameter", "Values", "catalogue_model", "distribution"]

MODELS: Mapping[str, Model] = MappingProxyType(
    {model.key: model for family in (classic, weibull_extensions, finite_life, composite) for model in family.MODELS}
)
RECORDS: Mapping[str, Model] = MappingProxyType({**MODELS, **{model.key: model for model in limits.MODELS}})


def catalogue_model(key: str) -> Model:
    if key not in MODELS:
        raise ValueError(f"There is no model {key!r}. Choose one of: {', '.join(MODELS)}.")
    return MODELS[key]


def distribution(model: str, /, **params: float) -> Distribution:
    """The distribution of a catalogue model with the given parameters."""
    record = catalogue_model(model)
    values = {name: record.parameter(name).checked(value) for name, value in params.items()}
    if missing := [name for name in record.names if name not in values]:
        raise ValueError(f"The {record.name} model also needs: {', '.join(missing)}.")
    return Distribution(record, values)
