"""The checks that everyone can reach their goal."""

from itertools import compress

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.engine.devices import Devices
from pedca.engine.model import Model
from pedca.errors import listed, point_text
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.conveyances import lifts_too_small, places_for_team, steps_of
from pedca.scenario.people.groups import PlacedGroup
from pedca.site.building import Building
from pedca.site.lattice.cells import Lattice

# A sealed place is an artefact, and not a room, if it is under either size or no body fits in it, as inside a wall.
POCKET_CELLS, POCKET_SIZE, POCKET_CLEARANCE = 4, 1.0, 0.18  # cells, m² and metres
ROOMS_LISTED = 12


def _floor_of(plan: Building, lattice: Lattice, cell: int) -> str:
    return f' on "{plan.surfaces[int(lattice.surface_of(np.array(cell)))].name}"' if plan.has_floors else ""


def is_pocket(named_areas: NamedAreas, cells: Ints) -> Flags:
    """Return whether each of these sealed cells lies in an artefact, and not in a room."""
    lattice, region = named_areas.lattice, named_areas.region
    size = np.bincount(region)[region[cells]]
    roomy = np.isin(region[cells], region[cells[lattice.clearance_of(cells, 1.0) > POCKET_CLEARANCE]])
    return (size < POCKET_CELLS) | (size * lattice.cell**2 < POCKET_SIZE) | ~roomy


def _middle_of(lattice: Lattice, cells: Ints) -> int:
    points = lattice.points[cells]
    return int(cells[np.hypot(*(points - points.mean(axis=0)).T).argmin()])


def _rooms_among(cells: Ints, named_areas: NamedAreas) -> tuple[str, Floats]:
    """Describe the sealed rooms by their areas' names or their places, largest first. Also return their middles."""
    plan, lattice = named_areas.plan, named_areas.lattice
    region, rooms, middles = named_areas.region, [], []
    labels, sizes = np.unique(region[cells], return_counts=True)
    regions_of = {name: region[named_areas.cells_of(name)] for name in plan.areas}
    for label, size in zip(labels[np.argsort(-sizes)][:ROOMS_LISTED], np.sort(sizes)[::-1], strict=False):
        middles.append(middle := _middle_of(lattice, cells[region[cells] == label]))
        names = [f'"{name}"' for name, its in regions_of.items() if len(its) and (its == label).mean() > 0.5]
        called = listed(names, 3, " and ") or f"{size * lattice.cell * lattice.grid.row_height:,.0f} m2"
        rooms.append(f"{called} at {point_text(lattice.points[middle])}{_floor_of(plan, lattice, middle)}")
    more = f"; and {len(labels) - ROOMS_LISTED} more" if len(labels) > ROOMS_LISTED else ""
    return "; ".join(rooms) + more, lattice.points[middles]


def _joined_by_lifts(region: Ints, devices: Devices) -> Ints:
    for lift in devices.lifts:
        region = np.where(np.isin(region, region[lift.landings]), region[lift.landings[0]], region)
    return region


def _one_way_against(route: int, model: Model, field: Floats) -> list[str]:
    """Return the one-way devices that lie between cells that cannot reach the goal and cells that can."""
    avoided, links = model.environment.kept_out_of(route), model.lattice.links
    return [
        name
        for name, (start, direction) in model.environment.devices.one_way.items()
        if (np.isinf(field[start]) & ~np.isin(start, avoided) & np.isfinite(field[links[start, direction]])).any()
    ]


def _could_be_walked(cells: Ints, route: int, named_areas: NamedAreas, model: Model) -> bool:
    """Return whether some of the cells could reach the goal if nothing were one-way, closed or avoided."""
    region = _joined_by_lifts(named_areas.region, model.environment.devices)
    return bool(np.isin(region[cells], region[model.environment.goals[route]]).any())


def _obstruction(
    group: PlacedGroup, cells: Ints, route: int, named_areas: NamedAreas, model: Model, field: Floats
) -> str:
    """Explain why these cells are cut off, if the cause is a one-way device or a conveyance's size."""
    if not _could_be_walked(cells, route, named_areas, model):
        return ""
    if against := _one_way_against(route, model, field):
        names = ", ".join(f'"{name}"' for name in against[:ROOMS_LISTED])
        return f"{names} {'is' if len(against) == 1 else 'are'} one-way, and would shut them in."
    for lift in lifts_too_small(group.settings, model.environment.devices)[:1]:
        places = places_for_team(group.settings)
        return f'With their helpers, each takes {places} places in a lift, and "{lift.name}" has {lift.capacity}.'
    if not (conveyance := group.settings.conveyance):
        return ""
    subject, gap = conveyance.noun.capitalize(), f"no gap under {conveyance.width:g} m"
    if len(steps_of(named_areas)):
        steps = "escalators" if conveyance.on_stairs else "stairs or escalators"
        return f"{subject} takes no {steps}, and {gap}. Add a lift or a ramp."
    return f"{subject} takes {gap}. Widen it."


