"""The plan that a scenario's `site` describes: its files, and the shapes written beside them, in metres."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import shapely

from pedca.files.documents import KeyPath
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import READER_KEYS, PlanSettings
from pedca.site.elevation import Elevation
from pedca.site.frame import METRES_PER_UNIT, Frame, coordinate_system, frame_for
from pedca.site.plan import Drawing, Plan, free_space
from pedca.site.readers.formats import OPTIONS_BY_SUFFIX, read_drawing, read_elevation
from pedca.site.readers.roles import ReadingOptions
from pedca.site.shapes import Shape, ShapeError, parse_wkt, polygons


@dataclass(frozen=True)
class SiteFiles:
    """What the site's files hold."""

    drawing: Drawing | None = None
    elevation: Elevation | None = None


def read_site_files(spec: ScenarioSpec, diagnostics: Diagnostics, floor: str | None = None) -> SiteFiles:
    (at, site), drawing, elevation = spec.settings.site.plan_of(floor), None, None
    if site.file is not None:
        with diagnostics.checking((*at, "file")):
            drawing = read_drawing(spec.path_of(site.file), ReadingOptions(**site.model_dump(include=READER_KEYS)))
    if site.elevation is not None:
        with diagnostics.checking((*at, "elevation")):
            elevation = read_elevation(spec.path_of(site.elevation))
    diagnostics.stop_if_refused()
    return SiteFiles(drawing, elevation)


def _drawing(spec: ScenarioSpec, site: PlanSettings, files: SiteFiles) -> Drawing:
    if files.drawing is not None:
        return files.drawing
    crs = files.elevation.crs if files.elevation else None
    if site.walkable is not None:
        return Drawing(parse_wkt(site.walkable), crs=crs)
    assert files.elevation is not None and site.elevation is not None
    return Drawing(files.elevation.footprint(spec.path_of(site.elevation)), crs=crs)


def _frame(
    at: KeyPath, site: PlanSettings, drawing: Drawing, elevation: Elevation | None, diagnostics: Diagnostics
) -> Frame:
    scale = METRES_PER_UNIT[site.unit] if site.unit else drawing.scale or 1.0
    if drawing.scale not in (None, scale):
        diagnostics.warn((*at, "unit"), f"the file's own unit is {drawing.scale:g} m, and site.unit overrides it.")
    crs = site.crs or drawing.crs or (elevation.crs if elevation else None)
    frame = frame_for(drawing.walkable, scale, crs)
    if frame.crs and site.unit not in (None, "m"):
        raise ShapeError(f"site.unit is {site.unit}, but the coordinate system has its own unit. Give one or the other")
    return frame


def _placed(elevation: Elevation, frame: Frame) -> Elevation:
    """A grid that names no system of its own shares the site's coordinates."""
    if frame.crs:
        coordinate_system(elevation.crs or frame.crs)
        return replace(elevation, crs=elevation.crs or frame.file_crs)
    return replace(elevation, transform=tuple(term * frame.scale for term in elevation.transform))


def _shape_reader(frame: Frame, diagnostics: Diagnostics) -> Callable[[KeyPath, str], Shape]:
    """A function from a key and its WKT to the shape in metres; empty, and noted, if it is bad."""

    def read(key: KeyPath, text: str) -> Shape:
        with diagnostics.checking(key):
            return frame.shape(parse_wkt(text))
        return shapely.Polygon()

    return read


def build_plan(spec: ScenarioSpec, files: SiteFiles, diagnostics: Diagnostics, floor: str | None = None) -> Plan:
    at, site = spec.settings.site.plan_of(floor)
    key = (*at, "walkable" if site.walkable is not None else "file" if site.file is not None else "elevation")
    for option, suffixes in OPTIONS_BY_SUFFIX.items():
        if getattr(site, option) and not (site.file or "").lower().endswith(suffixes):
            diagnostics.refuse(
                (*at, option), f"site.{option} is only for a site.file that ends in {' or '.join(suffixes)}."
            )
    with diagnostics.checking(key):
        drawing = _drawing(spec, site, files)
        if not polygons(drawing.walkable):
            raise ShapeError("it should be a polygon")
        frame = _frame(at, site, drawing, files.elevation, diagnostics)
        walkable = frame.shape(drawing.walkable)
        elevation = _placed(files.elevation, frame) if files.elevation else None
        obstacles = [frame.shape(obstacle) for obstacle in drawing.obstacles]
        areas = {name: frame.shape(area) for name, area in drawing.areas.items()}
    diagnostics.stop_if_refused()
    for note in drawing.notes:
        diagnostics.warn(key, note)
    read = _shape_reader(frame, diagnostics)
    for index, text in enumerate(site.obstacles):
        obstacles.append(read((*at, "obstacles", index), text))
        if obstacles[-1].length == 0 and not obstacles[-1].is_empty:
            diagnostics.refuse((*at, "obstacles", index), "an obstacle should be a polygon or a line, not a point.")
        elif not obstacles[-1].is_empty and not obstacles[-1].envelope.intersects(walkable.envelope):
            diagnostics.warn((*at, "obstacles", index), "this obstacle lies outside the site, and blocks nothing.")
    for name, text in site.areas.items():
        if name in areas:
            diagnostics.warn((*at, "areas", name), f'this replaces the area "{name}" of the file.')
        areas[name] = read((*at, "areas", name), text)
    diagnostics.stop_if_refused()
    free = free_space(walkable, obstacles)
    if free.is_empty:
        raise spec.document.problem((*at, "obstacles"), "the obstacles cover the whole site.")
    scenery = None if drawing.scenery is None else frame.shape(drawing.scenery)
    return Plan(free, areas, frame, scenery, drawing.cell, elevation)
