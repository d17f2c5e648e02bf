"""In a real Chromium. Without one these tests are skipped, unless CI is set."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

# The headless shell takes much less processor time than the whole browser.
_BROWSERS = (
    os.environ.get("CHROMIUM", "chromium-headless-shell"),
    "chromium",
    "chromium-browser",
    "google-chrome",
)
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser(pytestconfig):
    if pytestconfig.getoption("no_servers"):
        pytest.skip("starts a process")  # Playwright turns a skip inside its start into an error
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH; CHROMIUM can name it"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture(scope="module")
def context(browser):
    """One for a file, so that the scripts are compiled once."""
    return browser.new_context(
        permissions=["clipboard-read", "clipboard-write"],
        timezone_id="America/New_York",
        viewport={"width": 1400, "height": 1000},
    )


@pytest.fixture
def page(context, service):
    """Fails the test on a script's error, a breach of the page's policy, a request to another host, or
    markup that came from a name."""
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.on(
        "request", lambda sent: re.match(r"http(?!://127\.0\.0\.1)", sent.url) and faults.append(sent.url)
    )
    page.on("request", lambda sent: sent.url.endswith("/boom") and faults.append(sent.url))
    page.goto(f"{service.url}/#/new")
    yield page
    page.close()
    assert faults == []
