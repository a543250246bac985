"""GeoJSON. A feature's `role`, `type`, `kind`, `layer` or `name` says what it is; without one it is walkable."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.text import read_text
from pedca.site.plan import Drawing
from pedca.site.readers.roles import ReadingOptions, assemble, no_shapes, placed, role_named
from pedca.site.shapes import Shape, ShapeError, checked, parts

LABEL_KEYS = ("role", "type", "kind", "layer", "name")
LONGITUDE_LATITUDE = "EPSG:4326"
WIDEST_IN_DEGREES = 0.5  # about 50 km
MALFORMED = (
    KeyError,
    TypeError,
    ValueError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
    shapely.errors.ShapelyError,
)


def load_geojson(path: Path) -> tuple[dict[str, Any], str | None]:
    """The document, and the coordinate system that it names, if any."""
    text = read_text(path)
    if text.count("[") > limits.CORNERS:
        raise problem_at(path, None, f"has more than {limits.CORNERS:,} corners, which is the limit.")
    try:
        document = json.loads(text)
        named = document.get("crs") and document["crs"]["properties"]
        return document, str(named.get("name") or f"EPSG:{named['code']}") if named else None
    except json.JSONDecodeError as error:
        raise problem_at(path, error.lineno, f"is not valid JSON: {error.msg.lower()}.") from error
    except MALFORMED as error:
        raise problem_at(path, None, "is JSON, but not a GeoJSON object with a readable `crs`.") from error


def features(document: dict[str, Any], path: Path) -> Iterator[tuple[dict[str, Any], Shape]]:
    """Each feature's properties, with keys in lower case, and its shape."""
    found = document.get("features") if document.get("type") == "FeatureCollection" else [document]
    if not isinstance(found, list):
        raise problem_at(path, None, 'its "features" should be a list.')
    for number, feature in enumerate(found, 1):
        subject = f"feature {number}"
        with placed(path, subject=subject):
            try:
                geometry = feature["geometry"] if feature["type"] == "Feature" else feature
                properties = {str(key).lower(): value for key, value in (feature.get("properties") or {}).items()}
                with np.errstate(all="ignore"):
                    shape = shapely.geometry.shape(geometry) if geometry else None
            except MALFORMED as error:
                raise ShapeError(f"it is not a GeoJSON geometry: {excerpt(error)}") from error
            if shape is not None and not shape.is_empty:
                yield properties, checked(shape)


def read_geojson(path: Path, options: ReadingOptions) -> Drawing:
    document, crs = load_geojson(path)
    shapes = no_shapes()
    unknown: dict[str, None] = {}
    named: dict[str, list[Shape]] = {}
    for properties, shape in features(document, path):
        labels = [properties[key] for key in LABEL_KEYS if isinstance(properties.get(key), str)]
        role = next(filter(None, (role_named(label, options) for label in labels)), None)
        shapes[role or "walkable"] += [shape] if role in ("exits", "starts") else parts(shape)
        if isinstance(name := properties.get("name"), str) and name and role != "obstacles":
            named.setdefault(name, []).append(shape)
        if role is None and labels and labels[0] != name:
            unknown[labels[0]] = None
    drawing = assemble(path, shapes)
    drawing.areas = {name: shapely.GeometryCollection(own) for name, own in named.items()} | drawing.areas
    if unknown:
        drawing.notes.append(
            f"features of type {excerpt(', '.join(unknown))} are taken as walkable. Map them with site.layers."
        )
    west, south, east, north = drawing.walkable.bounds
    could_be_degrees = (
        max(east - west, north - south) < WIDEST_IN_DEGREES and max(-west, east) <= 180 and max(-south, north) <= 90
    )
    if crs or (could_be_degrees and not options.unit):
        drawing.crs = crs or LONGITUDE_LATITUDE
    elif not options.unit:
        drawing.notes.append(
            "it is too large to be in degrees, as GeoJSON should be, so it is read as metres unless site.crs is set."
        )
    return drawing
