"""Devices beside each other, under commands, and when they are full or shut."""

import json

import numpy as np
import pytest
from sites import case, run, walk
from venues import box, gate_line, tower

import pedca
from pedca.errors import InputError
from pedca.measures.egress import ending_warnings
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from


def runs(data, seeds=10):
    scenario = scenario_from(case(f"queues/{data}") if isinstance(data, str) else data)
    return [run_scenario(scenario, seed) for seed in range(seeds)]


def room_with(doors, **keys):
    site = {"walkable": box(0, 0, 12, 8), "areas": {"room": box(0.5, 0.5, 7, 7.5)}, "doors": doors}
    return {"site": site} | keys


@pytest.mark.parametrize(("name", "within"), [("two_lifts", 70), ("gate_line_lock", 60), ("one_way_signal", 90)])
def test_nobody_is_left_behind(name, within):
    assert all(record.summary["egress_time"] < within for record in runs(name, 20))


def test_someone_who_has_been_served_gets_through():
    for record in runs("served_but_stuck"):
        assert (record.arrays["exit_time"] - record.arrays["gate_time"][0]).max() < 25


def test_someone_who_is_sent_elsewhere_ends_their_service_once():
    doors = {"east": {"at": [12, 4], "width": 1.2}, "west": {"at": [0, 4], "width": 1.2}}
    data = room_with(
        doors, gates=[{"area": "east", "service": 60}], groups=[{"count": 6, "start": "room", "goal": "east"}]
    )
    simulation = pedca.Simulation(scenario_from(data))
    simulation.advance(15)
    simulation.set_goal(simulation.people, "west")
    done = simulation.finish()
    assert done.gate_people.item() == 1 and 65 < done.egress_time < 80


