"""What a live view is made of: sliders in, a scene out, and snapshots of it for the browser to show during a drag."""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.charts.style import Figure

STILL = {"meta": "still"}  # marks a trace that no slider moves
STEPS = 250  # a slider's track is about this many pixels long


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    low: float
    high: float
    start: float = math.nan
    log: bool = False
    step: float | None = None
    is_round: bool = False  # its stops are round numbers about 4% apart, for a scene that is slow to work out
    blank: str = ""  # what an empty box means, if it may be empty

    def checked(self, value: float | str) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not self.low <= number <= self.high or (self.step == 1 and number != round(number)):
            kind = "a whole number" if self.step == 1 else "a number"
            raise ValueError(f"{self.label} must be {kind} from {self.low:g} to {self.high:g}, not {str(value)[:30]}.")
        return number

    def stops(self) -> list[float]:
        """The value at each position, with few digits. Without a range there is only a box."""
        if self.low == self.high:
            return []
        shares = np.linspace(0, 1, STEPS + 1)
        ends = np.log([self.low, self.high]) if self.log else (self.low, self.high)
        values = ends[0] * (1 - shares) + ends[1] * shares
        values = np.exp(values) if self.log else values
        values = np.round(values / self.step) * self.step if self.step else values
        if self.is_round:
            decades = 10 ** np.floor(np.log10(values))
            steps = decades * np.select([values < 4 * decades, values < 8 * decades], [0.1, 0.2], 0.5)
            values = np.round(values / steps) * steps
        for digits in range(4, 12):
            tidy = {min(max(float(f"{value:.{digits}g}"), self.low), self.high) for value in values.tolist()}
            if self.step or self.is_round or len(tidy) > STEPS:
                break
        return sorted(tidy)


@dataclass(frozen=True)
class Snapshot:
    """As much of a scene as changes in a drag. Each line is a figure's place, a trace's place, and packed x and y."""

    sentence: str
    facts: dict[str, str]
    lines: list[tuple[int, int, str, str]]


@dataclass(frozen=True)
class Scene:
    sentence: str
    figure: Figure | None
    facts: dict[str, str] = field(default_factory=dict)
    side: Figure | None = None  # a small chart under the sliders
    caveat: str = ""

    def snapshot(self) -> Snapshot:
        return snapshots([self.sentence], [self.facts], self.figure, self.side)[0]


def snapshots(sentences: Sequence[str], facts: Sequence[dict[str, str]], *figures: Figure | None) -> list[Snapshot]:
    """One for each sentence, from figures whose moving traces have a row of points for each."""
    traces = [
        (i, j, _packed(trace["x"], len(sentences)), _packed(trace["y"], len(sentences)))
        for i, figure in enumerate(filter(None, figures))
        for j, trace in enumerate(figure["data"])
        if not STILL.items() <= trace.items()
    ]
    return [
        Snapshot(sentence, facts[row], [(i, j, x[row], y[row]) for i, j, x, y in traces])
        for row, sentence in enumerate(sentences)
    ]


def _packed(values: ArrayLike, count: int) -> list[str]:
    """For each row, the width of its floats and then their Base64. Four bytes do unless the scale is extreme."""
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    width = 4 if 1e-25 < np.fmax.reduce(np.abs(rows), None, initial=0) < 1e30 else 8
    packed = [f"{width}{base64.b64encode(row.tobytes()).decode()}" for row in rows.astype(f"<f{width}")]
    return packed * (count // len(packed))
