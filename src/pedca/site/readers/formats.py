"""Choosing the reader by a file's suffix."""

from pathlib import Path

import numpy as np

from pedca.errors import problem_at
from pedca.site.elevation import Elevation
from pedca.site.plan import Drawing
from pedca.site.readers.block_map import read_block_map
from pedca.site.readers.dxf import read_dxf
from pedca.site.readers.esri_ascii import read_esri_ascii
from pedca.site.readers.geojson import read_geojson
from pedca.site.readers.geotiff import read_geotiff
from pedca.site.readers.png import read_png
from pedca.site.readers.roles import ReadingOptions
from pedca.site.readers.wkt import read_wkt

HIGHEST_GROUND = 9000.0  # metres, up or down
READERS = {".wkt": read_wkt, ".geojson": read_geojson, ".json": read_geojson, ".dxf": read_dxf, ".png": read_png}
READERS[".map"] = lambda path, options: read_block_map(path, streets=options.streets)
OPTIONS_BY_SUFFIX = {
    "streets": (".map",),
    "scale": (".png",),
    "colours": (".png",),
    "layers": (".dxf", ".geojson", ".json"),
}


def read_drawing(path: Path, options: ReadingOptions) -> Drawing:
    if path.suffix.lower() not in READERS:
        raise problem_at(path, None, f"is of no known kind. A site's file should end in {', '.join(READERS)}.")
    return READERS[path.suffix.lower()](path, options)


def read_elevation(path: Path) -> Elevation:
    suffix = path.suffix.lower()
    if suffix not in (".tif", ".tiff", ".asc", ".txt", ".grd"):
        raise problem_at(path, None, "is of no known kind. An elevation file should end in .tif or .asc.")
    elevation = read_geotiff(path) if suffix.startswith(".tif") else read_esri_ascii(path)
    known = elevation.heights[~np.isnan(elevation.heights)]
    if not known.size:
        raise problem_at(path, None, "has no heights: every cell is marked as no data.")
    if np.abs(known).max() > HIGHEST_GROUND:
        extreme = known[np.abs(known).argmax()]
        raise problem_at(
            path, None, f"has a height of {extreme:g} m. If that means no data, declare it so in the file."
        )
    return elevation
