"""What a user can tell the reader, and the reader's limits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bathtub_core.data import DataError
from bathtub_core.text import listed

MOST_BYTES = 100_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_UNPACKED_BYTES = 250_000_000

EVERY_CELL = "*"
KINDS = {
    "lifetimes": "Lifetimes",
    "repairs": "A repair log",
    "inspections": "Inspections",
    "warranty": "A warranty table",
}
ROLES = {
    "time": "Time",
    "status": "Failed or not",
    "count": "Number of units",
    "entry": "Age at entry",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "failures": "Failures",
    "suspensions": "Suspensions",
    "failed_so_far": "Failures so far",
    "inspected": "Number inspected once",
    "at_risk": "Number at risk",
    "shipped": "Number shipped",
    "installed": "Date installed",
    "removed": "Date failed or removed",
    "last_seen": "Last seen running",
    "system": "System",
    "gap": "Time since the last repair",
    "group": "Group",
    "mode": "Failure mode",
}
ROLES_BY_KIND = {
    "lifetimes": "time status count entry lower upper failures suspensions installed removed last_seen group mode",
    "repairs": "system time gap removed installed last_seen entry status count group",
    "inspections": "time lower upper inspected at_risk failures failed_so_far suspensions status count group",
    "warranty": "shipped installed group",
}
ALLOWED = {
    "decimal": (".", ","),
    "zero_failures": ("drop", "left-censored"),
    "kind": tuple(KINDS),
    "returns": ("interval", "exact"),
}


@dataclass(frozen=True)
class Options:
    """Whatever is left as None is worked out from the file, or asked about. `read_data` describes each."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    failure_codes: Sequence[object] | None = None
    decimal: str | None = None
    day_first: bool | None = None
    observed_until: object = None
    zero_failures: str | None = None
    skip_bad_rows: bool = False
    unit: str | None = None
    encoding: str | None = None
    kind: str | None = None
    returns: str | None = None
    no_failures: bool = False
    in_service: object = None

    def __post_init__(self) -> None:
        if unknown := [role for role in self.columns if role not in ROLES]:
            raise DataError(f"{unknown[0]!r} is not a role that a column can have. The roles are: {', '.join(ROLES)}.")
        for name, values in ALLOWED.items():
            if getattr(self, name) not in (None, *values):
                raise DataError(f"{name} must be {listed(map(repr, values), 'or')}.")
