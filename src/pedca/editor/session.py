"""One scenario in the editor, and all that the page may ask of it."""

import importlib
import threading
from pathlib import Path
from typing import Any

from pedca.editor.actions import Action
from pedca.editor.backdrop import backdrop_of, is_of_kind, lines_of
from pedca.editor.checking import Checked, Checker, stamp_of_files
from pedca.editor.comparison import comparison_text, write_comparison
from pedca.editor.drawing_tools import DrawingEdit
from pedca.editor.exit_use import open_exits, shut_names
from pedca.editor.flights import flights_on
from pedca.editor.floors import EditedFloor, edited_floor, floor_names
from pedca.editor.forms import form_for, listed_entries
from pedca.editor.names import area_names
from pedca.editor.nested import value_at
from pedca.editor.permitted_files import PermittedFiles
from pedca.editor.runs import BackgroundRuns, DesignRuns
from pedca.editor.scenario_file import ScenarioFile
from pedca.editor.shapes import described, shapes_on
from pedca.errors import InputError, KeyPath
from pedca.files.digests import text_digest
from pedca.files.documents import Document
from pedca.jit.progress import CompilingWatch
from pedca.models.registry import DEFAULT_MODEL, MODELS
from pedca.scenario.schema import model_as_mapping
from pedca.studies.execution.trials import scenario_from

SMALL_ROOM = {"walkable": {"box": [0, 0, 4, 4]}, "doors": {"out": {"at": [4, 2], "width": 1}}}
SMALL_GROUP = {"count": 2, "start": "everywhere", "goal": "out"}
Reply = dict[str, Any]


