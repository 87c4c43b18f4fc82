"""The Learn page's demonstrations, each with its choices in the address bar."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from bathtub_core.analysis import tables
from bathtub_core.analysis.state import Analysis, Setting
from bathtub_core.analysis.summaries import data_summary
from bathtub_core.charts import fitted
from bathtub_core.charts.scene import Scene, Slider
from bathtub_core.charts.style import Figure
from bathtub_core.data import DATASETS, load_dataset
from bathtub_core.data.datasets import caveat_for
from bathtub_core.fitting import fit
from bathtub_core.learn import model_lessons, phase_lesson, repair_lesson, ttt_lessons, winner_lesson
from bathtub_core.learn.checks import Check, bundled_fit
from bathtub_core.learn.experiments import MOST_SIMULATED, SCHEMES, simulate
from bathtub_core.learn.lesson import EXPLORED
from bathtub_core.learn.papers import PAPERS, bt_line_chart
from bathtub_core.nonparametric import Observed
from bathtub_core.ui import explorer, links, live, shell
from bathtub_core.ui.fit_results import bt_three_ways
from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.widgets import bound_widget, chart, charts, results_for, table, toolbar
from bathtub_core.ui.words import explained, say
from bathtub_core.work import Memo, run

LESSONS = ttt_lessons.LESSONS | model_lessons.LESSONS | phase_lesson.LESSONS | repair_lesson.LESSONS
SIMULATION = (
    Slider("size", "Sample size", 2, MOST_SIMULATED, 100, step=1),
    Slider("seed", "Seed", 0, 10**9, 1, step=1),
    Slider("censored", "Censored (%)", 1, 99, 30, step=1),
)
_WINNERS, _PAPERS = Memo[Scene](32), Memo[tuple[list[Check], list[tuple[str, Figure]]]](len(PAPERS))


class Demonstration:
    """The demonstration on show, its case, and its numbers. A link sets them; they set the link."""

    def __init__(self, demo: str = "ttt", link: Mapping[str, list[str]] | None = None) -> None:
        self.demo, self.link = demo, dict(link or {})
        self.case = ""
        self.values: dict[str, float] = {}

    def pick_case(self, cases: Mapping[str, str], label: str) -> str:
        def store(case: str) -> None:
            self.case = case
            if self.demo in ("maps", "build"):  # their sliders belong to the case
                self.values = {}

        self.case = self.case or next(iter(cases), "")
        with explained():
            if (linked := self.link.pop("case", [self.case])[0]) not in (*cases, self.case):
                raise ValueError(f"This link asks for an unknown case. The cases are: {', '.join(cases)}.")
            self.case = linked
        if cases:
            look = {"format_func": cases.get, "required": True, "label_visibility": "collapsed"}
            bound_widget(st.pills, label, f"case-{self.demo}", self.case, store, options=list(cases), **look)
        return self.case

    def fill(self, sliders: tuple[Slider, ...]) -> None:
        for slider in sliders:
            self.values.setdefault(slider.name, slider.start)
            if slider.name in self.link:
                with explained():
                    self.values[slider.name] = slider.checked(self.link.pop(slider.name)[0])

    def number_boxes(self, sliders: tuple[Slider, ...]) -> None:
        """For whole numbers whose result takes too long to follow a drag."""
        for slider in sliders:
            limits = {"min_value": int(slider.low), "max_value": int(slider.high), "width": 150}
            value, store = int(self.values[slider.name]), partial(self.values.__setitem__, slider.name)
            bound_widget(st.number_input, slider.label, f"{self.demo}-{slider.name}", value, store, **limits)

    def query(self) -> links.Link:
        case = {"case": self.case} if self.case else {}
        return {"demo": self.demo, **case, **{name: links.exact(value) for name, value in self.values.items()}}


def _curve_link(analysis: Analysis) -> links.Link:
    return {name: value for name, value in explorer.link(analysis).items() if name not in ("pin", "data")}


def _with_sliders(view: Demonstration, analysis: Analysis) -> None:
    lesson = LESSONS[view.demo]
    say(lesson.text)
    case = view.pick_case(lesson.cases, "Case")
    sliders = {slider.name: slider for slider in lesson.sliders(case)}
    view.fill(tuple(sliders.values()))
    explored = analysis.explored.distribution
    live_view = live.LiveView(
        f"learn-{view.demo}-{case}",
        view.values,
        lambda: list(sliders.values()),
        lambda: lesson.draw(case, view.values, explored),
        lambda name, values: (lesson.snapshot(case, view.values | {name: value}, explored) for value in values),
        lambda name, value: sliders[name].checked(value),
        lambda: view.query() | (_curve_link(analysis) if case == EXPLORED else {}),
    )
    live.show(live_view)


def _bt(view: Demonstration, _: Analysis) -> None:
    say(
        "For a BT distribution, time divided by the share failed is a straight line in that share, so a ruler gives "
        "both parameters. So do the mean and the variance. Only maximum likelihood makes sure that the maximum life "
        "is no shorter than the longest time."
    )
    complete = [key for key in ("haupt", *DATASETS) if load_dataset(key).is_complete]
    key = view.pick_case({key: DATASETS[key].title for key in complete}, "Data")
    f = bundled_fit(key, "bt")
    say(caveat_for(f.data), "caveat")
    bt_three_ways(Observed(f.data), f, bt_line_chart(f.data, printed=key == "haupt"))
    links.share(view.query())


def _recomputed(key: str) -> tuple[list[Check], list[tuple[str, Figure]]]:
    return PAPERS[key].checks(), PAPERS[key].figures()


def _papers(view: Demonstration, _: Analysis) -> None:
    say("Each printed result beside the one that Bathtub computes from the same data, with the figures redrawn.")
    key = view.pick_case({key: paper.name for key, paper in PAPERS.items()}, "Paper")
    links.share(view.query())
    checks, figures = _PAPERS.get(key, lambda: _recomputed(key))
    compared = [check for check in checks if check.printed]
    say(f"{sum(check.agrees for check in compared)} of {len(compared)} results agree.", "answer")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        table([check.row() for check in checks])
    with right:
        for i, (caption, figure) in enumerate(figures):
            chart(figure, f"{key}-{i}")
            say(caption, "small")


def _simulate(view: Demonstration, analysis: Analysis) -> None:
    setting = analysis.explored
    say(
        f"A life test of Explore's current curve, {tables.setting_label(setting.model, setting.params)}. "
        "Since the truth is known here, you can see how close a fit comes to it, and what censoring costs."
    )
    scheme = view.pick_case(SCHEMES, "Censoring")
    view.fill(SIMULATION)
    with toolbar():
        view.number_boxes(SIMULATION[: 2 if scheme == "none" else 3])
        adopt = st.button("Make it the current data", type="primary")
    links.share(view.query() | _curve_link(analysis))
    with explained():
        truth = setting.distribution
        size, seed = int(view.values["size"]), int(view.values["seed"])
        data = simulate(truth, size, seed, scheme, view.values["censored"] / 100)
        if adopt:
            analysis.use(data)
            analysis.truth = Setting(setting.model, dict(setting.params))
            analysis.choose(setting.model)
            shell.go_to("fit")
        f, seen = run(fit, data, setting.model), Observed(data)
        say(data_summary(data), "answer")
        say("" if f.status == "converged" else f.verdict, "caveat")
        curves = [*fitted.curves_of([f] if f.distribution else []), fitted.true_curve(truth, f)]
        charts("simulated", fitted.survival_chart(seen, curves), fitted.hazard_chart(seen, curves))


def _winner(view: Demonstration, _: Analysis) -> None:
    say(winner_lesson.TEXT)
    view.fill(winner_lesson.SLIDERS)
    with toolbar():
        view.number_boxes(winner_lesson.SLIDERS)
    links.share(view.query())
    size, seed = int(view.values["size"]), int(view.values["seed"])
    with results_for((size, seed), "winner"):
        scene = _WINNERS.get((size, seed), lambda: run(winner_lesson.draw, size, seed))
        say(scene.sentence, "answer")
        charts("winner", scene.figure, scene.side)


class Demo(NamedTuple):
    title: str
    question: str
    show: Callable[[Demonstration, Analysis], None] = _with_sliders


# In the order of the course: reading data, the models, their fitting, and its traps.
DEMOS = {
    "ttt": Demo("Reading a TTT plot", "What shape is the hazard?"),
    "aarset": Demo("Aarset's test", "Could that be chance?"),
    "build": Demo("Build a distribution", "Is any TTT curve a lifetime?"),
    "phases": Demo("The three phases", "When is a unit at its best?"),
    "risks": Demo("Competing risks", "Where do bathtubs come from?"),
    "maps": Demo("Shape maps", "Which settings give which shape?"),
    "simulate": Demo("Simulate", "How close does a fit come?", _simulate),
    "bt": Demo("Estimating BT three ways", "Why maximum likelihood?", _bt),
    "ridge": Demo("No maximum: a ridge", "Is there always a best fit?"),
    "spike": Demo("No maximum: a spike", "Can a fit be too good?"),
    "early": Demo("Stopping a test too early", "What does a short test miss?"),
    "winner": Demo("The best of many models", "Why distrust the winner?", _winner),
    "repairs": Demo("Hazards and repairs", "Are gaps between repairs lives?"),
    "kijima": Demo("Repairs that help", "How much does a repair undo?"),
    "papers": Demo("The papers, checked", "Do their results hold up?", _papers),
}


def current_view(analysis: Analysis) -> Demonstration:
    link = links.followed_link()
    with explained():
        if "demo" in link:
            if link["demo"][0] not in DEMOS:
                raise ValueError(f"This link asks for an unknown demonstration. There are: {', '.join(DEMOS)}.")
            replace_state(Demonstration(link["demo"][0], link))
            if "model" in link:
                explorer.follow_link(analysis)
    return state(Demonstration)
