"""The command."""

import io

import pytest
from commands import run, strict

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis, Origin
from bathtub_core.terminal import write


def test_fit_as_json(capsys):
    code, out, _ = run(capsys, "fit", "aarset", "--model", "fire", "--model", "weibull", "--json")
    result = strict(out)
    assert (code, result["data"]["n"], result["data"]["total_time"]) == (0, 50, pytest.approx(2284.3))
    assert [(f["model"], f["status"]) for f in result["fits"]] == [("fire", "converged"), ("weibull", "converged")]
    assert result["fits"][0]["loglik"] == pytest.approx(-202.1804, abs=1e-4)


def test_failed_fits_are_strict_json_too(capsys, tmp_path):
    (tmp_path / "one.txt").write_text("5\n9+\n")
    fits = strict(run(capsys, "fit", tmp_path / "one.txt", "--json")[1])["fits"]
    assert (len(fits), fits[-1]["status"], fits[-1]["loglik"]) == (len(bc.MODELS) + 1, "failed", None)


def test_fit_prints_the_ranking(capsys):
    out = run(capsys, "fit", "aarset")[1]
    assert all(text in out for text in ("ΔAICc", "Turns into Power function", "Use the Beta model.", "--resolution"))


def test_a_question_names_the_flag_that_settles_it(capsys, tmp_path):
    (file := tmp_path / "codes.csv").write_text("time,Censor\n5,1\n7,0\n9,1\n")
    code, out, error = run(capsys, "fit", file)
    assert (code, out, error.count("\n")) == (2, "", 1)
    assert "--failure-codes" in error
    assert (
        strict(run(capsys, "fit", file, "--failure-codes", 1, "--model", "weibull", "--json")[1])["data"]["n_failed"]
        == 2
    )


@pytest.mark.parametrize(
    "words",
    [
        "fit",
        "fit nowhere.csv",
        "fit aarset --model nope",
        "fit aarset --resolution -1",
        "report aarset -o no/such/folder.html --model weibull",
        "plot",
    ],
)
def test_bad_input_exits_with_2_and_one_line(capsys, words):
    code, out, error = run(capsys, *words.split())
    assert (code, out, error.count("\n")) == (2, "", 1)


def test_the_command_names_the_recommended_model(capsys):
    result = strict(run(capsys, "fit", "device_g", "--json")[1])
    assert (result["recommended"], result["by_mode"]["hazard_shape"]) == ("failure_modes", "bathtub")
    assert "across the models that the data allow" in run(capsys, "fit", "wang")[1]
    assert "if this model is right" in run(capsys, "fit", "wang", "--model", "gamma")[1]


def test_signs_keep_their_meaning_in_an_old_code_page():
    write("ΔAICc −64.29, λ rate 4.707×10⁻⁷, β₂ ∞, Zürich", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert stream.buffer.getvalue().decode("cp1252").strip() == "dAICc -64.29, lambda rate 4.707e-7, beta2 inf, Zürich"


def test_control_characters_do_not_reach_the_terminal(capsys, tmp_path):
    data = bc.LifeData.from_times([3, 5, 9], unit="h\x1b[2J\nFAKE", name="a\x07\x9b")
    (file := tmp_path / "saved.json").write_text(saved.dumps(Analysis(data, None, Origin(("note\r\x1b]0;x",)))))
    out = run(capsys, "fit", file, "--model", "weibull")[1]
    assert all(line.isprintable() and not line.startswith("FAKE") for line in out.split("\n"))
