"""The three paces of `crowd`, against the figures that each answers to."""

import numpy as np
import pytest
import shapely
from sites import ROOT, box, room, run

from pedca.errors import InputError
from pedca.models.crowd.paces import PACES
from pedca.research.validation.experiments import buildings
from pedca.studies.execution.trials import scenario_from
from pedca.studies.fits import read_calibration


def mean_flow(scenario, seeds=6):
    return np.mean(buildings.door_flows(scenario, range(50, 50 + seeds)))


def parameters(**keys):
    return scenario_from(room({"name": "crowd"} | keys)).spec.parameters


def test_the_shipped_values_are_within_the_calibrations_bounds():
    settings = read_calibration(ROOT / "config/calibration.yaml")
    for pace, search in (("laboratory", settings), ("drill", settings.drill), ("design", settings.design)):
        assert all(low <= PACES[pace][name] <= high for name, (low, high) in search.unknowns.items())


def test_drill_is_the_default_and_a_stated_parameter_overrides_its_pace():
    assert parameters() == parameters(pace="drill")
    own = parameters(pace="laboratory", time_gap=1.4)
    assert (own.time_gap, own.width) == (1.4, PACES["laboratory"]["width"]) != (1.4, PACES["drill"]["width"])


@pytest.mark.parametrize("name", ["jam", "easing", "creeping", "packing", "oncoming_width", "closing"])
def test_a_key_whose_rule_is_gone_changes_nothing_and_says_what_to_use(name):
    data = room({"name": "crowd", name: 1.6})
    assert f'"{name}" has no effect' in (warning := scenario_from(data).warnings[0]) and 'Use "' in warning
    np.testing.assert_array_equal(run(data).arrays["exit_time"], run(room("crowd")).arrays["exit_time"])


def test_an_unknown_pace_is_refused_and_the_laboratorys_is_warned_of():
    with pytest.raises(InputError, match=r"model\.pace should be .*drill"):
        parameters(pace="panic")
    assert "too hopeful" in scenario_from(room({"name": "crowd", "pace": "laboratory"})).warnings[0]


@pytest.mark.parametrize("width", [0.75, 1.0, 1.4, 2.0])
@pytest.mark.parametrize(("thickness", "degrees"), [(0, 25), (0.3, 0), (1, 60)])
def test_a_door_in_a_drill_is_inside_the_band(width, thickness, degrees):
    flow = mean_flow(buildings.door_scenario(width, thickness, degrees)) / width
    if (width, thickness) == (0.75, 1) and 0.95 < flow < 1:
        pytest.xfail("a narrow, deep and slanted doorway passes too few, as docs/validation.md says")
    assert 1.0 <= flow <= 1.3


def test_the_imo_door_is_under_its_limit():
    assert mean_flow(buildings.imo_scenario(), 20) <= 1.33


@pytest.mark.parametrize(("storeys", "width", "seconds"), [(9, 1.8, 353), (10, 1.2, 531), (20, 1.1, 927)])
def test_a_tower_in_a_drill_takes_about_pauls_time(storeys, width, seconds):
    runs = buildings.tower_trials("drill", [(storeys, width, 50)], [50, 51]).mean(numeric_only=True)
    assert runs["pauls_time"] == pytest.approx(seconds, abs=1)
    assert runs[["density", "queue_density"]].between(1.2, 3.5).all()
    if storeys == 20 and 1.15 < runs["time"] / seconds < 1.22:
        pytest.xfail("a tall tower with a narrow stair is too slow, as docs/validation.md says")
    assert runs["time"] == pytest.approx(seconds, rel=0.15)


@pytest.mark.parametrize(("width", "by_hand"), [(0.9, 0.72), (1.5, 1.44), (3.0, 3.24)])
def test_a_straight_stair_in_a_drill_carries_at_most_1_2_people_a_second_and_effective_metre(width, by_hand):
    flows = buildings.stair_trials("drill", [width], [0, 1])["flow"]
    assert flows.between(0.9 * by_hand, by_hand).all()


