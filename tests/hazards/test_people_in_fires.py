import json

import numpy as np
import pytest
from fires import burn, corridor, one_at, reversals, track, with_fire
from venues import box, flight, two_levels

import pedca
from pedca.errors import InputError
from pedca.measures.registry import totals_of
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
POISON = {"co": 1000, "co2": 2, "o2": 15}


def warnings_of(run):
    return " ".join(json.loads(run.attrs["warnings"]))


@pytest.mark.parametrize(
    ("law", "extinction", "speed"),
    [
        ("frantzich_nilsson", 3, 1.25 * (1 - 0.0807 * 3)),
        ("frantzich_nilsson", 20, 0.125),
        ("fridolf", 0.6, 1.25),
        ("fridolf", 2, 1.25 - 0.34 * 2),
        ("fridolf", 100, 1.25 - 0.34 * 2.98),
    ],
)
def test_smoke_slows_by_its_law(tmp_path, law, extinction, speed):
    run = burn(tmp_path, corridor(**one_at(21)), ("everywhere", 0, extinction), speed_law=law)
    assert -np.diff(track(run)[0])[10:-2] / 0.4 == pytest.approx(speed, rel=2e-3)
    assert run.slowed_by_smoke.item() == (speed < 1.2)
    assert run.time_in_smoke.item() == pytest.approx(run.egress_time.item())


@pytest.mark.parametrize(
    ("air", "time"), [(POISON, 981.64), (POISON | {"hcn": 100}, 479.8), ({"temperature": 100}, 475.5)]
)
def test_a_dose_of_one_incapacitates(tmp_path, air, time):
    run = burn(tmp_path, corridor(**one_at(27, delay=2000)), ("s5", 0, air))
    assert run.status == "incapacitated" and np.isnan(run.egress_time) and np.isnan(run.start_time)
    assert run.incapacitated_time.item() == pytest.approx(time + 0.2, abs=0.25) == run.time.values[-1]
    assert run.least_margin == -np.inf and "incapacitates" in warnings_of(run)
    assert run.available_time.sel(x=27.5, y=1.5, method="nearest") == pytest.approx(0.3 * time, abs=0.05)


def test_doses_pass_one_if_they_do_not_incapacitate(tmp_path):
    run = burn(tmp_path, corridor(**one_at(27, delay=2000)), ("s5", 0, POISON), incapacitates=False)
    assert run.status == "complete" and run.gas_dose.item() == pytest.approx(2002 / 981.64, rel=1e-3)


def test_the_others_go_on_past_someone_who_falls(tmp_path):
    data = corridor(start="s8", goal="west", delay=20)
    data["groups"].append({"positions": [[22, 1.5]], "goal": "west", "speed": 0.2})
    run = burn(tmp_path, data, ("s4", 0, {"temperature": 400}), ("s4", 10, {"temperature": 20}))
    assert (run.status, run.arrived) == ("incapacitated", 12)
    assert run.start_time[12] == 0 and np.ptp(track(run, 12)[0][20:]) == 0


@pytest.mark.parametrize("alerts", [True, False])
def test_smoke_ends_the_delay_of_those_in_it(tmp_path, alerts):
    data = corridor(positions=[[12, 1], [40, 1]], count=None, start=None, alarm=40, delay=60)
    run = burn(tmp_path, data, ("s2", 10, 0.1), ("s2", 30, 0.2), alerts=alerts)
    assert run.start_time.values == pytest.approx([30 if alerts else 100, 100])
    assert run.alerted_by_smoke.values.tolist() == [alerts, 0]


def test_the_margin_is_the_available_time_less_the_clear_time(tmp_path):
    run = burn(tmp_path, corridor(**one_at(26, delay=20)), ("s1", 35, {"visibility": 10}), ("s9", 1, 5), avoids=False)
    # The walker is out of s1 after 20 s, 21 m at 1.25 m/s, and a moment to get going. Nobody uses s9.
    assert run.least_margin.item() == pytest.approx(35 - 20 - 21 / 1.25, abs=1)
    assert run.failing_area.item() in (2, 3) and "untenable" in warnings_of(run)
    assert run.available_time.sel(x=20.5, y=1.5, method="nearest") == np.inf
    assert run.smoke.sel(x=7.5, y=1.5, method="nearest").values == pytest.approx([0, 0, 0.3])


def test_a_place_that_never_fails_has_no_finite_margin(tmp_path):
    run = burn(tmp_path, corridor(), ("s9", 1, 5))
    assert (run.least_margin, run.failing_area) == (np.inf, 0)


def test_an_unfinished_run_has_no_margin(tmp_path):
    assert np.isnan(burn(tmp_path, corridor() | {"duration": 5}, ("s1", 100, 5)).least_margin)


def test_overlapping_areas_have_the_worse_air(tmp_path):
    run = burn(tmp_path, corridor(), ("s1", 0, 0.2), ("everywhere", 5, 0.1), ("everywhere", 10, 1))
    assert run.smoke.sel(x=7.5, y=1.5, method="nearest").values == pytest.approx([0.2, 0.2, 1])


def test_clear_air_changes_nothing(tmp_path):
    data = corridor(count=40, together=2, choose="quickest")
    with_it, without = run_scenario(with_fire(tmp_path, data, ("s1", 0, 0)), 1), run_scenario(scenario_from(data), 1)
    np.testing.assert_equal({name: with_it.arrays[name] for name in without.arrays}, without.arrays)
    assert "least_margin" in totals_of(with_it) and "least_margin" not in totals_of(without)


