"""The papers' results, and the computations behind the demonstrations."""

import json
import math

import numpy as np
import pytest
from scipy import integrate, stats

import bathtub_core as bc
from bathtub_core.charts.shape_maps import PLANES
from bathtub_core.fitting.bt_estimators import bt_by_moments, bt_by_plot
from bathtub_core.learn import model_lessons, ttt_lessons, winner_lesson
from bathtub_core.learn.experiments import SCHEMES, on_the_ridge, simulate, through_points, up_the_spike
from bathtub_core.learn.papers import PAPERS
from bathtub_core.models.shape import shapes_over

LESSONS = ttt_lessons.LESSONS | model_lessons.LESSONS
PGW = "power_generalized_weibull"
# Where a paper's value is not reproduced, or it gives none: the independently recomputed one.
RECOMPUTED = {
    "aarset": {},
    "dimitrakopoulou": {
        "Transceiver: K-S p-value": 0.968,
        "Kevlar: K-S p-value": 0.447,
        "Transceiver: ln L": -99.1184,
        "Kevlar: ln L": -102.8006,
        "Kevlar: information I₂₃": 96.20,
        "Failure share π₁ for α = 3": 0.69698,
        "Failure share π₂ for α = 3": 0.26109,
        "Failure share π₃ for α = 3": 0.04193,
    },
    "barriga": {
        "Efron, IDUB: AIC": 311.61,
        "Efron, exponentiated Weibull: AIC": 311.46,
        "Efron, true data, IDUB: ln L": -293.1255,
        "Efron, true data, Exponentiated Weibull: ln L": -293.0597,
        "Aarset, IDUB: AIC at the printed point": 463.69,
        "Aarset, IDUB: least AIC": 445.77,
        "Aarset, exponentiated Weibull: least AIC": 445.77,
    },
    "wang": {
        "Aarset, Finite support (FSM): ln L": -216.56,
        "Aarset, Exponentiated Nadarajah–Haghighi: ln L": -233.16,
        "Wang, Modified Weibull extension: ln L": -109.12,
        "Wang, Exponentiated Nadarajah–Haghighi: ln L": -109.17,
        "Wang, DTM: σ": 693.9,
        "Aarset, modified Weibull extension: λ": 0.00876,
        "Aarset: best ln L of a finite-life model": -202.146,
    },
    "haupt": {
        "Probability plot: intercept": 157.77,
        "Probability plot: slope": 289.29,
        "Probability plot: T": 447.06,
        "Probability plot: β": 0.2727,
        "Maximum likelihood: β": 0.3336,
        "Maximum likelihood: ln L": -108.9181,
        "On Wang's data: β": 0.24206,
        "On Wang's data: T": 420.0,
        "On Wang's data: ln L": -107.4275,
    },
}
AGREEING = {"aarset": 2, "dimitrakopoulou": 19, "barriga": 7, "wang": 38, "haupt": 5}


@pytest.mark.parametrize("key", PAPERS)
def test_papers(key):
    checks = {check.what: check for check in PAPERS[key].checks()}
    for what, value in RECOMPUTED[key].items():
        assert checks[what].ours == pytest.approx(value, abs=0.6 * 10.0 ** -len(str(value).partition(".")[2])), what
    assert sum(check.agrees for check in checks.values()) == AGREEING[key]
    assert all(check.agrees or check.reason or not check.printed for check in checks.values())
    assert all(figure["data"] for _, figure in PAPERS[key].figures())


@pytest.mark.parametrize("key", LESSONS)
def test_every_demonstration_at_both_ends_of_every_slider(key):
    lesson = LESSONS[key]
    for case in lesson.cases or [""]:
        sliders = lesson.sliders(case)
        start = {slider.name: slider.checked(slider.start) for slider in sliders}
        for values in [start, *(start | {s.name: end} for s in sliders for end in (s.low, s.high))]:
            scene = lesson.draw(case, values, bc.distribution("weibull", scale=1, shape=2))
            assert scene.sentence
            assert "nan" not in json.dumps([scene.sentence, scene.facts, scene.figure], allow_nan=False).lower().split()


