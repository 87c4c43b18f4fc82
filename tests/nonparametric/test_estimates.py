import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.nonparametric import (
    at_risk,
    model_ttt,
    nelson_aalen,
    survival_curve,
    ttt_plot,
)
from bathtub_core.nonparametric.survival import kaplan_meier, turnbull
from bathtub_core.nonparametric.ttt import cramer_von_mises_sf


def for_scipy(data):
    return stats.CensoredData.right_censored(np.repeat(data.lower, data.count), np.repeat(~data.failed, data.count))


def censored(d, n, seed, late=False):
    rng = np.random.default_rng(seed)
    life, stop = d.rvs(n, rng), rng.uniform(0, 4 * d.mean(), n)
    entry = np.where(rng.random(n) < 0.5, rng.uniform(0, d.mean(), n), 0) * late
    seen = np.minimum(life, stop) > entry
    return bc.LifeData.from_times(np.minimum(life, stop)[seen], (life < stop)[seen], entry=entry[seen])


def test_kaplan_meier_and_its_band_against_scipy():
    data = bc.load_dataset("efron")
    curve, theirs = survival_curve(data, 0.9), stats.ecdf(for_scipy(data)).sf
    with pytest.warns(RuntimeWarning):
        band = theirs.confidence_interval(0.9, method="log-log")
    assert curve.at(curve.times) == pytest.approx(theirs.evaluate(curve.times))
    assert curve.lower[:-1] == pytest.approx(band.low.evaluate(curve.times[:-1]))
    assert curve.upper[:-1] == pytest.approx(band.high.evaluate(curve.times[:-1]))


def test_late_entry_by_hand():
    data = bc.LifeData.from_times([2, 4, 5, 6], [1, 1, 0, 1], entry=[0, 0, 2, 4.5])
    assert at_risk(data, np.array([0, 2, 4, 5, 6])).tolist() == [2, 2, 2, 2, 1]
    assert survival_curve(data).survival == pytest.approx([0.5, 0.25, 0])
    assert nelson_aalen(data)[1] == pytest.approx([0.5, 1, 2])


@pytest.mark.parametrize("late", [False, True])
def test_turnbull_is_kaplan_meier_on_exact_times(late):
    data = censored(bc.distribution("weibull", scale=1, shape=2), 60, 0, late)
    ages = kaplan_meier(data).times
    assert turnbull(data).at(ages) == pytest.approx(kaplan_meier(data).survival, abs=1e-4)


def test_turnbull_on_intervals():
    cracks = survival_curve(bc.load_dataset("turbine_cracks"))
    assert cracks.survival == pytest.approx(1 - np.cumsum([5, 16, 12, 18, 18, 2, 6, 17]) / 167)
    # The likelihood is p²(1 - p) on the cells (1, 2] and (3, 4]; the interval that holds both says nothing.
    overlapping = survival_curve(bc.LifeData.from_intervals([0, 1, 1, 3], [2, 2, 4, 5]))
    assert (overlapping.times.tolist(), overlapping.survival) == ([2, 4], pytest.approx([1 / 3, 0], abs=1e-8))


def test_ttt_is_aarsets_formula_on_complete_data():
    data = bc.load_dataset("aarset")
    t, r = np.repeat(data.lower, data.count), np.arange(1, 51)
    plot = ttt_plot(data)
    assert np.interp(r / 50, plot.u, plot.phi) == pytest.approx((np.cumsum(t) + (50 - r) * t) / t.sum())


@pytest.mark.parametrize("shape", [1, 2.5])
def test_ttt_under_censoring_follows_the_true_curve(shape):
    d = bc.distribution("weibull", scale=1, shape=shape)
    plot = ttt_plot(censored(d, 20_000, 1, late=True))
    truth = model_ttt(d, 0, plot.ages[-1])
    assert np.interp(truth.u, plot.u, plot.phi) == pytest.approx(truth.phi, abs=0.02)
    assert shape != 1 or truth.phi == pytest.approx(truth.u)


def test_aarsets_test():
    test = bc.aarset_test(bc.load_dataset("aarset"))
    assert (test.statistic, test.pvalue) == (pytest.approx(1.29901, abs=1e-5), pytest.approx(0.000498, abs=1e-6))
    assert test.simulated_pvalue() < 0.002
    assert cramer_von_mises_sf(np.array([0.3473, 0.46136, 0.74346])) == pytest.approx([0.1, 0.05, 0.01], abs=1e-5)
    assert cramer_von_mises_sf(3.9999) == pytest.approx(cramer_von_mises_sf(4.0), rel=2e-3)
    with pytest.raises(bc.DataError, match="exact failure times"):
        bc.aarset_test(bc.load_dataset("turbine_cracks"))


def test_the_simulated_pvalue_is_uniform_under_censoring():
    d = bc.distribution("exponential", scale=1)
    pvalues = [bc.aarset_test(censored(d, 20, seed)).simulated_pvalue(499, seed) for seed in range(400)]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01
