"""Each group's routes and starting cells, and the checks that everyone has room and a way out."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from pedca.arrays import Floats, Ints
from pedca.engine.model import Model
from pedca.scenario.findings import Findings
from pedca.scenario.schema import EVERYWHERE, Group
from pedca.simulation.places import Places, find_deck, part_at
from pedca.simulation.routes import Leg, Routes, plan_leg
from pedca.site.building import Building
from pedca.site.lattice import NO_CELL, Lattice, regions
from pedca.site.plan import Plan
from pedca.site.stacking import Stack
from pedca.site.walls import blocked

POCKET_CELLS, POCKET_SIZE = 4, 1.0  # a sealed place under either of these (cells, m²) is an artefact, not a room
FARTHEST_FROM_POSITION = 1.5  # metres, or cells if those are larger


@dataclass
class Party:
    """A group, placed on the lattice."""

    index: int
    name: str
    group: Group
    legs: list[Leg]
    """The last is to the goal."""
    cells: Ints
    """Where they may start or enter; with `positions`, the cell of each."""
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    queue: int = -1

    @property
    def goals(self) -> dict[str, Ints]:
        return self.legs[-1].areas

    @property
    def any_goal(self) -> int:
        return self.legs[-1].nearest

    @property
    def origin(self) -> tuple[str, int, str]:
        given = next(key for key in ("start", "source", "positions") if getattr(self.group, key) is not None)
        return ("groups", self.index, given)


def number_among(known: list[Ints], cells: Ints) -> int:
    """The place of these cells in the list, to which they are added if new."""
    for index, other in enumerate(known):
        if np.array_equal(other, cells):
            return index
    known.append(cells)
    return len(known) - 1


def find_party(index: int, name: str, group: Group, places: Places, routes: Routes) -> Party:
    goals = {goal: places.cells([goal], ("groups", index, "goal"), "goal") for goal in group.goal}
    avoided = places.sealed(group.avoid or [], ("groups", index, "avoid"), "avoided area")
    legs = [plan_leg(group, goals, avoided, None, places.lattice.links, routes)]
    for number, stop in enumerate(group.via or []):
        areas = {area: places.cells([area], ("groups", index, "via", number), "stop") for area in stop.area}
        legs.insert(-1, plan_leg(group, areas, avoided, stop.wait, places.lattice.links, routes))
    party = Party(index, name, group, legs, np.empty(0, np.int64))
    if names := group.start or group.source:
        party.cells = places.cells(names, party.origin, party.origin[2])
    return party


def take_positions(party: Party, places: Places, model: Model, room: Ints) -> None:
    """Give each listed position the nearest cell with room, and take that room."""
    findings, traits, deck = places.findings, model.traits, None
    wanted: Floats = np.array(party.group.positions, np.float64).reshape(-1, 2)
    with findings.checking(party.origin):
        deck = find_deck(
            places.plan,
            party.group.floor,
            lambda own: shapely.intersects_xy(own.free, *own.frame.points(wanted).T).sum(),
        )
        plan, lattice, first = part_at(places.plan, places.lattice, deck)
        wanted, room = plan.frame.points(wanted), room[first:]
    if deck is None:
        return
    inside = shapely.intersects_xy(plan.free, *wanted.T)
    on_wall = inside & ~shapely.contains_xy(plan.free, *wanted.T)
    farthest = FARTHEST_FROM_POSITION * max(1.0, lattice.cell)
    party.cells = np.full(len(wanted), NO_CELL)
    for person, point in enumerate(wanted):
        key, subject = (*party.origin, person), f'group "{party.name}": the position ({point[0]:g}, {point[1]:g})'
        if not inside[person]:
            findings.refuse(key, f"{subject} lies outside the site, or inside an obstacle.")
            continue
        near = np.array(lattice.tree.query_ball_point(point, farthest), np.int64)
        near = near[room[near] > 0]
        sight_from = point + on_wall[person] * 1e-5 * (lattice.points[near] - point)
        near = near[~blocked(lattice.walls, sight_from, lattice.points[near])]
        if not len(near):
            findings.refuse(key, f"{subject} has no free cell within {farthest:g} m. Spread the people out.")
            continue
        gaps = np.hypot(*(lattice.points[near] - point).T)
        party.cells[person] = cell = near[np.lexsort((near, gaps))[0]]
        room[cell] -= 1
        if traits.body:
            room[lattice.tree.query_ball_point(lattice.points[cell], traits.body - 1e-6)] = 0
        if gaps.min() > max(lattice.cell, traits.body, 0.3):
            findings.warn(party.origin, f'group "{party.name}": some positions are taken, so people stand nearby.')
    party.points = lattice.points[party.cells]
    if traits.continuous:
        as_given = ~on_wall & (np.hypot(*(party.points - wanted).T) <= 1.5 * lattice.cell)
        party.points[as_given] = wanted[as_given]
    party.cells += first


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
    if sealed.any() and not sealed.all() and party.group.positions is None:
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
        exact = sealed.all() or party.group.positions is not None
        how_many = f"{'' if exact else 'about '}{max(1, round(people * sealed.mean())):,} of its {people:,} people"
        where = "".join(f' in "{name}"' for name in (party.group.start or party.group.source or [])[:1])
        where += _floor_of(places.plan, lattice, middle)
        findings.refuse(
            party.origin,
            f'group "{party.name}": {how_many} would start{where} around ({x:.1f}, {y:.1f}), with no way to '
            f"{' or '.join(party.goals)}. Look for a wall, a gate that never opens, or a door narrower than "
            f"{max(lattice.cell + 2 * model.traits.margin, model.traits.narrowest):.2g} m"
            + (f", since a body is {2 * model.traits.margin:.2g} m wide." if model.traits.margin else "."),
        )
    elif len(party.legs[-1].routes) > 1:
        for goal, route in zip(party.goals, party.legs[-1].routes, strict=True):
            if np.isinf(fields[route, party.cells]).any():
                cause = f'group "{party.name}": those who draw "{goal}" but cannot reach it take their nearest goal.'
                findings.warn(("groups", party.index, "goal"), cause)
