import json

import numpy as np
import pyproj
import pytest
import shapely
from PIL import Image
from plans import EXITS, LAYERS, OUTLINE, PILLAR, START, dxf_document, geojson_text, picture, wkt_text

from pedca.errors import InputError
from pedca.studies.execution.trials import scenario_from


def plan_of(path, **keys):
    return scenario_from({"site": {"file": str(path)} | keys, "model": "greedy"}).plan


def assert_is_the_plan(plan, tolerance=1e-6):
    corner = np.array(plan.free.bounds[:2])
    expected = {"free": OUTLINE.difference(PILLAR), "exit_1": EXITS[1], "exit_2": EXITS[0], "start_1": START}
    found = {"free": plan.free} | plan.areas
    assert found.keys() == expected.keys()
    for name, shape in found.items():
        assert (
            shapely.transform(shape, lambda points: points - corner).symmetric_difference(expected[name]).area
            < tolerance
        ), name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"), [("my plan.wkt", wkt_text()), ("plan.geojson", geojson_text())], ids=["wkt", "geojson"]
)
def test_text_plans(name, text, encoding, tmp_path):
    (tmp_path / name).write_text(text.replace(", ", ",  \n\n\t"), encoding=encoding, newline="\r\n")
    assert_is_the_plan(plan_of(tmp_path / name))


def test_heights_winding_and_nesting_make_no_difference(tmp_path):
    floor = shapely.force_3d(OUTLINE.difference(PILLAR).reverse(), 4)
    (tmp_path / "a.wkt").write_text(f"GEOMETRYCOLLECTION (GEOMETRYCOLLECTION ({floor.wkt}))")
    assert plan_of(tmp_path / "a.wkt").free.equals(OUTLINE.difference(PILLAR))


def test_two_nested_wings_are_not_taken_for_a_floor_and_its_exit(tmp_path):
    wings = [shapely.GeometryCollection([shapely.box(x, 0, x + 5, 5)]) for x in (0, 5)]
    (tmp_path / "a.wkt").write_text(shapely.GeometryCollection(wings).wkt)
    assert (plan_of(tmp_path / "a.wkt").free.area, plan_of(tmp_path / "a.wkt").areas) == (50, {})


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32633"])
def test_geojson_comes_out_in_true_metres(crs, tmp_path):
    project = pyproj.Transformer.from_crs("EPSG:32633", crs, always_xy=True).transform
    named = {} if crs == "EPSG:4326" else {"crs": {"type": "name", "properties": {"name": crs}}}
    (tmp_path / "a.geojson").write_text(
        geojson_text(lambda xy: np.column_stack(project(*(xy + np.array([5e5, 58e5])).T)), **named)
    )
    plan = plan_of(tmp_path / "a.geojson")
    assert plan.frame.crs == "EPSG:32633"
    assert_is_the_plan(plan, 1e-3)


@pytest.mark.parametrize(
    ("drawn", "keys"),
    [
        ({}, {}),
        ({"per_metre": 1000, "units": 4}, {}),
        ({"per_metre": 100, "units": 0}, {"unit": "cm"}),
        ({"layers": {role: f"Level 1 - {name.upper()}_new" for role, name in LAYERS.items()}}, {}),
        (
            {"layers": LAYERS | {"walkable": "Fläche", "exit": "A-DOOR"}},
            {"layers": {"walkable": "fläche", "exits": ["A-DOOR"]}},
        ),
    ],
)
def test_dxf_layers_and_units(drawn, keys, tmp_path):
    dxf_document(**drawn).saveas(tmp_path / "a.dxf")
    assert_is_the_plan(plan_of(tmp_path / "a.dxf", **keys))


def test_dxf_loose_lines_blocks_and_strays(tmp_path):
    document = dxf_document(leave_out=("walkable", "obstacle"))
    space = document.modelspace()
    for ends in [((12, 8), (12, 0)), ((0, 0), (0, 8)), ((3, 3), (3, 3)), ((0, 8.0005), (12, 8)), ((12, 0), (0, 0))]:
        space.add_line(*ends, dxfattribs={"layer": LAYERS["walkable"]})
    document.blocks.new("pillar").add_lwpolyline([(0, 0), (1, 0), (1, 0.5), (0, 0.5)], close=True)
    space.add_blockref("pillar", (6, 3), {"layer": LAYERS["obstacle"], "rotation": 90, "xscale": 2, "yscale": 2})
    space.add_line((-50, -50), (90, 90), dxfattribs={"layer": "dimensions"})
    space.add_text("Hall")
    document.saveas(tmp_path / "a.dxf", fmt="bin")
    assert_is_the_plan(plan_of(tmp_path / "a.dxf"), 0.01)


