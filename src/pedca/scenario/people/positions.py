"""Cells for people whose positions are listed, in the scenario or in a table."""

import math
from collections import defaultdict

import numpy as np
import shapely

from pedca.arrays import Floats, Ints, in_chunks
from pedca.engine.model import Model
from pedca.errors import InputError
from pedca.quantities import METRES_PER_UNIT
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice, find_surface
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.written_shapes import place_points
from pedca.site.lattice.cells import NO_CELL, Lattice
from pedca.site.plan import Plan
from pedca.site.shapes import ShapeError
from pedca.site.walls import blocked

FARTHEST_FROM_POSITION = 1.5  # metres, or cells if those are larger
LEAST_APART = 0.201  # metres between two centres
MOST_PROBLEMS = 30
CELLS_COMPARED = 5  # Up to four cells are equally near a point.
Point = list[float]


class Spacing:
    """The exact positions that are taken, for a model in which people can stand anywhere."""

    def __init__(self) -> None:
        self._by_square: dict[tuple[int, float, float], list[Point]] = defaultdict(list)

    def is_free(self, part: SurfaceLattice, point: Point) -> bool:
        column, row = point[0] // LEAST_APART, point[1] // LEAST_APART
        squares = ((part.first_cell, column + east, row + north) for east in (-1, 0, 1) for north in (-1, 0, 1))
        return all(math.dist(point, other) >= LEAST_APART for key in squares for other in self._by_square.get(key, ()))

    def take(self, part: SurfaceLattice, point: Point) -> None:
        self._by_square[part.first_cell, point[0] // LEAST_APART, point[1] // LEAST_APART].append(point)


def _first_choices(lattice: Lattice, wanted: Floats, farthest: float) -> tuple[Ints, Floats]:
    """Return each point's nearest cell and its distance. It is NO_CELL if that is hidden, too far away or in doubt."""
    near = lattice.tree.query(wanted, k=range(1, min(CELLS_COMPARED, len(lattice)) + 1))[1]
    gaps = np.hypot(*(lattice.points[near] - wanted[:, None]).transpose(2, 0, 1))
    cells, gap = near[np.arange(len(near)), np.lexsort((near, gaps))[:, 0]], gaps.min(axis=1)
    is_certain = gap < np.minimum(gaps.max(axis=1), farthest) - 1e-6
    return np.where(is_certain & ~blocked(lattice.walls, wanted, lattice.points[cells]), cells, NO_CELL), gap


def _nearest_with_room(
    lattice: Lattice, room: Ints, point: Point, is_on_wall: bool, farthest: float
) -> tuple[int, float]:
    """Return the nearest cell in sight that has room, and its distance. It is NO_CELL if there is none."""
    near = np.array(lattice.tree.query_ball_point(point, farthest), np.int64)
    near = near[room[near] > 0]
    near = near[
        ~blocked(lattice.walls, point + is_on_wall * 1e-5 * (lattice.points[near] - point), lattice.points[near])
    ]
    if not len(near):
        return NO_CELL, math.inf
    gaps = np.hypot(*(lattice.points[near] - point).T)
    return near[np.lexsort((near, gaps))[0]], gaps.min()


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
    farthest, is_clear = FARTHEST_FROM_POSITION * max(1.0, lattice.cell), inside & ~on_wall
    cells, gaps = np.full(len(people), NO_CELL), np.zeros(len(people))
    cells[is_clear], gaps[is_clear] = _first_choices(lattice, wanted[is_clear], farthest)
    # One search of the tree for everyone is far quicker than one for each person.
    around, body = lattice.tree.query_ball_point, max(traits.body - 1e-6, 0)
    covered = around(lattice.points[cells], body), around(np.where(inside[:, None], wanted, 0), LEAST_APART)
    columns = (column.tolist() for column in (people, wanted, inside, on_wall, cells, gaps, *covered))
    for person, point, is_inside, is_on_wall, cell, gap, under_body, too_near in zip(*columns, strict=True):
        if is_inside and (cell == NO_CELL or room[cell] <= 0):
            cell, gap = _nearest_with_room(lattice, room, point, is_on_wall, farthest)
            under_body = around(lattice.points[cell], body)
        if cell == NO_CELL:
            crowded = f"has no free cell within {farthest:g} m. Spread the people out."
            cause = crowded if is_inside else "lies outside the site, or inside an obstacle."
            place = group.table.place(person) if group.table else diagnostics.document.place(*group.origin, person)
            subject = f'group "{group.name}": the position ({point[0]:g}, {point[1]:g})'
            diagnostics.refuse_at(place, f"{subject} {cause}", np.array(point))
            if len(diagnostics.problems) >= MOST_PROBLEMS:
                raise InputError(*diagnostics.problems)
            continue
        room[cell] -= 1
        if traits.body:
            room[under_body] = 0
        is_taken = traits.continuous and not spacing.is_free(part, point)
        if is_taken or gap > max(lattice.cell, traits.body, 0.3):
            diagnostics.warn(group.origin, f'group "{group.name}": some positions are taken, so people stand nearby.')
        is_exact = traits.continuous and not (is_on_wall or is_taken) and gap <= 1.5 * lattice.cell
        group.cells[person], group.points[person] = part.first_cell + cell, point if is_exact else lattice.points[cell]
        if traits.continuous:
            spacing.take(part, group.points[person].tolist())
            room[too_near if is_exact else around(group.points[person], LEAST_APART)] = 0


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
            for piece in in_chunks(len(people)):
                _take_cells(group, people[piece], wanted[piece], part, named_areas, model, room, spacing)
