"""Shapes, units, doors, repeated floors and stairwells, in place of WKT."""

import re

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from random_venues import Venue
from shapely import box
from sites import DATA, ROOT, run

from pedca.errors import InputError
from pedca.files.mappings import document_from
from pedca.measures.bottlenecks import NO_OPENING
from pedca.measures.registry import warnings_in
from pedca.research.validation.experiments.buildings import door_flows, door_scenario
from pedca.scenario.preparing import prepare
from pedca.scenario.reading import check_spec
from pedca.simulation.running import run_scenario
from pedca.studies.design.study import Study
from pedca.studies.execution.trials import scenario_from

ROOM = {"walkable": {"box": [0, 0, 10, 10]}}
PARTED = ROOM | {"obstacles": [{"box": [5, 0, 5.2, 4]}, {"box": [5, 6, 5.2, 10]}]}


def plan(site, **keys):
    return scenario_from({"site": site | keys}).plan


def leaving(site, goal="out", **group):
    return {"site": site, "groups": [{"count": 150, "start": "everywhere", "goal": goal} | group]}


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ([[1, 1], [3, 1], [3, 2], [1, 2]], box(1, 1, 3, 2)),
        ({"box": [3, 2, "100 cm", 1]}, box(1, 1, 3, 2)),
        ({"circle": [5, 5, "2 ft"]}, shapely.Point(5, 5).buffer(0.6096)),
        ({"line": [[1, 1], [3, 1], [3, 2]]}, shapely.LineString([(1, 1), (3, 1), (3, 2)])),
    ],
)
def test_a_shape_in_plain_words_is_the_same_as_its_wkt(written, expected):
    assert plan(ROOM, areas={"a": written}).areas["a"].equals(expected)
    assert plan(ROOM, obstacles=written).free.equals(plan(ROOM, obstacles=[expected.wkt]).free)


def test_plain_numbers_are_in_the_files_unit_and_a_circle_in_degrees_is_round():
    area = plan(
        {"walkable": {"box": [0, 0, 9000, "9 m"]}, "unit": "mm", "areas": {"a": {"circle": [4000, "4 m", 500]}}}
    ).areas["a"]
    assert area.bounds == pytest.approx((3.5, 3.5, 4.5, 4.5))
    west, south, east, north = plan({"walkable": {"circle": [9, 60, 10]}, "crs": "EPSG:4326"}).free.bounds
    assert (east - west, north - south) == pytest.approx((20, 20))


def test_quantities_with_units_mean_the_same_as_numbers():
    def resolved(length, time, rate, speed, density):
        group = {
            "count": 5,
            "source": "a",
            "goal": "a",
            "rate": rate,
            "speed": {"mean": speed, "sd": 0},
            "delay": {"median": time, "sigma": 1},
        }
        keys = {"gates": [{"area": "a", "open": [[time, None]]}], "measure": {"crush": density, "tile": length}}
        data = {
            "site": ROOM | {"cell": length},
            "model": {"stairs_up": speed},
            "groups": [group],
            "duration": time,
        } | keys
        return check_spec(document_from(data, "scenario")).resolved()

    assert resolved("90 cm", "2 min", "30/min", "3.6 km/h", "4 people/m²") == resolved(0.9, 120, 0.5, 1, 4)


@pytest.mark.parametrize(
    ("site", "cause"),
    [
        ({"cell": "2 min"}, "site.cell should be a length, in one of m, cm"),
        ({"cell": "0,5 m"}, "decimal point, and no comma"),
        ({"areas": {"a": {"box": [0, 0, 5]}}}, r"should be \[x0, y0, x1, y1\]"),
        ({"areas": {"a": {"square": 5}}}, "should be a shape"),
        ({"areas": {"a": [0, 0, 5, 5]}}, r"A box is \{box"),
        ({"areas": {"a": [[0, 0], [2, 2], [2, 0], [0, 2]]}}, "not valid: self-intersection"),
        ({"doors": {"a": {"at": [5, 5], "width": 1}}}, "nearest wall is 5 m away"),
        ({"doors": {"a": {"at": [0.4, 0], "width": 1}}}, "1 m do not fit: the wall ends"),
        ({"doors": {"a": {"at": [5, 0], "width": 90}}}, "less than or equal to 50"),
        ({"doors": {"a": {"at": [5, 0], "width": 1}, "b": {"at": [5.5, 0], "width": 1}}}, 'overlaps the door "a"'),
        ({"obstacles": {"box": [3, 3, 7, 7]}, "doors": {"a": {"at": [5, 3], "width": 1}}}, "more than 1.5 m thick"),
    ],
)
def test_refusals(site, cause):
    with pytest.raises(InputError, match=cause):
        plan(ROOM | site)


