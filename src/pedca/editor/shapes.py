"""A floor's shapes as points that the page can move, and the writing of those points back into the shapes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from pydantic import TypeAdapter

from pedca.arrays import Floats
from pedca.editor.floors import EditedFloor
from pedca.editor.nested import mapping_at, put, value_at
from pedca.errors import KeyPath
from pedca.quantities import in_base_units
from pedca.scenario.site.rows import copies_of
from pedca.scenario.site_schema import RowSettings
from pedca.scenario.written_shapes import FORMS, WrittenShape, as_shapes, place_points, place_shape
from pedca.site.shapes import ShapeError, parse_wkt, parts

CHECKED_SHAPE: TypeAdapter[Any] = TypeAdapter(WrittenShape)
UNREADABLE = (ValueError, TypeError, ShapeError)  # The check names the cause.
MOVED_FROM = 5e-4  # metres


@dataclass(frozen=True)
class FloorShape:
    kind: str
    """The kind is `outline`, `wall`, `cleared`, `area`, `door`, `seating`, `stairwell`, `lift`, `flight`, `escalator`,
    `line` or `measured`."""
    key: KeyPath
    name: str
    form: str
    """The form is `box`, `line`, `polygon`, `circle`, `wkt` or `point`."""
    points: Floats
    """The points are in metres. They are a box's two corners, a circle's centre, or else all that are written."""
    runs: list[tuple[int, bool]]
    """Each run says how many of the points make one line, and whether that line is closed."""
    size: float = 0.0
    """The size is a circle's radius, or the width of a door or a stairwell."""
    under: KeyPath = ()
    """The points are written at this key, relative to the shape's key."""
    offsets: tuple[tuple[float, float], ...] = ()
    """The further members of a row lie this many metres from the first."""
    is_downward: bool = False
    """This is True for an escalator that runs down."""


def _read(kind: str, key: KeyPath, written: Any, floor: EditedFloor, under: KeyPath = ()) -> Iterator[FloorShape]:
    name, frame = str(key[-1]) * (kind in ("area", "seating", "line", "measured")), floor.ground.frame
    with suppress(*UNREADABLE):
        checked = CHECKED_SHAPE.validate_python(written)
        if isinstance(checked, str):
            lines = [line for part in parts(frame.shape(parse_wkt(checked))) for line in _lines_in(part)]
            points = np.vstack([points for points, _ in lines])
            yield FloorShape(kind, key, name, "wkt", points, [(len(line), closed) for line, closed in lines], 0, under)
            return
        ((form, values),) = checked.items() if isinstance(checked, dict) else [("polygon", checked)]
        points = place_points(values[:2] if form == "circle" else values, frame)
        radius = np.ptp(place_shape(checked, frame).bounds[::2]) / 2 if form == "circle" else 0
        is_closed = form != "line" and (form != "polygon" or len(points) > 2)
        yield FloorShape(kind, key, name, form, points, [(len(points), is_closed)], float(radius), under)


def _lines_in(part: Any) -> list[tuple[Floats, bool]]:
    if part.geom_type == "Polygon":
        return [(shapely.get_coordinates(ring)[:-1], True) for ring in shapely.get_rings(part)]
    return [(shapely.get_coordinates(part), False)]


def _at_a_point(kind: str, key: KeyPath, written: Any, floor: EditedFloor) -> Iterator[FloorShape]:
    with suppress(*UNREADABLE):
        (point,) = CHECKED_SHAPE.validate_python([value_at(written, ("at",))] * 2)[:1]
        width = 0.0
        with suppress(*UNREADABLE):
            width = min(max(float(in_base_units(value_at(written, ("width",)), "length")), 0.0), 1e3) or 0.0
        points = place_points(point, floor.ground.frame)
        yield FloorShape(kind, key, str(key[-1]), "point", points, [(1, False)], float(np.nan_to_num(width)), ("at",))


def _read_among_keys(kind: str, key: KeyPath, written: Any, floor: EditedFloor) -> Iterator[FloorShape]:
    """Read a shape that may be written beside other keys, either by its form or under `shape`."""
    under = ("shape",) if value_at(written, ("shape",)) is not None else ()
    forms = {form: written[form] for form in FORMS if value_at(written, (form,)) is not None}
    return _read(kind, key, forms or value_at(written, under), floor, under)


