"""Turn a run's maps into the layers of its replay."""

import math
from typing import Any

import numpy as np
import xarray as xr

from pedca.arrays import Array, Floats
from pedca.measures.service import levels_of, scales_in

MOST_TILES = 500_000
SHADES, GREATEST_DENSITY = 16, 6.0


def _pooled(shades: Array, factor: int) -> Array:
    """Merge squares of tiles. Each takes its worst value, so that a coarser map never looks better."""
    floors, rows, columns = shades.shape
    padded = np.pad(shades, ((0, 0), (0, -rows % factor), (0, -columns % factor)))
    return padded.reshape(floors, padded.shape[1] // factor, factor, -1, factor).max(axis=(2, 4))


def _shades(values: Floats, most: float) -> Array:
    return np.minimum(np.ceil(values / most * SHADES), SHADES)


def layers_of(run: xr.Dataset, origin: tuple[float, float]) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return the layers' description, and each one's shades by floor, row and column. Shade 0 is not drawn."""
    if "busiest_density" not in run:
        return {}, {}
    x, y, busiest = run["x"].values, run["y"].values, run["busiest_density"].values
    use = "for the tile's use (walkway, stair or queue)" if "is_queue" in run else "for walkways"
    maps = {"peak": _shades(run["peak_density"].values, GREATEST_DENSITY)}
    maps["service"] = levels_of(np.where(busiest > 0, busiest, np.nan), scales_in(run))
    layers: dict[str, dict[str, Any]] = {
        "peak": {
            "title": "greatest density",
            "meaning": "Whole run: each tile's greatest density, in people/m²",
            "ends": ["0", f"{GREATEST_DENSITY:g} or more"],
        },
        "service": {
            "title": "level of service",
            "meaning": f"Whole run: Fruin's level {use} in each tile's busiest interval",
            "letters": list("ABCDEF"),
        },
    }
    if "peak_load" in run and (most := float(np.nan_to_num(run["peak_load"].values).max())):
        most = math.ceil(most)
        maps["load"] = _shades(run["peak_load"].values, most)
        meaning = "Whole run: the greatest load on one body, in people at full push"
        layers["load"] = {"title": "greatest load", "meaning": meaning, "ends": ["0", str(most)]}
    side = float(max(np.diff(along).max(initial=0) for along in (x, y))) or 1.0
    factor = math.ceil(math.sqrt(busiest.size / MOST_TILES))
    arrays = {
        f"{name}Layer": _pooled(np.nan_to_num(shades).astype(np.uint8).reshape(-1, len(y), len(x)), factor)
        for name, shades in maps.items()
    }
    tiling = {
        "corner": [float(x[0] - side / 2 - origin[0]), float(y[0] - side / 2 - origin[1])],
        "side": side * factor,
        "tiles": [math.ceil(len(along) / factor) for along in (x, y)],
    }
    return {"tiling": tiling, "layers": layers}, {name: shades.ravel() for name, shades in arrays.items()}
