"""The conversion of a scenario's document to checked settings. Nothing here opens the site's files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from pedca import limits
from pedca.engine.parameters import GREATEST_SPEED, LEAST_SPEED, ModelParameters
from pedca.errors import InputError, KeyPath, Problem, suggestion
from pedca.files.documents import Document
from pedca.files.validation import validate
from pedca.models.registry import DEFAULT_MODEL, MODELS, PluginError, model_names, parameters_of
from pedca.scenario.assistance_keys import assistance_problems
from pedca.scenario.demand.groups import groups_of_trips
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.people_table import PeopleTable, read_people
from pedca.scenario.schema import GroupSettings, ScenarioSettings

# Each option of a group maps to the feature that a model must honour for it.
GROUP_OPTIONS = {"speed": "speed", "population": "speed", "gamma": "gamma", "via": "via", "push": "push"}
GROUP_OPTIONS |= dict.fromkeys(("together", "knows", "follow", "helped_by"), "venues")
GUESSED_GROUP = 1000


def _drop_unused_switches(data: dict[str, Any]) -> None:
    """Remove the switches that are off, which would otherwise be repeated for every gate and stair."""
    site = data["site"]
    plans = [site, *site["floors"].values()]
    unused = {"out_first": data["gates"], "ramp": site["stairs"], "lifts": [site], "cleared": plans, "seating": plans}
    for key, entries in unused.items():
        for entry in entries:
            if not entry[key]:
                del entry[key]


@dataclass(frozen=True)
class ScenarioSpec:
    """A scenario whose keys are valid."""

    document: Document
    settings: ScenarioSettings
    parameters: ModelParameters

    @property
    def group_names(self) -> list[str]:
        return [group.name or f"group_{number}" for number, group in enumerate(self.settings.groups, 1)]

    @property
    def people(self) -> int:
        return sum(group.people for group in self.settings.groups)

    @property
    def likely_people(self) -> int:
        """Estimate the people, to size jobs before the site is read. A group with only a density gets a guess."""
        by_density = sum(bool(group.density) and group.count is None for group in self.settings.groups)
        return self.people + GUESSED_GROUP * by_density

    @property
    def folder(self) -> Path:
        return self.document.path.parent / (self.settings.folder or "")

    def with_settings(self, **changes: Any) -> "ScenarioSpec":
        return replace(self, settings=self.settings.model_copy(update=changes))

    def path_of(self, written: str) -> Path:
        path = self.folder / written
        return path if path.exists() else self.folder / written.replace("\\", "/")

    def files(self) -> dict[KeyPath, Path]:
        """Return the files that the scenario names, by key."""
        plans = map(self.settings.site.plan_of, [None, *self.settings.site.floors])
        named: dict[KeyPath, str | None] = {
            (*key, kind): getattr(plan, kind) for key, plan in plans for kind in ("file", "elevation")
        }
        if self.parameters.name in MODELS:
            named["model", "network"] = getattr(self.parameters, "network", None)
        named["fire", "file"] = self.settings.fire.file if self.settings.fire else None
        named["demand", "file"] = self.settings.demand.file if self.settings.demand else None
        named |= {("groups", index, "table"): group.table for index, group in enumerate(self.settings.groups)}
        return {key: self.path_of(written) for key, written in named.items() if written is not None}

    @cached_property
    def tables(self) -> dict[int, PeopleTable]:
        return self.read_tables()

    def read_tables(self) -> dict[int, PeopleTable]:
        """Read each group's table. Raises InputError if one cannot be read, or does not suit its group."""
        diagnostics, tables = Diagnostics(self.document), {}
        for index, (name, group) in enumerate(zip(self.group_names, self.settings.groups, strict=True)):
            if group.table is not None:
                with diagnostics.checking(key := ("groups", index, "table")):
                    tables[index] = read_people(self.path_of(group.table))
                    for cause in _table_problems(group, tables[index], self.parameters):
                        diagnostics.refuse(key, f'group "{name}": {cause}')
        diagnostics.stop_if_refused()
        return tables

    def resolved(self) -> str:
        """Return the scenario as YAML, with every default filled in and any trips written as their groups."""
        data = self.settings.model_dump(mode="json", exclude_none=True, exclude={"demand"})
        for group, settings in zip(data["groups"], self.settings.groups, strict=True):
            if settings.load_factor:  # A count would not say how many people each room has.
                group.pop("count", None)
            elif "count" in group:  # The count follows from any density, and the two cannot be written together.
                group.pop("density", None)
        _drop_unused_switches(data)
        data["model"] = self.parameters.model_dump(mode="json", exclude_none=True)
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        return yaml.dump(data, Dumper=dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=10**6)


def _parameters(document: Document) -> ModelParameters:
    written: Any = document.data.get("model", {})
    written = {"name": DEFAULT_MODEL} | (written if isinstance(written, dict) else {"name": written})
    if written["name"] not in MODELS and written["name"] not in model_names():
        cause = f'unknown model "{written["name"]}". {suggestion(str(written["name"]), model_names())}'
        raise document.problem(("model", "name"), cause)
    try:
        return validate(parameters_of(written["name"]), written, document, ("model",))
    except PluginError as error:
        raise document.problem(("model", "name"), str(error)) from error


def _cannot_honour(model: str, option: str, needed: str | None = None) -> str:
    able = [name for name in MODELS if (needed or option) in parameters_of(name).honours]
    return f'the model "{model}" cannot honour "{option}". Remove it{", or use " + " or ".join(able) if able else ""}.'


