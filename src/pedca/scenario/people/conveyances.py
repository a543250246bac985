"""The cells that a wheelchair, an evacuation chair or a bed cannot use."""

import numpy as np
import shapely

from pedca.arrays import Ints, union
from pedca.engine.conveyances import Conveyance
from pedca.engine.devices import Devices, Lift
from pedca.scenario.named_areas import NamedAreas, SurfaceLattice
from pedca.scenario.schema import GroupSettings
from pedca.site.lattice.areas import sealing_cells
from pedca.site.lattice.cells import Lattice
from pedca.site.openings import widths

ROUNDING = 1e-3  # metres


def _gaps(part: SurfaceLattice, width: float) -> Ints:
    narrow = part.lattice.openings[widths(part.lattice.openings) < width - ROUNDING]
    lines = shapely.linestrings(narrow.reshape(-1, 2, 2))
    return part.first_cell + union(sealing_cells(part.lattice, line, np.empty(0, np.int64)) for line in lines)


def steps_of(named_areas: NamedAreas) -> Ints:
    """Return the cells of stairs, escalators and stepped aisles."""
    plan, lattice = named_areas.plan, named_areas.lattice
    flights = [number for number, part in enumerate(plan.surfaces) if part.flight and not part.flight.is_ramp]
    return union([*map(lattice.cells_of_surface, flights), lattice.seating.steps])


def barred_to(conveyance: Conveyance, named_areas: NamedAreas, devices: Devices) -> Ints:
    escalators = union(checkpoint.cells for checkpoint in devices.checkpoints if checkpoint.escalator)
    gaps = (_gaps(part, conveyance.width) for part in named_areas.surfaces)
    steps = escalators if conveyance.on_stairs else steps_of(named_areas)
    return union([steps, named_areas.lattice.seating.seatways, *gaps])


def places_for_team(group: GroupSettings) -> int:
    """Return the places in a lift that one of a group's people takes, together with their helpers."""
    return (group.conveyance.places if group.conveyance else 1) + group.team_size


def lifts_too_small(group: GroupSettings, devices: Devices) -> list[Lift]:
    """Return the lifts that cannot hold a person who is helped together with their helpers."""
    return [lift for lift in devices.lifts if group.helped_by and lift.capacity < places_for_team(group)]


def room_for(conveyance: Conveyance, lattice: Lattice, cells: Ints, barred: Ints) -> Ints:
    """Return the cells in which a conveyance can stand, or the roomiest ones if it fits in none."""
    cells = np.setdiff1d(cells, barred)
    clear = lattice.clearance_of(cells, 1.0)
    return cells[clear >= min(conveyance.width / 2, clear.max(initial=0.0)) - ROUNDING]
