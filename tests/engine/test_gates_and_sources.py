import numpy as np
import pytest
from sites import alone, box, room, run, walk

from pedca.engine import clock
from pedca.errors import InputError

TWO_DOORS = {
    "obstacles": ["LINESTRING (6 1, 6 7)"],
    "areas": {"south": box(5.5, 0, 6.5, 1)},
    "group": alone(1, 0.5, speed=1),
}


def test_people_wait_at_a_cycle_and_go_round_any_other_closed_gate():
    waits = run(room(**TWO_DOORS, gates=[{"area": "south", "cycle": {"open": 10, "closed": 500, "offset": 500}}]))
    detours = run(room(**TWO_DOORS, gates=[{"area": "south", "open": [[500, None]]}]))
    assert 506 <= waits.summary["egress_time"] <= 507
    assert waits.arrays["waiting_fraction"][0] > 0.95
    assert detours.summary["egress_time"] < 25


def test_a_goal_that_comes_and_goes_takes_people_only_while_open():
    group = {"count": 60, "start": None, "source": "left", "rate": 0.5}
    record = run(room(group=group, gates=[{"area": "out", "cycle": {"open": 5, "closed": 25}}]))
    assert record.summary["status"] == "complete"
    assert set(record.arrays["exit_time"] % 30) <= {1, 2, 3, 4, 5}


def test_whoever_is_in_a_gate_as_it_closes_walks_out():
    record = run(room(areas={"hall": box(3, 0, 9, 8)}, group=alone(4, 4), gates=[{"area": "hall", "open": [[0, 1]]}]))
    assert record.summary["status"] == "complete"


def test_people_shut_in_during_a_run_are_a_gridlock_and_nobody_is_dropped():
    record = run(room(areas={"door": box(8, 0, 9, 8)}, gates=[{"area": "door", "open": [[0, 1]]}]))
    assert (record.summary["status"], record.arrays["on_site"][-1]) == ("gridlock", 30)
    assert np.isnan(record.summary["egress_time"])


def test_a_gate_that_never_opens_is_refused_before_the_run():
    with pytest.raises(InputError, match="30 of its 30 people"):
        run(room(areas={"door": box(8, 0, 9, 8)}, gates=[{"area": "door", "open": []}]))


def test_those_whose_drawn_goal_closes_take_another():
    data = room(areas={"side": box(8, 0, 9, 1)}, group={"goal": ["out", "side"], "choose": "random"})
    assert run(data | {"gates": [{"area": "side", "open": [[0, 1]]}]}).summary["status"] == "complete"


def test_a_long_pause_in_arrivals_is_no_gridlock():
    data = room(group=alone(1, 1, speed=0.2), site={"walkable": box(0, 0, 200, 8)}, areas={"out": box(199, 0, 200, 8)})
    assert run(data).summary["egress_time"] > 900


def test_a_run_stops_at_its_duration():
    summary = run(room(duration=3)).summary
    assert (summary["status"], summary["steps"], summary["person_steps"]) == ("time_limit", 3, 90)


def test_a_source_keeps_its_rate_and_a_queue_is_not_on_the_site():
    record = run(room("greedy", group={"count": 20, "start": None, "source": "left", "rate": 0.002}))
    np.testing.assert_allclose(record.arrays["start_time"], np.arange(20) * 500, atol=0.38)
    assert record.summary["person_seconds"] == pytest.approx(
        (record.arrays["exit_time"] - record.arrays["start_time"]).sum()
    )


def test_results_do_not_depend_on_the_slices(monkeypatch):
    data = room(measure={"areas": {"all": "left"}, "interval": 3})
    whole = walk(data)
    monkeypatch.setattr(clock, "PERSON_STEPS_A_SLICE", 1)
    monkeypatch.setattr("pedca.engine.setup.TRACK_ROWS_AT_ONCE", 1)
    sliced = walk(data)
    np.testing.assert_equal(whole[1].arrays, sliced[1].arrays)
    assert whole[2].equals(sliced[2])


def test_groups_that_share_a_start_fill_it_between_them():
    data = room(group={"count": 100})
    data["groups"].append({"name": "late", "count": 28, "start": "left", "goal": "out"})
    assert run(data).summary["arrived"] == 128
    data["groups"][1]["count"] = 29
    with pytest.raises(InputError, match="holds 28 beside the other groups"):
        run(data)


def test_spreads_are_drawn_as_stated():
    group = {"count": 5000, "start": None, "source": "left", "speed": {"mean": 0.5, "sd": 0.5}}
    speeds = run(room(group=group, duration=1)).arrays["free_speed"]
    assert speeds.min() == 0.153
    assert np.median(speeds) == pytest.approx(0.5, abs=0.03)
