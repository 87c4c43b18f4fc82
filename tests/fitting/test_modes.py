"""A Weibull for each failure mode."""

import pickle

import numpy as np
import pytest
from textbook import RNG, ranking

import bathtub_core as bc
from bathtub_core.fitting import fit_modes


def two_modes(shapes, size, seed):
    lives = RNG(seed).weibull(shapes, (size, len(shapes)))
    modes = np.array(["a", "b", "c"])[lives.argmin(axis=1)]
    return bc.LifeData.from_times(np.minimum(lives.min(axis=1), 1), lives.min(axis=1) < 1, mode=modes)


def test_modes_fitted_together_are_the_modes_fitted_apart():
    data = two_modes([0.6, 1.5, 5], 150, 0)
    together = bc.fit(data, "failure_modes")
    for i, apart in enumerate(fit_modes(data, "weibull").values(), 1):
        for name in ("scale", "shape"):
            assert together.params[f"{name}{i}"] == pytest.approx(apart.params[name], rel=1e-4)
            assert together.standard_errors[f"{name}{i}"] == pytest.approx(apart.standard_errors[name], rel=1e-2)
    simulated, profiled = (bc.parameter_intervals(together, method=how)["shape1"] for how in ("bootstrap", "profile"))
    assert (simulated.lower, simulated.upper) == pytest.approx((profiled.lower, profiled.upper), rel=0.05)
    d = bc.distribution(together.model, **together.params)
    assert together.loglik == pytest.approx(np.where(data.failed, d.logpdf(data.lower), d.logsf(data.lower)).sum())


def test_a_recommended_fit_by_mode_works_wherever_a_recommended_fit_did():
    ranked = ranking("device_g")
    choice = ranked.recommended
    assert list(choice.params.values()) == pytest.approx([449.47, 0.67099, 340.38, 4.3373], rel=1e-4)
    assert (len(ranked), ranked.weights[choice.model], len(ranked.weights)) == (len(bc.MODELS) + 1, 0, len(ranked))
    assert bc.goodness_of_fit(choice, 99)["ad"].pvalue > 0.05
    assert pickle.loads(pickle.dumps(ranked)).recommended.params == choice.params


def test_modes_that_age_alike_leave_the_weibull_recommended():
    ranked = bc.compare(two_modes([2, 2], 60, 1))
    assert (ranked.recommended.model, ranked.by_mode.status) == ("weibull", "converged")
    with pytest.raises(bc.DataError, match="two labelled modes"):
        bc.fit(bc.load_dataset("aarset"), "failure_modes")
