import json

import numpy as np
import pytest
import xarray as xr
from sites import alone, box, random_site, room, two_floors

import pedca
from pedca.models.registry import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EVERY_MODEL = [
    *MODELS,
    {"name": "floor_field", "as_coded": True},
    {"name": "force", "fall_area": "left", "fall_density": 0.5},
]
every_model = pytest.mark.parametrize("model", EVERY_MODEL, ids=str)
MEASURES = {"lines": {"behind": "LINESTRING (8 0, 8 8)"}, "areas": {"front": box(4, 2, 7, 6)}, "snapshots": [0, 4, 9]}
AREAS = {"door": box(6, 0, 6.5, 8), "back": box(0, 0, 0.8, 8), "corner": box(9, 0, 10, 1)}


def start(model="crowd", seed=0, trajectories=False, **keys):
    keys = {"areas": AREAS, "measure": MEASURES, "group": {"name": "guests"}} | keys
    return pedca.Simulation(pedca.load_scenario(room(model, **keys)), seed, trajectories)


def untimed(run):
    return run.assign_attrs(simulate_seconds=0)


@every_model
def test_left_alone_it_gives_what_simulate_gives_however_it_is_sliced(model):
    scenario = pedca.load_scenario(random_site(model, 1) | {"measure": MEASURES | {"interval": 7}})
    simulation, random = pedca.Simulation(scenario, 4, True), np.random.default_rng(0)
    while simulation.status == "running":
        simulation.advance(random.choice([0, 0.01, 0.4, 1.7, 5]))
        people = simulation.people
        people.loc[:, "x"] = 0.0
    xr.testing.assert_identical(untimed(simulation.finish()), untimed(pedca.simulate(scenario, 4, True)))


@every_model
def test_commands_that_touch_nobody_change_nobodys_path(model):
    late = {"name": "late", "count": 0, "start": "corner", "goal": "out", "delay": 1000}
    data = room(model, areas=AREAS, group={"count": 80}, obstacles=["LINESTRING (5 0, 5 6.5)"], duration=20)
    scenario = pedca.load_scenario(data | {"groups": [*data["groups"], late]})
    simulation = pedca.Simulation(scenario, 0, True)
    simulation.advance(4)
    newcomers = simulation.add_people("late", 3)
    simulation.advance(2)
    simulation.set_goal(newcomers, "back")
    simulation.advance(2)
    simulation.set_gate("corner", open=True)
    steered, plain = simulation.finish().isel(person=slice(80)), pedca.simulate(scenario, 0, True)
    for name, values in plain.items():
        if values.dims in (("person",), ("sample",)):
            xr.testing.assert_allclose(steered[name], values)


def test_time_does_not_drift_with_the_size_of_the_slices():
    simulation = start(group={"delay": 100})
    for _ in range(30):
        simulation.advance(0.1)
    assert simulation.time == 3.2


@every_model
def test_a_closed_area_holds_everyone_until_it_is_opened_however_long(model):
    simulation = start(model)
    simulation.set_gate("door", open=False)
    simulation.advance(400)
    assert (simulation.status, len(simulation.people)) == ("gridlock", 30)
    assert simulation.people["x"].max() < 6.3 and simulation.time == pytest.approx(400, abs=1)
    simulation.set_gate("door", open=True)
    assert simulation.status == "running"
    run = simulation.finish()
    assert run["status"] == "complete" and run["crossing_time"].min() > 400


def test_a_command_does_what_the_same_schedule_does():
    simulation = start(obstacles=["LINESTRING (6.2 2, 6.2 6)"], areas={"door": box(6, 0, 6.5, 2)})
    for seconds, is_open in ((2, False), (4, True)):
        simulation.advance(seconds)
        simulation.set_gate("door", open=is_open)
    gates = [{"area": "door", "open": [[0, 2], [6, None]]}]
    run = simulation.finish()
    scheduled = start(obstacles=["LINESTRING (6.2 2, 6.2 6)"], areas={"door": box(6, 0, 6.5, 2)}, gates=gates).finish()
    xr.testing.assert_allclose(run["exit_time"], scheduled["exit_time"])
    assert json.loads(run.attrs["site"])["gates"] == json.loads(scheduled.attrs["site"])["gates"]
    assert [(each["time"], each["command"], each["open"]) for each in json.loads(run.attrs["commands"])] == [
        (2, "set_gate", False),
        (6, "set_gate", True),
    ]


def test_a_loop_that_keeps_closing_a_gate_ends_in_gridlock():
    simulation = start()
    while simulation.status == "running":
        simulation.set_gate("door", open=False)
        simulation.advance(5)
    run = simulation.finish()
    assert run["status"] == "gridlock" and simulation.time < 300 and len(json.loads(run.attrs["commands"])) == 1


