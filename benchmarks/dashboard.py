"""The dashboard in Chromium, on loopback: drag rate, Fit to chart, cold start, a class of twenty, and memory."""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import psutil
from timing import verdict

import bathtub_core as bc
from bathtub_core.data import DATASETS, load_dataset
from bathtub_core.text import decimals

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from driver import Visitor, chromium, server

EMPTY_PAGE = """
import plotly.graph_objects as go
import streamlit as st
st.plotly_chart(go.Figure(go.Scatter(x=[0, 1], y=[0, 1])))
"""
# Moves the first slider on every frame, and counts the changes of a drawn curve.
DRAG = """([seconds, most]) => new Promise((done) => {
    const slider = document.querySelector('.live input[type=range]'), began = performance.now();
    const drawn = () => [...document.querySelectorAll('.main-plot .js-line')].map((p) => p.getAttribute('d')).join();
    let last = drawn(), updates = 0, frame = 0;
    (function step() {
        const now = drawn(), elapsed = (performance.now() - began) / 1000;
        updates += now !== last;
        last = now;
        if (elapsed > seconds || updates >= most) {
            slider.dispatchEvent(new Event('change'));
            return done(updates / elapsed);
        }
        slider.value = 120 + Math.abs((frame++ % 300) - 150);
        slider.dispatchEvent(new Event('input'));
        requestAnimationFrame(step);
    })();
})"""
FIT_TO_CHART = """(name) => new Promise((done, fail) => {
    [...document.querySelectorAll('button')].find((button) => button.innerText.trim() === 'Fit').click();
    const began = performance.now();
    (function look() {
        const plot = document.querySelector('.js-plotly-plot'), elapsed = (performance.now() - began) / 1000;
        if (plot?._fullData?.some((trace) => trace.name === name)) return done(elapsed);
        elapsed > 60 ? fail(new Error('no chart')) : requestAnimationFrame(look);
    })();
})"""


def drag_rates(browser, address):
    for path in ("/", "/?model=idub&data=aarset&alpha=90", "/?model=generalized_gamma", "/?model=weibull_mixture"):
        visitor = Visitor(browser, address).open(path)
        rate = visitor.page.evaluate(DRAG, [6, 10**6])
        print(f"Drag on {path}: {rate:.0f} updates a second (goal 15); {verdict(rate >= 15)}")
        visitor.context.close()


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


def classroom(browser, address):
    samples = [100 * np.random.default_rng(i).weibull(0.7 + i / 10, 40 + i) for i in range(20)]
    expected = [f"ln L = {decimals(bc.fit(bc.LifeData.from_times(times), 'fire').loglik)}" for times in samples]
    pupils = [with_data(browser, address, f"pupil-{i}.csv", times) for i, times in enumerate(samples)]
    began = time.perf_counter()
    for pupil in pupils:
        pupil.page.evaluate("[...document.querySelectorAll('button')].find(b => b.innerText.trim() === 'Fit').click()")
    for pupil, own in zip(pupils, expected, strict=True):
        pupil.sees(own)
    answered = time.perf_counter() - began
    faults = 0
    for pupil, own in zip(pupils, expected, strict=True):
        text = pupil.settle().text
        faults += len(pupil.errors) + pupil.page.get_by_test_id("stException").count()
        faults += sum(other in text for other in expected if other != own)
    finished = time.perf_counter() - began
    taken = f"all answered in {answered:.1f} s, all bands in {finished:.1f} s"
    print(f"Twenty fits at once: {taken}; {faults} faults; {verdict(not faults)}")
    for pupil in pupils:
        pupil.context.close()


def beside_a_bootstrap(browser, address):
    busy = with_data(browser, address, "large.csv", np.random.default_rng(0).weibull(1.5, 200_000))
    dragger, fitter = Visitor(browser, address).open("/"), Visitor(browser, address).open("/fit")
    busy.select("Model", "Gamma").press("Fit").press("Goodness of fit", "tab")
    busy.page.get_by_role("button", name="Run the goodness").click()
    busy.sees("Refitting simulated samples")
    rate, wait = dragger.page.evaluate(DRAG, [4, 10**6]), fitter.page.evaluate(FIT_TO_CHART, "FIRE")
    busy.sees("Refitting simulated samples")
    print(f"Beside another's bootstrap: {rate:.0f} updates a second, and {wait:.2f} s from Fit to chart")
    for visitor in (busy, dragger, fitter):
        visitor.context.close()


def memory(browser):
    with server() as (address, process):
        visitor, sizes = Visitor(browser, address).open("/"), []
        for updates in (500, *[1000] * 5):  # the first is a warm-up
            visitor.page.evaluate(DRAG, [120, updates])
            sizes.append(psutil.Process(process.pid).memory_info().rss / 1e6)
        visitor.context.close()
    flat = sizes[-1] < 1.05 * sizes[0]
    print(f"Server memory each 1,000 updates: {', '.join(f'{size:.0f}' for size in sizes)} MB; {verdict(flat)}")


def main(wanted):
    with chromium() as browser:
        for part in (cold_start, memory):
            if not wanted or part.__name__ in wanted:
                part(browser)
        with server() as (address, _):
            for part in (drag_rates, fit_to_chart, classroom, beside_a_bootstrap):
                if not wanted or part.__name__ in wanted:
                    part(browser, address)


if __name__ == "__main__":
    main(sys.argv[1:])
