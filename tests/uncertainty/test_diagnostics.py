"""The doubt that Diagnose draws. benchmarks/diagnostics.py counts how often it holds the truth."""

import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.diagnostics import banded_curve, ttt_envelope


def strays(data):
    shares, lower, upper = ttt_envelope(data, 0.95)
    heights = np.interp(shares, Observed(data).ttt.u, Observed(data).ttt.phi)
    return bool(((heights < lower - 1e-9) | (heights > upper + 1e-9))[1:-1].any())


def test_a_bathtub_leaves_the_envelope_and_a_constant_rate_does_not():
    keys = ("aarset", "simulated_fleet", "valve_seats")
    assert [strays(bc.load_dataset(key)) for key in keys] == [True, True, False]
    lives = np.random.default_rng(0).exponential(size=50_000)
    assert [strays(bc.LifeData.from_times(lives**power)) for power in (1, 1.05)] == [False, True]


def test_turnbulls_band_on_one_schedule_is_the_binomial_one():
    data = bc.load_dataset("turbine_cracks")
    curve = banded_curve(Observed(data))
    exact = [stats.binomtest(round(data.n * share), data.n).proportion_ci(method="wilson") for share in curve.survival]
    assert np.column_stack([curve.lower, curve.upper]) == pytest.approx(np.array(exact), abs=0.015)
