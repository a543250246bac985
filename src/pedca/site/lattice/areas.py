"""The cells that make up an area."""

import numpy as np
import shapely

from pedca.arrays import Floats, Ints, in_chunks, union
from pedca.site.lattice.cells import NO_CELL, Lattice
from pedca.site.shapes import Shape, parts


def _centre_line(part: Shape, cell: float) -> Floats:
    """Return points a cell apart along a shape that is thinner than a cell. A thicker shape gives no points."""
    if part.geom_type == "Polygon":
        if not part.buffer(-0.499 * cell).is_empty:
            return np.empty((0, 2))
        corners = shapely.get_coordinates(shapely.oriented_envelope(part))[:4]
        if np.hypot(*(corners[1] - corners[0])) > np.hypot(*(corners[2] - corners[1])):
            corners = np.roll(corners, 1, axis=0)
        middle = shapely.LineString([corners[:2].mean(axis=0), corners[2:].mean(axis=0)])
    elif part.geom_type == "Point":
        return shapely.get_coordinates(part)
    else:
        middle = part
    count = max(1, round(middle.length / cell))
    marks = shapely.line_interpolate_point(middle, (np.arange(count) + 0.5) / count, normalized=True)
    if part.geom_type == "Polygon":
        return shapely.get_coordinates(shapely.shortest_line(part, marks))[::2]
    return shapely.get_coordinates(marks)


def _cells_inside(lattice: Lattice, part: Shape) -> Ints:
    cells = lattice.cells_in_box(part.buffer(1e-6).bounds)
    is_inside = np.ones(len(cells), np.bool_)
    for piece in in_chunks(len(cells)):
        # The small shift to the north-east gives a cell on the edge between two areas to exactly one of them.
        x, y = (lattice.points.take(cells[piece], axis=0) + np.array([1e-7, 2e-7])).T
        if not part.contains(shapely.box(x.min() - 1e-6, y.min() - 1e-6, x.max() + 1e-6, y.max() + 1e-6)):
            is_inside[piece] = shapely.contains_xy(part, x, y)
    return cells if is_inside.all() else cells[is_inside]


def cells_of(lattice: Lattice, area: Shape, free: Shape) -> Ints:
    """Return the cells whose points lie in the area. A part that is too thin to hold any gets the nearest cells."""
    groups: list[Ints] = []
    for part in parts(area):
        inside = _cells_inside(lattice, part)
        groups.append(inside)
        walkable = part.intersection(free)
        if walkable.area == 0:  # An exit that is drawn on the wall, or just behind it, means the cells along the wall.
            walkable = part.buffer(1e-3, cap_style="flat" if part.length else "round").intersection(free)
        for piece in parts(walkable):
            if piece.area == 0:
                continue
            centre_line = _centre_line(piece, lattice.cell)
            if not len(centre_line) and not len(inside):
                centre_line = shapely.get_coordinates(piece.point_on_surface())
            if len(centre_line) and len(inside):
                gaps = shapely.distance(shapely.multipoints(lattice.points[inside]), shapely.points(centre_line))
                centre_line = centre_line[gaps > 0.75 * lattice.cell]
            if len(centre_line):
                groups.append(lattice.nearest(centre_line))
    cells = union(groups)
    return cells[1:] if len(cells) and cells[0] == NO_CELL else cells


def sealing_cells(lattice: Lattice, area: Shape, cells: Ints) -> Ints:
    """Return the area's cells, and enough neighbours that no link jumps over it, so that a thin gate cannot leak."""
    near = np.setdiff1d(lattice.cells_in_box(area.buffer(2 * lattice.cell).bounds), cells)
    core = area.buffer(-1e-6) if area.area else area
    sealed = cells
    for direction in range(3) if lattice.grid.triangular else (0, 1, 4, 5):
        start = np.setdiff1d(near, sealed)
        end = lattice.links[start, direction]
        outside = (end != NO_CELL) & ~np.isin(end, sealed)
        pairs = np.column_stack([start[outside], end[outside]])
        pairs = pairs[shapely.intersects(core, shapely.linestrings(lattice.points[pairs]))]
        nearer = shapely.distance(area, shapely.points(lattice.points[pairs])).argmin(axis=1)
        sealed = np.union1d(sealed, pairs[np.arange(len(pairs)), nearer])
    return sealed
