"""An analysis as one JSON file. docs/formats.md describes it; every version must keep opening."""

import json
import math
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from bathtub_core.analysis.questions import AIMS, COUNTS, Questions, Scenario
from bathtub_core.analysis.state import LEVELS, MOST_PINS, Analysis, Origin, Setting, subset
from bathtub_core.data import DATASETS, Array, DataError, LifeData, load_dataset
from bathtub_core.data.checks import as_labels
from bathtub_core.data.life_data import LONGEST_TIME
from bathtub_core.models import FITTED, catalogue_model
from bathtub_core.version import __version__

FORMAT = "bathtub-analysis"
VERSION = 4
FLAGS = ("fitted", "compared", "overlay", "what_if", "renewed")
# What earlier versions lack, and what stands for it.
NEW_ROWS: dict[str, object] = {"conditions": {}, "system": None, "exposure": None, "doubts": []}
NEW_ROWS |= {"left_out": [], "recipe": {}, "headers": [], "files": []}
LEFT_OUT_BY_CHOICE = "as you chose."  # how those versions' notes on such rows end
NEW_CHOICES: dict[str, object] = {"levels": {}, "renewed": False, "stress": {}, "use_condition": {}}
NEW_CHOICES |= {"in_report": {}, "without": {}, "scenarios": []}
FIRST_QUESTIONS = 15  # how many version 1 has


def dumps(analysis: Analysis) -> str:
    return _text(_whole(_data(analysis), _choices(analysis)))


def data_text(analysis: Analysis) -> str:
    """A browser's tab keeps the data and the choices apart, since only the choices change often."""
    return _text(_data(analysis))


def choices_text(analysis: Analysis) -> str:
    return _text({"dataset": analysis.dataset, "choices": _choices(analysis)})


def from_texts(data: str | None, choices: str | None) -> Analysis:
    """Choices on a bundled set need no data. Without choices, the data get those of a fresh analysis."""
    try:
        kept = json.loads(choices or choices_text(Analysis(dataset=None)))
        key = kept["dataset"]
        rows = _data(Analysis(load_dataset(key), key)) if key else json.loads(data or "")
        return _opened(_whole(rows, kept["choices"]))
    except (KeyError, TypeError, RecursionError):
        raise DataError("What was kept is damaged.") from None


def _text(value: object) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def _whole(data: object, choices: object) -> dict[str, object]:
    return {"format": FORMAT, "version": VERSION, "written_by": __version__, "data": data, "choices": choices}


def _data(analysis: Analysis) -> dict[str, object]:
    data = analysis.source
    return {
        "name": data.name,
        "unit": data.unit,
        "dataset": analysis.dataset,
        **asdict(analysis.origin),
        "doubts": data.doubts,
        "truth": analysis.truth and asdict(analysis.truth),
        "lower": data.lower.tolist(),
        "upper": _with_nulls(data.upper),
        "count": data.count.tolist() if (data.count != 1).any() else None,
        "entry": data.entry.tolist() if data.entry.any() else None,
        "group": None if data.group is None else data.group.tolist(),
        "mode": None if data.mode is None else data.mode.tolist(),
        "system": None if data.system is None else data.system.tolist(),
        "exposure": None if data.exposure is None else data.exposure.tolist(),
        "conditions": {header: _with_nulls(values) for header, values in data.conditions.items()},
    }


def _choices(analysis: Analysis) -> dict[str, object]:
    return {
        **{name: getattr(analysis, name) for name in ("group", "model", "fixed", "resolution", "level", *FLAGS)},
        **{name: getattr(analysis, name) for name in ("levels", "without", "stress", "use_condition", "in_report")},
        "questions": asdict(analysis.questions),
        "scenarios": [each._asdict() for each in analysis.scenarios],
        "explored": asdict(analysis.explored),
        "pins": [asdict(pin) for pin in analysis.pins],
    }


def _with_nulls(values: Array) -> list[object]:
    """JSON has no infinity and no NaN."""
    items = values.astype(object)
    if values.dtype != object:
        items[~np.isfinite(values)] = None
    return list(items.tolist())


def loads(content: bytes | str) -> Analysis:
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise DataError("This file is cut short or is not JSON, so it cannot be a saved analysis.") from None
    return _opened(saved)


def _opened(saved: object) -> Analysis:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise DataError("This file is not a saved Bathtub analysis. To read life data, upload it as data instead.")
    version = saved.get("version")
    if type(version) is int and version > VERSION:
        raise DataError(f"This analysis was saved by a newer Bathtub (format {version}). Update Bathtub to open it.")
    try:
        _require(version in range(1, VERSION + 1), "its version is unknown")
        analysis = _analysis(NEW_ROWS | saved["data"], NEW_CHOICES | saved["choices"])
        if version in (1, 2, 3) and analysis.questions.burn_in_aim != "life":  # that alone put it in their report
            analysis.in_report.setdefault("Burn-in", True)
        return analysis
    except KeyError as error:
        reason = f"{error} is missing"
    except ValueError as error:
        reason = str(error).rstrip(".")
    except (TypeError, AttributeError, OverflowError):
        reason = "a value is of the wrong kind"
    raise DataError(f"This saved analysis is damaged: {reason}. Use another copy, or load the data again.")


