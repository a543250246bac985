import json
import sqlite3

import numpy as np
import pandas as pd
import pytest
import shapely
import yaml
from shapely import affinity
from sites import alone, box, run, stair, two_floors, walk
from typer.testing import CliRunner

import pedca
from pedca.cli.app import app
from pedca.errors import InputError
from pedca.studies.execution.trials import scenario_from


def flight(degrees=0.0, gap=0.0):
    """5 m of floor, 5 m of stair, and 5 m of floor."""

    def turn(text):
        return affinity.rotate(shapely.from_wkt(text), degrees, origin=(0, 0)).wkt

    floors = {
        "up": {"level": 3, "walkable": turn(box(-1, 0, 5 - gap, 2)), "areas": {"top": turn(box(-1, 0, 0, 2))}},
        "down": {"level": 0, "walkable": turn(box(10, 0, 16, 2)), "areas": {"foot": turn(box(15, 0, 16, 2))}},
    }
    ends = {"top": ("up", "5 0, 5 2"), "bottom": ("down", "10 2, 10 0")}
    ends = {end: {"floor": floor, "edge": turn(f"LINESTRING ({edge})")} for end, (floor, edge) in ends.items()}
    return {"floors": floors, "stairs": [ends]}


@pytest.mark.parametrize(("degrees", "gap"), [(0, 0), (0, 0.04), (30, 0), (45, 0), (200, 0.03)])
@pytest.mark.parametrize(("start", "goal", "speed"), [(0, "foot", 0.69), (15, "top", 0.61)])
def test_a_stair_is_walked_at_its_own_speed_each_way(start, goal, speed, degrees, gap):
    point = affinity.rotate(shapely.Point(start, 1), degrees, origin=(0, 0))
    walker = {"positions": [[point.x, point.y]], "goal": goal, "speed": 1.34}
    _, record, tracks = walk({"site": flight(degrees, gap), "groups": [walker]})
    assert record.summary["egress_time"] == pytest.approx(10 / 1.34 + 5 / speed, abs=0.6)
    assert sorted(tracks["z"].iloc[[0, -1]]) == [0, 3]
    assert tracks["z"].diff().abs().max() < 0.4


def test_people_leave_the_stair_by_its_ends_alone():
    tracks = walk(two_floors({"count": 80}))[2]
    on_stair = tracks[tracks["z"].between(0.01, 2.99)]
    assert on_stair["x"].between(3.8, 9.2).all() and on_stair["y"].between(3, 5).all()
    assert tracks[tracks["z"] == 0].groupby("person")["x"].first().min() > 8.8
    assert tracks.groupby("person")["z"].diff().abs().max() < 0.4


def test_a_crowd_on_one_floor_does_not_touch_a_walker_on_another():
    walker = two_floors(alone(11.5, 1, floor="ground", speed=1.3))
    crowded = walker | {"groups": [*walker["groups"], {"count": 400, "start": "above", "goal": "room", "delay": 30}]}
    crowded["site"]["floors"]["first"]["areas"]["above"] = box(0, 0, 12, 8)
    lone, beneath = (walk(data)[2].query("person == 0") for data in (walker, crowded))
    assert lone[["x", "y"]].to_numpy().tolist() == beneath[["x", "y"]].to_numpy().tolist()


def test_a_narrower_stair_carries_fewer_and_fewer_than_the_level():
    def flow(width, **model):
        data = two_floors({"count": 120}, measure={"lines": {"foot": f"LINESTRING (9 3, 9 {3 + width})"}})
        data["site"]["stairs"] = [stair("first", f"4 3, 4 {3 + width}", "ground", f"9 3, 9 {3 + width}")]
        data["measure"]["lines"]["foot"] = {"floor": "ground", "shape": data["measure"]["lines"]["foot"]}
        return np.mean([run(data | {"model": model}, seed).arrays["flow"][0] for seed in range(4)])

    assert 0.6 < flow(1.2) < 0.7 * flow(2) and flow(2) < flow(2, stairs_down=1.34)


def test_measures_and_maps_keep_to_their_floor():
    lines = {name: {"floor": name, "shape": "LINESTRING (10 0, 10 8)"} for name in ("first", "ground")}
    areas = {"stair": "main", "room": "room", "beneath": {"floor": "ground", "shape": box(1.5, 0, 3, 8)}}
    data = two_floors(measure={"lines": lines, "areas": areas})
    data["groups"].append({"positions": [[11, y] for y in range(1, 8)], "floor": "ground", "goal": "out"})
    arrays = run(data).arrays
    assert arrays["crossings"][-1, 0] == 0 and arrays["crossings"][-1, 1] >= 7
    assert (arrays["density"][0] * [10, 24, 12]).round().tolist() == [0, 40, 0]
    assert 0.4 < np.nanmedian(arrays["speed"][:, 0]) < 0.69
    assert arrays["floor"].tolist() == ["ground", "first"]
    assert np.nanmax(arrays["peak_density"][1, :, 10:]) == 0 < np.nanmax(arrays["peak_density"][0, :, 10:])


