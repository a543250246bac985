"""The starting cells of people who start in an area."""

from itertools import accumulate

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.engine.conveyances import WHEELCHAIR_WIDTH
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.people.families import places_in_families
from pedca.scenario.people.groups import PlacedGroup, RoomLoad
from pedca.scenario.people.random_streams import PLACE_STREAM, stream
from pedca.scenario.people.sitting import side_by_side
from pedca.site.lattice.cells import Lattice
from pedca.site.walls import SAME_LEVEL, blocked

ROOM_FOR_ONE = 0.26  # m². If each person has more than this, the cell size is the limit, and not the floor.
BESIDE_A_WHEELCHAIR = 0.52  # metres, from centre to centre
FAMILY_SPREAD = 1.2  # Family members prefer to stand within this many metres of the first one.


def _slots(load: RoomLoad, room: Ints) -> Ints:
    return np.repeat(load.cells, np.minimum(room[load.cells], np.int64(load.people)))


def _cells_within(lattice: Lattice, cell: int, metres: float) -> Ints:
    cells = np.array(lattice.tree.query_ball_point(lattice.points[cell], metres))
    return cells[np.abs(lattice.level_of(cells) - lattice.level_of(np.array(cell))) < SAME_LEVEL]


def _free_cell_near(lattice: Lattice, first: int, place: int, rank: Floats) -> int | None:
    """Find a free cell near the first, in sight of it unless nothing near is free. A large family spreads farther."""
    surface = lattice.surfaces[int(lattice.surface_of(np.array(first)))]
    for widening in (1, 2, 4, 8, 32):
        cells = _cells_within(lattice, first, widening * FAMILY_SPREAD * max(place / 3, 1) ** 0.5)
        cells = cells[np.isfinite(rank[cells])]
        if widening < 8:
            cells = cells[~blocked(surface.walls, lattice.points[first], lattice.points[cells])]
        if len(cells):
            return int(cells[rank[cells].argmin()])
    return None


def _one_by_one(group: PlacedGroup, slots: Ints, lattice: Lattice, room: Ints, places: Ints) -> Ints:
    """Place people singly, since families stand near their first member, and wheelchairs take the room around them."""
    rank, taken = np.full(len(lattice), np.inf), list[int]()
    rank[slots[::-1]] = np.arange(len(slots))[::-1]
    free = (cell for cell in slots.tolist() if rank[cell] < np.inf)
    for place in places.tolist():
        cell = _free_cell_near(lattice, taken[-place], place, rank) if place else None
        if (cell := next(free, None) if cell is None else cell) is None:
            break
        taken.append(cell)
        rank[cell] = np.inf
        if conveyance := group.settings.conveyance:
            rank[_cells_within(lattice, cell, conveyance.width)] = np.inf
            room[_cells_within(lattice, cell, BESIDE_A_WHEELCHAIR + (conveyance.width - WHEELCHAIR_WIDTH) / 2)] = 0
        room[cell] = 1  # The caller subtracts this, as it does for everyone.
    return np.array(taken, np.int64)


def _seats_first(
    slots: Ints, is_seat: Flags, rivals: Ints, places: Ints, lattice: Lattice, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """Return the seats of the first families, as far as the seats go, and the slots that are left for the others."""
    seats, firsts = slots[is_seat], np.append(np.flatnonzero(places == 0), len(places))
    seated = firsts[firsts <= len(seats)].max()
    if places[:seated].any():
        seats = side_by_side(
            lattice.seating, seats[rivals[seats] <= rivals[seats[seated - 1]]], places[:seated], random
        )
    return seats[:seated], slots[~np.isin(slots, seats[:seated])]


def _stand_by_room(
    groups: list[PlacedGroup], room: Ints, lattice: Lattice, seed: int, considerate: bool
) -> dict[int, list[Ints]]:
    """Choose cells for wheelchairs first, and then for the smallest areas. An area gets fewer if the room runs out.

    If `considerate` is set, people keep out of the areas that are filled later as far as they can.
    """
    standing = [group for group in groups if group.settings.start]
    loads = [(group, number, load) for group in standing for number, load in enumerate(group.loads)]
    if len(lattice.seating.seats):  # Families choose their seats before others break up the rows.
        loads.sort(key=lambda each: not each[0].settings.together)
    loads.sort(key=lambda each: (not each[0].settings.conveyance, len(each[2].cells)))
    streams = {group.index: stream(seed, group, PLACE_STREAM) for group in standing}
    places = {group.index: places_in_families(group, seed) for group in standing}
    ends = {group.index: list(accumulate(load.people for load in group.loads)) for group in standing}
    cells: dict[int, list[Ints]] = {group.index: [np.empty(0, np.int64)] * len(group.loads) for group in standing}
    room, rivals = room.copy(), np.zeros(len(room), np.int32)
    for _, _, load in loads if considerate else ():
        rivals[load.cells] += 1
    for group, number, load in loads:
        slots = streams[group.index].permutation(_slots(load, room))
        if considerate:
            rivals[load.cells] -= 1
            slots = slots[np.argsort(rivals[slots], kind="stable")]
        end = ends[group.index][number]
        seats, its_places = slots[:0], places[group.index][end - load.people : end]
        if len(lattice.seating.seats) and (is_seat := np.isin(slots, lattice.seating.seats)).any():
            seats, slots = _seats_first(slots, is_seat, rivals, its_places, lattice, streams[group.index])
        if group.settings.together or group.settings.conveyance:
            slots = _one_by_one(group, slots, lattice, room, its_places[len(seats) :])
        cells[group.index][number] = taken = np.concatenate([seats, slots[: load.people - len(seats)]])
        np.subtract.at(room, taken, room.dtype.type(1))
    return cells


def stand(groups: list[PlacedGroup], room: Ints, lattice: Lattice, seed: int, considerate: bool) -> dict[int, Ints]:
    """Return the cells of each group that has a start. A group gets fewer if the room runs out."""
    by_room = _stand_by_room(groups, room, lattice, seed, considerate)
    return {index: np.concatenate(cells) for index, cells in by_room.items()}


def check_room(groups: list[PlacedGroup], room: Ints, lattice: Lattice, diagnostics: Diagnostics) -> None:
    cell = lattice.cell
    coarse = f"Choose a smaller site.cell than {cell:g} m, which limits how many can stand there. Or enlarge the area"
    remedy = coarse if cell**2 / max(room.max(), 1) > ROOM_FOR_ONE else "Enlarge it"
    for index, by_room in _stand_by_room(groups, room, lattice, 0, considerate=True).items():
        group = groups[index]
        for load, cells in zip(group.loads, by_room, strict=True):
            if len(cells) < load.people:
                is_shared = len(cells) < len(_slots(load, room)) and not group.settings.conveyance
                beside = " beside the other groups" * is_shared
                holds = f'the area "{load.name}" holds {len(cells)}{beside}'
                advice = f'{remedy}, or use "source" to let them in over time'
                if len(load.cells) and np.isin(load.cells, lattice.seating.seats).all():
                    holds = f'the seating "{load.name}" has {len(cells)} seats{beside}'
                    advice = "Lower the count, or add rows or seats"
                diagnostics.refuse(
                    ("groups", index, "density" if group.rooms else "count"),
                    f'group "{group.name}" has {load.people} people{" for one room" * bool(group.rooms)}, but {holds}. '
                    f"{advice}.",
                )
