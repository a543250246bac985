"""Work out which exits or stairs a study loses in turn, and who would then have no way out."""

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pedca.arrays import Ints, union
from pedca.errors import InputError, Problem, point_text, suggestion
from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import file_digest, text_digest
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import GateSettings
from pedca.site.readers.dxf.references import referenced_files
from pedca.studies.job_code import JobCode

if TYPE_CHECKING:
    from pedca.scenario.preparing import Scenario

NOTHING_LOST = "nothing lost"
LEAST_STRANDED = 1.0  # m². Less than this is a sliver beside the lost door, and not a room.


class Discount(NamedTuple):
    """A variant of the study in which one exit or stair, or nothing, is lost."""

    lost: str | None
    stranded: list[str]
    """These rooms have people but no way out. Such a variant is not simulated."""


def _names(scenario: "Scenario", discount: str | list[str], place: str) -> list[str]:
    plan = scenario.plan
    if isinstance(discount, list):
        for name in (name for name in discount if not plan.members_of(name)):
            hint = suggestion(name, [*plan.area_groups, *plan.areas])
            raise InputError(Problem.of(f'there is no exit, stair or area "{name}" to lose. {hint}', place))
        return list(dict.fromkeys(discount))
    if discount == "exits":
        names = [area for group in scenario.groups for goal in group.goals for area in plan.members_of(goal)]
    else:
        names = [part.stair or part.name for part in plan.surfaces if part.flight and part.flight.kind == "stair"]
    if not names:
        raise InputError(Problem.of(f"the site has no {discount} to lose.", place))
    return list(dict.fromkeys(names))


def _stranded_cells(scenario: "Scenario", name: str) -> Ints:
    """Return the cells from which people could not leave. Nobody is taken to start on what is lost."""
    setup, lattice = scenario.setup, scenario.setup.model.lattice
    gate = scenario.named_areas.gate(GateSettings(area=[name], open=[]), ("gates",), setup.model.traits.step)
    fields = setup.with_environment(gates=[*setup.model.environment.gates, gate]).fields_at(0)
    is_on_a_stair = np.array([bool(part.flight) or part.is_between_flights for part in scenario.plan.surfaces])
    stranded = []
    for group in (group for group in scenario.groups if group.settings.people):
        cells = group.cells[np.isinf(fields[[leg.nearest for leg in group.legs]][:, group.cells]).any(axis=0)]
        is_listed_or_all = group.settings.has_positions or len(cells) == len(group.cells)
        in_rooms = np.setdiff1d(cells[~is_on_a_stair[lattice.surface_of(cells)]], gate.cells)
        spacing = len(scenario.named_areas.cells(group.settings.start or [], group.origin, "start")) / len(group.cells)
        is_a_room = len(in_rooms) * max(spacing, 1) * lattice.cell**2 >= LEAST_STRANDED
        stranded += [cells] if is_listed_or_all else [in_rooms] * is_a_room
    return union(stranded)


def _rooms_with(scenario: "Scenario", cells: Ints) -> list[str]:
    """Name the areas in which these cells lie. Cells in no area are named by their floor and a point."""
    plan, lattice, rooms, rest = scenario.plan, scenario.setup.model.lattice, list[str](), cells
    for name in (name for name in plan.areas if name not in plan.doorways) if len(cells) else ():
        if np.isin(inside := scenario.named_areas.cells_of(name), cells).any():
            rooms, rest = [*rooms, name], np.setdiff1d(rest, inside)
    for surface in np.unique(lattice.surface_of(rest)):
        points, floor = lattice.points[rest[lattice.surface_of(rest) == surface]], plan.surfaces[surface].name
        if not rooms or len(points) > len(cells) / 10:
            rooms.append(f"the floor around {point_text(np.median(points, axis=0))}" + f' on "{floor}"' * bool(floor))
    return rooms


def stranded_by_loss(spec: ScenarioSpec, discount: str | list[str], place: str) -> dict[str, list[str]]:
    """Return the rooms that each loss cuts off. Every job of the study needs this, so it is kept in the cache."""
    from pedca.scenario.fires import fire_inputs
    from pedca.scenario.preparing import prepare

    code = JobCode.for_scenarios([spec], __name__).with_models(spec.parameters.name).digest
    paths = [each for path in spec.files().values() if path.is_file() for each in (path, *referenced_files(path))]
    files = list(map(file_digest, dict.fromkeys([*paths, *filter(Path.is_file, fire_inputs(spec))])))
    name = f"discounts/{text_digest(repr((spec.resolved(), files, discount, code)))}.json"
    for kept in cached_files(name):
        with suppress(OSError, ValueError):
            return dict(json.loads(kept.read_bytes()))
    scenario = prepare(spec)
    rooms = {lost: _rooms_with(scenario, _stranded_cells(scenario, lost)) for lost in _names(scenario, discount, place)}
    keep_in_cache(name, lambda draft: draft.write_text(json.dumps(rooms), encoding="utf-8"))
    return rooms
