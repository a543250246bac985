"""The cells of a scenario's named areas, and its gates."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Ints, union
from pedca.engine.gates import Cycle, Gate, Timetable
from pedca.errors import KeyPath, suggestion
from pedca.scenario import schema
from pedca.scenario.diagnostics import Diagnostics
from pedca.site.building import Building, Surface
from pedca.site.lattice.areas import cells_of, sealing_cells
from pedca.site.lattice.cells import Lattice, regions
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, ShapeError, polygons


class SurfaceLattice(NamedTuple):
    """One floor or flight with its lattice."""

    plan: Plan
    lattice: Lattice
    first_cell: int

    @property
    def floor(self) -> Shape:
        """Return the ground that counts in a density, which is the free space and the floor under seats."""
        seats = self.lattice.under_seats
        return self.plan.free if seats is None else self.plan.free.union(seats.buffer(1e-5, join_style="mitre"))


def find_surface(plan: Building, floor: str | None, meets: Callable[[Plan], float]) -> int:
    """Return the number of the named surface, or else of the only one that a shape `meets`. Raises ShapeError."""
    if not plan.has_floors:
        if floor is not None:
            raise ShapeError("it names a floor, but the site has no floors")
        return 0
    if floor is not None:
        if floor not in plan.surface_numbers:
            raise ShapeError(f'there is no floor "{floor}". {suggestion(floor, plan.surface_numbers)}'.rstrip("."))
        return plan.surface_numbers[floor]
    met = [surface for surface in plan.surfaces if meets(surface.plan) > 1e-3]

    def is_only_on_its_edge(surface: Surface) -> bool:
        return bool(surface.flight) and meets(replace(surface.plan, free=surface.plan.free.buffer(-1e-3))) == 0

    met = list(filterfalse(is_only_on_its_edge, met)) or met  # A shape on a stair's edge belongs to the floor there.
    if len(met) > 1:
        raise ShapeError(f'it could be on "{met[0].name}" or on "{met[1].name}". Say which, with the key floor')
    return plan.surface_numbers[met[0].name] if met else 0


class NamedAreas:
    def __init__(self, plan: Building, lattice: Lattice, diagnostics: Diagnostics) -> None:
        self.plan, self.lattice, self.diagnostics = plan, lattice, diagnostics
        self.surfaces = [
            SurfaceLattice(surface.plan, part, int(first))
            for surface, part, first in zip(plan.surfaces, lattice.surfaces, lattice.first_cell, strict=False)
        ]
        self._cells: dict[str, Ints] = {}
        self.landings: dict[str, Ints] = {}
        """These are each lift's landing cells, once it is placed. A gate that names a lift shuts them."""

    def surface_with(self, area: str) -> SurfaceLattice:
        return self.surfaces[self.plan.surface_of_area[area]]

    @cached_property
    def region(self) -> Ints:
        """Label each cell by the connected part of the site that it lies in."""
        return regions(self.lattice.links)

    @cached_property
    def blocks(self) -> list[str]:
        """Return the names of the blocks of seats."""
        return [name for surface in self.surfaces for name in surface.plan.seating]

    def seats_in(self, cells: Ints) -> Ints:
        """Return the cell of each seat among these cells, row by row from the front of each block."""
        seats = self.lattice.seating.seats
        return seats[np.isin(seats, cells)] if len(seats) else seats

    def floors_named(self, name: str) -> list[int]:
        """Return the surfaces that a start stands for, if it is `everywhere` or a floor and not an area."""
        if self.plan.members_of(name):
            return []
        if name == schema.EVERYWHERE:
            return list(range(len(self.surfaces)))
        return [number for number, floor in enumerate(self.plan.surfaces) if name in (floor.name, floor.repeated_from)]

    def indoor_cells(self, surface: int) -> Ints:
        plan, lattice, first = self.surfaces[surface]
        if not plan.outside:
            return first + np.arange(len(lattice))
        outside = shapely.union_all(list(plan.outside.values()))
        return first + np.flatnonzero(~shapely.intersects_xy(outside, *lattice.points.T))

    def walkable_size(self, starts: list[str]) -> float:
        """Return the walkable size of the starts in m², counting any overlap once."""
        pieces: dict[int, list[Shape]] = {}
        for name in starts:
            for number in self.floors_named(name):
                outside = shapely.union_all([*self.surfaces[number].plan.outside.values()])
                pieces.setdefault(number, []).append(self.surfaces[number].floor.difference(outside))
            for area in self.plan.members_of(name):
                pieces.setdefault(self.plan.surface_of_area[area], []).extend(polygons(self.plan.areas[area]))
        return sum(shapely.union_all(pieces[at]).intersection(self.surfaces[at].floor).area for at in pieces)

    def cells_of(self, area: str) -> Ints:
        if area not in self._cells:
            plan, lattice, first = self.surface_with(area)
            self._cells[area] = cells_of(lattice, self.plan.areas[area], plan.free)
            self._cells[area] += first
        return self._cells[area]

    def cells_named_at(self, name: str, place: str, role: str) -> Ints:
        if role == "start" and (floors := self.floors_named(name)):
            return np.concatenate(list(map(self.indoor_cells, floors)))
        if not (members := self.plan.members_of(name)):
            whole = [*filter(None, (floor.name for floor in self.plan.surfaces)), schema.EVERYWHERE] * (role == "start")
            hint = suggestion(name, dict.fromkeys([*self.plan.area_groups, *self.plan.areas, *whole]))
            self.diagnostics.refuse_at(place, f'the {role} "{name}" is no area of the site. {hint}')
            return np.empty(0, np.int64)
        if not len(cells := union(map(self.cells_of, members))):
            area, floor = self.plan.areas[members[0]], self.surface_with(members[0]).plan
            where = f"outside {'its floor' if self.plan.has_floors else 'the site'}, or inside an obstacle"
            if area.intersection(floor.free).area > 0:
                where = f"in a place too narrow for cells of {self.lattice.cell:.3g} m"
            x, y = area.centroid.coords[0]
            self.diagnostics.refuse_at(place, f'the {role} "{name}", at ({x:g}, {y:g}), lies {where}.', (x, y))
        return cells

    def cells(self, names: list[str], key: KeyPath, role: str) -> Ints:
        return union(self.cells_named_at(name, self.diagnostics.document.place(*key), role) for name in names)

    def _sealed(self, area: str) -> Ints:
        """Return the cells that close an area. An exit closes in its doorway, although its goal lies outside."""
        plan, lattice, first = self.surface_with(area)
        is_exit = area in plan.outside and area in plan.doorways
        shape = plan.doorways[area] if is_exit else plan.areas[area]
        cells = cells_of(lattice, shape, plan.free) if is_exit else self.cells_of(area) - first
        return first + sealing_cells(lattice, shape, cells)

    def sealed(self, names: list[str], key: KeyPath, role: str) -> Ints:
        """Return the areas' cells, and enough beside them that nobody can step across without entering."""
        cells: list[Ints] = []
        for name in names:
            if role == "gate" and name in self.landings:
                cells.append(self.landings[name])
            elif len(self.cells_named_at(name, self.diagnostics.document.place(*key), role)):
                cells += map(self._sealed, self.plan.members_of(name))
        return union(cells)

    def gate(self, settings: schema.GateSettings, key: KeyPath, seconds: float) -> Gate:
        schedule = schedule_of(settings)
        if isinstance(schedule, Cycle):
            shortest = min(schedule.open_for, schedule.period - schedule.open_for)
        else:
            shortest = np.diff(schedule.changes).min(initial=math.inf)
        if shortest < seconds - 1e-9:
            cause = f"the gate stays open or closed for only {shortest:g} s"
            self.diagnostics.refuse(key, f"{cause}, which is less than a step of {seconds:.3g} s.")
        cells = self.sealed(settings.area, (*key, "area"), "gate")
        areas = tuple(area for name in settings.area for area in self.plan.members_of(name) or [name])
        return Gate(areas, cells, schedule, self.lattice.links)


def schedule_of(settings: schema.GateSettings) -> Timetable | Cycle:
    if settings.cycle:
        return Cycle(settings.cycle.open, settings.cycle.open + settings.cycle.closed, settings.cycle.offset)
    changes: list[float] = []
    periods = [(opens, math.inf if closes is None else closes) for opens, closes in settings.open or []]
    for opens, closes in sorted(periods):
        if changes and opens <= changes[-1]:
            changes[-1] = max(changes[-1], closes)
        else:
            changes += [opens, closes]
    return Timetable(tuple(time for time in changes if time < math.inf))
