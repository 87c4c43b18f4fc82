"""Sliders in Chromium, on loopback: updates a second, with and without a delay; the server's time; and its memory."""

import asyncio
import contextlib
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import psutil
from timing import verdict

import bathtub_core as bc
from bathtub_core.ui.lessons import LESSONS

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from driver import Visitor, chromium, server
from fleets import HOURS

GOAL, DELAY = 45, 0.1
# Hovers for a moment, then moves a slider on every frame. Gives the updates, and the frames, a second.
# An update changes a drawn curve. With `byValue` a new snapshot is enough, since a count of spares moves in steps.
DRAG = """async ([seconds, which, byValue]) => {
    const slider = [...document.querySelectorAll('.live input[type=range]')].at(which), last = +slider.max;
    const paths = () => [...document.querySelectorAll('.main-plot :is(.js-line, .point)')];
    const shape = () => paths().map((path) => path.getAttribute('d') + path.getAttribute('transform')).join();
    const stage = document.querySelector('.live').parentElement.stage;
    const drawn = () => (byValue ? stage.active?.snapshots.size && slider.ariaValueText : shape());
    slider.dispatchEvent(new Event('pointermove'));
    await new Promise((done) => setTimeout(done, 300));
    let before = drawn(), updates = 0, frames = 0;
    const began = performance.now(), span = Math.round(0.6 * last);
    while (performance.now() - began < 1000 * seconds) {
        slider.value = Math.round(0.2 * last) + Math.abs((frames++ % (2 * span)) - span);
        slider.dispatchEvent(new Event('input'));
        await new Promise(requestAnimationFrame);
        const now = drawn();
        updates += now !== before;
        before = now;
    }
    slider.dispatchEvent(new Event('change'));
    return [updates / seconds, frames / seconds];
}"""
RELEASE = "917c5ce"  # each of its moves is a round trip


@contextlib.contextmanager
def relay(address):
    """Another address for the server, with DELAY added in each direction."""
    loop = asyncio.new_event_loop()

    async def carry(reader, writer):
        with contextlib.suppress(ConnectionError):
            while chunk := await reader.read(1 << 20):
                loop.call_later(DELAY, writer.write, chunk)
        loop.call_later(2 * DELAY, writer.close)

    async def connect(reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", int(address.rpartition(":")[2]))
        await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))

    threading.Thread(target=loop.run_forever, daemon=True).start()
    listener = asyncio.run_coroutine_threadsafe(asyncio.start_server(connect, "127.0.0.1", 0), loop).result()
    yield f"http://127.0.0.1:{listener.sockets[0].getsockname()[1]}"
    loop.call_soon_threadsafe(listener.close)


def drag(visitor, process, which=-1, by_value=False):
    """Updates and frames a second, and the server's seconds from the hover to the end of the release."""
    visitor.page.bring_to_front()  # a tab behind another gets one frame a second
    visitor.settle()
    before = sum(process.cpu_times()[:2])
    updates, frames = visitor.page.evaluate(DRAG, [3, which, by_value])
    visitor.settle()
    return updates, frames, sum(process.cpu_times()[:2]) - before


def use_condition(visitor):
    visitor.open("/fit").select("Data", "Class B insulation").press("Fit")


@contextlib.contextmanager
def released_server():
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with server(folder=folder) as (address, process):
            yield address, psutil.Process(process.pid)


def models(visitor, process):
    rates, shares = {}, {}
    with released_server() as (address, old_process):
        old = Visitor(visitor.context, address)
        for key in bc.MODELS:
            updates, frames, seconds = drag(visitor.open(f"/?model={key}"), process)
            slow, _, before = drag(old.open(f"/?model={key.replace('weibull3', 'weibull')}"), old_process)
            rates[key], shares[key] = updates, seconds / before
            print(f"  {key}: {updates:.0f} of {frames:.0f} frames, {seconds:.2f} s; before {slow:.0f}, {before:.2f} s")
        old.page.close()
    print(f"Slowest model: {min(rates.values()):.0f} updates a second; {verdict(min(rates.values()) >= GOAL)}")
    print(
        f"Largest share of the round trips' time: {max(shares.values()):.2f}; {verdict(max(shares.values()) <= 0.25)}"
    )


def others(visitor, process):
    use_condition(visitor)
    print("Use condition: {:.0f} updates in {:.0f} frames, {:.2f} s".format(*drag(visitor, process)))
    for path in ["/?model=idub&data=efron&alpha=1500", *(f"/learn?demo={key}" for key in LESSONS)]:
        which = -1 if path.endswith("risks") else 0
        first, again = (drag(visitor.open(path), process, which) for _ in range(2))
        print(
            f"{path}: {first[0]:.0f} updates, {first[2]:.2f} s; for the next visitor {again[0]:.0f}, {again[2]:.2f} s"
        )


def decisions(visitor, process):
    """Each slider's first drag, which begins before its snapshots are made, and its second."""
    rates = []
    for data in ("Device G", "Valve seats", "rates.csv"):
        if data.endswith(".csv"):  # no bundled set is a table of exposure
            visitor.open("/data").upload(data, HOURS).go("Decide")
        else:
            visitor.open("/decide").select("Data", data)
        for tab in visitor.page.get_by_role("tab").all():
            tab.click()
            sliders = visitor.settle().page.locator(".live input[type=range]").all()
            for which, slider in enumerate(sliders):
                if slider.is_visible():
                    updates, frames, seconds = drag(visitor, process, which, by_value=True)
                    rates.append((updates, again := drag(visitor, process, which, by_value=True)[0]))
                    name = f"{data}, {tab.inner_text()}, {slider.get_attribute('id').removeprefix('slider-')}"
                    print(f"  {name}: {updates:.0f} of {frames:.0f} frames, {seconds:.2f} s; then {again:.0f}")
    for name, each in zip(("first", "second"), zip(*rates, strict=True), strict=True):
        print(f"The {name} drags: {min(each):.0f} to {max(each):.0f} updates a second; {verdict(min(each) >= GOAL)}")


def delayed(visitor, process):
    direct = visitor.address
    with relay(direct) as visitor.address:
        for path in ("/", "/?model=generalized_gamma", "/?model=beta"):
            updates, *_ = drag(visitor.open(path), process)
            print(f"{path} with {DELAY} s each way: {updates:.0f} updates a second; {verdict(updates >= GOAL)}")
        visitor.page.goto("about:blank")
    visitor.address = direct


def memory(visitor, process):
    visitor.open("/")
    sizes = []
    for _ in range(5):
        for _ in range(20):
            visitor.page.evaluate(DRAG, [0.2, -1])
            visitor.settle()
        sizes.append(process.memory_info().rss / 1e6)
    print(
        f"Memory each 20 drags: {', '.join(f'{size:.0f}' for size in sizes)} MB; {verdict(sizes[-1] < 1.05 * sizes[0])}"
    )


def main(wanted):
    with chromium() as browser, server() as (address, process):
        visitor = Visitor(browser, address)
        for part in (models, others, decisions, delayed, memory):
            if not wanted or part.__name__ in wanted:
                part(visitor, psutil.Process(process.pid))
        assert not visitor.errors, visitor.errors


if __name__ == "__main__":
    main(sys.argv[1:])
