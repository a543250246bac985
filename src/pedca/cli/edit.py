"""`pedca edit`, which serves the editor."""

import os
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from pedca.cli.loading import warn
from pedca.cli.plan_starter import site_text
from pedca.editor.scenario_file import ScenarioFile
from pedca.editor.server import listen
from pedca.editor.session import EditorSession
from pedca.errors import problem_at
from pedca.files.names import numbered_names
from pedca.files.packed import kind_of_file
from pedca.files.text import require_file
from pedca.jit.progress import CompilingWatch
from pedca.site.readers.formats import READERS

EMPTY_ROOM = "site:\n  walkable: {box: [0, 0, 20, 12]}\n"
SCENARIO_SUFFIXES = (".yaml", ".yml")


def open_scenario(path: Path) -> ScenarioFile:
    """Open a scenario, or start one for a plan or a new name. Nothing is written before the user saves."""
    if kind_of_file(path) in READERS:
        require_file(path)
        print(f"Reading {path}...", file=sys.stderr)
        stem = Path(path.name.removesuffix(".gz")).stem
        names = (path.with_name(f"{name}.yaml") for name in numbered_names(stem))
        return ScenarioFile(next(name for name in names if not name.exists()), site_text(path))
    if path.exists() and (path.stat().st_size or not path.is_file()):
        file = ScenarioFile(path)
        if "site" not in (data := file.document.data) and {"scenario", "studies"} & data.keys():
            raise problem_at(path, None, "is a study or a config. Give its scenario.")
        return file
    if path.suffix.lower() not in SCENARIO_SUFFIXES:
        raise problem_at(path, None, "no such file. The name of a new scenario should end in .yaml.")
    return ScenarioFile(path, EMPTY_ROOM)


def edit_command(path: Path, port: int, opens_browser: bool) -> None:
    file = open_scenario(path)
    with CompilingWatch() as compiling:
        session = EditorSession(file, compiling)
        server, address = listen(session, port)
        print(f"Editing {file.path}{'' if file.saved_text else ', which is new'}, at {address}")
        print("Press Ctrl+C to stop.", flush=True)
        session.warm_up()
        if opens_browser:  # A browser that runs in the terminal would block this thread.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.serve_forever()
    with session.lock:
        if file.is_unsaved and file.revision:
            warn(f"{file.path} has unsaved changes. The editor offers them when you next open it.")
        sys.stdout.flush()
        os._exit(0)  # A thread may be in the compiler, which does not survive Python's shutdown.
