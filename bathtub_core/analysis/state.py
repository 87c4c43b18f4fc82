"""One user's data and choices. Results are looked up by the arguments that made them, so none can be stale."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ParamSpec, TypeVar, cast

from bathtub_core.analysis.questions import Questions, Scenario
from bathtub_core.data import DATASETS, DataError, LifeData, load_dataset
from bathtub_core.data.life_data import Level, level_name
from bathtub_core.data.stress_laws import Term, proposed_law
from bathtub_core.fitting import Fit, Ranking, compare, fit
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.estimation import model_names
from bathtub_core.fitting.recommendation import DEFAULT
from bathtub_core.models import MODELS, Distribution, distribution
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.work import Memo, report, run

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
MOST_REMEMBERED = 64
SHARED = Memo[object](256)
QUICK_FIT = 2000  # rows; more are worth sending to another process
MOST_PINS = 5
FEW_FAILURES = 5
COSTS = ("planned_cost", "failure_cost", "system_cost", "repair_cost")  # they do not depend on the time unit
UNCONFIRMED = "The reading of this file is a guess that nobody has confirmed, and every result rests on it."
LEVELS = (0.8, 0.9, 0.95, 0.99)


@dataclass
class Setting:
    """A catalogue model with chosen parameters."""

    model: str
    params: dict[str, float]

    @property
    def distribution(self) -> Distribution:
        return distribution(self.model, **self.params)


@dataclass(frozen=True)
class Origin:
    """How a user's own data were made."""

    notes: tuple[str, ...] = ()  # what was assumed in reading them
    left_out: tuple[str, ...] = ()  # which rows were not used, and why; these stay in sight
    recipe: Mapping[str, Any] = field(default_factory=dict)  # the options that read them, for the next such file
    headers: tuple[str, ...] = ()  # by which that file is known
    files: tuple[str, ...] = ()  # the names of the one or two files


