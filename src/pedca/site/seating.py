"""A block of seats in straight rows, and the aisles beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.shapes import Shape

NARROWEST_AISLE = 0.35  # metres. Nobody gets through a narrower one.
ROWS_AT_A_DOOR = 7  # A gap in an aisle's wall is a door if it spans less than half of this many rows.
OFF_THE_BLOCK = 1e-3  # metres
COMPASS = {"east": (1, 0), "north": (0, 1), "west": (-1, 0), "south": (0, -1)}


def compass_point(direction: Floats) -> str:
    return max(COMPASS, key=lambda name: direction @ COMPASS[name])


@dataclass(frozen=True, eq=False)
class SeatBlock:
    """Each row has its seatway in front, and its seats behind that. The pitch is the depth of both together."""

    corner: Floats
    """The front of the block begins here."""
    across: Floats
    back: Floats
    """These two vectors lead from the corner along the whole front, and along the whole side."""
    rows: int
    seats: int
    seatway: float
    rise: float

    @property
    def width(self) -> float:
        return float(np.hypot(*self.across))

    @property
    def pitch(self) -> float:
        return float(np.hypot(*self.back)) / self.rows

    @property
    def backward(self) -> Floats:
        return self.back / np.hypot(*self.back)

    @property
    def fronts(self) -> Floats:
        """Each row begins this many metres behind the front of the block."""
        return np.arange(self.rows) * self.pitch

    @property
    def outline(self) -> Shape:
        return self.strips(np.zeros(1), self.rows * self.pitch)[0]

    @property
    def seatways(self) -> list[Shape]:
        return self.strips(self.fronts, self.seatway)

    @property
    def seat_rows(self) -> list[Shape]:
        return self.strips(self.fronts + self.seatway, self.pitch - self.seatway)

    @property
    def places(self) -> Floats:
        """Return where each seat's occupant is, in the middle of the seatway. The seats are listed row by row."""
        along = (np.arange(self.seats) + 0.5) * self.width / self.seats
        return self.at(along, self.fronts[:, None] + self.seatway / 2).reshape(-1, 2)

    def at(self, along: Floats | float, behind: Floats | float) -> Floats:
        """Return the points that lie so many metres along the front, and so many behind it."""
        return (
            self.corner + np.multiply.outer(along, self.across / self.width) + np.multiply.outer(behind, self.backward)
        )

    def strips(self, fronts: Floats, depth: float, along: tuple[Floats | float, ...] = ()) -> list[Shape]:
        """Return a rectangle behind each front. It spans the block's width, unless `along` gives its two ends."""
        first, last = along or (0.0, self.width)
        corners = [(first, fronts), (last, fronts), (last, fronts + depth), (first, fronts + depth)]
        return list(shapely.polygons(np.stack([self.at(*corner) for corner in corners], axis=1)))


class Aisle(NamedTuple):
    """The ground on one side of a block, as far as the next wall or block."""

    name: str
    block: SeatBlock
    treads: list[Shape]
    """The aisle has one of these beside each row."""
    lines: Floats
    """Beside the seats of each row, a line x0, y0, x1, y1 spans the clear width."""

    def flights(self) -> list[Floats]:
        """Return the bottom and top edges of each stretch that has one width, as `Flight.edges` does."""
        corners = shapely.get_coordinates(self.treads).reshape(-1, 5, 2)
        changes = np.abs(np.diff(shapely.area(self.treads))) > OFF_THE_BLOCK
        return [np.array([rows[0, :2], rows[-1, [3, 2]]]) for rows in np.split(corners, 1 + np.flatnonzero(changes))]


def _clear_widths(starts: Floats, outward: Floats, ground: Shape) -> Floats:
    """Return how far the ground reaches from each start in this direction."""
    starts, farthest = starts + OFF_THE_BLOCK * outward, np.hypot(*np.ptp(np.reshape(ground.bounds, (2, 2)), axis=0))
    rays = shapely.linestrings(np.stack([starts, starts + farthest * outward], axis=1))
    reach = shapely.distance(shapely.points(starts), shapely.intersection(rays, ground.boundary))
    return np.where(shapely.contains_xy(ground, *starts.T), reach + OFF_THE_BLOCK, 0.0)


def aisles_of(blocks: dict[str, SeatBlock], free: Shape) -> Iterator[Aisle]:
    """Yield the aisles beside the blocks. An aisle between two blocks comes once for each of them."""
    from scipy.ndimage import maximum_filter1d, median_filter

    ground = free.difference(shapely.union_all([block.outline for block in blocks.values()]))
    for name, block in blocks.items() if ground.area else ():
        for side, sign in ((0.0, -1), (block.width, 1)):
            outward = sign * block.across / block.width
            starts = block.at(side, block.fronts + (block.seatway + block.pitch) / 2)
            clear = _clear_widths(starts, outward, ground)
            if clear.max() >= NARROWEST_AISLE:
                # The steps go round a column and not through a door, and they reach a wall that runs at a slant.
                reach = maximum_filter1d(median_filter(clear, ROWS_AT_A_DOOR, mode="mirror"), 3)
                treads = block.strips(block.fronts, block.pitch, (side, side + sign * reach))
                lines = np.hstack([starts, starts + np.minimum(clear, reach)[:, None] * outward])
                yield Aisle(f"{name}_{compass_point(outward)}_aisle", block, treads, lines)


def stepped_aisles(blocks: dict[str, SeatBlock], free: Shape) -> list[Aisle]:
    is_raked = any(block.rise for block in blocks.values())
    return [aisle for aisle in aisles_of(blocks, free) if aisle.block.rise] if is_raked else []
