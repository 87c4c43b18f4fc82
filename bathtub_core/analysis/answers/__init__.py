"""The Decide page's questions, each answered in a sentence with its charts and caveats."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bathtub_core.analysis.answers import systems
from bathtub_core.analysis.answers.ages import burn_in, replacement
from bathtub_core.analysis.answers.answer import OTHERS, Answer
from bathtub_core.analysis.answers.assumed import lower_bound, plan_a_test
from bathtub_core.analysis.answers.counts import forecast, returns_ahead, warranty_returns
from bathtub_core.analysis.answers.life import life_estimates, life_figures
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked

__all__ = [
    "BOUND_TOPICS",
    "LIFETIME_TOPICS",
    "OTHERS",
    "PLAN_TOPICS",
    "REPAIR_TOPICS",
    "RETURNS_TOPICS",
    "STRESS_TOPICS",
    "Answer",
    "Topic",
    "life_figures",
    "replacement",
]


@dataclass(frozen=True)
class Topic:
    question: str
    answer: Callable[[DecisionModel, Asked], Answer]
    inputs: tuple[str, ...]  # the questions that it uses, by name
    preview: Callable[[DecisionModel, Asked], str] | None = None  # what can be said while the intervals are made
    needs: str = ""  # a question without whose value the report leaves it out


LIFETIME_TOPICS = {
    "Life figures": Topic(
        "How long do units last?",
        life_figures,
        ("time", "b_percent", "required_life", "confidence_percent", "age", "mission"),
        life_estimates,
    ),
    "Burn-in": Topic("How long should new units be run before they ship?", burn_in, ("burn_in_aim", "longest_burn_in")),
    "Replacement": Topic(
        "At what age should a working unit be replaced?", replacement, ("planned_cost", "failure_cost")
    ),
    "Forecast": Topic("How many of the running units will fail soon?", forecast, ("horizon", "service_percent")),
    "Warranty": Topic(
        "How many of a new batch will come back?", warranty_returns, ("batch", "warranty", "service_percent")
    ),
}
STRESS_TOPICS = LIFETIME_TOPICS | {
    "Burn-in": replace(LIFETIME_TOPICS["Burn-in"], inputs=("burn_in_aim", "longest_burn_in", "oven")),
    "Forecast": replace(
        LIFETIME_TOPICS["Forecast"], question="If the running units went on in use, how many would fail soon?"
    ),
}
RETURNS_TOPICS = {
    "Returns ahead": Topic(
        "How many returns will each coming period bring?",
        returns_ahead,
        ("periods", "return_cost", "covered_for", "shipments"),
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
        needs="goal_time",
    )
}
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
