"""The dashboard in Chromium, on loopback: Fit to chart, cold start, and work beside another's long work."""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from dragging import DRAG
from timing import verdict

import bathtub_core as bc
from bathtub_core.data import DATASETS, load_dataset

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from driver import Visitor, chromium, server

EMPTY_PAGE = """
import plotly.graph_objects as go
import streamlit as st
st.plotly_chart(go.Figure(go.Scatter(x=[0, 1], y=[0, 1])))
"""
FIT_TO_CHART = """(name) => new Promise((done, fail) => {
    [...document.querySelectorAll('button')].find((button) => button.innerText.trim() === 'Fit').click();
    const began = performance.now();
    (function look() {
        const plot = document.querySelector('.js-plotly-plot'), elapsed = (performance.now() - began) / 1000;
        if (plot?._fullData?.some((trace) => trace.name === name)) return done(elapsed);
        elapsed > 60 ? fail(new Error('no chart')) : requestAnimationFrame(look);
    })();
})"""


def fit_to_chart(browser, address):
    visitor = Visitor(browser, address).open("/fit")
    for model in ("fire", "weibull", "idub", "abxii"):
        name, times = bc.MODELS[model].name, []
        visitor.select("Model", name)
        for dataset in [each for key, each in DATASETS.items() if not load_dataset(key).n_systems][::-1]:
            visitor.select("Data", dataset.title)
            times.append(visitor.page.evaluate(FIT_TO_CHART, name))
            visitor.settle()
        taken = f"median {median(times):.2f} s, slowest {max(times):.2f} s"
        print(f"Fit to chart, {model}: {taken} (goal 0.5); {verdict(max(times) < 0.5)}")
    visitor.context.close()


def cold_start(browser):
    def seconds(*script_and_folder):
        began = time.perf_counter()
        with server(*script_and_folder) as (address, _):
            visitor = Visitor(browser, address)
            visitor.page.goto(address)
            visitor.page.wait_for_function("document.querySelector('.js-plotly-plot .js-line')")
            taken = time.perf_counter() - began
            visitor.context.close()
        return taken

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "empty.py").write_text(EMPTY_PAGE)
        flags = ["--server.address", "127.0.0.1", "--browser.gatherUsageStats", "false"]
        command = [sys.executable, "-m", "streamlit", "run", "empty.py", *flags]
        ours, empty = np.median([(seconds(), seconds(command, folder)) for _ in range(7)], axis=0)
    ratio = ours / empty
    print(f"Cold start: {ours:.2f} s against {empty:.2f} s, {ratio:.2f}x (goal 1.3x); {verdict(ratio <= 1.3)}")


def with_data(browser, address, name, times):
    content = "\n".join(["hours", *map(repr, times.tolist())]).encode()
    return Visitor(browser, address).open("/data").upload(name, content).go("Fit")


def beside_a_bootstrap(browser, address):
    busy = with_data(browser, address, "large.csv", np.random.default_rng(0).weibull(1.5, 200_000))
    dragger, fitter = Visitor(browser, address).open("/"), Visitor(browser, address).open("/fit")
    busy.select("Model", "Gamma").press("Fit").press("Goodness of fit", "tab")
    busy.page.get_by_role("button", name="Run the goodness").click()
    busy.sees("Refitting simulated samples")
    rate, wait = dragger.page.evaluate(DRAG, [4, -1])[0], fitter.page.evaluate(FIT_TO_CHART, "FIRE")
    busy.sees("Refitting simulated samples")
    print(f"Beside another's bootstrap: {rate:.0f} updates a second, and {wait:.2f} s from Fit to chart")
    for visitor in (busy, dragger, fitter):
        visitor.context.close()


def main(wanted):
    with chromium() as browser:
        if not wanted or "cold_start" in wanted:
            cold_start(browser)
        with server() as (address, _):
            for part in (fit_to_chart, beside_a_bootstrap):
                if not wanted or part.__name__ in wanted:
                    part(browser, address)


if __name__ == "__main__":
    main(sys.argv[1:])