def test_the_ttt_curve_inflects_where_the_hazard_turns():
    for shape in ("bathtub", "unimodal"):
        d = bc.distribution(PGW, **bc.MODELS[PGW].preset(shape))
        u = d.cdf(d.hazard_shape().turning_points[0])
        before, after = (np.diff(d.ttt(u + side + np.array([-1e-3, 0, 1e-3])), 2)[0] for side in (-0.005, 0.005))
        assert (before > 0 > after) if shape == "bathtub" else (before < 0 < after)


def test_power_is_the_level_when_the_hazard_is_constant():
    def power(case):
        return float(LESSONS["aarset"].draw(case, {"size": 50, "seed": 2}, None).facts["Power at 5%"].rstrip("%"))

    assert power("constant") == pytest.approx(5, abs=2.5)
    assert power("aarset") > 90


@pytest.mark.parametrize(
    ("key", "falls"),
    [
        (PGW, lambda alpha, beta: (beta < 1, alpha * beta < 1)),
        ("fire", lambda alpha, beta: (alpha < 1, alpha < 1 and beta == 0)),
        ("bt", lambda beta, eta: (beta < 1, False)),
    ],
)
def test_shape_maps_have_the_papers_regions(key, falls):
    """`falls` says whether the hazard falls at first, and whether it falls in the end."""
    plane = PLANES[key]
    kinds = {(1, 0): "bathtub", (0, 1): "unimodal", (1, 1): "decreasing", (0, 0): "increasing"}
    xs, ys = plane.xs[::2] * 1.01, plane.ys * 1.02
    expected = [[kinds[falls(x, y)] for x in xs] for y in ys]
    assert shapes_over(bc.MODELS[key], plane.x, xs, plane.y, ys).tolist() == expected


def test_the_idub_map_is_the_shape_of_each_point():
    betas, thetas = np.array([0.15, 0.3, 0.4, 0.8]), np.array([0.5, 2, 5])
    single = [[bc.distribution("idub", alpha=1, beta=b, theta=t).hazard_shape().kind for b in betas] for t in thetas]
    assert shapes_over(bc.MODELS["idub"], "beta", betas, "theta", thetas).tolist() == single


def test_competing_risks():
    d = bc.distribution(PGW, alpha=3, beta=0.6, lam=2)
    risks, ages = bc.competing_risks(d), np.array([0.01, 0.3, 2])
    assert risks.shares == pytest.approx([0.69698, 0.26109, 0.04193], abs=6e-6)
    assert sum(part.hazard(ages) for part in risks.components) == pytest.approx(d.hazard(ages))
    direct = [
        integrate.quad(lambda t, part=part: part.hazard(t) * d.sf(t), 0.05, 0.2)[0] / d.sf(0.05)
        for part in risks.components
    ]
    assert risks.probabilities(0.05, 0.2) == pytest.approx(direct)
    with pytest.raises(ValueError, match="whole alpha"):
        bc.competing_risks(bc.distribution(PGW, alpha=2.5, beta=1, lam=1))


def test_the_four_transformations_give_scipys_laws():
    a, b = 1.7, 0.6
    d = bc.distribution(PGW, alpha=a, beta=b, lam=2)
    t = d.ppf([0.05, 0.5, 0.95])
    g = 1 + 2 * t**b
    laws = (
        stats.truncweibull_min(a, 1, np.inf).sf(g),
        stats.expon.sf(g**a - 1),
        stats.gompertz(1, scale=1 / a).sf(np.log(g)),
    )
    for survival in (*laws, stats.exponpow(b, scale=a ** (-1 / b)).sf(np.log(g) ** (1 / b))):
        assert survival == pytest.approx(d.sf(t))


