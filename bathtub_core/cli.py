"""The `bathtub` command: the dashboard, a ranking, or a report."""

import argparse
import contextlib
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

from bathtub_core.analysis import saved, summaries, tables
from bathtub_core.analysis.answers.life import b_life_words
from bathtub_core.analysis.decision_model import USELESS, DecisionModel
from bathtub_core.analysis.questions import Questions
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import as_text
from bathtub_core.analysis.views import views_of
from bathtub_core.analysis.views.base import Headline
from bathtub_core.data import DATASETS, LifeData, load_dataset
from bathtub_core.data.life_data import GROUP, Level, level_name
from bathtub_core.data.stress_laws import LAWS
from bathtub_core.fitting import Fit, Ranking, compare
from bathtub_core.models import FITTED, Distribution, catalogue_model
from bathtub_core.report.document import html_report
from bathtub_core.terminal import write
from bathtub_core.text import duration, number, printable
from bathtub_core.uncertainty.goodness import plain_ks
from bathtub_core.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        from bathtub_core.ui.launch import launch

        return launch(words)
    try:
        arguments = _parser().parse_args(words)
        write(arguments.run(arguments), sys.stdout)
    except ValueError as error:
        write(f"bathtub: {printable(str(error))}", sys.stderr)
        return 2
    except BrokenPipeError:  # whoever was reading has had enough; Python would complain again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    about = "With no command, starts the dashboard and passes Streamlit's flags on, such as --server.port 8600."
    parser = _Parser(prog="bathtub", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="fit | report")
    fit = commands.add_parser("fit", help="fit and rank models", allow_abbrev=False)
    fit.add_argument("--model", action="append", metavar="KEY", help="may be repeated; all models if left out")
    fit.add_argument("--json", action="store_true", help="print strict JSON")
    fit.set_defaults(run=_fit)
    report = commands.add_parser("report", help="write an HTML report", allow_abbrev=False)
    report.add_argument("-o", "--output", required=True, metavar="FILE", type=Path)
    report.add_argument("--model", metavar="KEY", help="the recommended model if left out")
    asking = f"a decision's input, which also puts it in the report; one of: {', '.join(asdict(Questions()))}"
    _add_pairs(report, "--ask", "NAME=VALUE", asking)
    report.set_defaults(run=_report)
    for command in (fit, report):
        command.add_argument("source", help=f"a data file, a saved analysis (.json), or one of: {', '.join(DATASETS)}")
        command.add_argument("--resolution", type=float, metavar="STEP", help="what the times were rounded to")
        _add_pairs(command, "--only", "CONDITION=LEVEL", "such as Volts=200, group=new, or group!=old")
        _add_pairs(command, "--stress", "CONDITION=LAW", f"one of: {', '.join(LAWS)}")
        _add_pairs(command, "--at", "CONDITION=VALUE", "the use condition")
        command.add_argument("--renewed", action="store_true", help="take a repair log's gaps as lifetimes")
        _add_reading_flags(command.add_argument_group("reading a file"))
    return parser


def _add_pairs(parser: argparse._ActionsContainer, flag: str, form: str, about: str) -> None:
    parser.add_argument(flag, action="append", default=[], metavar=form, help=about)


def _add_reading_flags(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--sheet", metavar="NAME")
    group.add_argument("--header-row", type=int, metavar="LINE", help="0 for no header")
    _add_pairs(group, "--column", "ROLE=NAME", "such as time=Hours")
    group.add_argument("--failure-codes", nargs="+", metavar="CODE", help="the status codes that mean a failure")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help='"." or ","')
    group.add_argument("--day-first", action="store_const", const=True)
    group.add_argument("--month-first", action="store_const", const=False, dest="day_first")
    group.add_argument("--population", metavar="FILE", help="a register or the sales: a second file, or a sheet's name")
    group.add_argument("--population-sheet", metavar="NAME")
    group.add_argument("--in-service", metavar="YYYY-MM-DD", help='when the ages start, or "first" for each first row')
    group.add_argument("--observed-from", metavar="YYYY-MM-DD", help="when the records begin")
    group.add_argument("--observed-until", metavar="DATE_OR_AGE", help="for units without an end of their own")
    group.add_argument("--warranty", type=float, metavar="LENGTH", help="claims are on record only up to this age")
    group.add_argument("--limit", type=float, metavar="VALUE", help="the reading at which a unit has failed")
    group.add_argument("--repeats", choices=["keep", "drop"], help="for events that stand twice")
    group.add_argument("--zero-failures", choices=["drop", "left-censored"], help="for failures at time 0")
    group.add_argument("--skip-bad-rows", action="store_true")
    group.add_argument("--unit", help="the time unit's name")
    group.add_argument("--encoding")
    group.add_argument("--kind", metavar="KIND", help="lifetimes, repairs, inspections, warranty, exposure or readings")
    group.add_argument("--returns", choices=["interval", "exact"], help="when a warranty return failed")
    group.add_argument("--no-failures", action="store_true", help="confirms that no unit failed")


