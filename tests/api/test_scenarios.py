from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr
import yaml
from sites import DATA, ROOM

import pedca


def from_shapes(**group):
    areas = {"left": shapely.box(0, 0, 3, 6), "out": shapely.box(9, 2, 10, 4)}
    return {
        "site": {"walkable": shapely.box(0, 0, 10, 6), "areas": areas},
        "model": "floor_field",
        "groups": ({"name": "guests", "count": np.int64(20), "start": "left", "goal": np.str_("out")} | group,),
    }


def test_a_mapping_of_shapes_runs_as_its_file_does(tmp_path):
    (tmp_path / "room.yaml").write_text(ROOM)
    ours, theirs = (pedca.simulate(pedca.load_scenario(each), 3) for each in (from_shapes(), tmp_path / "room.yaml"))
    xr.testing.assert_equal(ours["exit_time"], theirs["exit_time"])


def test_changes_apply_and_leave_the_mapping_alone():
    given = from_shapes(delay=5)
    changes = {"groups.guests.count": np.uint8(7), "groups.0.delay": None, "site.obstacles": [shapely.box(5, 0, 6, 4)]}
    run = pedca.simulate(pedca.load_scenario(given, changes))
    assert (run["people"], run["start_time"].max()) == (7, 0)
    assert given == from_shapes(delay=5)


def test_coordinates_keep_every_digit_and_positions_may_be_an_array():
    x = 1 + 1e-9 / 3
    given = from_shapes(count=None, start=None, positions=np.array([[x, 2], [2, 3]]))
    run = pedca.simulate(pedca.load_scenario(given, {"site.areas.left": shapely.box(0, 0, x, 6)}))
    resolved = yaml.safe_load(run.attrs["scenario"])
    assert shapely.from_wkt(resolved["site"]["areas"]["left"]).bounds[2] == pytest.approx(x, abs=1e-15)
    assert resolved["groups"][0]["positions"] == [[x, 2], [2, 3]]


def test_paths_in_a_mapping_are_from_the_working_folder_or_its_own(monkeypatch):
    given = {"model": "floor_field", "groups": [{"count": 3, "source": "source_200", "goal": "goal_100"}]}
    pedca.load_scenario(given | {"site": {"file": "streets.map"}, "folder": DATA})
    monkeypatch.chdir(DATA)
    pedca.load_scenario(given | {"site": {"file": Path("streets.map")}})


@pytest.mark.parametrize(
    ("group", "changes", "message"),
    [
        ({"count": -1}, None, r"^scenario: groups\.0\.count should be greater"),
        ({"count": np.float64("nan")}, None, r"groups\.0\.count should be"),
        ({"count": np.True_}, None, r"groups\.0\.count should be a number"),
        ({"goal": "outt"}, None, r'^scenario\[groups\.0\.goal\]: the goal "outt" is no area.*"out"'),
        ({"speed": {1.2}}, None, r"groups\.0\.speed should be a number, text.* type set"),
        ({}, {"groups.0.cuont": 3}, r'^changes: unknown key "groups\.0\.cuont"\. Did you mean "count"'),
        ({}, {"groups.4.count": 3}, r"changes\[groups\.4\.count\]: .*has no entry"),
        ({}, {"site.walkable": shapely.Polygon()}, r"site\.walkable"),
    ],
)
def test_errors_name_the_key(group, changes, message):
    with pytest.raises(ValueError, match=message):
        pedca.load_scenario(from_shapes(**group), changes)


def test_a_mapping_that_holds_itself_is_refused():
    given = from_shapes()
    given["site"]["areas"]["again"] = given
    with pytest.raises(ValueError, match="nested more than 30"):
        pedca.load_scenario(given)
