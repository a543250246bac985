"""A scenario's door goes into any wall that is wide enough, and has exactly its stated width."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import LineString, box
from shapely.affinity import rotate, translate

import pedca
from pedca.site.doors import Doorway, with_door
from pedca.site.plan import Drawing, Plan, free_space
from pedca.site.readers.exits import DoorRules, SeenOpening, fit_doors
from pedca.site.walls import outline

ROOT = Path(__file__).parents[2]


def plan_of(drawing):
    free, footprint = free_space(drawing.walkable, drawing.obstacles), drawing.footprint()
    return Plan(free, drawing.areas, doorways=drawing.doorways, outside=drawing.outside, footprint=footprint)


def test_a_door_at_the_end_of_a_short_corridor():
    door = pedca.load_scenario(ROOT / "tests/data/cases/door_at_end_of_short_corridor.yaml").plan.doorways["out"]
    assert door.bounds == pytest.approx((10.5, 3.4, 10.5, 4.6), abs=1e-3)


@pytest.mark.parametrize("at", [[0, 1.5], [0, 10.5], [20.6, 9], [20.6, 3]])
def test_the_west_and_porch_walls_of_the_village_hall_take_a_door(at):
    site = {
        "file": str(ROOT / "data/raw/maps/village_hall.dxf"),
        "doors": {"new": {"at": [f"{each} m" for each in at], "width": 1.2}},
    }
    plan = pedca.load_scenario({"site": site}).plan
    assert "new" in plan.outside and plan.doorways["new"].dwithin(shapely.Point(at), 0.2)


@pytest.mark.parametrize("seed", range(6))
def test_every_outer_wall_of_a_room_with_porches_takes_a_door(seed):
    random = np.random.default_rng(seed)
    porches = [box(4, 4, 4 + random.uniform(1.2, 4), 12 + random.uniform(0.2, 4)) for _ in range(4)]
    room = shapely.union_all([box(0, 0, 12, 12), *(rotate(each, 90 * n, (6, 6)) for n, each in enumerate(porches))])
    room = translate(rotate(room.simplify(0), seed % 2 * random.uniform(0, 90)), *seed % 3 * random.uniform(0, 3e5, 2))
    for start, end in outline(room)[0].reshape(-1, 2, 2):
        if (length := np.hypot(*(end - start))) > 1:
            width = random.uniform(0.8, min(length - 0.1, 2))
            at = start + (end - start) * random.uniform(width / 2 + 0.02, length - width / 2 - 0.02) / length
            plan, _ = with_door(plan_of(Drawing(room)), "out", at, width)
            assert plan.doorways["out"].centroid.coords[0] == pytest.approx(at, abs=1e-3)
            assert plan.free.buffer(1e-3).contains(room) and "out" in plan.outside


@pytest.mark.parametrize("is_outer", [False, True])
@pytest.mark.parametrize("thickness", [0.0002, 0.06, 0.3])
@pytest.mark.parametrize(
    "evidence", [{"objection": "it is a shutter"}, {}, {"clear_width": 1.19}, {"clear_width": 0.6}]
)
@pytest.mark.parametrize("degrees", [0, 33])
def test_a_door_opens_widens_or_narrows_what_the_reader_made(is_outer, thickness, evidence, degrees):
    def turned(shape):
        return translate(rotate(shape, degrees, (0, 0)), 1e4 * degrees, 2e5 * degrees)

    def point(x, y):
        return np.array(turned(shapely.Point(x, y)).coords[0])

    floor = turned(box(0, 0, 6 + thickness if is_outer else 12, 8))
    walls = [turned(box(6, low, 6 + thickness, high)) for low, high in ((-1, 3.4), (4.6, 9))]
    doorway = Doorway(point(6, 4), point(7, 4) - point(6, 4), 1.2, thickness, is_outer)
    fit_doors(drawing := Drawing(floor, walls), [SeenOpening(doorway, "a door", **evidence)], floor, DoorRules(0.1))
    for width in (0.5, 1.15, 1.2, 2.0):
        plan, _ = with_door(plan_of(drawing), "door", point(6 + thickness / 2, 4), width)
        lines = [LineString([point(x, 0), point(x, 8)]) for x in 6 + thickness * np.array([0.25, 0.75])]
        assert shapely.length(shapely.intersection(lines, plan.free)) == pytest.approx(width, abs=2e-3)
        assert plan.free.contains(turned(box(5.5, 4.002 - width / 2, 7, 3.998 + width / 2)))
        assert list(plan.outside) == ["door"] * is_outer


def wall_among_pillars(random, half_length):
    """Return a plan, and the middle line of a wall in it. Lines from its corners to the pillars skim the wall."""
    line = rotate(LineString([(10 - half_length, 10), (10 + half_length, 10)]), random.choice([0, 90, 23.4, 141]))
    wall = line.buffer(thickness / 2, cap_style="flat") if (thickness := random.choice([0, 0.1, 0.3])) else line
    corners = random.uniform(4, 16, (12, 2))
    pillars = shapely.box(*corners.T, *(corners + random.uniform(0.2, 1, (12, 2))).T)
    return plan_of(Drawing(box(0, 0, 20, 20), [wall, *pillars[shapely.distance(pillars, wall) > 0.4]])), line


@pytest.mark.parametrize("seed", range(16))
def test_a_gate_line_gets_its_lanes_and_no_new_wall(seed):
    random = np.random.default_rng(seed)
    width, lanes = random.uniform(0.5, 1.2), random.integers(2, 5)
    pitch = width + random.uniform(0.1, 0.8)
    before, line = wall_among_pillars(random, lanes * pitch / 2 + random.uniform(0.1, 0.5) if seed % 3 else 30)
    plan, places = before, line.length / 2 + pitch * (np.arange(lanes) - (lanes - 1) / 2)
    middles = shapely.get_coordinates(shapely.line_interpolate_point(line, places))
    for lane, at in enumerate(middles):
        plan, replaced = with_door(plan, f"lane_{lane}", at, width)
        assert not replaced
    assert line.intersection(plan.free).length == pytest.approx(lanes * width, abs=2e-3)
    plan, replaced = with_door(plan, "wider", middles[0], width + 0.05)
    assert replaced == ["lane_0"] and before.free.difference(plan.free).area < 1e-5
