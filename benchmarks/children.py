"""Running one case of a benchmark in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path


def child(script: str, task: dict, python: str = sys.executable, **environment: str) -> dict:
    command = [python, Path(__file__).with_name(script)]
    return json.loads(subprocess.check_output(command, input=json.dumps(task), text=True, env=os.environ | environment))


def saved(scenario: dict, folder: str, name: str = "scenario") -> str:
    path = Path(folder, f"{name}.yaml")
    path.write_text(json.dumps(scenario))
    return str(path)