def test_dxf_arcs_and_an_outline_inside_another(tmp_path):
    document, layer = dxf_document(leave_out=LAYERS), {"layer": LAYERS["walkable"]}
    document.modelspace().add_arc((0, 0), 10, 0, 180, dxfattribs=layer)
    document.modelspace().add_line((-10, 0), (10, 0), dxfattribs=layer)
    document.modelspace().add_circle((0, 5), 2, dxfattribs=layer)
    document.saveas(tmp_path / "a.dxf")
    assert plan_of(tmp_path / "a.dxf").free.area == pytest.approx(np.pi * (50 - 4), rel=1e-3)


def test_a_dxf_outline_with_a_gap_is_refused_with_the_place(tmp_path):
    document = dxf_document(leave_out=["walkable"])
    document.modelspace().add_lwpolyline(
        [(0, 1), (0, 8), (12, 8), (12, 0), (0, 0)], dxfattribs={"layer": LAYERS["walkable"]}
    )
    document.saveas(tmp_path / "a.dxf")
    with pytest.raises(InputError, match=r"does not close.*\(0, [01]\) and \(0, [01]\)"):
        plan_of(tmp_path / "a.dxf")


def test_blocks_that_multiply_are_refused_before_they_are_placed(tmp_path):
    document = dxf_document()
    document.blocks.new("b0").add_line((0, 0), (1, 1))
    for level in range(1, 12):
        block = document.blocks.new(f"b{level}")
        for _ in range(10):
            block.add_blockref(f"b{level - 1}", (0, 0))
    document.modelspace().add_blockref("b11", (0, 0))
    document.saveas(tmp_path / "a.dxf")
    with pytest.raises(InputError, match="the limit is 500,000"):
        plan_of(tmp_path / "a.dxf")


@pytest.mark.parametrize(
    ("image", "keys"),
    [
        (picture(), {}),
        (picture(margin=2), {}),
        (picture(margin=1, background=(0, 0, 0, 0)), {}),
        (picture(per_metre=80, margin=1).resize((300, 220), Image.Resampling.LANCZOS), {}),
        (picture().convert("P"), {}),
        (
            picture(colours=("navy", "green", "orange")),
            {"colours": {"wall": "navy", "exit": [0, 128, 0], "start": "#ffa500"}},
        ),
    ],
    ids=["plain", "margin", "transparent", "anti-aliased", "palette", "own colours"],
)
def test_pictures(image, keys, tmp_path):
    image.save(tmp_path / "a.png")
    assert_is_the_plan(plan_of(tmp_path / "a.png", scale=0.05, **keys), 0.02)


def test_a_picture_needs_its_scale_and_has_a_limit(tmp_path):
    Image.new("1", (8000, 8000)).save(tmp_path / "a.png")
    with pytest.raises(InputError, match=r"needs site\.scale"):
        plan_of(tmp_path / "a.png")
    with pytest.raises(InputError, match="more than 50,000,000 pixels"):
        plan_of(tmp_path / "a.png", scale=0.1)


def test_init_writes_a_scenario_that_runs_or_says_what_to_add(pedca_command, tmp_path):
    dxf_document().saveas(tmp_path / "Hall.dxf")
    (tmp_path / "bare.wkt").write_text(OUTLINE.wkt)
    assert pedca_command("init", "work", "--plan", "Hall.dxf").code == 0
    assert json.loads(pedca_command("run", "work/config/scenarios/my_hall.yaml", "--json").out)["status"] == "complete"
    assert "names no exit" in pedca_command("init", "work", "--plan", "bare.wkt").out
    scenario = tmp_path / "work/config/scenarios/bare.yaml"
    assert 'the goal "exit_1" is no area' in pedca_command("run", scenario).err
    scenario.write_text(scenario.read_text().replace("# doors", "doors").replace("#   exit_1", "  exit_1"))
    assert json.loads(pedca_command("run", scenario, "--json").out)["status"] == "complete"
