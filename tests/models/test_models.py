"""Properties of every model in the registry, and agreement with SciPy and mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import bathtub_core as bc
from bathtub_core.models import RECORDS, Distribution

SHARES = np.array([1e-12, 1e-6, 0.01, 0.1, 0.5, 0.9, 0.99])


def examples(key):
    """The presets, and seeded draws from the typical ranges."""
    model, rng = bc.MODELS[key], np.random.default_rng(list(key.encode()))
    drawn = [
        {
            p.name: float(p.domain.from_line(rng.uniform(*p.domain.to_line(np.array(p.typical, float)))))
            for p in model.parameters
        }
        for _ in range(3)
    ]
    return [bc.distribution(key, **values) for values in [*map(model.preset, model.presets), *drawn]]


def inner_ages(d):
    """Quantiles that floating point can tell apart from 0 and from the end of life."""
    shares = SHARES * d.share_that_fails
    ages = d.ppf(shares)
    keep = (ages > 1e-280) & (ages < min(d.max_life * (1 - 1e-6), 1e280))
    return ages[keep], shares[keep]


every_model = pytest.mark.parametrize("key", bc.MODELS)


@every_model
def test_ppf_inverts_cdf(key):
    for d in examples(key):
        ages, shares = inner_ages(d)
        last_digit = d.pdf(ages) * np.spacing(ages) * ("threshold" in d.params)  # no float lies nearer to the quantile
        assert (np.abs(d.cdf(ages) - shares) <= 1e-8 * shares + last_digit).all()
        assert d.isf(d.sf(ages[shares > 1e-4])) == pytest.approx(ages[shares > 1e-4], rel=1e-7, abs=0)


@every_model
def test_pdf_integrates_to_cdf_and_hazard_is_pdf_over_sf(key):
    for d in examples(key):
        ages, _ = inner_ages(d)
        pieces = integrate.tanhsinh(
            lambda y, d=d: d.pdf(np.exp(y)) * np.exp(y), np.log(ages[:-1]), np.log(ages[1:]), minlevel=6
        )
        assert pieces.integral == pytest.approx(np.diff(d.cdf(ages)), rel=1e-6)
        assert d.hazard(ages) == pytest.approx(d.pdf(ages) / d.sf(ages), rel=1e-9, abs=0)


@every_model
@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_a_change_of_unit_changes_nothing(key, factor):
    for d in examples(key)[: len(bc.MODELS[key].presets)]:
        other = bc.distribution(key, **d.record.rescaled(d.params, factor))
        ages, shares = inner_ages(d)
        assert other.cdf(ages * factor) == pytest.approx(shares, rel=1e-7, abs=0)
        assert other.mean() == pytest.approx(d.mean() * factor, rel=1e-8)
        assert other.hazard_shape().kind == d.hazard_shape().kind


@every_model
def test_edges(key):
    for d in examples(key):
        ages = np.array([-1, 0, 1e-300, 1e-30, 1, 1e30, 1e300, np.inf])
        for curve in (d.pdf, d.cdf, d.sf, d.hazard, d.cumulative_hazard, d.mean_residual_life):
            assert (curve(ages) >= 0).all(), curve
        assert (d.cdf([-1, 0]).tolist(), d.pdf(-1), d.hazard(-1), d.ppf(0)) == ([0, 0], 0, 0, 0)
        assert (np.diff(d.cdf(ages)) >= 0).all()
        assert d.cdf(np.inf) == pytest.approx(d.share_that_fails)
        assert d.ppf(1) == d.max_life
        assert d.ttt([0, 1]).tolist() == [0, 1]
        assert np.isnan(d.ppf([-0.1, 1.1, np.nan])).all()
        if d.max_life < np.inf:
            beyond = d.max_life * np.array([1, 1.001, 50])
            assert (d.sf(beyond).tolist(), d.pdf(beyond[1:]).tolist()) == ([0, 0, 0], [0, 0])


@every_model
def test_presets_show_their_shape_and_turn_where_the_hazard_does(key):
    model = bc.MODELS[key]
    for shape in model.presets:
        d = bc.distribution(key, **model.preset(shape))
        assert d.hazard_shape().kind == shape
        for turn in d.hazard_shape().turning_points:
            before, at, after = d.hazard(turn * np.array([0.999, 1, 1.001]))
            assert (before - at) * (after - at) > 0


@every_model
def test_mean_residual_life_ttt_and_samples_agree_with_quadrature(key):
    d = bc.distribution(key, **bc.MODELS[key].preset())
    median = d.ppf(0.5 * d.share_that_fails)
    early = integrate.quad(d.sf, 0, median)[0]
    assert d.restricted_mean(median) == pytest.approx(early, rel=1e-7)
    if d.share_that_fails == 1:
        late = integrate.quad(d.sf, median, d.max_life)[0]
        assert (d.mean(), d.mean_residual_life(median)) == pytest.approx((early + late, 2 * late), rel=1e-7)
        assert d.ttt(0.5) == pytest.approx(early / (early + late), rel=1e-7)
    assert np.mean(d.rvs(4000, random_state=1) < median) == pytest.approx(d.cdf(median), abs=0.03)


@pytest.mark.parametrize(("key", "inner"), [(key, inner) for key, model in RECORDS.items() for inner in model.contains])
def test_a_model_contains_what_it_claims(key, inner):
    simpler = RECORDS[inner]
    values = {
        p.name: {"eta": 1.0, "threshold": 0.3, "fraction": 0.7}.get(p.name, 1.3 + 0.2 * i)
        for i, p in enumerate(simpler.parameters)
    }
    outer = Distribution(RECORDS[key], {"eta": 1.0} | dict(RECORDS[key].contains[inner](**values)))
    ages = np.array([0.5, 0.7, 0.9])
    only_approached = inner in ("frechet", "delayed_weibull")  # their parameters overflow long before the limit
    assert outer.cdf(ages) == pytest.approx(
        Distribution(simpler, values).cdf(ages), abs=0.02 if only_approached else 1e-6
    )


@pytest.mark.parametrize(
    ("key", "params", "peer"),
    [
        ("exponential", {"scale": 3}, stats.expon(scale=3)),
        ("weibull", {"scale": 3, "shape": 0.4}, stats.weibull_min(0.4, scale=3)),
        ("lognormal", {"mu": 1, "sigma": 2}, stats.lognorm(2, scale=math.e)),
        ("loglogistic", {"scale": 3, "shape": 3.5}, stats.fisk(3.5, scale=3)),
        ("gamma", {"scale": 3, "shape": 0.3}, stats.gamma(0.3, scale=3)),
        ("gamma", {"scale": 3, "shape": 400}, stats.gamma(400, scale=3)),
        ("inverse_gaussian", {"mean": 2, "shape": 5}, stats.invgauss(0.4, scale=5)),
        ("generalized_gamma", {"mu": 0, "sigma": 0.25, "q": 0.5}, stats.gengamma(4, 2, scale=0.5)),
        ("generalized_gamma", {"mu": 0, "sigma": 0.25, "q": -0.5}, stats.gengamma(4, -2, scale=2)),
        ("generalized_gamma", {"mu": 0, "sigma": 0.5, "q": 0}, stats.lognorm(0.5)),
        ("exponentiated_weibull", {"alpha": 2, "beta": 3, "theta": 0.2}, stats.exponweib(0.2, 3, scale=2)),
        ("exponential_power", {"alpha": 2, "beta": 0.7}, stats.exponpow(0.7, scale=2)),
        ("beta", {"p": 0.5, "q": 2.5, "eta": 4}, stats.beta(0.5, 2.5, scale=4)),
        ("power_function", {"p": 0.6, "eta": 4}, stats.powerlaw(0.6, scale=4)),
    ],
)
def test_against_scipy(key, params, peer):
    d, ages = bc.distribution(key, **params), peer.ppf([1e-8, 0.01, 0.5, 0.99, 1 - 1e-6])
    for curve in ("pdf", "cdf", "sf"):
        assert getattr(d, curve)(ages) == pytest.approx(getattr(peer, curve)(ages), rel=1e-7, abs=0)
    assert (d.mean(), d.var(), d.moment(3)) == pytest.approx((peer.mean(), peer.var(), peer.moment(3)), rel=1e-7)


def exponentiated(g, power):
    return -mp.log(-mp.expm1(power * mp.log(-mp.expm1(-g))))


# H as the sources print it.
PRINTED = {
    "power_generalized_weibull": lambda t, alpha, beta, lam: (1 + lam * t**beta) ** alpha - 1,
    "idub": lambda t, alpha, beta, theta: exponentiated(mp.exp((t / alpha) ** beta) - 1, theta),
    "exponentiated_weibull": lambda t, alpha, beta, theta: exponentiated((t / alpha) ** beta, theta),
    "enh": lambda t, alpha, beta, lam: exponentiated((1 + lam * t) ** alpha - 1, beta),
    "mwe": lambda t, alpha, beta, lam: lam * alpha * (mp.exp((t / alpha) ** beta) - 1),
    "modified_weibull": lambda t, a, b, lam: a * t**b * mp.exp(lam * t),
    "flexible_weibull": lambda t, alpha, beta: mp.exp(alpha * t - beta / t),
    "hjorth": lambda t, delta, theta, beta: delta * t * t / 2 + theta / beta * mp.log(1 + beta * t),
    "additive_weibull": lambda t, scale1, shape1, scale2, shape2: (t / scale1) ** shape1 + (t / scale2) ** shape2,
    "three_phase": lambda t, scale1, shape1, rate, scale2, shape2: (
        (t / scale1) ** shape1 + rate * t + (t / scale2) ** shape2
    ),
    "nmw": lambda t, alpha, beta, gamma, theta, lam: alpha * t**theta + beta * t**gamma * mp.exp(lam * t),
    "abxii": lambda t, c1, s1, k1, c2, s2, k2: k1 * mp.log(1 + (t / s1) ** c1) + k2 * mp.log(1 + (t / s2) ** c2),
    "fire": lambda t, alpha, beta, lam, eta: lam * (t / eta) ** alpha / (1 - t / eta) ** beta,
    "fire3": lambda t, alpha, beta, eta: (t / eta) ** alpha / (1 - t / eta) ** beta,
    "dtm": lambda t, alpha, sigma, eta: (t / (sigma * (1 - t / eta))) ** alpha,
    "fsm": lambda t, beta, scale, eta: beta * mp.log(1 + t / scale) - mp.log(1 - t / eta),
    "bt": lambda t, beta, eta: -mp.log(1 + beta - mp.sqrt(beta**2 + (1 + 2 * beta) * t / eta)),
    "bt_increasing": lambda t, gamma, eta: -mp.log(1 - gamma + mp.sqrt(gamma**2 - (2 * gamma - 1) * t / eta)),
    "weibull_mixture": lambda t, weight, scale1, shape1, scale2, shape2: (
        -mp.log(weight * mp.exp(-((t / scale1) ** shape1)) + (1 - weight) * mp.exp(-((t / scale2) ** shape2)))
    ),
    "gamma": lambda t, scale, shape: -mp.log(mp.gammainc(shape, t / scale, regularized=True)),
    "lognormal": lambda t, mu, sigma: -mp.log(mp.ncdf((mu - mp.log(t)) / sigma)),
    "inverse_gaussian": lambda t, mean, shape: (
        -mp.log(
            mp.ncdf(-mp.sqrt(shape / t) * (t / mean - 1))
            - mp.exp(2 * shape / mean) * mp.ncdf(-mp.sqrt(shape / t) * (t / mean + 1))
        )
    ),
}


@pytest.mark.parametrize("key", PRINTED)
def test_both_tails_against_mpmath(key):
    d = bc.distribution(key, **bc.MODELS[key].preset())
    ages = np.minimum(d.age_at_cumulative_hazard([1e-25, 1e-6, 1, 30, 900]), d.max_life * (1 - 1e-7))
    with mp.workdps(500):
        params = {name: mp.mpf(value) for name, value in d.params.items()}
        for age in map(mp.mpf, ages):
            H, step = PRINTED[key](age, **params), age * mp.mpf("1e-40")
            hazard = (PRINTED[key](age + step, **params) - H) / step
            assert (d.cumulative_hazard(float(age)), d.hazard(float(age))) == pytest.approx(
                (float(H), float(hazard)), rel=1e-8, abs=0
            )


def test_generalized_gamma_is_smooth_through_the_lognormal():
    ages = [0.05, 1, 20]
    below, above = (bc.distribution("generalized_gamma", mu=0, sigma=1, q=q).sf(ages) for q in (0.99999e-3, 1.00001e-3))
    assert below == pytest.approx(above, rel=1e-6)


def test_closed_forms():
    bt = bc.distribution("bt", beta=0.2, eta=5)
    assert bt.mean() == pytest.approx((0.2 + 1 / 3) * 5 / 1.4, rel=1e-10)
    assert bt.var() == pytest.approx((5 / 1.4) ** 2 * (0.04 / 3 + 0.2 / 3 + 4 / 45), rel=1e-9)
    assert bt.pdf([0, 5]) == pytest.approx([1.4 / 2, 1.4 / 12])
    assert [bc.distribution("weibull", scale=2, shape=k).hazard(0) for k in (0.5, 1, 2)] == pytest.approx(
        [np.inf, 0.5, 0]
    )
    assert bc.distribution("exponential", scale=2).mean_residual_life([0, 5, 5000]) == pytest.approx(2)
    assert bc.distribution("fire", alpha=2, beta=0, lam=1, eta=1).sf(3) == pytest.approx(math.exp(-9))


def test_heavy_tails():
    assert bc.distribution("loglogistic", scale=1, shape=1).mean() == math.inf
    assert bc.distribution("loglogistic", scale=1, shape=2).var() == math.inf
    assert bc.distribution("loglogistic", scale=1, shape=1.01).mean() == pytest.approx(
        stats.fisk(1.01).mean(), rel=1e-8
    )
    defective = bc.distribution("weibull_defective", fraction=0.3, scale=1, shape=2)
    assert (defective.mean(), defective.ppf(0.5)) == (math.inf, math.inf)


@pytest.mark.parametrize(
    ("beta", "theta", "kind"), [(0.4, 2, "bathtub"), (0.5, 0.5, "bathtub"), (0.8, 2, "increasing"), (0.3, 5, "other")]
)
def test_idub_shapes_are_computed_not_taken_from_the_paper(beta, theta, kind):
    assert bc.distribution("idub", alpha=1, beta=beta, theta=theta).hazard_shape().kind == kind


@pytest.mark.parametrize(
    ("key", "params", "cause"),
    [
        ("bt", {"beta": -0.2, "eta": 1}, "0 or more"),
        ("bt_increasing", {"gamma": 0.8, "eta": 1}, "1 or more"),
        ("weibull", {"scale": math.nan, "shape": 1}, "greater than 0"),
        ("weibull", {"scale": 1}, "also needs: shape"),
        ("weibull", {"scale": 1, "shape": 1, "lam": 1}, "no parameter"),
        ("weibul", {}, "no model"),
    ],
)
def test_bad_parameters(key, params, cause):
    with pytest.raises(ValueError, match=cause):
        bc.distribution(key, **params)


@pytest.mark.parametrize("key", ["additive_weibull", "three_phase", "nmw", "abxii"])
@pytest.mark.parametrize("ages", [[0.01, 0.5, 1, 2], [1e-280, 1]], ids=["plain sum", "log space"])
def test_added_hazards_give_one_density_by_either_route(key, ages):
    steep = {name: 3.0 for name in ("shape1", "theta", "gamma", "c1") if name in bc.MODELS[key].names}
    d = bc.distribution(key, **bc.MODELS[key].preset() | steep)
    law = d.record.evaluate(np.array(ages), d.params)
    assert np.isfinite(law.log_pdf).all()
    assert law.log_pdf == pytest.approx(law.log_hazard - law.H, rel=1e-12)
