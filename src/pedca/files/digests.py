"""Digests of data and of pedca's code, which decide what must be made again."""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
IMPORT = re.compile(r"^\s*from (pedca[\w.]*) import (\w[\w, ]*|\([^)]*\))", re.MULTILINE)
# The rules in folders from an earlier `pedca init` still use these old module names.
MOVED = {
    "pedca.papers.judging": "pedca.pipeline.judging",
    "pedca.papers.drawing": "pedca.pipeline.drawing",
    "pedca.papers.experiments": "pedca.research.validation.experiments",
    "pedca.papers.rimea": "pedca.research.validation.rimea",
    "pedca.papers": "pedca.research.papers",
    "pedca.report.study_replays": "pedca.report.replay.studies",
    "pedca.scenario.plans": "pedca.scenario.site.plans",
    "pedca.store.networks": "pedca.survey.network_file",
    "pedca.studies.aggregate": "pedca.studies.execution.aggregate",
}


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]


def _current_name(module: str) -> str:
    return next((new + module.removeprefix(old) for old, new in MOVED.items() if module.startswith(old)), module)


def _source_file(module: str) -> Path | None:
    base = PACKAGE.joinpath(*module.split(".")[1:])
    return next((path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None)


@cache
def _digest_and_imports(module: str) -> tuple[str, tuple[str, ...]]:
    path = _source_file(module) if "." in module else None
    if path is None:
        return "", ()
    source = path.read_text(encoding="utf-8")
    imported = []
    for parent, names in IMPORT.findall(source):
        imported += [parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names) if name.islower())]
    return text_digest(source), tuple(imported)


@cache
def code_digest(*modules: str) -> str:
    """Return a digest of these modules and of every pedca module that they import, directly or indirectly."""
    digests: dict[str, str] = {}
    waiting = list(map(_current_name, modules))
    while waiting:
        module = waiting.pop()
        if module not in digests:
            digests[module], imported = _digest_and_imports(module)
            waiting += imported
    return text_digest(repr(sorted(item for item in digests.items() if item[1])))
