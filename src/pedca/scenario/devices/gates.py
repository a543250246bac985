"""The placement of gates that limit or direct people."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from pedca.arrays import Flags, Floats, Ints, union
from pedca.engine.devices import GATE, Checkpoint
from pedca.engine.gates import links_into
from pedca.scenario.devices.waiting_places import front_and_sides, line_of_places, most_open_direction
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice, schedule_of
from pedca.scenario.people.distributions import draw_times, mean_time
from pedca.scenario.schema import GateSettings
from pedca.scenario.written_shapes import place_points
from pedca.site.lattice.cells import NO_CELL, Lattice, find, regions
from pedca.site.lattice.grid import SQUARE_STEPS
from pedca.site.plan import Plan
from pedca.site.shapes import ShapeError, parts

USUAL_FLOW = 1.1  # People who choose a queue expect this flow, in people per second and metre.
DOOR_ENTRY_COST = 1.0  # metres. For a gate in the open, so high a cost would send people round it.
CLEARLY_NEARER = 0.05  # This is a share of the distance between a gate's sides.


@dataclass(frozen=True, eq=False)
class GateArea:
    name: str
    cells: Ints
    lattice: Lattice
    neighbours: Ints
    """These are the cells of all the areas of the same gate, which may touch."""

    @cached_property
    def inward_links(self) -> tuple[Ints, Ints]:
        outside, direction = links_into(self.lattice.links, self.cells)
        is_apart = ~np.isin(outside, self.neighbours)
        return outside[is_apart], direction[is_apart]

    @cached_property
    def sides(self) -> list[Ints]:
        """Return the cells around the area, in the groups that walls separate."""
        rim = np.unique(self.inward_links[0])
        if not len(rim):
            return []
        labels = regions(find(rim, self.lattice.links[rim]).astype(np.int32))
        return [rim[labels == label] for label in np.unique(labels)]

    @property
    def middle(self) -> Floats:
        return self.lattice.points[self.cells].mean(axis=0)

    def width(self, plan: Plan) -> float:
        """Measure the width between the area's walls, or else by the cells that lead into it."""
        by_cells = np.count_nonzero(self.inward_links[1] < 4) * self.lattice.cell / max(len(self.sides), 1)
        if len(self.sides) != 2:
            return float(by_cells)
        east, north = np.subtract(*(self.lattice.points[side].mean(axis=0) for side in self.sides))
        across = np.array([-north, east]) / max(np.hypot(east, north), 1e-9) * (by_cells + 1)
        doorway = plan.doorways.get(self.name)
        middle = shapely.get_coordinates(doorway.centroid)[0] if doorway else self.middle
        pieces = parts(shapely.LineString([middle - across, middle + across]).intersection(plan.free))
        between = min(pieces, key=shapely.Point(middle).distance).length if pieces else math.inf
        return float(between if between < by_cells + 1.5 * self.lattice.cell else by_cells)


def gate_areas(settings: GateSettings, index: int, named_areas: NamedAreas) -> list[GateArea]:
    names = [area for name in settings.area for area in named_areas.plan.members_of(name)]
    cells = {name: named_areas.sealed([name], ("gates", index, "area"), "gate") for name in names}
    everything = union(cells.values())
    return [GateArea(name, cells[name], named_areas.lattice, everything) for name in cells if len(cells[name])]


def barred_links(area: GateArea, toward: object, named_areas: NamedAreas) -> tuple[Ints, Ints]:
    """Return the links that enter the area from the side toward which people cross. Raises ShapeError."""
    plan = named_areas.surface_with(area.name).plan
    point, points, (outside, direction) = place_points(toward, plan.frame)[0], area.lattice.points, area.inward_links
    if shapely.intersects_xy(plan.areas[area.name], *point):
        raise ShapeError(f'the point lies in "{area.name}". Put it beyond, on the side to which people cross')
    if len(area.sides) < 2:
        is_barred = (points[outside] - area.middle) @ (point - area.middle) > 0
        return outside[is_barred], direction[is_barred]
    middles = np.array([points[side].mean(axis=0) for side in area.sides])
    distances = np.hypot(*(middles - point).T)
    nearest, second = np.argsort(distances)[:2]
    if distances[second] - distances[nearest] < CLEARLY_NEARER * math.dist(middles[nearest], middles[second]):
        raise ShapeError(f'the point is as near to one side of "{area.name}" as to the other. Put it straight beyond')
    is_barred = np.isin(outside, area.sides[nearest])
    return outside[is_barred], direction[is_barred]


