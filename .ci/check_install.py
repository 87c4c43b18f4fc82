"""Runs an installed `bathtub` command from an empty folder: a fit, a report, and the themed dashboard."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from driver import Visitor, chromium, server

command = sys.argv[1]
with tempfile.TemporaryDirectory() as folder:
    result = json.loads(subprocess.check_output([command, "fit", "aarset", "--model", "fire", "--json"], cwd=folder))
    assert round(result["fits"][0]["loglik"], 2) == -202.18
    subprocess.run([command, "report", "wang", "--model", "weibull", "-o", "report.html"], cwd=folder, check=True)
    with server([command], folder) as (address, _), chromium() as browser:
        visitor = Visitor(browser, address).open("/fit")
        button = visitor.page.get_by_role("button", name="Fit", exact=True)
        assert button.evaluate("button => getComputedStyle(button).backgroundColor") == "rgb(22, 105, 166)"
        visitor.press("Fit").sees("Use the Beta model").sees("ln L = −202.15")
        visitor.go("Explore").sees("The hazard is a bathtub")
print("The installed command works.")
