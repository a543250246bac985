"""Files that were once read wrongly in silence, or refused for the wrong cause."""

import gzip
import json
import resource
import subprocess
import sys

import ezdxf
import h5py
import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from ezdxf import xref
from plans import LAYERS, dxf_document
from shapely import box
from sites import DATA, SHARED, needs_shared, room

import pedca
from pedca.errors import InputError
from pedca.files.documents import read_document
from pedca.scenario.preparing import prepare
from pedca.scenario.reading import check_spec
from pedca.simulation.provenance import site_description
from pedca.site.readers.dxf.references import referenced_files
from pedca.studies.design.study import Study
from pedca.studies.execution.layout import site_files
from pedca.studies.execution.trials import scenario_from

CASES, WALL = DATA / "cases", {"layer": LAYERS["obstacle"]}


def case(name):
    return prepare(check_spec(read_document(CASES / f"{name}.yaml")))


@pytest.fixture
def read(tmp_path):
    def scenario(document, groups=(), **site):
        document.saveas(tmp_path / "plan.dxf")
        return scenario_from({"site": {"file": str(tmp_path / "plan.dxf")} | site, "groups": list(groups)})

    return scenario


def test_a_name_keeps_its_text(tmp_path, pedca_command):
    assert case("numbered_rooms").setup.model.lattice.points[case("numbered_rooms").groups[0].cells, 0].max() < 4
    assert 'the goal "007"' in pedca_command("check", CASES / "numbered_rooms.yaml", "--set", "groups.0.goal=007").err
    (tmp_path / "study.yaml").write_text(
        f"scenario: {CASES / 'numbered_rooms.yaml'}\nsweep: {{groups.0.start: [1.1, 1.10]}}"
    )
    study = Study(tmp_path / "study.yaml")
    assert [study.spec(each).settings.groups[0].start for each in study.cases] == [["1.1"], ["1.10"]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("groups.0.count=1.000", '"1.000" is ambiguous: write 1000'),
        ("groups.0.delay={min: 1,5, max: 2,5}", '"1,5" has a comma'),
        ("groups.0.delay=1e9", "should be under 1,000,000,000"),
        ("groups.0.count=1e9", "less than or equal to 5000000"),
        ("site.areas={a: POLYGON ((0 0, 1 0, 1 1, 0 0))}", "put WKT in quotes"),
        ("site.obstacles=[LINESTRING (0 0, 1 0)]", "put WKT in quotes"),
    ],
)
def test_a_slip_in_yaml_gets_its_real_cause(pedca_command, change, cause):
    result = pedca_command("check", "room.yaml", "--set", change)
    assert result.code == 2 and cause in result.err


def test_a_multiline_and_a_wide_polyline_have_their_thickness(read):
    document = dxf_document(leave_out=["obstacle"])
    document.modelspace().add_mline([(5, 1), (5, 5)], dxfattribs=WALL | {"scale_factor": 0.3, "justification": 1})
    document.modelspace().add_lwpolyline([(8, 1), (8, 3), (10, 3)], dxfattribs=WALL | {"const_width": 1})
    lost = box(0, 0, 12, 8) - read(document).plan.free
    assert sorted(part.area for part in lost.geoms) == pytest.approx([4 * 0.3, 4 * 1], abs=0.01)


def test_a_hatch_keeps_its_island_and_a_hidden_layer_is_no_wall(read):
    document = dxf_document(leave_out=["obstacle"])
    hatch = document.modelspace().add_hatch(dxfattribs=WALL)
    for ring in (box(5, 1, 9, 5), box(6, 2, 8, 4)):
        hatch.paths.add_polyline_path(ring.exterior.coords[:-1])
        document.modelspace().add_lwpolyline(ring.exterior.coords[:-1], close=True, dxfattribs=WALL)
    for name, hide in (("wall_1", "freeze"), ("wall_2", "off")):
        getattr(document.layers.add(name), hide)()
        document.modelspace().add_circle((5, 7), 0.5, {"layer": name})
    scenario = read(document)
    assert scenario.plan.free.area == pytest.approx(96 - 12, abs=0.01)
    assert 'are left out: 1 on "wall_1", 1 on "wall_2"' in scenario.warnings[0]


def test_loose_edges_of_a_hatch_are_no_wall():
    scenario = case("open_hatch")
    assert (scenario.plan.free.area, shapely.get_num_geometries(scenario.plan.free)) == (pytest.approx(199), 1)
    assert "HATCH do not close" in scenario.warnings[0]


