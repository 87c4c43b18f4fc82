"""The Decide page's questions, each answered in a sentence with its charts and caveats."""

from collections.abc import Callable
from dataclasses import dataclass

from bathtub_core.analysis.answers.ages import burn_in, replacement
from bathtub_core.analysis.answers.answer import OTHERS, Answer
from bathtub_core.analysis.answers.counts import forecast, warranty_returns
from bathtub_core.analysis.answers.life import life_estimates, life_figures
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked

__all__ = ["OTHERS", "QUESTIONS", "Answer", "Topic", "life_figures", "replacement"]


@dataclass(frozen=True)
class Topic:
    question: str
    answer: Callable[[DecisionModel, Asked], Answer]
    preview: Callable[[DecisionModel, Asked], str] | None = (
        None  # what can be said at once, while the intervals are made
    )


QUESTIONS = {
    "Life figures": Topic("How long do units last?", life_figures, life_estimates),
    "Burn-in": Topic("How long should new units be run before they ship?", burn_in),
    "Replacement": Topic("At what age should a working unit be replaced?", replacement),
    "Forecast": Topic("How many of the running units will fail soon?", forecast),
    "Warranty": Topic("How many of a new batch will come back?", warranty_returns),
}
