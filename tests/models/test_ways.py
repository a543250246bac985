"""Choice of way, stops, populations and delays."""

import numpy as np
import pytest
from sites import alone, box, moves_through_walls, room, run, walk

from pedca.errors import InputError
from pedca.research.validation.experiments.trials import random_room
from pedca.research.validation.rimea.choice import two_exits
from pedca.studies.execution.trials import scenario_from


def mean_time(data, seeds=range(3)):
    return np.mean([run(data, seed).summary["egress_time"] for seed in seeds])


@pytest.mark.parametrize("one_goal", [False, True])
def test_quickest_empties_a_room_with_a_free_far_exit_a_quarter_sooner(one_goal):
    nearest, half, quickest = (
        mean_time(two_exits(one_goal, **keys))
        for keys in ({}, {"choose": "quickest", "informed": 0.2}, {"choose": "quickest"})
    )
    assert quickest < 0.75 * nearest
    assert quickest < half < nearest


def test_people_do_not_dither_between_exits():
    tracks = walk(two_exits(choose="quickest"))[2]
    sides = tracks.assign(side=np.sign(tracks["x"] - 15)).query("abs(x - 15) > 2").groupby("person")["side"]
    turns = sides.agg(lambda side: np.count_nonzero(np.diff(side)))
    assert (turns == 1).mean() > 0.25 and (turns > 1).mean() < 0.03 and turns.max() <= 2


def test_quickest_is_nearest_where_nobody_queues():
    assert run(room("crowd", group=alone(1, 4, choose="quickest"))).arrays["exit_time"] == pytest.approx(
        run(room("crowd", group=alone(1, 4))).arrays["exit_time"]
    )


def test_quickest_never_speeds_a_single_door_and_slows_it_little():
    walls, group = ["LINESTRING (8 0, 8 3.4)", "LINESTRING (8 4.6, 8 8)"], {"count": 150}
    times = [
        mean_time(room("crowd", obstacles=walls, group=group | {"choose": way})) for way in ("nearest", "quickest")
    ]
    assert times[0] < times[1] < 1.15 * times[0]


@pytest.mark.parametrize("seed", range(2000, 2015))
def test_a_random_room_empties_with_quickest(seed):
    data = random_room(seed)
    data["groups"][0]["choose"] = "quickest"
    scenario, record, tracks = walk(data, seed)
    assert record.summary["status"] == "complete" and moves_through_walls(scenario, tracks) == 0


@pytest.mark.parametrize("keys", [{"gates": [{"area": "far", "open": [[600, None]]}]}, {"avoid": "far"}])
def test_quickest_keeps_out_of_what_is_closed_or_avoided(keys):
    data = two_exits(choose="quickest", **({} if "gates" in keys else keys)) | (keys if "gates" in keys else {})
    arrays = run(data).arrays
    assert set(arrays["goal_names"][arrays["goal"]]) == {"near"}


STOPS = {"north": box(5, 6, 8, 8), "south": box(5, 0, 8, 2)}


def test_stops_are_passed_in_order_and_waited_in():
    group = alone(1, 4, speed=1.0, via=["south", {"area": "north", "wait": 200}])
    _, record, tracks = walk(room("crowd", areas=STOPS, group=group))
    south, north = (tracks.query(f"x > 4.9 and {where}")["frame"] * 0.4 for where in ("y < 2.1", "y > 5.9"))
    assert record.summary["status"] == "complete" and south.max() < north.min()
    assert 200 < north.max() - north.min() < 208  # and the walk back out


def test_the_goal_does_not_count_until_the_stops_are_passed():
    data = room(
        "crowd", areas={"out": box(5, 0, 6, 8), "far": box(11, 0, 12, 8)}, group=alone(1, 4, speed=1, via="far")
    )
    assert run(data).summary["egress_time"] == pytest.approx(15, abs=1)


def test_a_crowd_spreads_into_the_area_in_which_it_waits():
    group = {"count": 60, "via": [{"area": "hall", "wait": 60}]}
    data = room("crowd", areas={"hall": box(5, 0, 10, 8)}, group=group, measure={"areas": {"hall": "hall"}})
    record = run(data)
    assert record.arrays["density"][125, 0] * 40 >= 57 and 60 < record.summary["egress_time"] < 160


def test_a_stop_that_is_shut_for_good_is_skipped():
    data = room("crowd", areas=STOPS, group={"via": "north"}, gates=[{"area": "north", "open": [[0, 1]]}])
    assert run(data).summary["status"] == "complete"


@pytest.mark.parametrize(
    ("model", "group", "message"),
    [
        ("crowd", {"via": ["nroth"]}, 'the stop "nroth" is no area'),
        ("crowd", {"via": ["south", "cell"]}, 'no way from "south" to "cell"'),
        ("crowd", {"informed": 0.5}, "informed needs choose: quickest"),
        ("crowd", {"population": "adults", "speed": 1}, "population or speed"),
        ("crowd", {"delay": {"median": 5, "sd": 1}}, "both median and sigma"),
        ("force", {"via": "north"}, '"force" cannot honour "via". Remove it, or use crowd'),
    ],
)
def test_bad_keys_are_refused(model, group, message):
    cell = ["LINESTRING (9 8, 9 6.5, 10.5 6.5, 10.5 8)"]
    with pytest.raises(InputError, match=message):
        scenario_from(room(model, areas=STOPS | {"cell": box(9.2, 7, 10.3, 8)}, obstacles=cell, group=group))


@pytest.mark.parametrize(
    ("population", "least", "mean", "most"),
    [("adults", 1.07, 1.409, 1.62), ("over_50", 1.07, 1.255, 1.41), ("impaired", 0.37, 0.66, 1.06)],
)
def test_a_population_has_its_sources_speeds(population, least, mean, most):
    group = {"count": 4000, "start": None, "source": "left", "population": population}
    speeds = run(room("crowd", group=group, duration=1)).arrays["free_speed"]
    assert [speeds.min(), speeds.mean(), speeds.max()] == pytest.approx([least, mean, most], abs=0.012)


def test_delays_can_be_log_normal():
    data = {
        "site": {"walkable": box(0, 0, 40, 40), "areas": {"all": box(0, 0, 40, 40)}},
        "groups": [{"count": 3000, "start": "all", "goal": "all", "delay": {"median": 60, "sigma": 0.5}}],
    }
    logs = np.log(run(data).arrays["start_time"])
    assert (np.exp(logs.mean()), logs.std()) == pytest.approx((60, 0.5), rel=0.04)