def test_an_external_reference_is_read_and_what_is_skipped_is_listed(read, tmp_path, pedca_command):
    other, document = ezdxf.new(units=6), dxf_document(leave_out=["obstacle"])
    other.modelspace().add_lwpolyline(box(0, 0, 1, 2).exterior.coords[:-1], close=True)
    other.saveas(tmp_path / "core.dxf")
    for name, path in (("core", r"C:\projects\core.dwg"), ("lost", "../lost.dxf")):
        xref.attach(document, block_name=name, filename=path, insert=(6, 1)).dxf.layer = WALL["layer"]
    document.modelspace().add_region(dxfattribs=WALL).sab = b"ACIS BinaryFile"
    document.modelspace().add_xline((0, 0), (1, 0), WALL)
    scenario = read(document)
    assert shapely.equals(box(0, 0, 12, 8) - scenario.plan.free, box(6, 1, 7, 3))
    assert (
        '1 XLINE on "jps-obstacles"' in scenario.warnings[0]
        and '"../lost.dxf" on "jps-obstacles"' in scenario.warnings[1]
    )
    assert tmp_path / "core.dxf" in site_files(scenario.spec)
    assert pedca_command("init", "work", "--plan", "plan.dxf").code == 0
    assert (tmp_path / "work/data/raw/maps/core.dxf").exists()
    (packed := tmp_path / "plan.dxf.gz").write_bytes(gzip.compress((tmp_path / "plan.dxf").read_bytes()))
    assert referenced_files(packed) == [tmp_path / "core.dxf"]


def test_a_type_that_ezdxf_does_not_know_is_listed_too(tmp_path):
    dxf_document().saveas(path := tmp_path / "plan.dxf")
    wall = "  0\nAEC_WALL\n  5\nFFF\n100\nAcDbEntity\n  8\njps-obstacles\n100\nAecDbWall\n"
    path.write_text(path.read_text().replace("ENTITIES\n", f"ENTITIES\n{wall}", 1))
    assert '1 AEC_WALL on "jps-obstacles"' in scenario_from({"site": {"file": str(path)}}).warnings[0]


def test_a_drawings_unit_holds_beside_a_coordinate_system(read):
    in_feet = dxf_document(per_metre=1 / 0.3048, units=2)
    for entity in in_feet.modelspace():
        entity.translate(500_000 / 0.3048, 5_000_000 / 0.3048, 0)
    with pytest.raises(InputError, match=r"the file's unit is ft, but that of its coordinate system is m"):
        read(in_feet, crs="EPSG:32632")
    assert read(in_feet, crs="EPSG:32632", unit="ft").plan.free.area == pytest.approx(94)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Стены"), ("cp932", "壁ソ表")])
def test_the_code_page_is_honoured(read, encoding, name):
    document = ezdxf.new("R2000", units=6)
    document.encoding = encoding
    for layer, shape in (("walkable", box(0, 0, 12, 8)), (name, box(5, 3, 6, 5))):
        document.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True, dxfattribs={"layer": layer})
    assert read(document, layers={"obstacles": name}).plan.free.area == 94


def test_a_header_that_names_the_wrong_unit_is_the_likely_cause(read):
    with pytest.raises(InputError, match=r"read in mm, the plan is only .* unit is likely wrong. .* 12 m long in in"):
        read(dxf_document(per_metre=1 / 0.0254, units=4), [{"count": 20, "start": "start_1", "goal": "exit_1"}])


@pytest.mark.parametrize(
    ("crs", "keys", "slope", "warned"),
    [
        ("EPSG:2263", {}, 0.1, True),
        ("EPSG:2263+6360", {}, 0.1, False),
        ("EPSG:2263", {"height_unit": "m"}, 0.328, False),
    ],
)
def test_heights_on_a_grid_in_feet(tmp_path, crs, keys, slope, warned):
    placed = {"crs": crs, "transform": rasterio.Affine(10, 0, 990_000, 0, -10, 200_000), "dtype": "float64"}
    with rasterio.open(tmp_path / "ground.tif", "w", "GTiff", 20, 20, 1, **placed) as grid:
        grid.write(np.tile(np.arange(20.0), (20, 1)), 1)
    scenario = scenario_from({"site": {"elevation": str(tmp_path / "ground.tif"), "cell": 3} | keys})
    lattice = scenario.setup.model.lattice
    assert np.polyfit(lattice.points[:, 0], lattice.heights, 1)[0] == pytest.approx(slope, rel=0.03)
    assert any("site.height_unit" in warning for warning in scenario.warnings) == warned


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two_levels", r'would start in "s" on "level_1" .* no way to out'),
        ("stray", r"feature 2, at \(-121.9, 37.3001\), reaches 30.4 degrees"),
        ("coarse_start", r"holds 36. Choose a smaller site.cell than 5 m"),
    ],
)
def test_cases_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        case(name)


def test_a_null_type_in_geojson_is_named(tmp_path):
    feature = {"type": "Feature", "properties": {"type": None}, "geometry": shapely.geometry.mapping(box(0, 0, 9, 9))}

    def read(feature):
        (tmp_path / "plan.json").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
        return scenario_from({"site": {"file": str(tmp_path / "plan.json"), "unit": "m"}})

    assert read(feature).plan.free.area == 81
    for bad in (feature | {"type": None}, feature | {"geometry": feature["geometry"] | {"type": None}}):
        with pytest.raises(InputError, match=r'feature 1: .*"type" .*is missing or null'):
            read(bad)


