import numpy as np
import pandas as pd
import pytest
from sites import ROOT, alone, box, moves_through_walls, room, run, two_floors, walk

from pedca.errors import InputError
from pedca.models.crowd.kernel import threads
from pedca.models.crowd.kernel.state import new_scratch
from pedca.research.validation.experiments import buildings, trials
from pedca.research.validation.experiments.calibration import calibrate
from pedca.research.validation.experiments.floor_plans import least_distance
from pedca.research.validation.experiments.scoring import compare, errors, replay_row, run_of
from pedca.scenario import preparing
from pedca.scenario.preparing import prepare
from pedca.scenario.schema import Distribution
from pedca.simulation.running import run_scenario
from pedca.store.experiments import read_experiments
from pedca.studies.design.measured_crowds import replay_changes, replay_spec
from pedca.studies.execution.trials import scenario_from

TABLE = ROOT / "data/raw/measured/experiments.csv"


def test_it_is_the_default():
    assert scenario_from({"site": room()["site"]}).spec.parameters.name == "crowd"


def test_the_errors_on_the_fit_rows_stay_as_calibrated():
    table, rows = read_experiments(TABLE).set_index("run"), []
    for label, changes in replay_changes(TABLE).items():
        if run_of(label, table)["role"] == "fit":
            scenario = prepare(replay_spec(TABLE, changes, Distribution(mean=1.4, sd=0.2)))
            rows += [replay_row(label, "y", run_scenario(scenario, seed)) for seed in range(5)]
    found = errors(compare(pd.DataFrame(rows), table))
    assert found["jammed"] == 0
    assert found["flow"] < 0.065
    assert found["one_way_speed"] < 0.05
    assert max(found["two_way_speed"], found["turn_speed"]) < 0.18


@pytest.mark.parametrize(
    "seed", [324, 379, 728, *range(1000, 1030)]
)  # in the first three, a runner overshoots the door
def test_a_random_room_empties_with_nobody_through_a_wall(seed):
    scenario, record, tracks = walk(trials.random_room(seed), seed)
    assert record.summary["status"] == "complete"
    assert moves_through_walls(scenario, tracks) == 0


def test_turning_the_site_changes_little():
    turned = trials.rotation_trials(list(range(15)))  # one seed's flow has an sd of 5%
    assert np.ptp(turned["lone_time"]) < 0.03 * turned["lone_time"].min()
    assert np.ptp(turned["flow"]) < 0.1 * turned["flow"].min()


def test_ten_centimetres_more_door_pass_more_people():
    assert (
        np.diff(
            [
                np.mean(buildings.door_flows(buildings.door_scenario(width), range(10)))
                for width in (0.6, 0.7, 0.8, 0.9, 1.0)
            ]
        )
        > 0
    ).all()


def test_opposite_streams_form_lanes_and_the_control_does_not():
    lanes = trials.lane_trials(list(range(20)))[0].groupby("rules").mean()  # one seed's order has an sd of 0.13
    assert lanes["order"]["as fitted"] > 0.5 > 2 * lanes["order"]["without veering"]
    assert lanes["shuffled"].max() < 0.25


def test_a_crowd_uses_the_whole_width_at_a_corner_and_the_control_does_not():
    outer = trials.corner_trials(list(range(10))).groupby(["rules", "width"])["outer_half"].mean()
    assert outer["as fitted"].min() > 1 / 3 > outer["without spreading"][4]


def test_two_groups_in_one_slow_queue_never_overlap():
    data = room("crowd", obstacles=["LINESTRING (8 0, 8 7.3)"], areas={"other": box(9, 0, 10, 1)}, group={"count": 80})
    data["groups"].append({"count": 80, "start": "left", "goal": "other"})
    tracks = walk(data)[2]
    assert least_distance(tracks) >= 0.2


def test_a_lone_walker_keeps_their_speed_and_their_exact_start():
    _, record, tracks = walk(room("crowd", group=alone(1.03, 4.07, speed=1.2)))
    assert tracks[["x", "y"]].iloc[0].tolist() == [1.03, 4.07]
    assert record.summary["egress_time"] == pytest.approx(9.97 / 1.2, abs=0.4)


def grid_file(path, heights):
    rows = "\n".join(" ".join(map(str, row)) for row in heights)
    path.write_text(f"ncols {heights.shape[1]}\nnrows {len(heights)}\nxllcorner 0\nyllcorner 0\ncellsize 1\n{rows}\n")
    return {"elevation": str(path)}


@pytest.mark.parametrize("slope", [0.2, -0.05, -0.3])
def test_slope_changes_speed_as_tobler_has_it(slope, tmp_path):
    site = grid_file(tmp_path / "ramp.asc", np.tile(slope * np.arange(64), (1, 1)))
    data = {
        "site": site | {"areas": {"out": box(62, 0, 63, 1)}},
        "groups": [{"positions": [[2, 0.5]], "goal": "out", "speed": 1}],
    }
    assert run(data).summary["egress_time"] == pytest.approx(60 / np.exp(-3.5 * (abs(slope + 0.05) - 0.05)), rel=0.02)


