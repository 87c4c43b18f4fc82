"""What release 1.0 promised: its manual's examples, its arguments, its command lines and its links.

The files beside this one were taken from that release. Add to these tests, but never edit or weaken them.
"""

import inspect
import json
import operator
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from commands import run, strict
from streamlit.testing.v1 import AppTest

import bathtub_core as bc
from bathtub_core.ui.lessons import LESSONS

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface-1.0.json").read_text(encoding="utf-8"))
FIT_FIELDS = "model params standard_errors loglik aic aicc bic status message limit_model weight ks hazard_shape"
FILES = {
    "codes.csv": "a,b\nHours,Censor\n5,1\n7,0\n9,1\n0,1\nx,1",
    "dates.csv": "Installed,Removed\n01/02/2020,01/03/2020\n01/02/2020,01/04/2020\n01/02/2020,",
    "commas.txt": "time\n1,419\n2,500",
}


def test_the_manuals_examples_print_what_they_did(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = (HERE / "manual-1.0.txt").read_text(encoding="utf-8")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE) != []


@pytest.mark.parametrize(("name", "arguments"), RELEASED["arguments"].items())
def test_every_call_still_binds(name, arguments):
    """In the file, * marks a keyword-only argument and = one with a default."""
    signature, words = inspect.signature(operator.attrgetter(name)(bc)), arguments.split()
    by_place = [word.strip("=") for word in words if word[0] != "*"]
    assert list(signature.parameters)[: len(by_place)] == by_place
    assert signature.parameters.keys() >= {word.strip("*=") for word in words}
    signature.bind(*(word for word in words if word[-1] != "=" and word != "params"))


def test_the_keys_remain():
    assert {key: " ".join(bc.MODELS[key].names) for key in RELEASED["models"]} == RELEASED["models"]
    assert {key: bc.load_dataset(key).n for key in RELEASED["datasets"]} == RELEASED["datasets"]
    assert issubclass(bc.DataError, ValueError)


@pytest.mark.parametrize(
    ("line", "failed", "total_time"),
    [
        ("aarset --resolution 1 --model fire", 50, 2284.3),
        ("saved.json", 8, 14220),
        ("pumps.xlsx --sheet Data --unit days", 3, 60),
        ("codes.csv --header-row 2 --column time=Hours --failure-codes 1 --zero-failures drop --skip-bad-rows", 2, 21),
        ("codes.csv --failure-codes 1 --zero-failures left-censored --skip-bad-rows --encoding cp1250", 3, 21),
        ("dates.csv --day-first --observed-until 2020-05-01", 2, 179),
        ("dates.csv --month-first --observed-until 2020-05-01", 2, 123),
        ("commas.txt --decimal ,", 2, 3.919),
    ],
)
def test_command_lines(line, failed, total_time, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (FILES | {"saved.json": (HERE / "analysis-v1.json").read_text()}).items():
        Path(name).write_text(text)
    pd.DataFrame({"Hours": [10, 20, 30]}).to_excel("pumps.xlsx", sheet_name="Data", index=False)
    code, out, _ = run(capsys, "fit", *shlex.split(line), "--model", "weibull", "--json")
    result = strict(out)
    assert (code, result["data"]["n_failed"], result["data"]["total_time"]) == (0, failed, pytest.approx(total_time))
    assert result["data"].keys() >= {"n", "n_failed", "n_censored", "total_time", "unit", "notes"}
    assert all(fit.keys() >= set(FIT_FIELDS.split()) for fit in result["fits"])


@pytest.mark.parametrize("flags", ["-o report.html", "--output report.html --model weibull --resolution 1"])
def test_the_report_command(flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(capsys, "report", "wang", *flags.split())[0] == 0
    assert Path("report.html").read_text(encoding="utf-8").startswith("<!doctype html>")


def follow(page, **query):
    app = AppTest.from_file(str(HERE.parents[1] / "app.py"), default_timeout=300)
    app.query_params.update(query)
    app.switch_page(f"pages/{page}.py").run()
    assert (len(app.exception), len(app.error)) == (0, 0)
    return app.session_state


def test_a_link_to_explore():
    pins = ["weibull,1,0.5", "bt,0.1,2"]
    analysis = follow("explore", model="weibull", scale="1", shape="2", pin=pins, data="kevlar").Analysis
    assert (analysis.explored.model, analysis.explored.params) == ("weibull", {"scale": 1, "shape": 2})
    assert [(pin.model, *pin.params.values()) for pin in analysis.pins] == [("weibull", 1, 0.5), ("bt", 0.1, 2)]
    assert (analysis.dataset, analysis.overlay) == ("kevlar", True)


@pytest.mark.parametrize(
    ("demo", "case", "values"),
    [
        ("ttt", "bathtub", {"size": 30}),
        ("aarset", "explored", {"size": 20, "seed": 3}),
        ("maps", "fire", {"alpha": 0.5, "beta": 0.3}),
        ("risks", "", {"alpha": 2, "lam": 0.5}),
        ("build", "hump", {}),
        ("bt", "wang", {}),
        ("papers", "aarset", {}),
        ("ridge", "", {"beta": 40}),
        ("spike", "rounded", {"shape": 100}),
        ("simulate", "time", {"size": 200, "seed": 2, "censored": 40}),
        ("early", "", {"failed": 50}),
    ],
)
def test_a_link_to_learn(demo, case, values):
    query = {name: str(value) for name, value in values.items()} | ({"case": case} if case else {})
    shown = follow("learn", demo=demo, **query).Demonstration
    assert (shown.demo, shown.case, shown.values | values) == (demo, case, shown.values)


def test_every_demonstration_keeps_its_cases_and_sliders():
    for place, names in RELEASED["lessons"].items():
        demo, _, case = place.partition(" ")
        assert not case or case in LESSONS[demo].cases
        assert set(names.split()) <= {slider.name for slider in LESSONS[demo].sliders(case)}
