"""The openings and stairs at which a crowd can be held up, and what the SFPE hand calculation lets through each."""

from dataclasses import dataclass

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.site.doors import APRON_DEPTH
from pedca.site.lattice.cells import Lattice
from pedca.site.openings import widths
from pedca.site.walls import SAME_LEVEL, clearances

BOUNDARY_LAYERS = 0.3  # This many metres of a passage's width go unused.
DOOR_FLOW, STAIR_FLOW = 1.3, 1.01  # These are in people per second and metre of effective width.
LONGEST_DOORWAY = 1.5  # metres. Two matching openings this close together are the faces of one door.
GOAL_IN_A_DOOR = 0.35  # metres from the door's front
SHALLOWEST_RECESS, ROUNDING = 0.1, 0.01  # metres
AT_A_SEATWAY, AT_A_SEAT, NEXT_ROW = 0.35, 1.1, 2.1  # metres
PARALLEL = 0.9  # a cosine


def design_flow(width: Floats | float, is_stair: Flags | bool) -> Floats:
    return np.where(is_stair, STAIR_FLOW, DOOR_FLOW) * np.maximum(np.subtract(width, BOUNDARY_LAYERS), 0)


@dataclass(frozen=True)
class Passages:
    lines: Floats
    """Each line is x0, y0, x1, y1 across a passage. The lines of one passage point in the same direction."""
    levels: Floats
    passage: Ints
    """This is the passage that each line belongs to."""
    width: Floats
    is_stair: Flags
    middle: Floats
    """Each passage has an x, a y and a level."""
    holds_a_goal: Flags
    """If a passage holds a goal, people leave while they are in it, and so make room sooner than if they walked on."""
    aisle: Ints
    """An aisle has a passage at every row of seats, and these share a number. Any other passage has its own."""


def _leads_to_an_exit(
    lattice: Lattice, exits: Ints, middle: Floats, inward: Floats, radius: float, level: float
) -> bool:
    """Return whether the circle on a line holds goal cells, and all of them lie behind the line."""
    offsets = lattice.points[exits] - middle
    is_near = (np.hypot(*offsets.T) < radius) & (np.abs(lattice.level_of(exits) - level) < SAME_LEVEL)
    return bool(is_near.any() and (offsets[is_near] @ inward > -ROUNDING).all())


def _narrowest_places(lattice: Lattice, exits: Ints) -> tuple[Floats, Floats]:
    """Return the lines and levels of the openings whose circle holds no wall, or that have an exit behind them."""
    first_cells = np.repeat(lattice.first_cell[:-1], [len(surface.openings) for surface in lattice.surfaces])
    on_a_floor = ~np.isin(first_cells, np.setdiff1d(np.flatnonzero(lattice.uphill.any(axis=1)), lattice.seating.steps))
    lines, levels = lattice.openings[on_a_floor], lattice.level_of(first_cells[on_a_floor])

    def clear(points: Floats, most: float) -> Floats:
        return clearances(lattice.walls, np.ascontiguousarray(points), most, levels if lattice.parts else None)

    radius, middle = widths(lines) / 2, (lines[:, :2] + lines[:, 2:]) / 2
    kept = clear(middle, radius.max(initial=0.0)) > radius - ROUNDING
    # The ground outside an exit ends within the circle of a wide door, but its edge is no wall to those who leave.
    is_exit = [np.isin(np.arange(len(surface.openings)), surface.exit_openings) for surface in lattice.surfaces]
    kept |= np.concatenate(is_exit)[on_a_floor] & (radius > APRON_DEPTH - ROUNDING)
    normal = (lines[:, [3, 0]] - lines[:, [1, 2]]) / (2 * radius[:, None])
    for inward in (normal, -normal):  # An exit is often drawn as a recess that is shallower than it is wide.
        sides = [clear(end + SHALLOWEST_RECESS * inward, 2 * ROUNDING) for end in (lines[:, :2], lines[:, 2:])]
        in_front = clear(middle - inward * radius[:, None] / 2, radius.max(initial=0.0))
        for line in np.flatnonzero(~kept & (np.maximum(*sides) < ROUNDING) & (in_front > radius / 2 - ROUNDING)):
            kept[line] = _leads_to_an_exit(lattice, exits, middle[line], inward[line], radius[line], levels[line])
    for end in (lines[:, :2], lines[:, 2:]):  # The edge of a stair is part of a floor's outline, but it is not a wall.
        kept &= clear(end, 2 * ROUNDING) < ROUNDING
    return lines[kept], levels[kept]


