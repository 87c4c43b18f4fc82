"""A printed value beside the one computed now."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.style import Figure
from bathtub_core.data import load_dataset
from bathtub_core.fitting import Fit, fit
from bathtub_core.text import number

Captioned = tuple[str, Figure]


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
    recompute: Callable[[], Iterator[Check]]
    redraw: Callable[[], Iterator[Captioned]]

    def checks(self) -> list[Check]:
        return list(self.recompute())

    def figures(self) -> list[Captioned]:
        return list(self.redraw())


@cache
def bundled_fit(dataset: str, model: str) -> Fit:
    return fit(load_dataset(dataset), model)