@pytest.mark.parametrize(("width", "by_hand"), [(0.8, 0.65), (1.5, 1.56), (3.0, 3.51)])
@pytest.mark.parametrize(("thickness", "degrees"), [(0, 0), (0.4, 30), (3, 45)])
def test_no_run_at_the_design_pace_passes_a_door_faster_than_the_hand_calculation(width, by_hand, thickness, degrees):
    flows = buildings.door_flows(buildings.door_scenario(width, thickness, degrees, 200, "design"), range(3))
    assert 0.9 * by_hand <= min(flows) <= max(flows) <= by_hand


@pytest.mark.parametrize(("width", "by_hand"), [(1.1, 0.808), (1.8, 1.515)])
def test_nor_a_stair(width, by_hand):
    assert 0.9 * by_hand <= buildings.tower_trials("design", [(4, width, 70)], [0])["flow"][0] <= by_hand


@pytest.mark.parametrize("south", [0, 3])
def test_the_design_pace_caps_an_exit_that_is_drawn_as_a_shallow_recess(south):
    exit_ = box(12, south, 12.3, south + 2)
    walkable = shapely.union_all(shapely.from_wkt([box(0, 0, 12, 8), exit_])).wkt
    data = room(
        {"name": "crowd", "pace": "design"}, site={"walkable": walkable}, areas={"out": exit_}, group={"count": 150}
    )
    assert run(data).arrays["bottleneck_flow"][0] == pytest.approx(0.98 * 1.3 * 1.7, rel=0.03)


def test_the_design_pace_caps_a_door_for_those_who_come_back_through_it():
    group = {"count": 60, "via": ["out"], "goal": "back"}
    walls = ["LINESTRING (6 0, 6 3.6)", "LINESTRING (6 4.4, 6 8)"]
    data = room({"name": "crowd", "pace": "design"}, obstacles=walls, areas={"back": box(0, 0, 1, 8)}, group=group)
    assert run(data).summary["egress_time"] > 120 / 0.65


def test_the_passages_of_a_site_are_its_narrowest_places():
    walls = [box(6, 0, 6.4, 3), box(6, 4, 6.4, 8), box(9, 1, 10, 2)]  # a thick door, and a pillar
    passages = scenario_from(room("crowd", obstacles=walls)).setup.model.passages
    found = {
        (round(x, 1), round(y, 1)): round(width, 2)
        for (x, y, _), width in zip(passages.middle, passages.width, strict=True)
    }
    assert found[6.2, 3.5] == found[9.5, 0.5] == 1 and found[11, 1.5] == 2
    assert [place for place, width in found.items() if width < 1.5] == [(6.2, 3.5), (9.5, 0.5)]


def test_a_towers_passages_are_its_flights_and_doors_and_none_ends_at_a_stairs_edge():
    passages = buildings.tower_scenario(2, 1.2, 10).setup.model.passages
    assert passages.width[passages.is_stair] == pytest.approx([1.2] * 4)
    assert (passages.middle[~passages.is_stair & (passages.middle[:, 2] < 7), 0] > 1.4).all()  # below the top floor
    assert np.isclose(passages.width, 0.9, atol=1e-3).sum() == 2


@pytest.mark.parametrize("width", [4.2, 6, 10])
def test_design_caps_an_exit_of_any_width(width):
    site = {"walkable": {"box": [0, 0, 20, 20]}, "doors": {"out": {"at": [20, 10], "width": width}}}
    group = {"count": 1000, "start": "everywhere", "goal": "out"}
    arrays = run({"site": site, "groups": [group], "model": {"name": "crowd", "pace": "design"}}).arrays
    assert 0.9 < arrays["flow"][0] / (1.3 * (width - 0.3)) < 1.02 and arrays["bottleneck_width"] == pytest.approx(
        [width]
    )
