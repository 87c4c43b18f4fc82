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


def in_a_fresh_process(path):
    outcome, seconds, megabytes = subprocess.check_output([sys.executable, __file__, path], text=True).split()
    return outcome, float(seconds), float(megabytes)


def main(path):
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
        outcome, seconds, peak = in_a_fresh_process(path)
        met = outcome == "refused" and seconds < 5 and peak < 1000
        print(f"{name}: {outcome} in {seconds:.1f} s, peak {peak:.0f} MB; {verdict(met)}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        read, began = bc.read_data, time.perf_counter()
        try:
            print("read" if read(sys.argv[1]) else "")
        except bc.DataError:
            print("refused")
        print(time.perf_counter() - began, peak_memory())
    else:
        with tempfile.TemporaryDirectory() as folder:
            main(Path(folder, "data.csv"))
