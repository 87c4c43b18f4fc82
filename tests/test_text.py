"""Numbers in sentences, and terms that explain themselves."""

import math

import pytest

from bathtub_core.analysis.glossary import as_explained_html
from bathtub_core.text import as_supported, duration, rounded_down


@pytest.mark.parametrize(
    ("found", "said"),
    [
        ((3903.1, 2094.2, 22144), (3900, 2100, 22000)),
        ((184.712, 184.53, 184.91), (184.7, 184.5, 184.9)),
        ((11463, 10809, 14292), (11500, 10800, 14300)),
        ((0.012345, 0.0011, math.inf), (0.012, 0.0011, math.inf)),
        ((math.inf, 1234, math.inf), (math.inf, 1200, math.inf)),
        ((0, 0, 17.77), (0, 0, 18)),
        ((1.2345, 1.2345, 1.2345), (1.2345, 1.2345, 1.2345)),
    ],
)
def test_a_sentence_keeps_the_digits_that_its_interval_supports(found, said):
    assert as_supported(*found) == said


def test_at_least_is_never_rounded_up():
    assert [rounded_down(value, 2) for value in (7999.9, 8000, 0.29, math.inf)] == [7900, 8000, 0.29, math.inf]


def test_a_time_names_its_unit_if_it_has_one():
    units = ("", "hours", "thousands of cycles")
    assert [duration(1, unit) for unit in units] == ["1", "1 hour", "1 thousand cycles"]


def test_terms_are_explained_once_and_the_rest_stays_text():
    marked = as_explained_html("<b>B10 life</b>, ΔAICc and ΔAICc of pump B12")
    assert (marked.count("<abbr"), "10% of the units" in marked, "<b>" in marked) == (2, True, False)
