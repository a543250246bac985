"""The floors that can be edited, and where the page's coordinates lie on each.

Nothing here needs the whole scenario to be valid, so a faulty one can still be seen and mended.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.editor.file_cache import dxf_scale, files_stamp, keep_parsed
from pedca.editor.nested import mapping_at, value_at
from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document
from pedca.files.packed import kind_of_file
from pedca.quantities import METRES_PER_UNIT, in_base_units
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec, check_spec
from pedca.scenario.site.plans import SiteFiles, drawing_in_metres, read_site_files
from pedca.scenario.site_schema import READER_KEYS, SOURCE_KEYS, FloorSettings, SiteSettings
from pedca.site.building import LARGEST_LANDING
from pedca.site.frame import Frame
from pedca.site.plan import Drawing

GROUND_KEYS = (*sorted(READER_KEYS), "file", "elevation", "height_unit")
FILES_KEPT = 32
FAR = 1000.0  # metres. A canvas has too few digits for a map grid, so its origin moves in steps of this size.


@dataclass(frozen=True)
class Ground:
    """The part of a plan that its files and its outline make, without the shapes that are written beside them."""

    drawing: Drawing | None
    """The drawing is in metres. It is None if it cannot be read."""
    frame: Frame
    file: Path | None
    stamp: str
    """The stamp changes whenever any of the rest may have."""
    files: SiteFiles | None = None


@dataclass(frozen=True)
class EditedFloor:
    name: str
    """The name is empty for a site of one plan."""
    key: KeyPath
    """The floor's shapes are written at this key, which repeated floors share."""
    ground: Ground
    drawing: Drawing | None
    origin: Floats

    def on_page(self, metres: Floats) -> Floats:
        return np.round(metres - self.origin, 4)

    def in_file(self, points: Any) -> list[list[float]]:
        """Convert points on the page to the file's coordinates, rounded to about a millimetre."""
        frame, metres = self.ground.frame, np.array(points, float).reshape(-1, 2) + self.origin
        if not np.isfinite(converted := frame.in_file(metres)).all():
            raise InputError("That point is not on the map.")
        step = np.abs(frame.in_file(metres[:1] + 1e-3) - converted[:1]).max()
        rounded = np.round(converted, int(np.ceil(-np.log10(step) - 0.2))).tolist()
        return [[int(value) if value.is_integer() else value for value in point] for point in rounded]


@dataclass(frozen=True)
class _StampedSite:
    """A cache key, which compares by its stamp alone. An edit seldom changes what the site's files hold."""

    stamp: str
    spec: ScenarioSpec = field(compare=False)


@lru_cache(maxsize=FILES_KEPT)
def _files(site: _StampedSite) -> SiteFiles | None:
    keep_parsed(site.spec.files().get(("site", "file")))
    with suppress(InputError):
        return read_site_files(site.spec, Diagnostics(site.spec.document))
    return None


@lru_cache(maxsize=FILES_KEPT)
def _readable_ground(site: _StampedSite, outline: str, is_listed_floor: bool) -> Ground | None:
    with suppress(InputError):
        if (files := _files(site)) is not None:
            if is_listed_floor and files.drawing and site.spec.settings.site.is_cut_at_levels:
                files = replace(files, drawing=next(iter(files.drawing.floors.values()), files.drawing))
            if is_listed_floor and files.drawing:  # Listed floors stay in the building's own coordinates.
                files = replace(files, drawing=replace(files.drawing, placement=None))
            drawing, frame = drawing_in_metres(site.spec, files, Diagnostics(site.spec.document))
            return Ground(drawing, frame, site.spec.files().get(("site", "file")), site.stamp + outline, files)
    return None


