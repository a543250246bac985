"""The division of a site into rooms, so that no ground is counted twice."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Ints
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.schema import EVERYWHERE
from pedca.site.building import Building
from pedca.site.shapes import Shape, polygons


class RoomShape(NamedTuple):
    """The walkable part of a named area, or of a whole floor."""

    name: str
    surface: int
    shape: Shape
    cells: Ints
    is_floor: bool


def room_names(plan: Building, goals: Iterable[str]) -> list[str]:
    """Return the areas that are rooms, which doors, stairs, lines and goals are not."""
    stairs = {surface.stair for surface in plan.surfaces if surface.stair}
    others = {*plan.doorways, *(area for name in (*goals, *stairs) for area in plan.members_of(name))}
    floors = (surface.plan for surface in plan.surfaces if not surface.flight)
    return [name for floor in floors for name, area in floor.areas.items() if name not in others and area.area]


def shape_of_area(name: str, named_areas: NamedAreas) -> RoomShape:
    plan = named_areas.plan
    shape = shapely.union_all(polygons(plan.areas[name])).intersection(named_areas.surface_with(name).floor)
    return RoomShape(
        name, plan.surface_of_area[name], shapely.MultiPolygon(polygons(shape)), named_areas.cells_of(name), False
    )


def shape_of_floor(number: int, named_areas: NamedAreas) -> RoomShape:
    surface = named_areas.plan.surfaces[number]
    indoors = named_areas.surfaces[number].floor.difference(shapely.union_all([*surface.plan.outside.values()]))
    return RoomShape(surface.name or EVERYWHERE, number, indoors, named_areas.indoor_cells(number), True)


def rooms_in(starts: list[str], goals: Collection[str], named_areas: NamedAreas) -> list[RoomShape]:
    """Return the rooms that these starts stand for. A floor stands for each of its rooms, and then for itself."""
    plan = named_areas.plan
    floors = dict.fromkeys(number for name in starts for number in named_areas.floors_named(name))
    names = [area for name in starts for area in plan.members_of(name)]
    rooms = [shape_of_area(name, named_areas) for name in dict.fromkeys(names)]
    whole = {number: shape_of_floor(number, named_areas) for number in floors}
    for name in room_names(plan, goals):
        if name not in names and (floor := whole.get(plan.surface_of_area[name])):
            room = shape_of_area(name, named_areas)
            indoors = shapely.MultiPolygon(polygons(room.shape.intersection(floor.shape)))
            rooms.append(room._replace(shape=indoors, cells=np.intersect1d(room.cells, floor.cells)))
    return [*rooms, *whole.values()]


def without_overlaps(rooms: list[RoomShape]) -> list[RoomShape]:
    """Give ground that several rooms share to the smallest of them, and return the rooms in their order."""
    divided, tree = list(rooms), shapely.STRtree([room.shape for room in rooms])
    ranks = [(room.is_floor, round(room.shape.area, 6), room.name) for room in rooms]
    for number, room in enumerate(rooms):
        near = (other for other in tree.query(room.shape) if rooms[other].surface == room.surface)
        if smaller := [rooms[other] for other in near if ranks[other] < ranks[number]]:
            shape = room.shape.difference(shapely.union_all([other.shape for other in smaller]))
            cells = np.setdiff1d(room.cells, np.concatenate([other.cells for other in smaller]))
            divided[number] = room._replace(shape=shape, cells=cells)
    return divided
