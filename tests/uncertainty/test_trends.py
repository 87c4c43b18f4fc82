"""Claims about the hazard's shape."""

from textbook import RNG

import bathtub_core as bc
from bathtub_core.analysis.summaries import fit_summary
from bathtub_core.uncertainty.trends import shape_support


def test_wear_out_is_claimed_only_when_the_data_show_it():
    def claims(shape, size):
        fits = [bc.fit(bc.LifeData.from_times(RNG(seed).weibull(shape, size)), "weibull") for seed in range(100)]
        return sum("units wear out" in fit_summary(f) for f in fits)

    assert claims(1, 15) <= 7
    assert claims(2.5, 15) >= 95
    wang = bc.load_dataset("wang")
    assert "probably increasing; a constant rate cannot be ruled out" in fit_summary(bc.fit(wang, "weibull"))
    assert shape_support(bc.fit(bc.load_dataset("coetzee"), "exponential")) == "contradicted"
    assert shape_support(bc.fit(bc.load_dataset("coetzee"), "bt_increasing")) == "unsupported"
    assert (
        shape_support(bc.fit(bc.LifeData.from_times(RNG(5).weibull(0.8, 150)), "exponential_power")) == "may not turn"
    )
