"""WKT files, which hold one or more shapes, or JuPedSim's collection of walkable area, exits and starts."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import shapely

from pedca import limits
from pedca.errors import problem_at
from pedca.files.text import read_text
from pedca.site.plan import Drawing
from pedca.site.readers.roles import ReadingOptions, assemble, no_shapes, placed
from pedca.site.shapes import Shape, parse_wkt, parts, polygons

SYSTEM = re.compile(r"\s*SRID=(\d{1,9})\s*;", re.IGNORECASE)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Yield each shape's text with the line on which it begins. A shape ends on the line that closes its brackets."""
    depth, first, pieces = 0, 0, []
    for line, written in enumerate(text.split("\n"), 1):
        written = written.partition("#")[0].strip().strip('"')
        if written:
            first = first or line
            pieces.append(written)
            depth += written.count("(") - written.count(")")
            if depth <= 0 and written.upper().endswith((")", ");", "EMPTY")):
                yield first, " ".join(pieces).rstrip(";")
                depth, first, pieces = 0, 0, []
    if pieces:
        yield first, " ".join(pieces)


def _is_jupedsim(shape: Shape) -> bool:
    """Return whether the shape is a collection of collections, of which the second and third lie on the first."""
    members = list(shapely.get_parts(shape))
    if len(members) < 2 or any(member.geom_type != "GeometryCollection" for member in members):
        return False
    floor = shapely.union_all(polygons(members[0]))
    return all(part.intersection(floor).area > 0.1 * part.area for member in members[1:3] for part in polygons(member))


def read_wkt(path: Path, options: ReadingOptions) -> Drawing:
    text, shapes, crs = read_text(path), no_shapes(), None
    if text.count(",") > limits.CORNERS:
        raise problem_at(path, None, f"has {text.count(','):,} corners, and the limit is {limits.CORNERS:,}.")
    for line, statement in _statements(text):
        if system := SYSTEM.match(statement):
            crs, statement = f"EPSG:{system[1]}", statement[system.end() :]
        with placed(path, line):
            shape = parse_wkt(statement)
        members = shapely.get_parts(shape) if _is_jupedsim(shape) else [shape]
        for role, member in zip(("walkable", "exits", "starts"), members, strict=False):
            shapes[role] += parts(member)
    return replace(assemble(path, shapes), crs=crs)
