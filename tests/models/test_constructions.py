"""Distributions built from competing risks and from TTT curves."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import bathtub_core as bc
from bathtub_core.learn import ttt_lessons
from bathtub_core.learn.experiments import through_points

PGW = "power_generalized_weibull"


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
