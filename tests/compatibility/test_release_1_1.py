"""What release 1.1 added to the promises of 1.0. Add to these tests, but never edit or weaken them."""

import inspect
import json
import operator
import re
from pathlib import Path

import pytest
from commands import run, strict

import bathtub_core as bc
from bathtub_core.analysis.questions import Questions
from bathtub_core.ui.lessons import DEMOS

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface-1.1.json").read_text(encoding="utf-8"))
FILES = {
    "nevada.csv": "Month,Shipped,1,2\n2024-01,100,1,3\n2024-02,120,2,",
    "orders.csv": "Machine,Date\na,2020-02-01\na,2020-05-01\na,2020-06-01\nb,2020-03-01\nb,2020-07-01",
    "passed.csv": "Hours,Status\n500,running\n600,running",
}


def test_the_manuals_examples_print_what_they_did(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = (HERE / "manual-1.1.txt").read_text(encoding="utf-8")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE) != []


@pytest.mark.parametrize(("name", "arguments"), RELEASED["arguments"].items())
def test_every_call_still_binds(name, arguments):
    """In the file, * marks a keyword-only argument and = one with a default."""
    signature, words = inspect.signature(operator.attrgetter(name)(bc)), arguments.split()
    by_place = [word.strip("=") for word in words if word[0] != "*"]
    assert list(signature.parameters)[: len(by_place)] == by_place
    assert signature.parameters.keys() >= {word.strip("*=") for word in words}
    signature.bind(*(word for word in words if word[-1] != "="))


def test_the_keys_remain():
    assert {key: " ".join(bc.MODELS[key].names) for key in RELEASED["models"]} == RELEASED["models"]
    assert {key: bc.load_dataset(key).n for key in RELEASED["datasets"]} == RELEASED["datasets"]
    assert vars(Questions()).keys() >= set(RELEASED["asks"].split())
    assert DEMOS.keys() >= {"winner", "repairs"}


@pytest.mark.parametrize(
    ("line", "failed", "systems"),
    [
        ("class_b --stress temp_C=arrhenius --at temp_C=130", 17, 0),
        ("class_b --only temp_C=170", 7, 0),
        ("valve_seats", 48, 41),
        ("simulated_fleet --renewed", bc.load_dataset("simulated_fleet").n_failed, 0),
        ("nevada.csv --kind warranty --returns exact", 6, 0),
        ("orders.csv --kind repairs --in-service 2020-01-01", 5, 2),
        ("passed.csv --no-failures", 0, 0),
    ],
)
def test_command_lines(line, failed, systems, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    code, out, _ = run(capsys, "fit", *line.split(), "--model", "weibull", "--json")
    result = strict(out)
    assert (code, result["data"]["n_failed"], result["data"]["n_systems"]) == (0, failed, systems)
    assert result.keys() >= {"recommended", "recommendation", "by_mode", "use"}
    assert "coefficients" in result["fits"][0]
