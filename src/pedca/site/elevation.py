"""Heights on a regular grid."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.frame import reproject
from pedca.site.raster_shapes import shape_of_mask
from pedca.site.shapes import Shape


@dataclass(frozen=True)
class Elevation:
    heights: Floats
    """Heights are by row and column, with NaN where there is no data. `read_elevation` converts them to metres."""
    transform: tuple[float, ...]
    """These are a to f in x = a col + b row + c and y = d col + e row + f, counted from the grid's outer corner."""
    crs: str | None
    height_unit: float | None = None
    """This is the size in metres of the unit that the file states for its heights."""
    notes: tuple[str, ...] = ()

    def footprint(self, source: Path) -> Shape:
        """Return the region that has heights, in the grid's coordinates."""
        known = shape_of_mask(np.isfinite(self.heights), source)
        a, b, c, d, e, f = self.transform
        return shapely.transform(known, lambda pixels: pixels @ np.array([[a, d], [b, e]]) + [c, f])

    def at(self, points: Floats, crs: str | None) -> Floats:
        """Interpolate the heights bilinearly at points in metres. They are NaN wherever the grid has no data."""
        from scipy.ndimage import map_coordinates

        if crs and self.crs and crs != self.crs:
            points = reproject(points, crs, self.crs)
        a, b, c, d, e, f = self.transform
        column, row = np.linalg.solve([[a, b], [d, e]], (points - [c, f]).T)
        known = np.isfinite(self.heights)
        where = [row - 0.5, column - 0.5]
        weight = map_coordinates(known.astype(float), where, order=1, mode="nearest")
        total = map_coordinates(np.where(known, self.heights, 0.0), where, order=1, mode="nearest")
        rows, columns = known.shape
        on_grid = (np.abs(row - rows / 2) <= rows / 2 + 0.5) & (np.abs(column - columns / 2) <= columns / 2 + 0.5)
        return np.where(on_grid & (weight > 0.1), total / np.maximum(weight, 0.1), np.nan)
