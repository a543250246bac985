"""A run that reaches its duration says what its crowd was doing."""

import json

import numpy as np
import pytest
import yaml

import pedca
from pedca.simulation.crowd_grounds import grounds_round
from pedca.site.lattice.cells import regions

SITE = {
    "walkable": {"box": [0, 0, 20, 10]},
    "doors": {"out": {"at": [20, 3], "width": 1}, "side": {"at": [20, 8.5], "width": 1}},
    "areas": {"way_in": {"box": [0, 0, 1, 5]}, "lawn": {"box": [2, 6, 8, 10]}},
}
STREAM = {"source": "way_in", "count": 2000, "rate": 0.6, "goal": "out"}
SHOW = {"start": "lawn", "count": 20, "via": [{"area": "lawn", "until": 900}], "goal": "out"}
SHUT_IN = {"start": "way_in", "count": 12, "goal": "side"}
SIDE_SHUT = [{"area": "side", "open": [[800, None]]}]


def ended(tmp_path, groups, **keys):
    (tmp_path / "site.yaml").write_text(yaml.safe_dump({"site": SITE, "groups": groups, "duration": 200} | keys))
    return pedca.simulate(pedca.load_scenario(tmp_path / "site.yaml"))


@pytest.mark.parametrize(
    ("groups", "gates", "state"),
    [
        ([STREAM], [], "flowing"),
        ([STREAM, SHOW], [], "flowing"),
        ([STREAM | {"rate": None, "count": 500}], [], "flowing"),
        ([STREAM | {"rate": 2}], [], "backing_up"),
        ([STREAM | {"rate": 9}], [], "backing_up"),
        ([SHOW], [], "waiting"),
        ([SHUT_IN | {"delay": 500}], [], "waiting"),
        ([SHOW, SHUT_IN], SIDE_SHUT, "stuck"),
        ([STREAM, SHUT_IN], SIDE_SHUT, "stuck"),
        ([STREAM], [{"area": "way_in", "open": [[0, 50], [800, None]]}], "stuck"),
    ],
)
def test_the_state_at_the_end(tmp_path, groups, gates, state):
    run = ended(tmp_path, groups, gates=gates)
    assert (run["status"], run["end_state"]) == ("time_limit", state)
    assert ("raise `duration`" in json.loads(run.attrs["warnings"])[-1]) == (state != "stuck")


def test_the_growth_is_the_demand_less_the_flow(tmp_path):
    run = ended(tmp_path, [STREAM | {"rate": 9}])
    assert float(run["end_growth"] / run["end_growth_seconds"]) == pytest.approx(
        9 - run["flow"].sel(line="out").item(), rel=0.1
    )
    assert run["end_backlog"] > 0


def test_those_who_are_stuck_are_told_from_those_at_a_stop(tmp_path):
    run = ended(tmp_path, [SHOW, SHUT_IN], gates=SIDE_SHUT)
    assert (run["end_waiting"], run["end_stuck"]) == (20, 12)
    assert 'waiting for "side" to open' in run.attrs["warnings"].replace('\\"', '"')


def test_another_model_is_judged_alike(tmp_path):
    assert ended(tmp_path, [STREAM], model="floor_field")["end_state"] == "flowing"


def test_a_complete_run_and_a_very_short_one_have_none(tmp_path):
    assert "end_state" not in ended(tmp_path, [STREAM], duration=0.1)
    assert "end_state" not in ended(tmp_path, [SHUT_IN])


@pytest.mark.parametrize("reach", [0, 1, 3])
def test_the_grounds_of_crowds_are_the_connected_parts_of_the_cells_within_reach(reach):
    site = {
        "walkable": {"box": [0, 0, 9, 6]},
        "obstacles": ["LINESTRING (4 0, 4 5)"],
        "areas": {"out": {"box": [8, 0, 9, 6]}},
    }
    scenario = pedca.load_scenario({"site": site, "groups": [{"positions": [[1, 1]], "goal": "out"}]})
    links = scenario.setup.model.lattice.links
    ground = cells = np.unique(np.random.default_rng(reach).choice(len(links), 25))
    for _ in range(reach):
        ground = np.setdiff1d(np.append(ground, links[ground]), -1)
    part = grounds_round(links, cells, reach)
    assert np.array_equal(np.flatnonzero(part >= 0), ground)
    expected = regions(np.where(np.isin(links[ground], ground), np.searchsorted(ground, links[ground]), -1))
    assert np.array_equal(part[ground], expected) and expected.max() > 0
