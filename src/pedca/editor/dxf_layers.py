"""A DXF file's layers, with their lines. They can be had even if the layers' roles make no plan."""

from typing import Any

from pedca.arrays import Floats
from pedca.editor.file_cache import dxf_lines, files_stamp
from pedca.editor.floors import EditedFloor
from pedca.editor.nested import list_at, mapping_at
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, meaning_of
from pedca.site.readers.roles import ReadingOptions, role_named


def lines_by_layer(floor: EditedFloor) -> dict[str, list[Floats]]:
    """In the file's coordinates."""
    assert floor.ground.file is not None
    return dxf_lines(floor.ground.file, files_stamp([floor.ground.file]), floor.ground.frame.metres_a_unit)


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
