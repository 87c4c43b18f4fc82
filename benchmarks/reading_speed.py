"""The reader beside pandas.read_csv, its growth with size, and how fast it refuses."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from fitting_speed import peak_memory
from timing import side_by_side, verdict

import bathtub_core as bc


def write_table(path, rows, continental):
    rng = np.random.default_rng(0)
    status = rng.choice(["Ausfall", "intakt"] if continental else [1, 0], rows)
    table = pd.DataFrame({"hours": (1000 * rng.weibull(1.5, rows) + 1).round(2), "status": status})
    style = {"sep": ";", "decimal": ","} if continental else {}
    table.to_csv(path, index=False, **style)
    return style


def write_records(orders, register, n_orders=10**6, n_machines=10**5):
    rng = np.random.default_rng(0)
    tags = np.char.add("P-", np.arange(n_machines).astype(str))
    installed = pd.Timestamp("2005-01-01") + pd.to_timedelta(rng.integers(0, 3650, n_machines), "D")
    machines = {"Tag": tags, "Installed": installed, "Site": rng.choice(["North", "South", "East"], n_machines)}
    pd.DataFrame(machines).to_csv(register, index=False)
    work = {
        "Work order": np.arange(n_orders) + 4_000_000,
        "Tag": rng.choice(tags, n_orders),
        "Raised": pd.Timestamp("2015-01-01") + pd.to_timedelta(rng.integers(0, 3650 * 1440, n_orders), "min"),
        "Class": rng.choice(["CM", "PM"], n_orders),
        "Cost": rng.lognormal(6, 1, n_orders).round(2),
    }
    pd.DataFrame(work).to_csv(orders, index=False)


def read_records(orders, register):
    period = {"observed_from": "2015-01-01", "observed_until": "2024-12-31"}
    return bc.read_data(orders, population=register, columns={"status": "Class"}, failure_codes=["CM"], **period)


def in_a_fresh_process(*paths):
    outcome, seconds, megabytes = subprocess.check_output([sys.executable, __file__, *paths], text=True).split()
    return outcome, float(seconds), float(megabytes)


def records(orders, register):
    def by_pandas():
        pd.to_datetime(pd.read_csv(orders)["Raised"])
        pd.to_datetime(pd.read_csv(register)["Installed"])

    write_records(orders, register)
    (ours, _), (theirs, _) = side_by_side(lambda: read_records(orders, register), by_pandas)
    outcome, _, peak = in_a_fresh_process(orders, register)
    met = outcome == "read" and ours <= 10 * theirs and peak < 1500
    print(f"1e6 work orders on 1e5 machines: {ours:.1f} s against {theirs:.1f} s, peak {peak:.0f} MB; {verdict(met)}")
    write_records(orders, register, 100, 10)


def main(path, orders):
    records(orders, path)
    for continental in (False, True):
        style = write_table(path, 10**6, continental)
        (ours, _), (theirs, _) = side_by_side(
            lambda: bc.read_data(path), lambda style=style: pd.read_csv(path, **style)
        )
        kind = "semicolons and decimal commas" if continental else "plain"
        print(f"1e6 rows, {kind}: {ours:.2f} s against {theirs:.2f} s; {verdict(ours <= 3 * theirs + 1)}")
    for rows in (10**6, 5 * 10**6):
        write_table(path, rows, False)
        print("{:,} rows: {} in {:.1f} s, peak {:.0f} MB".format(rows, *in_a_fresh_process(path)))
    hopeless = {
        "101 MB": lambda: b"1.5,1\n" * 17_000_000,
        "6 million rows": lambda: b"1\n" * 6_000_000,
        "99 MB of random bytes": lambda: np.random.default_rng(0).bytes(99_000_000),
        "99 MB of prose": lambda: b"It was the best of times, in chapter 1, it was the worst of times\n" * 1_500_000,
        "99 MB of JSON lines": lambda: b'{"a": 1, "b": [2, 3], "c": "x y z"}\n' * 2_750_000,
        "99 MB on one line": lambda: b"1," * 49_500_000,
        "99 MB of quotation marks": lambda: b"time\n1\n" + b'"",' * 33_000_000,
    }
    for name, content in hopeless.items():
        path.write_bytes(content())
        for place, paths in {"first": [path], "second": [orders, path]}.items():
            outcome, seconds, peak = in_a_fresh_process(*paths)
            met = outcome == "refused" and seconds < 5 and peak < 1000
            print(f"{name}, as the {place} table: {outcome} in {seconds:.1f} s, peak {peak:.0f} MB; {verdict(met)}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        read, began = read_records if sys.argv[2:] else bc.read_data, time.perf_counter()
        try:
            print("read" if read(*sys.argv[1:]) else "")
        except bc.DataError:
            print("refused")
        print(time.perf_counter() - began, peak_memory())
    else:
        with tempfile.TemporaryDirectory() as folder:
            main(Path(folder, "data.csv"), Path(folder, "orders.csv"))
