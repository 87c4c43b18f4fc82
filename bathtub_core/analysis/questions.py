"""What a user asks on the Decide page."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

BURN_IN_AIMS = ("life", "mission", "cost")
COUNTS = ("batch", "allowed_failures", "test_units", "periods")


@dataclass
class Questions:
    """A time left as None follows the scale of the lifetimes."""

    time: float | None = None
    b_percent: float = 10.0
    age: float | None = None
    mission: float | None = None
    burn_in_aim: str = "life"
    longest_burn_in: float | None = None
    cost_per_time: float | None = None
    cost_per_loss: float = 10.0
    cost_per_claim: float = 100.0
    warranty: float | None = None
    planned_cost: float = 1.0
    failure_cost: float = 5.0
    horizon: float | None = None
    service_percent: float = 95.0
    batch: int = 1000
    required_life: float | None = None  # for the B-life; None asks for no check
    confidence_percent: float = 90.0
    system_age: float | None = None
    system_cost: float = 20.0
    repair_cost: float = 1.0
    oven: float | None = None  # the level at which a burn-in is run; None is the harshest tested
    assumed_shape: float = 2.0
    goal_time: float | None = None
    goal_percent: float = 90.0
    design_percent: float = 99.0
    allowed_failures: int = 0
    test_time: float | None = None
    test_units: int | None = None
    periods: int = 6
    return_cost: float | None = None
    covered_for: float | None = None
    shipments: str = ""  # numbers, as the user typed them
    running_time: float | None = None  # of all units together; None is a tenth of the exposure so far

    def set_typed(self, name: str, text: str) -> None:
        if name == "burn_in_aim" and text not in BURN_IN_AIMS:
            raise ValueError(f"burn_in_aim must be one of: {', '.join(BURN_IN_AIMS)}.")
        if name in ("burn_in_aim", "shipments"):
            setattr(self, name, text)
            return
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not abs(value) < 2**53 or (name in COUNTS and value % 1):
            raise ValueError(f"{name} must be a {'whole ' * (name in COUNTS)}number, such as 500, not {text[:30]!r}.")
        setattr(self, name, int(value) if name in COUNTS else value)

    def at_scale(self, scale: float) -> Asked:
        """The same questions, with every blank filled in."""
        usual = {"time": scale / 2, "goal_time": scale, "age": scale / 4, "cost_per_time": 10 / scale}
        usual |= dict.fromkeys(("mission", "warranty", "horizon"), scale / 10)
        blanks = {name: float(f"{v:.1g}") for name, v in usual.items() if getattr(self, name) is None}
        blanks |= {"system_age": scale} if self.system_age is None else {}
        filled: dict[str, Any] = asdict(self) | blanks
        return Asked(**filled)


@dataclass(unsafe_hash=True)  # it is never changed, and answers are looked up by it
class Asked(Questions):
    """Questions whose times are all known."""

    time: float = 0.0
    age: float = 0.0
    mission: float = 0.0
    cost_per_time: float = 0.0
    warranty: float = 0.0
    horizon: float = 0.0
    system_age: float = 0.0
    goal_time: float = 0.0
