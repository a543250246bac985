"""Groups that come again, families, wheelchairs, and the choice of a goal."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from sites import room, run, walk
from venues import box, flight, gate_line, two_levels

import pedca
from pedca.scenario.people.population import draw_population
from pedca.studies.execution.trials import scenario_from


def drawn(data, seed=0):
    scenario = scenario_from(data)
    return draw_population(scenario.groups, scenario.setup.model, scenario.room, seed)


def two_exits(*groups):
    doors = {name: {"at": [x, 5], "width": 1} for name, x in (("west", 0), ("east", 20))}
    areas = {"left": box(3, 2, 9, 8), "middle": box(7, 2, 13, 8)}
    return {"site": {"walkable": box(0, 0, 20, 10), "doors": doors, "areas": areas}, "groups": list(groups)}


def goals(record):
    return record.arrays["goal_names"][record.arrays["goal"]]


CHOOSING = {"count": 40, "start": "middle", "goal": ["west", "east"]}


@pytest.mark.parametrize(
    ("delay", "median", "highest"),
    [("office", 102, 500), ("hotel", 74, 212), ("lecture_hall", 21, 112), ("theatre", 53, 110), ("home", 64, 750)],
)
def test_named_delays_have_lovreglios_quantiles(delay, median, highest):
    due = drawn(room("crowd", group={"count": 100_000, "start": None, "source": "left", "delay": delay})).due
    assert np.percentile(due, [50, 99]) == pytest.approx([median, highest], rel=0.03)


def test_a_weibull_scale_may_have_a_unit():
    due = drawn(room(group={"count": 20_000, "start": None, "source": "left", "delay": {"weibull": ["2 min", 1]}})).due
    assert due.mean() == pytest.approx(120, rel=0.03)


@pytest.mark.parametrize("model", ["crowd", "floor_field"])
@pytest.mark.parametrize("origin", [{}, {"start": None, "source": "left"}])
def test_a_group_comes_again(model, origin):
    record = run(room(model, group={"count": 10, "delay": 5, "repeat": {"every": "1 min", "times": 3}} | origin))
    assert record.summary["arrived"] == 30
    assert record.arrays["start_time"] == pytest.approx(np.repeat([5, 65, 125], 10), abs=1)


def test_families_start_near_each_other_and_keep_to_their_slowest():
    group = CHOOSING | {"together": {"min": 2, "max": 4}, "delay": {"min": 0, "max": 20}}
    population, singly = (drawn(two_exits(each)) for each in (group, group | {"together": 1}))
    families = [np.flatnonzero(population.first_of_family == first) for first in np.unique(population.first_of_family)]
    assert {len(family) for family in families[:-1]} == {2, 3, 4}
    for family in families:
        assert pdist(population.points[family]).max(initial=0) <= 2.4
        assert population.speed[family] == pytest.approx(singly.speed[family].min())
        assert population.due[family] == pytest.approx(singly.due[family].max())


@pytest.mark.parametrize("choose", ["nearest", "random", "quickest"])
def test_families_share_a_goal_and_arrive_together(choose):
    record = run(two_exits(CHOOSING | {"together": 4, "choose": choose}))
    by_family = goals(record).reshape(-1, 4)
    assert set(by_family[:, 0]) == {"west", "east"}
    assert (by_family == by_family[:, :1]).all()
    apart = run(two_exits(CHOOSING | {"choose": choose}))
    spans = [np.median(np.ptp(each.arrays["exit_time"].reshape(-1, 4), axis=1)) for each in (record, apart)]
    assert spans[0] < spans[1] / 2


def test_a_family_enters_a_wide_source_at_one_place():
    _, _, tracks = walk(room("crowd", group={"count": 24, "start": None, "source": "left", "rate": 1, "together": 3}))
    places = tracks.groupby("person")[["x", "y"]].first().to_numpy().reshape(-1, 3, 2)
    assert max(pdist(family).max() for family in places) <= 3


def test_people_prefer_the_goal_that_they_know_unless_it_shuts():
    data = two_exits(CHOOSING | {"start": "left", "knows": "east"})
    assert set(goals(run(two_exits(CHOOSING | {"start": "left"})))) == {"west"}
    assert set(goals(run(data))) == {"east"}
    assert set(goals(run(data | {"gates": [{"area": "east", "open": [[0, 4], [500, None]]}]}))) == {"west"}


def test_knowing_counts_after_a_stop_and_for_newcomers():
    simulation = pedca.Simulation(scenario_from(two_exits(CHOOSING | {"count": 5, "via": "left", "knows": "east"})))
    simulation.advance(2)
    simulation.add_people(0, 5)
    assert simulation.finish().goal.values.tolist() == ["east"] * 10


def test_following_rises_with_its_strength_and_needs_sight():
    def share(follow, walls=()):
        data = two_exits(CHOOSING | {"count": 1, "follow": follow}, {"count": 20, "start": "row", "goal": "east"})
        data["site"]["areas"] |= {"middle": box(8, 5, 12, 6), "row": box(7, 7.5, 13, 9.5)}
        data["site"]["obstacles"] = list(walls)
        return np.mean([goals(run(data, seed))[0] == "east" for seed in range(12)])

    assert share(1) == 1
    assert 0.2 < share(0) < 0.8
    assert share(1, [{"line": [[1, 7], [19, 7]]}]) < 0.8


def test_others_keep_clear_of_a_wheelchair():
    data = gate_line(1, 1.0, count=60)
    data["groups"].insert(0, {"count": 4, "start": "room", "goal": "out", "population": "wheelchair"})
    _, record, tracks = walk(data)
    assert record.summary["status"] == "complete"
    for _, frame in tracks.groupby("frame"):
        wide, others = (frame.query(which)[["x", "y"]] for which in ("person < 4", "person >= 4"))
        assert cdist(wide, others).min(initial=1) > 0.42
        assert pdist(wide).min(initial=1) > 0.64


@pytest.mark.parametrize("width", [0.75, 0.8, 0.9])
def test_a_wheelchair_takes_the_gate_that_is_wide_enough(width):
    data = gate_line(3, 0.6, count=5, group={"population": "wheelchair"}, rate=0.5)
    data["site"]["obstacles"][-1]["box"][1] = data["site"]["areas"]["g2"]["box"][3] = 5.1 + width
    assert run(data).arrays["gate_people"].tolist() == [0, 0, 5]


def test_a_wheelchair_takes_the_lift_or_a_ramp_at_half_its_speed():
    group = {"population": "wheelchair", "speed": 0.8}
    by_lift = run(two_levels(flight("stair", 4, 6), count=2, group=group, lifts={"lift": {"at": [5, 10]}}))
    assert by_lift.arrays["gate_people"].tolist() == [2]
    data = two_levels(flight("stair", 4, 6), flight("ramp", 0, 2, ramp=True), count=1, group=group)
    data["site"]["floors"]["high"]["level"] = 0.8
    data["site"]["floors"]["high"]["walkable"] = box(22.4, 0, 34, 12)
    assert np.ptp(run(data).arrays["crossing_time"]) == pytest.approx(10.4 / 0.4, rel=0.05)
