"""`pedca edit`, which serves the editor."""

import os
import re
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from html import escape
from pathlib import Path

from pedca.cli.loading import warn
from pedca.cli.plan_starter import guessed_site
from pedca.editor.file_cache import keep_parsed
from pedca.editor.floors import ground_of
from pedca.editor.permitted_files import named_files
from pedca.editor.scenario_file import ScenarioFile
from pedca.editor.server import listen
from pedca.editor.session import EditorSession
from pedca.errors import InputError, problem_at
from pedca.files.documents import read_document
from pedca.files.names import numbered_names
from pedca.files.packed import kind_of_file
from pedca.files.text import require_file
from pedca.jit.progress import CompilingWatch
from pedca.site.readers.formats import READERS

EMPTY_ROOM = "site:\n  walkable: {box: [0, 0, 20, 12]}\n"
SCENARIO_SUFFIXES = (".yaml", ".yml")


def _is_scenario_of(path: Path, plan: Path) -> bool:
    try:
        document = read_document(path)
        return any(key[0] == "site" and file == plan.resolve() for key, file in named_files(document))
    except InputError:
        with suppress(OSError):  # Opening it then shows its fault, where a new scenario would hide it.
            return plan.name.encode() in path.read_bytes()
        return False


def _open_plan(plan: Path) -> ScenarioFile:
    """Open the scenario that was last saved for a plan, or else start one under a free name."""
    require_file(plan)
    print(f"Reading {plan}...", file=sys.stderr)
    stem = Path(plan.name.removesuffix(".gz")).stem
    namesakes = [path for path in plan.parent.iterdir() if re.fullmatch(rf"{re.escape(stem)}(_\d+)?\.ya?ml", path.name)]
    if saved := [path for path in namesakes if _is_scenario_of(path, plan)]:
        return ScenarioFile(max(saved, key=lambda path: path.stat().st_mtime_ns))
    keep_parsed(plan)
    names = (plan.with_name(f"{name}.yaml") for name in numbered_names(stem))
    with guessed_site(plan) as text:
        file = ScenarioFile(next(name for name in names if not name.exists()), text)
        ground_of(file.document, ("site",))  # The editor keeps the drawing from here on.
    return file


def open_scenario(path: Path) -> ScenarioFile:
    """Open a scenario, or start one for a plan or a new name. Nothing is written before the user saves."""
    if kind_of_file(path) in READERS:
        return _open_plan(path)
    if path.exists() and (path.stat().st_size or not path.is_file()):
        file = ScenarioFile(path)
        if "site" not in (data := file.document.data) and {"scenario", "studies"} & data.keys():
            raise problem_at(path, None, "is a study or a config. Give its scenario.")
        return file
    if path.suffix.lower() not in SCENARIO_SUFFIXES:
        raise problem_at(path, None, "no such file. The name of a new scenario should end in .yaml.")
    return ScenarioFile(path, EMPTY_ROOM)


@contextmanager
def private_redirect(address: str) -> Iterator[str]:
    """Yield the URL of a file that leads to the address, and that only this user can read.

    The address holds the token, and every user of the machine can read a browser's command line.
    """
    with tempfile.TemporaryDirectory(prefix="pedca-", ignore_cleanup_errors=True) as folder:
        page, link = Path(folder) / "editor.html", escape(address)
        refresh = f'<meta http-equiv="refresh" content="0; url={link}">'
        page.write_text(f'<!doctype html>{refresh}<a href="{link}">Open the editor</a>', encoding="utf-8")
        yield page.as_uri()


def edit_command(path: Path, port: int, opens_browser: bool) -> None:
    file = open_scenario(path)
    with CompilingWatch() as compiling, ExitStack() as cleanup:
        session = EditorSession(file, compiling)
        server, address = listen(session, port)
        print(f"Editing {file.path}{'' if file.saved_text else ', which is new'}, at {address}")
        print("Press Ctrl+C to stop.", flush=True)
        session.warm_up()
        if opens_browser:  # A browser that runs in the terminal would block this thread.
            redirect = cleanup.enter_context(private_redirect(address))
            threading.Thread(target=webbrowser.open, args=(redirect,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.serve_forever()
    with session.lock:
        if file.is_unsaved and file.revision:
            warn(f"{file.path} has unsaved changes. The editor offers them when you next open it.")
        sys.stdout.flush()
        os._exit(0)  # A thread may be in the compiler, which does not survive Python's shutdown.
