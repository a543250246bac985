"""Add the attributes of the CF conventions, by which GDAL and QGIS know where a map lies."""

from functools import cache
from typing import Any

import xarray as xr

from pedca.site.frame import coordinate_system

GRID_MAPPING = "spatial_ref"
LOCAL_SYSTEM = 'LOCAL_CS["site",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'


@cache
def _described(crs: str) -> dict[str, Any]:
    system = coordinate_system(crs).to_cf() if crs else {"crs_wkt": LOCAL_SYSTEM}
    return system | {"long_name": "the coordinate system of x and y", "units": "1", "spatial_ref": system["crs_wkt"]}


def georeferenced(variables: dict[str, xr.Variable], attributes: dict[str, Any], crs: str) -> xr.Dataset:
    """Return the variables as a dataset. Without a `crs`, the maps lie in the site's own coordinates."""
    if "x" not in variables:
        return xr.Dataset(variables, attrs=attributes)
    for axis in "xy":
        variables[axis].attrs |= {"standard_name": f"projection_{axis}_coordinate", "axis": axis.upper()}
    for variable in variables.values():
        if variable.dims[-2:] == ("y", "x"):
            variable.attrs["grid_mapping"] = GRID_MAPPING
    mapping = {GRID_MAPPING: xr.Variable((), 0, _described(crs))}
    return xr.Dataset(variables | mapping, attrs=attributes | {"Conventions": "CF-1.8"})
