"""The plan that a scenario's `site` describes: its files, and the shapes and doors written beside them, in metres."""

from dataclasses import dataclass, replace
from typing import Any

import shapely

from pedca.errors import KeyPath
from pedca.files.packed import kind_of_file
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.site.frames import doubt_the_unit, frame_of
from pedca.scenario.site_schema import READER_KEYS, PlanSettings
from pedca.scenario.written_shapes import first_point, place_points, place_shape
from pedca.site.doors import with_door
from pedca.site.elevation import Elevation
from pedca.site.frame import Frame, coordinate_system
from pedca.site.plan import Drawing, Plan, free_space
from pedca.site.readers.formats import OPTIONS_BY_SUFFIX, read_drawing, read_elevation
from pedca.site.readers.roles import ReadingOptions, place_of
from pedca.site.shapes import Shape, ShapeError, filled, parts, polygons

Additions = list[tuple[KeyPath, PlanSettings]]
"""Obstacles, areas and doors, with where each lot is written."""


@dataclass(frozen=True)
class SiteFiles:
    """What the site's files hold."""

    drawing: Drawing | None = None
    elevation: Elevation | None = None


def reading_options(site: PlanSettings) -> ReadingOptions:
    return ReadingOptions(**site.model_dump(include=READER_KEYS), has_outline=site.walkable is not None)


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
    """A grid that names no system of its own shares the site's coordinates."""
    if frame.crs:
        coordinate_system(elevation.crs or frame.crs)
        return replace(elevation, crs=elevation.crs or frame.file_crs)
    return replace(elevation, transform=tuple(term * frame.scale for term in elevation.transform))


def _with_outline(drawing: Drawing, outline: Shape) -> Drawing:
    """The user's outline is the floor. Those of the file's exits that it reaches stay."""
    if not polygons(outline):
        raise ShapeError("it should be a polygon")
    floor = shapely.union_all(polygons(outline))
    lost = {name for name, line in drawing.doorways.items() if not line.dwithin(floor, 1.0)}

    def kept(shapes: dict[str, Shape]) -> dict[str, Shape]:
        return {name: shape for name, shape in shapes.items() if name not in lost}

    outside = kept(drawing.outside)
    thresholds = [
        line.buffer(line.distance(floor) + 0.01, cap_style="flat") for line in kept(drawing.doorways).values()
    ]
    walkable = shapely.GeometryCollection([outline, *outside.values(), *thresholds]) if outside else outline
    return replace(
        drawing,
        walkable=walkable,
        areas=kept(drawing.areas),
        doorways=kept(drawing.doorways),
        outside=outside,
        left_out=[],
        notes=drawing.notes
        + [f'site.walkable does not reach the exit "{name}", so it is left out.' for name in sorted(lost)],
    )


def drawing_in_metres(
    spec: ScenarioSpec, files: SiteFiles, diagnostics: Diagnostics, floor: str | None = None
) -> tuple[Drawing, Frame]:
    at, site = spec.settings.site.plan_of(floor)
    key = (*at, "file" if site.file is not None else "walkable" if site.walkable is not None else "elevation")
    for option, suffixes in OPTIONS_BY_SUFFIX.items():
        if getattr(site, option) and not (site.file and kind_of_file(spec.path_of(site.file)) in suffixes):
            diagnostics.refuse(
                (*at, option), f"site.{option} is only for a site.file that ends in {' or '.join(suffixes)}."
            )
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
        doubt_the_unit(key, site, drawing, frame, diagnostics)
    return drawing, frame


def written_shape(key: KeyPath, written: Any, frame: Frame, diagnostics: Diagnostics) -> Shape:
    """In metres; empty, and noted, if it is bad."""
    with diagnostics.checking(key):
        return place_shape(written, frame)
    return shapely.Polygon()


def _obstacles(additions: Additions, walkable: Shape, frame: Frame, diagnostics: Diagnostics) -> list[Shape]:
    obstacles = []
    for at, site in additions:
        for index, written in enumerate(site.obstacles):
            if written is None:  # it is on another floor
                continue
            obstacles.append(obstacle := written_shape(key := (*at, "obstacles", index), written, frame, diagnostics))
            if obstacle.length == 0 and not obstacle.is_empty:
                diagnostics.refuse(key, "an obstacle should be a polygon or a line, not a point.")
            elif not obstacle.is_empty and not obstacle.envelope.intersects(walkable.envelope):
                diagnostics.warn(key, "this obstacle lies outside the site, and blocks nothing.")
    return obstacles


