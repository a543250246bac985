"""The rasterisation of a plan into a lattice."""

import numpy as np
import shapely

from pedca import limits
from pedca.errors import point_text
from pedca.site.lattice.cells import Lattice, link_cells
from pedca.site.lattice.grid import Grid, lay_grid
from pedca.site.lattice.narrow_doors import NARROWEST_OPEN, OPENINGS_UP_TO, keep_doors_open
from pedca.site.lattice.seats import with_seating
from pedca.site.openings import find_openings, widths
from pedca.site.plan import Plan
from pedca.site.seatways import NO_SEATWAYS, seatways_of
from pedca.site.shapes import ShapeError
from pedca.site.walls import bucket_walls, outline

SLIT = 0.3  # metres. Nobody gets through a narrower gap, even if a link happens to pass it.
IN_A_DOORWAY = 0.11  # metres from its middle line. The doorway of a thicker wall counts as a recess.
SMALLEST_BUCKET = 1.0  # metres


def refuse_oversize(plan: Plan, cell: float) -> None:
    west, south, east, north = plan.free.bounds
    cells = plan.free.area / cell**2
    if cells > limits.CELLS or max(east - west, north - south) > limits.EXTENT:
        raise ShapeError(
            f"it is {east - west:,.0f} x {north - south:,.0f} m, which makes {cells:,.0f} cells of {cell:.3g} m; the "
            f"limits are {limits.CELLS:,} cells and {limits.EXTENT / 1000:,.0f} km. If the plan is in millimetres or "
            "centimetres, set site.unit. Otherwise choose a larger site.cell"
        )


def rasterise(
    plan: Plan,
    cell: float,
    *,
    triangular: bool = False,
    margin: float = 0.0,
    narrowest: float = 0.0,
    widest_opening: float = 0.0,
    grid: Grid | None = None,
) -> Lattice:
    """Build the lattice of points that keep `margin` metres from the walls, closing gaps narrower than `narrowest`.

    A model that states `narrowest` knows seatways, which stay open and are not listed among the openings.
    """
    refuse_oversize(plan, cell)
    free = plan.free.buffer(-margin, quad_segs=4) if margin else plan.free
    if free.is_empty:
        raise ShapeError(f"a body is {2 * margin:.2f} m wide, which is wider than the walkable area anywhere")
    edges, following = outline(free)
    grid = grid or lay_grid(edges, cell, triangular)
    numbers = grid.numbers_inside(edges)
    if not len(numbers):
        west, south, east, north = free.bounds
        raise ShapeError(
            f"it is {east - west:.3g} x {north - south:.3g} m, and holds no cell of {cell:.3g} m. If its coordinates "
            "are longitude and latitude, set site.crs to EPSG:4326. Otherwise check site.unit and site.cell"
        )
    bucket = max(2 * cell, SMALLEST_BUCKET)
    walls = bucket_walls(edges, bucket)
    exits = np.array([plan.doorways[name] for name in plan.outside if name in plan.doorways and widest_opening], object)
    widest = max(OPENINGS_UP_TO * cell, narrowest, widest_opening, *2 * shapely.minimum_bounding_radius(exits))
    openings = np.empty((0, 4)) if margin else find_openings(edges, following, walls, widest)
    seatways = seatways_of(plan, openings) if narrowest else NO_SEATWAYS
    in_seatways = seatways.hold(openings)
    slits = ~in_seatways & (widths(openings) < max(min(SLIT, NARROWEST_OPEN * cell), narrowest) - 1e-3)
    if slits.any():
        walls = bucket_walls(np.concatenate([edges, openings[slits]]), bucket)
    numbers, points = keep_doors_open(free, grid, numbers, walls, openings)
    sight = bucket_walls(outline(plan.free)[0], bucket) if margin else walls
    heights = np.zeros(len(numbers)) if plan.elevation is None else plan.elevation.at(points, plan.frame.crs)
    if len(unknown := points[np.isnan(heights)]):
        raise ShapeError(
            f"the elevation file has no height for {len(unknown):,} of its {len(points):,} cells, the first at "
            f"{point_text(unknown[0])}. Check that the two share their coordinates, or make the walkable area smaller",
            unknown[0],
        )
    links, openings = link_cells(grid, numbers, points, walls), openings[~(slits | in_seatways)]
    lines = shapely.linestrings(openings.reshape(-1, 2, 2))
    in_exits = np.unique(shapely.STRtree(lines).query(shapely.buffer(exits, IN_A_DOORWAY), "covers")[1])
    return with_seating(Lattice(grid, numbers, points, links, sight, openings, heights, in_exits), plan, seatways)
