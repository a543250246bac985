"""Solid bodies, opposite streams, crushes and bottlenecks."""

import json

import numpy as np
import pytest
import xarray as xr
import yaml
from scipy.spatial import cKDTree
from sites import DATA, ROOT, SHARED, box, case, needs_shared, room, run, walk

import pedca
from pedca.measures.bottlenecks import NO_OPENING, bottlenecks_in
from pedca.measures.crushes import crushes_in
from pedca.measures.registry import warnings_in
from pedca.research.validation.experiments import floor_plans
from pedca.research.validation.experiments.floor_plans import least_distance, least_lasting_distance
from pedca.simulation.running import ActiveRun, Listener, run_scenario
from pedca.site.walls import blocked
from pedca.studies.execution.trials import scenario_from

PACES = ["drill", "design", "laboratory"]


def densest(tracks):
    """People a square metre, in any square of 2 x 2 m that has a person near its corner."""
    places = np.column_stack([tracks["x"], tracks["y"], 10.0 * tracks["frame"]])[tracks["frame"] % 5 == 0]
    return cKDTree(places).query_ball_point(np.add(places, (0.99, 0.5, 0)), 1, p=np.inf, return_length=True).max() / 4


def test_a_queue_at_a_narrow_door_is_a_bottleneck_and_no_crush(pedca_command):
    result = pedca_command("run", DATA / "cases/narrow_door.yaml", "--json")
    found = json.loads(result.out)
    flow = found["lines"]["door"]["flow"]
    assert flow < 1.05 and found["crushes"] == [] and not result.err
    expected = {"x": 12, "y": 5, "width": 0.8, "people": 300, "flow": flow, "design_flow": 0.65}
    assert [found["bottlenecks"][0].pop(key) for key in ("floor", "name", "kind")] == [None, "", "opening"]
    assert found["bottlenecks"] == [pytest.approx(expected, rel=0.03)]


@pytest.mark.parametrize("pace", PACES)
def test_a_large_queue_is_no_crush_at_any_pace(pace):
    data = case("narrow_door", pace, duration=200)
    data["groups"][0]["count"] = 400
    assert not crushes_in(run(data).arrays)


def test_the_tower_is_near_its_hand_calculation_and_loses_its_time_on_the_stairs():
    record = run(case("tower"))
    assert record.summary["egress_time"] == pytest.approx(580, rel=0.15)
    found = bottlenecks_in(record.arrays, ("waiting",))
    assert (
        found[0]["kind"] == "stair"
        and found[0]["name"]
        and found[0]["design_flow"] == pytest.approx(0.909)
        and found[0]["floor"].startswith("f")
    )
    assert sum(each["waiting"] * (each["kind"] == "stair") for each in found) > 0.7 * sum(
        each["waiting"] for each in found
    )


def test_the_theatre_is_near_its_hand_calculation_and_its_bodies_keep_apart():
    _, record, tracks = walk(case("theatre"))
    assert record.summary["egress_time"] == pytest.approx(160, rel=0.2)
    assert least_distance(tracks) >= 0.3


def test_a_calm_queue_between_rows_of_seats_is_no_denser_than_elsewhere():
    assert np.nanmax(run(case("theatre")).arrays["peak_density"]) <= 8


def test_of_two_doors_in_a_row_the_narrower_is_blamed_though_the_queue_reaches_through_the_other():
    walls = [
        f"LINESTRING ({x} {a}, {x} {b})"
        for x, half in ((6, 0.8), (7.8, 0.35))
        for a, b in ((0, 4 - half), (4 + half, 8))
    ]
    walls += [box(6, 0, 7.8, 2.5), box(6, 5.5, 7.8, 8)]
    first, *others = bottlenecks_in(run(room("crowd", obstacles=walls, group={"count": 120})).arrays, ("waiting",))
    assert first["width"] == pytest.approx(0.7) and first["waiting"] > 5 * sum(each["waiting"] for each in others)


def test_a_queue_at_a_goal_that_is_no_gap_in_a_wall_is_warned_of():
    on_the_wall = room("crowd", areas={"out": box(11.7, 3.5, 12, 4.5)}, group={"count": 80})
    in_a_gap = room("crowd", obstacles=[box(11, 0, 12, 3.5), box(11, 4.5, 12, 8)], group={"count": 80})
    in_a_gap["site"]["areas"]["out"] = box(11.7, 3.5, 12, 4.5)
    assert (warnings_in(run(on_the_wall).arrays), warnings_in(run(in_a_gap).arrays)) == ([NO_OPENING], [])


