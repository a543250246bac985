"""Shapes as users write them."""

import re
from collections.abc import Iterable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry as Shape

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import excerpt

LARGEST_COORDINATE = 1e11  # UTM coordinates in millimetres fit below this.


class ShapeError(ValueError):
    """A shape that cannot be used. The caller adds the file and the line."""

    def __init__(self, cause: str, *points: Iterable[float]) -> None:
        super().__init__(cause)
        self.points = points


def parts(shape: Shape) -> list[Shape]:
    """Return the single polygons, lines and points in a shape, however deeply they are nested."""
    if hasattr(shape, "geoms"):
        return [part for member in shapely.get_parts(shape) for part in parts(member)]
    return [] if shape.is_empty else [shape]


def polygons(shape: Shape) -> list[shapely.Polygon]:
    return [part for part in parts(shape) if part.geom_type == "Polygon"]


def filled(shape: Shape) -> Shape:
    """Return the shape without its holes."""
    return shapely.union_all([shapely.Polygon(part.exterior) for part in polygons(shape)])


def linework(shape: Shape) -> Shape:
    """Return the outline of a shape that has an area, and any other shape as it is."""
    return shape.boundary if shape.area else shape


def segments_along(line: Floats) -> Floats:
    """Return the segments between a line's points, as an array by segment, end and coordinate."""
    return np.stack([line[:-1], line[1:]], axis=1)


def checked(shape: Shape) -> Shape:
    """Return the shape without heights, or raise ShapeError if any of its parts is invalid."""
    if shape.is_empty:
        raise ShapeError("the shape is empty")
    corners = shapely.get_coordinates(shape)
    if len(corners) > limits.CORNERS:
        raise ShapeError(f"the shape has {len(corners):,} corners, and the limit is {limits.CORNERS:,}")
    if not (np.abs(corners) < LARGEST_COORDINATE).all():
        raise ShapeError("the shape has a coordinate that is not a number, or is too large")
    shape = shapely.force_2d(shape)
    for part in parts(shape):
        if not part.is_valid:
            reason = re.sub(r"\[(\S+) (\S+)\]", r" at (\1, \2)", shapely.is_valid_reason(part)).lower()
            raise ShapeError(f"the {part.geom_type.lower()} is not valid: {reason}")
    return shape


def parse_wkt(text: str) -> Shape:
    brackets = np.frombuffer(text.encode(errors="replace"), np.uint8)
    brackets = brackets[(brackets == ord("(")) | (brackets == ord(")"))]
    if np.cumsum(np.where(brackets == ord("("), 1, -1)).max(initial=0) > limits.SHAPE_DEPTH:
        raise ShapeError(f"the shape is nested more than {limits.SHAPE_DEPTH} levels deep")
    if text.count(",") > limits.CORNERS:
        raise ShapeError(f"the shape has {text.count(','):,} corners, and the limit is {limits.CORNERS:,}")
    try:
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(text.strip())
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        cause = str(error).split("Exception: ")[-1].strip()
        if "closed linestring" in cause:
            cause = "a polygon must end at the point where it starts"
        raise ShapeError(f'"{excerpt(text)}" is not WKT: {excerpt(cause, 120)}') from error
    if shapely.get_type_id(shape) > shapely.GeometryType.GEOMETRYCOLLECTION:
        raise ShapeError("curves are not read. Write them as short straight lines")
    return checked(shape)