def _analysis(arguments: argparse.Namespace) -> Analysis:
    if arguments.source in DATASETS and not Path(arguments.source).is_file():
        analysis = Analysis(load_dataset(arguments.source), arguments.source)
    else:
        analysis = _from_file(arguments)
    if arguments.renewed:
        analysis.renew(True)
    if arguments.resolution is not None:
        analysis.resolution = arguments.resolution
    for condition, text in _pairs(arguments.only, "--only needs CONDITION=LEVEL, such as Volts=200").items():
        _narrow(analysis, condition, text)
    if stress := _pairs(arguments.stress, "--stress needs CONDITION=LAW, such as temp_C=arrhenius"):
        analysis.apply_laws(stress)
    if use := _pairs(arguments.at, "--at needs CONDITION=VALUE, such as temp_C=130"):
        analysis.use_at(use)
    return analysis


def _pairs(texts: list[str], form: str) -> dict[str, str]:
    if malformed := [text for text in texts if "=" not in text]:
        raise ValueError(f"{form}, not {malformed[0]!r}.")
    return {name: value for name, _, value in (text.partition("=") for text in texts)}


def _narrow(analysis: Analysis, condition: str, text: str) -> None:
    group, levels, without, name = analysis.group, analysis.levels, analysis.without, condition.removesuffix("!")
    is_group = name.lower() == GROUP and name not in analysis.source.conditions and analysis.source.groups
    if name != condition and condition not in analysis.source.conditions:
        without = without | {GROUP if is_group else name: _level(analysis.source, name, text)}
    elif is_group:
        group = text
    else:
        levels = levels | {condition: _level(analysis.source, condition, text)}
    analysis.narrow(group, levels, without)


def _level(data: LifeData, condition: str, text: str) -> Level:
    if condition in data.conditions and data.conditions[condition].dtype != object:
        with contextlib.suppress(ValueError):
            return float(text)
    return text or None


def _from_file(arguments: argparse.Namespace) -> Analysis:
    from bathtub_core.analysis.origins import origin_of  # these bring in pandas, which the launcher does not need
    from bathtub_core.reading import Recipe, load, read_from

    if arguments.source.lower().endswith(".json"):
        load(arguments.source)  # for its message if the file is missing; its size limit is for data files only
        return saved.loads(Path(arguments.source).read_bytes())
    arguments.columns = _pairs(arguments.column, "--column needs ROLE=NAME, such as time=Hours")
    given = Recipe(**{name: value for name, value in vars(arguments).items() if name in vars(Recipe())})
    reading = read_from(arguments.source, arguments.population, given)
    return Analysis(reading.result(), None, origin_of(reading))


def _fit(arguments: argparse.Namespace) -> str:
    analysis = _analysis(arguments)
    data, views = analysis.data, views_of(analysis)
    if arguments.model:
        ranking = compare(data, arguments.model, resolution=analysis.resolution, stress=analysis.stress)
        ranking = ranking.at(analysis.use_condition) if analysis.stress else ranking
    else:  # the views ask for this one too
        ranking = analysis.ranking()
    source = ranking if len(ranking) > 1 and ranking.recommended else next(iter(ranking))
    lead = views.lead(source)
    if arguments.json:
        return _as_json(analysis, ranking, " ".join(answer.sentence for answer in lead))
    paragraphs = [_lines(f"{analysis.title}: {views.summary()}", *analysis.notes, *views.caveats())]
    paragraphs += [_lines(*analysis.doubts)] * bool(data.doubts)
    paragraphs += [_lines(answer.sentence, answer.support, *as_text(answer.details).split("\n")) for answer in lead]
    paragraphs.append(as_text(tables.ranking_table(ranking)))
    if len(ranking) > 1:
        paragraphs.append(_lines(ranking.recommendation))
    for f in ranking if arguments.model else filter(None, [ranking.recommended]):
        summary = summaries.fit_summary(f, bool(arguments.model)), f.message
        if not f.distribution:
            paragraphs.append(_lines(*summary))
            continue
        model = DecisionModel.of_fit(f if arguments.model else ranking, ranking, analysis.observed_by(f))
        estimates = as_text(tables.estimates_table(f)).split("\n")
        paragraphs.append(_lines(*summary, *estimates, _headline(views.headline(), model)))
        paragraphs += [_lines(each.sentence, *as_text(each.details).split("\n")) for each in views.findings(f)]
    for topic in views.instead_of_a_fit.values() if not (arguments.model and data.has_ages) else ():
        found = topic.answer(bound := DecisionModel.of_bound(analysis), bound.asked(analysis.questions))
        paragraphs.append(_lines(found.sentence, *found.caveats, *as_text(found.details).split("\n")))
    if analysis.resolution is None and (advice := summaries.ties_advice(data)):
        paragraphs.append(_lines(f"{advice} Use --resolution."))
    return "\n\n".join(paragraphs)


