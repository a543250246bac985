"""The CF conventions' attributes, by which GDAL and QGIS know where a map lies."""

import xarray as xr

from pedca.site.frame import coordinate_system

GRID_MAPPING = "spatial_ref"
LOCAL_SYSTEM = 'LOCAL_CS["site",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'


def georeferenced(dataset: xr.Dataset, crs: str) -> xr.Dataset:
    """Without a `crs`, the maps lie in the site's own coordinates."""
    if "x" not in dataset.coords:
        return dataset
    system = coordinate_system(crs).to_cf() if crs else {"crs_wkt": LOCAL_SYSTEM}
    described = {"long_name": "the coordinate system of x and y", "units": "1", "spatial_ref": system["crs_wkt"]}
    dataset = dataset.assign({GRID_MAPPING: ((), 0, system | described)}).assign_attrs(Conventions="CF-1.8")
    for axis in "xy":
        dataset[axis].attrs |= {"standard_name": f"projection_{axis}_coordinate", "axis": axis.upper()}
    for variable in dataset.data_vars.values():
        if variable.dims[-2:] == ("y", "x"):
            variable.attrs["grid_mapping"] = GRID_MAPPING
    return dataset