def test_a_thick_door_just_behind_another_opening_counts_each_person_once():
    walls = [box(8, 0, 8.3, 3.5), box(8, 4.5, 8.3, 8), box(7.75, 0, 8, 1.5), box(7.75, 6.5, 8, 8)]
    listed = bottlenecks_in(run(room("crowd", obstacles=walls, group={"count": 80})).arrays)
    assert [each["people"] for each in listed if each["width"] == 1] == [80]


def test_those_who_are_jostled_across_a_gap_count_once():
    assert max(each["people"] for each in bottlenecks_in(run(case("bottleneck_counts_twice")).arrays)) == 40


def test_the_bottlenecks_of_the_station_are_its_escalators_and_doors_by_name():
    scenario = pedca.load_scenario(ROOT / "config/scenarios/station.yaml")
    record = run_scenario(scenario, 0)
    listed = bottlenecks_in(record.arrays)
    assert record.summary["status"] == "complete"  # two who reach a narrow gate abreast must not block it
    assert {each["name"] for each in listed[:2]} == {"up_1", "up_2"}
    assert {each["kind"] for each in listed} <= {"escalator", "door"}


def test_gaps_beside_columns_in_the_queue_for_a_door_are_no_bottlenecks():
    columns, doors = [box(9.5, y, 9.9, y + 0.4) for y in (2, 3.8, 5.6)], {"main": {"at": [12, 4], "width": 0.9}}
    data = room("crowd", obstacles=columns, site={"doors": doors}, group={"count": 150, "goal": "main"})
    assert [(each["kind"], each["name"]) for each in bottlenecks_in(run(data).arrays)] == [("door", "main")]


def test_without_a_queue_there_is_no_bottleneck():
    walls = ["LINESTRING (6 0, 6 3)", "LINESTRING (6 5, 6 8)"]
    assert bottlenecks_in(run(room("crowd", obstacles=walls, group={"count": 6})).arrays) == []


def test_a_busy_crossing_clears_with_solid_bodies():
    _, record, tracks = walk(case("crossing"))
    assert record.summary["status"] == "complete"
    assert least_lasting_distance(tracks) >= 0.2 and densest(tracks) <= 8
    assert all(each["people"] <= 720 for each in bottlenecks_in(record.arrays))


def test_opposite_streams_that_keep_squeezing_past_each_other_are_a_crush_under_its_density():
    data = case("door_both_ways", measure={"crush": 20}, duration=150)
    data["groups"] = [group | {"rate": 3} for group in data["groups"]]
    worst = crushes_in(run(data).arrays)[0]
    assert abs(worst["x"] - 12) < 3 and worst["seconds"] >= 30 and worst["density"] > 5


def test_a_crush_is_warned_of_and_stored(pedca_command, tmp_path):
    result = pedca_command(
        "run", DATA / "cases/narrow_door.yaml", "--set", "groups.0.push=1", "--json", "--out", "run.nc"
    )
    crushes = json.loads(result.out)["crushes"]
    assert set(crushes[0]) == {"x", "y", "floor", "start", "seconds", "density"}
    assert "a crush at" in result.err and "egress time is unreliable" in result.err
    assert crushes_in(xr.load_dataset(tmp_path / "run.nc")) == crushes
    with pytest.warns(UserWarning, match="a crush at"):
        pedca.simulate(pedca.load_scenario(case("narrow_door", duration=60), {"groups.0.push": 1}))


@pytest.mark.parametrize(("limit", "delay", "seconds"), [(6, 30, 30), (6.5, 30, None), (6, 8, None)])
def test_a_crush_needs_its_density_for_ten_seconds(limit, delay, seconds):
    """25 people stand on 4 m². That is by choice, unless one of them has started."""
    group = {"count": None, "start": None, "delay": delay}
    group["positions"] = [[2.1 + 0.4 * column, 3.1 + 0.4 * row] for column in range(5) for row in range(5)]
    data = room("crowd", group=group, areas={"spot": box(2.8, 3.8, 3, 4)}, measure={"crush": limit})
    assert not crushes_in(run(data).arrays)
    data["groups"].append(
        {"positions": [group["positions"].pop(12)], "via": {"area": "spot", "wait": delay}, "goal": "out"}
    )
    found = crushes_in(run(data).arrays)
    crush = {"x": 3, "y": 4, "floor": None, "start": 0, "seconds": seconds, "density": 6.25}
    assert found == ([pytest.approx(crush, abs=2.01)] if seconds else [])
    assert all(each["density"] == 6.25 and (each["x"], each["y"]) == (3, 4) for each in found)


