"""The container refuses what is no life data."""

import numpy as np
import pytest

import bathtub_core as bc


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: bc.LifeData.from_times([]), "no units"),
        (lambda: bc.LifeData.from_times([1, -2]), "row 2 has -2"),
        (lambda: bc.LifeData.from_times([1, "x"]), "only numbers"),
        (lambda: bc.LifeData.from_times([1, np.nan]), "missing"),
        (lambda: bc.LifeData.from_times([0, 1]), "time 0"),
        (lambda: bc.LifeData.from_times([1, 2], [1, 2]), "failed must be"),
        (lambda: bc.LifeData.from_times([1, 2], [1]), "one for each row"),
        (lambda: bc.LifeData.from_times([1, 2], count=[1, 0.5]), "whole numbers"),
        (lambda: bc.LifeData.from_times([1, 2], entry=[0, 3]), "entry"),
        (lambda: bc.LifeData.from_intervals([2], [1]), "upper bound"),
        (lambda: bc.load_dataset("nope"), "aarset"),
    ],
)
def test_bad_data_name_the_cause(build, cause):
    with pytest.raises(bc.DataError, match=cause):
        build()
