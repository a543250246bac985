import numpy as np
import pytest
from sites import run, walk
from venues import box, flight, tower, two_levels

import pedca
from pedca.measures.registry import warnings_in
from pedca.studies.execution.trials import scenario_from


def escalator(name="escalator", width=1.0, middle=5, **keys):
    return flight(name, middle - width / 2, middle + width / 2, escalator={"direction": "up"} | keys)


def rides(record):
    return np.abs(np.diff(record.arrays["crossing_time"], axis=0))[0]


@pytest.mark.parametrize(
    ("width", "speed", "direction", "a_minute"),
    [
        (1.0, 0.46, "up", 68),
        (1.0, 0.61, "down", 90),
        (0.6, 0.46, "down", 34),
        (0.6, 0.61, "up", 45),
        (1.0, 0.75, "up", 111),
    ],
)
def test_an_escalator_carries_fruins_capacity(width, speed, direction, a_minute):
    record = run(
        two_levels(escalator(width=width, speed=speed, direction=direction), upward=direction == "up", count=150)
    )
    assert 60 * record.arrays["flow"].mean() == pytest.approx(a_minute, rel=0.05)  # at its two ends
    assert 60 * record.arrays["gate_flow"][0] == pytest.approx(a_minute, rel=0.05)
    assert np.percentile(rides(record), 70) == pytest.approx(12 / speed, rel=0.05)


def test_the_given_share_walks():
    record = run(two_levels(escalator(walking=0.3), count=300, group={"delay": {"min": 0, "max": 900}, "speed": 1.34}))
    walks = rides(record) < 20
    assert walks.mean() == pytest.approx(0.3, abs=0.07)
    assert np.median(rides(record)[walks]) == pytest.approx(1.3 / 0.433 + 9.1 / (0.433 + 0.61), rel=0.05)


def test_nobody_goes_against_an_escalator():
    data = two_levels(escalator(), flight("stair", 0, 1.5), upward=False, count=30, group={"choose": "quickest"})
    record = run(data)
    assert record.summary["status"] == "complete"
    assert record.arrays["gate_people"].tolist() == [0]


def test_a_queue_sends_people_to_the_stair_and_the_next_escalator():
    record = run(two_levels(escalator("one"), escalator("two", middle=3), flight("stair", 6.5, 8), count=200))
    carried = record.arrays["gate_people"]
    assert min(*carried, 200 - carried.sum()) > 35


def test_a_blocked_escalator_is_reported():
    data = two_levels(escalator(), count=120)
    data["site"]["floors"]["high"] |= {
        "obstacles": {"line": [[24.4, 0], [24.4, 12]]},
        "doors": {"gap": {"at": [24.4, 5], "width": 0.6}},
    }
    data["site"]["floors"]["high"]["walkable"] = box(22.4, 3, 34, 7)
    assert 'could not get off the escalator "escalator"' in " ".join(warnings_in(run(data).arrays))


@pytest.mark.parametrize("lift", [{}, {"evacuation": True, "at": [6, 5]}, {"speed": 5, "capacity": 6, "door_time": 8}])
def test_a_lifts_round_trip_is_as_by_hand(lift):
    keys = {"speed": 1, "capacity": 10, "door_time": 5} | lift
    travel = 10 / keys["speed"] + keys["speed"] if keys["speed"] ** 2 < 10 else 2 * 10**0.5
    round_trip = 2 * (travel + keys["door_time"] + 1.2 * keys["capacity"])
    arrays = run(tower(**lift)).arrays
    assert np.diff(np.sort(arrays["gate_time"][0])[:: keys["capacity"]]) == pytest.approx(round_trip, rel=0.01)
    assert arrays["gate_flow"][0] == pytest.approx(keys["capacity"] / round_trip, rel=0.05)
    assert arrays["lift_load"].max() == keys["capacity"]
    assert not warnings_in(arrays)


def test_an_evacuation_lift_empties_the_highest_floor_first():
    _, record, tracks = walk(tower(3, 4, 60, evacuation=True))
    level, boarded = tracks.query("frame == 0").sort_values("person")["z"].to_numpy(), record.arrays["gate_time"][0]
    order = level[np.argsort(boarded)]
    assert (np.diff(order[10:]) <= 0).all()  # its first trip is to the first call


def test_a_lift_takes_people_both_ways_and_on_its_way():
    data = tower(3, 4, 30)
    data["groups"].append({"count": 12, "source": "out", "rate": 0.2, "goal": "room_2"})
    record = run(data)
    assert record.summary["status"] == "complete"
    assert record.arrays["gate_people"][0] == 42


def test_two_lifts_share_the_queue():
    data = tower(count=80)
    data["site"]["lifts"]["other"] = {"at": [12, 8]}
    assert run(data).arrays["gate_people"].tolist() == pytest.approx([40, 40], abs=10)


def test_routes_weigh_a_lift_against_the_stairs_by_time():
    def by_lift(count, group=None, **lift):
        return run(tower(8, 3.5, count, {"start": "room_8"} | (group or {}), True, **lift)).arrays["gate_people"][0]

    assert by_lift(3, speed=3) == 3
    assert by_lift(3, speed=0.3) == 0
    assert by_lift(3, {"avoid": "lift"}, speed=3) == 0
    assert 5 <= by_lift(100, speed=3) <= 40  # the rest see the queue, and walk


def test_someone_in_a_lift_is_counted_and_shown_but_crowds_no_tile():
    data = tower(count=10) | {
        "measure": {"snapshots": [36], "areas": {"door": {"floor": "ground", "box": [11, 4, 12, 6]}}}
    }
    simulation = pedca.Simulation(scenario_from(data), trajectories=True)
    simulation.advance(36)
    people = simulation.people
    assert people["using"].tolist() == ["lift"] * 10
    assert 0 < people["z"].iloc[0] < 10
    simulation.set_goal(people.index[:2], "room_1")
    done = simulation.finish()
    assert int(done.on_site.sel(time=36, method="nearest")) == int(done.snapshot_x.notnull().sum()) == 10
    assert done.track_z[done.track_frame == 90].values == pytest.approx(people["z"])
    assert float(done.density.max()) <= 1.5
    assert done.goal.values.tolist() == ["room_1"] * 2 + ["out"] * 8


def test_a_wheelchair_takes_three_places():
    arrays = run(tower(count=7, group={"population": "wheelchair"})).arrays
    assert arrays["lift_load"].max() == 3
    assert np.isfinite(arrays["exit_time"]).all()
