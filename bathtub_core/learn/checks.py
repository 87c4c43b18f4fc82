"""A printed value beside the one computed now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np

from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import fitted
from bathtub_core.charts.style import Figure
from bathtub_core.data import Array, LifeData, load_dataset
from bathtub_core.fitting import Fit, fit
from bathtub_core.fitting.estimation import log_likelihood
from bathtub_core.fitting.sample import Sample
from bathtub_core.models import MODELS, distribution
from bathtub_core.nonparametric import Observed
from bathtub_core.text import number


@dataclass(frozen=True)
class Check:
    what: str
    printed: str  # empty for a result that the paper does not give
    ours: float | str
    reason: str = ""  # for a difference
    relative: float = 5e-4  # what a search that stopped a little early would explain

    @property
    def agrees(self) -> bool:
        """To one unit in the last printed digit."""
        if isinstance(self.ours, str) or not self.printed:
            return self.ours == self.printed
        if self.printed.startswith("<"):
            return self.ours < float(self.printed[1:])
        last_digit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        return abs(self.ours - float(self.printed)) <= max(last_digit, self.relative * abs(self.ours))

    def row(self) -> Row:
        return {
            "Result": self.what,
            "Printed": self.printed.replace("-", "−") if not isinstance(self.ours, str) else self.printed,
            "Ours": self.ours if isinstance(self.ours, str) else number(self.ours, 7 if abs(self.ours) > 50 else 5),
            "Agrees": "" if not self.printed else "✓\xa0yes" if self.agrees else "✗\xa0no",
            "Why": "" if self.agrees else self.reason,
        }


@dataclass(frozen=True)
class Paper:
    name: str
    checks: Callable[[], list[Check]]
    figures: Callable[[], list[tuple[str, Figure]]]  # each with its caption


@cache
def bundled_fit(dataset: str, model: str) -> Fit:
    return fit(load_dataset(dataset), model)


def estimates(label: str, f: Fit, printed: str, reason: str = "") -> list[Check]:
    """`printed` lists the values in the order of the model's parameters."""
    pairs = zip(MODELS[f.model].parameters, printed.split(), strict=False)
    return [Check(f"{label}: {p.symbol}", value, f.params[p.name], reason) for p, value in pairs]


def criterion(what: str, printed: str, ours: float, reason: str = "") -> Check:
    """A log-likelihood or an AIC, where only the last digit may differ."""
    return Check(what, printed, ours, reason, relative=0)


def loglik_at(data: LifeData, model: str, values: Sequence[float]) -> float:
    return log_likelihood(Sample.of(data), distribution(model, **dict(zip(MODELS[model].names, values, strict=True))))


def drawn(chart: Callable[[Observed, list[fitted.Curve]], Figure], dataset: str, *models: str) -> Figure:
    return chart(Observed(load_dataset(dataset)), fitted.curves_of([bundled_fit(dataset, model) for model in models]))


def holds(ours: Array, theirs: Array) -> str:
    return "holds" if np.allclose(ours, theirs, rtol=1e-8, atol=0) else "fails"
