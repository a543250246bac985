"""The editor's cache of a site's files, which lasts for as long as they do not change."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pedca.arrays import Floats
from pedca.errors import InputError
from pedca.files.packed import kind_of_file
from pedca.site.readers.dxf.documents import DxfFile
from pedca.site.readers.dxf.entities import contents_of
from pedca.site.readers.dxf.references import referenced_files
from pedca.site.readers.dxf.strokes import TOLERANCE, strokes_of


def file_stamp(path: Path) -> tuple[Any, ...]:
    try:
        return str(path), path.stat().st_mtime_ns, path.stat().st_size
    except OSError:
        return (str(path),)


@lru_cache(maxsize=16)
def _references(path: Path, stamp: tuple[Any, ...]) -> list[Path]:
    return referenced_files(path)


def files_stamp(paths: list[Path]) -> str:
    return repr([file_stamp(file) for path in paths for file in (path, *_references(path, file_stamp(path)))])


@lru_cache(maxsize=4)
def _file(path: Path, stamp: str) -> DxfFile:
    return DxfFile(path)


def keep_parsed(path: Path | None) -> None:
    """Hold a DXF file in memory, so that its reader and the backdrop share one parsing of it."""
    if path and kind_of_file(path) == ".dxf":
        with suppress(InputError):  # The check reports what is wrong with the file.
            _file(path, files_stamp([path]))


def dxf_scale(path: Path) -> float:
    with suppress(InputError):
        return _file(path, files_stamp([path])).scale or 1.0
    return 1.0


@lru_cache(maxsize=4)
def dxf_lines(path: Path, stamp: str, scale: float) -> dict[str, list[Floats]]:
    lines: dict[str, list[Floats]] = {}
    with suppress(InputError):  # The check reports what is wrong with the file.
        shown = [entity for entity in contents_of(_file(path, stamp)).entities if not entity.is_hidden]
        for stroke in strokes_of(shown, path, TOLERANCE / scale):
            lines.setdefault(stroke.layer, []).extend(stroke.all_lines())
    return lines