def sides_between(lattice: Lattice, doors: Ints) -> Ints:
    """Label each cell by the part of the site that it lies in once these doors are shut."""
    links = np.where(np.isin(lattice.links, doors), NO_CELL, lattice.links)
    links[doors] = NO_CELL
    return regions(links)


def _inside_of(area: GateArea, named: Ints | None, region: Ints) -> Ints:
    """Return the area's cells and those of its inside: the named side, or else the smaller one. Raises ShapeError."""
    around = np.unique(region[area.inward_links[0]])
    is_self_contained = len(area.sides) < 2 if named is None else np.isin(named, area.neighbours).any()
    if len(around) < 2 and not is_self_contained:
        raise ShapeError(f'"{area.name}" has no inside, since there is a way round it. List all the doors in one gate')
    if len(around) < 2:
        return area.cells
    inside = around[np.bincount(region)[around].argmin()] if named is None else np.intersect1d(around, region[named])
    if not 0 < np.size(inside) < len(around):
        raise ShapeError(f'the area should lie on one side of "{area.name}"')
    return np.union1d(area.cells, np.flatnonzero(np.isin(region, inside)))


def _entrance(area: GateArea, is_chosen: Flags, part: SurfaceLattice) -> tuple[Floats, Floats, float]:
    """Return the middle, the outward direction and the width of the chosen links into the area."""
    outside, direction = (array[is_chosen] for array in area.inward_links)
    is_straight = direction < (4 if (direction < 4).any() else 8)
    rim = area.lattice.points[outside[is_straight]]
    outward = -np.array(SQUARE_STEPS)[direction[is_straight]].mean(axis=0)
    outward = outward / np.hypot(*outward) if np.hypot(*outward) > 0.1 else most_open_direction(part, area.middle)
    across = np.array([-outward[1], outward[0]])
    aside = rim @ across
    middle = rim[(np.abs(aside - aside.mean()) - rim @ outward / 10).argmin()]
    return middle + (aside.mean() - middle @ across) * across, outward, np.ptp(aside) + area.lattice.cell


def with_waiting_places(
    checkpoint: Checkpoint, area: GateArea, named: Ints | None, region: Ints, named_areas: NamedAreas
) -> Checkpoint:
    """Add the inside of a door, and the places at which people wait beside it. Raises ShapeError."""
    inside, part = _inside_of(area, named, region), named_areas.surface_with(area.name)
    if not (is_outer := ~np.isin(area.inward_links[0], inside)).any():
        raise ShapeError(f'there is nowhere to wait for "{area.name}"')
    excluded = np.union1d(inside, area.neighbours)
    front, places, beside = front_and_sides(part, *_entrance(area, is_outer, part), excluded)
    return replace(checkpoint, inside=inside, front=front, lines=(places,), beside=beside)


def _lines_at(area: GateArea, part: SurfaceLattice) -> Iterator[Ints]:
    for side in area.sides:
        middle, outward, _ = _entrance(area, np.isin(area.inward_links[0], side), part)
        yield line_of_places(part, middle, outward)


def gate_checkpoint(area: GateArea, settings: GateSettings, device: int, named_areas: NamedAreas) -> Checkpoint:
    levels, rate = area.lattice.levels, settings.rate or math.inf
    mean_service = mean_time(settings.service) if settings.service else 0.0
    part = named_areas.surface_with(area.name)
    width = area.width(part.plan)
    return Checkpoint(
        name=area.name,
        kind=GATE,
        cells=area.cells,
        device=device,
        entrance=np.append(area.middle, levels[area.cells].mean() if len(levels) else 0.0),
        flow=min(rate, 1 / mean_service if mean_service else math.inf, USUAL_FLOW * max(width, 0.5)),
        width=width,
        entering_cost=DOOR_ENTRY_COST if len(area.sides) > 1 else Checkpoint.entering_cost,
        rate=rate,
        service=partial(draw_times, settings.service) if settings.service else None,
        mean_service=mean_service,
        lines=tuple(_lines_at(area, part)) if settings.service else (),
        capacity=settings.capacity,
        schedule=schedule_of(settings) if settings.capacity else None,
    )
