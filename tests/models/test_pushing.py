"""Crowds that push, the load that they make, and the warning of a long queue."""

import json

import numpy as np
import pytest
import xarray as xr
from sites import DATA, ROOT, box, case, room, run, walk

import pedca
from pedca.errors import InputError
from pedca.measures.crushes import crushes_in
from pedca.measures.queuing import LONG_QUEUE
from pedca.measures.registry import warnings_in
from pedca.research.validation.experiments.floor_plans import least_distance, steps_through_a_wall
from pedca.research.validation.experiments.further import FurtherRuns
from pedca.research.validation.experiments.pushing import barrier_row, barrier_scenario
from pedca.studies.execution.trials import scenario_from


def test_a_calm_crowd_stays_loose_and_a_pushing_one_packs_with_a_load_that_grows_with_its_depth():
    calm, shallow, deep = (barrier_row(barrier_scenario(*each), 0) for each in ((400, 0), (100, 1), (400, 1)))
    assert calm["density"] < 5.2 and calm["load"] == 0
    assert 7.5 <= deep["density"] <= 9 and deep["load"] > 2 * shallow["load"] > 0


@pytest.mark.parametrize(("push", "load"), [(1, 9), (0.5, 4.5)])
def test_the_first_of_ten_in_single_file_bears_the_push_of_nine(push, load):
    site = {"walkable": box(0, 0, 12, 0.36), "areas": {"gate": box(10, 0, 11, 1), "out": box(11.5, 0, 12, 1)}}
    group = {"positions": [[x, 0.18] for x in np.arange(10) * 0.6 + 3], "goal": "out", "push": push}
    data = {"site": site, "groups": [group], "gates": [{"area": "gate", "open": [[60, None]]}], "duration": 50}
    assert np.nanmax(run(data).arrays["peak_load"]) == load


def test_a_pushing_crowd_passes_no_wall_and_no_shut_gate_and_keeps_its_bodies():
    walls, gate = ["LINESTRING (6 0, 6 3.5)", "LINESTRING (6 4.5, 6 8)"], box(5.9, 3.5, 6.1, 4.5)
    data = room("crowd", obstacles=walls, areas={"door": gate}, group={"count": 150, "push": 1})
    scenario, record, tracks = walk(data | {"gates": [{"area": "door", "open": [[30, None]]}]})
    assert record.summary["status"] == "complete" and tracks.query("frame < 75")["x"].max() < 6
    assert least_distance(tracks) >= 0.2 and not steps_through_a_wall(scenario, tracks)


def test_the_design_pace_caps_a_pushing_crowd_too():
    walls = ["LINESTRING (6 0, 6 3.5)", "LINESTRING (6 4.5, 6 8)"]
    data = room({"name": "crowd", "pace": "design"}, obstacles=walls, group={"count": 150, "push": 1})
    assert run(data).arrays["bottleneck_flow"][0] <= 1.3 * 0.7


def test_an_eager_crowd_at_a_gate_is_near_the_measured_ones():
    compared = FurtherRuns(ROOT / "data/raw/measured/experiments.csv", ["fit"]).compared({}, range(4))
    errors = (
        compared.query("series == 'entrance, eager'").eval("ours / measured - 1").abs().groupby(compared["quantity"])
    )
    assert errors.mean()["flow"] < 0.12 and errors.mean()["front_density"] < 0.22


@pytest.mark.slow
def test_a_dead_end_is_a_long_queue_and_with_pushing_a_crush():
    data = case("dead_end", duration=620)
    calm = run(data).arrays
    assert any(each.startswith(LONG_QUEUE) for each in warnings_in(calm)) and not crushes_in(calm)
    data["groups"][0]["push"] = 0.5
    assert crushes_in(run(data | {"duration": 120}).arrays)[0]["seconds"] > 60


@pytest.mark.slow
def test_thousands_at_one_gate_are_warned_of_in_the_runs_attribute():
    with pytest.warns(UserWarning, match="queue for longer"):
        done = pedca.simulate(pedca.load_scenario(DATA / "cases/one_gate.yaml"))
    queue, unfinished = json.loads(done.attrs["warnings"])
    assert queue.startswith(LONG_QUEUE) and 'door "out"' in queue and "duration" in unfinished


def test_the_time_in_a_queue_is_the_wait_at_a_shut_gate():
    data = room("crowd", areas={"gate": box(6, 0, 7, 8)}, group={"count": None, "start": None, "positions": [[5.5, 4]]})
    data["gates"] = [{"area": "gate", "open": [[100, None]]}]
    short, long = (run(data | {"measure": {"longest_queue": limit}}).arrays for limit in ("1 min", "2 min"))
    assert short["queue_time"][0] == pytest.approx(100, abs=2)
    assert (short["queued_too_long"], long["queued_too_long"], warnings_in(long)) == (1, 0, [])


def test_the_load_and_the_warnings_show_in_the_command_the_file_and_the_replay(pedca_command, tmp_path):
    changes = ["--set", "groups.0.push=1", "--set", "duration=40", "--set", "measure.longest_queue=20"]
    result = pedca_command("run", DATA / "cases/narrow_door.yaml", *changes, "--trajectories", "--out", "run.nc")
    stored = xr.load_dataset(tmp_path / "run.nc")
    assert f"the full push of {float(stored.peak_load.max()):.1f} people" in result.out
    assert [each in result.err.replace("\n", " ") for each in json.loads(stored.attrs["warnings"])] == [True] * 4
    pedca_command("view", "run.nc", "run.html")
    assert all(text in (tmp_path / "run.html").read_text() for text in ("Warning: a crush at", '"loads": [{'))


def test_a_push_is_refused_beyond_one_and_by_other_models():
    for model, push, cause in (("crowd", 1.5, "push"), ("floor_field", 0.5, "crowd")):
        with pytest.raises(InputError, match=cause):
            scenario_from(room(model, group={"push": push}))
