"""Every released version of the saved file opens whole. Never edit the files or weaken these tests."""

from pathlib import Path

from bathtub_core.analysis import saved
from bathtub_core.analysis.questions import Questions
from bathtub_core.analysis.state import Setting

VERSION_1 = Path(__file__).parent / "analysis-v1.json"


def test_version_1_opens_whole():
    analysis = saved.loads(VERSION_1.read_bytes())
    data = analysis.source
    assert (data.name, data.unit, data.n, data.n_failed, data.groups, data.modes) == (
        "pumps.xlsx",
        "hours",
        30,
        9,
        ["A", "B"],
        ["Bearing", "Seal"],
    )
    assert (data.entry.max(), data.has_intervals, analysis.notes) == (20, True, ['Not used: "Serial".'])
    assert (analysis.group, analysis.model, analysis.fixed, analysis.resolution, analysis.level) == (
        "A",
        "weibull",
        {"shape": 2},
        0.5,
        0.9,
    )
    assert analysis.questions == Questions(burn_in_aim="cost", horizon=300, failure_cost=12, batch=250)
    assert (analysis.truth, analysis.explored.model, len(analysis.pins)) == (
        Setting("exponential", {"scale": 900}),
        "bt",
        1,
    )
    assert (analysis.fitted, analysis.compared, analysis.overlay, analysis.what_if) == (True, False, True, False)
    assert analysis.fit().status == "converged"
    again = saved.loads(saved.dumps(analysis))
    assert (again.source.fingerprint, saved.dumps(again)) == (data.fingerprint, saved.dumps(analysis))


def test_version_2_opens_whole():
    ovens = saved.loads((VERSION_1.parent / "analysis-v2-conditions.json").read_bytes())
    assert (ovens.source.n, ovens.levels, ovens.stress) == (40, {"Maker": "a"}, {"Temp": "arrhenius:C"})
    assert (ovens.fit().use, ovens.questions) == ({"Temp": 130}, Questions(oven=200, required_life=8000))
    log = saved.loads((VERSION_1.parent / "analysis-v2-repairs.json").read_bytes())
    assert (log.source.systems, log.data.lower.tolist()) == (["a", "b", "c"], [3, 7, 2, 4, 2, 9])
    assert log.questions == Questions(system_cost=35)


def test_version_3_opens_whole():
    plant = saved.loads((VERSION_1.parent / "analysis-v3-records.json").read_bytes())
    assert (plant.source.n_systems, plant.source.n_failed, len(plant.source.doubts)) == (4, 7, 1)
    assert (plant.origin.files, plant.origin.recipe["observed_from"]) == (("orders.csv", "register.csv"), "new")
    assert (plant.without, plant.data.systems, plant.fit().frailty) == ({"group": "South"}, ["P1", "P2", "P3"], True)
    assert plant.origin.headers == ("Class", "Raised", "Tag") and "1 row" in plant.origin.left_out[0]
    rates = saved.loads((VERSION_1.parent / "analysis-v3-exposure.json").read_bytes())
    assert (rates.source.count.tolist(), rates.source.exposure.tolist()) == ([9, 0, 14], [900, 30, 600])
    assert rates.questions == Questions(running_time=500)


def test_version_4_opens_whole():
    analysis = saved.loads((VERSION_1.parent / "analysis-v4-scenarios.json").read_bytes())
    assert (analysis.source.n, analysis.source.n_failed, analysis.fitted, analysis.compared) == (10, 8, False, True)
    today = {"current_age": 800, "burn_in_length": 24, "current_interval": 150}
    assert analysis.questions == Questions(b_percent=None, burn_in_aim="mission", failure_cost=12, **today)
    assert analysis.scenarios == [("Replacement", {"failure_cost": 3, "planned_cost": 1, "current_age": None})]


def test_an_older_files_burn_in_stays_in_its_report():
    assert saved.loads(VERSION_1.read_bytes()).in_report == {"Burn-in": True}