def test_a_closed_stair_sends_people_down_the_other():
    data = two_floors(
        gates=[{"area": "main", "open": []}],
        measure={"lines": {"half_way": {"floor": "main", "shape": "LINESTRING (6 3, 6 5)"}}},
    )
    data["site"]["stairs"].append(stair("first", "4 6, 4 7.5", "ground", "9 6, 9 7.5"))
    record = run(data)
    assert record.summary["status"] == "complete" and record.arrays["crossings"].max() == 0


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "stairs.0.top.edge",
            "LINESTRING (4 13, 4 15)",
            r'top edge of the stair "main", at \(4, 14\).*"first".*5 m away',
        ),
        ("stairs.0.bottom.edge", "LINESTRING (12 3, 12 5)", r'bottom edge of the stair "main".* the floor "ground"'),
        ("stairs.0.top.edge", "LINESTRING (4 3, 4 4, 5 5)", r'top edge of the stair "main": it should be a straight'),
        ("stairs.0.top.edge", "LINESTRING (8 4, 10 4)", r'"main": its two edges should face each other'),
        ("stairs.0.top.floor", "frist", r'no floor "frist". Did you mean "first"'),
        ("stairs.0.name", "room", r'name "room" is used twice'),
        ("stairs", [], r'floor "first" has no way out'),
        ("floors.attic", {"level": 6, "walkable": box(0, 0, 4, 4)}, r'floor "attic" has no way out'),
        (
            "floors.first.areas.out",
            box(0, 0, 1, 1),
            r'name "out" is used twice: for an area on "ground", and on "first"',
        ),
        ("floors.first.level", -3, r'its top, "first" at -3 m, is not above'),
        ("floors.first.level", 300, r"steeper than 60 degrees"),
        ("floors.first.level", 1.5, r'"ground" and "first" lie over each other'),
        ("walkable", box(0, 0, 1, 1), r"with floors, walkable belongs under a floor"),
    ],
)
def test_a_faulty_building_is_refused_by_name(key, value, message):
    data = two_floors()
    *path, last = key.split(".")
    holder = data["site"]
    for part in path:
        holder = holder[int(part) if part.isdigit() else part]
    holder[last] = value
    with pytest.raises(InputError, match=message):
        scenario_from(data)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model": "force"}, 'the model "force" has no floors'),
        ({"groups": [{"positions": [[1, 1]], "goal": "out"}]}, 'could be on "ground" or on "first"'),
        ({"measure": {"lines": {"a": "LINESTRING (2 0, 2 8)"}}}, 'could be on "ground" or on "first"'),
    ],
)
def test_what_needs_a_floor_says_so(changes, message):
    with pytest.raises(InputError, match=message):
        scenario_from(two_floors() | changes)


def test_floors_come_from_files_in_their_own_units(tmp_path):
    (tmp_path / "floor.wkt").write_text(box(0, 0, 1200, 800))
    data = two_floors()
    data["site"]["floors"]["first"] = {
        "level": 3,
        "file": "floor.wkt",
        "unit": "cm",
        "areas": {"room": box(0, 0, 300, 800)},
    }
    data["site"]["stairs"][0]["top"]["edge"] = "LINESTRING (400 300, 400 500)"
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    ours = pedca.simulate(pedca.load_scenario(tmp_path / "a.yaml"))
    assert float(ours["egress_time"]) == run(two_floors()).summary["egress_time"]
    assert list(json.loads(ours.attrs["input_digests"])) == ["site.floors.first.file"]


def test_the_commands_work_floor_by_floor(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = two_floors(measure={"lines": {"below": {"floor": "ground", "shape": "LINESTRING (2 0, 2 8)"}}})
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(data))

    def command(text):
        result = CliRunner().invoke(app, text.split())
        assert result.exit_code == 0, result.output
        return result.stdout

    assert "stair  main: from first down to ground, 2.00 m wide" in command("check a.yaml --plot a.png")
    command("run a.yaml --trajectories --out a.nc")
    assert pedca.open_run("a.nc")["mean_density"].dims == ("floor", "y", "x")
    assert command("export a.nc a.sqlite").split() == ["a.ground.sqlite", "a.first.sqlite"]
    command("export a.nc a.txt")
    command("export a.nc ground.txt --floor ground")
    everything, ground = (pd.read_csv(name, sep=" ", comment="#", header=None) for name in ("a.txt", "ground.txt"))
    assert len(ground) == (everything[4] < 1).sum() > 0
    for name, count in (("ground", len(ground)), ("first", len(everything) - len(ground))):
        database = sqlite3.connect(f"a.{name}.sqlite")
        points = database.execute("SELECT pos_x, pos_y FROM trajectory_data").fetchall()
        floor = shapely.from_wkt(database.execute("SELECT wkt FROM geometry").fetchone()[0])
        database.close()
        assert len(points) == count and floor.geom_type == "Polygon" and floor.covers(shapely.multipoints(points))
    measured = json.loads(command("measure a.txt a.yaml --json"))["lines"]["below"]
    assert measured == {"crossed": 40, "flow": pytest.approx(float(pedca.open_run("a.nc")["flow"][0]), rel=1e-4)}
