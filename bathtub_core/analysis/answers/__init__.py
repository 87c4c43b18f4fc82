"""The Decide page's questions, each answered in a sentence with its charts and caveats."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bathtub_core.analysis.answers import machines, rates, systems
from bathtub_core.analysis.answers.ages import burn_in, replacement
from bathtub_core.analysis.answers.answer import OTHERS, Answer
from bathtub_core.analysis.answers.assumed import lower_bound, plan_a_test
from bathtub_core.analysis.answers.counts import forecast, returns_ahead, warranty_returns
from bathtub_core.analysis.answers.life import life_estimates, life_figures
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked, Questions

SHARED_INPUTS = {"time", "b_percent", "confidence_percent", "service_percent", "assumed_shape"}


@dataclass(frozen=True)
class Topic:
    question: str
    answer: Callable[[DecisionModel, Asked], Answer]
    inputs: tuple[str, ...]  # the questions that it uses, by name
    preview: Callable[[DecisionModel, Asked], str] | None = None  # what can be said while the intervals are made
    is_standard: bool = False  # a report has it unasked, since it needs no cost or aim

    @property
    def own_inputs(self) -> set[str]:
        """Those that show, by being set, that the user cares about this topic."""
        return set(self.inputs) - SHARED_INPUTS

    def is_set(self, questions: Questions) -> bool:
        return any(getattr(questions, name) != getattr(Questions, name) for name in self.own_inputs)


BURN_IN_INPUTS = ("burn_in_aim", "cost_per_time", "cost_per_loss", "cost_per_claim", "longest_burn_in")
LIFETIME_TOPICS = {
    "Life figures": Topic(
        "How long do units last?",
        life_figures,
        ("time", "b_percent", "required_life", "confidence_percent", "age", "mission"),
        life_estimates,
        is_standard=True,
    ),
    "Burn-in": Topic("How long should new units be run before they ship?", burn_in, BURN_IN_INPUTS),
    "Replacement": Topic(
        "At what age should a working unit be replaced?", replacement, ("planned_cost", "failure_cost")
    ),
    "Forecast": Topic("How many of the running units will fail soon?", forecast, ("horizon", "service_percent")),
    "Warranty": Topic(
        "How many of a new batch will come back?", warranty_returns, ("batch", "warranty", "service_percent")
    ),
}
STRESS_TOPICS = LIFETIME_TOPICS | {
    "Burn-in": replace(LIFETIME_TOPICS["Burn-in"], inputs=(*BURN_IN_INPUTS, "oven")),
    "Forecast": replace(
        LIFETIME_TOPICS["Forecast"], question="If the running units went on in use, how many would fail soon?"
    ),
}
RETURNS_TOPICS = {
    "Returns ahead": Topic(
        "How many returns will each coming period bring?",
        returns_ahead,
        ("periods", "return_cost", "covered_for", "shipments"),
        is_standard=True,
    )
}
BOUND_TOPICS = {
    "Lower bound": Topic(
        "How long do units last, at least?", lower_bound, ("assumed_shape", "confidence_percent", "b_percent", "time")
    )
}
PLAN_TOPICS = {
    "Plan a test": Topic(
        "What test would show a reliability?",
        plan_a_test,
        (
            "goal_percent",
            "goal_time",
            "confidence_percent",
            "allowed_failures",
            "assumed_shape",
            "test_time",
            "test_units",
            "design_percent",
        ),
    )
}
RATE_TOPICS = {
    "Failure rate": Topic("How often do units fail?", rates.failure_rate, ()),
    "Forecast": Topic(
        "How many failures will more running time bring?", rates.failures_ahead, ("running_time", "service_percent")
    ),
}
OVERHAUL_TOPICS = {
    "Overhaul": Topic(
        "At what interval should a machine be overhauled?", machines.overhaul, ("planned_cost", "failure_cost")
    )
}
MACHINE_TOPICS = {"Machines": Topic("Which machines cause the work?", machines.bad_machines, ("horizon",))}
REPAIR_TOPICS = {
    "Time between repairs": Topic(
        "How often does a system need a repair now?", systems.between_repairs, ("system_age",), systems.between_estimate
    ),
    "Forecast": Topic(
        "How many repairs will the next period bring?", systems.repair_forecast, ("horizon", "service_percent")
    ),
    "Replacement": Topic(
        "At what age should a system be replaced?", systems.system_replacement, ("system_cost", "repair_cost")
    ),
}
