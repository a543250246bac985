"""Turn paths over real ground into a survey, in which each step along a path is an answer."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import shapely

from pedca import limits
from pedca.arrays import Floats, Ints
from pedca.errors import problem_at
from pedca.files.text import read_text
from pedca.site.elevation import Elevation
from pedca.site.frame import Frame, frame_for
from pedca.site.lattice.grid import SQUARE_STEPS
from pedca.site.readers.formats import read_elevation
from pedca.site.readers.geojson import LONGITUDE_LATITUDE, features, load_geojson
from pedca.site.readers.roles import placed
from pedca.site.shapes import Shape, checked, parts
from pedca.survey.network import FORWARD, QUARTER_TURNS
from pedca.survey.table import Survey

GOAL_AHEAD = 10  # The goal is taken to lie this many steps farther along the path.
STEPS = np.array(SQUARE_STEPS[:4])


def _gpx_lines(path: Path) -> Iterator[Shape]:
    text = read_text(path)
    if "<!ENTITY" in text:
        raise problem_at(path, None, "defines XML entities, which GPX does not use.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise problem_at(path, error.position[0], f"is not valid XML: {expat.ErrorString(error.code)}.") from error
    for number, segment in enumerate([*root.iterfind(".//{*}trkseg"), *root.iterfind(".//{*}rte")], 1):
        try:
            points = [
                (float(point.attrib["lon"]), float(point.attrib["lat"]))
                for point in segment
                if point.tag.endswith("pt")
            ]
        except (KeyError, ValueError) as error:
            raise problem_at(path, None, f"track {number} has a point without a readable lat and lon.") from error
        if len(set(points)) > 1:
            with placed(path, subject=f"track {number}"), np.errstate(all="ignore"):
                yield checked(shapely.LineString(points))


def _read_paths(path: Path) -> tuple[list[Shape], str | None, bool]:
    """Return the lines, the file's coordinate system, and whether they were walked in the direction drawn."""
    if path.suffix.lower() == ".gpx":
        return list(_gpx_lines(path)), LONGITUDE_LATITUDE, True
    document, crs = load_geojson(path)
    lines = [part for _, shape in features(document, path) for part in parts(shape) if part.geom_type == "LineString"]
    in_degrees = bool(lines) and np.abs(shapely.total_bounds(lines)).max() <= 180
    return lines, crs or (LONGITUDE_LATITUDE if in_degrees else None), False


def _cells_along(line: Shape, cell: float) -> Ints:
    """Return the cells that a line passes, each sharing a side with the previous one."""
    points = shapely.get_coordinates(line.segmentize(cell / 8)) / cell
    cells = np.floor(points).astype(np.int64)
    cornerwise = np.flatnonzero(np.diff(cells, axis=0).all(axis=1))
    cells = np.insert(cells, cornerwise + 1, np.column_stack([cells[cornerwise + 1, 0], cells[cornerwise, 1]]), axis=0)
    return cells[np.append(True, np.diff(cells, axis=0).any(axis=1))]


def _answers(cells: Ints, cell: float, elevation: Elevation, crs: str | None) -> tuple[Floats, Ints]:
    """Return the situation before each step, and the choice made there. The last steps, at the goal, are left out."""
    here, taken = cells[:-GOAL_AHEAD], np.diff(cells, axis=0)[: len(cells) - GOAL_AHEAD]
    east, north = (cells[GOAL_AHEAD:] - here).T
    bearing = np.arctan2(north, east) / (np.pi / 2)
    forward = np.floor(bearing + 0.5).astype(int)
    sides = STEPS[(forward[:, None] + QUARTER_TURNS) % 4]
    around = np.concatenate([here[:, None], here[:, None] + sides], axis=1)
    heights = elevation.at((around.reshape(-1, 2) + 0.5) * cell, crs).reshape(-1, 5)
    slopes = np.arctan((heights[:, 1:] - heights[:, :1]) / cell) / (np.pi / 2)
    situations = np.column_stack([(bearing - forward) / 2, slopes, np.zeros_like(slopes)]).round(4)
    usable = np.isfinite(slopes).all(axis=1) & ((east != 0) | (north != 0))
    return situations[usable], FORWARD + (sides == taken[:, None]).all(axis=2).argmax(axis=1)[usable]


def _grid_step(elevation: Elevation, frame: Frame) -> float:
    a, b, c, d, e, f = elevation.transform
    corners = Frame(1.0, elevation.crs, frame.crs).points(np.array([[c, f], [c + b, f + e], [c + a, f + d]]))
    return float(np.hypot(*(corners[1:] - corners[0]).T).max())


def survey_from_tracks(paths: Path, heights: Path, cell: float | None = None, crs: str | None = None) -> Survey:
    """Make a survey with one respondent for each path. `cell` is the length of a step, and defaults to the grid's."""
    (lines, paths_crs, directed), elevation = _read_paths(paths), read_elevation(heights)
    if elevation.notes:
        warnings.warn(f"{heights}: {elevation.notes[0]}", stacklevel=2)
    if not lines:
        raise problem_at(paths, None, "has no lines or tracks.")
    answers = []
    with placed(paths):
        frame = frame_for(shapely.MultiLineString(lines), 1.0, paths_crs or crs or elevation.crs)
        elevation = replace(elevation, crs=elevation.crs or crs or frame.file_crs)
        lines, cell = [frame.shape(line) for line in lines], cell or _grid_step(elevation, frame)
        if (2 - directed) * sum(line.length for line in lines) / cell > limits.SURVEY_ROWS:
            raise problem_at(
                paths, None, f"makes over {limits.SURVEY_ROWS:,} steps of {cell:.3g} m. Choose a larger --cell."
            )
        for number, line in enumerate(lines, 1):
            cells = _cells_along(line, cell)
            for walked in ([cells] if directed else [cells, cells[::-1]]) if len(cells) > GOAL_AHEAD else []:
                situations, choices = _answers(walked, cell, elevation, frame.crs)
                answers.append(
                    (situations, choices, np.full(len(choices), f"{paths.stem} {number}"), np.full(len(choices), ""))
                )
    if not any(len(choices) for _, choices, _, _ in answers):
        cause = (
            f"no path has over {GOAL_AHEAD} steps of {cell:.3g} m on the heights of {heights}. Check --cell, and --crs."
        )
        raise problem_at(paths, None, cause)
    return Survey(*map(np.concatenate, zip(*answers, strict=True)))
