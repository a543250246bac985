"""The seats of people who start in a block of seats."""

import numpy as np

from pedca.arrays import Ints, union
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.groups import PlacedGroup
from pedca.site.lattice.cells import Seating


def with_seats(group: PlacedGroup, standing: Ints, named_areas: NamedAreas) -> Ints:
    """Return the cells in which the group may start. In a block, its seats replace the places for standing."""
    if not (blocks := named_areas.blocks):
        return standing
    if group.settings.conveyance:
        return standing  # Wheelchairs are kept out of the seatways already.
    in_blocks = union(map(named_areas.cells_of, blocks))
    return union([np.setdiff1d(standing, in_blocks), named_areas.seats_in(group.cells)]).astype(np.int32)


def side_by_side(seating: Seating, free: Ints, places: Ints, random: np.random.Generator) -> Ints:
    """Return a seat for each person, from the `free` cells. `places` holds each person's index in their family.

    A run is a stretch of free seats in one row. The largest families choose a run first, and a family is split only if
    no run has room for it.
    """
    seats = np.flatnonzero(np.isin(seating.seats, free))
    runs = np.split(seats, 1 + np.flatnonzero((np.diff(seats) > 1) | (np.diff(seating.rows[seats]) != 0)))
    left, parties = np.array([len(run) for run in runs]), [list[Ints]() for _ in runs]
    for family in sorted(np.split(np.arange(len(places)), np.flatnonzero(places == 0)[1:]), key=len, reverse=True):
        while len(family):
            room = np.cumsum(left * (left >= min(len(family), left.max())))
            run = np.searchsorted(room, random.integers(room[-1]), side="right")
            parties[run].append(family[: left[run]])
            family, left[run] = family[left[run] :], max(left[run] - len(family), 0)
    taken = np.empty(len(places), np.int64)
    for seats_of_run, its_parties, empty in zip(runs, parties, left, strict=True):
        its_parties += [np.array([-1])] * empty
        people = np.concatenate([np.empty(0, int), *(its_parties[at] for at in random.permutation(len(its_parties)))])
        taken[people[people >= 0]] = seating.seats[seats_of_run[people >= 0]]
    return taken
