"""GeoTIFF elevation models."""

import warnings
from pathlib import Path

import numpy as np

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.text import require_file
from pedca.site.elevation import Elevation

HEIGHT_UNITS = {
    **dict.fromkeys(("ft", "foot", "feet", "us survey foot", "us-ft"), 0.3048),
    **dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 1.0),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 0.01),
}


def read_geotiff(path: Path) -> Elevation:
    import rasterio

    require_file(path)
    try:
        # Only this driver is allowed, since others, such as VRT, can name further files and addresses.
        with warnings.catch_warnings(action="ignore"), rasterio.open(path.resolve(), driver="GTiff") as grid:
            if grid.width * grid.height > limits.ELEVATION_CELLS:
                cause = f"has {grid.width * grid.height:,} cells, and the limit is {limits.ELEVATION_CELLS:,}. Crop it."
                raise problem_at(path, None, cause)
            if grid.transform.is_identity or grid.transform.is_degenerate:
                cause = "does not say where it lies or how large a cell is. Export it as a GeoTIFF."
                raise problem_at(path, None, cause)
            if grid.count >= 3 and grid.dtypes[0] == "uint8":
                raise problem_at(path, None, "is a colour picture, not a grid of heights.")
            heights = grid.read(1, masked=True).astype(np.float64).filled(np.nan) * grid.scales[0] + grid.offsets[0]
            stated = HEIGHT_UNITS.get((grid.units[0] or "").lower())
            return Elevation(heights, tuple(grid.transform)[:6], grid.crs.to_string() if grid.crs else None, stated)
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
        raise problem_at(path, None, f"cannot be read as a GeoTIFF: {excerpt(error, 150)}") from error
