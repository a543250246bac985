import numpy as np
import pytest
from reference.registry import twin_of
from sites import ROOT, random_site, room, walk

from pedca.models.registry import MODELS

VARIANTS = [
    *({"name": name} for name in MODELS if name != "crowd"),  # it has its own file
    {"name": "floor_field", "neighbours": 8},
    {"name": "floor_field", "swap": True, "fill": 1},
    {"name": "floor_field", "exclusion": False, "straight_moves": False},
    {"name": "floor_field", "as_coded": True},
    {"name": "floor_field", "as_coded": True, "straight_moves": False, "fill": 1},
    {"name": "greedy", "update": "sequential", "arrived": "stay"},
    {"name": "terrain", "patience": 5},
    {"name": "force", "following": 0.3, "repulsion": 1, "patience": 5},
    {"name": "force", "fall_area": "left", "fall_density": 0.1, "fall_time": 2},
    {"name": "meso", "gamma": 0.7, "alpha": 2, "capacity": 3},
    {"name": "hex", "turns": False, "collisions": "count", "follow": 40},
]


def assert_agree(data, seed):
    scenario, record, tracks = walk(data, seed)
    frames = twin_of(scenario, seed).run(record.summary["steps"])
    assert len(frames) == record.summary["steps"] > 10
    for frame, rows in tracks[tracks["frame"] < len(frames)].groupby("frame"):
        assert sorted(rows["person"]) == sorted(frames[frame]), f"frame {frame}"
        expected = [frames[frame][person] for person in rows["person"]]
        np.testing.assert_allclose(rows[["x", "y"]], expected, atol=1e-9, rtol=0, err_msg=f"frame {frame}")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", VARIANTS, ids=lambda model: "-".join(map(str, model.values())))
def test_kernel_and_twin_agree_step_for_step(model, seed):
    assert_agree(random_site(model, seed) | {"duration": 30}, seed)


def test_as_coded_agrees_with_its_twin_where_people_stack():
    model = {"name": "floor_field", "as_coded": True, "straight_moves": False}
    group = {"count": 600, "start": None, "source": "left"}
    data = room(model, obstacles=["LINESTRING (6 0, 6 7)"], group=group, duration=25)
    assert walk(data)[1].arrays["most_in_cell"].max() > 2
    assert_agree(data, 0)


def test_terrain_agrees_with_its_twin_on_hills():
    data = random_site("terrain", 0) | {"duration": 30}
    data["site"]["elevation"] = str(ROOT / "data/raw/maps/synthetic_hills.asc")
    assert_agree(data, 0)