def test_people_go_round_a_steep_hill(tmp_path):
    y, x = np.mgrid[-15:15, -20:20]
    site = grid_file(tmp_path / "hill.asc", 6 * np.exp(-(x**2 + y**2) / 32))
    tracks = walk(
        {"site": site | {"areas": {"out": box(38, 14, 40, 16)}}, "groups": [{"positions": [[2, 15]], "goal": "out"}]}
    )[2]
    assert tracks["z"].max() < 2


def test_calibration_fits_a_users_own_table_and_never_runs_its_test_rows(tmp_path):
    table = pd.read_csv(TABLE).query("run in ['b090', 'b120', 'b140']").assign(people=60)
    table["flow"] = table["flow"] * 0.75  # a slower crowd
    table.loc[table["role"] == "test", "goal"] = "POINT (900 900)"  # running it would be refused
    table.to_csv(tmp_path / "mine.csv", index=False)
    (tmp_path / "fit.yaml").write_text(
        "measured: mine.csv\nspeed: 1.4\nunknowns: {time_gap: [0.5, 1.5], hurry: [-0.8, 0]}\ngenerations: 6\n"
    )
    calibrate(tmp_path / "fit.yaml", tmp_path / "out.json")
    assert pd.read_json(tmp_path / "out.json", typ="series")["errors_on_fit_rows"]["flow"] < 0.1


def test_calibration_leaves_out_a_key_whose_rule_is_gone(tmp_path):
    pd.read_csv(TABLE).query("run == 'b090'").assign(people=30).to_csv(tmp_path / "mine.csv", index=False)
    unknowns = "{time_gap: [0.62, 0.9], jam: [2.1, 2.8]}"
    (tmp_path / "fit.yaml").write_text(f"measured: mine.csv\nspeed: 1.4\nunknowns: {unknowns}\ngenerations: 1\n")
    with pytest.warns(UserWarning, match='"jam" has no effect.*densest'):
        calibrate(tmp_path / "fit.yaml", tmp_path / "out.json")
    assert set(pd.read_json(tmp_path / "out.json", typ="series")["model"]) == {"name", "pace", "time_gap"}


@pytest.mark.slow
def test_calibration_goes_on_to_the_other_paces(tmp_path):
    pd.read_csv(TABLE).query("run == 'b090'").assign(people=30).to_csv(tmp_path / "mine.csv", index=False)
    search = "{unknowns: {time_gap: [0.7, 0.8], hurry: [-0.3, -0.2]}, generations: 1}"
    (tmp_path / "fit.yaml").write_text(
        f"measured: mine.csv\nspeed: 1.4\nunknowns: {{time_gap: [0.9, 1], depth: [0.4, 0.5]}}\ngenerations: 1\n"
        f"drill: {search}\ndesign: {search}\n"
    )
    calibrate(tmp_path / "fit.yaml", tmp_path / "out.json")
    found = pd.read_json(tmp_path / "out.json", typ="series")
    assert found["design"]["depth"] == found["drill"]["depth"] == found["model"]["depth"]
    assert found["drill"]["time_gap"] <= 0.8 < found["model"]["time_gap"]


@pytest.mark.parametrize("pace", ["drill", "design"])
@pytest.mark.slow
def test_any_number_of_threads_gives_the_same_run(pace, monkeypatch):
    monkeypatch.setattr(threads, "PEOPLE_A_THREAD", 5)
    data = two_floors({"count": 120, "choose": "quickest"}, measure={"areas": {"stair": "main"}})
    data["groups"].append({"count": 40, "source": "lobby", "rate": 2, "via": "main", "goal": "room"})
    scenario, used = scenario_from(data | {"model": {"name": "crowd", "pace": pace}}), []
    monkeypatch.setattr(threads, "new_scratch", lambda *sizes: used.append(sizes) or new_scratch(*sizes))
    one = run_scenario(scenario, 0).arrays
    for count in (2, 5):
        np.testing.assert_equal(run_scenario(scenario, 0, threads=count).arrays, one)
    assert len(used) >= 7


def test_a_run_too_large_for_the_memory_is_refused_before_its_lattice_is_made(monkeypatch):
    monkeypatch.setattr(preparing, "available_bytes", lambda: 2e9)
    monkeypatch.setattr(preparing, "rasterise", None)
    with pytest.raises(InputError, match=r"needs about 3\.6 GB of memory, for 25,000,000 cells .* has 2\.0 GB"):
        scenario_from(room("crowd", site={"walkable": box(0, 0, 1000, 1000)}))
