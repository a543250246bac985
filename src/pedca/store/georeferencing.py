"""Add the attributes of the CF conventions, by which GDAL and QGIS know where a map lies."""

from dataclasses import dataclass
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


@dataclass
class VariableParts:
    """A variable is made from these parts."""

    dims: tuple[str, ...]
    data: Any
    attrs: dict[str, Any]


def _dataset(variables: dict[str, VariableParts], attributes: dict[str, Any]) -> xr.Dataset:
    # xarray would copy a ready-made variable, and copy it again if it already had attributes.
    dataset = xr.Dataset({name: (each.dims, each.data) for name, each in variables.items()}, attrs=attributes)
    for name, variable in dataset.variables.items():
        variable.attrs = variables[str(name)].attrs
    return dataset


def georeferenced(variables: dict[str, VariableParts], attributes: dict[str, Any], crs: str) -> xr.Dataset:
    """Return the variables as a dataset. Without a `crs`, the maps lie in the site's own coordinates."""
    if "x" not in variables:
        return _dataset(variables, attributes)
    for axis in "xy":
        variables[axis].attrs |= {"standard_name": f"projection_{axis}_coordinate", "axis": axis.upper()}
    for variable in variables.values():
        if variable.dims[-2:] == ("y", "x"):
            variable.attrs["grid_mapping"] = GRID_MAPPING
    mapping = {GRID_MAPPING: VariableParts((), 0, _described(crs))}
    return _dataset(variables | mapping, attributes | {"Conventions": "CF-1.8"})
