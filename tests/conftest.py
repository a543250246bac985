import contextlib
import gc
import io
import re
import sys
from types import SimpleNamespace

import pytest
from browsers import checked_page
from hypothesis import HealthCheck, settings
from sites import ROOM

from pedca.cli.app import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # else the imports alone set off hundreds of collections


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
        told = re.sub(r"(?m)^compiling, once.*\n", "", err.getvalue())  # which depends on the cache
        return SimpleNamespace(code=stopped.value.code, out=out.getvalue(), err=told)

    return command


@pytest.fixture
def without_cross_validation(monkeypatch):
    """It trains 15 more networks, which a test of the other scores need not wait for."""
    monkeypatch.setattr("pedca.survey.accuracy._cross_validation", lambda *arguments: None)


@pytest.fixture
def page():
    """A page in headless Chromium, which must end with no error and no request beyond its own files."""
    with checked_page() as tab:
        yield tab


@pytest.fixture(scope="module")
def shared_page():
    """The same, for all the tests of a file."""
    with checked_page() as tab:
        yield tab


@pytest.fixture
def served_page():
    """A page of its own, which may ask a server on this machine."""
    with checked_page(online=True) as tab:
        yield tab
