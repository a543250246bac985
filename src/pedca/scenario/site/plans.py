"""The plan that a scenario's `site` describes with its files, shapes and doors, in metres."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import shapely
from shapely.affinity import translate

from pedca.errors import KeyPath
from pedca.files.documents import entries_of
from pedca.files.packed import kind_of_file
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.site.exits import SCENARIO, enclosed_exits
from pedca.scenario.site.frames import check_unit, frame_of
from pedca.scenario.site.rows import copies_of, named_rows
from pedca.scenario.site.seating import with_seating
from pedca.scenario.site_schema import ADDED_TO_A_FILE, READER_KEYS, AreaRow, PlanSettings
from pedca.scenario.written_shapes import first_point, place_points, place_shape
from pedca.site.doors import with_door
from pedca.site.elevation import Elevation
from pedca.site.frame import Frame, coordinate_system
from pedca.site.plan import Drawing, Plan, free_space
from pedca.site.readers.formats import OPTIONS_BY_SUFFIX, read_drawing, read_elevation
from pedca.site.readers.roles import ReadingOptions, note_at, place_of
from pedca.site.shapes import Shape, ShapeError, parts, polygons

Additions = dict[KeyPath, Any]
"""A scenario adds these obstacles, cleared shapes, areas, doors and seating to a drawing. Each comes by its key."""


@dataclass(frozen=True)
class SiteFiles:
    """The contents of the site's files."""

    drawing: Drawing | None = None
    elevation: Elevation | None = None


def reading_options(site: PlanSettings) -> ReadingOptions:
    options = ReadingOptions(**site.model_dump(include=READER_KEYS), has_outline=site.walkable is not None)
    if not site.is_cut_at_levels:  # A change of level must not make a slow file be read again.
        return options
    levels = {name: floor.level for name, floor in getattr(site, "floors", {}).items()}
    return replace(options, level=getattr(site, "level", None) or 0.0, levels=levels)


def read_site_files(spec: ScenarioSpec, diagnostics: Diagnostics, floor: str | None = None) -> SiteFiles:
    (at, site), drawing, elevation = spec.settings.site.plan_of(floor), None, None
    if site.file is not None:
        with diagnostics.checking((*at, "file")):
            drawing = read_drawing(spec.path_of(site.file), reading_options(site))
    if site.elevation is not None:
        with diagnostics.checking((*at, "elevation")):
            elevation = read_elevation(spec.path_of(site.elevation), site.height_unit)
    diagnostics.stop_if_refused()
    return SiteFiles(drawing, elevation)


def _placed(elevation: Elevation, frame: Frame) -> Elevation:
    """Put the elevation in the site's frame. A grid that names no coordinate system shares the site's."""
    if frame.crs:
        coordinate_system(elevation.crs or frame.crs)
        return replace(elevation, crs=elevation.crs or frame.file_crs)
    return replace(elevation, transform=tuple(term * frame.scale for term in elevation.transform))


def _with_outline(drawing: Drawing, outline: Shape) -> Drawing:
    """Make the user's outline the floor, and keep the file's exits that it reaches."""
    if not polygons(outline):
        raise ShapeError("it should be a polygon")
    floor = shapely.union_all(polygons(outline))
    lost = {name for name, line in drawing.doorways.items() if not line.dwithin(floor, 1.0)}
    drawn = {name: area for name, area in drawing.areas.items() if name not in drawing.doorways}
    lost |= {name for name, area in drawn.items() if re.fullmatch(r"exit_\d+", name) and not area.dwithin(floor, 0.01)}

    def kept(shapes: dict[str, Shape]) -> dict[str, Shape]:
        return {name: shape for name, shape in shapes.items() if name not in lost}

    areas, doorways, outside = kept(drawing.areas), kept(drawing.doorways), kept(drawing.outside)
    thresholds = [line.buffer(line.distance(floor) + 0.01, cap_style="flat") for line in doorways.values()]
    walkable = shapely.GeometryCollection([outline, *outside.values(), *thresholds]) if outside else outline
    notes = [f'site.walkable does not reach the exit "{name}", so it is left out.' for name in sorted(lost)]
    drawing = replace(drawing, areas=areas, doorways=doorways, outside=outside, notes=drawing.notes + notes)
    return replace(drawing, walkable=walkable, left_out=[])