def test_a_sliver_leaves_the_stored_outline_valid():
    sliver = "POLYGON ((0 0, 12 0, 12 8, 6.0000002 8, 6.0000001 14, 6 8, 0 8, 0 0))"
    stored = site_description(scenario_from(room(site={"walkable": sliver})))["walkable"]
    assert shapely.from_wkt(stored).is_valid and shapely.from_wkt(stored).area == pytest.approx(96)


@needs_shared
def test_a_real_indoor_map_can_be_drawn(pedca_command):
    site = json.dumps({"file": str(SHARED / "maps/drawings/westport.geojson")})
    changes = ["--set", f"site={site}", "--set", "groups=[]", "--set", "measure={}"]
    assert pedca_command("check", "room.yaml", *changes, "--plot", "site.png").code == 0


def test_floor_with_a_named_area_is_kept_and_annotations_are_doubted():
    scenario = case("red_dashes")
    assert scenario.plan.free.contains(shapely.Point(12, 5))
    assert "may be annotations" in " ".join(scenario.warnings) and 'round the area "out" are kept' in " ".join(
        scenario.warnings
    )


def test_check_counts_its_warnings_and_a_dead_end_gives_none(pedca_command):
    assert pedca_command("check", CASES / "slit_warning.yaml").out.endswith("no problems\n")
    cut_off = pedca_command(
        "check", "room.yaml", "--set", "site.obstacles={line: [[8, 0], [8, 6]]}", "--set", "groups.0.start=everywhere"
    )
    assert "48 m2 that have no way out" in cut_off.err and cut_off.out.endswith("no errors, but 1 warning\n")


@pytest.mark.parametrize(
    ("ys", "time"),
    [
        ([1, 0.5, 0, 0, 0.5, 1], None),
        ([1, 0, 0, -1, 0, 1], 0.5),
        ([1, 0, 1, 0, 1, -1], 2.25),
        ([1, 1, 1, 1, 1, 0], 2.5),
    ],
)
def test_touching_a_line_and_turning_back_is_no_crossing(pedca_command, tmp_path, ys, time):
    (tmp_path / "walk.txt").write_text("# framerate: 2\n" + "".join(f"1 {frame} 1 {y}\n" for frame, y in enumerate(ys)))
    assert pedca_command("measure", "walk.txt", CASES / "touch.yaml", "--out", "walk.nc").code == 0
    assert xr.load_dataset(tmp_path / "walk.nc")["crossing_time"].item() == pytest.approx(time or np.nan, nan_ok=True)


def test_measure_reads_sqlite_and_hdf5(pedca_command, tmp_path):
    pedca_command("run", "room.yaml", "--trajectories", "--out", "run.nc")
    for name in ("run.txt", "run.sqlite"):
        pedca_command("export", "run.nc", name)
    rows = np.loadtxt(tmp_path / "run.txt", [("id", int), ("frame", int), ("x", float), ("y", float), ("z", float)])
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file.create_dataset("trajectory", data=rows).attrs["fps"] = 1
    text, *others = (
        json.loads(pedca_command("measure", f"run.{kind}", "room.yaml", "--json").out)
        for kind in ("txt", "sqlite", "h5")
    )
    assert text["lines"]["middle"]["crossed"] == 20 and all(other["lines"] == text["lines"] for other in others)
    assert "pedca export" in pedca_command("measure", "run.nc", "room.yaml").err


def test_a_large_site_under_ulimit_is_refused_with_its_estimate(tmp_path):
    (tmp_path / "large.yaml").write_text("site: {walkable: {box: [0, 0, 1240, 1240]}}")
    result = subprocess.run(
        [sys.executable, "-c", "from pedca.cli.app import main; main()", "check", tmp_path / "large.yaml"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3_500_000_000,) * 2),
        env={"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2 and "needs about 4.2 GB of memory" in result.stderr


@pytest.mark.parametrize("crs", ["EPSG:32632", None])
def test_gdal_knows_where_a_runs_maps_lie(pedca_command, tmp_path, crs):
    site = {
        "walkable": {"box": [500_000, 5_000_000, 500_012, 5_000_008]},
        "crs": crs,
        "areas": {"out": {"box": [500_011, 5_000_000, 500_012, 5_000_008]}},
    }
    (tmp_path / "site.yaml").write_text(
        json.dumps(
            {"site": site, "model": "floor_field", "groups": [{"count": 5, "start": "everywhere", "goal": "out"}]}
        )
    )
    assert pedca_command("run", "site.yaml", "--out", "run.nc").code == 0
    with rasterio.open(f"netcdf:{tmp_path / 'run.nc'}:peak_density") as grid:
        assert tuple(grid.bounds)[:2] == pytest.approx((500_000, 5_000_000), abs=0.01) and grid.res == (1, 1)
        assert crs is None or grid.crs.to_string() == crs
    assert (
        pedca.simulate(pedca.load_scenario(tmp_path / "site.yaml"))["clear_time"].attrs["grid_mapping"] == "spatial_ref"
    )