@pytest.mark.parametrize(
    "group", [{}, {"choose": "quickest"}, {"choose": "random"}, {"together": 3}, {"knows": "west"}, {"follow": 0.8}]
)
def test_people_turn_from_smoke_to_a_clear_exit(tmp_path, group):
    run = burn(tmp_path, corridor(**group), ("s1", 0, 2))
    assert (run.goal == "east").all() and not run.time_in_smoke.any() and run.turned_by_smoke.any()


def test_they_do_not_unless_they_avoid_smoke(tmp_path):
    run = burn(tmp_path, corridor(), ("s1", 0, 2), avoids=False)
    assert (run.goal == "west").all() and run.time_in_smoke.all() and not run.turned_by_smoke.any()


def test_they_walk_through_smoke_if_there_is_no_other_way(tmp_path):
    run = burn(tmp_path, corridor(goal="west"), ("s1", 0, 2))
    assert run.status == "complete" and not run.turned_by_smoke.any()


def test_nobody_knows_of_smoke_that_has_not_come(tmp_path):
    early, late = (burn(tmp_path, corridor(**one_at(28)), ("s0", time, 5)) for time in (10, 1000))
    np.testing.assert_equal(track(early)[0][:26], track(late)[0][:26])
    assert (early.goal.item(), late.goal.item()) == ("east", "west")


def test_nobody_sees_smoke_through_a_wall(tmp_path):
    data = corridor(width=8, **one_at(20, 1))
    data["site"]["obstacles"] = [box(10, 0, 10.2, 6)]
    data["site"]["areas"]["behind"] = box(0, 0, 8, 4)
    data["site"]["areas"]["west"] = box(0, 0, 1, 2)
    run = burn(tmp_path, data, ("behind", 0, 3))
    assert run.goal == "east" and 8 < track(run)[0].min() < 14


@pytest.mark.parametrize("period", [3, 7, 15])
def test_nobody_swings_between_two_exits(tmp_path, period):
    rows = [
        (area, step * period, 1 + 0.6 * ((step + side) % 2))
        for step in range(40)
        for side, area in enumerate(["s3", "s8"])
    ]
    run = burn(tmp_path, corridor(), *rows)
    assert run.status == "complete" and max(reversals(track(run, person)[0]) for person in range(12)) <= 2


def test_people_go_round_a_cloud_in_a_hall(tmp_path):
    data = corridor(length=40, width=20, start="s6", goal="west", count=40)
    data["site"]["areas"]["cloud"] = box(12, 4, 18, 16)
    run = burn(tmp_path, data, ("cloud", 0, 2))
    assert run.status == "complete" and run.time_in_smoke.max() < 1.5


def test_smoke_outweighs_the_choice_among_gates(tmp_path):
    data = corridor(length=20, width=12, start="s2", goal="west", count=30)
    data["site"]["obstacles"] = [box(5, 0, 5.2, 12)]
    data["site"]["doors"] = {"near": {"at": [5.1, 2], "width": 1}, "far": {"at": [5.1, 10], "width": 1}}
    data["site"]["areas"]["cloud"] = box(3, 0, 8, 4)
    run = burn(tmp_path, data | {"gates": [{"area": ["near", "far"], "rate": 0.5}]}, ("cloud", 0, 2))
    assert run.gate_people.sel(gate="far") == 30 and run.egress_time > 58


def test_people_take_the_clear_stair(tmp_path):
    data = two_levels(flight("south", 0, 2), flight("north", 6.5, 8.5), upward=False, count=30)
    data["site"]["floors"]["low"]["areas"]["foot"] = box(8, 0, 12, 3)
    run = burn(tmp_path, data, ("south", 0, 2), ("foot", 0, 2))
    assert run.stair_clear_time.sel(stair="south") == 0 and run.smoke.dims == ("smoke_time", "floor", "y", "x")


def test_a_way_that_shuts_sends_people_back_through_the_smoke(tmp_path):
    run = burn(tmp_path, corridor() | {"gates": [{"area": "s10", "open": [[0, 10]]}]}, ("s1", 0, 2))
    assert run.status == "complete" and (run.goal == "west").all() and run.turned_by_smoke.all()


def test_commands_keep_the_doses_and_the_ways(tmp_path):
    scenario = with_fire(tmp_path, corridor(), ("s1", 0, 2), ("everywhere", 0, POISON))
    simulation = pedca.Simulation(scenario, 0)
    simulation.advance(8)
    simulation.set_goal([0], "s11")
    simulation.add_people(0, 3)
    simulation.set_gate("s0", open=True)
    run = simulation.finish()
    assert run.goal.values.tolist() == ["s11", *["east"] * 14] and not run.time_in_smoke.any()
    assert run.gas_dose.values == pytest.approx((run.exit_time - run.start_time).values / 981.64, rel=1e-3)


def test_an_unknown_area_is_refused_with_a_hint(tmp_path):
    with pytest.raises(InputError, match=r'no area for the fire\'s area "wesst". Did you mean "west"'):
        with_fire(tmp_path, corridor(), ("wesst", 0, 1))
    assert burn(tmp_path, corridor(), ("lobby", 0, 1), rooms={"lobby": ["s1", "s2"]}).turned_by_smoke.all()


def test_other_models_refuse_a_fire(tmp_path):
    with pytest.raises(InputError, match='cannot honour "fire"'):
        with_fire(tmp_path, corridor() | {"model": "floor_field"}, ("s1", 0, 1))