class EditorSession:
    def __init__(self, file: ScenarioFile, compiling: CompilingWatch) -> None:
        self.file, self.runs, self._compiling = file, BackgroundRuns(), compiling
        self.lock = threading.RLock()
        """The lock guards the file."""
        self._permitted = PermittedFiles(file.document)
        self._checker = Checker(self._permitted)
        self._has_checked = threading.Event()

    def _load_for_runs(self, model: str) -> None:
        if model in MODELS:
            DesignRuns(0, "", 1).run(scenario_from({"site": SMALL_ROOM, "groups": [SMALL_GROUP], "model": model}))
        self._has_checked.wait()  # The summary's libraries take a second to import, which would delay the first check.
        importlib.import_module("pedca.editor.summary")

    def warm_up(self) -> None:
        """Compile or load the kernels while the user draws. A small room is used, as the scenario may not be ready."""
        name = value_at(model_as_mapping(self.file.document.data.get("model")), ("name",)) or DEFAULT_MODEL
        threading.Thread(target=self._load_for_runs, args=(name,), daemon=True).start()

    def _document(self, text: str | None = None) -> Document:
        """Return the document, without its site if it names a file that may not be read. The check reports that."""
        document = self.file.document_of(text or self.file.text)
        if not self._permitted.allows(document):
            return Document(document.path, {key: value for key, value in document.data.items() if key != "site"})
        return document

    def _check(self, text: str) -> Checked:
        return self._checker.check(text, self.file.document_of(text))

    def _files_stamp(self) -> str:
        return stamp_of_files(self.file.document) if self._permitted.allows(self.file.document) else ""

    def disk(self) -> Reply:
        """Return what the page needs to notice that the scenario's file, or one that it names, has changed."""
        file = self.file
        change = None if file.is_as_loaded else file.digest_on_disk()
        return {"changeOnDisk": change, "filesStamp": text_digest(self._files_stamp())}

    def _saving(self) -> Reply:
        file, disk = self.file, self.disk()
        draft = file.drafts.left[-1] if file.drafts.left else None
        return disk | {
            "hasEdits": file.is_unsaved,
            "isUnsaved": file.is_unsaved or disk["changeOnDisk"] is not None,
            "draft": draft and {"written": draft.written, "isOutdated": file.digest_on_disk() not in ("", draft.base)},
        }

    def state(self, floor_name: str | None) -> Reply:
        with self.lock:
            file, text, revision = self.file, self.file.text, self.file.revision
            flags = {"canUndo": bool(file.earlier), "canRedo": bool(file.undone), **self._saving()}
        document = self._document(text)
        floor = edited_floor(document, floor_name)
        shapes = [*shapes_on(document.data, floor), *flights_on(document, floor)]
        return {
            **flags,
            **listed_entries(document.data),
            "revision": revision,
            "file": file.path.name,
            "text": text,
            "floors": floor_names(document),
            "floor": floor.name,
            "floorKey": floor.key,
            "origin": floor.origin.tolist(),
            "backdrop": text_digest(floor.ground.stamp + floor.name),
            "shapes": [described(shape, floor) for shape in shapes],
            "fileExits": _exits_of_file(floor, {shape.name for shape in shapes} | shut_names(document.data)),
            "areas": area_names(document),
        }

    def backdrop(self, floor_name: str | None) -> Reply:
        document = self._document()
        return backdrop_of(document.data, edited_floor(document, floor_name))

    def picture(self, floor_name: str | None) -> Path | None:
        floor = edited_floor(self._document(), floor_name)
        return floor.ground.file if is_of_kind(floor, ".png") else None

    def form(self, key: KeyPath) -> Reply:
        return {"fields": form_for(self.file.document.data, key)}

    def check(self, floor_name: str | None) -> Reply:
        checked = self._check(text := self.file.text)
        floor = edited_floor(self._document(text), floor_name)
        reply = {"problems": checked.problems(floor), "built": checked.built_floor(floor)}
        self._has_checked.set()
        return reply

    def change_to(self, text: str) -> None:
        """Change the text. It may not name a file that may not be read, unless the scenario did so before."""
        if self._permitted.allows(self.file.document):
            self._permitted.check(self.file.document_of(text))
        self.file.change_to(text)

    def _open_exits(self) -> list[str]:
        checked = self._check(self.file.text)
        return [each.name for each in open_exits(checked.site, checked.data)] if checked.site else []

    def act(self, action: Action, floor_name: str | None, is_confirmed: bool) -> Reply:
        """Apply an action, and return the key of what it made or changed.

        If it changes more than it names, it is applied only once the user has confirmed those consequences.
        """
        if action.do != "set" or action.key[-1:] == ("name",):  # A new name is looked for in the tables.
            self._permitted.check(self.file.document)
        floor = edited_floor(self._document(), floor_name)
        edit = DrawingEdit(self.file.document.copy(), floor, self.file.editable_text(), self._open_exits)
        try:
            getattr(edit, action.do)(action)
        except (LookupError, TypeError, AttributeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError("That does not fit the scenario as it is written. Mend its problems first.") from error
        text = self.file.text_with(edit.data, edit.start_text)
        if edit.consequences and not is_confirmed:
            return {"consequences": list(dict.fromkeys(edit.consequences))}
        self.change_to(text)
        return {"selected": edit.selected}

    def start_runs(self, seeds: int) -> None:
        text = self.file.text
        self.runs.start(text, seeds, lambda: self._check(text))

    def _is_stale(self, runs: DesignRuns) -> bool:
        has_ended = runs.state != "running"  # While they last, the page asks too often for the files to be read.
        return runs.text != self.file.text or (has_ended and runs.stamp not in ("", self._files_stamp()))

    def _summaries(self) -> Reply:
        current, previous = self.runs.current, self.runs.previous
        if not current:
            return {"current": None, "previous": None, "difference": None}
        from pedca.editor.summary import difference_from, summary_of  # Its libraries are slow to import.

        is_compared = previous and current.results and current.design != previous.design
        return {
            "current": summary_of(current) | {"isStale": self._is_stale(current)},
            "previous": previous and summary_of(previous),
            "difference": difference_from(current, previous) if previous and is_compared else None,
        }

    def results(self) -> Reply:
        compiling = self._compiling.now
        return {"compiling": compiling and compiling._asdict()} | self._summaries()

    def comparison(self, is_to_be_written: bool) -> Reply:
        current, previous, file = self.runs.current, self.runs.previous, self.file
        if not (current and previous):
            raise InputError("Run two designs first.")
        if file.saved_text is None or not file.is_as_loaded:
            raise InputError("Save the scenario first, since the study refers to its file.")
        saved, before, after = (file.document_of(text).data for text in (file.saved_text, previous.text, current.text))
        text = comparison_text(file.path, saved, {"before": before, "after": after}, current.seeds)
        return {"text": text, "path": str(write_comparison(file.path, text)) if is_to_be_written else None}


def _exits_of_file(floor: EditedFloor, written: set[str]) -> list[Reply]:
    """Return the file's exits, each of which can be made a door of the scenario and then be moved and widened."""
    doorways = floor.drawing.doorways if floor.drawing else {}
    return [{"name": name, "line": lines_of(floor, line)[0]} for name, line in doorways.items() if name not in written]
