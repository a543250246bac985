"""Store the contents of a site's files between the jobs that ingest and simulate."""

import json
from pathlib import Path

import numpy as np
import xarray as xr

from pedca.site.elevation import Elevation
from pedca.site.plan import Drawing
from pedca.site.readers.stored_drawings import drawing_as_json, drawing_from_json
from pedca.store.netcdf import open_dataset, stamp, write_dataset


def write_site(drawing: Drawing | None, elevation: Elevation | None, path: Path) -> None:
    site = xr.Dataset(attrs=stamp("site"))
    if drawing is not None:
        site.attrs["drawing"] = drawing_as_json(drawing)
    if elevation is not None:
        placement = {"transform": np.array(elevation.transform), "crs": elevation.crs or ""}
        placement["notes"] = json.dumps(elevation.notes)
        site["height"] = (("row", "column"), elevation.heights, {"units": "m"} | placement)
    write_dataset(site, path)


def read_site(path: Path) -> tuple[Drawing | None, Elevation | None]:
    drawing = elevation = None
    with open_dataset(path, "site") as site:
        if "drawing" in site.attrs:
            drawing = drawing_from_json(site.attrs["drawing"])
        if "height" in site:
            height = site["height"]
            notes = tuple(json.loads(height.attrs.get("notes", "[]")))
            elevation = Elevation(
                height.values, tuple(height.attrs["transform"]), height.attrs["crs"] or None, 1.0, notes
            )
    return drawing, elevation