def _lines(*lines: str) -> str:
    """A line break in a user's unit or name must not start a line of its own."""
    return "\n".join(map(printable, filter(None, lines)))


def _headline(headline: Headline, model: DecisionModel) -> str:
    source, level = model.source, model.level
    assert not isinstance(source, Distribution)
    whose = "across the models that the data allow" if isinstance(source, Ranking) else "if this model is right"
    try:
        found = headline.interval(source, level)
    except ValueError as error:
        return f"{headline.label}: no interval. {error}"
    if headline.is_age and (model.runs_away(found.upper) or found.lower < max(USELESS * found.estimate, model.start)):
        return f"{headline.label}, {whose}: {b_life_words(model, 10)}"
    limits = f"{level:.0%} interval {number(found.lower)} to {number(found.upper)}"
    return f"{headline.label}: {duration(found.estimate, headline.unit)}; {limits}, {whose}."


def _as_json(analysis: Analysis, ranking: Ranking, verdict: str) -> str:
    data, choice = analysis.data, ranking.recommended
    totals = {name: getattr(data, name) for name in ("n", "n_failed", "n_censored", "n_systems", "total_time", "unit")}
    result = {
        "data": totals | {"notes": analysis.notes + views_of(analysis).caveats(), "doubts": data.doubts},
        "verdict": verdict,
        "fits": [_fit_fields(f, ranking) for f in ranking],
        "use": analysis.use_condition,
        "recommended": choice and choice.model,
        "recommendation": ranking.recommendation,
        "by_mode": ranking.by_mode and _fit_fields(ranking.by_mode, ranking),
        "recommended_variant": _fit_fields(choice, ranking) if choice and choice.is_variant else None,
    }
    strict = json.loads(json.dumps(result), parse_constant=lambda _: None)  # NaN and the infinities become null
    return json.dumps(strict, indent=2)


def _fit_fields(f: Fit, ranking: Ranking) -> dict[str, object]:
    names = ("model", "params", "standard_errors", "loglik", "aic", "aicc", "bic", "status", "message", "limit_model")
    return {name: getattr(f, name) for name in (*names, "frailty", "repair", "frailty_variance", "age_kept")} | {
        "coefficients": {
            name: {level_name(level): each for level, each in b.items()} if isinstance(b, dict) else b
            for name, b in f.coefficients.items()
        },
        "weight": ranking.weights[f.key],
        "ks": f.distribution and plain_ks(f.aligned, f.distribution).statistic,
        "hazard_shape": f.distribution and f.distribution.hazard_shape().kind,
    }


def _report(arguments: argparse.Namespace) -> str:
    analysis = _analysis(arguments)
    if arguments.model:
        analysis.choose(catalogue_model(arguments.model, FITTED).key)
    views_of(analysis).ask(_pairs(arguments.ask, "--ask needs NAME=VALUE, such as failure_cost=500"))
    if arguments.output.resolve() == Path(arguments.source).resolve():
        raise ValueError("The report would overwrite its own data. Choose another name after -o.")
    try:
        arguments.output.write_text(html_report(analysis), encoding="utf-8", errors="replace")
    except OSError as error:
        raise ValueError(f"Cannot write {arguments.output}: {error.strerror}. Choose another place.") from None
    return _lines(f"Wrote {arguments.output}", *analysis.doubts)


if __name__ == "__main__":
    sys.exit(main())
