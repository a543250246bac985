"""GeoJSON plans. A feature's `role`, `type`, `kind`, `layer` or `name` says what it is; else it is floor."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from pedca.errors import excerpt, problem_at
from pedca.quantities import METRES_PER_UNIT
from pedca.site.frame import Frame, coordinate_system, frame_for
from pedca.site.plan import Drawing
from pedca.site.readers.geojson import LONGITUDE_LATITUDE, NUMBER, features, load_geojson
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
from pedca.site.shapes import Shape, parts, polygons

LABEL_KEYS = ("role", "type", "kind", "layer", "name")
BARRIERS = ("window", "inaccessible_space")
WIDEST_IN_DEGREES = 0.5  # about 50 km


def _called(properties: Tags) -> str:
    name = properties.get("name") or properties.get("id")
    return f"feature {properties[NUMBER]}" + (f' ("{excerpt(name, 40)}")' if name else "")


def _stray(found: list[tuple[Tags, Shape]]) -> str | None:
    """Names what lies far from a site that is small enough to be in degrees."""
    pieces, owners = shapely.get_parts([shape for _, shape in found], return_index=True)
    bounds = shapely.bounds(pieces)
    middles, sizes = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
    x, y = middles[np.hypot(*(middles - np.median(middles, axis=0)).T).round(9).argmin()]
    reach = np.abs(bounds - [x, y, x, y]).max(axis=1)
    is_far = reach >= WIDEST_IN_DEGREES
    is_small = 0 < sizes[~is_far].max(initial=0) < WIDEST_IN_DEGREES / 10 and np.median(sizes) < WIDEST_IN_DEGREES / 10
    if abs(x) > 180 or abs(y) > 90 or not is_small or shapely.contains_xy(pieces[is_far], x, y).any():
        return None
    stray, others = reach.argmax(), f", and {is_far.sum() - 1} more lie far off too" * int(is_far.sum() > 1)
    place = f"{_called(found[owners[stray]][0])}, at ({middles[stray, 0]:.6g}, {middles[stray, 1]:.6g})"
    return f"{place}, reaches {reach[stray]:.3g} degrees from the site at ({x:.6g}, {y:.6g}){others}. Remove it."


def _system(found: list[tuple[Tags, Shape]], path: Path, options: ReadingOptions, notes: list[str]) -> str | None:
    """For a file that names none: degrees, unless it is too large. One stray feature must not decide that."""
    bounds = shapely.bounds([shape for _, shape in found])
    (west, south), (east, north) = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
    if options.unit or (options.crs and not coordinate_system(options.crs).is_geographic):
        return None
    if max(east - west, north - south) < WIDEST_IN_DEGREES and max(-west, east) <= 180 and max(-south, north) <= 90:
        return LONGITUDE_LATITUDE
    if stray := _stray(found):
        if not options.crs:
            raise problem_at(path, None, stray)
        notes.append(stray)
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
