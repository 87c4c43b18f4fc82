"""The values of ReliaSoft's worked examples, and SciPy's."""

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.decisions import Outlook
from bathtub_core.decisions.demonstration import Demonstration

SHIPMENTS = b"Month,Shipped,2010-07,2010-08,2010-09\n2010-06,100,3,3,5\n2010-07,140,,2,4\n2010-08,150,,,4"


@pytest.mark.parametrize(
    ("data", "shape", "scale"),
    [
        (([10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0]), 2.032707, 94.93094),
        (([16, 34, 53, 75, 93, 120],), 1.442875, 76.08209),
        (([100, 125, 175, 200], [1, 1, 1, 0], [2, 3, 5, 1500]), 3.199834, 814.2928),
    ],
)
def test_rank_regression(data, shape, scale):
    assert bc.rank_regression(bc.LifeData.from_times(*data)).params == pytest.approx(
        {"scale": scale, "shape": shape}, 1e-6
    )


def returns_by_period(source, data, periods, shipments=(), warranty=None):
    spans = [*((period, period + 1) for period in range(periods)), (0, periods)]
    return [Outlook(source, data).returns(*span, shipments, warranty) for span in spans]


def test_rank_regression_declines_what_has_no_ranks():
    for data in (bc.load_dataset("turbine_cracks"), bc.LifeData.from_times([4, 4, 9], [1, 1, 0])):
        with pytest.raises(bc.DataError, match="Rank regression needs"):
            bc.rank_regression(data)


def test_weibayes():
    unbroken = bc.LifeData.from_times([500], [0], [10])
    assert bc.weibayes(unbroken, shape=2, level=0.95).params == pytest.approx({"scale": 913.5209, "shape": 2})
    few = bc.LifeData.from_times([100, 300, 500], [1, 1, 0], [1, 1, 8], entry=[0, 0, 200])
    exposure = 100**3 + 300**3 + 8 * (500**3 - 200**3)
    assert bc.weibayes(few, 3, 0.9).params["scale"] ** 3 == pytest.approx(2 * exposure / stats.chi2.ppf(0.9, 6))
    with pytest.raises(ValueError, match="shape must be greater than 0"):
        bc.weibayes(few, 0)


def test_the_published_test_plans():
    assert Demonstration(1, 0.8, 0.9, 1).units(1) == 11
    plan = Demonstration(100, 0.9, 0.95, 1.5)
    assert (plan.units(48), plan.test_time(20)) == (86, pytest.approx(126.4339))


@pytest.mark.parametrize("failures", [0, 1, 7])
@pytest.mark.parametrize("length", [0.5, 60, 100, 5000])
def test_a_plan_has_the_fewest_units_that_will_do(failures, length):
    plan, chance = Demonstration(100, 0.95, 0.9, 2, failures), 1 - 0.95 ** ((length / 100) ** 2)
    units = plan.units(length)
    assert stats.binom.cdf(failures, units, chance) <= 0.1 < stats.binom.cdf(failures, units - 1, chance)
    assert plan.pass_chance(units, plan.test_time(units), 0.95) == pytest.approx(0.1)


@pytest.mark.parametrize(("returns", "shape", "next_month"), [("interval", 1.39370, 15.40), ("exact", 2.49278, 28.59)])
def test_returns_month_by_month(returns, shape, next_month):
    data = bc.read_data(SHIPMENTS, returns=returns)
    f = bc.fit(data, "weibull")
    *months, total = returns_by_period(f, data, 3)
    assert (f.params["shape"], months[0].expected) == pytest.approx((shape, next_month), abs=5e-3)
    assert sum(month.expected for month in months) == pytest.approx(total.expected)
    assert total.interval() == bc.forecast_failures(f, data, 3).interval()


def test_future_shipments_and_the_end_of_warranty():
    data, d = bc.read_data(SHIPMENTS), bc.distribution("exponential", scale=10)
    months = returns_by_period(d, data, 3, [1000, 500], warranty=2)
    first, second = 1 - np.exp(-0.1), np.exp(-0.1) - np.exp(-0.2)
    expected = [(146 + 1000) * first, 1000 * second + 500 * first, 500 * second]
    assert [month.expected for month in months[:3]] == pytest.approx(expected)


@pytest.mark.parametrize("factor", [1, 1e5])
def test_the_threshold_weibull_finds_its_local_maximum(factor):
    lives = 100 + 90 * np.random.default_rng(0).weibull(1.8, 60)
    best = optimize.minimize(
        lambda p: -stats.weibull_min.logpdf(lives, *p).sum(), [1.8, 95, 90], method="Nelder-Mead", tol=1e-9
    )
    f = bc.fit(bc.LifeData.from_times(lives * factor), "weibull3")
    assert f.status == "local"
    assert [f.params["shape"], f.params["threshold"] / factor, f.params["scale"] / factor] == pytest.approx(
        best.x, 1e-5
    )
    assert bc.quantile_interval(f, 0.1).lower > 100 * factor


def test_kevlar_has_no_threshold_fit():
    f = bc.fit(bc.load_dataset("kevlar"), "weibull3")
    assert (f.status, "no regular maximum" in f.message) == ("failed", True)