def _ends_at_seats(lattice: Lattice, lines: Floats, levels: Floats, within: float) -> Flags:
    """Return which lines have an end this near to a seatway."""
    return np.logical_or(*(lattice.is_near_a_seatway(end, levels, within) for end in np.hsplit(lines, 2)))


def _joined(count: int, one: Ints, other: Ints) -> Ints:
    """Number this many things, so that each pair shares a number."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    return connected_components(coo_array((np.ones(len(one)), (one, other)), shape=(count, count)), directed=False)[1]


def _aisles(lines: Floats, levels: Floats, passage: Ints) -> tuple[Ints, Ints]:
    """Return the pairs of passages that follow each other in an aisle. All these lines end at seats."""
    from scipy.spatial import cKDTree

    places = np.column_stack([(lines[:, :2] + lines[:, 2:]) / 2, levels * NEXT_ROW / SAME_LEVEL])
    one, other = cKDTree(places).query_pairs(NEXT_ROW, output_type="ndarray").T
    along = (lines[:, 2:] - lines[:, :2]) / widths(lines)[:, None]
    is_parallel = np.abs((along[one] * along[other]).sum(axis=1)) > PARALLEL
    return passage[one[is_parallel]], passage[other[is_parallel]]


def _doorways(lines: Floats, levels: Floats, is_in_aisle: Flags) -> Ints:
    """Number the lines, so that the two faces of a thick door share a number.

    The lines of an aisle stay apart, since people join it between them, and may leave it at both ends.
    """
    from scipy.spatial import cKDTree

    middles, along = (lines[:, :2] + lines[:, 2:]) / 2, lines[:, 2:] - lines[:, :2]
    places = np.column_stack([middles, levels * LONGEST_DOORWAY / SAME_LEVEL])
    one, other = cKDTree(places).query_pairs(LONGEST_DOORWAY, output_type="ndarray").T
    apart = np.minimum(*(np.hypot(*(along[one] + sign * along[other]).T) for sign in (1, -1)))
    aside = np.abs(((middles[one] - middles[other]) * along[one]).sum(axis=1)) / widths(lines)[one]
    alike = (apart < 5 * ROUNDING) & (aside < 5 * ROUNDING) & ~(is_in_aisle[one] | is_in_aisle[other])
    return _joined(len(lines), one[alike], other[alike])


def passages_of(lattice: Lattice, exits: Ints) -> Passages:
    """Find the passages of a lattice. `exits` are the cells of the goals."""
    from scipy.spatial import cKDTree

    lines, levels = _narrowest_places(lattice, exits)
    is_in_aisle = _ends_at_seats(lattice, lines, levels, AT_A_SEATWAY)
    passage = _doorways(lines, levels, is_in_aisle)
    flights, first = lattice.flights, np.unique(passage, return_index=True)[1]
    along = lines[:, 2:] - lines[:, :2]
    lines = np.where((along * along[first[passage]]).sum(axis=1, keepdims=True) < 0, np.roll(lines, 2, axis=1), lines)
    width = np.concatenate([widths(lines)[first], flights[:, 5]])
    passage = np.concatenate([passage, len(first) + np.arange(len(flights))]).astype(np.int32)
    lines, levels = np.concatenate([lines, flights[:, :4]]), np.concatenate([levels, flights[:, 4]])
    middles = np.column_stack([(lines[:, :2] + lines[:, 2:]) / 2, levels])
    middle = np.column_stack([np.bincount(passage, axis) / np.bincount(passage) for axis in middles.T])
    is_stair = np.arange(len(width)) >= len(first)
    goals = np.column_stack([lattice.points[exits], lattice.level_of(exits)])
    is_clear = cKDTree(goals).query(middles, distance_upper_bound=GOAL_IN_A_DOOR)[0] > GOAL_IN_A_DOOR
    holds_a_goal = (np.bincount(passage, is_clear, len(width)) == 0) & ~is_stair
    is_in_aisle = np.append(is_in_aisle, _ends_at_seats(lattice, flights[:, :4], flights[:, 4], AT_A_SEAT))
    aisle = _joined(len(width), *_aisles(lines[is_in_aisle], levels[is_in_aisle], passage[is_in_aisle]))
    return Passages(lines, levels, passage, width, is_stair, middle, holds_a_goal, aisle)
