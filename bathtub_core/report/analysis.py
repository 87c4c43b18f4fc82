"""One user's data and choices. Results are looked up by the choices that made them, so none can be stale."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

from bathtub_core.charts.observed import Observed
from bathtub_core.data import LifeData, load_dataset
from bathtub_core.fitting import Fit, Progress, Ranking, compare, fit, quietly
from bathtub_core.models import MODELS, Distribution, distribution

Result = TypeVar("Result")
MOST_REMEMBERED = 24
MOST_PINS = 5
LEVELS = (0.8, 0.9, 0.95, 0.99)
BURN_IN_AIMS = ("life", "mission", "cost")


@dataclass
class Setting:
    """A catalogue model with chosen parameters."""

    model: str
    params: dict[str, float]

    @property
    def distribution(self) -> Distribution:
        return distribution(self.model, **self.params)


@dataclass
class Questions:
    """What the Decide page asks. A time left as None follows the scale of the lifetimes."""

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

    def at_scale(self, scale: float) -> Asked:
        """The same questions, with every blank filled in."""
        usual = {"time": scale / 2, "age": scale / 4, "cost_per_time": 10 / scale}
        usual |= dict.fromkeys(("mission", "warranty", "horizon"), scale / 10)
        blanks = {name: float(f"{v:.1g}") for name, v in usual.items() if getattr(self, name) is None}
        filled: dict[str, Any] = asdict(self) | blanks
        return Asked(**filled)


@dataclass
class Asked(Questions):
    """Questions whose times are all known."""

    time: float = 0.0
    age: float = 0.0
    mission: float = 0.0
    cost_per_time: float = 0.0
    warranty: float = 0.0
    horizon: float = 0.0


@dataclass
class Analysis:
    source: LifeData = field(default_factory=lambda: load_dataset("aarset"))
    dataset: str | None = "aarset"  # the key, if the source is a bundled set
    notes: list[str] = field(default_factory=list)  # what was left out or assumed in reading it
    truth: Setting | None = None  # what it was simulated from
    group: str | None = None
    model: str = "fire"
    fixed: dict[str, float] = field(default_factory=dict)
    resolution: float | None = None
    level: float = 0.95
    fitted: bool = False  # the user has picked `model`; otherwise decisions rest on the recommendation
    compared: bool = False
    questions: Questions = field(default_factory=Questions)
    explored: Setting = field(default_factory=lambda: Setting("fire", MODELS["fire"].preset()))
    pins: list[Setting] = field(default_factory=list)
    overlay: bool = False
    what_if: bool = False  # decide on the explored curve instead of the fit
    _results: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    def use(self, data: LifeData, dataset: str | None = None, notes: list[str] | None = None) -> None:
        """New data void every choice that was made in the old data's unit."""
        self.source, self.dataset, self.notes, self.truth, self.group = data, dataset, notes or [], None, None
        self.fixed, self.resolution, self.fitted, self.compared = {}, None, False, False
        self.questions = Questions(planned_cost=self.questions.planned_cost, failure_cost=self.questions.failure_cost)
        self._results = {}

    def choose(self, model: str) -> None:
        self.model, self.fixed, self.fitted = model, {}, True

    def follow_recommendation(self) -> None:
        self.fitted = False

    def remembered(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """A result for the present data and group. The least recently used are forgotten."""
        results, key = self._results, (self.group, key)
        result = results.pop(key) if key in results else compute()
        results[key] = result
        for old in list(results)[:-MOST_REMEMBERED]:
            results.pop(old, None)
        return result

    def knows(self, key: Hashable) -> bool:
        return (self.group, key) in self._results

    @property
    def data(self) -> LifeData:
        group = self.group
        return self.source if group is None else self.remembered("data", lambda: self.source.only_group(group))

    @property
    def title(self) -> str:
        return (self.source.name or "Your data") + ("" if self.group is None else f", group {self.group or '(blank)'}")

    @property
    def observed(self) -> Observed:
        return self.remembered(("observed", self.level), lambda: Observed(self.data, self.level))

    @property
    def fit_key(self) -> Hashable:
        return self.model, self.resolution, *sorted(self.fixed.items())

    def fit(self) -> Fit:
        return self.remembered(("fit", self.fit_key), lambda: fit(self.data, self.model, self.fixed, self.resolution))

    def ranking(self, progress: Progress = quietly) -> Ranking:
        key = ("ranking", self.resolution)
        return self.remembered(key, lambda: compare(self.data, resolution=self.resolution, progress=progress))

    def settled_fit(self, progress: Progress = quietly) -> Fit | None:
        """The user's fit; if they have made none, the recommended one."""
        return self.fit() if self.fitted else self.ranking(progress).recommended
