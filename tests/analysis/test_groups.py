"""Groups: whether they differ, their league table, and leaving one out."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from commands import run, strict
from scipy import stats

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.answers.groups import group_comparison
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.data.export import clean_table, to_csv
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.differences import pvalues
from bathtub_core.report.document import html_report
from bathtub_core.uncertainty.league import League


def fleet(units=1500, **groups):
    """Each group is a Weibull's scale and shape, and the age to which it was watched."""
    scale, shape, until = np.repeat([*groups.values()], units, axis=0).T
    rng = np.random.default_rng(0)
    lives, stops = scale * rng.weibull(shape), until * rng.uniform(0.8, 1, len(until))
    return bc.LifeData.from_times(
        np.minimum(lives, stops), lives < stops, group=np.repeat([*groups], units), unit="days"
    )


def for_scipy(data):
    return stats.CensoredData.right_censored(data.lower, ~data.failed)


YOUNG_AND_WORSE = fleet(old=(1000, 3, 1500), new=(700, 3, 430))
ALIKE = fleet(old=(1000, 3, 1500), new=(1000, 3, 700))


def test_the_league_table_is_kaplan_meiers_and_poissons():
    league = League.of(YOUNG_AND_WORSE, "group", 0.9)
    assert (league.age, [each.name for each in league.standings]) == (400, ["new", "old"])
    for each in league.standings:
        own = YOUNG_AND_WORSE.only_group(each.name)
        curve = stats.ecdf(for_scipy(own)).sf
        with warnings.catch_warnings(action="ignore"):  # SciPy has no limits where no unit has failed yet
            limits = curve.confidence_interval(0.9, method="log-log")
        theirs = [1 - side.evaluate(400) for side in (curve, limits.high, limits.low)]
        assert [each.failed.estimate, each.failed.lower, each.failed.upper] == pytest.approx(theirs)
        assert each.rate.upper == pytest.approx(stats.chi2.ppf(0.95, 2 * own.n_failed + 2) / 2 / own.lower.sum())


def test_a_group_without_failures_gets_the_binomial_bound_and_a_young_one_no_share():
    data = bc.LifeData.from_times([5, 10, 10, 1], [1, 0, 0, 0], [30, 70, 50, 9], group=list("aabc"))
    shares = League.of(data, "group", 0.95).shares
    assert (list(shares), shares["b"].upper) == (["a", "b"], pytest.approx(stats.binomtest(0, 50).proportion_ci().high))


def test_the_test_is_near_the_log_rank_test_and_sees_hazards_that_cross():
    data = fleet(300, a=(1000, 2, 500), b=(750, 2, 500))
    theirs = stats.logrank(*(for_scipy(data.only_group(name)) for name in "ab")).pvalue
    assert theirs < pvalues(data)["group"] < 10 * theirs < 0.02
    crossing = fleet(200, a=(1000, 0.8, 1500), b=(1080, 3, 1500))
    assert stats.logrank(*(for_scipy(crossing.only_group(name)) for name in "ab")).pvalue > 0.05
    assert pvalues(crossing)["group"] < 1e-4


def test_the_verdict_begins_with_groups_that_differ():
    analysis = Analysis(YOUNG_AND_WORSE, None, model="weibull", fitted=True)
    first, second = views_of(analysis).lead(analysis.fit())
    assert first.sentence.startswith("The groups differ: by 400 days,")
    assert "Age reverses the raw order: new has a lower raw rate than old" in first.support
    assert second.sentence.startswith("Taken together")
    assert "were pooled" in analysis.fit().message


def test_alike_groups_of_unlike_ages_draw_no_warning():
    data = replace(ALIKE, conditions={"Site": np.resize(np.array(list("xyz"), dtype=object), 3000)})
    assert views_of(Analysis(data, None)).groups is None
    assert "pooled" not in bc.fit(data, "weibull").message
    assert "no clear difference" in group_comparison(Observed(data)).sentence


def test_a_mixture_that_fakes_early_failures_is_called_one():
    mixed = fleet(good=(1000, 1, 1500), bad=(150, 1, 1500))
    assert "None of them alone shows the early fall" in group_comparison(Observed(mixed)).support
    assert "alone" not in group_comparison(Observed(fleet(a=(1000, 0.5, 900), b=(200, 0.5, 900)))).support


@pytest.mark.slow
def test_a_category_counts_like_a_group_and_its_names_stay_text():
    makers = np.where(YOUNG_AND_WORSE.group == "new", "<b>x</b>", "y").astype(object)
    data = replace(YOUNG_AND_WORSE, group=None, conditions={"Maker": makers}).select(slice(None, None, 3))
    page = html_report(Analysis(data, None))
    assert page.index("The levels of Maker differ") < page.index("Taken together") < page.index("of units last")
    assert "<b>x</b>" not in page


def test_a_numbered_batch_column_is_one_label():
    rows = zip(YOUNG_AND_WORSE.lower, YOUNG_AND_WORSE.failed, YOUNG_AND_WORSE.group == "new", strict=True)
    data = bc.read_data(b"Days,Failed,Batch\n" + "".join(f"{t},{int(f)},{b + 1}\n" for t, f, b in rows).encode())
    found = group_comparison(Observed(data))
    assert (list(data.labels), "of Batch 2 have failed" in found.sentence) == (["Batch"], True)


def test_exposure_by_age_gets_the_life_tables_shares():
    rows = bc.LifeData.from_intervals([0, 1, 0, 1, 2], [1, 2, 1, 2, 3], group=list("aabbb"))
    league = League.of(rows.against([50, 90, 10, 20, 600], [1000, 900, 1000, 1000, 1000]), "group", 0.95)
    assert [each.estimate for each in league.shares.values()] == pytest.approx(-np.expm1([-0.15, -0.03]))
    assert (league.age, league.reversal) == (2, ("a", "b"))


def test_early_failures_that_each_group_has_in_its_first_stretch_are_not_blamed_on_mixing():
    ages = np.tile(np.arange(6), 2)
    rows = bc.LifeData.from_intervals(ages, ages + 1, group=np.repeat(["a", "b"], 6))
    data = rows.against([90, 30, 28, 35, 80, 190, 200, 70, 50, 20, 10, 5], [3000] * 7 + [2500, 2000, 500, 100, 20])
    found = group_comparison(Observed(data))
    assert ("differ: by 4," in found.sentence, found.support) == (True, "")


def test_a_group_can_be_chosen_or_left_out(tmp_path, capsys):
    data = fleet(40, a=(10, 2, 15), b=(10, 2, 15), c=(3, 2, 15))
    (file := tmp_path / "fleet.csv").write_bytes(to_csv(clean_table(data)))

    def result(only):
        return strict(run(capsys, "fit", file, "--only", only, "--model", "weibull", "--json")[1])

    assert result("group=c")["data"]["total_time"] == pytest.approx(data.only_group("c").total_time)
    assert (result("group!=c")["data"]["n"], "differ" in result("group!=c")["verdict"]) == (80, False)
    assert result("group!=a")["verdict"].startswith("The groups differ")
    assert run(capsys, "fit", file, "--only", "group=d")[0] == run(capsys, "fit", file, "--only", "group!=d")[0] == 2
    (analysis := Analysis(data, None)).narrow(None, {}, {"group": "c"})
    assert saved.loads(saved.dumps(analysis)).data.groups == ["a", "b"]
    with pytest.raises(bc.DataError, match="no unit is left"):
        data.only_group("a").without_level("group", "a")
