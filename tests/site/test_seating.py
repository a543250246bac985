"""Blocks of seats, seatways and stepped aisles."""

import numpy as np
import pytest
import shapely
import yaml
from sites import DATA, ROOT, box, case, room, run, turned, two_floors, walk

from pedca.errors import InputError
from pedca.measures.bottlenecks import bottlenecks_in
from pedca.scenario.people.population import draw_population
from pedca.studies.execution.trials import scenario_from

BLOCK = {"box": [1.2, 3, 6.2, 7], "rows": 5, "seats": 10, "facing": "south"}


def hall(*groups, pace="drill", site=None, **block):
    plan = {"walkable": box(0, 0, 7.4, 8.5), "doors": {"out": {"at": [3.7, 0], "width": 2}}}
    return {
        "site": plan | {"seating": {"stalls": BLOCK | block}} | (site or {}),
        "groups": [{"start": "stalls", "goal": "out"} | group for group in groups or [{}]],
        "model": {"name": "crowd", "pace": pace},
    }


def crowd_of(data):
    scenario = scenario_from(data)
    return scenario, draw_population(scenario.groups, scenario.setup.model, scenario.room, 1)


def egress_time(results):
    return results["exit_time"].max()  # It is NaN unless everyone is out.


def test_a_raked_theatre_empties_as_by_hand():
    path = ROOT / "config/scenarios/theatre.yaml"
    results = run(yaml.safe_load(path.read_text())).arrays
    # Each aisle takes the 140 people of its side behind the front row. The first of them walks 1 m of steps at
    # 0.8 m/s, and the last walks 4 m on to the goal at 1.19 m/s. The doors pass 1.56 a second, and so do not govern.
    by_hand = 1 / 0.8 + 140 / (1.01 * (1.2 - 0.3)) + 4 / 1.19
    assert len(path.read_text().splitlines()) < 15 and len(results["exit_time"]) == 300
    assert egress_time(results) == pytest.approx(by_hand, rel=0.15)
    listed = sorted((each["kind"], each["name"]) for each in bottlenecks_in(results)[:2])
    assert listed == [("stair", "stalls_east_aisle"), ("stair", "stalls_west_aisle")]
    assert (results["is_stair"][5:17, 2] == 1).all() and not np.nansum(results["is_stair"][:4])


@pytest.mark.parametrize(("rise", "flow"), [(0.4, 1.01), (None, 1.3)])
def test_a_shared_aisle_carries_its_design_flow_to_each_end(rise, flow):
    block = {"rows": 10, "seats": 10, "facing": "south", "rise": rise}
    seating = {"west": block | {"box": [0, 3, 5, 11]}, "east": block | {"box": [6.2, 3, 11.2, 11]}}
    doors = {"out": {"at": [5.6, 0], "width": 3}, "top": {"at": [5.6, 14], "width": 3}}
    site = {"walkable": box(0, 0, 11.2, 14), "seating": seating, "doors": doors}
    results = run(hall({"start": ["west", "east"], "goal": ["out", "top"]}, pace="design", site=site)).arrays
    assert 1 < egress_time(results) / (90 / (flow * 0.9)) < 1.4
    assert len(bottlenecks_in(results)) == 1


@pytest.mark.parametrize(
    ("facing", "uphill"), [("south", (0, 1)), ("north", (0, -1)), ("east", (-1, 0)), ([-9, 5], (1, 0))]
)
def test_a_block_rises_away_from_what_it_faces(facing, uphill):
    data = hall(box=[1.2, 3, 6.2, 7.3], seats=9, facing=facing, rise=0.3)
    lattice = scenario_from(data).setup.model.lattice
    assert np.allclose(lattice.uphill[lattice.seating.steps], uphill)
    assert np.isfinite(egress_time(run(data).arrays))


def test_seating_on_repeated_floors_in_centimetres():
    data = two_floors({"start": "gods", "count": None})
    block = {"box": [120, 560, 620, 800], "rows": 3, "seats": 10, "facing": "south", "rise": 0.3}
    floor = {"level": 3, "repeat": 1, "unit": "cm", "walkable": box(0, 0, 1200, 800), "seating": {"gods": block}}
    data["site"]["floors"]["first"] = floor
    data["site"]["stairs"][0]["top"] = {"floor": "first_1", "edge": "LINESTRING (400 300, 400 500)"}
    scenario, record, tracks = walk(data)
    assert len(record.arrays["exit_time"]) == 30 and np.isfinite(egress_time(record.arrays))
    assert (tracks[tracks.frame == 0].z == 3).all()
    assert scenario.plan.aisle_at(shapely.Point(0.6, 7), 3) == "gods_1_west_aisle"


def test_groups_share_the_seats_and_families_sit_side_by_side():
    scenario, crowd = crowd_of(hall({"count": 20}, {"count": 30, "together": 3}))
    seats = {(round(1.45 + 0.5 * seat, 2), round(3.2 + 0.8 * row, 2)) for seat in range(10) for row in range(5)}
    assert set(map(tuple, crowd.points.round(2).tolist())) == seats
    assert np.allclose(np.ptp(crowd.points[20:].reshape(10, 3, 2), axis=1), (1, 0))
    assert set(scenario.named_areas.seats_in(scenario.named_areas.cells_of("stalls"))) == set(crowd.cell)


