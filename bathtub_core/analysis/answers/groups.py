"""Whether groups, or the levels of a category, differ; and their league table."""

from collections.abc import Callable

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.groups import group_charts, league_chart
from bathtub_core.charts.style import rate_title, time_title
from bathtub_core.data.life_data import GROUP
from bathtub_core.data.terms import terms_of
from bathtub_core.decisions.life_phases import Phases, own_phases
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.differences import CLEAR, pvalues
from bathtub_core.text import counted, duration, listed, number, p_value, percent, rounded
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.league import League, Standing, clearly_apart

MOST_CURVES, MOST_DRAWN = 12, 25
FEATURES: dict[str, Callable[[Phases], bool]] = {
    "early fall": lambda found: found.trend[:1] == (-1,),
    "hump": lambda found: bool(found.peaks),
    "rise": lambda found: 1 in found.trend,
}
HOW = "A raw rate is failures over exposure, whatever the ages, so it flatters or wrongs a group that is younger."


def telling_label(seen: Observed) -> str | None:
    """Of the group and the categories, the one whose levels differ most clearly."""
    found = {name: p for name, p in pvalues(seen.data).items() if seen.data.labels[name].dtype == object}
    return min(found, key=found.__getitem__, default=None)


def groups_differ(seen: Observed) -> bool:
    return (label := telling_label(seen)) is not None and pvalues(seen.data)[label] < CLEAR


def group_comparison(seen: Observed) -> Answer | None:
    if (label := telling_label(seen)) is None:
        return None
    data, league, differ = seen.data, League.of(seen.data, label, seen.level), groups_differ(seen)
    who, unit = "groups" if label == GROUP else f"levels of {label}", data.unit
    ages = f"from {number(league.start)} to " if league.start else "by "
    ages += duration(league.age, unit)
    rates, is_log = {each.name: each.rate for each in league.standings}, not terms_of(data).has_lives
    figure = f"{'Repairs each' if is_log else 'Failed'} {ages}" if league.shares else ""
    sentence = f"The {who} show no clear difference{' at like ages' * data.has_ages}."
    if differ:
        sentence = f"The {who} differ{_how_they_differ(league, rates, ages, is_log)}."
    said = [_mixture(seen, league)] if differ and data.has_ages and not is_log and len(rates) <= MOST_CURVES else []
    if reversal := league.reversal:
        lower = f"{reversal[0]} has a lower raw rate than {reversal[1]}"
        said.append(f"Age reverses the raw order: {lower}, yet it does worse by the same age.")
    if others := [name for name, p in pvalues(data).items() if p < CLEAR and name != label]:
        said.append(f"Life also differs with {listed(others)}, which may be the cause.")
    rows = [_row(each, label, figure, seen.level) for each in league.standings]
    drawn = {each.name for each in sorted(league.standings, key=lambda each: -each.exposure)[:MOST_DRAWN]}
    figures = {name: found for name, found in (league.shares or rates).items() if name in drawn}
    charts = [league_chart(figures, figure, unit, seen.level, in_percent=not is_log)]
    if data.has_ages and len(rates) <= MOST_CURVES:
        charts += group_charts(seen, {each.name: each.seen for each in league.standings})
    how = f"The test of a difference gives {p_value(pvalues(data)[label])}. {HOW * data.has_ages}"
    how += f" Left out for their small exposure: {counted(league.left_out, 'level')}." * bool(league.left_out)
    return Answer(sentence, [*charts], details=rows, support=" ".join(filter(None, said)), assumed=how)


def _how_they_differ(league: League, rates: dict[str, Interval], ages: str, is_log: bool) -> str:
    if is_log and (apart := clearly_apart(league.shares)):
        high, low = (number(league.shares[name].estimate, 2) for name in apart)
        return f": {ages}, a machine of {league.label} {apart[0]} has had {high} repairs, and one of {apart[1]} {low}"
    if apart := clearly_apart(league.shares):
        high, low = (percent(rounded(league.shares[name].estimate, 2)) for name in apart)
        return f": {ages}, {high} of {league.label} {apart[0]} have failed, and {low} of {league.label} {apart[1]}"
    if league.shares:
        return f", though not clearly in the {'repairs' if is_log else 'share failed'} {ages}"
    apart = clearly_apart(rates)
    return f": {apart[0]} fails clearly more often than {apart[1]}" if apart else ""


def _mixture(seen: Observed, league: League) -> str:
    pooled, own = own_phases(seen), [*filter(None, (own_phases(each.seen) for each in league.standings))]
    faked = [name for name, has in FEATURES.items() if pooled and own and has(pooled) and not any(map(has, own))]
    if not faked:
        return ""
    return (
        f"None of them alone shows the {listed(faked, 'or')} of the pooled failure rate. Mixing can fake that: as the "
        "weaker units die out, the pooled rate falls, which looks like early failures."
    )


def _row(standing: Standing, label: str, failed: str, level: float) -> Row:
    def limits(found: Interval, show: Callable[[float], str]) -> str:
        return f"{show(rounded(found.lower, 3))} to {show(rounded(found.upper, 3))}"

    data, share = standing.seen.data, standing.failed
    row: Row = {f"{label.capitalize() if label == GROUP else label} ": standing.name}  # the space keeps it from ours
    row |= {"Machines": len(data.systems)} if data.systems else {} if data.counts_events else {"Units": data.n}
    row |= {"Failures": data.n_failed, time_title(data.unit, "Exposure"): standing.exposure}
    row[rate_title(data.unit, "Raw rate")] = standing.rate.estimate
    row[f"{level:.0%} interval"] = limits(standing.rate, number)
    if failed:
        show = percent if terms_of(data).has_lives else number
        row[failed] = show(rounded(share.estimate, 4)) if share else "not watched over those ages"
        row[f"Its {level:.0%} interval"] = limits(share, show) if share else ""
    return row
