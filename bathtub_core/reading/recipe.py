"""The recipe, which is all that a user can tell the reader; and the reader's limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

from bathtub_core.data import DataError
from bathtub_core.text import listed

MOST_BYTES = 100_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_UNPACKED_BYTES = 250_000_000

EVERY_CELL = "*"
EACH_FIRST, EACH_LAST, FROM_NEW = "first", "last", "new"  # in place of a date: each unit's own row, or its age 0
KINDS = "lifetimes", "repairs", "inspections", "warranty", "exposure", "readings"
AGE_ROLES = "time", "gap", "lower", "upper", "entry", "exposure"
COUNT_ROLES = "count", "failures", "suspensions", "failed_so_far", "inspected", "at_risk", "shipped"
DATE_ROLES = "installed", "removed", "last_seen"
SECOND_ROLES = "key", "shipped", "installed", "last_seen", "entry", "group"  # those that a second table can fill
ROLES = *AGE_ROLES, *COUNT_ROLES, *DATE_ROLES, "status", "system", "key", "reading", "group", "mode"
ALLOWED = {
    "decimal": (".", ","),
    "zero_failures": ("drop", "left-censored"),
    "kind": KINDS,
    "returns": ("interval", "exact"),
    "repeats": ("keep", "drop"),
}
Answer = Mapping[str, Any]  # values for some parts of a recipe


@dataclass(frozen=True)
class Recipe:
    """How one or two tables become life data. Detection fills in what is None. docs/formats.md describes each part."""

    kind: str | None = None
    sheet: str | None = None
    population_sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    failure_codes: Sequence[object] | None = None
    decimal: str | None = None
    day_first: bool | None = None
    in_service: object = None
    observed_from: object = None
    observed_until: object = None
    warranty: float | None = None
    limit: float | None = None
    unit: str | None = None
    returns: str | None = None
    zero_failures: str | None = None
    repeats: str | None = None
    skip_bad_rows: bool = False
    no_failures: bool = False
    conditions: Sequence[str] = ()  # the columns that are kept as such

    def __post_init__(self) -> None:
        if unknown := [role for role in self.columns if role not in ROLES]:
            raise DataError(f"{unknown[0]!r} is not a role that a column can have. The roles are: {', '.join(ROLES)}.")
        for name, values in ALLOWED.items():
            if getattr(self, name) not in (None, *values):
                raise DataError(f"{name} must be {listed(map(repr, values), 'or')}.")
        if self.limit is not None and not (isinstance(self.limit, Real) and math.isfinite(self.limit)):
            raise DataError("limit must be a number: the reading at which a unit has failed.")
        if self.warranty is not None and not (isinstance(self.warranty, Real) and float(self.warranty) > 0):
            raise DataError("warranty must be its length, in the time unit, and greater than 0.")

    def answered(self, answer: Answer) -> Self:
        return replace(self, **{**answer, "columns": {**self.columns, **answer.get("columns", {})}})

    @property
    def options(self) -> dict[str, Any]:
        """The parts that are set, as `read_data` takes them."""
        unset = vars(Recipe())
        return {name: value for name, value in vars(self).items() if value != unset[name] and name != "conditions"}