@pytest.mark.parametrize("held", ["a", "b", "ab"])
def test_a_gate_that_is_held_open_has_its_capacity_again(held):
    doors = {"a": {"at": [8, 2], "width": 1}, "b": {"at": [8, 4], "width": 1}, "out": {"at": [12, 3], "width": 1}}
    gates = [{"area": ["a", "b"], "cycle": {"open": 10, "closed": 10}, "capacity": 5}]
    data = room_with(doors, gates=gates, groups=[{"count": 20, "start": "room", "goal": "out"}])
    data["site"]["obstacles"] = {"line": [[8, 0], [8, 8]]}
    simulation = pedca.Simulation(scenario_from(data))
    for area in held:
        simulation.set_gate(area, open=True)
    times = simulation.finish().gate_time.min("gate").values
    assert np.bincount((times // 20).astype(int)).tolist() == [5, 5, 5, 5]


@pytest.mark.parametrize("choose", ["nearest", "quickest", "random"])
def test_people_take_another_exit_once_one_is_full_for_good(choose):
    data = case("queues/full_gate_for_good")
    data["groups"][0]["choose"] = choose
    for record in runs(data, 3):
        assert record.summary["status"] == "complete" and record.arrays["gate_people"].tolist() == [10]


def test_a_gridlock_says_who_waits_where_for_what():
    data = case("queues/full_gate_for_good")
    data["groups"][0]["goal"] = "east"
    (warning,) = ending_warnings(run(data).summary)
    assert "20 of 30" in warning and "20 at (2" in warning and 'waiting for "east", which is full' in warning
    data["gates"] = [{"area": "east", "open": [[0, 8]]}]
    assert (
        'no way to their goal since "east" shut'
        in json.loads(pedca.simulate(scenario_from(data)).attrs["warnings"])[-1]
    )


def test_a_rate_never_speeds_a_door_up_and_a_higher_one_never_slows_it():
    def seconds(width, rate):
        gates = [{"area": "a", "rate": rate / 60}] if rate else []
        data = room_with({"a": {"at": [12, 4], "width": width}}, gates=gates)
        data["groups"] = [{"count": 60, "start": "everywhere", "goal": "a"}]
        return np.mean([record.summary["egress_time"] for record in runs(data)])

    for width in (0.6, 0.69):
        times = [seconds(width, rate) for rate in (25, 35, 48, 60, None)]
        assert (np.diff(times) < 0.03 * np.array(times[1:])).all(), times
        assert times[0] == pytest.approx(60 * 60 / 25, rel=0.05)


def test_at_a_line_of_desks_people_stand_in_lines_and_are_served_in_order():
    _, record, tracks = walk(case("queues/search_lanes"))
    assert np.nanmax(record.arrays["gate_longest_wait"]) == pytest.approx(625 - 625 / 1.25, rel=0.2)
    waiting = tracks.query("frame == 750 and -6 < y < -1")
    off_line = np.abs(waiting["x"].to_numpy()[:, None] - [12, 14, 16, 18]).min(axis=1)
    assert len(waiting) > 25 and (off_line < 0.45).mean() > 0.85


def test_a_crowd_at_a_gate_line_keeps_its_order():
    data = gate_line(2, count=150, group={"start": None, "source": "west", "rate": 1.2}, rate="20/min")
    waits = run(data).arrays["gate_longest_wait"]
    assert waits.max() == pytest.approx(150 / (40 / 60) - 150 / 1.2, rel=0.2)


@pytest.mark.slow
def test_a_narrow_platform_takes_its_full_load_as_fast_as_opposite_streams_can():
    """1,440 people pass the 2.5 m that those who wait leave free, at 0.8 a second for each metre or more."""
    for record in runs("platform", 3):
        assert record.summary["egress_time"] < 60 + 1440 / (2.5 * 0.8) + 60


def test_a_family_rides_in_one_car():
    for record in runs("family_in_lift"):
        assert np.ptp(record.arrays["gate_time"][0].reshape(2, 4), axis=1).max() < 4 * 1.2


def test_a_family_takes_one_bus():
    group = {"goal": "g0", "together": 4}
    for record in runs(
        gate_line(1, 2, count=24, group=group, cycle={"open": 30, "closed": 30, "offset": 20}, capacity=10), 5
    ):
        bus = (record.arrays["gate_time"][0].reshape(6, 4) - 20) // 60
        assert not np.ptp(bus, axis=1).any() and np.bincount(bus.ravel().astype(int)).tolist() == [8, 8, 8]


@pytest.mark.parametrize("cars", [2, 3])
def test_a_bank_of_lifts_carries_as_by_hand(cars):
    data = tower(count=60 * cars)
    data["site"]["lifts"] = {f"car_{each}": {"at": [12, 2 + 2.5 * each]} for each in range(cars)}
    arrays, round_trip = run(data).arrays, 2 * (10 / 1 + 1 + 5 + 1.2 * 10)
    assert arrays["gate_people"].tolist() == [60] * cars
    assert arrays["gate_flow"].sum() == pytest.approx(cars * 10 / round_trip, rel=0.05)


def test_one_car_of_a_bank_answers_one_call():
    data = tower(count=1)
    data["site"]["lifts"]["other"] = {"at": [12, 8]}
    assert np.count_nonzero(run(data).arrays["lift_level"].max(axis=0)) == 1


def test_a_lift_goes_out_of_service_by_a_gate_or_a_command():
    data = case("queues/lift_out_of_service")
    for record in runs(data, 3):
        assert record.summary["status"] == "complete" and 0 < np.nanmax(record.arrays["gate_time"]) < 60
    simulation = pedca.Simulation(scenario_from(data | {"gates": []}))
    simulation.set_gate("car", open=False)
    done = simulation.finish()
    assert done.status == "complete" and done.gate_people.item() == 0
    with pytest.raises(InputError, match=r'"car" is a lift.*only open or cycle'):
        scenario_from(data | {"gates": [{"area": "car", "rate": 1}]})


def test_a_car_that_is_too_small_for_a_wheelchair_is_warned_of():
    (warning,) = scenario_from(case("queues/wheelchair_in_tiny_lift")).warnings
    assert 'takes 3 places, and the lift "car" has 1' in warning
