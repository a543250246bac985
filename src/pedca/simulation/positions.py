"""Cells for people whose positions are listed, in the scenario or in a table."""

import numpy as np
import shapely

from pedca.arrays import Floats, Ints
from pedca.engine.model import Model
from pedca.errors import InputError
from pedca.simulation.parties import Party
from pedca.simulation.places import Part, Places, find_deck, part_at
from pedca.site.frame import METRES_PER_UNIT
from pedca.site.lattice import NO_CELL
from pedca.site.shapes import ShapeError
from pedca.site.walls import blocked

FARTHEST_FROM_POSITION = 1.5  # metres, or cells if those are larger
MOST_PROBLEMS = 30


def _take_cells(
    party: Party, people: Ints, wanted: Floats, part: Part, places: Places, model: Model, room: Ints
) -> None:
    findings, traits, lattice, room = places.findings, model.traits, part.lattice, room[part.first_cell :]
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
            cause = (
                f"has no free cell within {farthest:g} m. Spread the people out."
                if is_inside
                else "lies outside the site, or inside an obstacle."
            )
            place = party.table.place(person) if party.table else findings.document.place(*party.origin, person)
            findings.refuse_at(place, f'group "{party.name}": the position ({point[0]:g}, {point[1]:g}) {cause}')
            if len(findings.problems) >= MOST_PROBLEMS:
                raise InputError(*findings.problems)
            continue
        gaps = np.hypot(*(lattice.points[near] - point).T)
        cell = near[np.lexsort((near, gaps))[0]]
        room[cell] -= 1
        if traits.body:
            room[lattice.tree.query_ball_point(lattice.points[cell], traits.body - 1e-6)] = 0
        if gaps.min() > max(lattice.cell, traits.body, 0.3):
            findings.warn(party.origin, f'group "{party.name}": some positions are taken, so people stand nearby.')
        as_given = traits.continuous and not is_on_wall and gaps.min() <= 1.5 * lattice.cell
        party.cells[person], party.points[person] = part.first_cell + cell, point if as_given else lattice.points[cell]


def _locate(party: Party, written: Floats, floor: str | None, places: Places) -> tuple[Part, Floats]:
    """The floor that the positions are on, and the positions in metres. Raises ShapeError."""
    deck = find_deck(
        places.plan, floor, lambda own: shapely.intersects_xy(own.free, *own.frame.points(written).T).sum()
    )
    part = part_at(places.plan, places.lattice, deck)
    frame, unit = part.plan.frame, party.table.unit if party.table else None
    if unit and (frame.file_crs != frame.crs or not np.isclose(METRES_PER_UNIT[unit], frame.scale)):
        raise ShapeError(f"x and y are in {unit}, but the site's coordinates are not. Give them as the site does")
    return part, frame.points(written)


def take_positions(party: Party, places: Places, model: Model, room: Ints) -> None:
    """Give each listed position the nearest cell with room, and take that room."""
    table, everyone = party.table, party.group.people
    if table and "x" in table.columns:
        written, floors = np.column_stack([table.columns["x"], table.columns["y"]]), table.names("floor")
    else:
        written, floors = np.array(party.group.positions, np.float64).reshape(-1, 2), {"": np.arange(everyone)}
    party.cells, party.points = np.full(everyone, NO_CELL), np.zeros((everyone, 2))
    for floor, people in floors.items():
        try:
            part, wanted = _locate(party, written[people], floor or party.group.floor, places)
        except ShapeError as error:
            if table and "x" in table.columns:
                places.findings.refuse_at(table.place(people[0]), f'group "{party.name}": {error}.')
            else:
                places.findings.refuse(party.origin, f"{'.'.join(map(str, party.origin))}: {error}.")
        else:
            _take_cells(party, people, wanted, part, places, model, room)
