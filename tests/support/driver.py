"""A dashboard server on loopback, and a visitor in real Chromium. The benchmarks use these too."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from functools import partial
from pathlib import Path

from playwright.sync_api import BrowserContext, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SHORT_VISITS = ["--js-flags=--no-maglev --max-optimized-bytecode-size=0 --min-semi-space-size=64"]  # compile less
expect.set_options(timeout=30_000)


@contextlib.contextmanager
def server(command=(sys.executable, "-m", "streamlit", "run", "app.py"), folder=ROOT, port=0):
    """Yields the address and the process. On the way out, a traceback in the server's log is a failure."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryFile("w+") as log:
        flags = ["--server.port", str(port), "--server.headless", "true"]
        process = subprocess.Popen([*command, *flags], cwd=folder, stdout=log, stderr=log)
        try:
            for _ in range(3000):
                with (
                    contextlib.suppress(OSError),
                    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                        f"{address}/_stcore/health", timeout=2
                    ),
                ):
                    break
                assert process.poll() is None, "the server did not start"
                time.sleep(0.02)
            yield address, process
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            output = log.read()
            assert "Traceback" not in output, output[-6000:]


def chromium_path():
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    return os.environ.get("CHROMIUM") or next(found, None)


@contextlib.contextmanager
def chromium(profile=None):
    """With a folder for a profile, it gives one lasting context, which compiles the pages' scripts only once."""
    path = chromium_path()
    assert path, "Browser tests need Chromium: install it, or give its path in CHROMIUM."
    with sync_playwright() as playwright:
        launch = (
            partial(playwright.chromium.launch_persistent_context, profile) if profile else playwright.chromium.launch
        )
        with contextlib.closing(launch(executable_path=path, args=FLAGS + SHORT_VISITS * bool(profile))) as browser:
            yield browser


class Visitor:
    def __init__(self, browser, address, width=1280, height=720, scheme="light"):
        self.address = address
        self.context = browser if isinstance(browser, BrowserContext) else browser.new_context()
        self.page = self.context.new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=scheme)
        self.page.set_default_timeout(40_000)
        self.requests, self.errors = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def open(self, path):
        self.page.goto(self.address + path)
        self.page.locator(".js-plotly-plot .main-svg, [data-testid=stAlert]").first.wait_for()
        return self.settle()

    def settle(self):
        """Waits until the script has been at rest for a moment."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
                const state = document.querySelector('[data-testid=stApp]').dataset.testScriptState;
                const loading = document.querySelector('[data-testid=stSkeleton]');
                if (state !== 'notRunning' || loading) window.busyAt = performance.now();
                return performance.now() - window.busyAt > 450;
            }""",
            timeout=120_000,
            polling=25,  # asking on every frame would keep the browser painting
        )
        return self

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        return self.settle()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=name == "Fit").first.click()
        return self.settle()

    def select(self, label, option):
        box = self.page.get_by_role("combobox", name=label, exact=True).first
        box.scroll_into_view_if_needed()
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def type(self, label, text):
        box = self.page.get_by_label(label).and_(self.page.locator(":not([type=range])")).first
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def enter(self, label, text):
        """Into a list that also takes new values."""
        box = self.page.get_by_role("combobox", name=label, exact=True).first
        box.click()
        box.fill(text)
        self.page.get_by_role("option", name=text).last.click()
        return self.settle()

    def upload(self, name, content, box=0):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        with self.page.expect_response(lambda response: response.request.method == "PUT"):
            self.page.locator("input[type=file]").nth(box).set_input_files(file)
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return Path(started.value.path()).read_bytes()

    def sees(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)
        return self

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def traces(self, chart=0):
        """The drawn traces of a chart, as (name, x, y)."""
        plot = self.page.locator(".js-plotly-plot").nth(chart)
        return plot.evaluate("plot => plot._fullData.map(t => [t.name, Array.from(t.x ?? []), Array.from(t.y ?? [])])")
