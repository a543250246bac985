"""Each group's routes and starting cells."""

from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Floats, Ints, union
from pedca.engine.devices import Devices, no_cells
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.routes import Leg, Routes, informed_share, plan_leg
from pedca.scenario.people.wheelchairs import barred_to_wheelchairs, room_for_a_wheelchair
from pedca.scenario.people_table import PeopleTable
from pedca.scenario.reading import family_problem
from pedca.scenario.schema import WHEELCHAIR, GroupSettings


@dataclass
class PlacedGroup:
    """A group, placed on the lattice."""

    index: int
    name: str
    settings: GroupSettings
    legs: list[Leg]
    """The last is to the goal."""
    cells: Ints
    """Where they may start or enter; with listed positions, the cell of each."""
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    queue: int = -1
    table: PeopleTable | None = None
    own_goals: dict[str, Ints] = field(default_factory=dict)
    """The goals that the table names."""
    own_routes: dict[str, int] = field(default_factory=dict)
    choices: dict[str, int] = field(default_factory=dict)
    """The route to each goal, if its people decide on the way."""

    @property
    def goals(self) -> dict[str, Ints]:
        return self.legs[-1].areas | self.own_goals

    @property
    def any_goal(self) -> int:
        return self.legs[-1].nearest

    @property
    def origin(self) -> tuple[str, int, str]:
        return ("groups", self.index, [*self.settings.origins, "table"][0])


def number_among(known: list[Ints], cells: Ints) -> int:
    """The place of these cells in the list, to which they are added if new."""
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
    own_goals = {
        goal: named_areas.cells_named_at(goal, table.place(people[0]), "goal")
        for goal, people in (table.names("goal").items() if table else ())
        if table and goal
    }
    if table and table.filled("goal").all():  # nobody chooses, but all need somewhere to go if theirs shuts
        goals |= own_goals
    lifts = {lift.name: lift.landings for lift in devices.lifts if lift.name in (settings.avoid or [])}
    kept_out_of = [name for name in settings.avoid or [] if name not in lifts]
    barred = barred_to_wheelchairs(named_areas) if settings.population == WHEELCHAIR else no_cells()
    avoided = union(
        [named_areas.sealed(kept_out_of, ("groups", index, "avoid"), "avoided area"), *lifts.values(), barred]
    )
    legs = [plan_leg(settings, goals, avoided, None, named_areas.lattice.links, routes)]
    for number, stop in enumerate(settings.via or []):
        areas = {area: named_areas.cells([area], ("groups", index, "via", number), "stop") for area in stop.area}
        legs.insert(-1, plan_leg(settings, areas, avoided, stop.wait, named_areas.lattice.links, routes))
    group = PlacedGroup(index, name, settings, legs, np.empty(0, np.int64), table=table, own_goals=own_goals)
    group.own_routes = {goal: routes.number(cells, avoided) for goal, cells in own_goals.items()}
    if settings.decides_on_the_way:
        group.choices = {goal: routes.number(goals[goal], avoided) for goal in settings.goal or []}
    if informed_share(settings):
        routes.quickest.update([*group.own_routes.values(), *group.choices.values()])
    if names := settings.start or settings.source:
        group.cells = named_areas.cells(names, group.origin, group.origin[2])
        if settings.population == WHEELCHAIR and len(
            roomy := room_for_a_wheelchair(named_areas.lattice, group.cells, barred)
        ):
            group.cells = roomy
    return group


def count_by_density(group: PlacedGroup, named_areas: NamedAreas) -> None:
    """From the walkable size of the start, less what of it has no way out."""
    if (density := group.settings.density) is not None and (names := group.settings.start):
        share = len(group.cells) / max(len(named_areas.cells(names, group.origin, "start")), 1)
        count = round(density * share * named_areas.walkable_size(names))
        group.settings = group.settings.model_copy(update={"count": count})
        if problem := family_problem(group.settings):
            named_areas.diagnostics.refuse(("groups", group.index, "together"), f'group "{group.name}": {problem}')