def ground_of(document: Document, key: KeyPath) -> Ground:
    shared = {name: value_at(document.data, ("site", name)) for name in ("unit", "crs")}
    written = shared | {name: value for name, value in mapping_at(document.data, key).items() if value is not None}
    site = {name: written[name] for name in (*GROUND_KEYS, "walkable") if written.get(name) is not None}
    if str(site.get("file")).lower().endswith(".smv"):  # A fire's grid is cut at each floor's level.
        is_listed = key != ("site",)
        floors = {key[-1]: {"level": 0} | written} if is_listed else mapping_at(document.data, (*key, "floors"))
        site["floors"] = {name: {"level": value_at(floor, ("level",))} for name, floor in floors.items()}
    plain = Frame(METRES_PER_UNIT.get(str(site.get("unit")), 1.0))
    for keys in (site, {name: value for name, value in site.items() if name in ("file", "unit")}):
        with suppress(InputError):
            spec = check_spec(Document(document.path, {"site": keys, "folder": document.data.get("folder")}))
            break
    else:
        return Ground(None, plain, None, repr(site))
    read_by = repr([keys.get(name) for name in (*GROUND_KEYS, "floors")]) + repr("walkable" in keys)
    stamp, path = read_by + files_stamp(list(spec.files().values())), spec.files().get(("site", "file"))
    if ground := _readable_ground(_StampedSite(stamp, spec), repr(keys.get("walkable")), key != ("site",)):
        return ground
    if path and kind_of_file(path) == ".dxf" and "unit" not in site:
        plain = Frame(dxf_scale(path))
    return Ground(None, plain, path, stamp)


def _levels(document: Document) -> dict[str, tuple[float, KeyPath]]:
    """Return each floor's rough level and its key. The landings of a file are shown with their floors instead."""
    listed, levels = mapping_at(document.data, ("site", "floors")), dict[str, tuple[float, KeyPath]]()
    if lists_floors(document.data):
        for name, floor in listed.items():
            count = value_at(floor, ("repeat",))
            is_repeated = isinstance(count, int) and 1 <= count <= limits.FLOORS
            names = [f"{name}_{number}" for number in range(1, count + 1)] if is_repeated else [name]
            levels |= dict.fromkeys(names, (top_level(floor), ("site", "floors", name)))
    elif drawing := ground_of(document, ("site",)).drawing:
        for name, floor in drawing.floors.items():
            if name in listed or floor.areas or floor.walkable.area > LARGEST_LANDING or not floor.is_landing:
                levels[name] = (floor.level, ("site", "floors", name))
    return levels or {"": (0.0, ("site",))}


def floor_names(document: Document) -> list[str]:
    """Return the names of the floors, from the lowest up."""
    levels = _levels(document)
    return sorted(levels, key=lambda name: levels[name][0])


def edited_floor(document: Document, name: str | None) -> EditedFloor:
    """Return the floor of that name, or the ground floor if there is none."""
    levels = _levels(document)
    name = name if name is not None and name in levels else min(levels, key=lambda floor: abs(levels[floor][0]))
    ground = ground_of(document, levels[name][1] if lists_floors(document.data) else ("site",))
    drawing = ground.drawing.floors.get(name, ground.drawing) if ground.drawing else None
    corner = np.nan_to_num(ground.drawing.walkable.bounds[:2]) if ground.drawing else np.zeros(2)
    return EditedFloor(name, levels[name][1], ground, drawing, np.trunc(corner / FAR) * FAR)


def top_level(floor: Any) -> float:
    """Return the level of a floor as it is written, or of its highest repetition. It is 0 if it cannot be read."""
    try:
        level, rise = (float(in_base_units(value_at(floor, (key,)) or 0, "length")) for key in ("level", "rise"))
        return level + (int(value_at(floor, ("repeat",)) or 1) - 1) * rise
    except (TypeError, ValueError, OverflowError):
        return 0.0


def lists_floors(data: dict[str, Any]) -> bool:
    """Apply the rule of `SiteSettings.lists_floors` to data that has not been validated."""
    floors = {
        name: FloorSettings.model_construct(**{key: value_at(floor, (key,)) for key in SOURCE_KEYS})
        for name, floor in mapping_at(data, ("site", "floors")).items()
    }
    return SiteSettings.model_construct(file=value_at(data, ("site", "file")), floors=floors).lists_floors