def drawing_in_metres(
    spec: ScenarioSpec, files: SiteFiles, diagnostics: Diagnostics, floor: str | None = None
) -> tuple[Drawing, Frame]:
    at, site = spec.settings.site.plan_of(floor)
    key = (*at, "file" if site.file is not None else "walkable" if site.walkable is not None else "elevation")
    for option, suffixes in OPTIONS_BY_SUFFIX.items():
        if getattr(site, option) and not (site.file and kind_of_file(spec.path_of(site.file)) in suffixes):
            cause = f"site.{option} is only for a site.file that ends in {' or '.join(suffixes)}."
            diagnostics.refuse((*at, option), cause)
    grid_crs = files.elevation.crs if files.elevation else None
    with diagnostics.checking(key):
        if files.drawing is not None:
            drawing = files.drawing
        elif site.walkable is not None:
            drawing = Drawing(first_point(site.walkable))
        else:
            assert files.elevation is not None and site.elevation is not None
            drawing = Drawing(files.elevation.footprint(spec.path_of(site.elevation)))
        frame = frame_of(at, site, drawing, grid_crs, diagnostics)
        drawing = drawing.moved(frame.points)
    diagnostics.stop_if_refused()
    if site.walkable is not None:
        with diagnostics.checking((*at, "walkable")):
            if drawing.floors:
                raise ShapeError("the file has several floors, so one outline cannot stand beside it")
            drawing = _with_outline(drawing, place_shape(site.walkable, frame))
    diagnostics.stop_if_refused()
    for note in drawing.notes:
        diagnostics.warn(key, note)
    if files.drawing is not None and site.walkable is None:
        check_unit(key, drawing, frame, diagnostics)
    return drawing, frame


def written_shape(key: KeyPath, written: Any, frame: Frame, diagnostics: Diagnostics) -> Shape:
    """Return the shape in metres. A bad shape is recorded as an error, and comes back empty."""
    with diagnostics.checking(key):
        return place_shape(written.shape if isinstance(written, AreaRow) else written, frame)
    return shapely.Polygon()


def additions_of(at: KeyPath, site: PlanSettings) -> Additions:
    return {(*at, kind, name): written for kind in ADDED_TO_A_FILE for name, written in entries_of(getattr(site, kind))}


def _shapes(kind: str, additions: Additions, frame: Frame, diagnostics: Diagnostics) -> Iterator[tuple[KeyPath, Shape]]:
    return ((key, written_shape(key, additions[key], frame, diagnostics)) for key in additions if key[-2] == kind)


def _obstacles(additions: Additions, walkable: Shape, frame: Frame, diagnostics: Diagnostics) -> Iterator[Shape]:
    for key, obstacle in _shapes("obstacles", additions, frame, diagnostics):
        if obstacle.length == 0 and not obstacle.is_empty:
            diagnostics.refuse(key, "an obstacle should be a polygon or a line, not a point.")
        elif not obstacle.is_empty and not obstacle.envelope.intersects(walkable.envelope):
            diagnostics.warn(key, "this obstacle lies outside the site, and blocks nothing.")
        yield obstacle


def _cleared(drawing: Drawing, additions: Additions, frame: Frame, diagnostics: Diagnostics) -> Drawing:
    """Make floor of the scenario's `cleared` shapes, and of any room that was left out and that they open."""
    patches = []
    for key, patch in _shapes("cleared", additions, frame, diagnostics):
        patches += polygons(patch)
        if not patch.is_empty and not polygons(patch):
            diagnostics.refuse(key, "what is cleared should be a polygon, such as a box round the wall.")
    if not patches:
        return drawing
    opened = shapely.union_all(patches)
    rooms = [room for room in drawing.left_out if room.intersects(opened)]
    kept = [part if part.geom_type == "Polygon" else part.difference(opened) for part in parts(drawing.walkable)]
    return replace(
        drawing,
        walkable=shapely.GeometryCollection([*kept, opened, *rooms]),
        obstacles=[part.difference(opened) for obstacle in drawing.obstacles for part in parts(obstacle)],
        left_out=[room for room in drawing.left_out if not room.intersects(opened)],
    )


def _with_named_floor(drawing: Drawing, areas: dict[KeyPath, Shape], diagnostics: Diagnostics) -> Drawing:
    """Restore the floor that the reader left out, where an area of the scenario lies mostly on it."""
    regained = {}
    for key, area in areas.items():
        for room in drawing.left_out:
            if room.buffer(1e-3).intersection(area).area > area.area / 2 or (area.area == 0 and room.intersects(area)):
                regained[id(room)] = room
                cause = f'the {room.area:,.0f} m2 round the area "{key[-1]}" are kept, though the picture has no exit'
                diagnostics.warn(key, f"{cause} or start in them. Check that only exits and starts have those colours.")
    walkable = shapely.GeometryCollection([drawing.walkable, *regained.values()])
    return replace(drawing, walkable=walkable) if regained else drawing


