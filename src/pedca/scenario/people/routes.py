"""The routes of a scenario. Groups with the same goal cells and avoided cells share a route and its floor field."""

from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Ints, union
from pedca.scenario.schema import GroupSettings


@dataclass
class Routes:
    goals: list[Ints] = field(default_factory=list)
    avoided: list[Ints] = field(default_factory=list)
    quickest: set[int] = field(default_factory=set)
    """On these routes, someone weighs the queues."""

    def number(self, goal: Ints, avoided: Ints) -> int:
        """Return the number of the route, which is added if it is new."""
        for number, known in enumerate(zip(self.goals, self.avoided, strict=True)):
            if np.array_equal(known[0], goal) and np.array_equal(known[1], avoided):
                return number
        self.goals.append(goal)
        self.avoided.append(avoided)
        return len(self.goals) - 1

    def add_routes_on_foot(self, landings: Ints) -> None:
        """Add a copy of each route that avoids the lifts, for people who give up on them."""
        for goal, avoided in list(zip(self.goals, self.avoided, strict=True)) if len(landings) else ():
            self.number(goal, np.union1d(avoided, landings))


@dataclass(frozen=True)
class Leg:
    """The part of a group's journey that leads to one of its stops, or to its goal."""

    areas: dict[str, Ints]
    routes: list[int]
    """One of these routes is drawn for each person."""
    nearest: int
    """This route leads to the nearest of all the areas."""

    @property
    def cells(self) -> Ints:
        return union(self.areas.values())


def informed_share(group: GroupSettings) -> float:
    return float(group.choose == "quickest") if group.informed is None else group.informed


def plan_leg(group: GroupSettings, areas: dict[str, Ints], avoided: Ints, routes: Routes) -> Leg:
    nearest = routes.number(union(areas.values()), avoided)
    drawn = [routes.number(cells, avoided) for cells in areas.values()] if group.choose == "random" else [nearest]
    if informed_share(group):
        routes.quickest.add(nearest)
    return Leg(areas, drawn, nearest)
