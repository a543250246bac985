import contextlib
import io
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from sites import ROOM

from pedca.cli.app import main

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
