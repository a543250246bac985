"""A page in headless Chromium, or in Firefox if PEDCA_TEST_BROWSER is `firefox`."""

import os
import shutil
from contextlib import contextmanager

import pytest

CHROMIUMS, FIREFOXES = ("google-chrome", "chromium", "chromium-browser"), ("firefox-esr", "firefox")


def _launch(playwright):
    if os.environ.get("PEDCA_TEST_BROWSER") == "firefox":
        firefox = next(filter(None, map(shutil.which, FIREFOXES)), None) or pytest.fail("Firefox is not installed")
        # This channel drives an ordinary Firefox through WebDriver BiDi.
        return playwright.firefox.launch(channel="moz-firefox", executable_path=firefox)
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None) or pytest.skip("Chromium is not installed")
    return playwright.chromium.launch(executable_path=chromium)


@contextmanager
def checked_page(online=False):
    """Gives a page that must end with no error, and no request beyond its own files or, if online, this machine."""
    from playwright.sync_api import sync_playwright

    faults, own = [], ("file:", "data:", "blob:", *["http://127.0.0.1:"] * online)
    with sync_playwright() as playwright:
        tab = _launch(playwright).new_page(offline=not online)
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        yield tab
    assert faults == []
