"""The polygons that the marked cells of a grid make."""

from pathlib import Path

import numpy as np
import shapely

from pedca import limits
from pedca.arrays import Flags
from pedca.errors import problem_at
from pedca.site.shapes import Shape


def shape_of_mask(mask: Flags, source: Path) -> Shape:
    """Outline the marked cells. Cell (row, column) spans x from column to column + 1, and y from row to row + 1."""
    from rasterio.features import shapes

    padded = np.pad(mask, 1)
    corners = np.count_nonzero(padded[1:, 1:] ^ padded[:-1, 1:] ^ padded[1:, :-1] ^ padded[:-1, :-1])
    if corners > limits.CORNERS:
        raise problem_at(source, None, f"its outline has {corners:,} corners, and the limit is {limits.CORNERS:,}.")
    regions = [shapely.geometry.shape(outline) for outline, _ in shapes(mask.astype(np.uint8), mask=mask)]
    return shapely.MultiPolygon(regions)
