"""Restarts, proxies and browsers that keep nothing, in real Chromium."""

import pytest
from driver import server
from proxy import proxy

PUMPS = b"Hours\n12\n48\n130\n410\n655\n980\n1240"


@pytest.mark.slow
def test_a_live_view_recovers_from_a_restart_with_the_users_data(arrive):
    rows = "".join(f"{heat},{hours * (170 - heat) // 50}\n" for heat in (60, 90, 120) for hours in (500, 640, 700, 820))
    with server() as (first, _):
        visitor = arrive("/data", at=first).upload("ovens.csv", f"Temp (°C),Hours\n{rows}".encode())
        visitor.go("Fit").press("Fit").sees("= 60, 10% fail by")
        before = visitor.page.evaluate("document.querySelector('.live').parentElement.stage.scene")
    with server(port=first.rpartition(":")[2]):
        stage = "document.querySelector('.live')?.parentElement.stage"
        visitor.page.wait_for_function(f"({stage}?.scene ?? '{before}') !== '{before}'", timeout=90_000)
        visitor.settle().press("Decide with this fit").sees("At Temp (°C) = 60").go("Fit")
        visitor.type("in use, exact value", "40").sees("= 40, 10% fail by")
        visitor.page.goto("about:blank")


@pytest.mark.parametrize("refused", [0, 1, pytest.param(99, marks=pytest.mark.slow)])
def test_charts_come_through_a_proxy_that_strips_a_prefix_even_if_plotly_is_refused(arrive, address, refused):
    asked = []

    def refuses(path):
        asked.extend([path] * path.endswith("plotly.min.js"))
        return path.endswith("plotly.min.js") and len(asked) <= refused

    with proxy(address, refuses=refuses) as behind:
        visitor = arrive("/learn", at=behind)
        assert visitor.traces() and "could not be loaded" not in visitor.text
        assert len(asked) > min(refused, 1)
        visitor.page.goto("about:blank")


def test_a_reload_without_the_cookie_never_shows_other_data(arrive):
    visitor = arrive("/data").upload("pumps.csv", PUMPS).sees("7 failures")
    visitor.context.clear_cookies()
    visitor.page.reload(wait_until="commit")
    seen = visitor.page.evaluate("""async () => {
        for (let isWrong = false; ; await new Promise(requestAnimationFrame)) {
            const text = document.body?.innerText ?? "";
            isWrong ||= text.includes("50 failures");
            if (text.includes("7 failures")) return isWrong;
        }
    }""")
    assert not seen


def test_blocked_storage_is_called_that(arrive):
    visitor = arrive("/data")
    visitor.page.evaluate("() => { Storage.prototype.setItem = () => { throw new DOMException('', 'SecurityError') } }")
    assert "too large" not in visitor.upload("pumps.csv", PUMPS).sees("blocks storage").text


def test_a_file_is_downloaded_once_however_often_its_script_runs(arrive):
    visitor, downloads = arrive("/data"), []
    visitor.page.on("download", listener := lambda download: downloads.append(download))
    visitor.press("Save").download("Save this analysis")
    visitor.page.evaluate("() => { eval(document.querySelector('.st-key-finished script').textContent) }")
    visitor.settle().page.keyboard.press("Escape")
    visitor.settle().page.remove_listener("download", listener)
    assert len(downloads) == 1
