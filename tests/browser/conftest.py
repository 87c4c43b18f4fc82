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


@pytest.fixture
def arrive(browser, address):
    """Makes visitors. None of them may meet a script error or a traceback, or talk to another host."""
    visitors = []

    def new(path, at=address, **look):
        visitors.append(Visitor(browser, at, **look))
        visitors[-1].page.emulate_media(reduced_motion="reduce")  # animations cost a core without a graphics card
        return visitors[-1].open(path)

    yield new
    for visitor in visitors:
        exceptions = visitor.page.get_by_test_id("stException").count()
        visitor.page.close()
        browser.clear_cookies()
        assert (visitor.errors, exceptions) == ([], 0)
        assert [
            url for url in visitor.requests if not url.startswith((visitor.address, "data:", "blob:", "file:"))
        ] == []
