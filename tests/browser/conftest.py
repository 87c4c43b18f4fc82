import os

import pytest
from driver import Visitor, chromium, chromium_path, server


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if not chromium_path() and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with chromium(tmp_path_factory.mktemp("profile")) as launched:
        yield launched


@pytest.fixture(scope="session")
def address():
    with server() as (url, _):
        yield url


@pytest.fixture(scope="session")
def spare_tabs():
    """A tab that has run the pages' scripts before opens them in half the time."""
    return []


@pytest.fixture
def arrive(browser, address, spare_tabs):
    """Makes visitors. None of them may meet a script error or a traceback, or talk to another host."""
    visitors = []

    def new(path, at=address, width=1280, height=720, scheme="light"):
        visitors.append(visitor := spare_tabs.pop() if spare_tabs else Visitor(browser, at))
        visitor.address = at
        visitor.page.set_viewport_size({"width": width, "height": height})
        # Animations cost a core without a graphics card.
        visitor.page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        visitor.page.bring_to_front()
        return visitor.open(path)

    yield new
    for visitor in reversed(visitors):
        exceptions = visitor.page.get_by_test_id("stException").count()
        strays = [url for url in visitor.requests if not url.startswith((visitor.address, "data:", "blob:", "file:"))]
        visitor.page.goto(f"{address}/_stcore/health")
        visitor.page.evaluate("sessionStorage.clear()")
        browser.clear_cookies()
        assert (visitor.errors, exceptions, strays) == ([], 0, [])
        visitor.requests.clear()
        spare_tabs.append(visitor)
