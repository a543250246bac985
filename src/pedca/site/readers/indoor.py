"""Indoor maps, in OpenStreetMap's tagging or as IMDF: rooms with walls round them, on levels. All is in metres."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.quantities import in_base_units
from pedca.site.doors import Doorway, doorway_across
from pedca.site.plan import Drawing, DrawnStair
from pedca.site.readers.exits import add_exits
from pedca.site.readers.roles import listed, place_of, unique_name
from pedca.site.shapes import Shape, filled, parts, polygons
from pedca.site.walls import outline

STOREY_HEIGHT, DOOR_WIDTH, STAIR_WIDTH = 3.5, 0.9, 1.2  # metres, where the map gives none
ON_A_WALL, SEAM = 0.3, 0.03  # metres: how far a door may be from its wall, and a room from its neighbour
LEVEL_RANGE = re.compile(r"(-?\d{1,3})-(-?\d{1,3})")
OPEN_UNITS = {"walkway", "unenclosedarea", "platform", "lobby", "ramp", "terrace", "footbridge", "movingwalkway"}
SOLID_UNITS = {"column", "structure", "brick", "concrete", "drywall", "glass", "wood", "opentobelow", "shaft"}
Tags = dict[str, Any]


@dataclass(frozen=True)
class Feature:
    kind: str
    """room, area, wall, door, steps, or what else it is."""
    shape: Shape
    levels: tuple[float, ...]
    tags: Tags

    @property
    def width(self) -> float | None:
        with suppress(ValueError, TypeError):
            width = float(in_base_units(str(self.tags.get("width") or self.tags.get("door:width")), "length"))
            return width if 0.3 < width < 50 else None
        return None


def levels_in(tags: Tags) -> tuple[float, ...]:
    """From `level` and `repeat_on`, as in `0`, `-1;0` or `1-3`. Raises ValueError."""
    levels: set[float] = set()
    for value in (tags.get("level"), tags.get("repeat_on")):
        for text in filter(None, re.split(r"[;,]", re.sub(r"[\s\[\]'\"]", "", "" if value is None else str(value)))):
            ends = sorted(map(int, span.groups())) if (span := LEVEL_RANGE.fullmatch(text)) else None
            levels |= set(range(ends[0], ends[1] + 1)) if ends else {float(text)}
    if not all(abs(level) < 1000 for level in levels):
        raise ValueError("a level is out of range")
    return tuple(sorted(levels))


def floor_name(level: float) -> str:
    return f"level_{level:g}"


def kind_of_feature(tags: Tags, shape: Shape) -> str | None:
    """None unless it has the tags of an indoor map."""
    indoor, imdf, category = (str(tags.get(key) or "").lower() for key in ("indoor", "feature_type", "category"))
    if indoor == "door" or imdf == "opening" or (shape.area == 0 and (tags.get("door") or tags.get("entrance"))):
        return "door"
    if tags.get("highway") == "steps" and shape.geom_type == "LineString":
        return "steps"
    if tags.get("highway") == "elevator" or "elevator" in (tags.get("room"), category):
        return "lift"
    if indoor in ("wall", "column") or imdf in ("fixture", "kiosk") or (imdf == "unit" and category in SOLID_UNITS):
        return "wall"
    if indoor in ("corridor", "area", "level") or (imdf == "unit" and category in OPEN_UNITS):
        return "area"
    return "room" if indoor == "room" or imdf == "unit" else None


def _name_of(tags: Tags) -> str:
    name = tags.get("name") or tags.get("ref") or ""
    return str(next(iter(name.values()), "") if isinstance(name, dict) else name).strip()[:190]


def _doorway(door: Feature, walls: Floats) -> Doorway | None:
    """Along the nearest wall."""
    middle = door.shape.centroid
    gaps = shapely.distance(shapely.linestrings(walls), middle)
    if not len(gaps) or gaps.min() > ON_A_WALL:
        return None
    near = walls[gaps < gaps.min() + SEAM]
    wall = doorway_across(near[np.hypot(*(near[:, 1] - near[:, 0]).T).argmax()])
    along = (shapely.get_coordinates(middle)[0] - wall.middle) @ wall.along
    return Doorway(wall.middle + along * wall.along, wall.onward, door.shape.length or door.width or DOOR_WIDTH)


def _floor(features: list[Feature], level: float, names: set[str], exits: int | None, notes: list[str]) -> Drawing:
    """`exits` counts those so far; None above or below the ground."""
    of_kind = defaultdict(list)
    for feature in features:
        of_kind[feature.kind].append(feature)
    spaces = [each for each in of_kind["room"] + of_kind["area"] if each.shape.area]
    ground = shapely.union_all([each.shape.buffer(SEAM, join_style="mitre") for each in spaces])
    ground = ground.buffer(-SEAM, join_style="mitre").union(shapely.union_all([each.shape for each in spaces]))
    lines = [each.shape.boundary if each.shape.area else each.shape for each in of_kind["room"]]
    solids = [each.shape for each in of_kind["wall"] + of_kind["lift"] if each.shape.length]
    footprint, inner, outer, loose = filled(ground), [], [], []
    corners = [
        shapely.get_coordinates(line)
        for shape in lines + solids
        for line in parts(shape.boundary if shape.area else shape)
    ]
    walls = np.concatenate(
        [outline(ground)[0].reshape(-1, 2, 2), *(np.stack([each[:-1], each[1:]], axis=1) for each in corners)]
    )
    for door in of_kind["door"]:
        if (doorway := _doorway(door, walls[np.ptp(walls, axis=1).any(axis=1)])) is None:
            loose += [] if ground.contains(door.shape) else [place_of(door.shape)]
            continue
        inner.append(doorway.between(-ON_A_WALL, ON_A_WALL))
        for way in (doorway.onward, -doorway.onward):
            if not footprint.intersects(shapely.Point(doorway.middle + ON_A_WALL * way)):
                outer.append(Doorway(doorway.middle - SEAM * way, way, doorway.width, 2 * SEAM, leads_outside=True))
    openings = shapely.union_all(inner)
    floor = Drawing(ground, [shape.difference(openings) for shape in lines + solids], level=STOREY_HEIGHT * level)
    floor.backdrop = shapely.GeometryCollection(
        [each.shape.boundary if each.shape.area else each.shape for each in features]
    )
    for space in spaces:
        if name := _name_of(space.tags):
            floor.areas[unique_name(name, names)] = space.shape
    if exits is not None:
        add_exits(floor, outer, footprint, exits + 1)
    elif outer:
        places = listed([place_of(each.line) for each in outer])
        notes.append(f"the outer doors on level {level:g} are not at ground level, and are no exits: {places}.")
    if loose:
        notes.append(f"these doors on level {level:g} are on no room's wall, and are left out: {listed(loose)}.")
    notes += floor.notes
    return floor


def _stair(steps: Feature, name: str, floors: dict[str, Drawing]) -> DrawnStair | None:
    """Without `incline`, it climbs in the direction in which both its ends are on their floors."""
    joined = (floor_name(steps.levels[0]), floor_name(steps.levels[-1]))
    if len(steps.levels) < 2 or not set(joined) <= set(floors):
        return None
    points = shapely.get_coordinates(steps.shape.simplify(0.02))
    ways = {"up": [points], "down": [points[::-1]]}.get(str(steps.tags.get("incline")), [points, points[::-1]])
    for line in ways:
        if all(
            floors[floor].walkable.dwithin(shapely.Point(end), 0.05)
            for floor, end in zip(joined, line[[0, -1]], strict=True)
        ):
            normals = [doorway_across(np.array(pair)).onward for pair in pairwise(line)]
            mitres = [
                (one + other) / max(1 + one @ other, 0.5)
                for one, other in pairwise([normals[0], *normals, normals[-1]])
            ]
            half = (steps.width or STAIR_WIDTH) / 2
            return DrawnStair(
                name,
                shapely.MultiLineString(
                    [[at - half * way, at + half * way] for at, way in zip(line, mitres, strict=True)]
                ),
                joined,
            )
    return None


def _note_guesses(features: list[Feature], notes: list[str]) -> None:
    for kind, called, width in (("door", "doors", DOOR_WIDTH), ("steps", "stairs", STAIR_WIDTH)):
        if unsized := sum(
            each.kind == kind and not each.width and (kind == "steps" or not each.shape.length) for each in features
        ):
            notes.append(f"{unsized} {called} have no width in the map, and are taken to be {width:g} m wide.")
    unused = Counter(each.kind for each in features if each.kind not in ("room", "area", "wall", "door", "steps"))
    if unused:
        notes.append(
            f"these features are not used: {listed([f'{count} {kind}' for kind, count in unused.most_common()])}."
        )
    shafts = [
        each
        for each in features
        if each.shape.area
        and {each.tags.get("stairs"), each.tags.get("room"), each.tags.get("category")} & {"yes", "stairs", "escalator"}
    ]
    if places := [
        place_of(each.shape)
        for each in shafts
        if not any(own.kind == "steps" and own.shape.intersects(each.shape) for own in features)
    ]:
        notes.append(
            f"these stairs are mapped only as rooms, and join no floors: {listed(places)}. Add site.stairs or "
            "site.stairwells."
        )


def read_indoor_map(features: list[Feature], notes: list[str]) -> Drawing:
    levels = sorted(
        {level for each in features if each.kind in ("room", "area") and each.shape.area for level in each.levels}
    )
    ground, names, floors = min(levels, key=abs), set(map(floor_name, levels)), dict[str, Drawing]()
    for level in levels:
        own = [each for each in features if level in each.levels]
        floors[floor_name(level)] = _floor(own, level, names, 0 if level == ground else None, notes)
    stairs, lost = list[DrawnStair](), []
    for steps in (each for each in features if each.kind == "steps"):
        if stair := _stair(steps, f"stair_{len(stairs) + 1}", floors):
            stairs.append(stair)
        else:
            lost.append(place_of(steps.shape))
    if lost:
        notes.append(f"these steps do not lead from one level's rooms to another's, and are left out: {listed(lost)}.")
    _note_guesses(features, notes)
    return as_building(floors, stairs, notes)


def as_building(floors: dict[str, Drawing], stairs: list[DrawnStair], notes: list[str]) -> Drawing:
    if len(floors) == 1:
        return replace(next(iter(floors.values())), notes=notes)
    notes.append(f"its levels are taken to be {STOREY_HEIGHT:g} m apart. Change that with site.floors.<name>.level.")
    whole = shapely.GeometryCollection([part for floor in floors.values() for part in polygons(floor.walkable)])
    return Drawing(whole, notes=notes, floors=floors, stairs=stairs)
