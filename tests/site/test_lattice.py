import numpy as np
import pytest
import shapely
from sites import box, room, run, turned

from pedca.errors import InputError
from pedca.site.lattice.cells import NO_CELL
from pedca.studies.execution.trials import scenario_from


def with_door(low, width, thickness=0.0):
    if not thickness:
        return room(obstacles=[f"LINESTRING (6 0, 6 {low})", f"LINESTRING (6 {low + width}, 6 8)"], group={"count": 3})
    return room(obstacles=[box(6, -1, 6 + thickness, low), box(6, low + width, 6 + thickness, 9)], group={"count": 3})


@pytest.mark.parametrize("seed", range(60))
def test_a_door_one_cell_wide_is_open_wherever_it_lies(seed):
    random = np.random.default_rng(seed)
    data = with_door(random.uniform(1, 6), random.choice([0.5, 0.55, 0.65]), random.choice([0, 0.02, 0.3, 3]))
    assert run(turned(data, random.choice([0, 45, random.uniform(0, 90)]))).summary["status"] == "complete"


def test_jambs_on_the_cells_centres_do_not_narrow_a_door():
    scenario = scenario_from(with_door(3.25, 1.0))
    lattice = scenario.setup.model.lattice
    assert ((np.abs(lattice.points[:, 0] - 5.75) < 0.01) & (lattice.links[:, 0] != NO_CELL)).sum() == 2
    assert scenario.warnings == []


def test_a_door_that_the_lattice_narrows_gives_both_widths():
    assert "(6.0, 3.8) is 0.90 m wide, but 0.50 m" in scenario_from(with_door(3.3, 0.9)).warnings[0]


def test_a_slit_is_no_door_even_if_a_link_passes_through_it():
    with pytest.raises(InputError, match="no way to out"):
        run(with_door(3.2, 0.1))


@pytest.mark.parametrize("seed", range(5))
def test_cells_and_links_match_the_geometry(seed):
    random = np.random.default_rng(seed)
    walls = [shapely.LineString(ends).wkt for ends in random.uniform(0, (12, 8), (6, 2, 2))]
    scenario = scenario_from(room(obstacles=walls) | {"groups": []})
    lattice, free = scenario.setup.model.lattice, scenario.plan.free
    cell, direction = np.nonzero(lattice.links != NO_CELL)
    links = shapely.linestrings(
        np.stack([lattice.points[cell], lattice.points[lattice.links[cell, direction]]], axis=1)
    )
    assert len(lattice) == 24 * 16
    assert shapely.covers(free, links).all()


def test_an_area_smaller_than_a_cell_gets_the_nearest_cell_on_its_side_of_the_wall():
    scenario = scenario_from(room(obstacles=["LINESTRING (8.2 0, 8.2 6)"], areas={"out": box(8.1, 1.2, 8.15, 1.3)}))
    assert scenario.setup.model.lattice.points[scenario.groups[0].goals["out"]].tolist() == [[7.75, 1.25]]


@pytest.mark.parametrize("strip", [box(11.9, 2, 12, 4), box(12, 2, 12.3, 4), "LINESTRING (12 2, 12 4)"])
def test_a_thin_exit_keeps_its_width(strip):
    assert len(scenario_from(room(areas={"out": strip})).groups[0].goals["out"]) == 4


def test_far_away_coordinates_give_the_same_run():
    def shifted(text):
        return shapely.transform(shapely.from_wkt(text), lambda points: points + np.array([-500_000, 5_600_000])).wkt

    data = room(obstacles=["LINESTRING (5 0, 8 6.1)"])
    site = {"walkable": shifted(data["site"]["walkable"]), "obstacles": [shifted(data["site"]["obstacles"][0])]}
    site["areas"] = {name: shifted(area) for name, area in data["site"]["areas"].items()}
    assert (run(data | {"site": site}).arrays["exit_time"] == run(data).arrays["exit_time"]).all()


def test_a_plan_in_millimetres_is_refused_with_the_cause_and_read_with_its_unit():
    site = {
        "walkable": box(0, 0, 12000, 8000),
        "areas": {"left": box(0, 0, 4000, 8000), "out": box(11000, 0, 12000, 8000)},
    }
    with pytest.raises(InputError, match=r"384,000,000 cells.*millimetres"):
        run(room(site=site))
    assert (run(room(site=site | {"unit": "mm"})).arrays["exit_time"] == run(room()).arrays["exit_time"]).all()
