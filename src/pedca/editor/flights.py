"""Single flights and escalators as shapes. Each of their two edges is written in the coordinates of its own floor."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.editor.floors import EditedFloor, edited_floor, floor_names
from pedca.editor.nested import list_at, put, value_at
from pedca.editor.shapes import CHECKED_SHAPE, MOVED_FROM, UNREADABLE, FloorShape
from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document
from pedca.scenario.written_shapes import place_shape
from pedca.site.stairs import SHORTEST_FLIGHT

STAIRS, ENDS = ("site", "stairs"), ("bottom", "top")


def _floor_of(document: Document, end: KeyPath) -> EditedFloor:
    return edited_floor(document, str(value_at(document.data, (*end, "floor"))))


def _edge(document: Document, end: KeyPath) -> Floats:
    written = CHECKED_SHAPE.validate_python(value_at(document.data, (*end, "edge")))
    return np.reshape(shapely.get_coordinates(place_shape(written, _floor_of(document, end).ground.frame)), (2, 2))


def flights_on(document: Document, floor: EditedFloor) -> Iterator[FloorShape]:
    """Yield the flights that begin or end on the floor. Their corners go round, from the two at the bottom."""
    for index, stair in enumerate(list_at(document.data, STAIRS)):
        if floor.name in (str(value_at(stair, (end, "floor"))) for end in ENDS):
            with suppress(*UNREADABLE):
                bottom, top = (_edge(document, (*STAIRS, index, end)) for end in ENDS)
                top = top[::-1] if np.dot(bottom[1] - bottom[0], top[1] - top[0]) > 0 else top
                kind = "escalator" if stair.get("escalator") else "flight"
                name = str(stair.get("name") or f"stair_{index + 1}")
                corners, is_downward = np.vstack([bottom, top]), value_at(stair, ("escalator", "direction")) == "down"
                yield FloorShape(kind, (*STAIRS, index), name, "polygon", corners, [(4, True)], is_downward=is_downward)


def _written_edge(metres: Floats, floor: EditedFloor) -> list[list[float]]:
    return floor.in_file(metres - floor.origin)


def move_flight(document: Document, flight: FloorShape, on_page: Any, floor: EditedFloor) -> None:
    if value_at(document.data, (*flight.key, "via")):
        raise InputError("This stair turns, so it cannot be dragged. Change its edges in its form.")
    edges = np.reshape(on_page, (2, 2, 2)) + floor.origin
    for end, edge, before in zip(ENDS, edges, flight.points.reshape(2, 2, 2), strict=True):
        if np.abs(edge - before).max() > MOVED_FROM:
            put(document.data, (*flight.key, end, "edge"), _written_edge(edge, _floor_of(document, (*flight.key, end))))


def flight_between(document: Document, floor: EditedFloor, foot_and_head: Any, width: float) -> dict[str, Any]:
    """Return the ends of a flight that rises from the floor. On the highest floor, it rises to that floor."""
    names, (foot, head) = floor_names(document), np.array(foot_and_head, float) + floor.origin
    if (length := math.dist(foot, head)) < SHORTEST_FLIGHT:
        raise InputError("Drag from the foot of the flight to its head.")
    lower = min(names.index(floor.name), len(names) - 2)
    across = np.outer([-0.5, 0.5], (head - foot)[::-1] * [-1, 1]) * width / length
    return {
        end: {"floor": name, "edge": _written_edge(middle + across, edited_floor(document, name))}
        for end, name, middle in zip(ENDS, names[lower : lower + 2], (foot, head), strict=True)
    }
