import numpy as np
import pytest
from sites import SHARED, moves_through_walls, needs_shared, walk

from pedca.models.registry import DEFAULT_MODEL
from pedca.site.lattice.cells import regions
from pedca.studies.execution.trials import scenario_from

pytestmark = needs_shared
PLANS = {
    "BUW.wkt": ({}, 0, 0),
    "arena.wkt": ({}, 0, 0),
    "Geometrie_verwinkelt_v1.wkt": ({}, 5, 1),
    "gallery.dxf": ({}, 2, 4),
    "ISO-Corner.dxf": ({}, 1, 1),
    "cromosim_event.png": ({"scale": 0.02}, 1, 0),
}
GRIDS = {
    "dem/maungawhau_2m.tif": {"cell": 10},
    "dem/maungawhau_5m.tif": {"cell": 5},
    "dem/west_bijou_gully.asc": {"cell": 1.5},
    "dem/colorado_srtm_degrees.asc": {"cell": 90, "crs": "EPSG:4326"},
    "routes/portland_dem.tif": {"cell": 20},
    "routes/andorra_dem.tif": {"cell": 90},
}


def assert_is_crossed(site, model, goal):
    scenario, record, tracks = walk(
        {"site": site, "model": model, "groups": [{"count": 30, "start": "everywhere", "goal": goal}]}
    )
    assert record.summary["arrived"] == 30
    assert moves_through_walls(scenario, tracks) == 0


@pytest.mark.parametrize("model", sorted({DEFAULT_MODEL, "floor_field", "force"}))
@pytest.mark.parametrize("name", PLANS)
@pytest.mark.slow
def test_a_crowd_crosses_each_plan(name, model):
    keys, exits, starts = PLANS[name]
    site = {"file": str(SHARED / "maps/floorplans" / name)} | keys
    empty = scenario_from({"site": site, "model": "floor_field"})
    assert [sum(area.startswith(kind) for area in empty.plan.areas) for kind in ("exit", "start")] == [exits, starts]
    if not exits:
        lattice = empty.setup.model.lattice
        region = regions(lattice.links)
        x, y = lattice.points[region == np.bincount(region).argmax()][0]
        site["areas"] = {
            "exit_1": f"POLYGON (({x - 1} {y - 1}, {x + 1} {y - 1}, {x + 1} {y + 1}, {x - 1} {y + 1}, {x - 1} {y - 1}))"
        }
    assert_is_crossed(site, model, [f"exit_{number + 1}" for number in range(max(exits, 1))])


@pytest.mark.parametrize("name", GRIDS)
def test_a_crowd_crosses_each_elevation_model(name):
    site = {"elevation": str(SHARED / "maps" / name)} | GRIDS[name]
    middle = scenario_from({"site": site, "model": "terrain"}).plan.free.point_on_surface()
    site["areas"] = {"middle": "POINT (-105.5 40.15)" if "crs" in site else middle.wkt}
    assert_is_crossed(site, "terrain", "middle")
