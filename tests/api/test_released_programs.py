"""A script and a plug-in that were written against a release must go on working unchanged."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from sites import DATA

pytestmark = pytest.mark.slow


@pytest.fixture(params=sorted((DATA / "released").glob("programs_*")), ids=lambda path: path.name)
def python(request, tmp_path):
    """Runs Python in a copy of the programs' folder, in which the plug-in is installed."""
    folder = shutil.copytree(request.param, tmp_path / "programs")
    (info := folder / "pedca_kirchner-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: pedca_kirchner\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[pedca.models]\nkirchner = pedca_kirchner:Kirchner\n")
    environment = os.environ | {"MPLBACKEND": "agg"}

    def run(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_script_runs(python):
    python("script.py")


def test_the_plugin_empties_its_room_from_the_command_line(python):
    summary = json.loads(python("-c", "from pedca.cli.app import main; main()", "run", "room.yaml", "--json"))
    assert summary["status"] == "complete" and summary["arrived"] == summary["people"] > 0
