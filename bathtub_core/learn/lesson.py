"""What a demonstration with sliders is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from bathtub_core.charts.scene import Scene, Slider, Snapshot
from bathtub_core.models import Distribution, distribution

SEED = Slider("seed", "Sample number", 1, 100, 1, step=1)
EXPLORED = "explored"  # the one case that looks at Explore's curve
MOST_SNAPSHOTS = 2000  # kept for all visitors, at about 10 kB each


@dataclass(frozen=True, eq=False)
class Lesson:
    text: str
    sliders: Callable[[str], Sequence[Slider]]  # for a case
    draw: Callable[[str, Mapping[str, float], Distribution], Scene]  # (case, slider values, Explore's curve)
    cases: Mapping[str, str] = field(default_factory=dict)

    def snapshot(self, case: str, values: Mapping[str, float], explored: Distribution) -> Snapshot:
        if case == EXPLORED:
            return self.draw(case, values, explored).snapshot()
        return _shared_snapshot(self, case, tuple(values.items()))


@lru_cache(maxsize=MOST_SNAPSHOTS)
def _shared_snapshot(lesson: Lesson, case: str, values: tuple[tuple[str, float], ...]) -> Snapshot:
    return lesson.draw(case, dict(values), distribution("exponential", scale=1)).snapshot()
