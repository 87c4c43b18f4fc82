"""What a demonstration with sliders is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from bathtub_core.charts.scene import Scene, Slider
from bathtub_core.models import Distribution

SEED = Slider("seed", "Sample number", 1, 100, 1, step=1)


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    sliders: Callable[[str], Sequence[Slider]]  # for a case
    draw: Callable[[str, Mapping[str, float], Distribution], Scene]  # (case, slider values, Explore's curve)
    cases: Mapping[str, str] = field(default_factory=dict)
