"""The choice of a reader by the file's suffix."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from pedca.errors import problem_at
from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import code_digest, file_digest, text_digest
from pedca.files.packed import kind_of_file
from pedca.files.text import require_file
from pedca.quantities import METRES_PER_UNIT
from pedca.site.elevation import Elevation
from pedca.site.frame import coordinate_system
from pedca.site.plan import Drawing
from pedca.site.readers.block_map import read_block_map
from pedca.site.readers.dxf.references import referenced_files
from pedca.site.readers.esri_ascii import read_esri_ascii
from pedca.site.readers.geojson_plans import read_geojson
from pedca.site.readers.geotiff import read_geotiff
from pedca.site.readers.png import read_png
from pedca.site.readers.roles import ReadingOptions
from pedca.site.readers.smv.reading import read_smv
from pedca.site.readers.stored_drawings import drawing_as_json, drawing_from_json
from pedca.site.readers.wkt import read_wkt
from pedca.site.shapes import ShapeError

HIGHEST_GROUND = 9000.0  # metres, up or down
WORTH_KEEPING = 2.0  # seconds
Reader = Callable[[Path, ReadingOptions], Drawing]
_handed_over: dict[str, Drawing] = {}


def _cache_name(path: Path, options: ReadingOptions) -> str:
    require_file(path)
    inputs = [file_digest(file) for file in (path, *referenced_files(path))]
    return f"drawings/{text_digest(repr((inputs, options, code_digest(__name__))))}.json"


@contextmanager
def already_read(path: Path, options: ReadingOptions, drawing: Drawing) -> Iterator[None]:
    """Within this context, a slow file with this content and these options is not read again."""
    _handed_over[name := _cache_name(path, options)] = drawing
    try:
        yield
    finally:
        del _handed_over[name]


def _cached(reader: Reader) -> Reader:
    """Cache a slow reader's results on disk, so that `check`, `run` and a study do not each wait for it."""

    def read(path: Path, options: ReadingOptions) -> Drawing:
        if (name := _cache_name(path, options)) in _handed_over:
            return _handed_over[name]
        for kept in cached_files(name):
            with suppress(OSError, ValueError, TypeError, KeyError, shapely.errors.ShapelyError):
                return drawing_from_json(kept.read_text(encoding="utf-8"))
        began = time.monotonic()
        drawing = reader(path, options)
        if time.monotonic() - began > WORTH_KEEPING:
            keep_in_cache(name, lambda draft: draft.write_text(drawing_as_json(drawing), encoding="utf-8"))
        return drawing

    return read


def _read_dxf(path: Path, options: ReadingOptions) -> Drawing:
    from pedca.site.readers.dxf.reading import read_dxf  # ezdxf is slow to import.

    return read_dxf(path, options)


def _read_ifc(path: Path, options: ReadingOptions) -> Drawing:
    from pedca.site.readers.ifc.reading import read_ifc  # Few scenarios need this reader.

    return read_ifc(path, options)


READERS: dict[str, Reader] = {
    ".dxf": _cached(_read_dxf),
    **dict.fromkeys((".ifc", ".ifczip"), _cached(_read_ifc)),
    **dict.fromkeys((".geojson", ".json", ".zip"), read_geojson),
    ".wkt": read_wkt,
    ".png": read_png,
    ".smv": read_smv,
    ".map": lambda path, options: read_block_map(path, streets=options.streets),
}
MAY_BE_GZIPPED = (".dxf", ".ifc", ".geojson", ".json")
ADVICE = {".dwg": " Save it as DXF.", ".rvt": " Export it as IFC.", ".ifcxml": " Export it as .ifc."}
OPTIONS_BY_SUFFIX = {
    "streets": (".map",),
    "scale": (".png", ".dxf"),
    "colours": (".png",),
    "layers": (".dxf", ".geojson", ".json"),
}


def read_drawing(path: Path, options: ReadingOptions) -> Drawing:
    kind = kind_of_file(path)
    if kind not in READERS or (path.suffix.lower() == ".gz" and kind not in MAY_BE_GZIPPED):
        advice = ADVICE.get(kind, "")
        raise problem_at(path, None, f"is of no known kind. A site's file should end in {', '.join(READERS)}.{advice}")
    return READERS[kind](path, options)


def _in_metres(elevation: Elevation, unit: str | None) -> Elevation:
    """Convert the heights by the first unit that is known: the user's, the band's, the vertical system's, or x's."""
    metres, notes = METRES_PER_UNIT[unit] if unit else elevation.height_unit, []
    if metres is None and elevation.crs:
        with suppress(ShapeError):  # An unknown system is reported when the site is built.
            system = coordinate_system(elevation.crs)
            metres = next((axis.unit_conversion_factor for axis in system.axis_info if axis.direction == "up"), None)
            if metres is None and system.is_projected and (axis := system.axis_info[0]).unit_conversion_factor != 1:
                metres = axis.unit_conversion_factor
                notes.append(
                    f"the file gives no unit for its heights, so they are taken to be in that of its x and y: the "
                    f"{axis.unit_name}."
                )
    return replace(elevation, heights=elevation.heights * (metres or 1.0), height_unit=1.0, notes=tuple(notes))


def read_elevation(path: Path, unit: str | None = None) -> Elevation:
    suffix = path.suffix.lower()
    if suffix not in (".tif", ".tiff", ".asc", ".txt", ".grd"):
        raise problem_at(path, None, "is of no known kind. An elevation file should end in .tif or .asc.")
    elevation = _in_metres(read_geotiff(path) if suffix.startswith(".tif") else read_esri_ascii(path), unit)
    known = elevation.heights[~np.isnan(elevation.heights)]
    if not known.size:
        raise problem_at(path, None, "has no heights: every cell is marked as no data.")
    if np.abs(known).max() > HIGHEST_GROUND:
        cause = f"has a height of {known[np.abs(known).argmax()]:g} m."
        raise problem_at(path, None, f"{cause} If that means no data, declare it so in the file.")
    return elevation
