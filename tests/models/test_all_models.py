"""What must hold in every model."""

import numpy as np
import pytest
import shapely
from sites import alone, box, moves_through_walls, random_site, room, run, turned, walk

from pedca.errors import InputError
from pedca.models.registry import MODELS

pytestmark = pytest.mark.parametrize("model", MODELS)


@pytest.mark.parametrize("seed", range(8))
def test_people_are_conserved_outside_walls_and_within_capacity(model, seed):
    scenario, record, tracks = walk(random_site(model, seed), seed)
    arrays, traits = record.arrays, scenario.setup.model.traits
    frame_of_exit = np.round(arrays["exit_time"] / traits.step)
    on_site = tracks[tracks["frame"] != frame_of_exit[tracks["person"]]]
    frames = np.arange(len(arrays["time"]))
    entered = tracks.groupby("person")["frame"].min().to_numpy()
    assert (np.bincount(on_site["frame"], minlength=len(frames)) == arrays["on_site"]).all()
    assert (arrays["queued"] == record.summary["people"] - (entered <= frames[:, None]).sum(axis=1)).all()
    assert (arrays["out"] == (frame_of_exit <= frames[:, None]).sum(axis=1)).all()
    assert shapely.contains_xy(scenario.plan.free, tracks["x"], tracks["y"]).all()
    assert moves_through_walls(scenario, tracks) == 0
    assert on_site.groupby(["frame", "x", "y"]).size().max() <= traits.capacity


@pytest.mark.parametrize("degrees", [0, 17, 45, 72])
@pytest.mark.parametrize("wall", ["LINESTRING (5 0, 8 6)", "POLYGON ((6 0, 6.02 0, 6.02 6, 6 6, 6 0))"])
def test_everyone_goes_round_a_thin_wall(model, wall, degrees):
    scenario, record, tracks = walk(turned(room(model, obstacles=[wall]), degrees))
    assert record.summary["status"] == "complete"
    assert moves_through_walls(scenario, tracks) == 0


def test_a_run_depends_on_its_seed_alone(model):
    first, other, again = (run(room(model), seed).arrays["exit_time"] for seed in (1, 2, 1))
    assert (first == again).all()
    assert (first != other).any()


def test_nobody_passes_a_thin_gate_before_it_opens(model):
    gates = [{"area": "door", "open": [[400, None]]}]
    lines = {"lines": {"behind": "LINESTRING (8 0, 8 8)"}}
    record = run(room(model, areas={"door": "LINESTRING (6 0, 7 8)"}, gates=gates, measure=lines))
    assert record.summary["status"] == "complete"
    assert record.arrays["crossing_time"].min() >= 400


def test_people_take_the_other_exit_when_the_nearer_closes_for_good(model):
    group = {"goal": ["near", "out"], "start": "left", "delay": 2}
    record = run(room(model, areas={"near": box(6, 0, 7, 1)}, group=group, gates=[{"area": "near", "open": [[0, 1]]}]))
    assert record.summary["status"] == "complete"
    assert set(record.arrays["goal_names"][record.arrays["goal"]]) == {"out"}


def test_a_delay_is_kept(model):
    _, record, tracks = walk(room(model, group=alone(1, 4, delay=7)))
    moved = tracks[tracks["x"] != tracks["x"].iloc[0]]["frame"].min() * record.summary["step_seconds"]
    assert 7 <= record.arrays["start_time"][0] < moved < 9.5


def test_someone_who_starts_on_the_goal_arrives(model):
    assert run(room(model, group=alone(11.5, 4))).summary["steps"] == 1


def test_a_sealed_room_is_refused_with_how_many_and_where(model):
    with pytest.raises(InputError, match=r'30 of its 30 people would start in "left" around \(\d.\d, \d.\d\)'):
        run(room(model, obstacles=["LINESTRING (5 0, 7 8)"]))


def test_two_pillars_that_touch_at_a_corner_let_nobody_through(model):
    with pytest.raises(InputError, match="no way to out"):
        run(room(model, obstacles=[box(5, -1, 6, 4), box(6, 4, 7, 9)]))