def test_people_who_start_everywhere_fill_the_seats_first():
    _, crowd = crowd_of(hall({"start": "everywhere", "count": 70}))
    assert shapely.contains_xy(shapely.box(*BLOCK["box"]), *crowd.points.T).sum() == 50


def test_wheelchairs_keep_out_of_seatways_and_stepped_aisles():
    behind = {"start": "back", "count": 1, "population": "wheelchair"}
    site = {"areas": {"back": box(0, 7.5, 7.4, 8.5)}}
    assert np.isfinite(egress_time(run(hall(behind, site=site)).arrays))
    for data in (hall(behind, site=site, rise=0.2), hall(behind | {"start": "stalls"})):
        with pytest.raises(InputError, match="A wheelchair takes no"):
            scenario_from(data)


@pytest.mark.parametrize("pace", ["drill", "design", "laboratory"])
def test_narrow_seatways_empty_and_are_no_doors(pace):
    results = run(case("events/narrow_seatways", pace)).arrays
    assert egress_time(results) < 260 and not len(results["crush_x"])
    assert (results["bottleneck_width"] > 1).all()


@pytest.mark.parametrize("degrees", [0, 17, 45])
def test_drawn_seatways_are_entered_and_left_at_any_angle(degrees):
    rows = [box(5, y, 10, y + 0.5) for y in (2.03, 2.83, 3.63)]
    group = {"count": 8, "via": "seat"}
    data = room("crowd", obstacles=rows, areas={"seat": box(7, 2.53, 8, 2.83)}, group=group)
    assert egress_time(run(turned(data, degrees)).arrays) < 90


@pytest.mark.parametrize(
    "obstacles",
    [
        [box(6, 0.3, 6.6, 8)],  # a short slit
        [box(5, 0, 8, 3), box(5, 3.3, 8, 8)],  # a lone passage
        ["LINESTRING (5 0, 5 3, 8 3)", "LINESTRING (5 8, 5 3.3, 8 3.3)"],  # the inside of a wall
    ],
)
def test_other_narrow_gaps_stay_closed(obstacles):
    with pytest.raises(InputError, match="with no way to out"):
        scenario_from(room("crowd", obstacles=obstacles))


def test_density_among_seats_counts_their_floor():
    data = case("events/seated_crush", measure={"areas": {"rows": {"box": [1.2, 2.75, 11.2, 6.15]}}})
    results = run(data).arrays
    assert not len(results["crush_x"])
    assert results["density"][0, 0] == pytest.approx(2.35, abs=0.01)
    assert np.nanmean(results["busiest_density"][3:6, 2:11]) == pytest.approx(80 / 39, rel=0.1)  # on five rows


def test_the_widest_doors_of_the_seated_study_do_not_fail():
    study = yaml.safe_load((DATA / "cases/events/seated_find_study.yaml").read_text())
    for width in study["find"]["between"]:
        data = case("events/seated_crush")
        data["site"]["doors"]["a"]["width"] = data["site"]["doors"]["b"]["width"] = width
        results = run(data).arrays
        assert egress_time(results) < 300 and not len(results["crush_x"])


def test_people_who_have_not_started_make_a_crush_only_with_others():
    waiting = {"count": 150, "start": "left", "goal": "out", "delay": 30}
    data = room("crowd", measure={"crush": 4}, duration=25) | {"groups": [waiting]}
    assert not len(run(data).arrays["crush_x"])
    data["groups"].append(waiting | {"count": 40, "delay": 0})
    assert len(run(data).arrays["crush_x"])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (hall({"count": 51}), 'the seating "stalls" has 50 seats'),
        (hall({"count": 30}, {"count": 30}), "has 20 seats beside the other groups"),
        (hall({"start": "everywhere"}), "count is missing"),
        (hall(rows=8), "each row of 8 is 0.50 m deep"),
        (hall(seats=20), "each seat of 20 is 0.25 m wide"),
        (hall(seatway=0.7), "leaves no seats"),
        (hall(rise=1), "steeper than 45 degrees"),
        (hall(facing="up"), "should be north, east"),
        (hall(facing=[3, 5]), "inside its box"),
        (hall(box=[4, 3, 9, 7]), "outside the floor"),
        (hall(box=[0, 3, 7.4, 7]), "has no aisle"),
        (hall(site={"seating": {"stalls": BLOCK, "more": BLOCK}}), 'overlaps the seating "stalls"'),
        (hall(site={"areas": {"stalls": box(0, 0, 1, 1)}}), "the same name"),
        (hall(site={"cell": 0.4}), "needs a site.cell of at most 0.28"),
        (hall() | {"model": {"name": "floor_field"}}, 'cannot honour "seating"'),
    ],
)
def test_bad_seating_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        scenario_from(data)
