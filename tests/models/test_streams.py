"""Streams that meet, and what must not matter: the lattice, and anything out of reach."""

import numpy as np
import pytest
from sites import box, case, room, run, walk

from pedca.measures.bottlenecks import bottlenecks_in
from pedca.measures.crushes import crushes_in
from pedca.measures.registry import warnings_in
from pedca.research.validation.experiments import streams
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from


def travel_times(record):
    return record.arrays["exit_time"] - record.arrays["start_time"]


@pytest.mark.parametrize(("name", "metres"), [("crossroads", 46), ("concourse", 46), ("corridor_both_ways", 31)])
def test_ordinary_demands_flow_freely(name, metres):
    record = run(case(name))
    assert record.summary["status"] == "complete" and warnings_in(record.arrays) == []
    assert metres / travel_times(record).mean() > 0.8


@pytest.mark.parametrize(("pace", "demand"), streams.ORDINARY_DEMAND.items())
def test_a_corridor_is_free_both_ways_and_at_twice_that_still_carries_and_clears(pace, demand):
    free, full = (streams.stream_row(streams.corridor_scenario(each, pace), 7) for each in (demand, 2 * demand))
    assert free["flow"] == pytest.approx(4 * demand, rel=0.05) and not free["crush"]
    assert full["flow"] >= 4 * 0.8 and full["cleared"]


def test_a_door_used_both_ways_passes_most_of_what_it_does_one_way():
    both = case("door_both_ways", measure={"lines": {"door": "LINESTRING (12 0, 12 8)"}})
    one = both | {"groups": [both["groups"][0] | {"count": 432, "rate": 2.4}]}
    flows = [np.mean([run(data, seed).arrays["flow"][0] for seed in range(5)]) for data in (both, one)]
    assert 0.65 <= flows[0] / flows[1] <= 1.05


def test_overloaded_crossings_clear():
    assert set(streams.crossing_trials(range(100, 106))["status"]) == {"complete"}


def test_two_pass_in_a_passage_too_narrow_for_two_by_rounding_each_other():
    data = room("crowd", obstacles=[box(2, 0, 10, 3.8), box(2, 4.2, 10, 8)], areas={"back": box(0, 0, 1, 8)})
    data["groups"] = [{"positions": [[3, 4]], "goal": "out"}, {"positions": [[9, 4]], "goal": "back"}]
    for seed in range(5):
        _, record, tracks = walk(data | {"groups": [each | {"speed": 1.2} for each in data["groups"]]}, seed)
        assert record.summary["egress_time"] < 25
        assert np.hypot(*tracks.groupby("person")[["x", "y"]].diff().dropna().to_numpy().T).max() < 0.6


def egress_time(width, middle=5.0, seeds=30):
    site = {"walkable": box(0, 0, 15, 10), "doors": {"main": {"at": [15, middle], "width": width}}}
    group = {"count": 100, "start": "everywhere", "goal": "main", "delay": {"min": 0, "max": 10}}
    scenario = scenario_from({"site": site, "groups": [group]})
    return np.mean([run_scenario(scenario, seed).summary["egress_time"] for seed in range(seeds)])


@pytest.mark.slow
def test_a_door_passes_as_many_wherever_it_lies_on_the_cells():
    times = [egress_time(1.0, middle) for middle in (5, 5.03, 5.1, 5.16)]
    assert max(times) < 1.03 * min(times)


@pytest.mark.slow
@pytest.mark.parametrize("width", [0.6, 1.0, 1.4])
def test_a_wider_door_is_no_slower(width):
    assert egress_time(width) < 1.02 * egress_time(width - 0.02)


def test_two_goals_behind_one_door_pass_no_more_than_one():
    def flow(goals):
        walls = ["LINESTRING (6 0, 6 3.5)", "LINESTRING (6 4.5, 6 8)"]
        data = room("crowd", obstacles=walls, areas={"south": box(11, 0, 12, 2), "north": box(11, 6, 12, 8)})
        data["groups"] = [{"count": 50, "start": "left", "goal": goal} for goal in goals]
        data["measure"] = {"lines": {"door": "LINESTRING (6 3.5, 6 4.5)"}}
        return np.mean([run(data, seed).arrays["flow"][0] for seed in range(8)])

    assert flow(["south", "north"]) == pytest.approx(flow(["south", "south"]), rel=0.07)


def test_a_sealed_room_changes_nothing():
    wide, narrow = case("sealed_room"), case("sealed_room")
    narrow["site"]["obstacles"][-1] = {"box": [32, 0.8, 44, 8]}
    np.testing.assert_array_equal(run(wide).arrays["exit_time"], run(narrow).arrays["exit_time"])


def test_people_behind_a_wall_change_nothing():
    both = case("through_a_wall")
    alone = both | {"groups": both["groups"][:1]}
    np.testing.assert_array_equal(run(both).arrays["exit_time"][:10], run(alone).arrays["exit_time"])


def test_classes_that_keep_together_make_no_crush():
    record = run(case("school"))
    assert record.summary["status"] == "complete" and not crushes_in(record.arrays)
    assert bottlenecks_in(record.arrays)[0]["name"] == "out"
