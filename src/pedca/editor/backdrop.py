"""The backdrop of a floor, which is the file's lines or its picture, and what was understood of them."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import shapely
from PIL import Image

from pedca.arrays import Floats
from pedca.editor.dxf_layers import lines_by_layer, roles_of_layers
from pedca.editor.floors import EditedFloor
from pedca.editor.nested import value_at
from pedca.files.packed import kind_of_file
from pedca.quantities import in_base_units
from pedca.site.plan import free_space
from pedca.site.shapes import Shape, parts

SCALE_UNTIL_SET = 0.05  # metres per pixel


def flat(floor: EditedFloor, metres: Floats) -> list[float]:
    """Return the page's x and y of each point in turn, to a millimetre."""
    return floor.on_page(metres).round(3).ravel().tolist()


def _flat_lines(floor: EditedFloor, metres: Floats, sizes: Iterable[int]) -> list[list[float]]:
    """Flatten lines of these sizes, whose points follow each other. All at once is far quicker than one by one."""
    values = flat(floor, metres)
    return [values[2 * first : 2 * end] for first, end in pairwise(accumulate(sizes, initial=0))]


def lines_of(floor: EditedFloor, shape: Shape) -> list[list[float]]:
    """Return the shape's lines and rings for the page. A ring ends with its first point."""
    lines = [line for part in parts(shape) for line in (shapely.get_rings(part) if part.area else [part])]
    return _flat_lines(floor, shapely.get_coordinates(lines), shapely.get_num_coordinates(lines).tolist())


def is_of_kind(floor: EditedFloor, suffix: str) -> bool:
    return floor.ground.file is not None and kind_of_file(floor.ground.file) == suffix


def picture_scale(data: dict[str, Any], floor: EditedFloor) -> float | None:
    with suppress(TypeError, ValueError):
        if 0 < (scale := float(in_base_units(value_at(data, (*floor.key, "scale")), "length"))) < 1e9:
            return scale
    return None


def _picture(data: dict[str, Any], floor: EditedFloor) -> dict[str, Any] | None:
    assert floor.ground.file is not None
    scale = picture_scale(data, floor)
    with (
        suppress(OSError, ValueError, Image.DecompressionBombError),
        Image.open(floor.ground.file, formats=["PNG"]) as image,
    ):
        corners = floor.ground.frame.points(np.array([(0, 0), image.size]) * (scale or SCALE_UNTIL_SET))
        return {"bounds": flat(floor, corners), "hasScale": scale is not None}
    return None


def _layers(data: dict[str, Any], floor: EditedFloor) -> list[dict[str, Any]]:
    by_layer = lines_by_layer(floor)

    def on_page(lines: list[Floats]) -> list[list[float]]:
        return _flat_lines(floor, floor.ground.frame.points(np.concatenate(lines)), map(len, lines)) if lines else []

    return [
        {"name": layer, "role": role, "lines": on_page(by_layer[layer])}
        for layer, role in roles_of_layers(data, floor).items()
    ]


def backdrop_of(data: dict[str, Any], floor: EditedFloor) -> dict[str, Any]:
    drawing = floor.drawing
    return {
        "ground": lines_of(floor, free_space(drawing.walkable, drawing.obstacles)) if drawing else [],
        "layers": _layers(data, floor) if is_of_kind(floor, ".dxf") else [],
        "picture": _picture(data, floor) if is_of_kind(floor, ".png") else None,
    }
