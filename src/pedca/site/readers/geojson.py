"""GeoJSON. A feature's `role`, `type`, `kind`, `layer` or `name` says what it is; without one it is walkable."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.packed import unpacked_members
from pedca.files.text import decode
from pedca.quantities import METRES_PER_UNIT
from pedca.site.frame import Frame, coordinate_system, frame_for
from pedca.site.plan import Drawing
from pedca.site.readers.indoor import (
    STOREY_HEIGHT,
    Feature,
    Tags,
    as_building,
    floor_name,
    kind_of_feature,
    levels_in,
    read_indoor_map,
)
from pedca.site.readers.roles import ReadingOptions, assemble, listed, no_shapes, placed, role_named, unique_name
from pedca.site.shapes import Shape, ShapeError, checked, parts, polygons

LABEL_KEYS = ("role", "type", "kind", "layer", "name")
NUMBER = "Number"  # of a feature, among its properties; their own keys are in lower case
BARRIERS = ("window", "inaccessible_space")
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
    texts = [decode(data, path) for data in unpacked_members(path, limits.FILE_BYTES, ".geojson").values()]
    if len(texts) != 1:  # IMDF is an archive with a file for each type of feature
        found = [each for text in texts for each in _parsed(text, path)[0].get("features") or []]
        return {"type": "FeatureCollection", "features": found}, None
    return _parsed(texts[0], path)


def _parsed(text: str, path: Path) -> tuple[dict[str, Any], str | None]:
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


def _geometry_of(feature: Any) -> Any:
    if not isinstance(feature, dict) or not isinstance(feature.get("type"), str):
        raise ShapeError('its "type" is missing or null. It should be "Feature", or that of a geometry')
    geometry = feature["geometry"] if feature["type"] == "Feature" else feature
    if isinstance(geometry, dict) and not isinstance(geometry.get("type"), str):
        raise ShapeError('the "type" of its geometry is missing or null. It should be one such as "Polygon"')
    return geometry


def features(document: dict[str, Any], path: Path) -> Iterator[tuple[dict[str, Any], Shape]]:
    """Each feature's properties, with keys in lower case, and its shape."""
    if not isinstance(document.get("type"), str):
        raise problem_at(path, None, 'its "type" is missing or null. It should be "FeatureCollection".')
    found = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(found, list):
        raise problem_at(path, None, 'its "features" should be a list.')
    for number, feature in enumerate(found, 1):
        subject = f"feature {number}"
        with placed(path, subject=subject):
            try:
                geometry = _geometry_of(feature)
                properties = {str(key).lower(): value for key, value in (feature.get("properties") or {}).items()}
                with np.errstate(all="ignore"):
                    shape = shapely.geometry.shape(geometry) if geometry else None
            except ShapeError:
                raise
            except MALFORMED as error:
                raise ShapeError(f"it is not a GeoJSON geometry: {excerpt(error)}") from error
            if shape is not None and not shape.is_empty:
                own = {key: feature[key] for key in ("feature_type", "id") if key in feature}
                yield own | properties | {NUMBER: number}, checked(shape)


def _called(properties: Tags) -> str:
    name = properties.get("name") or properties.get("id")
    return f"feature {properties[NUMBER]}" + (f' ("{excerpt(name, 40)}")' if name else "")


def _system(found: list[tuple[Tags, Shape]], path: Path, options: ReadingOptions, notes: list[str]) -> str | None:
    """For a file that names none: degrees, unless it is too large. One stray feature must not decide that."""
    bounds = shapely.bounds([shape for _, shape in found])
    (west, south), (east, north) = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
    if options.unit or (options.crs and not coordinate_system(options.crs).is_geographic):
        return None
    if max(east - west, north - south) < WIDEST_IN_DEGREES and max(-west, east) <= 180 and max(-south, north) <= 90:
        return LONGITUDE_LATITUDE
    middles, sizes = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
    centre = middles[np.hypot(*(middles - np.median(middles, axis=0)).T).round(9).argmin()]
    off = np.abs(bounds - np.tile(centre, 2)).max(axis=1)
    is_near = off < WIDEST_IN_DEGREES
    if (np.abs(centre) <= (180, 90)).all() and 0 < sizes[is_near].max(initial=0) < 0.05 and np.median(sizes) < 0.05:
        (x, y), others = middles[off.argmax()], int((~is_near).sum()) - 1
        raise problem_at(
            path,
            None,
            f"{_called(found[off.argmax()][0])}, at ({x:.6g}, {y:.6g}), reaches {off.max():.3g} degrees from the site "
            "at "
            f"({centre[0]:.6g}, {centre[1]:.6g}){f', and {others} more lie far off too' * bool(others)}. Remove it.",
        )
    if not options.crs:
        notes.append(
            "it is too large to be in degrees, as GeoJSON should be, so it is read as metres unless site.crs is set."
        )
    return None


