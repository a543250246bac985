"""Doors that a square lattice would shut or misjudge."""

import numpy as np
import shapely

from pedca.arrays import Floats, Ints, union
from pedca.site.lattice.cells import NO_CELL, Lattice, find, link_cells, regions
from pedca.site.lattice.grid import Grid
from pedca.site.openings import widths
from pedca.site.shapes import Shape, polygons
from pedca.site.walls import Walls, blocked, bucket_walls

# These widths are in cells. From the square root of two upward, cell centres pass an opening at any angle.
NARROWEST_OPEN, ALWAYS_OPEN = 0.98, 1.42
NOTABLE_DIFFERENCE = 0.15
DEAD_END = 0.3  # metres. An opening with a wall this close behind it leads nowhere.
OPENINGS_UP_TO = 7  # cells. In a wider opening, one cell more or less changes the width by under 15%.
MOST_CHECKED = 2000  # openings


def _constrictions(free: Shape, tight: Floats, cell: float) -> list[Shape]:
    """Return the regions in and around each tight opening where the centre of a body one cell wide can be."""
    core = free.buffer(-0.485 * cell)
    roomy = free.buffer(-0.9 * cell).buffer(0.6 * cell)
    middles = shapely.points((tight[:, :2] + tight[:, 2:]) / 2)
    near = shapely.union_all(shapely.buffer([*polygons(core.difference(roomy)), *middles], 1.2 * cell))
    return polygons(core.intersection(near))


def _is_linked(grid: Grid, numbers: Ints, points: Floats, walls: Walls, squares: Ints) -> bool:
    ring = np.unique([squares, *(grid.step(squares, direction) for direction in range(8))])
    cells = find(numbers, ring)
    cells = cells[cells != NO_CELL]
    if not len(cells):
        return False
    labels = regions(link_cells(grid, numbers[cells], points[cells], walls))
    return len(np.unique(labels[np.isin(numbers[cells], squares)])) == 1


def keep_doors_open(free: Shape, grid: Grid, numbers: Ints, walls: Walls, openings: Floats) -> tuple[Ints, Floats]:
    """Return the cells and their points, with some moved or added where a slanted door falls between centres."""
    points = grid.centres(numbers)
    in_cells = widths(openings) / grid.cell
    tight = openings[(in_cells >= NARROWEST_OPEN) & (in_cells < ALWAYS_OPEN)]
    if grid.triangular or not len(tight):
        return numbers, points
    mended_numbers, mended_points = [], []
    for constriction in _constrictions(free, tight, grid.cell):
        squares = grid.numbers_around(*np.reshape(constriction.bounds, (2, 1, 2)))
        centres = grid.centres(squares)
        boxes = shapely.box(*(centres - grid.cell / 2).T, *(centres + grid.cell / 2).T)
        shapely.prepare(constriction)
        touched = shapely.intersects(constriction, boxes)
        if not _is_linked(grid, numbers, points, walls, squares[touched]):
            mended_numbers.append(squares[touched])
            overlaps = shapely.intersection(constriction, boxes[touched])
            mended_points.append(shapely.get_coordinates(shapely.point_on_surface(overlaps)))
    numbers, first = np.unique(np.concatenate([*mended_numbers, numbers]), return_index=True)
    return numbers, np.concatenate([*mended_points, points])[first]


def lattice_widths(lattice: Lattice, openings: Floats) -> Floats:
    """Return each opening's width on the lattice: the sum of the lanes that cross it, projected onto the opening."""
    along = openings[:, 2:] - openings[:, :2]
    middles, reach = openings[:, :2] + along / 2, np.abs(along) / 2 + 2 * lattice.cell
    cells = find(lattice.numbers, union([lattice.grid.numbers_around(middles - reach, middles + reach)]))
    cells = cells[cells != NO_CELL]
    cell, direction = np.nonzero(lattice.links[cells, :2] != NO_CELL)
    ends = np.stack([lattice.points[cells[cell]], lattice.points[lattice.links[cells[cell], direction]]], axis=1)
    # The small shift makes a cell on the line count once.
    lines = openings + np.array([1e-6, 2e-6, 1e-6, 2e-6])
    if len(lines):  # Shapes are slow to make, and few of the links cross any opening.
        ends = ends[blocked(bucket_walls(lines, lattice.walls.size), ends[:, 0], ends[:, 1])]
    links = shapely.STRtree(shapely.linestrings(ends))
    crossed = links.query(shapely.linestrings(lines.reshape(-1, 2, 2)), "intersects")[0]
    return np.bincount(crossed, minlength=len(openings)) * lattice.cell * np.hypot(*along.T) / np.abs(along).sum(axis=1)


def misjudged_openings(lattice: Lattice) -> list[tuple[Floats, float, float]]:
    """Return the middle, true width and lattice width of each opening whose two widths differ much, worst first."""
    worst: list[tuple[Floats, float, float]] = []
    openings = lattice.openings[widths(lattice.openings) <= OPENINGS_UP_TO * lattice.cell][:MOST_CHECKED]
    middles, normal = (openings[:, :2] + openings[:, 2:]) / 2, openings[:, [3, 0]] - openings[:, [1, 2]]
    normal *= DEAD_END / widths(openings)[:, None]
    ahead, behind = (blocked(lattice.walls, middles, middles + step) for step in (normal, -normal))
    openings = openings[~(ahead | behind)]
    true, on_lattice = widths(openings), lattice_widths(lattice, openings)
    for index in np.flatnonzero(np.abs(on_lattice - true) > NOTABLE_DIFFERENCE * true):
        middle, width, seen = (openings[index, :2] + openings[index, 2:]) / 2, true[index], float(on_lattice[index])
        # A door in a thick wall has an opening at each face.
        if not any(abs(width - other) < 0.01 and np.hypot(*(middle - at)) < width for at, other, _ in worst[-20:]):
            worst.append((middle, float(width), seen))
    return sorted(worst, key=lambda entry: -abs(entry[2] / entry[1] - 1))
