"""A page in a headless browser."""

import shutil
from contextlib import contextmanager

import pytest

CHROMIUMS = ("google-chrome", "chromium", "chromium-browser")


@contextmanager
def checked_page(online=False):
    """Gives a page that must end with no error, and no request beyond its own files or, if online, this machine."""
    from playwright.sync_api import sync_playwright

    if not (chromium := next(filter(None, map(shutil.which, CHROMIUMS)), None)):
        pytest.skip("Chromium is not installed")
    faults, own = [], ("file:", "data:", "blob:", *["http://127.0.0.1:"] * online)
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page(offline=not online)
        tab.on("pageerror", faults.append)
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        yield tab
    assert faults == []