@settings(max_examples=25)
@given(st.floats(0, 360), st.floats(0.6, 3), st.floats(4.5, 5.5), st.sampled_from([0, 0.2, 0.7]))
def test_a_door_takes_the_place_of_the_opening_that_is_there(degrees, width, y, thickness):
    def turned(shape):
        return shapely.affinity.rotate(shape, degrees, origin=(0, 0))

    walls = [
        shapely.LineString(ends).buffer(-thickness, single_sided=True) if thickness else shapely.LineString(ends)
        for ends in ([(5, -1), (5, 4)], [(5, 6), (5, 11)])
    ]
    site = {"walkable": turned(box(0, 0, 10, 10)).wkt, "obstacles": [turned(wall).wkt for wall in walls]}
    free = plan(site, doors={"main": {"at": turned(shapely.Point(5, y)).coords[0], "width": width}}).free
    gap = turned(shapely.LineString([(5 + thickness / 2, 0), (5 + thickness / 2, 10)])).intersection(free)
    assert (
        gap.hausdorff_distance(
            turned(shapely.LineString([(5 + thickness / 2, y - width / 2), (5 + thickness / 2, y + width / 2)]))
        )
        < 1e-3
    )


@pytest.mark.parametrize("number", [10663, 11265])
def test_a_door_in_line_with_the_jamb_of_another_across_the_room_is_cut(number):
    assert "east" in scenario_from(Venue(number).data).plan.areas


def test_a_door_elsewhere_leaves_the_old_opening_and_an_exit_in_a_recess_keeps_its_name():
    assert plan(PARTED, doors={"new": {"at": [5, 8], "width": 1}}).free.area == pytest.approx(100 - 0.2 * 7)
    recess = {"walkable": box(0, 0, 10, 10).union(box(4, -1, 5, 0)).wkt, "areas": {"old": {"box": [4, -1, 5, -0.5]}}}
    scenario = scenario_from(leaving(recess | {"doors": {"new": {"at": [4.5, 0], "width": 2}}}, "old"))
    assert 'takes the place of "old"' in scenario.warnings[0] and scenario.plan.members_of("old") == ["new"]


def test_an_outer_door_passes_what_an_inner_one_does_and_a_goal_in_a_door_is_warned_of():
    outer = scenario_from(leaving(ROOM | {"doors": {"out": {"at": [10, 5], "width": "90 cm"}}}))
    assert np.mean(door_flows(outer, range(5))) == pytest.approx(
        np.mean(door_flows(door_scenario(0.9, 0), range(5))), rel=0.08
    )
    record = run_scenario(outer, 0)
    assert record.arrays["crossings"][-1].tolist() == [150] and warnings_in(record.arrays) == []
    too_near = ROOM | {"doors": {"door": {"at": [10, 5], "width": 0.9}}, "areas": {"out": {"box": [10, 4, 12, 6]}}}
    assert warnings_in(run(leaving(too_near)).arrays) == [NO_OPENING]


@pytest.mark.parametrize("model", ["crowd", "floor_field"])
def test_a_gate_shuts_an_outer_door_in_its_doorway(model):
    data = leaving(ROOM | {"doors": {"out": {"at": [10, 5], "width": 1}}}, count=20)
    record = run(data | {"model": model, "gates": [{"area": "out", "open": [[30, None]]}]})
    assert record.summary["status"] == "complete" and record.arrays["crossing_time"].min() >= 30


def test_a_study_sweeps_a_doors_width_and_place(tmp_path):
    (tmp_path / "room.yaml").write_text(yaml.dump(leaving(ROOM | {"doors": {"out": {"at": [5, 0], "width": 1}}})))
    (tmp_path / "study.yaml").write_text(
        "scenario: room.yaml\nsweep: {site.doors.out.width: [80 cm, 2 m], site.doors.out.at.0: [2, 7]}"
    )
    study = Study(tmp_path / "study.yaml")
    doors = [prepare(study.spec(case)).plan.doorways["out"] for case in study.cases]
    assert [(door.length, door.centroid.x) for door in doors] == [
        pytest.approx(tuple(case.point.values())) for case in study.cases
    ]


def test_a_density_counts_the_walkable_start_that_has_a_way_out():
    site = PARTED | {"doors": {"out": {"at": [10, 5], "width": 1}}, "areas": {"west": {"box": [-9, 0, 5.2, 10]}}}
    assert scenario_from(leaving(site, start="west", count=None, density=2)).spec.people == round(2 * 50.4)
    shut = site | {"obstacles": {"box": [5, 0, 5.2, 10]}}
    assert run(leaving(shut, count=None, density=1)).summary["people"] == 48


def tower(**changes):
    text = re.findall(r"^```yaml\n(.*?)^```", (ROOT / "docs/buildings.md").read_text(), re.DOTALL | re.MULTILINE)[0]
    return yaml.safe_load(text) | changes


