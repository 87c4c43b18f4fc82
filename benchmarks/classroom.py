"""A class of light clients on loopback, and rows that count millions of units."""

import asyncio
import contextlib
import re
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np
import psutil
from timing import verdict

import bathtub_core as bc
from bathtub_core.analysis.state import Analysis
from bathtub_core.report.document import html_report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from driver import server
from light_client import light_visitor

PUPILS, PATIENCE = 50, 400


def family(process):
    return [parent := psutil.Process(process.pid), *parent.children()]


def cpu_seconds(process):
    return sum(sum(each.cpu_times()[:2]) for each in family(process))


async def lesson(address, process, samples):
    """Each presses Compare, and then Decide. Gives the seconds, the cores in use, and each one's last page."""

    async def arrive(visitor, sample):
        if sample is not None:
            await visitor.paste(" ".join(map(repr, sample.tolist())))
        await visitor.run("fit")

    async def work(visitor):
        await visitor.run(press="Compare all models")
        assert "Use the" in visitor.text
        return re.sub(r'"(visit|scene)": "\w+"', "", (await visitor.run("decide")).text)  # a session's own tokens

    async with asyncio.timeout(PATIENCE), contextlib.AsyncExitStack() as stack:
        visitors = [await stack.enter_async_context(light_visitor(address)) for _ in samples]
        await asyncio.gather(*map(arrive, visitors, samples))
        await asyncio.sleep(2)
        began, used = time.perf_counter(), cpu_seconds(process)
        pages = await asyncio.gather(*map(work, visitors))
        seconds = time.perf_counter() - began
        assert all("have failed by" in page for page in pages)
        return seconds, (cpu_seconds(process) - used) / seconds, pages


def on_a_fresh_server(samples):
    with server() as (address, process):
        return asyncio.run(lesson(address, process, samples))


def bundled():
    alone, together = (on_a_fresh_server([None] * size)[0] for size in (1, PUPILS))
    ratio = together / alone
    print(f"One on Aarset: {alone:.1f} s; {PUPILS}: {together:.1f} s, {ratio:.1f}x (goal 5x); {verdict(ratio <= 5)}")


def own_data():
    samples = [1.5**i * np.random.default_rng(i).weibull(0.7 + i / 25, 40) for i in range(PUPILS)]
    seconds, cores, pages = on_a_fresh_server(samples)
    mixed = sum(on_a_fresh_server([samples[i]])[2][0] != pages[i] for i in (0, 17, 49))
    print(f"{PUPILS} with their own data: {seconds:.0f} s on {cores:.2f} of {psutil.cpu_count()} cores")
    print(f"{len(set(pages))} different pages; {mixed} of 3 differ from the page that the same data get alone")


def memory():
    with server() as (address, process):
        sizes = []
        for _ in range(8):
            asyncio.run(lesson(address, process, [None] * PUPILS))
            sizes.append(sum(each.memory_info().rss for each in family(process)) / 1e6)
    print(f"Memory after each class: {', '.join(f'{size:.0f}' for size in sizes)} MB")


def counts():
    hours, shares = np.arange(0, 1100, 100), np.array([53, 87, 98, 98, 90, 80, 67, 55, 44, 34, 89])
    tables = {
        "exact": (np.append(hours[1:], 1000), np.append(hours[1:], np.inf)),
        "inspected": (hours, np.append(hours[1:], np.inf)),
    }
    html_report(Analysis(bc.load_dataset("turbine_cracks"), None))  # so that the first does not pay for the imports
    for name, (lower, upper) in tables.items():
        costs = []
        for times in (1, 5000):
            data = bc.LifeData.from_intervals(lower, upper, times * shares)
            began = time.perf_counter()
            html_report(Analysis(data, None))
            recommended = time.perf_counter()
            html_report(Analysis(data, None, model="weibull", fitted=True))  # with more units another is recommended
            middle = time.perf_counter()
            bc.goodness_of_fit(f := bc.fit(data, "weibull"))
            ended = time.perf_counter()
            tracemalloc.start()
            bc.quantile_interval(f, 0.1, method="bootstrap")
            costs.append(
                [recommended - began, middle - recommended, ended - middle, tracemalloc.get_traced_memory()[1]]
            )
            tracemalloc.stop()
        ratios = np.divide(*costs[::-1])
        for work, ratio in zip(("report", "the Weibull's report", "tests", "memory"), ratios, strict=True):
            print(f"5,000 times the counts, {name}, {work}: {ratio:.2f}x; {verdict(ratio <= 2)}")


if __name__ == "__main__":
    for part in (bundled, own_data, memory, counts):
        if not sys.argv[1:] or part.__name__ in sys.argv:
            part()
