import contextlib
import io
import shutil
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from sites import ROOM

from pedca.cli.app import main

BROWSERS = ("google-chrome", "chromium", "chromium-browser")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def pedca_command(monkeypatch, tmp_path):
    """Runs the command line in this process, in a temporary folder that holds `room.yaml`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "room.yaml").write_text(ROOM)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["pedca", *map(str, arguments)])
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), pytest.raises(SystemExit) as stopped:
            main()
        return SimpleNamespace(code=stopped.value.code, out=out.getvalue(), err=err.getvalue())

    return command


@pytest.fixture
def without_cross_validation(monkeypatch):
    """It trains 15 more networks, which a test of the other scores need not wait for."""
    monkeypatch.setattr("pedca.survey.accuracy._cross_validation", lambda *arguments: None)


@pytest.fixture
def page():
    """A page in headless Chromium, which must end with no error and no request beyond its own files."""
    from playwright.sync_api import sync_playwright

    if not (chromium := next(filter(None, map(shutil.which, BROWSERS)), None)):
        pytest.skip("Chromium is not installed")
    faults = []
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        tab.on("pageerror", faults.append)
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on(
            "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url)
        )
        yield tab
    assert faults == []