def _is_shut_in(group: PlacedGroup, sealed: Flags, named_areas: NamedAreas, model: Model, field: Floats) -> bool:
    """Return whether a one-way device shuts people in, or conveyances cannot leave a floor. Both must be refused."""
    plan, lattice = named_areas.plan, model.lattice
    if not _could_be_walked(group.cells[sealed], group.any_goal, named_areas, model):
        return False
    if (group.settings.conveyance or group.settings.helped_by) and plan.has_floors:
        surface = lattice.surface_of(group.cells)
        if not all(plan.surfaces[number].is_a_landing for number in np.setdiff1d(surface[sealed], surface[~sealed])):
            return True
    return bool(_one_way_against(group.any_goal, model, field))


def check_floors(groups: list[PlacedGroup], named_areas: NamedAreas, devices: Devices) -> None:
    """Refuse a floor from which no goal can be reached, even if nobody starts on it: a stair is missing."""
    plan, lattice = named_areas.plan, named_areas.lattice
    if groups and plan.has_floors:
        region = _joined_by_lifts(named_areas.region, devices)
        leads_out = np.isin(region, region[np.concatenate([group.legs[-1].cells for group in groups])])
        can_leave = np.logical_or.reduceat(leads_out, lattice.first_cell[:-1])
        for surface in compress(plan.surfaces, ~can_leave):
            if not surface.flight:
                cause = f'the floor "{surface.name}" has no way out: no goal is on it, and no stair'
                cause += " or lift" * bool(devices.lifts) + " leads from it to one."
                if not surface.is_from_file:
                    named_areas.diagnostics.refuse(("site", "floors", surface.repeated_from or surface.name), cause)
                elif not surface.is_a_landing:
                    named_areas.diagnostics.warn(("site", "file"), cause)


def check_stops(group: PlacedGroup, named_areas: NamedAreas, model: Model, fields: Floats) -> None:
    cells, before = group.cells, "its start"
    for number, leg in enumerate(group.legs if len(group.legs) > 1 else []):
        cut_off, names = np.isinf(fields[leg.nearest, cells]), " or ".join(f'"{name}"' for name in leg.areas)
        if len(cells) and (cut_off.all() or (number == 0 and cut_off.any())):
            key = ("groups", group.index, "via", min(number, len(group.legs) - 2))
            why = _obstruction(group, cells[cut_off], leg.nearest, named_areas, model, fields[leg.nearest])
            cause = f'group "{group.name}": there is no way from {before} to {names}. {why}'
            named_areas.diagnostics.refuse(key, cause.rstrip())
        cells, before = leg.cells, names


def check_goals_reachable(group: PlacedGroup, named_areas: NamedAreas, model: Model, fields: Floats) -> None:
    """Refuse people who could never arrive. Sealed pockets that are too small for a room are left out of a start."""
    lattice, people, diagnostics = model.lattice, group.settings.people, named_areas.diagnostics
    sealed = np.isinf((field := fields[group.any_goal])[group.cells])
    if group.table and group.settings.has_positions:
        sealed &= ~group.table.filled("goal")
    if sealed.any() and not sealed.all() and not group.settings.has_positions:
        pocket = sealed.copy()
        pocket[sealed] = is_pocket(named_areas, group.cells[sealed])
        is_whole_floors = group.settings.start and all(map(named_areas.floors_named, group.settings.start))
        if is_whole_floors and not _is_shut_in(group, sealed & ~pocket, named_areas, model, field):
            if len(left_out := group.cells[sealed & ~pocket]):
                size = len(left_out) * lattice.cell * lattice.grid.row_height
                rooms, middles = _rooms_among(left_out, named_areas)
                cause = f"nobody starts in the {size:,.0f} m2 that have no way out: {rooms}."
                diagnostics.warn(group.origin, f'group "{group.name}": {cause}', *middles)
            pocket = sealed
        group.cells, sealed = group.cells[~pocket], sealed[~pocket]
    if sealed.any() and (people or group.settings.density):
        middle = _middle_of(lattice, group.cells[sealed])
        point = lattice.points[middle]
        exact = sealed.all() or group.settings.has_positions
        how_many = f"{'' if exact else 'about '}{max(1, round(people * sealed.mean())):,} of its {people:,} people"
        how_many = how_many if people else "some of its people"
        where = "".join(f' in "{name}"' for name in (group.settings.start or group.settings.source or [])[:1])
        where += _floor_of(named_areas.plan, lattice, middle)
        why = _obstruction(group, group.cells[sealed], group.any_goal, named_areas, model, field) or (
            "Look for a wall, a gate that never opens, or a door narrower than "
            f"{max(lattice.cell + 2 * model.traits.margin, model.traits.narrowest):.2g} m"
            + (f", since a body is {2 * model.traits.margin:.2g} m wide." if model.traits.margin else ".")
        )
        goals = " or ".join(group.legs[-1].areas)
        cause = f"{how_many} would start{where} around {point_text(point)}, with no way to {goals}. {why}"
        diagnostics.refuse(group.origin, f'group "{group.name}": {cause}', point)
    elif len(group.legs[-1].routes) > 1:
        for goal, route in zip(group.legs[-1].areas, group.legs[-1].routes, strict=True):
            if np.isinf(fields[route, group.cells]).any():
                cause = f'group "{group.name}": those who draw "{goal}" but cannot reach it take their nearest goal.'
                diagnostics.warn(("groups", group.index, "goal"), cause)
