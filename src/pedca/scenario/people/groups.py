"""Each group's routes and starting cells."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, union
from pedca.engine.devices import Devices, no_cells
from pedca.engine.places import Places
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.conveyances import barred_to, lifts_too_small, room_for
from pedca.scenario.people.routes import Leg, Routes, informed_share, plan_leg
from pedca.scenario.people_table import PeopleTable
from pedca.scenario.schema import GroupSettings


class RoomLoad(NamedTuple):
    """This many of a group's people start in these cells."""

    name: str
    cells: Ints
    people: int


@dataclass
class PlacedGroup:
    """A group that has been placed on the lattice."""

    index: int
    name: str
    settings: GroupSettings
    legs: list[Leg]
    """The last leg leads to the goal."""
    cells: Ints
    """People may start or enter in these cells. With listed positions, there is one for each person."""
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    queue: int = -1
    table: PeopleTable | None = None
    table_goals: dict[str, Ints] = field(default_factory=dict)
    """These are the goals that the table names."""
    table_routes: dict[str, int] = field(default_factory=dict)
    choices: dict[str, int] = field(default_factory=dict)
    """This holds the route to each goal, if the group's people decide as they walk."""
    rooms: list[RoomLoad] = field(default_factory=list)
    """With a load factor, each room has its own head count. The group's people are numbered room by room."""
    alarms: Floats | None = None
    """The group hears the alarm at this time on each surface. It may be NaN where the group has no people."""
    waiting_areas: dict[int, int] = field(default_factory=dict)
    """Each stop at which the group waits is this one of `places.areas`."""
    places: Places | None = None

    @property
    def loads(self) -> list[RoomLoad]:
        """Return the rooms with their head counts, or else the whole start as one room."""
        whole = RoomLoad(", ".join(self.settings.start or []), self.cells, self.settings.people_at_once)
        return self.rooms or [whole]

    @property
    def goals(self) -> dict[str, Ints]:
        return self.legs[-1].areas | self.table_goals

    @property
    def any_goal(self) -> int:
        return self.legs[-1].nearest

    @property
    def origin(self) -> tuple[str, int, str]:
        return ("groups", self.index, [*self.settings.origins, "table"][0])


def index_among(known: list[Ints], cells: Ints) -> int:
    """Return the index of these cells in the list, to which they are added if they are new."""
    for index, other in enumerate(known):
        if np.array_equal(other, cells):
            return index
    known.append(cells)
    return len(known) - 1


def place_group(
    index: int,
    name: str,
    settings: GroupSettings,
    table: PeopleTable | None,
    named_areas: NamedAreas,
    devices: Devices,
    routes: Routes,
) -> PlacedGroup:
    goals = {goal: named_areas.cells([goal], ("groups", index, "goal"), "goal") for goal in settings.goal or []}
    table_goals = {
        goal: named_areas.cells_named_at(goal, table.place(people[0]), "goal")
        for goal, people in (table.names("goal").items() if table else ())
        if table and goal
    }
    if table and table.filled("goal").all():  # Nobody chooses, but all need another goal if theirs shuts.
        goals |= table_goals
    lifts = {lift.name: lift.landings for lift in devices.lifts if lift.name in (settings.avoid or [])}
    kept_out_of = [name for name in settings.avoid or [] if name not in lifts]
    barred = barred_to(settings.conveyance, named_areas, devices) if settings.conveyance else no_cells()
    sealed = named_areas.sealed(kept_out_of, ("groups", index, "avoid"), "avoided area")
    avoided = union([sealed, *lifts.values(), barred, *(lift.landings for lift in lifts_too_small(settings, devices))])
    legs = [plan_leg(settings, goals, avoided, routes)]
    for number, stop in enumerate(settings.via or []):
        areas = {area: named_areas.cells([area], ("groups", index, "via", number), "stop") for area in stop.area}
        legs.insert(-1, plan_leg(settings, areas, avoided, routes))
    group = PlacedGroup(index, name, settings, legs, no_cells(), table=table, table_goals=table_goals)
    group.table_routes = {goal: routes.number(cells, avoided) for goal, cells in table_goals.items()}
    if settings.decides_on_the_way:
        group.choices = {goal: routes.number(goals[goal], avoided) for goal in settings.goal or []}
    if informed_share(settings):
        routes.quickest.update([*group.table_routes.values(), *group.choices.values()])
    if names := settings.start or settings.source:
        group.cells = named_areas.cells(names, group.origin, group.origin[2])
        if settings.conveyance:
            roomy = room_for(settings.conveyance, named_areas.lattice, group.cells, barred)
            group.cells = roomy if len(roomy) else group.cells
    return group