def _analysis(rows: dict[str, Any], choices: dict[str, Any]) -> Analysis:
    data = _life_data(rows)
    bundled = rows["dataset"] in DATASETS and load_dataset(rows["dataset"]).fingerprint == data.fingerprint
    model = catalogue_model(choices["model"], FITTED)
    _require(choices["group"] in (None, *data.groups), "its group is not in its data")
    _require(choices["level"] in LEVELS, "its confidence level is not one on offer")
    subset(data, choices["group"], choices["levels"], choices["without"])
    resolution = choices["resolution"]
    _require(resolution is None or 0 < resolution < LONGEST_TIME, "its rounding is not a usable positive number")
    _require(all(isinstance(choices[name], bool) for name in FLAGS), "a switch is neither true nor false")
    _require(len(choices["pins"]) <= MOST_PINS, "it has too many pinned curves")
    fixed = {name: model.parameter(name).checked(value) for name, value in choices["fixed"].items()}
    analysis = Analysis(
        source=load_dataset(rows["dataset"]) if bundled else data,
        dataset=rows["dataset"] if bundled else None,
        origin=_origin(rows),
        truth=None if rows["truth"] is None else _setting(rows["truth"]),
        fixed=fixed,
        questions=_questions(choices["questions"]),
        scenarios=[_scenario(each, choices["questions"]) for each in choices["scenarios"]],
        explored=_setting(choices["explored"]),
        pins=[_setting(pin) for pin in choices["pins"]],
        **{name: choices[name] for name in ("group", "model", "level", *FLAGS)},
        levels=dict(choices["levels"]),
        without=dict(choices["without"]),
        in_report={topic: bool(wanted) for topic, wanted in choices["in_report"].items()},
        resolution=resolution and float(resolution),
    )
    if choices["stress"]:
        analysis.apply_laws(dict(choices["stress"]))
        analysis.use_at(choices["use_condition"])
        analysis.fixed = fixed
    return analysis


def _life_data(rows: dict[str, Any]) -> LifeData:
    _texts([rows["name"], rows["unit"]])
    upper = [math.inf if value is None else value for value in rows["upper"]]
    labels = {name: rows[name] for name in ("group", "mode", "conditions", "unit", "name")}
    counts = rows["count"] if rows["exposure"] is None else None  # a stretch without failures still counts
    data = LifeData.from_intervals(rows["lower"], upper, counts, rows["entry"], **labels)
    if rows["exposure"] is not None:
        data = data.against(rows["count"] or data.count, rows["exposure"])
    if (systems := as_labels(rows["system"], "system", len(data.count))) is not None:
        data = data.by_system(systems)
    return replace(data, doubts=_texts(rows["doubts"]))


def _origin(rows: dict[str, Any]) -> Origin:
    notes, left_out, headers, files = (_texts(rows[name]) for name in ("notes", "left_out", "headers", "files"))
    chosen = tuple(note for note in notes if note.endswith(LEFT_OUT_BY_CHOICE))
    others = tuple(note for note in notes if note not in chosen)
    return Origin(others, left_out + chosen, {**rows["recipe"]}, headers, files)


def _texts(saved: Any) -> tuple[str, ...]:
    _require(isinstance(saved, list | tuple), "its notes are not a list")
    _require(all(isinstance(text, str) for text in saved), "a name is not text")
    return tuple(saved)


def _setting(saved: dict[str, Any]) -> Setting:
    return Setting(saved["model"], Setting(saved["model"], saved["params"]).distribution.params)


def _scenario(saved: dict[str, Any], questions: dict[str, Any]) -> Scenario:
    checked, (topic,) = asdict(_questions(questions | saved["inputs"])), _texts([saved["topic"]])
    return Scenario(topic, {name: checked[name] for name in saved["inputs"]})


def _questions(saved: dict[str, Any]) -> Questions:
    values = {}
    for place, question in enumerate(fields(Questions)):
        value = saved[question.name] if place < FIRST_QUESTIONS else saved.get(question.name, question.default)
        if question.name == "burn_in_aim":
            _require(value in AIMS, "its burn-in aim is unknown")
        elif question.name == "shipments":
            _require(isinstance(value, str), "its shipments are not text")
        elif value is not None or getattr(Questions.fresh(), question.name) is not None:
            _require(type(value) in (int, float) and math.isfinite(value), f"its {question.name} is not a number")
            _require(question.name not in COUNTS or abs(value) < 2**53, f"its {question.name} is too large")
            value = int(value) if question.name in COUNTS else float(value)
        values[question.name] = value
    return Questions(**values)


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
