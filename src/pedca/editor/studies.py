"""Assessments and questions that the page starts. Each is an ordinary study file, which `pedca study` runs."""

import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from pedca.editor.comparison import write_comparison
from pedca.editor.file_cache import files_stamp
from pedca.editor.permitted_files import named_files
from pedca.editor.scenario_file import ScenarioFile
from pedca.errors import InputError
from pedca.files.documents import parse_yaml
from pedca.files.yaml_writing import flow_text

# With -P, a Python file in the user's folder cannot replace a module.
STUDY_COMMAND = (sys.executable, "-P", "-X", "utf8", "-c", "from pedca.cli.app import main; main()", "study")
CHANGED_MEANWHILE = "The scenario was saved while the study ran, so its runs may be of two designs. Start it again."


class StudyRequest(BaseModel):
    """The page's form. The values are as they were typed, and `pedca study` checks them."""

    model_config = ConfigDict(extra="ignore")

    kind: Literal["assessment", "least", "most"]
    limit: str = ""
    discount: Literal["", "exits", "stairs"] = ""
    key: tuple[int | str, ...] = ()
    low: str = ""
    high: str = ""


def study_text(scenario: Path, asked: StudyRequest) -> str:
    limit, low, high = (
        parse_yaml(text, "the form")[0] if text else None for text in (asked.limit, asked.low, asked.high)
    )
    study: dict[str, Any] = {"scenario": scenario.name} | ({"discount": asked.discount} if asked.discount else {})
    if asked.kind == "assessment":
        study["assess"] = {} if limit is None else {"available": limit}
    else:
        target = {"egress_time": {"under": limit, "chance": 0.95}}
        study["find"] = {asked.kind: ".".join(map(str, asked.key)), "between": [low, high], "so_that": target}
    return "".join(f"{key}: {flow_text(value)}\n" for key, value in study.items())


class RunningStudy:
    """A study in a process of its own, so that the editor goes on answering."""

    def __init__(self, file: ScenarioFile, asked: StudyRequest) -> None:
        if file.is_unsaved or file.has_changed_on_disk or not file.path.is_file():
            raise InputError("Save the scenario first, since the study refers to its file.")
        self._file, self._text, self._named = file, file.text, [path for _, path in named_files(file.document)]
        self._stamp, self._saved_stamp = files_stamp(self._named), files_stamp([file.path])
        kind = "assessment" if asked.kind == "assessment" else "question"
        self.path = write_comparison(file.path, study_text(file.path, asked), kind)
        self.reports = self.path.parent.resolve() / "reports"
        self.state, self._started = "running", time.monotonic()
        """The other states are `done`, `cancelled` and `failed`."""
        self._answer: list[str] = []
        self._messages: list[str] = []
        self._process = subprocess.Popen(
            [*STUDY_COMMAND, "--", self.path.name],
            cwd=self.path.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        threading.Thread(target=self._wait, daemon=True).start()

    def _wait(self) -> None:
        printed, messages = self._process.communicate()
        if self.state == "cancelled":
            return
        self._messages = [line for line in messages.splitlines() if line.strip()]
        if self._process.returncode:
            self.state = "failed"
        elif files_stamp([self._file.path]) != self._saved_stamp:
            self._messages, self.state = [CHANGED_MEANWHILE], "failed"
        else:
            datasets = str(Path("results", self.path.stem))  # The page has links in place of the lines that name files.
            self._answer, self.state = [line for line in printed.splitlines() if datasets not in line], "done"

    def cancel(self) -> None:
        if self.state == "running":
            self.state = "cancelled"
            self._process.terminate()

    def described(self) -> dict[str, Any]:
        paths = [f"{self.path.stem}/{name}" for name in ("index.html", "report.pdf")]
        return {
            "file": self.path.name,
            "state": self.state,
            "seconds": time.monotonic() - self._started,
            "answer": self._answer,
            "messages": self._messages,
            "reports": [path for path in paths if self.state == "done" and (self.reports / path).is_file()],
            "isStale": self._text != self._file.text or files_stamp(self._named) != self._stamp,
        }