def _by_roles(found: list[tuple[Tags, Shape]], path: Path, options: ReadingOptions, notes: list[str]) -> Drawing:
    shapes, doors = no_shapes(), []
    unknown: dict[str, None] = {}
    named: dict[str, list[Shape]] = {}
    for properties, shape in found:
        labels = [properties[key] for key in LABEL_KEYS if isinstance(properties.get(key), str)]
        role = next(filter(None, (role_named(label, options) for label in labels)), None)
        name = properties.get("name")
        if role == "windows" or (role is None and labels and labels[0] != name and labels[0].lower() in BARRIERS):
            role = "obstacles"
        if role == "ignored":
            continue
        if role == "doors":
            doors.append(shape)
        role = "walkable" if role in ("doors", "stairs") else role
        shapes[role or "walkable"] += [shape] if role in ("exits", "starts") else parts(shape)
        if isinstance(name, str) and name and role != "obstacles":
            named.setdefault(name, []).append(shape)
        if role is None and labels and labels[0] != name:
            unknown[labels[0]] = None
    if any(door.area == 0 for door in doors):
        raise problem_at(path, None, "the features of site.layers.doors should be polygons, which open the walls.")
    shapes["obstacles"] = [each.difference(shapely.union_all(doors)) if doors else each for each in shapes["obstacles"]]
    if options.has_outline and not any(map(polygons, shapes["walkable"])):
        shapes["walkable"].append(shapely.GeometryCollection([shape for _, shape in found]).envelope)
        shapes["obstacles"] += shapes["walkable"][:-1]
    drawing = assemble(path, shapes)
    drawing.areas = {name: shapely.GeometryCollection(own) for name, own in named.items()} | drawing.areas
    if unknown:
        notes.append(
            f"features of type {excerpt(', '.join(unknown))} are taken as walkable. Map them with site.layers."
        )
    return drawing


def _levels(found: list[tuple[Tags, Shape]], path: Path) -> list[tuple[float, ...]]:
    """IMDF gives them through features of their own."""
    ordinals = {tags.get("id"): tags.get("ordinal") for tags, _ in found if tags.get("feature_type") == "level"}
    levels = []
    for tags, _ in found:
        try:
            levels.append(levels_in(tags | ({"level": ordinals[tags["level_id"]]} if tags.get("level_id") else {})))
        except (ValueError, KeyError, TypeError) as error:
            given = excerpt(tags.get("level_id") or tags.get("level"), 40)
            if len({str(each.get("level")) for each, _ in found if each.get("level") is not None}) == 1:
                return [(0.0,)] * len(found)  # one level may have any name
            cause = f'{_called(tags)}: its level "{given}" is not a number, as in 0, -1;0 or 1-3, or an IMDF level.'
            raise problem_at(path, None, cause) from error
    return levels


def _indoor_features(found: list[tuple[Tags, Shape]], levels: list[tuple[float, ...]], frame: Frame) -> list[Feature]:
    features = []
    for (tags, shape), own in zip(found, levels, strict=True):
        kind = kind_of_feature(tags, shape)
        if kind in ("room", "area") and shape.geom_type == "LineString" and shape.is_ring:
            shape = shapely.Polygon(shape)
        if not own and kind != "door" and any(levels):
            kind = f"{kind or 'others'} with no level"
        features.append(Feature(kind or "others", shapely.make_valid(frame.shape(shape)), own or (0.0,), tags))
    return features


def _floors_by_roles(
    found: list[tuple[Tags, Shape]],
    levels: list[tuple[float, ...]],
    path: Path,
    options: ReadingOptions,
    notes: list[str],
) -> Drawing:
    floors, names = {}, set[str]()
    for level in sorted({level for own in levels for level in own}):
        floor = _by_roles([each for each, own in zip(found, levels, strict=True) if level in own], path, options, notes)
        areas = {}
        for name, area in floor.areas.items():
            kind = re.fullmatch(r"(exit|start)_\d+", name)
            name = f"{kind[1]}_{1 + sum(each.startswith(kind[1] + '_') for each in names)}" if kind else name
            areas[unique_name(name, names)] = area
        floors[floor_name(level)] = replace(floor, areas=areas, level=STOREY_HEIGHT * level)
    if lost := [_called(tags) for (tags, _), own in zip(found, levels, strict=True) if not own]:
        notes.append(f"these have no level, and are left out: {listed(lost, 5)}.")
    return as_building(floors, [], notes)


def read_geojson(path: Path, options: ReadingOptions) -> Drawing:
    document, crs = load_geojson(path)
    if not (found := list(features(document, path))):
        raise problem_at(path, None, "has no polygon to walk on.")
    notes: list[str] = []
    with placed(path):
        crs, levels = crs or _system(found, path, options, notes), _levels(found, path)
        has_rooms = any(
            kind_of_feature(tags, shape) in ("room", "area") and shape.area and (own or not any(levels))
            for (tags, shape), own in zip(found, levels, strict=True)
        )
        if has_rooms and not options.layers:
            whole = shapely.GeometryCollection([shape for _, shape in found])
            frame = frame_for(whole, METRES_PER_UNIT[options.unit or "m"], options.crs or crs)
            drawing = read_indoor_map(_indoor_features(found, levels, frame), notes).moved(frame.in_file)
        elif len({level for own in levels for level in own}) > 1:
            drawing = _floors_by_roles(found, levels, path, options, notes)
        else:
            drawing = _by_roles(found, path, options, notes)
    return replace(drawing, crs=crs, notes=list(dict.fromkeys(notes)))