def test_the_tower_in_a_dozen_lines_agrees_with_the_one_that_is_written_out():
    short, long = tower(), yaml.safe_load((DATA / "cases/tower.yaml").read_text())
    long["groups"] = [group | {"delay": {"min": 0, "max": 120}} for group in long["groups"]]
    scenario = scenario_from(short)
    assert scenario.plan.members_of("desks") == [f"desks_{number}" for number in range(1, 11)]
    assert scenario.plan.surfaces[10].level == 35 and scenario.warnings == []
    assert run_scenario(scenario, 0).summary["egress_time"] == pytest.approx(run(long).summary["egress_time"], rel=0.1)


def two_floors(rise=3.5, **well):
    floors = {
        "ground": ROOM | {"level": 0, "doors": {"out": {"at": [5, 0], "width": 2}}},
        "upper": ROOM | {"level": rise},
    }
    return {"floors": floors, "stairwells": {"west": {"at": [0, 5], "width": 1.2} | well}}


def test_a_stairwell_has_the_steps_that_its_rise_needs_and_can_be_shut():
    flights = [each.flight for each in plan(two_floors(7.2, riser=0.15, tread=0.3)).surfaces if each.flight]
    assert [flight.strip.area for flight in flights] == pytest.approx([12 * 0.3 * 1.2] * 4)
    site = two_floors()
    site["stairwells"]["east"] = {"at": [10, 5], "width": 1.2}
    record = run(leaving(site, start="upper", count=60) | {"gates": [{"area": "west", "open": []}]})
    assert record.summary["status"] == "complete" and record.arrays["bottleneck_x"].min() > 9


def test_a_stairwell_in_a_core_takes_what_it_needs_and_says_so():
    site = two_floors(at=[3, 5], door=0.9)
    for floor in site["floors"].values():
        floor["obstacles"] = {"box": [3, 3, 7, 7]}
    scenario = scenario_from(leaving(site, start="upper", count=30))
    assert (
        'takes 4.3 m2 of "ground"' in scenario.warnings[0] and run_scenario(scenario, 0).summary["status"] == "complete"
    )
    with pytest.raises(InputError, match="no floor has a wall"):
        plan(two_floors(at=[5, 5]))
    with pytest.raises(InputError, match='on "ground", it would take the place of "out"'):
        plan(two_floors(at=[5, 0]))


def test_a_stairwell_opens_onto_a_larger_floor_that_has_no_wall_there():
    site = two_floors()
    site["floors"]["ground"]["walkable"] = {"box": [-10, 0, 10, 10]}
    assert run(leaving(site, start="upper", count=30)).summary["status"] == "complete"


def winding(edges, **keys):
    """Down from a room to the north-west, to a ground floor that lies all round."""
    top, *via, bottom = ({"line": np.array(edge).tolist()} for edge in edges)
    floors = {
        "upper": {"level": 3, "walkable": {"box": [-10, 0, 0, 10]}},
        "ground": {"level": 0, "walkable": {"box": [-10, -6, 10, 10]}, "doors": {"out": {"at": [-10, -3], "width": 3}}},
    }
    stair = {
        "name": "main",
        "top": {"floor": "upper", "edge": top},
        "via": via,
        "bottom": {"floor": "ground", "edge": bottom},
    }
    return leaving({"floors": floors, "stairs": [stair]}, **{"start": "upper"} | keys)


def fan(inner, outer, degrees, steps):
    return [
        [(radius * np.sin(angle), radius * np.cos(angle)) for radius in (inner, outer)]
        for angle in np.radians(np.linspace(0, degrees, steps + 1))
    ]


STRAIGHT = [[(x, 0.1), (x, 1.6)] for x in (0, 4.7)]
HALF_TURN = [[(0, 0.1), (0, 1.6)], *(np.add(edge, (1.1, 0)) for edge in fan(0.1, 1.6, 180, 8)), [(0, -0.1), (0, -1.6)]]


def test_a_stair_with_winders_carries_a_little_less_than_a_straight_one():
    straight, turning = (
        np.mean([run(winding(edges), seed).summary["egress_time"] for seed in range(3)])
        for edges in (STRAIGHT, HALF_TURN)
    )
    assert 0.95 < turning / straight < 1.35


def test_nobody_descends_a_spiral_faster_than_a_straight_stair_by_keeping_to_the_newel():
    alone = {"count": None, "start": None, "positions": [[-0.3, 0.6]], "floor": "upper", "speed": 1.34}
    data = winding(fan(0.1, 1.1, 270, 15), **alone)
    data["measure"] = {"lines": {"foot": {"floor": "ground", "line": [[-1.1, 0], [-0.1, 0]]}}}
    assert run(data).arrays["crossing_time"][0, 0] == pytest.approx(3 / (0.69 * 0.18 / 0.28), rel=0.25)
    data = winding([[(x, 0.1), (x, 1.6)] for x in (0, 3, 1.5, 4.7)])
    with pytest.raises(InputError, match="List its edges from the top down"):
        scenario_from(data)
