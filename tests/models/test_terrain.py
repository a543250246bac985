import numpy as np
import pytest
from sites import ROOT, alone, room, run

import pedca
from pedca.models.terrain.kernel import decide
from pedca.studies.execution.trials import run_with_tracks
from pedca.survey.network import CHOICES, CODES, pack_network
from pedca.survey.network_file import write_network
from pedca.survey.synthetic import random_situations, synthetic_survey
from pedca.survey.training import train


def always(outputs):
    return pack_network([np.zeros((9, 3))], [20 * (np.array(outputs, float) - 0.5)])


def kernel_choice(network, situation):
    signals = np.zeros((len(network.sizes), network.sizes.max()))
    signals[0, :9] = situation
    return decide(network, signals), signals[-1, :3]


@pytest.mark.parametrize("hidden", [(12,), (7, 5)])
def test_the_kernel_agrees_with_scikit_learn(hidden):
    training, situations = train(synthetic_survey(), hidden=hidden), random_situations(200, np.random.default_rng(1))
    choices, outputs = zip(*(kernel_choice(training.network, situation) for situation in situations), strict=True)
    np.testing.assert_allclose(outputs, training.classifier.predict_proba(situations), atol=1e-12)
    assert list(choices) == training.network.choices(situations).tolist()


def test_a_code_that_means_nothing_gives_the_nearest_valid_one():
    assert CHOICES[kernel_choice(always([0.6, 0.9, 0.9]), np.zeros(9))[0]] == "left"
    assert CHOICES[kernel_choice(always([0.9, 0.55, 0.1]), np.zeros(9))[0]] == "right"


@pytest.mark.parametrize("choice", range(5), ids=CHOICES)
def test_a_walker_arrives_whatever_the_network_says(choice, tmp_path):
    write_network(always(CODES[choice]), {"synthetic": False}, tmp_path / "network.nc")
    record = run(room({"name": "terrain", "network": str(tmp_path / "network.nc")}, group=alone(2, 4)))
    assert record.summary["status"] == "complete"
    assert (record.arrays["overruled"][0] == 0) == (CHOICES[choice] == "forward")


def test_left_is_left(tmp_path):
    write_network(always(CODES[CHOICES.index("left")]), {"synthetic": False}, tmp_path / "network.nc")
    data = room(
        {"name": "terrain", "network": str(tmp_path / "network.nc")},
        group=alone(2.25, 4.25),
        measure={"snapshots": [0.37]},
    )
    arrays = run(data).arrays
    assert (arrays["snapshot_x"][0, 0], arrays["snapshot_y"][0, 0]) == (2.25, 4.75)


def test_the_walker_climbs_less_than_the_hill_and_the_network_is_called_synthetic():
    with pytest.warns(UserWarning, match="synthetic"):
        scenario = pedca.load_scenario(ROOT / "config/scenarios/hills_walker.yaml")
    assert run_with_tracks(scenario, 0)[1]["z"].max() < 2 < scenario.setup.model.lattice.heights.max()


def test_greedy_takes_one_cell_a_step():
    assert run(room("greedy", group=alone(0.25, 4))).summary["egress_time"] == pytest.approx(11 / 1.34)
