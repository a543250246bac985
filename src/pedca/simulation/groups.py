"""Each group's routes and starting cells, and the checks that everyone has room and a way out."""

from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.model import Model
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.people_table import PeopleTable
from pedca.scenario.schema import EVERYWHERE, GroupSettings
from pedca.simulation.named_areas import NamedAreas
from pedca.simulation.routes import Leg, Routes, informed_share, plan_leg
from pedca.site.building import Building
from pedca.site.lattice import Lattice, regions
from pedca.site.plan import Plan
from pedca.site.stacking import BuildingLattice

POCKET_CELLS, POCKET_SIZE = 4, 1.0  # a sealed place under either of these (cells, m²) is an artefact, not a room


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
    index: int, name: str, settings: GroupSettings, table: PeopleTable | None, named_areas: NamedAreas, routes: Routes
) -> PlacedGroup:
    goals = {goal: named_areas.cells([goal], ("groups", index, "goal"), "goal") for goal in settings.goal or []}
    own_goals = {
        goal: named_areas.cells_named_at(goal, table.place(people[0]), "goal")
        for goal, people in (table.names("goal").items() if table else ())
        if table and goal
    }
    if table and table.filled("goal").all():  # nobody chooses, but all need somewhere to go if theirs shuts
        goals |= own_goals
    avoided = named_areas.sealed(settings.avoid or [], ("groups", index, "avoid"), "avoided area")
    legs = [plan_leg(settings, goals, avoided, None, named_areas.lattice.links, routes)]
    for number, stop in enumerate(settings.via or []):
        areas = {area: named_areas.cells([area], ("groups", index, "via", number), "stop") for area in stop.area}
        legs.insert(-1, plan_leg(settings, areas, avoided, stop.wait, named_areas.lattice.links, routes))
    group = PlacedGroup(index, name, settings, legs, np.empty(0, np.int64), table=table, own_goals=own_goals)
    group.own_routes = {goal: routes.number(cells, avoided) for goal, cells in own_goals.items()}
    if informed_share(settings):
        routes.quickest.update(group.own_routes.values())
    if names := settings.start or settings.source:
        group.cells = named_areas.cells(names, group.origin, group.origin[2])
    return group


def _floor_of(plan: Plan, lattice: Lattice, cell: int) -> str:
    if isinstance(plan, Building) and isinstance(lattice, BuildingLattice):
        return f' on "{plan.surfaces[int(lattice.surface_of(np.array(cell)))].name}"'
    return ""


def check_floors(groups: list[PlacedGroup], named_areas: NamedAreas) -> None:
    """Refuse a floor from which no goal can be reached, even if nobody starts on it: a stair is missing."""
    plan, lattice = named_areas.plan, named_areas.lattice
    if groups and isinstance(plan, Building) and isinstance(lattice, BuildingLattice):
        region = regions(lattice.links)
        leads_out = np.isin(region, region[np.concatenate([group.legs[-1].cells for group in groups])])
        for surface, has_a_way in zip(
            plan.surfaces, np.logical_or.reduceat(leads_out, lattice.first_cell[:-1]), strict=True
        ):
            if not has_a_way and not surface.flight:
                cause = (
                    f'the floor "{surface.name}" has no way out: no goal is on it, and no stair leads from it to one.'
                )
                named_areas.diagnostics.refuse(("site", "floors", surface.name), cause)


def check_stops(group: PlacedGroup, fields: Floats, diagnostics: Diagnostics) -> None:
    cells, before = group.cells, "its start"
    for number, leg in enumerate(group.legs if len(group.legs) > 1 else []):
        cut_off, names = np.isinf(fields[leg.nearest, cells]), " or ".join(f'"{name}"' for name in leg.areas)
        if len(cells) and (cut_off.all() or (number == 0 and cut_off.any())):
            key = ("groups", group.index, "via", min(number, len(group.legs) - 2))
            diagnostics.refuse(key, f'group "{group.name}": there is no way from {before} to {names}.')
        cells, before = leg.cells, names


def check_ways_out(group: PlacedGroup, named_areas: NamedAreas, model: Model, fields: Floats) -> None:
    """Refuse people who could never arrive. Sealed pockets too small for a room are left out of a start."""
    lattice, people, diagnostics = model.lattice, group.settings.people, named_areas.diagnostics
    sealed = np.isinf(fields[group.any_goal, group.cells])
    if group.table and group.settings.has_positions:
        sealed &= ~group.table.filled("goal")
    if sealed.any() and not sealed.all() and not group.settings.has_positions:
        region = regions(lattice.links)
        size = np.bincount(region)[region[group.cells]]
        pocket = sealed & ((size < POCKET_CELLS) | (size * lattice.cell**2 < POCKET_SIZE))
        if len(group.cells) == len(lattice) and group.settings.start == [EVERYWHERE]:
            if left_out := (sealed & ~pocket).sum() * lattice.cell * lattice.grid.row_height:
                diagnostics.warn(
                    group.origin, f'group "{group.name}": nobody starts in the {left_out:,.0f} m2 that have no way out.'
                )
            pocket = sealed
        group.cells, sealed = group.cells[~pocket], sealed[~pocket]
    if sealed.any() and people:
        trapped = lattice.points[group.cells[sealed]]
        middle = group.cells[sealed][np.hypot(*(trapped - trapped.mean(axis=0)).T).argmin()]
        x, y = lattice.points[middle]
        exact = sealed.all() or group.settings.has_positions
        how_many = f"{'' if exact else 'about '}{max(1, round(people * sealed.mean())):,} of its {people:,} people"
        where = "".join(f' in "{name}"' for name in (group.settings.start or group.settings.source or [])[:1])
        where += _floor_of(named_areas.plan, lattice, middle)
        diagnostics.refuse(
            group.origin,
            f'group "{group.name}": {how_many} would start{where} around ({x:.1f}, {y:.1f}), with no way to '
            f"{' or '.join(group.legs[-1].areas)}. Look for a wall, a gate that never opens, or a door narrower than "
            f"{max(lattice.cell + 2 * model.traits.margin, model.traits.narrowest):.2g} m"
            + (f", since a body is {2 * model.traits.margin:.2g} m wide." if model.traits.margin else "."),
        )
    elif len(group.legs[-1].routes) > 1:
        for goal, route in zip(group.legs[-1].areas, group.legs[-1].routes, strict=True):
            if np.isinf(fields[route, group.cells]).any():
                cause = f'group "{group.name}": those who draw "{goal}" but cannot reach it take their nearest goal.'
                diagnostics.warn(("groups", group.index, "goal"), cause)
