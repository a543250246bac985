"""The lattice of a whole building, in which the surfaces' lattices are linked where a stair meets a floor."""

from dataclasses import replace

import numpy as np
import shapely

from pedca import limits
from pedca.arrays import Floats, Ints
from pedca.site.building import Building, Surface
from pedca.site.lattice.cells import NO_CELL, Lattice, find
from pedca.site.lattice.grid import lay_grid
from pedca.site.lattice.rasterise import SMALLEST_BUCKET, rasterise, refuse_oversize
from pedca.site.lattice.seats import stacked_seating
from pedca.site.shapes import ShapeError, parts
from pedca.site.stairs import NARROWEST_FLIGHT, STEEPEST_WINDER
from pedca.site.walls import blocked, bucket_walls, outline


def sheet_of_cell(building: Building, lattice: Lattice) -> Ints:
    """Return the number of the sheet on which each cell is mapped."""
    sheets = np.zeros(len(lattice), np.int32)
    for sheet, surfaces in enumerate(building.sheets.values()):
        for surface in surfaces:
            cells = lattice.cells_of_surface(building.surface_numbers[surface.name])
            share = np.clip(surface.flight.share_up(lattice.points[cells]), 0, 1) if surface.flight else 0.5 + 0 * cells
            sheets[cells[(share >= surface.shares[0]) & (share <= surface.shares[1])]] = sheet
    return sheets


def open_walls(surface: Surface, segments: Floats) -> Floats:
    """Return the wall segments with the surface's portals cut out."""
    lines = shapely.linestrings(segments.reshape(-1, 2, 2))
    gaps = shapely.union_all([line.buffer(1e-5, cap_style="flat") for _, line in surface.portals])
    is_cut = shapely.intersects(lines, gaps)
    pieces = [part for line in lines[is_cut] for part in parts(line.difference(gaps)) if part.length > 1e-4]
    cut = [shapely.get_coordinates(piece)[[0, -1]].ravel() for piece in pieces]
    return np.concatenate([segments[~is_cut], np.reshape(cut, (-1, 4))])


def _link_across(portal: shapely.LineString, pair: list[Lattice], first: Ints, walls: Floats, links: Ints) -> Ints:
    """Link the cells of two surfaces that face each other across a portal, and return the cells near it."""
    (here, there), bucketed = pair, bucket_walls(walls, SMALLEST_BUCKET)
    around = portal.buffer(2 * here.cell).bounds
    cells = here.cells_in_box(around)
    for side in range(4):
        other = find(there.numbers, here.grid.step(here.numbers[cells], side))
        start, end = cells[other != NO_CELL], other[other != NO_CELL]
        crosses = shapely.intersects(portal, shapely.linestrings(np.stack([here.points[start], there.points[end]], 1)))
        clear = crosses & ~blocked(bucketed, here.points[start], there.points[end])
        links[first[0] + start[clear], side] = first[1] + end[clear]
        links[first[1] + end[clear], side ^ 2] = first[0] + start[clear]
    return np.concatenate([first[0] + cells, first[1] + there.cells_in_box(around)])


def _link_corners(links: Ints, cells: Ints) -> None:
    """Add the diagonals of the squares that the new links have closed."""
    for side in range(4):
        turned = (side + 1) % 4
        one, other = links[cells, side], links[cells, turned]
        closed = (one != NO_CELL) & (other != NO_CELL) & (links[one, turned] == links[other, side])
        links[cells[closed], 4 + side] = links[one[closed], turned]


def _heights(building: Building, surface: Surface, lattice: Lattice) -> Floats:
    if surface.flight is None:
        return surface.level + lattice.heights
    plans = [building.surfaces[building.surface_numbers[name]].plan for name in surface.flight.floors]
    ground = [
        np.nan_to_num(plan.elevation.at(edge.mean(axis=0)[None], plan.frame.crs)[0]) if plan.elevation else 0.0
        for plan, edge in zip(plans, surface.flight.edges, strict=True)
    ]
    return surface.level_at(lattice.points) + np.interp(surface.flight.share_up(lattice.points), [0, 1], ground)


def _uphill(surface: Surface, lattice: Lattice) -> Floats:
    if surface.flight:
        return surface.flight.uphill(lattice.points)
    return lattice.uphill if len(lattice.uphill) else 0 * lattice.points


