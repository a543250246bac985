import numpy as np
import pytest
from sites import ROOM, alone, box, room, run
from study_jobs import results_of

from pedca.report.figures.journeys import journey_figures
from pedca.simulation.running import ActiveRun, Listener
from pedca.studies.execution.trials import scenario_from

ESCALATOR = {"escalator": {"direction": "up"}}
TO_THE_TOP = {"count": 1, "source": "foyer", "goal": "top"}


def building(stair=None, lift=False, **group):
    floors = {
        "ground": {"level": 0, "walkable": box(0, 0, 10, 6), "areas": {"foyer": box(1, 1, 2, 2)}},
        "first": {"level": 4, "walkable": [[17, 0], [25, 0], [25, 9], [5, 9], [5, 6], [17, 6]]},
    }
    floors["first"]["areas"] = {"top": box(24, 0, 25, 9)}
    ends = {"bottom": {"floor": "ground", "edge": [[10, 2], [10, 3]]}}
    ends["top"] = {"floor": "first", "edge": [[17, 2], [17, 3]]}
    ways = {"lifts": {"lift": {"at": [7, 6]}}} if lift else {"stairs": [ends | (stair or {})]}
    return {"site": {"floors": floors} | ways, "groups": [TO_THE_TOP | group]}


def test_a_journey_counts_from_the_end_of_the_delay():
    arrays = run(room("crowd", group=alone(1, 4, speed=1, delay=20))).arrays
    assert arrays["journey_time"][0] == pytest.approx(10, abs=0.5)
    assert arrays["time_lost"][0] < 0.5


LONE_WALKS = {
    "round a wall": room("crowd", obstacles=[box(6, 0, 6.2, 7)], group=alone(1, 1, speed=0.6)),
    "past a stop": room("crowd", areas={"bar": box(5, 6, 8, 8)}, group=alone(1, 1, via="bar")),
    "with a wait": room("crowd", areas={"bar": box(5, 7, 6, 8)}, group=alone(1, 1, via={"area": "bar", "wait": 30})),
    "with a show": room("crowd", areas={"bar": box(5, 7, 6, 8)}, group=alone(1, 1, via={"area": "bar", "until": 40})),
    "up a stair": building(speed=0.8),
    "with speeds of their own on stairs": building(population="imo_women_impaired_2"),
    "on an escalator": building(ESCALATOR, speed=0.7),
    "fast, on an escalator": building(ESCALATOR, speed=1.9),
    "walking up an escalator": building({"escalator": {"direction": "up", "walking": 1}}, speed=1.7),
    "in a lift": building(lift=True),
}


@pytest.mark.parametrize("name", LONE_WALKS)
def test_a_lone_walker_arrives_at_about_the_unhindered_time(name):
    active = ActiveRun(scenario_from(LONE_WALKS[name]), 0, Listener())
    arrays, clock = active.finish().arrays, active.clock
    people, due = clock.population, clock.population.due
    starts = np.where(people.queue < 0, people.cell, clock.run.sources.entered_at)
    late = arrays["exit_time"] - clock.model.unhindered_exit_times(clock.run, clock.state, people, starts, due)
    assert -1 < late[0] < 2
    assert arrays["time_lost"][0] == max(late[0], 0)


def test_waiting_at_a_gate_is_lost():
    gates = [{"area": "bar", "open": [[30, None]]}]
    data = room("crowd", areas={"bar": box(6, 0, 7, 8)}, group=alone(1, 4, speed=1), gates=gates)
    assert run(data).arrays["time_lost"][0] == pytest.approx(25, abs=1.5)


def test_waiting_outside_a_full_source_counts():
    group = {"start": None, "source": "hatch", "count": 40, "speed": 1}
    arrays = run(room("crowd", areas={"hatch": box(0, 3.8, 0.4, 4.2)}, group=group)).arrays
    np.testing.assert_allclose(arrays["journey_time"], arrays["exit_time"])
    assert arrays["start_time"].max() > 10
    np.testing.assert_allclose(arrays["time_lost"], arrays["exit_time"] - 10.8, atol=0.4)


def test_pairs_follow_the_goal_reached_and_have_no_mean_while_anyone_is_left():
    data = room("crowd", areas={"west": box(0, 0, 0.5, 8)}, duration=15)
    data["groups"] = [
        {"name": "pair", "positions": [[2.5, 2], [8, 2], [9, 4]], "goal": ["west", "out"], "speed": 1},
        {"count": 2, "source": "left", "goal": "out", "rate": 0.07, "speed": 2},
    ]
    arrays = run(data).arrays
    assert arrays["pair"].tolist() == ["pair -> west", "pair -> out", "left -> out"]
    assert (arrays["pair_people"].tolist(), arrays["pair_unfinished"].tolist()) == ([1, 2, 2], [0, 0, 1])
    np.testing.assert_allclose(arrays["pair_journey_time"], [2, 2.5, np.nan], atol=0.5)
    assert np.isnan(arrays["group_time_lost"]).tolist() == [False, True]


def test_other_models_have_journey_times_but_no_time_lost():
    arrays = run(room()).arrays
    assert np.isfinite(arrays["pair_journey_time"]).all()
    assert np.isnan(arrays["time_lost"]).all()


def test_a_study_shows_its_pairs_and_says_who_did_not_arrive(tmp_path):
    (tmp_path / "trips.csv").write_text("from,to,count,start,end\nleft,out,4,0,8\nout,left,3,0,30\n")
    scenario = ROOM.replace("floor_field", "crowd").replace("count: 20", "count: 0") + "demand: trips.csv\n"
    study = "scenario: room.yaml\nseeds: 2\nvariants: {whole: {}, cut: {duration: 20}}"
    results = results_of(study, tmp_path, scenario)
    assert results.dataset["pair_people"].sel(variant="whole", seed=0).values.tolist() == [4, 3]
    plots = {plot.name: plot.data for plot in journey_figures(results)}
    assert list(plots) == ["journey_time_matrix", "time_lost_matrix", "service_over_time"]
    assert plots["journey_time_matrix"]["mean_s"].isna().tolist() == [False, False, False, True]
    assert (plots["journey_time_matrix"]["not_arrived"] > 0).tolist() == [False, False, False, True]
    results.dataset = results.dataset.drop_dims("pair")  # An older study has no pairs.
    assert not list(journey_figures(results))
