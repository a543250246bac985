"""The cells of seats, seatways and stepped aisles."""

from dataclasses import replace

import numpy as np
import shapely

from pedca.arrays import Flags, Floats, Ints
from pedca.errors import point_text
from pedca.site.lattice.cells import Lattice, Seating
from pedca.site.lattice.narrow_doors import ALWAYS_OPEN
from pedca.site.openings import widths
from pedca.site.plan import Plan
from pedca.site.seating import NARROWEST_AISLE, Aisle, stepped_aisles
from pedca.site.seatways import TOUCHING, Seatways
from pedca.site.shapes import Shape, ShapeError
from pedca.site.stairs import STEEPEST_WINDER, USUAL_SLOPE
from pedca.site.walls import outline


def _cells_in(lattice: Lattice, shape: Shape) -> Ints:
    cells = lattice.cells_in_box(shape.bounds)
    return cells[shapely.intersects_xy(shape, *lattice.points[cells].T)]


def _shares_of_floor(lattice: Lattice, seatways: Ints, seats: Shape) -> Floats:
    """Give each cell's worth of the seats' floor to the nearest cell of a seatway."""
    from scipy.spatial import cKDTree

    under_seats = lattice.grid.centres(lattice.grid.numbers_inside(outline(seats)[0]))
    nearest = cKDTree(lattice.points[seatways]).query(under_seats)[1]
    return np.bincount(nearest, minlength=len(seatways)) * lattice.cell**2


def _seats(plan: Plan, lattice: Lattice) -> tuple[Floats, Ints]:
    """Return the place of each seat in the plan's blocks, and the number of its row."""
    for name, block in plan.seating.items():
        if lattice.cell > (coarsest := min(block.seatway, block.width / block.seats) / ALWAYS_OPEN):
            raise ShapeError(f'the seating "{name}" needs a site.cell of at most {np.floor(100 * coarsest) / 100:g} m')
        if len(lost := block.places[~shapely.contains_xy(plan.free, *block.places.T)]):
            raise ShapeError(f'a stair takes the floor of the seating "{name}" at {point_text(lost[0])}', lost[0])
    blocks = plan.seating.values()
    seats_a_row = [block.seats for block in blocks for _ in range(block.rows)]
    places = np.concatenate([np.empty((0, 2)), *(block.places for block in blocks)])
    return places, np.repeat(np.arange(len(seats_a_row)), seats_a_row)


def _spans_an_aisle(openings: Floats, aisle: Aisle) -> Flags:
    """Return which openings lead from the block right across its aisle. The stair's own lines replace them."""
    lines, spans = shapely.linestrings(openings.reshape(-1, 2, 2)), np.zeros(len(openings), np.bool_)
    touching = np.flatnonzero(shapely.dwithin(lines, aisle.block.outline, TOUCHING))
    opening, row = shapely.STRtree(aisle.treads).query(shapely.centroid(lines[touching]), "dwithin", TOUCHING)
    spans[touching[opening]] = widths(openings[touching[opening]]) > widths(aisle.lines)[row] - TOUCHING
    return spans


def _with_steps(lattice: Lattice, aisles: list[Aisle]) -> Lattice:
    """Make a stair of each aisle. It has a line at every row, since people join and leave it anywhere."""
    uphill, slope, openings = np.zeros((len(lattice), 2)), np.zeros(len(lattice)), lattice.openings
    taken, flights = shapely.Polygon(), []
    for aisle in aisles:
        ground, gradient = shapely.union_all(aisle.treads), aisle.block.rise / aisle.block.pitch
        cells = _cells_in(lattice, ground.buffer(1e-6, join_style="mitre"))
        cells = cells[slope[cells] < gradient]
        slope[cells], uphill[cells] = (
            gradient,
            aisle.block.backward * np.clip(gradient / USUAL_SLOPE, 1, STEEPEST_WINDER),
        )
        lines = aisle.lines[widths(aisle.lines) >= NARROWEST_AISLE]
        lines = lines[~shapely.intersects_xy(taken, *((lines[:, :2] + lines[:, 2:]) / 2).T)]
        flights.append(np.column_stack([lines, np.zeros(len(lines)), widths(lines)]))
        taken, openings = taken.union(ground), openings[~_spans_an_aisle(openings, aisle)]
    seating = lattice.seating._replace(steps=np.flatnonzero(slope), slope=slope[slope > 0])
    return replace(lattice, seating=seating, uphill=uphill, flights=np.concatenate(flights), openings=openings)


def with_seating(lattice: Lattice, plan: Plan, seatways: Seatways) -> Lattice:
    """Mark the seats, seatways and stepped aisles on the lattice of one floor. Raises ShapeError."""
    places, rows = _seats(plan, lattice)
    if seatways.ways.is_empty or not len(cells := _cells_in(lattice, seatways.ways)):
        return lattice
    floor = _shares_of_floor(lattice, cells, seatways.seats)
    seating = Seating(cells, floor, lattice.nearest(places) if len(places) else rows, places, rows)
    shapely.prepare(
        inner := seatways.seats.buffer(-TOUCHING)
    )  # A line through the gap between two seats is no opening.
    is_clear = ~shapely.intersects(inner, shapely.linestrings(lattice.openings.reshape(-1, 2, 2)))
    lattice = replace(lattice, seating=seating, under_seats=seatways.seats, openings=lattice.openings[is_clear])
    return _with_steps(lattice, aisles) if (aisles := stepped_aisles(plan.seating, plan.free)) else lattice


def stacked_seating(parts: list[Lattice]) -> Seating:
    """Join the seating of a building's surfaces, with the cells and rows numbered through."""
    shifted, first = [], 0
    for part in parts:
        numbered = {key: first + getattr(part.seating, key) for key in ("seatways", "seats", "rows", "steps")}
        shifted.append(part.seating._replace(**numbered))
        first += len(part)
    return Seating(*map(np.concatenate, zip(*shifted, strict=True)))