def _across_the_middle(surface: Surface) -> list[float]:
    assert surface.flight is not None
    (bottom, top), floors = surface.flight.edges, surface.flight.floors
    axis = (top.mean(axis=0) - bottom.mean(axis=0)) / np.hypot(*(top.mean(axis=0) - bottom.mean(axis=0)))
    # An edge may be cut at a slant, or lead onto its floor with only a part of its length.
    clear = [abs(axis[0] * north - axis[1] * east) for east, north in (bottom[1] - bottom[0], top[1] - top[0])]
    clear += [sum(portal.length for name, portal in surface.portals if name == floor) for floor in floors]
    middle = (bottom + top) / 2
    steepness = surface.flight.steepness(np.linspace(middle[0], middle[1], 41))
    usable = (steepness < STEEPEST_WINDER).mean()  # The narrow tip of a winder is not usable.
    return [*middle.ravel(), float(np.mean(surface.flight.levels)), max(min(clear) * usable, NARROWEST_FLIGHT)]


def refuse_too_many_cells(area: float, cell: float) -> None:
    if area > limits.CELLS * cell**2:
        cause = f"its floors make more than {limits.CELLS:,} cells of {cell:.3g} m, which is the limit"
        raise ShapeError(f"{cause}. Check site.unit, or choose a larger site.cell")


def stack_surfaces(building: Building, cell: float, narrowest: float, widest_opening: float) -> Lattice:
    refuse_oversize(building, cell)
    refuse_too_many_cells(sum(surface.plan.free.area for surface in building.surfaces), cell)
    grid = lay_grid(np.concatenate([outline(surface.plan.free)[0] for surface in building.surfaces]), cell, False)
    lattices = []
    for surface in building.surfaces:
        try:
            part = rasterise(surface.plan, cell, narrowest=narrowest, widest_opening=widest_opening, grid=grid)
        except ShapeError as error:
            raise ShapeError(f'"{surface.name}": {error}', *error.points) from None
        lattices.append(replace(part, heights=_heights(building, surface, part)))
    surfaces, first = list(zip(building.surfaces, lattices, strict=True)), np.cumsum([0, *map(len, lattices)])
    shifted = [np.where(part.links == NO_CELL, NO_CELL, part.links + first[at]) for at, part in enumerate(lattices)]
    links = np.concatenate(shifted).astype(np.int32)
    walls = [open_walls(surface, np.unique(part.walls.segments, axis=0)) for surface, part in surfaces]
    joined: list[Ints] = [np.empty(0, np.int64)]
    for number, surface in enumerate(building.surfaces):
        for name, portal in surface.portals if surface.flight else ():
            pair = [number, building.surface_numbers[name]]
            both = np.concatenate([walls[index] for index in pair])
            joined.append(_link_across(portal, [lattices[index] for index in pair], first[pair], both, links))
    _link_corners(links, np.concatenate(joined))
    with_levels = [
        np.hstack([segments, surface.level_at(segments.reshape(-1, 2)).reshape(-1, 2)])
        for surface, segments in zip(building.surfaces, walls, strict=True)
    ]
    stairs = [surface for surface in building.surfaces if surface.flight and surface.flight.kind == "stair"]
    aisles = [part.flights + np.array([0, 0, 0, 0, surface.level, 0]) for surface, part in surfaces]
    return Lattice(
        grid=grid,
        numbers=np.concatenate([part.numbers for part in lattices]),
        points=np.concatenate([part.points for part in lattices]),
        links=links,
        walls=bucket_walls(np.concatenate(with_levels), max(2 * cell, SMALLEST_BUCKET)),
        openings=np.concatenate([part.openings for part in lattices]),
        heights=np.concatenate([part.heights for part in lattices]),
        parts=tuple(lattices),
        levels=np.concatenate([surface.level_at(part.points) for surface, part in surfaces]).astype(np.float32),
        uphill=np.concatenate([_uphill(surface, part) for surface, part in surfaces]),
        flights=np.concatenate([np.reshape(list(map(_across_the_middle, stairs)), (-1, 6)), *aisles]),
        seating=stacked_seating(lattices),
    )
