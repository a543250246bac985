"""A DXF file's layers and their lines, which are available even if the layers' roles make no plan."""

from typing import Any

from pedca.arrays import Floats
from pedca.editor.file_cache import dxf_lines, files_stamp
from pedca.editor.floors import EditedFloor
from pedca.editor.nested import list_at, mapping_at
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, meaning_of
from pedca.site.readers.roles import ReadingOptions, role_named


def lines_by_layer(floor: EditedFloor) -> dict[str, list[Floats]]:
    """Return each layer's lines, in the file's coordinates."""
    assert floor.ground.file is not None
    return dxf_lines(floor.ground.file, files_stamp([floor.ground.file]), floor.ground.frame.metres_per_unit)


def written_layers(data: dict[str, Any], floor: EditedFloor) -> dict[str, list[str]]:
    key = (*floor.key, "layers")
    return {role: list(map(str, list_at(data, (*key, role)))) for role in mapping_at(data, key)}


def roles_of_layers(data: dict[str, Any], floor: EditedFloor) -> dict[str, str]:
    """Return the roles that the reader gave the layers or, if it failed, the roles that their names suggest."""
    options = ReadingOptions(layers=written_layers(data, floor))
    by_role = floor.drawing.layers if floor.drawing else {}
    taken = {layer: role for role in reversed(by_role) for layer in by_role[role]}
    roles = {
        layer: taken.get(layer) or role_named(layer, options) or (None if floor.drawing else meaning_of(layer))
        for layer in sorted(lines_by_layer(floor), key=str.lower)
    }
    return {layer: "doors" if role == OPENINGS else role or IGNORED for layer, role in roles.items()}
