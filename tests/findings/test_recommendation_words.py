"""A recommendation is worded from its values alone."""

from bathtub_core.data.terms import LIFETIMES, REPAIRS
from bathtub_core.findings.recommendation import Recommendation, Rival


def test_the_verdict_needs_no_statistics_and_the_evidence_has_them():
    found = Recommendation(LIFETIMES, "Beta", "better", beaten=Rival("Weibull", 77), against_weibull=(2, 1))
    assert found.verdict == "Use the Beta model. A Weibull misses the early failures."
    assert str(found) == f"{found.verdict} The Beta model's AICc is 77 better than the Weibull's."


def test_a_log_is_told_in_its_own_terms():
    found = Recommendation(REPAIRS, "Frailty", "better", machines_differ=True)
    assert found.reason == "A power law wrongly assumes that all machines are alike."


def test_a_misfit_replaces_the_advice_to_use_the_model():
    assert Recommendation(LIFETIMES, "Weibull", "enough", fits_badly=True).verdict.startswith("No model here fits")
