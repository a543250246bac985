"""Each group's routes and starting cells, and the checks that everyone has room and a way out."""

from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.model import Model
from pedca.scenario.findings import Findings
from pedca.scenario.people_table import PeopleTable
from pedca.scenario.schema import EVERYWHERE, Group
from pedca.simulation.places import Places
from pedca.simulation.routes import Leg, Routes, informed_share, plan_leg
from pedca.site.building import Building
from pedca.site.lattice import Lattice, regions
from pedca.site.plan import Plan
from pedca.site.stacking import Stack

POCKET_CELLS, POCKET_SIZE = 4, 1.0  # a sealed place under either of these (cells, m²) is an artefact, not a room


@dataclass
class Party:
    """A group, placed on the lattice."""

    index: int
    name: str
    group: Group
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

    @property
    def goals(self) -> dict[str, Ints]:
        return self.legs[-1].areas | self.own_goals

    @property
    def any_goal(self) -> int:
        return self.legs[-1].nearest

    @property
    def origin(self) -> tuple[str, int, str]:
        return ("groups", self.index, [*self.group.origins, "table"][0])


def number_among(known: list[Ints], cells: Ints) -> int:
    """The place of these cells in the list, to which they are added if new."""
    for index, other in enumerate(known):
        if np.array_equal(other, cells):
            return index
    known.append(cells)
    return len(known) - 1


def find_party(index: int, name: str, group: Group, table: PeopleTable | None, places: Places, routes: Routes) -> Party:
    goals = {goal: places.cells([goal], ("groups", index, "goal"), "goal") for goal in group.goal or []}
    own_goals = {
        goal: places.cells_named_at(goal, table.place(people[0]), "goal")
        for goal, people in (table.names("goal").items() if table else ())
        if table and goal
    }
    if table and table.filled("goal").all():  # nobody chooses, but all need somewhere to go if theirs shuts
        goals |= own_goals
    avoided = places.sealed(group.avoid or [], ("groups", index, "avoid"), "avoided area")
    legs = [plan_leg(group, goals, avoided, None, places.lattice.links, routes)]
    for number, stop in enumerate(group.via or []):
        areas = {area: places.cells([area], ("groups", index, "via", number), "stop") for area in stop.area}
        legs.insert(-1, plan_leg(group, areas, avoided, stop.wait, places.lattice.links, routes))
    party = Party(index, name, group, legs, np.empty(0, np.int64), table=table, own_goals=own_goals)
    party.own_routes = {goal: routes.number(cells, avoided) for goal, cells in own_goals.items()}
    if informed_share(group):
        routes.quickest.update(party.own_routes.values())
    if names := group.start or group.source:
        party.cells = places.cells(names, party.origin, party.origin[2])
    return party


def _floor_of(plan: Plan, lattice: Lattice, cell: int) -> str:
    if isinstance(plan, Building) and isinstance(lattice, Stack):
        return f' on "{plan.decks[int(lattice.deck_of(np.array(cell)))].name}"'
    return ""


def check_floors(parties: list[Party], places: Places) -> None:
    """Refuse a floor from which no goal can be reached, even if nobody starts on it: a stair is missing."""
    plan, lattice = places.plan, places.lattice
    if parties and isinstance(plan, Building) and isinstance(lattice, Stack):
        region = regions(lattice.links)
        leads_out = np.isin(region, region[np.concatenate([party.legs[-1].cells for party in parties])])
        for deck, has_a_way in zip(plan.decks, np.logical_or.reduceat(leads_out, lattice.first_cell[:-1]), strict=True):
            if not has_a_way and not deck.flight:
                cause = f'the floor "{deck.name}" has no way out: no goal is on it, and no stair leads from it to one.'
                places.findings.refuse(("site", "floors", deck.name), cause)


def check_stops(party: Party, fields: Floats, findings: Findings) -> None:
    cells, before = party.cells, "its start"
    for number, leg in enumerate(party.legs if len(party.legs) > 1 else []):
        cut_off, names = np.isinf(fields[leg.nearest, cells]), " or ".join(f'"{name}"' for name in leg.areas)
        if len(cells) and (cut_off.all() or (number == 0 and cut_off.any())):
            key = ("groups", party.index, "via", min(number, len(party.legs) - 2))
            findings.refuse(key, f'group "{party.name}": there is no way from {before} to {names}.')
        cells, before = leg.cells, names


def check_ways_out(party: Party, places: Places, model: Model, fields: Floats) -> None:
    """Refuse people who could never arrive. Sealed pockets too small for a room are left out of a start."""
    lattice, people, findings = model.lattice, party.group.people, places.findings
    sealed = np.isinf(fields[party.any_goal, party.cells])
    if party.table and party.group.has_positions:
        sealed &= ~party.table.filled("goal")
    if sealed.any() and not sealed.all() and not party.group.has_positions:
        region = regions(lattice.links)
        size = np.bincount(region)[region[party.cells]]
        pocket = sealed & ((size < POCKET_CELLS) | (size * lattice.cell**2 < POCKET_SIZE))
        if len(party.cells) == len(lattice) and party.group.start == [EVERYWHERE]:
            if left_out := (sealed & ~pocket).sum() * lattice.cell * lattice.grid.row_height:
                findings.warn(
                    party.origin, f'group "{party.name}": nobody starts in the {left_out:,.0f} m2 that have no way out.'
                )
            pocket = sealed
        party.cells, sealed = party.cells[~pocket], sealed[~pocket]
    if sealed.any() and people:
        trapped = lattice.points[party.cells[sealed]]
        middle = party.cells[sealed][np.hypot(*(trapped - trapped.mean(axis=0)).T).argmin()]
        x, y = lattice.points[middle]
        exact = sealed.all() or party.group.has_positions
        how_many = f"{'' if exact else 'about '}{max(1, round(people * sealed.mean())):,} of its {people:,} people"
        where = "".join(f' in "{name}"' for name in (party.group.start or party.group.source or [])[:1])
        where += _floor_of(places.plan, lattice, middle)
        findings.refuse(
            party.origin,
            f'group "{party.name}": {how_many} would start{where} around ({x:.1f}, {y:.1f}), with no way to '
            f"{' or '.join(party.legs[-1].areas)}. Look for a wall, a gate that never opens, or a door narrower than "
            f"{max(lattice.cell + 2 * model.traits.margin, model.traits.narrowest):.2g} m"
            + (f", since a body is {2 * model.traits.margin:.2g} m wide." if model.traits.margin else "."),
        )
    elif len(party.legs[-1].routes) > 1:
        for goal, route in zip(party.legs[-1].areas, party.legs[-1].routes, strict=True):
            if np.isinf(fields[route, party.cells]).any():
                cause = f'group "{party.name}": those who draw "{goal}" but cannot reach it take their nearest goal.'
                findings.warn(("groups", party.index, "goal"), cause)
