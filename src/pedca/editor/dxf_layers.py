"""A DXF file's layers, with their lines. They can be had even if the layers' roles make no plan."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pedca.arrays import Floats
from pedca.editor.floors import EditedFloor, files_stamp
from pedca.editor.nested import list_at, mapping_at
from pedca.errors import InputError
from pedca.site.readers.dxf.documents import DxfFile
from pedca.site.readers.dxf.entities import contents_of
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, meaning_of
from pedca.site.readers.dxf.strokes import TOLERANCE, strokes_of
from pedca.site.readers.roles import ReadingOptions, role_named


@lru_cache(maxsize=4)
def _file(path: Path, stamp: str) -> DxfFile:
    return DxfFile(path)


def own_scale(path: Path) -> float:
    with suppress(InputError):
        return _file(path, files_stamp([path])).scale or 1.0
    return 1.0


@lru_cache(maxsize=4)
def _lines(path: Path, stamp: str, scale: float) -> dict[str, list[Floats]]:
    found: dict[str, list[Floats]] = {}
    with suppress(InputError):  # the check says what is wrong with the file
        shown = [entity for entity in contents_of(_file(path, stamp)).entities if not entity.is_hidden]
        for stroke in strokes_of(shown, path, TOLERANCE / scale):
            found.setdefault(stroke.layer, []).extend(stroke.all_lines())
    return found


def lines_by_layer(floor: EditedFloor) -> dict[str, list[Floats]]:
    """In the file's coordinates."""
    assert floor.ground.file is not None
    return _lines(floor.ground.file, files_stamp([floor.ground.file]), floor.ground.frame.metres_a_unit)


def written_layers(data: dict[str, Any], floor: EditedFloor) -> dict[str, list[str]]:
    key = (*floor.key, "layers")
    return {role: list(map(str, list_at(data, (*key, role)))) for role in mapping_at(data, key)}


def roles_of_layers(data: dict[str, Any], floor: EditedFloor) -> dict[str, str]:
    """As the reader took them; or, where it failed, as their names suggest."""
    options = ReadingOptions(layers=written_layers(data, floor))
    taken = (
        {layer: role for role, own in reversed(floor.drawing.layers.items()) for layer in own} if floor.drawing else {}
    )
    roles = {
        layer: taken.get(layer) or role_named(layer, options) or (None if floor.drawing else meaning_of(layer))
        for layer in sorted(lines_by_layer(floor), key=str.lower)
    }
    return {layer: "doors" if role == OPENINGS else role or IGNORED for layer, role in roles.items()}
