"""Long work shows progress, stops when asked or left, and does not hold the server up."""

import asyncio
import time

import numpy as np
import psutil
import pytest
from driver import server
from light_client import apart, light_visitor

TIMES = "\n".join(map(str, np.random.default_rng(0).weibull(1.5, 100_000).round(6) + 1e-6))


def until(holds):
    for _ in range(600):
        if holds():
            return True
        time.sleep(0.05)
    return False


def are_gone(processes):
    return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)


@pytest.mark.slow
def test_a_report_shows_progress_and_can_be_stopped(arrive):
    visitor = arrive("/data").upload("many.csv", f"hours\n{TIMES}".encode()).go("Fit")
    page = visitor.page
    for button in ("Report", "Compare all models"):
        page.get_by_role("button", name=button).click()
        strip = page.locator(".st-key-working")
        strip.get_by_text("Fitting the").wait_for()
        strip.get_by_role("button", name="Stop").click()
        visitor.settle().sees("Stopped." if button != "Report" else "Press Fit")
    visitor.select("Data", "Kevlar strands").press("Fit").sees("Use the Weibull")


def test_work_ends_with_its_visitor_and_with_the_server():
    async def begin(address, process, then):
        async with light_visitor(address) as visitor:
            await visitor.paste(TIMES)
            await visitor.start("decide")
            await visitor.read(until="Fitting the")
            workers = psutil.Process(process.pid).children()
            await asyncio.to_thread(then)
            return workers

    def shut_down():
        process.terminate()
        process.wait(30)

    with server() as (address, process):
        for then in (lambda: None, shut_down):
            workers = apart(begin(address, process, then))
            assert len(workers) == 1
            assert until(lambda workers=workers: are_gone(workers))