def test_a_command_takes_one_area_out_of_a_scheduled_gate_and_leaves_the_scenario_alone():
    gates = [{"area": ["door", "second"], "cycle": {"open": 1, "closed": 60, "offset": 50}}]
    scenario = pedca.load_scenario(
        room("crowd", areas=AREAS | {"second": box(9, 0, 9.5, 8)}, gates=gates, measure=MEASURES)
    )
    before, simulation = pedca.simulate(scenario), pedca.Simulation(scenario)
    simulation.advance(10)
    simulation.set_gate("door", open=True)
    run = simulation.finish()
    assert 10 < run["crossing_time"].min() < 15 and run["exit_time"].min() > 50
    xr.testing.assert_identical(untimed(pedca.simulate(scenario)), untimed(before))


@every_model
def test_people_go_to_the_goal_that_they_are_given(model):
    simulation = start(model, group={"count": 6})
    simulation.advance(2)
    simulation.set_goal(chosen := simulation.people.iloc[:2], "corner")
    assert simulation.people["goal"].tolist() == ["corner"] * 2 + ["out"] * 4
    run = simulation.finish()
    assert run["status"] == "complete" and run["goal"].values.tolist() == ["corner"] * 2 + ["out"] * 4
    assert json.loads(run.attrs["commands"])[0]["people"] == chosen.index.tolist()


def test_a_new_goal_ends_a_wait_at_a_stop_and_keeps_the_quickest_way():
    group = {"via": [{"area": "door", "wait": 500}], "choose": "quickest"}
    simulation = start(group=group, trajectories=True)
    simulation.advance(20)
    assert set(simulation.people["goal"]) == {"out"}
    simulation.set_goal(simulation.people["x"] > 0, "back")
    run = simulation.finish()
    assert run["egress_time"] < 50 and set(run["goal"].values) == {"back"} and run["track_x"].max() < 9


@every_model
@pytest.mark.parametrize("origin", [{}, {"start": None, "source": "back", "rate": 2}], ids=["start", "source"])
def test_added_people_enter_are_measured_and_leave(model, origin):
    simulation = start(model, trajectories=True, group={"name": "guests", "count": 10} | origin)
    simulation.advance(3)
    added_at = simulation.time
    assert simulation.add_people("guests", 15) == list(range(10, 25))
    simulation.advance(1)
    assert simulation.add_people(0, 5)[0] == 25
    run = simulation.finish()
    assert (run["status"], run["arrived"], run["crossings"][-1].item()) == ("complete", 30, 30)
    assert (
        run["start_time"][10:].min() == pytest.approx(added_at, abs=1.1)
        and run["start_time"][10:].min() >= added_at - 1e-6
    )
    assert (run["queued"] + run["on_site"] + run["out"] == 30).all() and len(np.unique(run["track_person"])) == 30
    assert run["snapshot_x"][0, 10:].isnull().all() and run["snapshot_x"][2, 10:].notnull().any()
    tile = np.diff(run["x"])[0] ** 2  # those at a wall are smaller
    assert 0.7 < (run["mean_density"].sum() * tile / run["on_site"][:-1].mean()).item() < 1.4


def test_added_people_do_not_enter_on_top_of_others():
    simulation = start(group={"count": 150})
    simulation.advance(2)
    simulation.add_people(0, 100)
    for _ in range(10):
        simulation.advance(0.4)
        places = simulation.people[["x", "y"]].to_numpy()
        assert np.sort(np.linalg.norm(places[:, None] - places, axis=2))[:, 1].min() > 0.2


def test_people_is_the_frame_of_the_trajectories_with_the_last_steps_speed():
    simulation = pedca.Simulation(pedca.load_scenario(two_floors({"name": "staff"})), trajectories=True)
    assert (simulation.people["speed"] == 0).all()
    simulation.advance(14)
    people, run = simulation.people, simulation.finish()
    assert list(people) == ["x", "y", "z", "floor", "group", "goal", "speed"] and people.index.name == "person"
    tracks = (
        run[["track_person", "track_frame", "track_x", "track_y", "track_z"]]
        .to_pandas()
        .set_index(["track_frame", "track_person"])
    )
    now, before = (tracks.loc[frame].loc[people.index].to_numpy() for frame in (35, 34))
    np.testing.assert_allclose(people[["x", "y", "z"]], now, atol=1e-6)
    np.testing.assert_allclose(people["speed"], np.hypot(*(now - before).T[:2]) / 0.4)
    assert set(people.query("z == 3")["floor"]) == {"first"} and set(people.query("z == 0")["floor"]) == {"ground"}
    assert simulation.people.empty


