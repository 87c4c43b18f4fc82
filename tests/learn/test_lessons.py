"""The papers' results, and the computations behind the demonstrations."""

import json

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.learn import model_lessons, ttt_lessons, winner_lesson
from bathtub_core.learn.experiments import SCHEMES, on_the_ridge, simulate, up_the_spike
from bathtub_core.learn.papers import PAPERS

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
    sentence = winner_lesson.draw(size, seed).sentence
    assert "its own 95% interval misses" in sentence
    assert sentence.endswith("recommends the Weibull model, and its interval across models holds it.")
