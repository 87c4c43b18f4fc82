"""Simulates the files of the guide's worked tasks, and takes their pictures in Chromium. `make animation` runs it."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests" / "support"))
from driver import Visitor, chromium, server  # noqa: E402

EXAMPLES, TODAY = HERE / "examples", pd.Timestamp("2025-12-31")
LESSON = "/?model=fire&alpha=1&beta=0.5&lam=0.5&eta=100&data=aarset&present=1&large=hazard,survival"


def plant(rng, pumps=14):
    """A pump of t days has had (t / 700)^2.2 breakdowns on average, and is serviced every two years."""
    installed = TODAY - pd.to_timedelta(rng.integers(1500, 3000, pumps), "D")
    register = pd.DataFrame({"Tag": [f"P-{101 + each}" for each in range(pumps)], "Installed": installed})
    orders = []
    for tag, start in register.itertuples(index=False):
        age = (TODAY - start).days
        breakdowns = np.ceil(age * rng.random(rng.poisson((age / 700) ** 2.2)) ** (1 / 2.2))
        work = [(day, "Corrective") for day in set(breakdowns)] + [(day, "Preventive") for day in range(730, age, 730)]
        orders += [(start + pd.Timedelta(days=day), tag, kind) for day, kind in work]
    return {"work_orders": pd.DataFrame(sorted(orders), columns=["Raised", "Tag", "Class"]), "register": register}


def product(rng, months=30):
    """Lives are Weibull, with a scale of 9,000 days and a shape of 1.4. The warranty lasts 730 days."""
    sales = pd.DataFrame({"Month": pd.date_range(end=TODAY, periods=months, freq="MS")})
    sales["Units sold"] = rng.integers(400, 600, months)
    sold = sales["Month"].repeat(sales["Units sold"])
    sold += pd.to_timedelta(rng.integers(0, 28, len(sold)), "D")
    failed = sold + pd.to_timedelta(np.ceil(9000 * rng.weibull(1.4, len(sold))).clip(0, 9999), "D")
    is_claimed = (failed <= TODAY) & ((failed - sold).dt.days <= 730)
    claims = pd.DataFrame({"Sale date": sold, "Claim date": failed})[is_claimed.to_numpy()]
    sales["Month"] = sales["Month"].dt.to_period("M")
    return {"claims": claims.sort_values(["Claim date", "Sale date"]), "sales": sales}


def picture(visitor, name):
    visitor.settle().page.mouse.move(0, 0)
    visitor.page.screenshot(path=HERE / "pictures" / f"{name}.png")


def uploaded(visitor, *names):
    visitor.open("/data")
    for box, name in enumerate(names):
        visitor.upload(name, (EXAMPLES / name).read_bytes(), box)
    return visitor


def main():
    rng = np.random.default_rng(1)
    for name, table in (plant(rng) | product(rng)).items():
        table.to_csv(EXAMPLES / f"{name}.csv", index=False)
    with chromium() as browser, server() as (address, _):
        engineer = uploaded(Visitor(browser, address), "work_orders.csv", "register.csv")
        picture(engineer.enter("Records begin", "when new"), "reading")
        engineer.press("Confirm this reading").go("Decide").press("Replacement", "tab")
        engineer.type("Cost of a new system", "9000").type("Cost of a repair", "1500")
        picture(engineer.type("Today: replaced at", "2900"), "replacement")
        maker = uploaded(Visitor(browser, address), "claims.csv", "sales.csv").type("Warranty length", "730")
        maker.press("Confirm this reading").go("Decide").type("How many months ahead", "12")
        picture(maker.type("Cost of a return", "80"), "returns")
        picture(Visitor(browser, address).open(LESSON), "lesson")


if __name__ == "__main__":
    main()
