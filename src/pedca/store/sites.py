"""What a site's files hold, as the workflow keeps it between ingesting and simulating."""

import json
from pathlib import Path

import numpy as np
import shapely
import xarray as xr

from pedca.site.elevation import Elevation
from pedca.site.plan import Drawing
from pedca.site.shapes import Shape
from pedca.store.netcdf import open_dataset, stamp, write_dataset


def _packed(shape: Shape | None) -> str | None:
    return shapely.to_wkb(shape, hex=True)


def write_site(drawing: Drawing | None, elevation: Elevation | None, path: Path) -> None:
    site = xr.Dataset(attrs=stamp("site"))
    if drawing is not None:
        shapes = {
            "walkable": _packed(drawing.walkable),
            "scenery": _packed(drawing.scenery),
            "obstacles": [_packed(obstacle) for obstacle in drawing.obstacles],
            "areas": {name: _packed(area) for name, area in drawing.areas.items()},
        }
        site.attrs["drawing"] = json.dumps(vars(drawing) | shapes)
    if elevation is not None:
        placement = {"transform": np.array(elevation.transform), "crs": elevation.crs or ""}
        site["height"] = (("row", "column"), elevation.heights, {"units": "m"} | placement)
    write_dataset(site, path)


def read_site(path: Path) -> tuple[Drawing | None, Elevation | None]:
    drawing = elevation = None
    with open_dataset(path, "site") as site:
        if "drawing" in site.attrs:
            drawing = Drawing(**json.loads(site.attrs["drawing"]))
            drawing.walkable, drawing.scenery = shapely.from_wkb([drawing.walkable, drawing.scenery])
            drawing.obstacles = [shapely.from_wkb(obstacle) for obstacle in drawing.obstacles]
            drawing.areas = {name: shapely.from_wkb(area) for name, area in drawing.areas.items()}
        if "height" in site:
            height = site["height"]
            elevation = Elevation(height.values, tuple(height.attrs["transform"]), height.attrs["crs"] or None)
    return drawing, elevation
