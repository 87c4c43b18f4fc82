"""Conditions travel with the data, and pooling them is never silent."""

import numpy as np
import pytest
from commands import run, strict

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.data.export import clean_table, to_csv
from bathtub_core.report import snippet

HOURS = [5200, 6900, 8100, 9400, 820, 1100, 1290, 1500, 700]
CONDITIONS = {"Cycles": [60] * 4 + [90.5] * 4 + [None], "=Maker": list("ababababa")}
OVENS = bc.LifeData.from_times(HOURS, conditions=CONDITIONS)


def test_every_result_says_so_until_a_level_is_chosen():
    assert "Cycles (60, 90.5 and (blank)) were pooled" in bc.fit(OVENS, "weibull").message
    assert "pooled" in bc.compare(OVENS, ["weibull", "gamma"]).recommendation
    one = OVENS.only_level("Cycles", 60).only_level("=Maker", "a")
    assert (one.lower.tolist(), "pooled" in bc.fit(one, "weibull").message) == ([5200, 8100], False)
    assert OVENS.only_level("Cycles", None).lower.tolist() == [700]
    with pytest.raises(bc.DataError, match=r"Its levels are: 60, 90\.5"):
        OVENS.only_level("Cycles", 70)


def test_they_survive_an_export_a_saved_file_and_the_python_lines(tmp_path, monkeypatch):
    exported = to_csv(clean_table(OVENS))
    assert bc.read_data(exported).fingerprint == OVENS.fingerprint != bc.LifeData.from_times(HOURS).fingerprint
    analysis = saved.loads(saved.dumps(Analysis(OVENS, None, model="weibull", levels={"Cycles": 90.5})))
    assert (analysis.source.fingerprint, analysis.data.n) == (OVENS.fingerprint, 4)
    monkeypatch.chdir(tmp_path)
    (tmp_path / snippet.DATA_FILE).write_bytes(exported)
    exec(snippet.python_lines(analysis), names := {})
    assert names["fit"].params == analysis.fit().params


def test_the_command_warns_or_filters(tmp_path, capsys):
    (file := tmp_path / "ovens.csv").write_bytes(to_csv(clean_table(OVENS)))
    assert "were pooled" in run(capsys, "fit", file, "--model", "weibull")[1]
    only = ["--only", "Cycles=60", "--model", "weibull", "--json"]
    assert strict(run(capsys, "fit", file, *only)[1])["data"]["total_time"] == sum(HOURS[:4])


def test_a_condition_needs_a_value_for_each_row():
    with pytest.raises(bc.DataError, match="one for each row"):
        bc.LifeData.from_times(HOURS, conditions={"Volts": np.ones(3)})