def test_someone_who_has_just_entered_or_ran_out_of_time_has_a_speed():
    simulation = start(group={"count": 1, "start": None, "source": "back", "speed": 1, "delay": 2}, duration=6)
    simulation.advance(2.4)
    assert simulation.people["speed"].tolist() == pytest.approx([1], abs=0.01)
    simulation.finish()
    assert simulation.people["speed"].tolist() == pytest.approx([1], abs=0.01)


def test_the_goal_among_several_is_the_one_that_the_way_leads_to():
    simulation = start(group=alone(3, 4, goal=["out", "back"]))
    assert simulation.people["goal"].tolist() == ["back"]
    simulation.set_gate("back", open=False)
    assert simulation.people["goal"].tolist() == ["out"]


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        ("advance", [-1], "seconds should be a number from 0 up"),
        ("advance", [float("nan")], "seconds should be"),
        ("advance", ["5"], "seconds should be"),
        ("set_gate", ["dor", False], 'set_gate: the gate "dor" is no area of the site. Did you mean "door"'),
        ("set_gate", [["door"], False], "should be the name of an area"),
        ("set_gate", ["door", "no"], "open should be True or False"),
        ("set_goal", [[1], "nowhere"], 'the goal "nowhere" is no area'),
        ("set_goal", [[1, 31], "back"], "there is no person 31. They are numbered from 0 to 30"),
        ("set_goal", [-1, "back"], "there is no person -1"),
        ("set_goal", [[1, 30], "back"], r"person 30 has already left, at 0\.4 s"),
        ("set_goal", [[1.5], "back"], "1.5 is not one"),
        ("set_goal", [np.array([True, False]), "back"], "True is not one"),
        ("set_goal", [[1, 2], "sealed"], 'no way to "sealed" for person 1, nor for 1 more'),
        ("add_people", ["guest", 1], 'there is no group "guest". Did you mean "guests"'),
        ("add_people", ["guests", -1], "count should be a whole number"),
        ("add_people", ["guests", 10**9], "count should be a whole number from 0 to 4999969"),
        ("add_people", ["placed", 1], "needs a start area or a source"),
    ],
)
def test_a_refused_call_changes_nothing(call, arguments, message):
    data = room("crowd", areas=AREAS | {"sealed": box(9, 7, 10, 8)}, group={"name": "guests"})
    data["site"]["obstacles"] = ["LINESTRING (8.5 8, 8.5 6.5, 10.5 6.5, 10.5 8)"]
    data["groups"].append({"name": "placed", "positions": [[11.5, 4]], "goal": "out"})
    simulation = pedca.Simulation(scenario := pedca.load_scenario(data))
    simulation.advance(1)
    with pytest.raises(ValueError, match=message):
        getattr(simulation, call)(*arguments)
    xr.testing.assert_identical(untimed(simulation.finish()), untimed(pedca.simulate(scenario)))


def test_calls_after_the_end_say_so():
    simulation = start()
    simulation.advance(1000)
    simulation.advance(1)
    calls = {"set_gate": ("door", False), "set_goal": (0, "back"), "add_people": ("guests", 1)}
    for call, arguments in calls.items():
        with pytest.raises(ValueError, match=rf'{call}: the run ended at [\d.]+ s, with the status "complete"'):
            getattr(simulation, call)(*arguments)
    run = simulation.finish()
    for call, arguments in (calls | {"advance": (1,)}).items():
        with pytest.raises(ValueError, match=f"{call}: this simulation is finished"):
            getattr(simulation, call)(*arguments)
    assert simulation.finish() is run and simulation.time == run["egress_time"]


def test_a_steered_run_is_saved_with_its_commands(tmp_path):
    simulation = start(trajectories=True)
    simulation.add_people("guests", 2)
    simulation.finish().to_netcdf(tmp_path / "run.nc")
    assert json.loads(pedca.open_run(tmp_path / "run.nc").attrs["commands"]) == [
        {"time": 0, "command": "add_people", "group": "guests", "count": 2, "first_person": 30}
    ]


def test_changing_a_run_changes_no_later_run():
    scenario = pedca.load_scenario(room(measure=MEASURES))
    changed = pedca.simulate(scenario)
    expected = untimed(changed.copy(deep=True))
    for name, variable in changed.variables.items():
        variable.attrs["units"] = "changed"
        if name in changed.data_vars:
            variable.values[...] = 7
    changed.indexes["pair"].name = "changed"
    xr.testing.assert_identical(untimed(later := pedca.simulate(scenario)), expected)
    assert later.indexes["pair"].name == "pair"
