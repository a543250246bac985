"""The floors that can be edited, and where the page's coordinates lie on each.

Nothing here needs the whole scenario to be right, so a faulty one can still be seen and mended.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.editor.file_cache import dxf_scale, files_stamp
from pedca.editor.nested import mapping_at, value_at
from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document
from pedca.files.packed import kind_of_file
from pedca.quantities import METRES_PER_UNIT, in_base_units
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec, check_spec
from pedca.scenario.site.plans import SiteFiles, drawing_in_metres, read_site_files
from pedca.scenario.site_schema import READER_KEYS
from pedca.site.building import LARGEST_LANDING
from pedca.site.frame import Frame
from pedca.site.plan import Drawing

GROUND_KEYS = (*sorted(READER_KEYS), "file", "elevation", "height_unit")
FILES_KEPT = 32
FAR = 1000.0  # metres; a canvas has too few digits for coordinates of a map grid, so its origin moves by these


@dataclass(frozen=True)
class Ground:
    """What a plan's files and outline make, without all that is written beside them."""

    drawing: Drawing | None
    """In metres; None if it cannot be read."""
    frame: Frame
    file: Path | None
    stamp: str
    """Changes if any of it may have."""
    files: SiteFiles | None = None


@dataclass(frozen=True)
class EditedFloor:
    name: str
    """Empty for a site of one plan."""
    key: KeyPath
    """Where its shapes are written. Repeated floors share theirs."""
    ground: Ground
    drawing: Drawing | None
    origin: Floats

    def on_page(self, metres: Floats) -> Floats:
        return np.round(metres - self.origin, 4)

    def in_file(self, points: Any) -> list[list[float]]:
        """To a millimetre."""
        frame, metres = self.ground.frame, np.array(points, float).reshape(-1, 2) + self.origin
        if not np.isfinite(found := frame.in_file(metres)).all():
            raise InputError("That point is not on the map.")
        step = np.abs(frame.in_file(metres[:1] + 1e-3) - found[:1]).max()
        rounded = np.round(found, int(np.ceil(-np.log10(step) - 0.2))).tolist()
        return [[int(each) if each.is_integer() else each for each in point] for point in rounded]


class FloorReader:
    """It keeps what the files hold, since an edit seldom changes that."""

    def __init__(self) -> None:
        self._files: dict[str, SiteFiles | None] = {}

    def _read(self, spec: ScenarioSpec, stamp: str) -> SiteFiles | None:
        kept = self._files  # another request may replace it meanwhile
        if stamp not in kept:
            try:
                files = read_site_files(spec, Diagnostics(spec.document))
            except InputError:
                files = None
            self._files = kept = dict(list(kept.items())[-FILES_KEPT:]) | {stamp: files}
        return kept[stamp]

    def ground(self, document: Document, key: KeyPath) -> Ground:
        shared = {name: value_at(document.data, ("site", name)) for name in ("unit", "crs")}
        written = shared | {name: value for name, value in mapping_at(document.data, key).items() if value is not None}
        site: dict[str, Any] = {
            name: written[name] for name in (*GROUND_KEYS, "walkable") if written.get(name) is not None
        }
        plain = Frame(METRES_PER_UNIT.get(str(site.get("unit")), 1.0))
        for given in (site, {name: value for name, value in site.items() if name in ("file", "unit")}):
            try:
                spec = check_spec(Document(document.path, {"site": given, "folder": document.data.get("folder")}))
                break
            except InputError:
                continue
        else:
            return Ground(None, plain, None, repr(site))
        path = spec.files().get(("site", "file"))
        read_by = repr([given.get(name) for name in GROUND_KEYS]) + repr("walkable" in given)
        stamp = read_by + files_stamp(list(spec.files().values()))
        try:
            if (files := self._read(spec, stamp)) is not None:
                drawing, frame = drawing_in_metres(spec, files, Diagnostics(spec.document))
                return Ground(drawing, frame, path, stamp + repr(given.get("walkable")), files)
        except InputError:
            pass
        if path and kind_of_file(path) == ".dxf" and "unit" not in site:
            plain = Frame(dxf_scale(path))
        return Ground(None, plain, path, stamp)

    def _levels(self, document: Document) -> dict[str, tuple[float, KeyPath]]:
        """By floor, its rough level and where it is written. The landings of a file are shown with their floors."""
        listed, found = mapping_at(document.data, ("site", "floors")), dict[str, tuple[float, KeyPath]]()
        if lists_floors(document.data):
            for name, floor in listed.items():
                count = value_at(floor, ("repeat",))
                is_repeated = isinstance(count, int) and 1 <= count <= limits.FLOORS
                names = [f"{name}_{number}" for number in range(1, count + 1)] if is_repeated else [name]
                found |= dict.fromkeys(names, (top_level(floor), ("site", "floors", name)))
        elif drawing := self.ground(document, ("site",)).drawing:
            for name, own in drawing.floors.items():
                if name in listed or own.areas or own.walkable.area > LARGEST_LANDING or "landing" not in name:
                    found[name] = (own.level, ("site", "floors", name))
        return found or {"": (0.0, ("site",))}

    def names(self, document: Document) -> list[str]:
        """From the lowest up."""
        levels = self._levels(document)
        return sorted(levels, key=lambda name: levels[name][0])

    def floor(self, document: Document, name: str | None) -> EditedFloor:
        """The ground floor, if there is none of that name."""
        levels = self._levels(document)
        name = name if name is not None and name in levels else min(levels, key=lambda each: abs(levels[each][0]))
        ground = self.ground(document, levels[name][1] if lists_floors(document.data) else ("site",))
        drawing = ground.drawing.floors.get(name, ground.drawing) if ground.drawing else None
        corner = np.nan_to_num(ground.drawing.walkable.bounds[:2]) if ground.drawing else np.zeros(2)
        return EditedFloor(name, levels[name][1], ground, drawing, np.trunc(corner / FAR) * FAR)


def top_level(floor: Any) -> float:
    """Of a floor as it is written, or of the highest that it repeats; 0 if that cannot be told."""
    try:
        level, rise = (float(in_base_units(value_at(floor, (key,)) or 0, "length")) for key in ("level", "rise"))
        return level + (int(value_at(floor, ("repeat",)) or 1) - 1) * rise
    except (TypeError, ValueError, OverflowError):
        return 0.0


def lists_floors(data: dict[str, Any]) -> bool:
    """As the site's settings say it."""
    floors = mapping_at(data, ("site", "floors"))
    has_plan = any(
        value_at(floors, (name, key)) is not None for name in floors for key in ("walkable", "file", "elevation")
    )
    return bool(floors) and (value_at(data, ("site", "file")) is None or has_plan)