@pytest.mark.parametrize(
    ("phi", "expected"),
    [
        (lambda u: 3.75 * (0.2 * u + 0.4 * u**2 - u**3 / 3), bc.distribution("bt", beta=0.2, eta=7)),
        (through_points(ttt_lessons.CURVES["cubic"]), bc.distribution("bt", beta=0.2, eta=7)),
        (lambda u: 3 * u**2 - 2 * u**3, bc.distribution("bt", beta=0, eta=7)),
        (lambda u: math.pow(u, 1), bc.distribution("exponential", scale=3)),
        (bc.distribution("weibull", scale=2, shape=3).ttt, bc.distribution("weibull", scale=2, shape=3)),
    ],
)
def test_from_ttt(phi, expected):
    d, ages = bc.from_ttt(phi, mean=expected.mean()), expected.ppf([0.001, 0.1, 0.5, 0.9, 0.999])
    for curve in ("cdf", "pdf", "hazard", "mean_residual_life"):
        assert getattr(d, curve)(ages) == pytest.approx(getattr(expected, curve)(ages), rel=1e-5)
    assert (d.mean(), d.var(), d.ppf(0.3)) == pytest.approx(
        (expected.mean(), expected.var(), expected.ppf(0.3)), rel=1e-5
    )
    assert d.hazard_shape().kind == expected.hazard_shape().kind
    assert bc.optimal_replacement(d, 1, 5).age == pytest.approx(bc.optimal_replacement(expected, 1, 5).age, rel=1e-3)


@pytest.mark.parametrize(
    ("phi", "cause"),
    [
        (lambda u: u / 2, "from 0 to 1"),
        (lambda u: u + 0.3 * np.sin(2 * np.pi * u), "falls"),
        (lambda u: np.interp(u, [0, 0.3, 0.6, 1], [0, 0.5, 0.5, 1]), "level"),
        (lambda u: np.log(u), "no finite value"),
        (lambda u: (u + (u > 0.5)) / 2, "jumps"),
    ],
)
def test_what_is_no_ttt_curve(phi, cause):
    with pytest.raises(ValueError, match=cause):
        bc.from_ttt(phi)


def test_the_simple_bt_estimators():
    sample = bc.LifeData.from_times(bc.distribution("bt", beta=0.3, eta=50).ppf(np.arange(1, 2000) / 2000))
    assert bt_by_plot(sample).distribution.params == pytest.approx({"beta": 0.3, "eta": 50})
    moments = bt_by_moments(sample).distribution
    assert (moments.mean(), moments.var()) == pytest.approx((sample.lower.mean(), sample.lower.var()))
    assert "below the longest time" in bt_by_plot(bc.load_dataset("haupt")).caveat
    assert bt_by_moments(bc.load_dataset("kevlar")).distribution is None
    with pytest.raises(bc.DataError, match="complete data"):
        bt_by_plot(bc.load_dataset("efron"))


def test_the_ridge_and_the_spike():
    ridge = [on_the_ridge(beta)[0] for beta in (1, 10, 100, 10_000, 1e7)]
    assert ridge == sorted(ridge)
    assert ridge[-1] == pytest.approx(-219.8851, abs=1e-4)
    assert up_the_spike(82.335, None)[0] == pytest.approx(-206.096, abs=1e-3)
    spike = {"scale1": 61.663, "shape1": 0.70249, "scale2": 86, "shape2": 1e12}
    at_spike = bc.fit(bc.load_dataset("aarset"), "additive_weibull", fixed=spike).loglik
    assert up_the_spike(1e12, None)[0] > at_spike == pytest.approx(-192.0, abs=0.05)
    assert (np.diff([up_the_spike(shape, None)[0] for shape in np.geomspace(1e4, 1e12, 25)]) > 0).all()
    assert up_the_spike(1e12, 1)[0] < up_the_spike(85, 1)[0]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_simulation_censors_the_share_asked_for(scheme):
    d = bc.distribution("weibull", scale=5, shape=2)
    data = simulate(d, 4000, 1, scheme, 0.3)
    assert data.n_censored / data.n == pytest.approx(0 if scheme == "none" else 0.3, abs=0.02)
    assert data.fingerprint == simulate(d, 4000, 1, scheme, 0.3).fingerprint
    assert bc.fit(data, "weibull").params == pytest.approx(d.params, rel=0.05)


def test_a_weibull_fit_to_an_early_stop_overestimates_the_mean():
    truth = bc.distribution("bt", beta=0.02, eta=100)
    assert bc.fit(simulate(truth, 2000, 1, "failures", 0.65), "weibull").distribution.mean() > 1.5 * truth.mean()


def test_the_winner_of_many_models_misleads_on_the_opening_sample():
    seed, size = (int(slider.start) for slider in winner_lesson.SLIDERS)
    sentence = winner_lesson.draw(size, seed, lambda *_: None).sentence
    assert "its own 95% interval misses" in sentence
    assert sentence.endswith("recommends the Weibull model, and its interval across models holds it.")
