"""What a live view is made of: sliders in, a scene out."""

import math
from dataclasses import dataclass, field

from bathtub_core.charts.style import Figure

STILL = {"meta": "still"}  # marks a trace that is not sent again during a drag


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    low: float
    high: float
    start: float = math.nan
    log: bool = False
    step: float | None = None

    def checked(self, value: float | str) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not self.low <= number <= self.high or (self.step == 1 and number != round(number)):
            kind = "a whole number" if self.step == 1 else "a number"
            raise ValueError(f"{self.label} must be {kind} from {self.low:g} to {self.high:g}, not {str(value)[:30]}.")
        return number


@dataclass(frozen=True)
class Scene:
    sentence: str
    figure: Figure
    facts: dict[str, str] = field(default_factory=dict)
    side: Figure | None = None  # a small chart under the sliders