def test_a_gridlock_of_many_is_a_crush_and_one_of_a_few_is_not():
    def shut_in(count):
        walls = ["LINESTRING (6 0, 6 3.5)", "LINESTRING (6 4.5, 6 8)"]
        data = room("crowd", obstacles=walls, areas={"door": box(5.9, 3.5, 6.1, 4.5)}, group={"count": count})
        return run(data | {"gates": [{"area": "door", "open": [[0, 1]]}]})

    many, few = shut_in(60), shut_in(3)
    assert many.summary["status"] == few.summary["status"] == "gridlock"
    assert (len(crushes_in(many.arrays)), len(crushes_in(few.arrays))) == (1, 0)


@pytest.mark.parametrize("pace", PACES)
def test_opposite_streams_share_a_door(pace):
    _, record, tracks = walk(case("two_way_door", pace))
    first_half = record.arrays["group"][np.argsort(record.arrays["crossing_time"][0])[:50]]
    assert record.summary["status"] == "complete" and least_lasting_distance(tracks) >= 0.2
    assert bottlenecks_in(record.arrays)[0]["people"] == 100 and 0.2 < first_half.mean() < 0.8


@pytest.mark.parametrize("pace", PACES)
def test_those_who_find_a_stop_full_wait_outside(pace):
    _, record, tracks = walk(case("stop_overfills", pace))
    assert record.summary["status"] == "complete" and least_distance(tracks) >= 0.2
    assert record.arrays["density"].max() <= 6.5 and not crushes_in(record.arrays)
    assert record.summary["egress_time"] > 2 * 30


def test_all_get_through_a_narrow_corridor_against_each_other():
    scenario = scenario_from(case("counterflow"))
    assert {run_scenario(scenario, seed).summary["status"] for seed in range(20)} == {"complete"}


def test_two_on_one_spot_are_warned_of_and_parted():
    scenario, _, tracks = walk(case("same_spot"))
    assert "some positions are taken" in scenario.warnings[0] and least_distance(tracks) >= 0.2


def test_nobody_is_stuck_or_too_close_on_random_floors():
    """Some of these have hairpins round thin walls, or narrow doors that a fast walker can miss."""
    runs = floor_plans.floor_trials([*range(24), 37, 54, 63, 92, 119, 121, 189, 191, 210, 213, 243, 389, 10225])
    assert set(runs["status"]) == {"complete"} and runs["least_lasting_distance"].min() >= 0.2
    assert not runs["through_a_wall"].any()


@pytest.mark.parametrize(
    "file",
    [
        ROOT / "data/raw/maps/village_hall.wkt",
        *(
            pytest.param(SHARED / "maps/floorplans" / name, marks=needs_shared)
            for name in ("ISO-Office.dxf", "BUW.wkt")
        ),
    ],
    ids=lambda file: file.name,
)
def test_nor_on_real_ones(file):
    scenarios = [scenario_from(floor_plans.streams_across(file, seed)) for seed in range(3)]
    runs = [each for scenario in scenarios for each in floor_plans.outcomes(scenario, range(10))]
    assert all(each["status"] == "complete" and each["least_lasting_distance"] >= 0.2 for each in runs)


@pytest.mark.parametrize(("plan", "seed"), [(9, 6), (63, 1), (92, 2), (121, 9)])
def test_a_persons_cell_is_never_behind_a_wall(plan, seed):
    scenario = scenario_from(floor_plans.random_floor(plan))
    clock, lattice = ActiveRun(scenario, seed, Listener()).clock, scenario.setup.model.lattice
    while clock.status == "running":
        clock.advance_to(clock.step + 1)
        people = clock.run.people[clock.run.people.exit_step < 0]
        assert not blocked(lattice.walls, np.column_stack([people.x, people.y]), lattice.points[people.cell]).any()


@needs_shared
def test_the_study_that_init_writes_for_a_real_office_has_three_paces_and_leaves_nobody(pedca_command, tmp_path):
    pedca_command("init", "work", "--plan", SHARED / "maps/floorplans/ISO-Office.dxf")
    variants = yaml.safe_load((tmp_path / "work/config/studies/iso-office.yaml").read_text())["variants"]
    assert [changes["model.pace"] for changes in variants.values()] == PACES
    for changes in variants.values():
        scenario = pedca.load_scenario(tmp_path / "work/config/scenarios/iso-office.yaml", changes=changes)
        assert {run_scenario(scenario, seed).summary["status"] for seed in range(30)} == {"complete"}
