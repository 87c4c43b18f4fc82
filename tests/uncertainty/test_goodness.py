"""Goodness of fit, and the samples behind it."""

import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.uncertainty.goodness import distances, plain_ks
from bathtub_core.uncertainty.resampling import ObservationScheme


def test_statistics_and_pvalues_against_scipy():
    times = np.random.default_rng(0).gamma(1.6, size=40)
    f = bc.fit(bc.LifeData.from_times(times), "exponential")
    ours = bc.goodness_of_fit(f, 999)
    for name in ("ks", "cvm", "ad"):
        theirs = stats.goodness_of_fit(
            stats.expon, times, known_params={"loc": 0}, statistic=name, n_mc_samples=4999, random_state=0
        )
        assert ours[name].statistic == pytest.approx(theirs.statistic, rel=1e-5)
        assert ours[name].pvalue == pytest.approx(theirs.pvalue, abs=3.5 * (theirs.pvalue / 999) ** 0.5)
    assert plain_ks(f.data, f.curve).pvalue == pytest.approx(stats.kstest(times, f.curve.cdf, method="asymp").pvalue)
    assert plain_ks(f.data, f.curve).pvalue > ours["ks"].pvalue


def test_goodness_of_fit_is_seeded_and_reports_progress():
    f, reports = bc.fit(bc.load_dataset("efron"), "weibull"), []
    first = bc.goodness_of_fit(f, 99, seed=1, progress=lambda share, _: reports.append(share))
    assert first == bc.goodness_of_fit(f, 99, seed=1)
    assert first["ad"].pvalue < 0.05
    assert len(reports) > 1
    assert np.isfinite(distances(bc.load_dataset("turbine_cracks"), f.curve)).all()


def test_simulated_samples_repeat_the_observation_scheme():
    rng = np.random.default_rng(0)

    def again(data):
        return ObservationScheme(data, bc.fit(data, "weibull").curve).sample(rng)

    stopped = again(bc.load_dataset("device_g"))
    assert (stopped.n, set(stopped.lower[~stopped.failed])) == (30, {300})
    cracks = bc.load_dataset("turbine_cracks")
    inspected = again(cracks)
    assert set(zip(inspected.lower, inspected.upper, strict=True)) <= set(zip(cracks.lower, cracks.upper, strict=True))
    entry = rng.uniform(0, 1, 3000)
    life, stop = entry + rng.exponential(size=3000), entry + rng.exponential(2, 3000)
    data = bc.LifeData.from_times(np.minimum(life, stop), life < stop, entry=entry)
    late = again(data)
    assert np.array_equal(np.sort(late.entry), np.sort(entry))
    assert late.n_censored == pytest.approx(data.n_censored, rel=0.08)
