import json

import numpy as np
import pytest
import yaml
from scipy import stats
from sites import ROOM, room
from study_jobs import results_of

import pedca
from pedca.errors import InputError
from pedca.scenario.people.population import draw_population
from pedca.studies.execution.trials import scenario_from

PROFILE = [[0, "1/s"], ["1 min", 0], ["2 min", "300/min"], ["3 min", 0]]


def entering(**keys):
    return room(group={"count": None, "start": None, "source": "left"} | keys)


def due(seed=0, **keys):
    scenario = scenario_from(entering(**keys))
    return draw_population(scenario.groups, scenario.setup.model, scenario.room, seed).due


def test_each_period_of_a_profile_brings_its_people():
    assert np.histogram(due(rate=PROFILE), [0, 60, 120, 180, 999])[0].tolist() == [60, 0, 300, 0]
    np.testing.assert_allclose(due(rate=[[10, 0.5], [14, 2]], count=5), [10, 12, 14, 14.5, 15])


def test_random_arrivals_have_exponential_gaps():
    gaps = np.diff(due(rate=4, count=3000, arrivals="random"))
    assert stats.kstest(gaps, "expon", (0, 1 / 4)).pvalue > 0.01


def test_random_arrivals_follow_a_profile_and_keep_its_total():
    counts = np.array(
        [np.histogram(due(seed, rate=PROFILE, arrivals="random"), [0, 60, 120, 180])[0] for seed in range(20)]
    )
    assert set(counts.sum(axis=1)) == {360}
    assert not counts[:, 1].any()
    assert counts[:, 0].mean() == pytest.approx(60, abs=5)
    assert 4 < counts[:, 0].std() < 11  # The binomial's is 7.1.


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"rate": [[10, 1], [5, 0]]}, "should ascend"),
        ({"rate": [[0, 0]]}, "nobody would come"),
        ({"rate": [1, 2]}, "pairs of a time and a rate"),
        ({"rate": [[0, 1]]}, "count is missing"),
        ({"rate": PROFILE, "count": 400}, "brings only 360"),
        ({"arrivals": "random", "count": 5}, "needs a rate"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(InputError, match=cause):
        scenario_from(entering(**keys))


@pytest.mark.filterwarnings("error:Pydantic")
def test_a_stored_profile_reruns_alike():
    run = pedca.simulate(pedca.load_scenario(entering(rate=[[0, "50/min"], [20, 0]], arrivals="random")), 2)
    assert pedca.simulate(pedca.load_scenario(yaml.safe_load(run.attrs["scenario"])), 2).exit_time.equals(run.exit_time)


def test_a_plain_rate_can_be_swept_and_found(tmp_path):
    scenario, study = ROOM.replace("start: left", "source: left\n    rate: 1"), "scenario: room.yaml\nseeds: 2\n"
    swept = results_of(study + "sweep: {groups.0.rate: [0.2, 1]}", tmp_path / "sweep", scenario).dataset
    assert swept["groups.0.rate"].attrs["units"] == "s-1"
    assert swept["egress_time"].mean("seed").diff("groups.0.rate").item() == pytest.approx(19 - 95, abs=3)
    find = "find: {least: groups.0.rate, between: [0.2, 1], step: 0.4, so_that: {egress_time: {under: 70}}}"
    found = results_of(study + find, tmp_path / "find", scenario)
    # The last of 20 comes after 19 / rate seconds, which is 95 s or 32 s.
    assert json.loads(found.layout.answer.read_text())["value"] == pytest.approx(0.6)
