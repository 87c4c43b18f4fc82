"""A large fleet in two batches, from the upload to one batch's phases."""

import numpy as np
import pytest
from fleets import Fleet

import bathtub_core as bc


@pytest.mark.slow
def test_groups_come_first_and_one_can_be_left_out(arrive):
    rows = ["Hours,Status,Group"]
    for seed, (batch, scale) in enumerate({"old": 3e4, "new": 6e4}.items()):
        d = bc.distribution("three_phase", scale1=1e6, shape1=0.4, rate=2e-6, scale2=scale, shape2=6)
        lives = np.ceil(d.rvs(1000, seed))
        rows += [f"{min(life, 6e4):.0f},{'failed' if life < 6e4 else 'running'},{batch}" for life in lives]
    visitor = arrive("/data").upload("fleet.csv", "\n".join(rows).encode()).go("Diagnose")
    visitor.sees("The groups differ: by").sees("Raw rate (per hour)")
    visitor.select("Group", "All but old").go("Fit").select("Model", "Flexible spline").press("Fit")
    assert "The groups differ" not in visitor.sees("Early failures are over by about").sees("AFR").text
    assert [name for name, _, _ in visitor.traces(1)][:3] == ["Early failures", "Useful life", "Wear-out"]


def test_a_log_whose_repairs_help_is_asked_when_to_overhaul(arrive):
    log = Fleet(10, 0.15, 2.5, kept=0.3).log(1)
    rows = zip(log.system, 1000 * log.lower, np.where(log.failed, "repair", "end"), strict=True)
    text = "System,Hours,Event\n" + "\n".join(f"M{system},{age:.1f},{event}" for system, age, event in rows)
    visitor = arrive("/data").upload("log.csv", text.encode()).go("Diagnose").sees("A repair takes away about")
    visitor.go("Decide").press("Replacement", "tab").sees("Keep repairing")
    visitor.press("Overhaul", "tab").sees("Overhaul a machine once it has run")
