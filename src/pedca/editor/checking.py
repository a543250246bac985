"""The checks of `pedca check`, with the key that each problem is about, and the site as it was built."""

import copy
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from pedca.editor.exit_use import open_exits, unused_exits
from pedca.editor.file_cache import files_stamp
from pedca.editor.fire_cache import fire_stamp, prepare_with_kept_fire
from pedca.editor.floors import EditedFloor, ground_of
from pedca.editor.nested import list_at, remove
from pedca.editor.permitted_files import PermittedFiles, named_files
from pedca.errors import InputError, KeyPath, Problem
from pedca.files.documents import Document
from pedca.report.floors import floors_of
from pedca.report.replay.page import floor_for_page
from pedca.scenario.fires import FILE
from pedca.scenario.preparing import NO_PEOPLE, Scenario
from pedca.scenario.reading import check_spec
from pedca.scenario.site.exits import exits_of
from pedca.scenario.site_schema import ADDED_TO_A_FILE
from pedca.simulation.provenance import site_description

MOST_PROBLEMS = 100
LEFT_OUT_IF_FAULTY = (*ADDED_TO_A_FILE, "stairs", "stairwells", "lifts")


@dataclass(frozen=True)
class Checked:
    text: str
    data: dict[str, Any]
    stamp: str
    """The stamp changes when a file that the scenario names does."""
    errors: Sequence[Problem]
    warnings: Sequence[Problem]
    scenario: Scenario | None
    """This is None unless the scenario can be run."""
    site: Scenario | None
    """This is the scenario or, if that is faulty, its site alone. It is None if even the site cannot be built."""

    def _key_of(self, problem: Problem) -> KeyPath:
        """The groups of a table of trips are not in the text, so their problems lead to the table's key."""
        match problem.place.key:
            case ("groups", int(index), *_) if index >= len(list_at(self.data, ("groups",))):
                return ("demand",)
        return problem.place.key

    def problems(self, floor: EditedFloor) -> list[dict[str, Any]]:
        """Return the errors and the warnings in the form in which the page lists and marks them."""
        return [
            {
                "text": problem.cause if problem.place.line else problem,
                "line": problem.place.line,
                "key": self._key_of(problem),
                "isError": problem in self.errors,
                "points": floor.on_page(np.reshape(problem.points, (-1, 2))).tolist(),
            }
            for problem in dict.fromkeys([*self.errors[:MOST_PROBLEMS], *self.warnings[:MOST_PROBLEMS]])
        ]

    def built_floor(self, floor: EditedFloor) -> dict[str, Any] | None:
        """Return the floor as the replay draws it, with the line across each door."""
        if self.site is None or not (described := floors_of(site_description(self.site)).get(floor.name)):
            return None
        ends = {
            name: floor.on_page(line.coords).tolist()
            for name, line in self.site.plan.doorways.items()
            if name in described["areas"]
        }
        bounds = floor.on_page(shapely.from_wkt(described["walkable"]).envelope.exterior.coords).tolist()
        surfaces = self.site.plan.sheets[floor.name]
        usable = {each.name for each in open_exits(self.site, self.data)}
        exits = [
            {
                "name": each.name,
                "width": each.line.length,
                "text": each.text if each.name in usable else f"{each.name}: shut by a gate that never opens",
            }
            for each in exits_of(surfaces)
        ]
        lines = [opening.line for surface in surfaces for opening in surface.plan.shut]
        lines += [each.line for each in exits_of(surfaces) if each.name not in usable]
        shut = [floor.on_page(line.coords).tolist() for line in lines]
        built = {"doorways": ends, "bounds": bounds, "exits": exits, "shut": shut}
        return floor_for_page(floor.name, described, tuple(floor.origin)) | built


def _prepare(document: Document, earlier: Scenario | None) -> Scenario:
    spec = check_spec(document)
    try:
        files = None if spec.settings.site.lists_floors else ground_of(document, ("site",)).files
        return prepare_with_kept_fire(spec, files, earlier)
    except ShapelyError as error:
        raise document.problem(("site",), f"its shapes cannot be joined: {error}") from error


def _site_alone(document: Document, problems: Sequence[Problem], earlier: Scenario | None) -> Scenario | None:
    """Build the site without the shapes that have a problem, so that the rest can still be shown."""
    data = copy.deepcopy(site := {key: value for key, value in document.data.items() if key in ("site", "folder")})
    keys = (problem.place.key for problem in problems if problem.place.key[:1] == ("site",))
    faulty = {key[: at + 2] for key in keys for at, part in enumerate(key[:-1]) if part in LEFT_OUT_IF_FAULTY}
    for key in sorted(faulty, key=lambda key: [(isinstance(part, str), part) for part in key], reverse=True):
        remove(data, key)
    try:
        return _prepare(rest := Document(document.path, data, document.places), earlier)
    except InputError as error:  # The checks stop at the first faulty stage, so a later one may find more.
        return _site_alone(rest, error.problems, earlier) if data != site else None


def stamp_of_files(document: Document) -> str:
    """Return a stamp that changes when a file that the scenario names does."""
    files = list(named_files(document))
    return files_stamp([path for _, path in files]) + "".join(fire_stamp(path) for key, path in files if key == FILE)


class Checker:
    def __init__(self, permitted: PermittedFiles) -> None:
        self._permitted, self._lock = permitted, threading.Lock()
        self._last: Checked | None = None

    def _check(self, text: str, document: Document, stamp: str) -> Checked:
        # A shared plan keeps the line numbers in its warnings, so it is reused only if no line has moved.
        earlier = self._last.site if self._last and self._last.stamp == stamp else None
        earlier = earlier if earlier and _places_of_site(earlier.spec.document) == _places_of_site(document) else None
        try:
            scenario = _prepare(document, earlier)
        except InputError as error:
            site = _site_alone(document, error.problems, earlier)
            return Checked(text, document.data, stamp, error.problems, site.warnings if site else (), None, site)
        if not scenario.spec.people:
            nobody = Problem.of(NO_PEOPLE, str(document.path))
            return Checked(text, document.data, stamp, (), [*scenario.warnings, nobody], None, scenario)
        warnings = [*scenario.warnings, *unused_exits(scenario)]
        return Checked(text, document.data, stamp, (), warnings, scenario, scenario)

    def check(self, text: str, document: Document) -> Checked:
        """Check the text, which has been parsed into the document."""
        with self._lock:
            try:
                self._permitted.check(document)
            except InputError as error:
                return Checked(text, document.data, "", error.problems, (), None, None)
            stamp = stamp_of_files(document)
            if not (self._last and (self._last.text, self._last.stamp) == (text, stamp)):
                self._last = self._check(text, document, stamp)
            return self._last


def _places_of_site(document: Document) -> dict[KeyPath, str]:
    return {key: place for key, place in document.places.items() if key[:1] == ("site",)}