@dataclass
class Analysis:
    source: LifeData = field(default_factory=lambda: load_dataset("aarset"))
    dataset: str | None = "aarset"  # the key, if the source is a bundled set
    origin: Origin = field(default_factory=Origin)
    truth: Setting | None = None  # what it was simulated from
    group: str | None = None
    levels: dict[str, Level] = field(default_factory=dict)  # the conditions that are held at one level
    without: dict[str, Level] = field(default_factory=dict)  # a level that is left out, by condition or for the groups
    renewed: bool = False  # take a repair log's gaps as lifetimes
    stress: dict[str, str] = field(default_factory=dict)  # the law of each condition that is modelled
    use_condition: dict[str, Level] = field(default_factory=dict)  # a value for each of them
    model: str = "fire"
    fixed: dict[str, float] = field(default_factory=dict)
    resolution: float | None = None
    level: float = 0.95
    fitted: bool = False  # the user has picked `model`; otherwise decisions rest on the recommendation
    compared: bool = False  # the user has asked for the recommendation
    questions: Questions = field(default_factory=Questions.fresh)
    scenarios: list[Scenario] = field(default_factory=list)
    in_report: dict[str, bool] = field(default_factory=dict)  # by topic, where the user has said
    explored: Setting = field(default_factory=lambda: Setting("fire", MODELS["fire"].preset()))
    pins: list[Setting] = field(default_factory=list)
    overlay: bool = False
    what_if: bool = False  # decide on the explored curve instead of the fit
    _results: Memo[object] = field(default_factory=lambda: Memo(MOST_REMEMBERED), repr=False, compare=False)

    def use(self, data: LifeData, dataset: str | None = None, origin: Origin | None = None) -> None:
        """New data void every choice that was made in the old data's unit."""
        self.source, self.dataset, self.origin, self.truth, self.group = data, dataset, origin or Origin(), None, None
        self.levels, self.without, self.renewed, self._results = {}, {}, False, Memo(MOST_REMEMBERED)
        self._start_afresh()

    def confirm_reading(self) -> None:
        self.source = replace(self.source, doubts=())

    def renew(self, renewed: bool) -> None:
        """Raises, and changes nothing, if the log has no gaps."""
        if not self.source.n_systems:
            raise DataError("These data are lifetimes already. Only a repair log has gaps to take as lifetimes.")
        if renewed:
            self.remembered(LifeData.as_lifetimes, self._chosen_rows)
        self.renewed = renewed
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.fixed, self.resolution, self.fitted, self.compared = {}, None, False, False
        self.stress, self.use_condition, self.in_report, self.scenarios = {}, {}, {}, []
        costs = {name: getattr(self.questions, name) for name in COSTS}
        self.questions = Questions.fresh(**costs, covered_for=self.origin.recipe.get("warranty"))
        suited = list(model_names(self.data))
        self.model = next(model for model in (self.model, DEFAULT, *suited) if model in suited)

    def apply_laws(self, stress: dict[str, str]) -> None:
        """Raises, and changes nothing, if the data cannot support these laws.

        A use condition starts at a bundled set's own, and otherwise at the first level tested.
        """
        known = {**(DATASETS[self.dataset].use if self.dataset else {}), **self.use_condition}
        use = {}
        for term in self._design(stress).terms if stress else ():
            try:
                use[term.condition] = term.checked(known.get(term.condition))
            except DataError:
                use[term.condition] = self.data.levels[term.condition][0]
        self.stress, self.use_condition, self.fixed = stress, use, {}
        if self.model not in model_names(self.data, stress):
            self.model = DEFAULT

    @property
    def proposed_laws(self) -> dict[str, str]:
        """For the conditions that seem to matter and are pooled."""
        suspects = [] if self.stress or self.data.counts_events else self.remembered(suspected, self.data)
        laws = {name: proposed_law(self.data, name) for name in self.data.mixed_conditions if name in suspects}
        return {name: law for name, law in laws.items() if law}

    @property
    def awaits_laws(self) -> bool:
        return not (self.fitted or self.compared) and bool(self.proposed_laws)

    def use_at(self, values: Mapping[str, object]) -> None:
        """Changes some of the use condition. Raises, and changes nothing, if a value is impossible."""
        if not self.stress:
            raise DataError("A use condition needs a law for each of its conditions. Give those first.")
        design = self._design(self.stress)
        design.places([use := design.checked({**self.use_condition, **values})])
        self.use_condition = use

    def _design(self, stress: dict[str, str]) -> Design:
        return self.remembered(Design.of, self.data, stress)

    @property
    def terms(self) -> tuple[Term, ...]:
        return self._design(self.stress).terms if self.stress else ()

    def scenarios_for(self, topic: str) -> list[Scenario]:
        return [each for each in self.scenarios if each.topic == topic]

    def choose(self, model: str) -> None:
        self.model, self.fixed, self.fitted = model, {}, True

    def follow_recommendation(self) -> None:
        self.fitted, self.compared = False, True

    def remembered(
        self, compute: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Calls a function, or returns what it gave for the same arguments. The least recently used are forgotten.

        Data and fits count as the same only if they are one object. Results on a bundled set are everyone's.
        """

        def anew() -> Result:
            report(0, "Working through the data")
            return compute(*args, **kwargs)

        return cast(Result, self._memo.get(_key(compute, args, kwargs), anew))

    def knows(self, compute: Callable[Arguments, object], /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> bool:
        return _key(compute, args, kwargs) in self._memo

    @property
    def _memo(self) -> Memo[object]:
        return SHARED if self.dataset and self.source is load_dataset(self.dataset) else self._results

    @property
    def data(self) -> LifeData:
        return self.remembered(LifeData.as_lifetimes, self._chosen_rows) if self.renewed else self._chosen_rows

    @property
    def log(self) -> LifeData | None:
        """The repair log whose gaps the data are."""
        return self._chosen_rows if self.renewed else None

    @property
    def is_overlaid(self) -> bool:
        """Explore draws lifetimes, so a repair log or a bare rate cannot lie under its curves."""
        return self.overlay and not self.data.n_systems and self.data.has_ages

    @property
    def _chosen_rows(self) -> LifeData:
        if self.group is None and not self.levels and not self.without:
            return self.source
        return self.remembered(subset, self.source, self.group, self.levels, self.without)

    def narrow(self, group: str | None, levels: dict[str, Level], without: dict[str, Level] | None = None) -> None:
        """Takes only these rows. Raises, and changes nothing, if there are none."""
        self.remembered(subset, self.source, group, levels, without or {})
        self.group, self.levels, self.without, self.fitted, self.compared = group, levels, without or {}, False, False
        try:
            self.apply_laws({name: law for name, law in self.stress.items() if name in self.data.mixed_conditions})
        except DataError:  # the pooling warning then returns, with the proposals
            self.apply_laws({})

    @property
    def notes(self) -> list[str]:
        return [*self.origin.notes, *self.origin.left_out]

    @property
    def doubts(self) -> list[str]:
        """For whatever shows results, until the user has confirmed the reading."""
        return [UNCONFIRMED, *self.source.doubts] if self.source.doubts else []

    @property
    def title(self) -> str:
        group = [] if self.group is None else [f"group {self.group or '(blank)'}"]
        levels = [f"{condition} = {level_name(level)}" for condition, level in self.levels.items()]
        levels += [f"{condition} ≠ {level_name(level)}" for condition, level in self.without.items()]
        return ", ".join([self.source.name or "Your data", *group, *levels, *["gaps as lifetimes"] * self.renewed])

    @property
    def observed(self) -> Observed:
        return self.remembered(Observed, self.data, self.level)

    def observed_by(self, f: Fit) -> Observed:
        """The data that lie under a fit's curve."""
        return self.remembered(Observed, f.aligned, self.level)

    def fit(self) -> Fit:
        f = self.remembered(_fit, self.data, self.model, self.fixed, self.resolution, self.stress)
        return self.remembered(Fit.at, f, self.use_condition) if self.stress else f

    def ranking(self) -> Ranking:
        found = self.remembered(run, _ranking, self.data, self.resolution, self.stress)
        return self.remembered(Ranking.at, found, self.use_condition) if self.stress else found

    @property
    def supports_no_fit(self) -> bool:
        """The data are too few, or have no ages, for the fit that decisions would rest on."""
        if not self.data.has_ages:
            return True
        if self.data.n_failed > FEW_FAILURES or self.data.n_systems or self.stress:
            return False
        f = self.settled_fit()
        return f is None or (f.distribution is None and self.ranking().recommended is None)

    @property
    def basis(self) -> Fit | Ranking:
        """What results rest on."""
        return self.fit() if self.fitted else self.ranking()

    def settled_fit(self) -> Fit | None:
        """The user's fit; if they have made none, the recommended one."""
        return self.fit() if self.fitted else self.ranking().recommended


def _fit(data: LifeData, model: str, fixed: dict[str, float], resolution: float | None, stress: dict[str, str]) -> Fit:
    if len(data.count) > QUICK_FIT:
        return run(fit, data, model, fixed, resolution, stress=stress)
    return fit(data, model, fixed, resolution, stress=stress)


def _ranking(data: LifeData, resolution: float | None, stress: dict[str, str]) -> Ranking:
    """With what every page will ask of it already worked out, since that takes further fits."""
    ranking = compare(data, resolution=resolution, stress=stress)
    report(1, "Choosing the model to recommend")
    _ = ranking.recommendation, ranking.levelling_off, [f.curve.hazard_shape() for f in ranking if f.distribution]
    return ranking


def subset(data: LifeData, group: str | None, levels: Mapping[str, Level], without: Mapping[str, Level]) -> LifeData:
    for condition, level in without.items():
        data = data.without_level(condition, level)
    data = data if group is None else data.only_group(group)
    for condition, level in levels.items():
        data = data.only_level(condition, level)
    return data


def _key(compute: Hashable, args: tuple[object, ...], kwargs: Mapping[str, object]) -> Hashable:
    named = dict(sorted(kwargs.items()))
    values = [*args, *named.values()]
    return compute, *named, *(tuple(value.items()) if isinstance(value, dict) else value for value in values)
