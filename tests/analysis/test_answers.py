"""Decide's answers, in words."""

import math

import pytest

import bathtub_core as bc
from bathtub_core.analysis import saved, tables
from bathtub_core.analysis.answers import LIFETIME_TOPICS
from bathtub_core.analysis.answers.ages import REGRET
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Questions
from bathtub_core.analysis.state import Analysis, Setting


def test_answers_say_how_far_to_trust_them():
    life_figures, replacement = LIFETIME_TOPICS["Life figures"], LIFETIME_TOPICS["Replacement"]

    def caveats(analysis, answer_to):
        deciding = DecisionModel.of(analysis)
        answer = answer_to.answer(deciding, deciding.asked(analysis.questions))
        return " ".join(answer.caveats), answer

    assert "assumed maximum life" in caveats(Analysis(), replacement)[0]
    picked = Analysis(bc.load_dataset("device_g"), model="exponential", fitted=True, questions=Questions(time=900))
    text, answer = caveats(picked, life_figures)
    assert "disagree" in text
    assert "beyond the longest observed" in text
    assert len(answer.others) > 2
    assert "Beyond the data" in [trace["name"] for trace in answer.charts[0]["data"]]
    heavy = Analysis(explored=Setting("loglogistic", {"scale": 1, "shape": 0.9}), what_if=True)
    assert "mean life is infinite" in caveats(heavy, life_figures)[0]


def answer(analysis, topic):
    deciding = DecisionModel.of(analysis)
    return LIFETIME_TOPICS[topic].answer(deciding, deciding.asked(analysis.questions))


def test_decisions_follow_the_recommendation_until_a_model_is_picked():
    analysis = Analysis(bc.load_dataset("wang"))
    assert "the recommended model, Weibull" in DecisionModel.of(analysis).statement
    assert "across models" in answer(analysis, "Life figures").details[1]["Method"]
    assert not analysis.fitted
    analysis.choose("gamma")
    assert "Gamma model, which you picked" in DecisionModel.of(analysis).statement
    assert answer(analysis, "Life figures").details[1]["Method"] == "profile likelihood"


def test_the_sentence_itself_says_when_the_data_cannot_decide():
    unsure = answer(Analysis(bc.load_dataset("wang")), "Replacement")
    assert unsure.sentence.startswith("The data cannot decide whether replacing early pays")
    assert "meanwhile" in unsure.sentence.lower()
    sure = answer(Analysis(), "Replacement")
    assert sure.sentence.startswith("Replace at 66 (95% range: 54 to 81)")
    assert list(sure.details[0].values()) == ["Replacement age", "65.53", "53.8 to 80.8"]
    assert [row[REGRET] for row in sure.others][:2] == ["0", "1.4"]


@pytest.mark.parametrize(
    ("life", "start"), [(1000, "Shown: with 90%"), (1300, "Shown: with"), (1800, "Undecided"), (9000, "Refuted")]
)
def test_a_requirement_is_answered_first(life, start):
    ages, counts = [420, 610, 800, 950, 1100, 200, 500, 900, 1300], [1] * 5 + [500, 400, 200, 60]
    data = bc.LifeData.from_times(ages, [1] * 5 + [0] * 4, counts)
    analysis = saved.loads(saved.dumps(Analysis(data, None, questions=Questions(required_life=life))))
    assert answer(analysis, "Life figures").sentence.startswith(start)


def test_a_requirement_beyond_the_data_is_shown_only_with_its_proviso():
    data = bc.LifeData.from_times([200, 2500, 9000, 21000, 52000, 80000], [1] * 5 + [0], [1] * 5 + [9000])
    sentence = answer(Analysis(data, None, questions=Questions(required_life=1e6)), "Life figures").sentence
    assert sentence.startswith("Shown, provided that no new kind of failure sets in after the 80,000")


def test_life_table():
    rows = tables.life_table(bc.distribution("exponential", scale=10), "days", 0.95, None)
    assert [row["Reliability"] for row in rows] == pytest.approx([math.exp(-row["Age (days)"] / 10) for row in rows])
    assert len(rows) > 10
