"""Rows that count many units are simulated by counts. Large-sample theory says how their refits must scatter."""

import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.fitting.bt_estimators import bt_line
from bathtub_core.uncertainty.bootstrap import refits
from bathtub_core.uncertainty.resampling import drawn_modes

LIFE, AGES, UNITS = stats.weibull_min(1.7, scale=600), np.arange(0, 1100, 100.0), 10**8
FAILED, LEFT = np.round(UNITS * np.diff(LIFE.cdf(AGES))), round(UNITS * LIFE.sf(1000))
FOUND = np.round(UNITS * LIFE.cdf(AGES[1:]))
TIMES, STATUS, COUNTS = [*AGES[1:] - 50, 1000], [1] * 10 + [0], [*FAILED, LEFT]
TABLES = {
    "exact": (bc.LifeData.from_times(TIMES, STATUS, COUNTS), {}),
    "rounded": (bc.LifeData.from_times([*AGES[1:], 1050], STATUS, COUNTS), {"resolution": 100}),
    "inspected": (bc.LifeData.from_intervals(AGES, [*AGES[1:], np.inf], COUNTS), {}),
    "pass or fail": (
        bc.LifeData.from_intervals([*AGES[1:] * 0, *AGES[1:]], [*AGES[1:], *[np.inf] * 10], [*FOUND, *UNITS - FOUND]),
        {},
    ),
    "late and withdrawn": (
        bc.LifeData.from_times(
            [*TIMES, *TIMES[3:], 400], [*STATUS, *STATUS[3:], 0], [*COUNTS, *COUNTS[3:], 10**7], [0] * 11 + [300] * 9
        ),
        {},
    ),
    "two ovens": (
        bc.LifeData.from_times(
            [*TIMES, *np.multiply(TIMES, 3)], STATUS * 2, COUNTS * 2, conditions={"V": [9] * 11 + [5] * 11}
        ),
        {"stress": {"V": "power"}},
    ),
}


def assert_scatter_as_theory_says(f):
    drawn = list(refits(f, 150, 0))
    assert max(len(data.count) for data, _ in drawn) < 2000
    for name, error in f.standard_errors.items():
        deviates = [(each.distribution.params[name] - f.params[name]) / error for _, each in drawn]
        assert (np.mean(deviates), np.std(deviates)) == (pytest.approx(0, abs=0.3), pytest.approx(1, abs=0.2)), name


@pytest.mark.parametrize("name", TABLES)
def test_refits_of_a_hundred_million_units(name):
    data, options = TABLES[name]
    assert_scatter_as_theory_says(bc.fit(data, "weibull", **options))


def test_refits_of_a_log_that_counts_its_repairs():
    ages = np.arange(5, 1000, 10.0)
    log = bc.LifeData.from_times([*ages, 1000], [1] * 100 + [0], [*np.round(1000 * ages**0.5), 1], [*ages, 0])
    assert_scatter_as_theory_says(bc.fit(log.by_system(np.array(["A"] * 101, dtype=object)), "weibull"))


def test_goodness_of_fit_tells_a_true_model_from_a_false_one():
    data = TABLES["inspected"][0]
    true, false = (bc.goodness_of_fit(bc.fit(data, model), 49)["ks"].pvalue for model in ("weibull", "gamma"))
    assert (true > 0.5, false) == (True, 1 / 50)


def test_a_row_of_many_failures_is_split_among_the_modes():
    d = bc.fit(bc.load_dataset("device_g"), "failure_modes").distribution
    data, modes = drawn_modes(bc.LifeData.from_times([200], [1], [10**6]), d, np.random.default_rng(0))
    assert (data.n, [data.count[rows].sum() > 10**4 for rows in modes]) == (10**6, [True, True])


def test_the_bt_line_of_tied_units_is_that_of_each_unit():
    times, counts = [1.0, 4, 9, 11], [3, 1, 40, 7]
    shares = np.arange(1, 52) / 52
    line = bt_line(bc.LifeData.from_times(times, None, counts))
    assert [line.slope, line.intercept] == pytest.approx(np.polyfit(shares, np.repeat(times, counts) / shares, 1))
