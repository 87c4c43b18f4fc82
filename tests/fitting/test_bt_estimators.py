"""Haupt and Schäbe's simple estimators."""

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.fitting.bt_estimators import bt_by_moments, bt_by_plot


def test_the_simple_bt_estimators():
    sample = bc.LifeData.from_times(bc.distribution("bt", beta=0.3, eta=50).ppf(np.arange(1, 2000) / 2000))
    assert bt_by_plot(sample).distribution.params == pytest.approx({"beta": 0.3, "eta": 50})
    moments = bt_by_moments(sample).distribution
    assert (moments.mean(), moments.var()) == pytest.approx((sample.lower.mean(), sample.lower.var()))
    assert "below the longest time" in bt_by_plot(bc.load_dataset("haupt")).caveat
    assert bt_by_moments(bc.load_dataset("kevlar")).distribution is None
    with pytest.raises(bc.DataError, match="complete data"):
        bt_by_plot(bc.load_dataset("efron"))
