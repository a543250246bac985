"""The checks of `pedca check`, with the key that each problem is about; and the site as it was built."""

import copy
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from pedca.editor.file_cache import files_stamp
from pedca.editor.floors import EditedFloor, FloorReader
from pedca.editor.nested import remove
from pedca.editor.permitted_files import PermittedFiles, named_files
from pedca.errors import InputError, KeyPath, Problem
from pedca.files.documents import Document
from pedca.report.figures.site import floors_of
from pedca.report.replay.page import floor_for_page
from pedca.scenario.preparing import NOBODY, Scenario, prepare
from pedca.scenario.reading import check_spec
from pedca.scenario.site_schema import ADDED_KEYS
from pedca.simulation.describing import site_description

MOST_PROBLEMS = 100
LEFT_OUT_IF_FAULTY = (*ADDED_KEYS, "stairwells", "lifts")


@dataclass(frozen=True)
class Checked:
    text: str
    stamp: str
    """Of the files that it names."""
    errors: Sequence[Problem]
    warnings: Sequence[Problem]
    scenario: Scenario | None
    """If it can be run."""
    site: Scenario | None
    """That, or else the site alone if it can be built."""

    def problems(self, floor: EditedFloor) -> list[dict[str, Any]]:
        """The errors and the warnings, as the page lists and marks them."""
        return [
            {
                "text": each.cause if each.place.line else each,
                "line": each.place.line,
                "key": each.place.key,
                "isError": each in self.errors,
                "points": floor.on_page(np.reshape(each.points, (-1, 2))).tolist(),
            }
            for each in dict.fromkeys([*self.errors[:MOST_PROBLEMS], *self.warnings[:MOST_PROBLEMS]])
        ]

    def built_floor(self, floor: EditedFloor) -> dict[str, Any] | None:
        """As the replay draws it, with the line across each door."""
        if self.site is None or not (described := floors_of(site_description(self.site)).get(floor.name)):
            return None
        ends = {
            name: floor.on_page(line.coords).tolist()
            for name, line in self.site.plan.doorways.items()
            if name in described["areas"]
        }
        bounds = floor.on_page(shapely.from_wkt(described["walkable"]).envelope.exterior.coords).tolist()
        return floor_for_page(floor.name, described, tuple(floor.origin)) | {"doorways": ends, "bounds": bounds}


class Checker:
    def __init__(self, reader: FloorReader, permitted: PermittedFiles) -> None:
        self._reader, self._permitted, self._lock = reader, permitted, threading.Lock()
        self._last: Checked | None = None

    def _prepare(self, document: Document, earlier: Scenario | None) -> Scenario:
        spec = check_spec(document)
        try:
            return prepare(
                spec,
                None if spec.settings.site.lists_floors else self._reader.ground(document, ("site",)).files,
                earlier,
            )
        except ShapelyError as error:
            raise document.problem(("site",), f"its shapes cannot be joined: {error}") from error

    def _site_alone(self, document: Document, problems: Sequence[Problem], earlier: Scenario | None) -> Scenario | None:
        """Without the shapes that have a problem, so that the rest is still shown as it would be built."""
        data = copy.deepcopy({key: value for key, value in document.data.items() if key in ("site", "folder")})
        keys = (problem.place.key for problem in problems if problem.place.key[:1] == ("site",))
        faulty = {key[: at + 2] for key in keys for at, part in enumerate(key[:-1]) if part in LEFT_OUT_IF_FAULTY}
        for key in sorted(faulty, key=lambda key: [(isinstance(part, str), part) for part in key], reverse=True):
            remove(data, key)
        with suppress(InputError):
            return self._prepare(Document(document.path, data, document.places), earlier)
        return None

    def _check(self, text: str, document: Document, stamp: str) -> Checked:
        # A plan that is shared keeps the lines that its warnings were given for.
        earlier = self._last.site if self._last and self._last.stamp == stamp else None
        earlier = earlier if earlier and _places_of_site(earlier.spec.document) == _places_of_site(document) else None
        try:
            scenario = self._prepare(document, earlier)
        except InputError as error:
            site = self._site_alone(document, error.problems, earlier)
            return Checked(text, stamp, error.problems, site.warnings if site else (), None, site)
        nobody = [Problem.of(NOBODY, str(document.path))] * (not scenario.spec.people)
        return Checked(text, stamp, (), scenario.warnings + nobody, None if nobody else scenario, scenario)

    def check(self, text: str, document: Document) -> Checked:
        """`document` is that of the text."""
        with self._lock:
            try:
                self._permitted.check(document)
            except InputError as error:
                return Checked(text, "", error.problems, (), None, None)
            stamp = files_stamp([path for _, path in named_files(document)])
            if not (self._last and (self._last.text, self._last.stamp) == (text, stamp)):
                self._last = self._check(text, document, stamp)
            return self._last


def _places_of_site(document: Document) -> dict[KeyPath, str]:
    return {key: place for key, place in document.places.items() if key[:1] == ("site",)}
