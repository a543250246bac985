"""The checks that the people who cannot move alone have helpers who can take them out."""

import numpy as np

from pedca.arrays import Floats, Ints, union
from pedca.devices.approaches import rides_for
from pedca.engine.model import Environment
from pedca.engine.setup import Setup
from pedca.errors import point_text
from pedca.fields.eikonal import eikonal_field
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.people.groups import PlacedGroup

LOOK_FOR = "Look for a wall, a one-way gate or escalator, a closed gate, or an area that they avoid."


def charges_by_helpers(groups: list[PlacedGroup]) -> dict[int, list[PlacedGroup]]:
    """Return the groups with people to be helped, by the index of the group that helps them."""
    indices, charges = {group.name: group.index for group in groups}, dict[int, list[PlacedGroup]]()
    for group in groups:
        if group.settings.helped_by and group.settings.people:
            charges.setdefault(indices[group.settings.helped_by.group], []).append(group)
    return charges


def distances_from(cells: Ints, route: int, environment: Environment, time: float) -> Floats:
    """Return the walk from these cells to each other one, in cells, for those who keep out of what a route avoids."""
    links = environment.lattice.links
    costs = environment.link_costs(environment.gate_costs(time), environment.kept_out_of(route))
    backward = None if costs is None else costs[links, np.arange(links.shape[1]) ^ 2]
    return eikonal_field(links, cells, backward, None, rides_for(environment, route, costs))


def _check_ways(staff: PlacedGroup, group: PlacedGroup, returns: bool, setup: Setup, diagnostics: Diagnostics) -> None:
    environment, fields = setup.model.environment, setup.fields_at(0)
    goals = {name: cells[np.isfinite(fields[staff.any_goal, cells])] for name, cells in group.goals.items()}
    key, subject = ("groups", group.index, "helped_by"), f'group "{group.name}": its helpers "{staff.name}"'
    for name in (name for name, cells in goals.items() if not len(cells)):
        diagnostics.refuse(key, f'{subject} have no way from "{name}" to their own goal. {LOOK_FOR}')
        return
    walks = [("their start", staff.cells)]
    walks += [(" or ".join(f'"{name}"' for name in goals) + " back", union(goals.values()))] * returns
    for origin, cells in walks:
        if len(cut_off := group.cells[np.isinf(distances_from(cells, staff.any_goal, environment, 0)[group.cells])]):
            point = environment.lattice.points[cut_off[len(cut_off) // 2]]
            cause = f"{subject} have no way from {origin} to the people around {point_text(point)}. {LOOK_FOR}"
            diagnostics.refuse(key, cause, point)
            return


def check_assistance(groups: list[PlacedGroup], setup: Setup, diagnostics: Diagnostics) -> None:
    for index, helped in charges_by_helpers(groups).items():
        staff, needs = groups[index], [group.settings.team_size for group in helped]
        has = staff.settings.people
        returns = has < sum(need * group.settings.people for need, group in zip(needs, helped, strict=True))
        for need, group in zip(needs, helped, strict=True):
            if has < need:
                cause = f'each of its people needs {need} of "{staff.name}", which has {has or "nobody"}. Add helpers.'
                diagnostics.refuse(("groups", group.index, "helped_by"), f'group "{group.name}": {cause}')
            else:
                _check_ways(staff, group, returns, setup, diagnostics)
