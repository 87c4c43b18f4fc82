"""Saved files that cannot be opened."""

from pathlib import Path

import pytest

import bathtub_core as bc
from bathtub_core.analysis import saved

VERSION_1 = Path(__file__).parents[1] / "compatibility" / "analysis-v1.json"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version":1', '"version":99', "newer"),
        ('"resolution":0.5', '"resolution":1' + "0" * 400, "rounding"),
        ('"version":1', '"version":"x"', "damaged"),
        ("bathtub-analysis", "other", "not a saved"),
        ('"choices"', '"choice"', "missing"),
        ('"model":"weibull"', '"model":"weibul"', "no model"),
        ('"level":0.9', '"level":9', "level"),
        ('"lower":[', '"lower":[-1,', "damaged"),
        ('"shape":2.0', '"shape":-2', "greater than 0"),
        ('"horizon":300.0', '"horizon":"x"', "horizon"),
        ('"pins":[', '"pins":[3,', "wrong kind"),
        ("}}]}}", "", "cut short"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_with_the_reason(old, new, reason):
    text = VERSION_1.read_text()
    assert old in text
    with pytest.raises(bc.DataError, match=reason):
        saved.loads(text.replace(old, new))
