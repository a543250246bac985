import numpy as np
import pytest
import rasterio
from sites import DATA, ROOT, box

from pedca.errors import InputError
from pedca.site.readers.formats import read_elevation
from pedca.studies.execution.trials import scenario_from


def test_heights_are_interpolated_and_no_data_is_not_walkable():
    scenario = scenario_from({"site": {"elevation": str(DATA / "slope.asc")}, "model": "terrain"})
    lattice = scenario.setup.model.lattice
    assert scenario.plan.free.area == 44
    assert lattice.heights[(lattice.points == [103.25, 201.25]).all(axis=1)] == 2.625


def test_a_geotiff_gives_the_same_as_its_ascii_grid(tmp_path):
    grid = read_elevation(DATA / "slope.asc")
    profile = {
        "width": 4,
        "height": 3,
        "count": 1,
        "dtype": "float32",
        "nodata": 0,
        "transform": rasterio.Affine(*grid.transform),
    }
    with rasterio.open(tmp_path / "slope.tif", "w", driver="GTiff", **profile) as tiff:
        tiff.write(np.nan_to_num(grid.heights), 1)
    np.testing.assert_equal(vars(read_elevation(tmp_path / "slope.tif")), vars(grid))


def test_degrees_are_projected_when_the_site_says_so_and_refused_when_not():
    site = {"elevation": str(ROOT / "data/raw/maps/jacksboro.asc"), "cell": 100}
    plan = scenario_from({"site": site | {"crs": "EPSG:4326"}, "model": "terrain"}).plan
    assert plan.frame.crs == "EPSG:32616"
    assert plan.free.area == pytest.approx(75 * 74.55 * 60 * 92.47, rel=0.005)  # 3 arc seconds at 36.6 degrees north
    with pytest.raises(InputError, match="longitude and latitude"):
        scenario_from({"site": site, "model": "terrain"})


def test_a_site_beyond_its_heights_is_refused():
    with pytest.raises(InputError, match="has no height for"):
        scenario_from({"site": {"walkable": box(90, 200, 104, 204), "elevation": str(DATA / "slope.asc")}})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3.5 0", "3.5 x", "a.asc:7: 'x' is not a number"),
        ("3.5 0", "3.5", "Row 1 of the heights has 3"),
        ("3.5 0", "3.5 -32768", "no data"),
    ],
)
def test_a_bad_grid_is_refused(old, new, message, tmp_path):
    (tmp_path / "a.asc").write_text((DATA / "slope.asc").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_elevation(tmp_path / "a.asc")
