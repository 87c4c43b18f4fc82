"""Lifetimes whose failure rate falls, rises, or does both. docs/python.md describes every name here."""

from importlib import import_module
from typing import TYPE_CHECKING

from bathtub_core.version import __version__ as __version__

if TYPE_CHECKING:
    from bathtub_core.data import DataError, LifeData, load_dataset
    from bathtub_core.decisions import BurnInCosts, forecast_failures, optimal_burn_in, optimal_replacement, phases
    from bathtub_core.fitting import compare, fit, rank_regression, weibayes
    from bathtub_core.models import MODELS, distribution
    from bathtub_core.models.competing import competing_risks
    from bathtub_core.models.construction import from_ttt
    from bathtub_core.nonparametric import aarset_test, trend_test
    from bathtub_core.notebook import kaplan_meier, ttt_points
    from bathtub_core.reading import read_data
    from bathtub_core.uncertainty import (
        goodness_of_fit,
        hazard_band,
        mean_repairs,
        parameter_intervals,
        quantile_interval,
        survival_band,
    )

__all__ = [
    "MODELS",
    "BurnInCosts",
    "DataError",
    "LifeData",
    "aarset_test",
    "compare",
    "competing_risks",
    "distribution",
    "fit",
    "forecast_failures",
    "from_ttt",
    "goodness_of_fit",
    "hazard_band",
    "kaplan_meier",
    "load_dataset",
    "mean_repairs",
    "optimal_burn_in",
    "optimal_replacement",
    "parameter_intervals",
    "phases",
    "quantile_interval",
    "rank_regression",
    "read_data",
    "survival_band",
    "trend_test",
    "ttt_points",
    "weibayes",
]
# Searched in this order, the slowest to import last.
_HOMES = (
    "data",
    "models",
    "models.competing",
    "models.construction",
    "nonparametric",
    "fitting",
    "uncertainty",
    "decisions",
    "reading",
    "notebook",
)


def __getattr__(name: str) -> object:
    """Imports on first use, so that the dashboard can start to draw before SciPy and pandas are loaded."""
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"{__name__}.{home}"), name):
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
