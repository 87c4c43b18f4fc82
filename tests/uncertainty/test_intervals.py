"""One fit's intervals."""

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.bands import bands_of

CUT = stats.chi2.ppf(0.9, 1) / 2


def test_wald_limits_are_those_of_r():
    intervals = bc.parameter_intervals(bc.fit(bc.load_dataset("turbine_cracks"), "weibull"), 0.9, "wald")
    assert np.log([intervals["scale"].lower, intervals["scale"].upper]) == pytest.approx(
        7.6880 + 1.6449 * 0.0744 * np.array([-1, 1]), abs=2e-4
    )


@pytest.mark.parametrize("model", ["weibull", "power_generalized_weibull", "lognormal"])
def test_profile_limits_are_where_a_fit_with_that_value_drops_to_the_cut(model):
    f = bc.fit(bc.load_dataset("efron"), model)
    for name, found in bc.parameter_intervals(f, 0.9).items():
        assert found.method == "profile"
        for limit in (found.lower, found.upper):
            assert f.loglik - bc.fit(f.data, model, fixed={name: limit}).loglik == pytest.approx(CUT, abs=0.005)


def test_profile_limits_of_a_quantile_against_scipy():
    f = bc.fit(bc.load_dataset("wang"), "weibull")
    found = bc.quantile_interval(f, 0.1, 0.9)
    for b10 in (found.lower, found.upper):
        best = optimize.minimize_scalar(
            lambda k, b10=b10: -stats.weibull_min.logpdf(f.data.lower, k, scale=b10 / (-np.log(0.9)) ** (1 / k)).sum(),
            bounds=(0.2, 5),
        )
        assert f.loglik + best.fun == pytest.approx(CUT, abs=0.002)


def test_a_profile_that_never_drops_is_open_ended():
    found = bc.parameter_intervals(bc.fit(bc.load_dataset("turbine_cracks"), "power_generalized_weibull"))
    assert found["alpha"].upper == np.inf


def test_the_bootstrap_matches_the_exact_interval_of_the_exponential():
    f = bc.fit(bc.load_dataset("kevlar"), "exponential")
    found = bc.parameter_intervals(f, method="bootstrap")["scale"]
    assert (found.lower, found.upper) == pytest.approx(
        2 * f.data.total_time / stats.chi2.ppf([0.975, 0.025], 202), rel=0.04
    )


@pytest.mark.parametrize(
    ("dataset", "model", "method"),
    [
        ("aarset", "fire", "bootstrap"), ("aarset", "idub", "bootstrap"), ("haupt", "bt", "bootstrap"),
        ("device_g", "power_function", "bootstrap"), ("efron", "idub", "wald"), ("turbine_cracks", "gamma", "wald"),
    ],
)  # fmt: skip
def test_bands_hold_the_estimate_and_stay_in_range(dataset, model, method):
    f = bc.fit(bc.load_dataset(dataset), model)
    ages = np.linspace(0, 3 * f.data.longest, 40)
    survival, hazard = bc.survival_band(f, ages), bc.hazard_band(f, ages)
    assert survival.method == hazard.method == method
    for found in (survival, hazard, bc.quantile_interval(f, [0.01, 0.5])):
        assert ((found.lower >= 0) & (found.lower <= found.estimate) & (found.estimate <= found.upper)).all()
        assert (found.lower < found.upper).any()
    assert (survival.upper <= 1).all()


@pytest.mark.parametrize("model", ["idub", "exponentiated_weibull", "generalized_gamma", "inverse_gaussian", "enh"])
def test_a_charts_band_is_not_widened_by_its_earliest_ages(model):
    f = bc.fit(bc.load_dataset("efron"), model)
    bands = bands_of(f, Observed(f.data))
    ages = bands.ages[seen := bands.ages > 50]
    assert bands.survival.lower[seen] == pytest.approx(bc.survival_band(f, ages).lower, abs=0.02)
    assert (np.diff(bands.survival.lower) <= 0).all()
    assert bands.survival.lower[0] > 0.9


def test_an_endpoint_gets_no_wald_interval_and_its_own_lies_beyond_the_data():
    f = bc.fit(bc.load_dataset("haupt"), "bt")
    assert list(bc.parameter_intervals(f, method="wald")) == ["beta"]
    eta = bc.parameter_intervals(f)["eta"]
    assert eta.lower == 465 < eta.upper


def test_a_limit_with_a_hard_end_does_not_hide_a_smooth_fit_that_is_nearly_as_likely():
    data = bc.load_dataset("haupt")
    limit, smooth = bc.fit(data, "idub"), bc.fit(data, "exponential_power")
    assert limit.limit_model == "power_function"
    assert limit.loglik - smooth.loglik < 0.5
    assert bc.survival_band(limit, 500).upper > smooth.distribution.sf(500) > 0


def test_bad_requests():
    limit = bc.fit(bc.load_dataset("aarset"), "idub")
    assert bc.parameter_intervals(limit) == {}
    with pytest.raises(ValueError, match="only the bootstrap"):
        bc.quantile_interval(limit, 0.1, method="wald")
    with pytest.raises(ValueError, match="confidence level"):
        bc.quantile_interval(limit, 0.1, level=95)
    with pytest.raises(ValueError, match="could not be fitted"):
        bc.survival_band(bc.fit(bc.LifeData.from_times([1]), "weibull"), 1)
