"""The placement of a scenario's lifts on the lattice."""

from dataclasses import replace

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.devices import LIFT, Checkpoint, Lift, no_cells
from pedca.errors import suggestion
from pedca.scenario.devices.waiting_places import cells_in_sight, front_and_sides, most_open_direction
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice
from pedca.scenario.site_schema import LiftSettings
from pedca.scenario.written_shapes import place_points
from pedca.site.building import Building
from pedca.site.shapes import ShapeError
from pedca.site.walls import clearances

FARTHEST_FROM_AT, DOOR_WIDTH, CLEAR_OF_WALLS = 2.0, 1.0, 0.29  # metres
STEPS_OUT_WITHIN, STEPS_OUT_CLEAR = 3.0, 0.2  # metres from the lift's door, and from a wall


def _landing(part: SurfaceLattice, point: Floats) -> int | None:
    """Return the nearest cell in which a wheelchair can stand, if one is near enough."""
    lattice = part.lattice
    cells = lattice.cells_in_box((*(point - FARTHEST_FROM_AT), *(point + FARTHEST_FROM_AT)))
    cells = cells[clearances(lattice.walls, lattice.points[cells], 1.0) >= CLEAR_OF_WALLS]
    distances = np.hypot(*(lattice.points[cells] - point).T)
    return part.first_cell + int(cells[distances.argmin()]) if (distances <= FARTHEST_FROM_AT).any() else None


def _lobby(part: SurfaceLattice, point: Floats) -> Ints:
    cells = cells_in_sight(part, point, STEPS_OUT_WITHIN)
    return cells[clearances(part.lattice.walls, part.lattice.points[cells - part.first_cell], 1.0) >= STEPS_OUT_CLEAR]


def _landings(settings: LiftSettings, building: Building, named_areas: NamedAreas) -> dict[int, int]:
    """Return the landing cell on each floor that the lift serves, from the lowest up. Raises ShapeError."""
    floors = {number: floor for number, floor in enumerate(building.surfaces) if not floor.flight}
    known = {name for floor in floors.values() for name in (floor.name, floor.repeated_from) if name}
    for name in (name for name in settings.floors or [] if name not in known):
        raise ShapeError(f'there is no floor "{name}". {suggestion(name, sorted(known))}'.rstrip("."))
    landings = {}
    for number, floor in sorted(floors.items(), key=lambda item: item[1].level):
        is_listed = bool({floor.name, floor.repeated_from} & set(settings.floors or []))
        if is_listed or (settings.floors is None and not floor.is_between_flights):
            point = place_points(settings.at, floor.plan.frame)[0]
            if (cell := _landing(named_areas.surfaces[number], point)) is not None:
                landings[number] = cell
            elif is_listed:
                raise ShapeError(f'"{floor.name}" has no free ground within {FARTHEST_FROM_AT:g} m of `at`')
    if len({floors[number].level for number in landings}) < 2:
        served = f'one floor, "{floors[next(iter(landings))].name}"' if landings else "no floor"
        reach = f"Two or more should reach within {FARTHEST_FROM_AT:g} m of `at`"
        hint = "List two or more" if settings.floors else reach
        raise ShapeError(f"it serves {served}. {hint}, at different levels")
    return landings


def lift_checkpoints(name: str, settings: LiftSettings, device: int, named_areas: NamedAreas) -> list[Checkpoint]:
    """Make one checkpoint for each landing. Raises ShapeError."""
    building, lattice = named_areas.plan, named_areas.lattice
    if building.members_of(name) or name in building.surface_numbers:
        raise ShapeError("an area, a floor or a stair has the same name. Give each its own")
    landings = _landings(settings, building, named_areas)
    parts = [named_areas.surfaces[number] for number in landings]
    points = lattice.points[list(landings.values())]
    lift = Lift(
        name=name,
        floors=[building.surfaces[number].name for number in landings],
        levels=np.array([building.surfaces[number].level for number in landings], float),
        landings=np.array(list(landings.values())),
        lobbies=[_lobby(part, point) for part, point in zip(parts, points, strict=True)],
        **settings.model_dump(exclude={"at", "floors"}),
    )
    checkpoints, flow = [], lift.capacity / lift.round_trip
    for floor, (part, point, level) in enumerate(zip(parts, points, lift.levels, strict=True)):
        front, places, _ = front_and_sides(part, point, most_open_direction(part, point), DOOR_WIDTH, no_cells())
        landing = Checkpoint(name, LIFT, lift.landings[[floor]], device, np.append(point, level), flow)
        checkpoints.append(replace(landing, front=front, lines=(places,), lift=lift, floor=floor))
    return checkpoints
