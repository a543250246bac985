"""The exits that are shut, and those that are open but that nobody heads for."""

from collections.abc import Iterator
from typing import Any

from pedca.editor.names import plan_keys
from pedca.editor.nested import list_at, mapping_at, value_at
from pedca.errors import Problem
from pedca.scenario.preparing import Scenario
from pedca.scenario.site.exits import Exit, exits_of


def shut_names(data: dict[str, Any]) -> set[str]:
    """Return the areas of the gates that never open."""
    gates = [gate for gate in list_at(data, ("gates",)) if value_at(gate, ("open",)) == []]
    return {str(name) for gate in gates for name in list_at(gate, ("area",))}


def open_exits(site: Scenario, data: dict[str, Any]) -> list[Exit]:
    shut = {area for name in shut_names(data) for area in site.plan.members_of(name)}
    return [each for each in exits_of(site.plan.surfaces) if each.name not in shut]


def unused_exits(scenario: Scenario) -> Iterator[Problem]:
    """Warn of each exit that is no group's goal, source or stop, and that has none on the ground outside it."""
    document, names = scenario.spec.document, set[str]()
    for group in scenario.groups:
        stops = [name for stop in group.settings.via or () for name in stop.area]
        names.update(group.goals, group.settings.source or (), stops)
    used = {area for name in names for area in scenario.plan.members_of(name)}
    holders = [(*plan, "doors") for plan in plan_keys(document.data)]
    doors = {name: (*holder, name) for holder in holders for name in mapping_at(document.data, holder)}
    for name, line, _, surface in open_exits(scenario, document.data):
        plan = surface.plan
        places = [plan.areas[area] for area in used & plan.areas.keys() if area not in plan.doorways]
        if name not in used and not any(plan.outside[name].intersection(place).area for place in places):
            key = doors.get(name) or doors.get(name.rpartition("_")[0]) or ("site", "floors", surface.name)
            cause = f'nobody uses the exit "{name}". Add it to the goal of a group, or it changes nothing.'
            yield Problem.of(cause, document.place(*key), [line.centroid.coords[0]])