def _cleared(drawing: Drawing, additions: Additions, frame: Frame, diagnostics: Diagnostics) -> Drawing:
    """With the scenario's `cleared` as floor, and any room that was left out and that they open."""
    patches = []
    for at, site in additions:
        for index, written in enumerate(site.cleared):
            if written is None:  # it is on another floor
                continue
            patches += polygons(patch := written_shape(key := (*at, "cleared", index), written, frame, diagnostics))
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


def _with_named_floor(drawing: Drawing, areas: dict[KeyPath, Shape], diagnostics: Diagnostics) -> Shape:
    """The walkable ground, with any that the reader left out and that an area of the scenario lies mostly on."""
    regained = {}
    for key, area in areas.items():
        for room in drawing.left_out:
            if room.buffer(1e-3).intersection(area).area > area.area / 2 or (area.area == 0 and room.intersects(area)):
                regained[id(room)] = room
                cause = f'the {room.area:,.0f} m2 round the area "{key[-1]}" are kept, though the picture has no exit'
                diagnostics.warn(key, f"{cause} or start in them. Check that only exits and starts have those colours.")
    return shapely.GeometryCollection([drawing.walkable, *regained.values()]) if regained else drawing.walkable


def _with_doors(plan: Plan, at: KeyPath, site: PlanSettings, diagnostics: Diagnostics) -> Plan:
    placed: set[str] = set()
    for name, door in site.doors.items():
        with diagnostics.checking(key := (*at, "doors", name), f'the door "{name}"'):
            if name in site.areas:
                raise ShapeError("an area has the same name. A door is an area already")
            had_name = name in plan.areas
            plan, replaced = with_door(plan, name, place_points(door.at, plan.frame)[0], door.width)
            if others := [other for other in replaced if other in placed]:
                raise ShapeError(f'it overlaps the door "{others[0]}"')
            for other in replaced:
                if other != name:
                    diagnostics.warn(key, f'the door "{name}" takes the place of "{other}", which now means it.')
            placed.add(name)
            if had_name and name not in replaced:
                diagnostics.warn(key, f'this replaces the area "{name}" of the file. Any opening there stays.')
    return plan


def plan_from(drawing: Drawing, frame: Frame, additions: Additions, diagnostics: Diagnostics) -> Plan:
    """`drawing` is in metres."""
    drawing = _cleared(drawing, additions, frame, diagnostics)
    obstacles = drawing.obstacles + _obstacles(additions, drawing.walkable, frame, diagnostics)
    areas: dict[KeyPath, Shape] = {}
    for at, site in additions:
        for name, written in site.areas.items():
            if name in drawing.areas:
                diagnostics.warn((*at, "areas", name), f'this replaces the area "{name}" of the file.')
            areas[*at, "areas", name] = written_shape((*at, "areas", name), written, frame, diagnostics)
    diagnostics.stop_if_refused()
    walkable, own = _with_named_floor(drawing, areas, diagnostics), {str(key[-1]): area for key, area in areas.items()}
    if (free := free_space(walkable, obstacles)).is_empty:
        raise diagnostics.document.problem((*additions[0][0], "obstacles"), "the obstacles cover the whole site.")
    for void in drawing.voids:
        if void.intersection(free).area > void.area / 2:
            cause = f"the {void.area:,.0f} m2 at {place_of(void)} are an island in the floor's hatching,"
            diagnostics.warn(
                (*additions[0][0], "file"), f"{cause} but count as floor. If they are a void, add it to site.obstacles."
            )
    indoors = shapely.union_all(polygons(walkable))
    if drawing.outside:
        indoors = indoors.difference(shapely.union_all(list(drawing.outside.values())).buffer(1e-6, join_style="mitre"))
    plan = Plan(
        free,
        drawing.areas | own,
        frame,
        drawing.scenery,
        drawing.cell,
        doorways={name: line for name, line in drawing.doorways.items() if name not in own},
        outside=drawing.outside,
        area_groups=drawing.area_groups,
        footprint=filled(indoors),
        backdrop=drawing.backdrop,
    )
    for at, site in additions:
        plan = _with_doors(plan, at, site, diagnostics)
    diagnostics.stop_if_refused()
    return plan


def build_plan(
    spec: ScenarioSpec,
    drawn: tuple[Drawing, Frame],
    files: SiteFiles,
    diagnostics: Diagnostics,
    floor: str | None = None,
) -> Plan:
    (at, site), (drawing, frame) = spec.settings.site.plan_of(floor), drawn
    plan = plan_from(drawing, frame, [(at, site)], diagnostics)
    if files.elevation is not None:
        with diagnostics.checking(key := (*at, "elevation")):
            plan = replace(plan, elevation=_placed(files.elevation, frame))
        for note in files.elevation.notes:
            diagnostics.warn(key, note)
    diagnostics.stop_if_refused()
    return plan
