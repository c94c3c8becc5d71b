"""One Chromium for all the browser tests."""

import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server.browser.pages import TIMEOUT_MILLISECONDS, tab_on
from tests.server.desks import DATE, TOKEN

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
expect.set_options(timeout=TIMEOUT_MILLISECONDS)


@pytest.fixture(scope="package")
def browser():
    """Closed after this package, since Playwright keeps an event loop running in the tests' thread."""
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("needs Chromium: apt install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """`visit(desk, "book")` opens that page in a new tab, signed in with `token`. None leaves it signed out."""
    with ExitStack() as tabs:

        def open_page(desk, name="", day=DATE, token=TOKEN, **options):
            page = tabs.enter_context(tab_on(desk, browser, **options))
            if token:
                page.add_init_script(f"if (!window.name) [window.name, sessionStorage.token] = ['desk', {token!r}]")
            page.goto(f"{desk.address}/#{name}/{day}")
            return page

        yield open_page
