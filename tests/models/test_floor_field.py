import pytest
from sites import ROOT, alone, box, room, run

import pedca
from pedca.scenario.preparing import prepare
from pedca.simulation.running import run_scenario
from pedca.studies.design.study import Study
from pedca.studies.execution.trials import scenario_from


def corridor(model, groups, width=0.5):
    areas = {"west": box(0, 0, 0.5, width), "east": box(49.5, 0, 50, width)}
    return {
        "site": {"walkable": box(0, 0, 50, width), "areas": areas},
        "model": {"name": "floor_field"} | model,
        "groups": groups,
    }


@pytest.mark.parametrize(("speed", "seconds"), [(1.34, 37), (0.2, 248), (0.75, 66)])
def test_the_remainder_is_carried_so_the_speed_is_true(speed, seconds):
    record = run(corridor({}, [{"positions": [[0.25, 0.25]], "goal": "east", "speed": speed}]))
    assert record.summary["egress_time"] == seconds  # 49.5 m, rounded up to a whole step


@pytest.mark.parametrize(("neighbours", "metres"), [(4, 78), (8, 39 * 2**0.5)])
def test_diagonals_have_their_true_length(neighbours, metres):
    data = room({"name": "floor_field", "neighbours": neighbours}, group=alone(0.25, 0.25, speed=1.34))
    data["site"] = {"walkable": box(0, 0, 40, 40), "areas": {"out": "POINT (39.25 39.25)"}}
    assert run(data).summary["egress_time"] == pytest.approx(metres / 1.34, rel=0.05)


@pytest.mark.parametrize(("swap", "status"), [(False, "gridlock"), (True, "complete")])
def test_two_who_meet_in_single_file_pass_only_by_swapping(swap, status):
    groups = [{"positions": [[24.75, 0.25]], "goal": "east"}, {"positions": [[25.25, 0.25]], "goal": "west"}]
    assert run(corridor({"swap": swap}, groups)).summary["status"] == status


def test_the_larger_gain_gets_a_contested_cell():
    groups = [{"positions": [[x, 0.25]], "goal": "middle", "speed": 1} for x in (1.75, 3.25)]
    data = corridor({}, groups)
    data["site"]["areas"] = {"middle": "POINT (2.25 0.25)"}
    assert run(data).arrays["exit_time"].tolist() == [2, 1]


def test_a_source_cell_fills_with_the_given_chance():
    record = run(corridor({"fill": 0.2, "exclusion": False}, [{"count": 2000, "source": "west", "goal": "east"}], 2.5))
    assert 2000 / record.arrays["start_time"].max() == pytest.approx(5 * 0.2, rel=0.06)


def test_a_line_counts_steps_that_bend_round_its_corner():
    data = room({"name": "floor_field", "straight_moves": False}, obstacles=[box(6, 0, 6.5, 7)], group={"count": 60})
    data["site"]["areas"]["out"] = box(6.5, 0, 7, 1)
    record = run(data | {"measure": {"lines": {"gap": "LINESTRING (6.25 7, 6.25 8)"}}})
    assert record.arrays["crossings"][-1, 0] == 60


def test_the_stadium_map_has_the_cells_and_fields_of_the_report():
    scenario = pedca.load_scenario(ROOT / "config/scenarios/stadium.yaml")
    (group,) = scenario.groups
    assert (len(scenario.setup.model.lattice), len(group.cells)) == (38_835, 61)
    lowest = scenario.setup.fields_at(0)[group.legs[-1].routes][:, group.cells].min(axis=1) + 1
    assert lowest.tolist() == [505, 1078, 1076, 269]


def test_as_coded_works_out_reach_with_smaller_cells_and_says_so():
    scenario = scenario_from(
        corridor({"as_coded": True}, [{"positions": [[0.25, 0.25]], "goal": "east", "speed": 1.2}])
    )
    assert run_scenario(scenario, 0).summary["egress_time"] in (33, 34)  # 99 cells, at 1.2 / 0.4 a step
    assert "far too short" in scenario.warnings[0]


def test_as_coded_gives_the_authors_smallest_run_within_5_percent():
    study = Study(ROOT / "config/studies/stadium.yaml")
    case = next(case for case in study.cases if case.variant == "as_coded_7862_small")
    record = run_scenario(prepare(study.spec(case)), 0)
    assert record.summary["egress_time"] == pytest.approx(1629, rel=0.05)
    assert record.arrays["most_in_cell"].max() > 10


def test_variants_share_their_people():
    plain, walled = (run_scenario(scenario_from(room(obstacles=walls)), 3) for walls in ([], ["LINESTRING (6 0, 6 5)"]))
    assert (plain.arrays["free_speed"] == walled.arrays["free_speed"]).all()


def test_a_row_of_more_than_32768_cells_can_be_crossed():
    site = {"walkable": box(0, 0, 17_000, 2), "areas": {"north": box(0, 1.5, 17_000, 2)}}
    group = {"positions": [[9000.25, 0.25]], "goal": "north", "speed": 0.5}
    assert run({"site": site, "model": {"name": "floor_field"}, "groups": [group]}).summary["egress_time"] == 3