def _as_row(shape: FloorShape, written: Any) -> FloorShape:
    with suppress(*UNREADABLE):
        row = RowSettings.model_validate({name: value_at(written, (name,)) for name in RowSettings.model_fields})
        return replace(shape, offsets=tuple(copies_of("", row).values())[1:])
    return shape


def _of_plan(data: dict[str, Any], key: KeyPath, floor: EditedFloor) -> Iterator[FloorShape]:
    yield from _read("outline", (*key, "walkable"), value_at(data, (*key, "walkable")), floor)
    for kind, name in (("wall", "obstacles"), ("cleared", "cleared")):
        written = value_at(data, (*key, name))
        is_one = (listed := as_shapes(written)) is not written
        for index, entry in enumerate(listed):
            yield from _read(kind, (*key, name) if is_one else (*key, name, index), entry, floor)
    for name, written in mapping_at(data, (*key, "areas")).items():
        yield from (_as_row(area, written) for area in _read_among_keys("area", (*key, "areas", name), written, floor))
    for name, written in mapping_at(data, (*key, "doors")).items():
        yield from (_as_row(door, written) for door in _at_a_point("door", (*key, "doors", name), written, floor))
    for name, written in mapping_at(data, (*key, "seating")).items():
        yield from _read_among_keys("seating", (*key, "seating", name), written, floor)


def _measured(data: dict[str, Any], floor: EditedFloor) -> Iterator[FloorShape]:
    for kind, section in (("line", "lines"), ("measured", "areas")):
        for name, entry in mapping_at(data, ("measure", section)).items():
            if value_at(entry, ("floor",)) is None or str(entry["floor"]) == floor.name:
                yield from _read_among_keys(kind, ("measure", section, name), entry, floor)


def shapes_on(data: dict[str, Any], floor: EditedFloor) -> list[FloorShape]:
    shapes = list(_of_plan(data, floor.key, floor))
    if floor.drawing and floor.ground.drawing and floor.ground.drawing.floors:  # The site's shapes lie on some floor.
        near, of_site = floor.drawing.walkable.envelope.buffer(2), _of_plan(data, ("site",), floor)
        shapes += [shape for shape in of_site if near.intersects(shapely.multipoints(shape.points))]
    for kind in ("stairwell", "lift"):
        for name, written in mapping_at(data, ("site", f"{kind}s")).items():
            shapes += _at_a_point(kind, ("site", f"{kind}s", name), written, floor)
    return [*shapes, *_measured(data, floor)]


def _as_wkt(written: str, shape: FloorShape, points: list[list[float]], is_moved: Floats) -> str:
    """Return the WKT with its points moved. A ring's last point follows its first."""
    ends = np.cumsum([0, *(count for count, _ in shape.runs)])
    runs = [
        [*range(first, first + count), *[first] * closed]
        for first, (count, closed) in zip(ends, shape.runs, strict=False)
    ]
    order, geometry = np.concatenate(runs), parse_wkt(written)
    coordinates = np.where(is_moved[order], np.array(points)[order], shapely.get_coordinates(geometry))
    return str(shapely.to_wkt(shapely.set_coordinates(geometry, coordinates), rounding_precision=-1))


def move_shape(data: dict[str, Any], shape: FloorShape, on_page: Any, floor: EditedFloor) -> None:
    """Write a shape's new points into the data. A coordinate that has not moved keeps its spelling."""
    target, key = np.array(on_page, float).reshape(shape.points.shape), (*shape.key, *shape.under)
    points, is_moved = floor.in_file(target), np.abs(target - floor.on_page(shape.points)) > MOVED_FROM
    if floor.ground.frame.is_turned:  # The axes of the two systems are not parallel.
        is_moved[:] = is_moved.any(axis=1, keepdims=True)
    if shape.form == "wkt":
        if is_moved.any():
            put(data, key, _as_wkt(str(value_at(data, key)), shape, points, is_moved))
        return
    key += (shape.form,) * (shape.form in FORMS)
    for point, axis in np.argwhere(is_moved).tolist():
        place = (point, axis) if shape.form in ("line", "polygon") else (2 * point + axis,)
        put(data, (*key, *place), points[point][axis])


def described(shape: FloorShape, floor: EditedFloor) -> dict[str, Any]:
    """Describe a shape for the page."""
    names = ("kind", "key", "name", "form", "runs", "size", "offsets")
    points = floor.on_page(shape.points).tolist()
    return {name: getattr(shape, name) for name in names} | {"points": points, "isDownward": shape.is_downward}
