"""Results are plain values: frozen, and the same after pickling."""

import dataclasses
import gc
import pickle
import weakref

import numpy as np
import pytest
from textbook import ranking

import bathtub_core as bc

AGES = np.array([0.5, 20, 300])


def again(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("key", bc.MODELS)
def test_a_fit_and_its_distribution(key):
    f = next(each for each in ranking("turbine_cracks" if key == "weibull3" else "wang") if each.model == key)
    mean, copy = f.distribution.mean(), again(f)
    assert (copy.params, copy.loglik, copy.message) == (f.params, f.loglik, f.message)
    assert np.array_equal(copy.distribution.hazard(AGES), f.distribution.hazard(AGES))
    assert copy.distribution.mean() == mean
    for value, name in ((f, "loglik"), (f.distribution, "record")):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(value, name, None)


def test_a_ranking_with_its_intervals():
    ranked = ranking("wang")
    found = bc.quantile_interval(ranked, 0.1)
    assert (bc.quantile_interval(again(ranked), 0.1), again(found)) == (found, found)
    assert (again(ranked).weights, again(ranked).recommendation) == (ranked.weights, ranked.recommendation)
    with pytest.raises(AttributeError):
        ranked.weights = {}


def test_a_distribution_built_from_a_function():
    built = bc.from_ttt(lambda u: u**0.7, mean=100)
    assert np.array_equal(again(built).sf(AGES), built.sf(AGES))


def test_intervals_leave_a_fit_unchanged_and_do_not_keep_it_alive():
    f = bc.fit(bc.load_dataset("wang"), "weibull")
    bc.optimal_replacement(f, 1, 5).interval()
    size = len(pickle.dumps(f))
    bc.quantile_interval(f, 0.1, method="bootstrap")
    assert len(pickle.dumps(f)) < 1.2 * size
    alive = weakref.ref(f)
    del f
    gc.collect()
    assert alive() is None
