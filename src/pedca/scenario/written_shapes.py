"""The forms in which a scenario writes a shape or a point, and their conversion to metres."""

from contextlib import suppress
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator

from pedca.arrays import Floats
from pedca.errors import excerpt
from pedca.quantities import in_base_units, kind_of
from pedca.site.frame import Frame
from pedca.site.shapes import LARGEST_COORDINATE, Shape, ShapeError, checked, parse_wkt

FORMS = {"box": "[x0, y0, x1, y1]", "line": "[[x, y], [x, y], ...]", "circle": "[x, y, radius]"}
ANY_FORM = "should be a shape: [[x, y], ...], " + ", ".join(f"{{{key}: ...}}" for key in FORMS) + " or WKT"


def _coordinate(value: Any) -> float | str:
    """Check a coordinate. One that has a unit stays text until the site's unit is known."""
    number = in_base_units(value, "length")
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(number, bool) and abs(float(number)) < LARGEST_COORDINATE:
            return value if kind_of(value) else float(number)
    raise ValueError("should be a number, with a decimal point")


def _coordinates(values: Any, count: int, form: str) -> list[float | str]:
    if not isinstance(values, list | tuple) or len(values) != count:
        raise ValueError(f"{excerpt(values, 40)} should be {form}. Write decimals with a point")
    try:
        return list(map(_coordinate, values))
    except ValueError as error:
        raise ValueError(f"each value in {excerpt(values, 40)} {error}") from None


def _points(values: Any) -> list[list[float | str]]:
    if not isinstance(values, list) or len(values) < 2 or not isinstance(values[0], list | tuple):
        raise ValueError(f"should have two or more points, as {FORMS['line']}. A box is {{box: {FORMS['box']}}}")
    return [_coordinates(point, 2, "[x, y]") for point in values]


def checked_form(value: Any) -> Any:
    if isinstance(value, list):
        return _points(value)
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, dict) or len(value) != 1 or not set(value) <= set(FORMS):
        raise ValueError(ANY_FORM)
    ((form, values),) = value.items()
    return {form: _points(values) if form == "line" else _coordinates(values, FORMS[form].count(",") + 1, FORMS[form])}


def as_shapes(value: Any) -> Any:
    is_points = isinstance(value, list) and value and isinstance(value[0], list) and np.isscalar([*value[0], None][0])
    return value if isinstance(value, list) and not is_points else [value]


Coordinate = Annotated[Any, BeforeValidator(_coordinate)]
Point = tuple[Coordinate, Coordinate]
Box = Annotated[Any, BeforeValidator(lambda values: _coordinates(values, 4, FORMS["box"]))]
WrittenShape = Annotated[Any, BeforeValidator(checked_form)]
WrittenShapes = Annotated[list[WrittenShape], BeforeValidator(as_shapes)]


def in_file_units(points: Any, frame: Frame) -> Floats:
    if isinstance(points, np.ndarray) and points.dtype != object:
        return points
    values = np.array(points, object).reshape(-1, 2)
    for index in zip(*np.nonzero(np.frompyfunc(lambda value: isinstance(value, str), 1, 1)(values)), strict=True):
        if frame.is_reprojected:
            raise ShapeError(f'"{values[index]}" has a unit, but the coordinates are those of {frame.file_crs}')
        values[index] = in_base_units(values[index], "length") / frame.scale
    return values.astype(np.float64)


def place_points(points: Any, frame: Frame) -> Floats:
    return frame.points(in_file_units(points, frame))


def first_point(written: Any) -> Shape:
    """Return enough of a shape, in the file's coordinates, to choose a projection by."""
    if isinstance(written, dict) and "circle" in written:
        return shapely.points(place_points(written["circle"][:2], Frame())[0])
    return place_shape(written, Frame())


def place_shape(written: Any, frame: Frame) -> Shape:
    """Return the shape in metres. Raises ShapeError."""
    if isinstance(written, str):
        return frame.shape(parse_wkt(written))
    ((form, values),) = written.items() if isinstance(written, dict) else [("polygon", written)]
    if form == "circle":
        radius = in_base_units(values[2], "length") * (1 if kind_of(values[2]) else frame.metres_per_unit)
        if radius <= 0:
            raise ShapeError("a circle's radius should be above 0")
        return shapely.Point(place_points(values[:2], frame)[0]).buffer(radius)
    points = in_file_units(values, frame)
    if form == "box":
        if not np.ptp(points, axis=0).all():
            raise ShapeError(f"a box is {FORMS['box']}, two opposite corners, and this one has no area")
        return frame.shape(shapely.box(*points.min(axis=0), *points.max(axis=0)))
    is_line = form == "line" or len(points) == 2
    return frame.shape(checked(shapely.LineString(points) if is_line else shapely.Polygon(points)))
