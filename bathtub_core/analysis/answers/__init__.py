"""The Decide page's questions, each answered in a sentence with its charts and caveats."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bathtub_core.analysis.answer import OTHERS, Answer
from bathtub_core.analysis.answers import ages, assumed, burn_in, counts, life, machines, rates
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import INPUTS, Asked, Questions

SHARED_INPUTS = {"time", "b_percent", "confidence_percent", "service_percent", "assumed_shape"}
AIM_INPUTS = {
    "life": (),
    "mission": ("mission",),
    "cost": ("cost_per_claim", "cost_per_loss", "cost_per_time", "warranty"),
}
MOST_SLIDERS = 3


@dataclass(frozen=True)
class Topic:
    question: str
    gist: Callable[[DecisionModel, Asked], Answer]  # quick enough to follow a slider
    inputs: tuple[str, ...]  # the questions that it uses, by name; the first that can have sliders do
    is_standard: bool = False  # a report has it unasked, since it needs no cost or aim
    needs_data: bool = True

    def answer(self, model: DecisionModel, asked: Asked) -> Answer:
        return self.gist(model, asked).whole()

    def inputs_for(self, asked: Questions) -> list[str]:
        """A burn-in's depend on its aim."""
        if "burn_in_aim" not in self.inputs:
            return list(self.inputs)
        common = [name for name in self.inputs if name not in AIM_INPUTS["cost"]]
        return [*common[:2], *AIM_INPUTS[asked.burn_in_aim], *common[2:]]

    def sliders(self, asked: Questions) -> list[str]:
        return [name for name in self.inputs_for(asked) if INPUTS[name].high][:MOST_SLIDERS]

    @property
    def own_inputs(self) -> set[str]:
        """Those that show, by being set, that the user cares about this topic."""
        return set(self.inputs) - SHARED_INPUTS

    def is_set(self, questions: Questions) -> bool:
        return any(getattr(questions, name) != getattr(Questions, name) for name in self.own_inputs - {"burn_in_aim"})


BURN_IN = Topic(
    "How long should new units be run before they ship?",
    burn_in.burn_in,
    ("burn_in_aim", "burn_in_length", "cost_per_time", "cost_per_loss", "cost_per_claim", "longest_burn_in"),
)
FORECAST = Topic("How many of the running units will fail soon?", counts.forecast, ("horizon", "service_percent"))
LIFETIME_TOPICS = {
    "Life figures": Topic(
        "How long do units last?",
        life.life_figures,
        ("time", "mission", "age", "b_percent", "required_life", "confidence_percent"),
        is_standard=True,
    ),
    "Burn-in": BURN_IN,
    "Replacement": Topic(
        "At what age should a working unit be replaced?",
        ages.replacement,
        ("failure_cost", "planned_cost", "current_age"),
    ),
    "Forecast": FORECAST,
    "Warranty": Topic(
        "How many of a new batch will come back?", counts.warranty_returns, ("warranty", "service_percent", "batch")
    ),
}
STRESS_TOPICS = LIFETIME_TOPICS | {
    "Burn-in": replace(BURN_IN, inputs=(*BURN_IN.inputs, "oven")),
    "Forecast": replace(FORECAST, question="If the running units went on in use, how many would fail soon?"),
}
RETURNS_TOPICS = {
    "Returns ahead": Topic(
        "How many returns will each coming period bring?",
        counts.returns_ahead,
        ("periods", "return_cost", "covered_for", "shipments"),
        is_standard=True,
    )
}
BOUND_TOPICS = {
    "Lower bound": Topic(
        "How long do units last, at least?",
        assumed.lower_bound,
        ("assumed_shape", "confidence_percent", "time", "b_percent"),
    )
}
PLAN_INPUTS = ("test_time", "goal_percent", "confidence_percent", "goal_time", "test_units", "allowed_failures")
PLAN_TOPICS = {
    "Plan a test": Topic(
        "What test would show a reliability?",
        assumed.plan_a_test,
        (*PLAN_INPUTS, "assumed_shape", "design_percent"),
        needs_data=False,
    )
}
RATE_TOPICS = {
    "Failure rate": Topic("How often do units fail?", rates.failure_rate, ("mission", "confidence_percent")),
    "Forecast": Topic(
        "How many failures will more running time bring?", rates.failures_ahead, ("running_time", "service_percent")
    ),
}
OVERHAUL_TOPICS = {
    "Overhaul": Topic(
        "At what interval should a machine be overhauled?",
        ages.overhaul,
        ("failure_cost", "planned_cost", "current_interval"),
    )
}
MACHINE_TOPICS = {
    "Machines": Topic("Which machines cause the work?", machines.bad_machines, ("horizon", "service_percent"))
}
REPAIR_TOPICS = {
    "Time between repairs": Topic(
        "How often does a system need a repair now?", machines.between_repairs, ("system_age", "horizon")
    ),
    "Forecast": replace(FORECAST, question="How many repairs will the next period bring?", gist=counts.repair_forecast),
    "Replacement": Topic(
        "At what age should a system be replaced?",
        ages.system_replacement,
        ("system_cost", "repair_cost", "current_age"),
    ),
}
