"""The cells that a wheelchair cannot use."""

import numpy as np
import shapely

from pedca.arrays import Ints, union
from pedca.engine.devices import WHEELCHAIR_WIDTH
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice
from pedca.site.lattice.areas import sealing_cells
from pedca.site.lattice.cells import Lattice
from pedca.site.openings import widths

ROUNDING = 1e-3  # metres


def _gaps(part: SurfaceLattice) -> Ints:
    narrow = part.lattice.openings[widths(part.lattice.openings) < WHEELCHAIR_WIDTH - ROUNDING]
    lines = shapely.linestrings(narrow.reshape(-1, 2, 2))
    return part.first_cell + union(sealing_cells(part.lattice, line, np.empty(0, np.int64)) for line in lines)


def steps_of(named_areas: NamedAreas) -> Ints:
    """Return the cells of stairs, escalators and stepped aisles."""
    plan, lattice = named_areas.plan, named_areas.lattice
    flights = [number for number, part in enumerate(plan.surfaces) if part.flight and not part.flight.is_ramp]
    return union([*map(lattice.cells_of_surface, flights), lattice.seating.steps])


def barred_to_wheelchairs(named_areas: NamedAreas) -> Ints:
    return union([steps_of(named_areas), named_areas.lattice.seating.seatways, *map(_gaps, named_areas.surfaces)])


def room_for_a_wheelchair(lattice: Lattice, cells: Ints, barred: Ints) -> Ints:
    """Return the cells in which a wheelchair can stand, or the roomiest ones if it fits in none."""
    cells = np.setdiff1d(cells, barred)
    clear = lattice.clearance_of(cells, 1.0)
    return cells[clear >= min(WHEELCHAIR_WIDTH / 2, clear.max(initial=0.0)) - ROUNDING]