def _with_doors(plan: Plan, additions: Additions, diagnostics: Diagnostics) -> Plan:
    placed: set[KeyPath] = set()
    doors = [
        (key, *copy) for key in additions if key[-2] == "doors" for copy in copies_of(key[-1], additions[key]).items()
    ]
    for key, name, offset in doors:
        door = additions[key]
        with diagnostics.checking(key, f'the door "{name}"'):
            if (*key[:-2], "areas", name) in additions:
                raise ShapeError("an area has the same name. A door is an area already")
            had_name = name in plan.areas
            plan, replaced = with_door(plan, name, place_points(door.at, plan.frame)[0] + offset, door.width)
            line, sources = plan.doorways[name], plan.sources | {name: SCENARIO}
            plan = replace(
                plan, sources=sources, shut=[each for each in plan.shut if not each.line.dwithin(line.centroid, 0.4)]
            )
            if others := [other for other in replaced if (*key[:-1], other) in placed]:
                raise ShapeError(f'it overlaps the door "{others[0]}"')
            for other in replaced:
                if other != name:
                    diagnostics.warn(key, f'the door "{name}" takes the place of "{other}", which now means it.')
            placed.add((*key[:-1], name))
            if had_name and name not in replaced:
                diagnostics.warn(key, f'this replaces the area "{name}" of the file. Any opening there stays.')
    diagnostics.stop_if_refused()
    return plan


def plan_from(
    spec: ScenarioSpec, at: KeyPath, drawing: Drawing, frame: Frame, additions: Additions, diagnostics: Diagnostics
) -> Plan:
    """Build the plan at this key from a drawing in metres, and from what the scenario adds to it."""
    drawing = _cleared(drawing, additions, frame, diagnostics)
    obstacles = [*drawing.obstacles, *_obstacles(additions, drawing.walkable, frame, diagnostics)]
    rows = named_rows(additions, [*drawing.areas, *drawing.area_groups], diagnostics)
    areas: dict[KeyPath, Shape] = {
        (*key[:-1], name): translate(shape, *offset) if any(offset) else shape
        for key, shape in _shapes("areas", additions, frame, diagnostics)
        for name, offset in copies_of(key[-1], additions[key]).items()
    }
    for key in (key for key in areas if key[-1] in drawing.areas):
        diagnostics.warn(key, f'this replaces the area "{key[-1]}" of the file.')
    diagnostics.stop_if_refused()
    drawing, named = _with_named_floor(drawing, areas, diagnostics), {str(key[-1]): areas[key] for key in areas}
    if (free := free_space(drawing.walkable, obstacles)).is_empty:
        raise spec.document.problem((*at, "obstacles"), "the obstacles cover the whole site.")
    for void in drawing.voids:
        if void.intersection(free).area > void.area / 2:
            cause = f"the {void.area:,.0f} m2 at {place_of(void)} are an island in the floor's hatching,"
            advice = "If they are a void, add it to site.obstacles."
            diagnostics.warn((*at, "file"), note_at([void], f"{cause} but count as floor. {advice}"))
    needs_footprint = spec.settings.site.stairwells or any(key[-2] == "doors" for key in additions)
    plan = Plan(
        free,
        drawing.areas | named,
        frame,
        drawing.scenery,
        drawing.cell,
        doorways={name: line for name, line in drawing.doorways.items() if name not in named},
        outside=drawing.outside,
        area_groups=drawing.area_groups | rows,
        footprint=drawing.footprint() if needs_footprint else None,
        backdrop=drawing.backdrop,
        sources={name: source for name, source in drawing.sources.items() if name not in named},
        spaces={name: space for name, space in drawing.spaces.items() if name not in named},
        shut=drawing.shut,
    )
    plan = _with_doors(plan, additions, diagnostics)
    for name in (
        enclosed_exits(plan, parts(shapely.GeometryCollection([*obstacles, drawing.footprint()])))
        if plan.outside
        else ()
    ):
        cause = f'the exit "{name}" has walls on every side, so it may lead indoors or into a courtyard.'
        diagnostics.warn(at, f"{cause} If so, leave it out of the goals.", plan.doorways[name].centroid.coords[0])
    seating = {key: written for key, written in additions.items() if key[-2] == "seating"}
    return with_seating(plan, seating, diagnostics) if seating else plan


def build_plan(
    spec: ScenarioSpec, drawing: Drawing, frame: Frame, files: SiteFiles, diagnostics: Diagnostics, floor: str | None
) -> Plan:
    at, site = spec.settings.site.plan_of(floor)
    plan = plan_from(spec, at, drawing, frame, additions_of(at, site), diagnostics)
    if files.elevation is not None:
        with diagnostics.checking(key := (*at, "elevation")):
            plan = replace(plan, elevation=_placed(files.elevation, frame))
        for note in files.elevation.notes:
            diagnostics.warn(key, f"{note} Say which it is with site.height_unit.")
    diagnostics.stop_if_refused()
    return plan
