"""What a user asks on the Decide page."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from bathtub_core.charts.scene import Slider
from bathtub_core.text import rounded

AIMS = {"life": "Longest life", "mission": "Fewest early failures", "cost": "Least cost"}  # of a burn-in
COUNTS = ("batch", "allowed_failures", "test_units", "periods")
B_PERCENTS = (10, 5, 1, 0.5, 0.1, 0.05, 0.01, 1e-3, 1e-4)


class Input(NamedTuple):
    label: str  # in which {unit} is the time unit, {period} that of returns, and {oven} the condition of a burn-in
    low: float = 0  # the usual ends of its slider, if it can have one; for a time, as shares of the ages in sight
    high: float = 0
    step: float | None = None  # without one, a slider is logarithmic
    blank: str = ""  # what an empty box means


INPUTS = {
    "time": Input("Reliability at age ({unit})", 0.02, 1.5),
    "b_percent": Input("B-life: % failed"),
    "required_life": Input("Required B-life ({unit})", blank="none"),
    "confidence_percent": Input("With confidence (%)", 51, 99, 0.5),
    "age": Input("A unit's age ({unit})", 0.01, 1),
    "mission": Input("Mission length ({unit})", 0.01, 1),
    "burn_in_aim": Input("Aim for"),
    "burn_in_length": Input("Your burn-in ({unit})", 0.002, 0.3, blank="advised"),
    "longest_burn_in": Input("At most ({unit})", 0.002, 0.3, blank="automatic"),
    "cost_per_time": Input("Cost per unit of burn-in time"),
    "cost_per_loss": Input("Cost of a unit lost", 1, 100),
    "cost_per_claim": Input("Cost of a warranty failure", 10, 1000),
    "warranty": Input("Warranty ({unit})", 0.01, 1),
    "planned_cost": Input("Cost of planned work", 0.1, 10),
    "failure_cost": Input("Whole cost of a failure", 1, 100),
    "current_age": Input("Today: replaced at ({unit})", 0.03, 2, blank="never"),
    "current_interval": Input("Today: every ({unit})", 0.002, 0.5, blank="never"),
    "horizon": Input("Time ahead ({unit})", 0.005, 0.5),
    "running_time": Input("Running time ahead ({unit})", 0.01, 1),
    "service_percent": Input("Service level (%)", 50, 99.5, 0.5),
    "batch": Input("New units in the batch"),
    "system_age": Input("A system's age ({unit})", 0.02, 1.5),
    "system_cost": Input("Cost of a new system", 2, 200),
    "repair_cost": Input("Cost of a repair", 0.1, 10),
    "assumed_shape": Input("Assumed Weibull shape", 0.5, 5, 0.05),
    "goal_percent": Input("Reliability to show (%)", 50, 99.5, 0.5),
    "goal_time": Input("At the age of ({unit})"),
    "allowed_failures": Input("Failures allowed"),
    "test_time": Input("Test length ({unit})", 0.1, 10, blank="work it out"),
    "test_units": Input("Units on test", blank="work it out"),
    "design_percent": Input("A design's true reliability (%)"),
    "periods": Input("How many {period}s ahead", 1, 24, 1),
    "return_cost": Input("Cost of a return", 1, 1000, blank="none"),
    "covered_for": Input("Under warranty for ({unit})", blank="no limit"),
    "shipments": Input("Future shipments, one for each period", blank="Future shipments, such as 150 160 180"),
    "oven": Input("Run it at {oven} =", blank="harshest"),
}
Spans = Mapping[str, tuple[float, float]]


@dataclass
class Questions:
    """A time left as None follows the scale of the lifetimes."""

    time: float | None = None
    b_percent: float | None = 10.0  # None is the largest share that the data reach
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
    running_time: float | None = None  # of all units together
    burn_in_length: float | None = None  # None is the one advised
    current_age: float | None = None  # today's practice; None is never
    current_interval: float | None = None

    @classmethod
    def fresh(cls, **kept: Any) -> Questions:
        """A new analysis's. The fields' own defaults are what a saved file means by leaving one out."""
        return cls(b_percent=None, burn_in_aim="mission", **kept)

    def set_typed(self, name: str, text: str) -> None:
        if name == "burn_in_aim" and text not in AIMS:
            raise ValueError(f"burn_in_aim must be one of: {', '.join(AIMS)}.")
        if name in ("burn_in_aim", "shipments"):
            setattr(self, name, text)
        else:
            setattr(self, name, typed_number(name, text, name))

    def at_scale(self, scale: float, start: float = 0, failed: float = 1, before: Spans | None = None) -> Asked:
        """The same questions with every blank filled in, for data that see a share fail between two ages.

        A slider keeps the span that it had `before`, for as long as its value lies in that.
        """
        usual = {"time": (start + scale) / 2, "age": (3 * start + scale) / 4, "goal_time": scale}
        usual |= dict.fromkeys(("mission", "warranty", "horizon", "running_time"), scale / 10)
        usual = {name: rounded(value, 2 if start else 1) for name, value in usual.items()}
        reached = next((each for each in B_PERCENTS if each <= 90 * failed), B_PERCENTS[-1])
        usual |= {"b_percent": reached if self.required_life is None else B_PERCENTS[0]}
        usual |= {"system_age": scale, "cost_per_time": rounded(10 / scale, 1)}
        filled: dict[str, Any]
        filled = {name: usual.get(name) if value is None else value for name, value in asdict(self).items()}
        dragged = [name for name, each in INPUTS.items() if each.high]
        spans = {name: _span(INPUTS[name], filled[name], scale, (before or {}).get(name)) for name in dragged}
        if 1e-100 < filled["goal_time"] < 1e100:  # a test's length goes by its goal, whatever the data
            spans["test_time"] = _span(INPUTS["test_time"], self.test_time, filled["goal_time"], None)
        return Asked(**filled, spans=spans)


def typed_number(name: str, text: str | float, label: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 2**53 or (name in COUNTS and value % 1):
        raise ValueError(f"{label} must be a {'whole ' * (name in COUNTS)}number, such as 500, not {str(text)[:30]!r}.")
    return int(value) if name in COUNTS else value


def _span(of: Input, value: float | None, scale: float, before: tuple[float, float] | None) -> tuple[float, float]:
    is_time = "({unit})" in of.label
    low, high = before or ((rounded(of.low * scale, 1), rounded(of.high * scale, 2)) if is_time else (of.low, of.high))
    if not value or not 1e-100 < value < 1e100 or low <= value <= high:
        return low, high
    if of.step:
        return min(low, value), max(high, value)
    below, above = (50, 2) if is_time else (10, 10)
    return rounded(value / below, 1), rounded(above * value, 1)


@dataclass(unsafe_hash=True)  # it is never changed, and answers are looked up by it
class Asked(Questions):
    """Questions whose times are all known. A chart's axes follow the `spans`, so that they hold still in a drag."""

    time: float = 0.0
    b_percent: float = 0.0
    age: float = 0.0
    mission: float = 0.0
    cost_per_time: float = 0.0
    warranty: float = 0.0
    horizon: float = 0.0
    system_age: float = 0.0
    goal_time: float = 0.0
    running_time: float = 0.0
    spans: Spans = field(default_factory=dict, hash=False)

    def but(self, changes: Mapping[str, Any]) -> Asked:
        return replace(self, **changes)

    def slider(self, name: str, label: str, can_drag: bool) -> Slider:
        (low, high), (step, blank) = self.spans[name] if can_drag else (0, 0), INPUTS[name][3:]
        return Slider(name, label, low, high, log=not step, step=step, is_round=not step, blank=blank)


class Scenario(NamedTuple):
    """A pinned question. It is answered afresh, so that it always rests on the model in use."""

    topic: str
    inputs: dict[str, Any]
