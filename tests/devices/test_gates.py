"""Gates that limit or direct people, against hand calculations."""

import numpy as np
import pytest
import yaml
from sites import DATA, run, walk
from venues import box, gate_line, platform

import pedca
from pedca.devices import tables
from pedca.measures.registry import warnings_in
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from

STEP = 0.4


def entries(record, gate=0):
    times = record.arrays["gate_time"][gate]
    return np.sort(times[np.isfinite(times)]).astype(float)


def case(name):
    return yaml.safe_load((DATA / "cases" / f"{name}.yaml").read_text())


@pytest.mark.parametrize(
    ("width", "depth", "rate"), [(0.55, 1.2, 15), (0.55, 1.2, 25), (0.6, 1.2, 30), (1.2, 0.2, 50), (1.2, 0.02, 70)]
)
def test_a_rate_is_met_under_a_queue_and_never_exceeded(width, depth, rate):
    records = [run(gate_line(1, width, depth, 80, rate=f"{rate}/min"), seed) for seed in range(5)]
    for name in ("flow", "gate_flow"):
        assert np.mean([each.arrays[name][0] for each in records]) == pytest.approx(rate / 60, rel=0.04)
    for record in records:
        early = np.arange(80) * 60 / rate - entries(record)
        assert (early - np.minimum.accumulate(early)).max() <= 3 * STEP + 1e-4  # over any stretch of time
        assert not warnings_in(record.arrays)


def test_a_high_rate_does_not_speed_up_a_door_and_the_run_says_so():
    plain, limited = (run(gate_line(1, 1.2, 0.2, 120, **gate)) for gate in ({}, {"rate": 3}))
    assert limited.arrays["flow"][0] < 1.05 * plain.arrays["flow"][0]
    assert "and not its 180" in warnings_in(limited.arrays)[0]


@pytest.mark.parametrize(("depth", "service"), [(1.0, 3), (1.0, 15), (0.05, 15)])
def test_a_service_passes_one_person_in_its_time(depth, service):
    record = run(gate_line(1, 0.8, depth, 30, service=service))
    assert np.diff(entries(record)) == pytest.approx(service, abs=1e-3)
    assert record.summary["egress_time"] == pytest.approx(30 * service, abs=12)
    assert record.arrays["gate_mean_wait"][0] == pytest.approx(29 / 2 * service, abs=8)


@pytest.mark.parametrize("keys", [{"goal": "g0"}, {"via": "g0"}])
def test_a_service_holds_at_a_goal_or_a_stop(keys):
    record = run(gate_line(1, 0.8, 1, 10, keys, service=15))
    assert record.summary["egress_time"] == pytest.approx(150, abs=12)
    assert not warnings_in(record.arrays)


@pytest.mark.parametrize(("service", "squared_variation"), [(10, 0), ({"weibull": [10, 1]}, 1)])
def test_a_desk_with_random_arrivals_has_the_wait_of_queueing_theory(service, squared_variation):
    """Pollaczek and Khinchine's formula, at a utilisation of 0.6."""
    group = {"start": None, "source": "west", "delay": {"min": 0, "max": 4000 * 10 / 0.6}, "speed": 1.3}
    scenario = scenario_from(gate_line(1, 0.8, 1, 4000, group, service=service))
    waits = [run_scenario(scenario, seed).arrays["gate_mean_wait"][0] for seed in range(3)]
    assert np.mean(waits) == pytest.approx(0.6 / (1 - 0.6) * 10 * (1 + squared_variation) / 2, rel=0.1)


def test_people_take_the_shortest_queue():
    data = gate_line(4, count=100, group={"start": "corner"}, rate="20/min")
    data["site"]["areas"]["corner"] = box(0, 0, 9, 3)
    record = run(data)
    assert record.arrays["gate_people"].min() >= 21
    assert record.summary["egress_time"] < 100 / (4 / 3) + 20


def test_the_security_lanes_share_the_queue():
    record = run(case("security_lanes"))
    assert record.arrays["gate_people"] == pytest.approx(50, abs=6)
    assert record.arrays["gate_flow"] == pytest.approx(0.1, rel=0.05)
    assert np.ptp(record.arrays["gate_longest_queue"]) <= 6


def test_one_way_gates_part_two_streams():
    data = gate_line(2, count=20, toward=[16, 4])
    data["gates"] = [{"area": "g0", "toward": [16, 4]}, {"area": "g1", "toward": [0, 4]}]
    for choose in ("nearest", "quickest"):
        data["groups"][1:] = [{"count": 20, "start": "beyond", "goal": "west", "choose": choose}]
        record = run(data)
        assert record.summary["status"] == "complete"
        assert (
            np.isfinite(record.arrays["gate_time"]) == [record.arrays["group"] == 0, record.arrays["group"] == 1]
        ).all()


def test_gates_in_series_each_hold_everyone():
    data = gate_line(2, 0.8, 3, 20, service=4)
    areas = data["site"]["areas"]
    for lane in range(2):
        _, south, _, north = areas[f"g{lane}"]["box"]
        areas |= {f"g{lane}": box(10.2, south, 10.8, north), f"h{lane}": box(12.2, south, 12.8, north)}
    data["gates"].append({"area": ["h0", "h1"], "service": 6})
    record = run(data)
    assert record.arrays["gate_people"].reshape(2, 2).sum(axis=1).tolist() == [20, 20]
    assert record.summary["egress_time"] == pytest.approx(10 * 6 + 10, abs=12)


