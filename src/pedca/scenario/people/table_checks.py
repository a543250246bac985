"""The checks of a group's table that need the site or the model."""

from collections.abc import Iterator

import numpy as np

from pedca.arrays import Floats
from pedca.engine.parameters import Traits
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.people_table import PeopleTable
from pedca.scenario.schema import GroupSettings

# Each column has the group's keys that it replaces, and what an empty cell gets without them.
OVERRIDDEN = {"speed": (("speed", "population"), "the model's default speed"), "delay": (("delay",), "no delay")}


def _warnings(group: GroupSettings, table: PeopleTable) -> Iterator[str]:
    if table.unread:
        yield f"these columns of {table.path.name} are not read: {', '.join(table.unread)}."
    for column in (column for column in OVERRIDDEN if column in table.columns):
        (keys, default), empty = OVERRIDDEN[column], np.flatnonzero(~table.filled(column))
        stated = [key for key in keys if getattr(group, key) is not None]
        if stated and not len(empty):
            yield f'"{stated[0]}" has no effect, since {table.path.name} gives everyone\'s {column}.'
        elif len(empty) and not stated:
            yield (
                f"{column} is empty in {len(empty):,} of the rows of {table.path.name}, first on line "
                f"{table.lines[empty[0]]}. They get {default}."
            )


def check_table(group: PlacedGroup, traits: Traits, fields: Floats, diagnostics: Diagnostics) -> None:
    if (table := group.table) is None:
        return
    subject = f'group "{group.name}"'
    for warning in _warnings(group.settings, table):
        diagnostics.warn(("groups", group.index, "table"), f"{subject}: {warning}")
    for person in np.flatnonzero(table.columns.get("speed", np.zeros(0)) > traits.fastest)[:1]:
        speed = table.columns["speed"][person]
        cause = f"speed is {speed:g}, but the model goes no faster than {traits.fastest:g} m/s."
        diagnostics.refuse_at(table.place(person), f"{subject}: {cause}")
    for goal, people in table.names("goal").items():
        if not goal:
            continue
        cut_off = np.isinf(fields[group.table_routes[goal], group.cells])
        stranded = people[cut_off[people]] if group.settings.has_positions else people[: len(people) * cut_off.any()]
        if len(stranded):
            others = f" The same holds for {len(stranded) - 1:,} more." * (len(stranded) > 1)
            cause = f'there is no way from where this person starts to their goal "{goal}".{others}'
            diagnostics.refuse_at(table.place(stranded[0]), f"{subject}: {cause}")
