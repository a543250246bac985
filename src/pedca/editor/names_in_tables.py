"""The names of areas in a scenario's tables, which the editor reads but never writes."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pedca.editor.nested import mapping_at, put, value_at
from pedca.editor.permitted_files import named_files
from pedca.editor.references import NewNames
from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document
from pedca.hazards.fire import Sampling
from pedca.hazards.reading import read_fire
from pedca.scenario.demand.table import read_trips
from pedca.scenario.demand.times import time_of_day
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.fires import FILE, limits_of
from pedca.scenario.people_table import read_people


def _names_in(document: Document, key: KeyPath, path: Path) -> set[str]:
    with suppress(ValueError):  # The check reports a table that cannot be read.
        if key[0] == "demand":
            clock = value_at(document.data, ("demand", "clock"))
            trips = read_trips(path, None if clock is None else time_of_day(str(clock)))
            return {name for trip in trips for name in (trip.origin, trip.destination)}
        if key[0] == "groups":
            columns = read_people(path).columns
            return {str(name) for column in ("goal", "floor") for name in columns.get(column, ())}
    return set()


def _rooms_of_fire(path: Path) -> list[str]:
    with suppress(InputError):
        if path.suffix.lower() != ".smv":  # FDS has no rooms, and takes long to read.
            settings = FireSettings(file=path.name)
            return list(read_fire(path, Sampling((0.0,), settings.height, limits_of(settings))).zones)
    return []


def _follow_fire(document: Document, path: Path, new_names: NewNames) -> Iterator[str]:
    """A room that `fire.rooms` leaves out fills its namesake, so it needs an entry there once that is renamed."""
    by_lower_case = {old.lower(): old for old in new_names}
    for room in _rooms_of_fire(path):
        old = room if room in new_names else by_lower_case.get(room.lower())
        if old is None or room in mapping_at(document.data, ("fire", "rooms")):
            continue
        if new := new_names[old]:
            put(document.data, ("fire", "rooms", room), new)
            yield f'{path.name} names "{room}". The fire\'s rooms will say that this now means "{new}".'
        else:
            yield f'{path.name} names "{room}", whose smoke will then be nowhere on the plan.'


def follow_in_tables(document: Document, new_names: NewNames) -> Iterator[str]:
    """Yield a sentence for each of the old names that a table uses."""
    for key, path in named_files(document):
        if key == FILE:
            yield from _follow_fire(document, path, new_names)
        for name in sorted(_names_in(document, key, path) & new_names.keys()):
            advice = f'Change it to "{new_names[name]}" there' if new_names[name] else "Remove it there"
            yield f'{path.name} names "{name}", and the editor does not change that file. {advice} before you run.'
