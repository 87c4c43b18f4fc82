import os

import pytest
from driver import Visitor, chromium, chromium_path, server


@pytest.fixture(scope="session")
def browser():
    if not chromium_path() and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with chromium() as launched:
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
        return visitors[-1].open(path)

    yield new
    for visitor in visitors:
        exceptions = visitor.page.get_by_test_id("stException").count()
        visitor.context.close()
        assert (visitor.errors, exceptions) == ([], 0)
        assert [
            url for url in visitor.requests if not url.startswith((visitor.address, "data:", "blob:", "file:"))
        ] == []
