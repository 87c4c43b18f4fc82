"""The three phases: of known curves, of samples from them, and in words."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.analysis.shape import Shape
from bathtub_core.analysis.shape_words import phase_figures, phases_sentence, shape_named
from bathtub_core.charts.fitted import hazard_chart, shaded
from bathtub_core.nonparametric import Observed
from bathtub_core.text import hours_in

TEXTBOOK = bc.distribution("three_phase", scale1=2e7, shape1=0.5, rate=2e-6, scale2=6e4, shape2=6)
EARLY_ENDS, FLOOR, WEAR_OUT_BEGINS = 773.239, 3.01033e-6, 30_474.75


def watched(d, until, units=20_000, unit="hours"):
    lives = d.rvs(units, 0)
    return bc.LifeData.from_times(np.minimum(lives, until), lives < until, unit=unit)


def suggested_shape(seen):
    return shape_named(Shape.of(seen, None), seen.data)


def test_the_textbook_curve():
    found, data = bc.phases(TEXTBOOK), watched(TEXTBOOK, 5e4, 10)
    estimates = [each.estimate for each in (found.early_ends, found.floor, found.wear_out_begins)]
    assert estimates == pytest.approx([EARLY_ENDS, FLOOR, WEAR_OUT_BEGINS], rel=2e-6)
    assert phases_sentence(found, data) == (
        "Early failures are over by about 770 hours. Then 2.6% fail a year, until wear-out begins near 30,000 hours."
    )
    assert all(each in phase_figures(found, data, 0.95) for each in ("AFR 2.6%", "FIT 3,000", "MTBF 330,000 hours"))
    assert "FIT" not in phase_figures(found, replace(data, unit="km"), 0.95)
    assert sum(TEXTBOOK.part_hazards(np.array([5.0, 4e4])).values()) == pytest.approx(TEXTBOOK.hazard([5, 4e4]))


def test_curves_that_lack_a_phase():
    constant = bc.phases(bc.distribution("exponential", scale=4))
    assert (constant.early_ends, constant.floor.estimate, constant.wear_out_begins) == (None, 0.25, None)
    assert bc.phases(bc.distribution("weibull", scale=1, shape=3)).early_ends is None
    assert bc.phases(bc.distribution("weibull", scale=1, shape=0.5)).wear_out_begins is None
    hump, peer = bc.phases(bc.distribution("lognormal", mu=0, sigma=0.8)), stats.lognorm(0.8)
    peak = optimize.minimize_scalar(lambda t: -peer.pdf(t) / peer.sf(t), bounds=(0.1, 5)).x
    assert (hump.wear_out_begins, hump.peaks) == (None, pytest.approx((peak,), rel=1e-4))


@pytest.mark.parametrize("models", [["flexible"], ["three_phase"], ["weibull", "additive_weibull", "flexible"]])
def test_a_fleet_gives_limits_that_hold_the_truth(models):
    ranking = bc.compare(watched(TEXTBOOK, 5e4), models)
    found = bc.phases(ranking if models[1:] else ranking[0], level=0.999)
    assert 100 < found.early_ends.lower < EARLY_ENDS < found.early_ends.upper < 3500
    assert 2e-6 < found.floor.lower < FLOOR < found.floor.upper < 4e-6
    assert 24_000 < found.wear_out_begins.lower < WEAR_OUT_BEGINS < found.wear_out_begins.upper < 34_000


def test_a_phase_beyond_the_data_is_not_stated():
    data = watched(TEXTBOOK, 15_000)
    found = bc.phases(bc.fit(data, "flexible"))
    assert (found.early_ends is not None, found.wear_out_begins) == (True, None)
    assert phases_sentence(found, data).endswith("No wear-out up to 15,000 hours, where the data end.")
    names = [trace["name"] for trace in shaded(hazard_chart(Observed(data)), Observed(data), found)["data"]]
    assert (names[:2], "Wear-out" in names) == (["Early failures", "Useful life"], False)


def test_a_formula_cannot_impose_a_phase():
    data = bc.LifeData.from_times(stats.expon.ppf(np.arange(0.5, 40) / 40))
    f = bc.fit(data, "fire")
    assert f.distribution.hazard_shape().kind != "constant"
    assert (bc.phases(f).early_ends, bc.phases(f).wear_out_begins) == (None, None)


def test_a_second_wave_is_not_wear_out():
    rng = np.random.default_rng(0)
    wave = np.where(rng.random(20_000) < 0.08, rng.normal(8000, 800, 20_000), np.inf)
    lives = np.minimum(TEXTBOOK.rvs(20_000, 1), wave)
    data = bc.LifeData.from_times(np.minimum(lives, 2e4), lives < 2e4, unit="hours")
    found = bc.phases(bc.fit(data, "flexible"))
    assert (found.wear_out_begins, found.peaks) == (None, pytest.approx((8000,), rel=0.06))
    assert "A second wave of failures peaks near" in phases_sentence(found, data)


def test_a_weak_batchs_hump_is_early_failures_and_sets_no_floor():
    d = bc.distribution("weibull_mixture", weight=0.2, scale1=0.05, shape1=2, scale2=1, shape2=3)
    found = bc.phases(d)
    assert found.peaks[0] < found.early_ends.estimate < found.wear_out_begins.estimate
    assert found.floor.estimate == pytest.approx(optimize.minimize_scalar(d.hazard, bounds=(0.1, 1)).fun)


@pytest.mark.parametrize(
    ("dataset", "shape"), [("aarset", "a bathtub"), ("efron", "a hump"), ("coetzee", "early failures")]
)
def test_suggested_shape(dataset, shape):
    assert suggested_shape(Observed(bc.load_dataset(dataset))).startswith(f"The data suggest {shape}")


def test_few_or_featureless_data_suggest_no_shape():
    assert "too few" in suggested_shape(Observed(bc.LifeData.from_times([1, 5, 9])))
    samples = np.random.default_rng(0).exponential(size=(20, 80))
    assert np.mean(["no clear" in suggested_shape(Observed(bc.LifeData.from_times(x))) for x in samples]) >= 0.85


def test_units_of_time():
    units = "hours", "Days", "yrs", "s", "hundreds of hours", "thousands of cycles", "km", "ms", "flight hours", ""
    assert [hours_in(unit) for unit in units] == [1, 24, 8766, 1 / 3600, 100, 0, 0, 0, 0, 0]
