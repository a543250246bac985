"""The head count of a group that gives a density or an occupant load factor, or that fills its seats."""

import math

import numpy as np

from pedca.arrays import Floats
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.groups import PlacedGroup, RoomLoad
from pedca.scenario.reading import family_problem
from pedca.scenario.room_shapes import rooms_in, without_overlaps

ROUNDING = 1e-6  # people. A room of exactly 60 m² at 6 m² each must not get an eleventh.


def _set_count(group: PlacedGroup, count: int, named_areas: NamedAreas) -> None:
    group.settings = group.settings.model_copy(update={"count": count})
    if problem := family_problem(group.settings):
        named_areas.diagnostics.refuse(("groups", group.index, "together"), f'group "{group.name}": {problem}')


def count_by_seats(group: PlacedGroup, named_areas: NamedAreas) -> None:
    """Fill every seat of the start, if the group gives neither a count nor a density."""
    settings = group.settings
    if settings.start and settings.count is None and settings.density is None:
        for name in settings.start:
            if not set(named_areas.plan.members_of(name) or [name]) <= set(named_areas.blocks):
                cause = (
                    f'group "{group.name}": count is missing. It can be left out for seating, which "{name}" is not.'
                )
                named_areas.diagnostics.refuse(("groups", group.index), cause)
        _set_count(group, len(named_areas.seats_in(group.cells)), named_areas)


def count_by_density(group: PlacedGroup, named_areas: NamedAreas) -> None:
    """Set the count from the walkable size of the start, leaving out any part that has no way out."""
    if isinstance(density := group.settings.density, float) and (names := group.settings.start):
        share = len(group.cells) / max(len(named_areas.cells(names, group.origin, "start")), 1)
        _set_count(group, round(density * share * named_areas.walkable_size(names)), named_areas)


def count_by_load_factor(group: PlacedGroup, named_areas: NamedAreas, field: Floats) -> None:
    """Give each room its walkable size over the load factor, rounded up. `field` shows what has no way out."""
    if not (factor := group.settings.load_factor) or not (names := group.settings.start):
        return
    can_stand = np.zeros(len(field), np.bool_)
    can_stand[group.cells] = True
    rooms = rooms_in(names, group.goals, named_areas)
    for whole, own in zip(rooms, without_overlaps(rooms), strict=True):
        # What the smaller rooms leave may be a strip in which nobody can stand.
        cells = own.cells if can_stand[own.cells].any() else whole.cells
        leads_out = np.isfinite(field[cells if len(own.cells) == 0 else own.cells])
        if leads_out.any():
            size = own.shape.area * (leads_out.mean() if own.is_floor else 1)
            if people := math.ceil(size / factor - ROUNDING):
                group.rooms.append(RoomLoad(own.name, cells[can_stand[cells]], people))
    _set_count(group, sum(room.people for room in group.rooms), named_areas)
