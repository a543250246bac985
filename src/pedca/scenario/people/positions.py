"""Cells for people whose positions are listed, in the scenario or in a table."""

import math
from collections import defaultdict

import numpy as np
import shapely

from pedca.arrays import Floats, Ints
from pedca.engine.model import Model
from pedca.errors import InputError
from pedca.quantities import METRES_PER_UNIT
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice, find_surface
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.written_shapes import place_points
from pedca.site.lattice.cells import NO_CELL
from pedca.site.plan import Plan
from pedca.site.shapes import ShapeError
from pedca.site.walls import blocked

FARTHEST_FROM_POSITION = 1.5  # metres, or cells if those are larger
LEAST_APART = 0.201  # metres between two centres
MOST_PROBLEMS = 30


class Spacing:
    """The exact positions that are taken, for a model in which people can stand anywhere."""

    def __init__(self) -> None:
        self._by_square: dict[tuple[int, int, int], list[Floats]] = defaultdict(list)

    def is_free(self, part: SurfaceLattice, point: Floats) -> bool:
        column, row = (point // LEAST_APART).astype(int).tolist()
        squares = ((part.first_cell, column + east, row + north) for east in (-1, 0, 1) for north in (-1, 0, 1))
        return all(math.dist(point, other) >= LEAST_APART for key in squares for other in self._by_square.get(key, ()))

    def take(self, part: SurfaceLattice, point: Floats) -> None:
        column, row = (point // LEAST_APART).astype(int).tolist()
        self._by_square[part.first_cell, column, row].append(point)


def _take_cells(
    group: PlacedGroup,
    people: Ints,
    wanted: Floats,
    part: SurfaceLattice,
    named_areas: NamedAreas,
    model: Model,
    room: Ints,
    spacing: Spacing,
) -> None:
    diagnostics, traits, lattice, room = named_areas.diagnostics, model.traits, part.lattice, room[part.first_cell :]
    inside = shapely.intersects_xy(part.plan.free, *wanted.T)
    on_wall = inside & ~shapely.contains_xy(part.plan.free, *wanted.T)
    farthest = FARTHEST_FROM_POSITION * max(1.0, lattice.cell)
    for person, point, is_inside, is_on_wall in zip(people.tolist(), wanted, inside, on_wall, strict=True):
        near = np.array(lattice.tree.query_ball_point(point, farthest) if is_inside else [], np.int64)
        near = near[room[near] > 0]
        if len(near):
            sight_from = point + is_on_wall * 1e-5 * (lattice.points[near] - point)
            near = near[~blocked(lattice.walls, sight_from, lattice.points[near])]
        if not len(near):
            crowded = f"has no free cell within {farthest:g} m. Spread the people out."
            cause = crowded if is_inside else "lies outside the site, or inside an obstacle."
            place = group.table.place(person) if group.table else diagnostics.document.place(*group.origin, person)
            subject = f'group "{group.name}": the position ({point[0]:g}, {point[1]:g})'
            diagnostics.refuse_at(place, f"{subject} {cause}", point)
            if len(diagnostics.problems) >= MOST_PROBLEMS:
                raise InputError(*diagnostics.problems)
            continue
        gaps = np.hypot(*(lattice.points[near] - point).T)
        cell = near[np.lexsort((near, gaps))[0]]
        room[cell] -= 1
        if traits.body:
            room[lattice.tree.query_ball_point(lattice.points[cell], traits.body - 1e-6)] = 0
        is_taken = traits.continuous and not spacing.is_free(part, point)
        if is_taken or gaps.min() > max(lattice.cell, traits.body, 0.3):
            diagnostics.warn(group.origin, f'group "{group.name}": some positions are taken, so people stand nearby.')
        is_exact = traits.continuous and not (is_on_wall or is_taken) and gaps.min() <= 1.5 * lattice.cell
        group.cells[person], group.points[person] = part.first_cell + cell, point if is_exact else lattice.points[cell]
        if traits.continuous:
            spacing.take(part, group.points[person].copy())
            room[lattice.tree.query_ball_point(group.points[person], LEAST_APART)] = 0


def _locate(
    group: PlacedGroup, written: Floats, floor: str | None, named_areas: NamedAreas
) -> tuple[SurfaceLattice, Floats]:
    """Return the floor that the positions are on, and the positions in metres. Raises ShapeError."""

    def meets(plan: Plan) -> int:
        return shapely.intersects_xy(plan.free, *place_points(written, plan.frame).T).sum()

    part = named_areas.surfaces[find_surface(named_areas.plan, floor, meets)]
    frame, unit = part.plan.frame, group.table.unit if group.table else None
    if unit and (frame.is_reprojected or not np.isclose(METRES_PER_UNIT[unit], frame.scale)):
        raise ShapeError(f"x and y are in {unit}, but the site's coordinates are not. Give them as the site does")
    return part, place_points(written, frame)


def take_positions(group: PlacedGroup, named_areas: NamedAreas, model: Model, room: Ints, spacing: Spacing) -> None:
    """Give each listed position the nearest cell with room, and take that room."""
    table, everyone = group.table, group.settings.people
    if table and "x" in table.columns:
        written, floors = np.column_stack([table.columns["x"], table.columns["y"]]), table.names("floor")
    else:
        written, floors = np.array(group.settings.positions, object).reshape(-1, 2), {"": np.arange(everyone)}
    group.cells, group.points = np.full(everyone, NO_CELL), np.zeros((everyone, 2))
    for floor, people in floors.items():
        try:
            part, wanted = _locate(group, written[people], floor or group.settings.floor, named_areas)
        except ShapeError as error:
            if table and "x" in table.columns:
                named_areas.diagnostics.refuse_at(table.place(people[0]), f'group "{group.name}": {error}.')
            else:
                named_areas.diagnostics.refuse(group.origin, f"{'.'.join(map(str, group.origin))}: {error}.")
        else:
            _take_cells(group, people, wanted, part, named_areas, model, room, spacing)