def family_problem(group: GroupSettings) -> str | None:
    if group.together and 0 < group.people_at_once < group.together.max:
        return f"a family of {group.together.max} is larger than the group, which has {group.people_at_once} people."
    return None


def size_problem(spec: ScenarioSpec) -> str | None:
    if spec.people > limits.PEOPLE:
        return f"there are {spec.people:,} people, and the limit is {limits.PEOPLE:,}."
    return None


def floors_problem(parameters: ModelParameters) -> str | None:
    if "floors" not in parameters.honours:
        return f'the model "{parameters.name}" has no floors or stairs. Use crowd.'
    return None


def _group_problems(group: GroupSettings, parameters: ModelParameters) -> Iterator[tuple[str, str]]:
    for option, needed in GROUP_OPTIONS.items():
        if getattr(group, option) is not None and needed not in parameters.honours:
            yield option, _cannot_honour(parameters.name, option, needed)
    if group.conveyance and "speed" in parameters.honours and "venues" not in parameters.honours:
        yield "population", _cannot_honour(parameters.name, str(group.population), "venues")
    if problem := family_problem(group):
        yield "together", problem
    if group.choose == "quickest" and "quickest" not in parameters.honours:
        yield "choose", _cannot_honour(parameters.name, "quickest")
    for speed in group.speed.stated_values if group.speed else ():
        if not LEAST_SPEED <= speed <= GREATEST_SPEED:
            yield "speed", f"a speed should be from {LEAST_SPEED} to {GREATEST_SPEED:g} m/s, but is {speed:g}."


def _table_problems(group: GroupSettings, table: PeopleTable, parameters: ModelParameters) -> Iterator[str]:
    if "x" in table.columns and group.origins:
        yield f'{table.path} has x and y, so it cannot have "{group.origins[0]}" too. Remove one.'
    if "x" not in table.columns and not group.origins:
        yield f"{table.path} has no x and y, so give start, positions or source."
    if (group.count is not None or group.positions is not None) and group.people != len(table):
        yield f"it has {group.people:,} people, but {table.path} has {len(table):,} rows."
    if "speed" in table.columns and "speed" not in parameters.honours:
        yield f"{table.path} has speeds, but {_cannot_honour(parameters.name, 'speed')}"
    if group.goal is None and not table.filled("goal").all():
        yield f"{table.place(int(table.filled('goal').argmin()))} has no goal, and nor has the group. Give one."


def _with_counts(spec: ScenarioSpec) -> ScenarioSpec:
    """Fill in the count of each group that leaves it to its table. No table is read before it is needed."""
    if all(group.count is not None or group.table is None for group in spec.settings.groups):
        return spec
    groups = [
        group.model_copy(update={"count": len(spec.tables[index])}) if group.table is not None else group
        for index, group in enumerate(spec.settings.groups)
    ]
    return spec.with_settings(groups=groups)


def _with_trips(spec: ScenarioSpec) -> ScenarioSpec:
    """Add the groups that the table of trips makes. A problem with one of them then names its line in the table."""
    if (demand := spec.settings.demand) is None:
        return spec
    groups, places = list(spec.settings.groups), dict(spec.document.places)
    for group, place in groups_of_trips(demand, spec.path_of(demand.file), spec.document):
        places["groups", len(groups)] = place
        groups.append(group)
    return replace(spec, document=replace(spec.document, places=places)).with_settings(groups=groups)


def _problems(spec: ScenarioSpec) -> Iterator[tuple[KeyPath, str]]:
    seen: set[str] = set()
    for name, floor in spec.settings.site.floors.items() if spec.settings.site.lists_floors else ():
        if floor.level is None:
            yield ("site", "floors", name), f'"site.floors.{name}.level" is missing.'
        if not floor.has_plan:
            yield ("site", "floors", name), f"site.floors.{name}: give walkable, file or elevation."
    if spec.settings.site.floors and (cause := floors_problem(spec.parameters)):
        yield ("site", "floors"), cause
    for at, plan in map(spec.settings.site.plan_of, [None, *spec.settings.site.floors]):
        if plan.seating and "venues" not in spec.parameters.honours:
            yield (*at, "seating"), _cannot_honour(spec.parameters.name, "seating", "venues")
    for index, (name, group) in enumerate(zip(spec.group_names, spec.settings.groups, strict=True)):
        if name in seen:
            yield ("groups", index, "name"), f'two groups are named "{name}".'
        seen.add(name)
        for key, cause in _group_problems(group, spec.parameters):
            yield ("groups", index, key), f'group "{name}": {cause}'
    yield from assistance_problems(spec.group_names, spec.settings.groups)
    for index, gate in enumerate(spec.settings.gates):
        for key in gate.queue_keys if "venues" not in spec.parameters.honours else ():
            yield ("gates", index, key), _cannot_honour(spec.parameters.name, key, "venues")
    if spec.settings.fire and "fire" not in spec.parameters.honours:
        yield ("fire",), _cannot_honour(spec.parameters.name, "fire")
    if cause := size_problem(spec):
        yield ("groups",), cause


def check_spec(document: Document) -> ScenarioSpec:
    """Check the scenario's keys. Raises InputError with every problem in them."""
    problems: list[str] = []
    try:
        settings = validate(ScenarioSettings, document.data, document)
    except InputError as error:
        problems += error.problems
    try:
        parameters = _parameters(document)
    except InputError as error:
        problems += error.problems
    if not problems:
        spec = _with_counts(_with_trips(ScenarioSpec(document, settings, parameters)))
        problems += [Problem.of(cause, spec.document.place(*key)) for key, cause in _problems(spec)]
    if problems:
        raise InputError(*problems)
    return spec
