"""The guide's tasks give the sentences that it quotes, and come near the truth behind their simulated files."""

from pathlib import Path

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.origins import origin_of
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.reading import File, Recipe, read

DOCS = Path(__file__).parents[2] / "docs"
GUIDE = " ".join((DOCS / "guide.md").read_text(encoding="utf-8").replace(">", "").split())


def opened(*names, **recipe):
    first, second = (File((DOCS / "examples" / name).read_bytes(), name) for name in names)
    reading, analysis = read(first, Recipe(**recipe), second), Analysis()
    analysis.use(reading.data, None, origin_of(reading))
    return analysis


def answer(analysis, topic, **inputs):
    model = DecisionModel.of(analysis)
    return views_of(analysis).questions[topic].answer(model, model.asked(analysis.questions).but(inputs))


def test_work_orders_to_a_replacement_age():
    plant = opened("work_orders.csv", "register.csv", observed_from="new")
    assert answer(plant, "Replacement", system_cost=9000, repair_cost=1500, current_age=2900).sentence in GUIDE
    low, high = bc.optimal_replacement(plant.ranking(), 9000, 1500, minimal_repair=True).interval()
    assert low < 700 * (9000 / 1500 / 1.2) ** (1 / 2.2) < high


def test_claims_and_sales_to_next_years_returns():
    maker = opened("claims.csv", "sales.csv", warranty=730)
    assert not maker.origin.left_out and next(iter(views_of(maker).questions)) == "Returns ahead"
    found = answer(maker, "Returns ahead", periods=12, return_cost=80)
    assert found.sentence in GUIDE and not found.caveats
    ages, counts = maker.data.tally(~maker.data.failed)
    truth = counts @ -np.expm1((ages / 9000) ** 1.4 - (np.minimum(ages + 365.25, 730) / 9000) ** 1.4)
    assert found.details[-1]["Expected returns"] == pytest.approx(truth, rel=0.15)
    assert "out of warranty" in answer(maker, "Forecast").caveats[0]