def test_a_bus_takes_its_capacity_each_time():
    data = gate_line(1, 2, count=50, group={"goal": "g0"}, cycle={"open": 30, "closed": 30, "offset": 20}, capacity=20)
    record = run(data)
    assert np.bincount(((record.arrays["exit_time"] - 20) // 60).astype(int)).tolist() == [20, 20, 10]


def test_those_who_leave_go_first_and_the_front_stays_clear():
    _, record, tracks = walk(platform())
    times, is_leaving = record.arrays["gate_time"], record.arrays["group"] == 0
    assert record.summary["status"] == "complete"
    assert (np.nanmax(times[:, is_leaving], axis=1) < np.nanmin(times[:, ~is_leaving], axis=1)).all()
    assert np.isfinite(times[:, ~is_leaving]).sum(axis=1).min() >= 6
    before = tracks.query("frame == 99 and person >= 60")
    in_front = (np.abs(before["x"].to_numpy()[:, None] - [8, 18, 28]).min(axis=1) < 0.6) & (before["y"] > 4.8)
    assert len(before) == 40
    assert in_front.sum() <= 1  # on their way past


def test_capacity_counts_only_those_who_board():
    record = run(platform(capacity=25))
    assert np.bincount(((np.nanmin(record.arrays["gate_time"][:, 60:], axis=0) - 40) // 80).astype(int)).tolist() == [
        25,
        15,
    ]


def test_passengers_who_appear_in_the_gate_go_first():
    data = gate_line(1, 2, 3, count=15, group={"goal": "g0"}, open=[[20, None]], out_first=True)
    data["site"]["obstacles"].append(box(13, 0, 16, 8))
    data["groups"].append({"count": 15, "source": "g0", "goal": "west"})
    record = run(data)
    assert record.summary["status"] == "complete"
    assert record.arrays["exit_time"][:15].min() > record.arrays["start_time"][15:].max()


def test_the_platform_uses_all_its_doors_and_lets_people_off_first():
    data = case("platform")  # at half its load; `test_queues.py` has it in full
    data["groups"][0]["count"], data["groups"][1]["count"], data["groups"][1]["rate"] = 150, 225, 0.75
    record = run(data)
    times, is_leaving = record.arrays["gate_time"][:6], record.arrays["group"] == 0
    assert record.summary["status"] == "complete"
    assert min(np.isfinite(times[:, who]).sum(axis=1).min() for who in (is_leaving, ~is_leaving)) >= 5
    first = np.where(times < 180, times, np.nan)
    after_a_boarder = first[:, is_leaving] > np.fmin.reduce(first[:, ~is_leaving], axis=1)[:, None]
    assert after_a_boarder.sum() <= 2  # of 150: someone can come late from another door


def test_those_still_in_a_queue_count_at_the_end():
    record = run(gate_line(count=30, service=1000) | {"duration": 500})
    assert record.summary["status"] == "time_limit"  # a long service is no gridlock
    assert record.arrays["gate_longest_wait"][0] > 490
    assert record.arrays["gate_queue"][-1, 0] == 29


def test_a_lane_can_be_shut_during_a_run():
    simulation = pedca.Simulation(scenario_from(gate_line(2, count=40, rate=0.5)))
    simulation.advance(10)
    assert set(simulation.people["waits_for"]) >= {"g0", "g1"}
    simulation.set_gate("g0", open=False)
    simulation.add_people(0, 10)
    done = simulation.finish()
    assert done.gate_time.sel(gate="g0").max() <= 10
    assert int(done.gate_people.sum()) == int(done.arrived) == 50
    assert done.gate_flow.sel(gate="g1") == pytest.approx(0.5, rel=0.05)


def test_the_log_loses_nothing_when_it_is_emptied(monkeypatch):
    data = gate_line(2, 1.0, count=5, group={"via": ["beyond", "west"] * 3}, rate=1)
    whole = run(data)
    monkeypatch.setattr(tables, "LOGGED_AT_ONCE", 0)
    np.testing.assert_equal(run(data).arrays, whole.arrays)
    assert whole.arrays["gate_people"].sum() == 35


def test_someone_who_goes_through_a_gate_and_comes_back_counts_twice():
    record = run(gate_line(1, 1.2, 0.2, 3, group={"via": ["beyond"], "goal": "west"}, rate=1))
    assert record.arrays["gate_people"][0] == 6


def test_those_who_are_jostled_beside_a_door_never_slip_past_it():
    data = case("platform") | {"duration": 200}
    simulation = pedca.Simulation(scenario_from(data))
    for _ in range(100):
        simulation.advance(2)
        people, lattice = simulation._clock.run.people, simulation._clock.run.lattice
        here = simulation.people.index.to_numpy()
        assert (np.abs(lattice.points[people.cell[here]] - np.column_stack([people.x, people.y])[here]) < 0.7).all()
