"""The cells of a scenario's named areas, and its gates."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints, union
from pedca.engine.gates import Cycle, Gate, Timetable
from pedca.errors import suggestion
from pedca.files.documents import KeyPath
from pedca.scenario import schema
from pedca.scenario.diagnostics import Diagnostics
from pedca.site.areas import cells_of, sealing_cells
from pedca.site.building import Building
from pedca.site.lattice import Lattice
from pedca.site.plan import Plan
from pedca.site.shapes import ShapeError
from pedca.site.stacking import BuildingLattice


class SurfaceLattice(NamedTuple):
    """One surface of a building, or the whole of a site that has no floors."""

    plan: Plan
    lattice: Lattice
    first_cell: int


def surface_lattice(plan: Plan, lattice: Lattice, surface: int) -> SurfaceLattice:
    if isinstance(plan, Building) and isinstance(lattice, BuildingLattice):
        return SurfaceLattice(plan.surfaces[surface].plan, lattice.surfaces[surface], int(lattice.first_cell[surface]))
    return SurfaceLattice(plan, lattice, 0)


def surface_lattice_with(plan: Plan, lattice: Lattice, area: str) -> SurfaceLattice:
    return surface_lattice(plan, lattice, plan.surface_of_area[area] if isinstance(plan, Building) else 0)


def cells_of_area(plan: Plan, lattice: Lattice, name: str) -> Ints:
    part = surface_lattice_with(plan, lattice, name)
    return part.first_cell + cells_of(part.lattice, plan.areas[name], part.plan.free)


def find_surface(plan: Plan, floor: str | None, meets: Callable[[Plan], float]) -> int:
    """The surface of that name, or else the only one that something `meets`. Raises ShapeError."""
    if not isinstance(plan, Building):
        if floor is not None:
            raise ShapeError("it names a floor, but the site has no floors")
        return 0
    if floor is not None:
        if floor not in plan.surface_numbers:
            raise ShapeError(f'there is no floor "{floor}". {suggestion(floor, plan.surface_numbers)}'.rstrip("."))
        return plan.surface_numbers[floor]
    met = [surface for surface in plan.surfaces if meets(surface.plan) > 1e-3]
    # On the edge of a stair, its floor is as good.
    met = [
        surface
        for surface in met
        if not (surface.flight and meets(replace(surface.plan, free=surface.plan.free.buffer(-1e-3))) == 0)
    ] or met
    if len(met) > 1:
        raise ShapeError(f'it could be on "{met[0].name}" or on "{met[1].name}". Say which, with the key floor')
    return plan.surface_numbers[met[0].name] if met else 0


class NamedAreas:
    def __init__(self, plan: Plan, lattice: Lattice, diagnostics: Diagnostics) -> None:
        self.plan, self.lattice, self.diagnostics = plan, lattice, diagnostics
        self._cells: dict[str, Ints] = {}

    def cells_named_at(self, name: str, place: str, role: str) -> Ints:
        if name == schema.EVERYWHERE and role == "start" and name not in self.plan.areas:
            return np.arange(len(self.lattice))
        if name not in self.plan.areas:
            self.diagnostics.refuse_at(
                place, f'the {role} "{name}" is no area of the site. {suggestion(name, self.plan.areas)}'
            )
            return np.empty(0, np.int64)
        area = self.plan.areas[name]
        if name not in self._cells:
            self._cells[name] = cells_of_area(self.plan, self.lattice, name)
        if not len(self._cells[name]):
            where = f"outside {'its floor' if isinstance(self.plan, Building) else 'the site'}, or inside an obstacle"
            if area.intersection(surface_lattice_with(self.plan, self.lattice, name).plan.free).area > 0:
                where = f"in a place too narrow for cells of {self.lattice.cell:.3g} m"
            self.diagnostics.refuse_at(
                place, f'the {role} "{name}", at ({area.centroid.x:g}, {area.centroid.y:g}), lies {where}.'
            )
        return self._cells[name]

    def cells(self, names: list[str], key: KeyPath, role: str) -> Ints:
        return union(self.cells_named_at(name, self.diagnostics.document.place(*key), role) for name in names)

    def sealed(self, names: list[str], key: KeyPath, role: str) -> Ints:
        """The areas' cells, and enough beside them that nobody can step across without entering."""
        found: list[Ints] = []
        for name in names:
            if len(cells := self.cells_named_at(name, self.diagnostics.document.place(*key), role)):
                _, lattice, first = surface_lattice_with(self.plan, self.lattice, name)
                found.append(first + sealing_cells(lattice, self.plan.areas[name], cells - first))
        return union(found)

    def gate(self, settings: schema.GateSettings, key: KeyPath, seconds: float) -> Gate:
        schedule = _schedule(settings)
        if isinstance(schedule, Cycle):
            shortest = min(schedule.open_for, schedule.period - schedule.open_for)
        else:
            shortest = np.diff(schedule.changes).min(initial=math.inf)
        if shortest < seconds - 1e-9:
            cause = (
                f"the gate stays open or closed for only {shortest:g} s, which is less than a step of {seconds:.3g} s."
            )
            self.diagnostics.refuse(key, cause)
        cells = self.sealed(settings.area, (*key, "area"), "gate")
        return Gate(tuple(settings.area), cells, schedule, self.lattice.links)


def _schedule(settings: schema.GateSettings) -> Timetable | Cycle:
    if settings.cycle:
        return Cycle(settings.cycle.open, settings.cycle.open + settings.cycle.closed, settings.cycle.offset)
    changes: list[float] = []
    for opens, closes in sorted(
        (opens, math.inf if closes is None else closes) for opens, closes in settings.open or []
    ):
        if changes and opens <= changes[-1]:
            changes[-1] = max(changes[-1], closes)
        else:
            changes += [opens, closes]
    return Timetable(tuple(time for time in changes if time < math.inf))
