import random
import shutil
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from fds_files import Run
from sites import ROOT

import pedca
from pedca import limits
from pedca.errors import InputError
from pedca.files.digests import file_digest
from pedca.hazards import history
from pedca.hazards.fire import NO_POINT, Sampling
from pedca.hazards.reading import fire_files, read_fire
from pedca.site.readers.formats import read_drawing
from pedca.site.readers.roles import ReadingOptions

DATA, ONE_STOREY = ROOT / "tests/data/fire", ROOT / "data/fire/one_storey/one_storey.smv"
TRAPS = DATA / "traps/traps.smv"
DEVICES = {
    "fireroom": (6.6, 4.25, 60.17),
    "west": (1.4, 7.75, 80.16),
    "mid": (15.25, 7.5, 115.04),
    "east": (28.75, 7.5, 120.07),
    "hall": (20.25, 13.5, 190.06),
    "store": (28.25, 13.5, np.inf),
}
ROOM = (0, 4, 0, 4, 0, 3)


def point(fire, x, y, level=0):
    for plane in fire.planes:
        if plane.level == level and plane.x[0] < x < plane.x[-1] and plane.y[0] < y < plane.y[-1]:
            return plane.points[np.searchsorted(plane.y, y) - 1, np.searchsorted(plane.x, x) - 1]
    return NO_POINT


def smoke(fire, x, y, level=0):
    assert point(fire, x, y, level) != NO_POINT
    return fire.history.extinction[:, point(fire, x, y, level)]


def gas_dose(fire):
    return np.diff(fire.history.times) @ fire.history.gas_rate[:-1]


def warns(fire, words):
    return any(words in warning for warning in fire.warnings)


@pytest.fixture
def room(tmp_path):
    run = Run(tmp_path)
    run.mesh(ROOM)
    return run


def test_a_real_fire_agrees_with_its_devices():
    fire, devices = read_fire(ONE_STOREY, Sampling()), pd.read_csv(DATA / "one_storey_devc.csv", header=1)
    for name, (x, y, untenable) in DEVICES.items():
        assert smoke(fire, x, y) == pytest.approx(devices[f"K_{name}"].to_numpy(), abs=1e-5)
        assert gas_dose(fire)[point(fire, x, y)] == pytest.approx(devices[f"FED_{name}"].iloc[-1], rel=0.05, abs=1e-6)
        assert fire.history.untenable_at[point(fire, x, y)] == pytest.approx(untenable, abs=0.01)
    assert point(fire, 17.4, 12.5) == NO_POINT
    assert fire.span == (0, 300) and fire.quantities == ("extinction", "temperature", "co", "co2", "o2")
    assert {each[2:] for each in fire.slices} == {(0, 1.75, False, 0)} and len(fire.slices) == 5
    assert len(fire.warnings) == 1 and warns(fire, "up to 1 m long")
    assert fire.digests == {file.name: file_digest(file) for file in fire_files(ONE_STOREY)}


def test_thinning_keeps_doses_and_untenable_times(monkeypatch):
    whole = read_fire(ONE_STOREY, Sampling())
    monkeypatch.setattr(history, "KEPT_VALUES", 12_000)
    thin = read_fire(ONE_STOREY, Sampling())
    assert len(thin.history.times) < 12
    assert gas_dose(thin) == pytest.approx(gas_dose(whole), rel=1e-5)
    assert np.array_equal(thin.history.untenable_at, whole.history.untenable_at)


def only(tmp_path, *numbers):
    """Return the traps with only the slices of these numbers."""
    path = shutil.copytree(TRAPS.parent, tmp_path / "traps") / TRAPS.name
    lines = path.read_text().split("\n")
    for at, line in enumerate(lines):
        if line.endswith(".sf") and int(line[:-3].rpartition("_")[2]) not in numbers:
            lines[at + 1] = " OTHER"
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize(("number", "error"), [(2, 1e-5), (4, 0.01), (6, 1e-5)])
def test_each_form_of_smoke_gives_the_devices_values(tmp_path, number, error):
    fire = read_fire(only(tmp_path, number), Sampling(height=2.2))
    assert fire.span == (10, 14) and smoke(fire, -2.1, 0.4)[:2] == pytest.approx([0, 0.908266], rel=error)
    assert smoke(fire, 2.5, 2.75)[1] == pytest.approx(1.816278, rel=error)
    assert smoke(fire, -2.1, 1.6)[1] == 0 and point(fire, 4.5, 2.7) == NO_POINT
    assert fire.planes[1].x.tolist() == [0, 0.5, 1, 1.5, 2, 3, 4, 5, 6]


def test_visibility_uses_the_inputs_factor_and_cap(tmp_path):
    fire = read_fire(path := only(tmp_path, 3), Sampling())
    assert smoke(fire, 0.7, 0.2)[1] == pytest.approx(8 / 29.404, rel=1e-3) and smoke(fire, -2.1, 1.6)[1] == 0
    assert warns(fire, "on nodes") and warns(fire, "from visibility") and not warns(fire, "defaults")
    with pytest.raises(InputError, match="capped at 50 m"):
        read_fire(path, Sampling(limits=history.Limits(visibility=30)))
    path.with_suffix(".fds").unlink()
    assert warns(read_fire(path, Sampling()), "defaults")


def test_a_slice_snaps_in_each_mesh(tmp_path):
    assert [each.z for each in read_fire(only(tmp_path, 1), Sampling()).slices] == [1.75, 2.0]


def test_a_partial_slice_leaves_a_gap_or_the_next_slice(tmp_path):
    fire = read_fire(only(tmp_path, 5), Sampling(height=2.6))
    assert smoke(fire, -1.9, 0.6)[1] == pytest.approx(0.908266, rel=1e-5)
    assert point(fire, -2.1, 0.6) == NO_POINT and warns(fire, "no slice for extinction on")
    fire = read_fire(only(tmp_path / "both", 5, 2), Sampling(height=2.6))
    assert smoke(fire, -2.1, 0.6)[1] > 0.9 and not warns(fire, "no slice")


def test_the_cases_of_iso_20414():
    corridor = read_fire(DATA / "iso18_corridor/iso18_corridor.smv", Sampling())
    assert corridor.history.extinction == pytest.approx(1.0004289, rel=1e-3)
    room = read_fire(DATA / "iso19_room/iso19_room.smv", Sampling(limits=history.Limits(gas_dose=1)))
    assert room.history.untenable_at == pytest.approx(981.64, abs=0.1) and warns(room, "no horizontal slice of smoke")
    assert not warns(room, "T_END")


def two_storeys(tmp_path, is_stacked, heights):
    """The floors are at 10 and 13 m, with a stair's shaft east of x = 106. The extinction equals the height."""
    run, slab = Run(tmp_path), (100, 106, -4, 0, 12.75, 13)
    spans = [(10, 13), (13, 16)] if is_stacked else [(10, 16)]
    meshes = [run.mesh((100, 108, -4, 0, *span), obstructions=[slab] * (span[0] == 10)) for span in spans]
    for mesh, (low, high) in zip(meshes, spans, strict=True):
        for height in heights:
            if height is None or low < height < high:
                run.slice(mesh, height, lambda t, x, y, z: z)
    return run.path


@pytest.mark.parametrize("is_stacked", [False, True])
class TestTwoStoreys:
    def test_a_landing_shares_the_points_of_a_floor(self, tmp_path, is_stacked):
        fire = read_fire(two_storeys(tmp_path, is_stacked, [11.9, 14.9]), Sampling((10, 11.5, 13)))
        assert [smoke(fire, 101, -1, level)[0] for level in (10, 13)] == [11.875, 14.875]
        assert point(fire, 107, -1, 11.5) == point(fire, 107, -1, 13)
        assert len(fire.history.untenable_at) == 2 * 32 * 16 and not fire.warnings

    def test_a_slice_in_three_dimensions_serves_every_level(self, tmp_path, is_stacked):
        fire = read_fire(two_storeys(tmp_path, is_stacked, [None]), Sampling((10, 11.5, 13)))
        assert [smoke(fire, 107, -1, level)[0] for level in (10, 11.5, 13)] == [12.125, 13.625, 15.125]

    @pytest.mark.parametrize(("height", "has", "lacks"), [(11.9, 10, 13), (13.4, 13, 10)])
    def test_no_floor_takes_another_storeys_slice(self, tmp_path, is_stacked, height, has, lacks):
        fire = read_fire(two_storeys(tmp_path, is_stacked, [height]), Sampling((10, 11.5, 13)))
        assert {plane.level for plane in fire.planes} == {has, 11.5} and warns(fire, f"z = {lacks} m has no slice")

    def test_a_slab_hides_a_slice_though_the_site_has_no_floor_there(self, tmp_path, is_stacked):
        fire = read_fire(two_storeys(tmp_path, is_stacked, [13.4]), Sampling((10,)))
        assert point(fire, 101, -1, 10) == NO_POINT and warns(fire, "extinction on 24 m2")

    def test_an_upper_floor_is_walkable_only_on_its_slab(self, tmp_path, is_stacked):
        path = two_storeys(tmp_path, is_stacked, [])
        floors = read_drawing(path, ReadingOptions(levels={"ground": 10, "first": 13})).floors
        assert [floor.walkable.area for floor in floors.values()] == [32, 24]
        with pytest.raises(InputError, match="no floor at a level of 0 m"):
            read_drawing(path, ReadingOptions())


@pytest.mark.parametrize(
    ("name", "unit", "value"),
    [("SOOT DENSITY", "kg/m3", 1 / 8700), ("SOOT OPTICAL DENSITY", "1/m", 1 / 2.3), ("SOOT VISIBILITY", "m", 3)],
)
def test_smoke_is_converted(room, name, unit, value):
    room.slice(1, 1.9, value, name, unit)
    assert read_fire(room.path, Sampling()).history.extinction == pytest.approx(1)


def test_a_gap_between_meshes_is_a_slab(room):
    room.slice(room.mesh((0, 4, 0, 4, 3.25, 6)), 5, 0)
    with pytest.raises(InputError, match="none is in the air above a floor"):
        read_fire(room.path, Sampling())


def test_a_mass_fraction_of_soot_takes_the_density(room):
    room.slice(1, 1.9, 2 / 8700, "SOOT MASS FRACTION", "kg/kg")
    room.slice(1, 1.9, 0.5, "DENSITY", "kg/m3")
    assert read_fire(room.path, Sampling()).history.extinction == pytest.approx(1)


def test_hydrogen_cyanide_adds_to_the_dose(room):
    gases = {"CARBON MONOXIDE": 1e-3, "CARBON DIOXIDE": 0.02, "OXYGEN": 0.15}
    for name, value in gases.items():
        room.slice(1, 1.9, value, f"{name} VOLUME FRACTION", "mol/mol")
    room.slice(1, 1.9, 100, "HYDROGEN CYANIDE VOLUME FRACTION", "ppm")
    assert 1 / read_fire(room.path, Sampling()).history.gas_rate == pytest.approx(479.8, abs=0.1)


def test_nodes_on_a_thin_wall_let_no_smoke_through(tmp_path):
    run = Run(tmp_path)
    run.mesh(ROOM, obstructions=[(2, 2, 0, 4, 0, 3)])
    run.slice(1, 2, lambda t, x, y, z: 1 + np.sign(2 - x), on_nodes=True)
    fire = read_fire(run.path, Sampling())
    assert (smoke(fire, 1.9, 1.1)[0], smoke(fire, 2.1, 1.1)[0]) == (2, 0)


def test_an_obstruction_that_goes_has_air_only_afterwards(tmp_path):
    run = Run(tmp_path)
    run.mesh(ROOM, obstructions=[(2, 3, 0, 4, 0, 3)])
    run.slice(1, 1.9, lambda t, x, y, z: np.where((x > 2) & (x < 3) & (t < 15), np.nan, 1))
    run.add("HIDE_OBST 1\n 1 15.0")
    assert smoke(read_fire(run.path, Sampling()), 2.4, 1.1).tolist() == [0, 0, 1]
    assert "come or go" in read_drawing(run.path, ReadingOptions()).notes[1]


def test_slices_with_other_times_hold_their_last_frame(room):
    room.slice(1, 1.9, lambda t, *_: t, times=(0, 20))
    room.slice(1, 1.9, 20, "TEMPERATURE", "C")
    room.slice(1, 0.6, 0).unlink()
    room.add("TIMES\n 0 600")
    fire = read_fire(room.path, Sampling())
    assert smoke(fire, 1.1, 1.1).tolist() == [0, 0, 20] and fire.frame_gap == 20 and warns(fire, "T_END is 600")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda run: run.slice(1, 1.9, 0).unlink(), r"\.sf: no such file"),
        (lambda run: (file := run.slice(1, 1.9, 0)).write_bytes(file.read_bytes()[:-9]), r"\.sf: .*frame 3. It is cut"),
        (lambda run: run.slice(1, 1.9, np.nan), r"\.sf: gives extinction as nan"),
        (lambda run: run.slice(1, 1.9, 0, unit="1/ft"), r'\.smv:\d+: .* "1/ft"'),
        (lambda run: run.slice(1, 1.9, 0, "PRESSURE"), "no horizontal slice"),
        (lambda run: (run.slice(1, 1.9, 0), run.slice(1, 1.9, 0, "TEMPERATURE", "C", times=(0, 1))), "ends at 1 s"),
    ],
)
def test_bad_files_are_refused(room, spoil, cause):
    spoil(room)
    with pytest.raises(InputError, match=cause):
        read_fire(room.path, Sampling())


@pytest.mark.parametrize(
    "limit", ["FIRE_MESHES", "FIRE_OBSTRUCTIONS", "FIRE_POINTS", "FIRE_FRAMES", "FIRE_SLICE_BYTES"]
)
def test_sizes_are_limited(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read_fire(ONE_STOREY, Sampling())


@pytest.mark.filterwarnings("ignore:.*FDS moved the walls")
def test_a_site_takes_its_walls_from_the_fire(tmp_path):
    areas = "areas: {room: {box: [11, 1, 19, 5]}, store: {box: [27, 10, 29, 15]}}"
    areas += ", doors: {out: {at: [0, 7.75], width: 1.5}}"
    for site in (areas, f"floors: {{ground: {{level: 0, {areas}}}}}"):
        text = f"site: {{file: {ONE_STOREY}, {site}}}\ngroups: [{{count: 5, start: room, goal: out}}]"
        (tmp_path / "site.yaml").write_text(text)
        assert pedca.simulate(pedca.load_scenario(tmp_path / "site.yaml"))["status"] == "complete"
        (tmp_path / "site.yaml").write_text(text.replace("start: room", "start: store"))
        with pytest.raises(InputError, match="no way"):
            pedca.simulate(pedca.load_scenario(tmp_path / "site.yaml"))


@pytest.mark.parametrize("name", ["traps.smv", "traps.fds", "results/traps_1_2.sf", "zones.csv", "table.csv"])
def test_damaged_files_give_no_traceback(tmp_path, name):
    folder, draw = shutil.copytree(TRAPS.parent, tmp_path / "traps"), random.Random(1)
    (folder / "zones.csv").write_text("".join((DATA / "zones_compartments.csv").read_text().splitlines(True)[:7]))
    (folder / "table.csv").write_text("area,time,CO (ppm),visibility,o2\na,0,10,30,20.9\na,2 min,0.1 %,3 m,15\n")
    whole, path = (folder / name).read_bytes(), folder / (name if name.endswith(".csv") else "traps.smv")
    for _ in range(60):
        data = bytearray(whole[: draw.randrange(len(whole))] if draw.random() < 0.2 else whole)
        for at in draw.sample(range(len(data)), min(len(data), 4)):
            data[at] = draw.randrange(256) if name.endswith(".sf") else draw.choice(b"0199-e ,.\n&")
        (folder / name).write_bytes(data)
        fire_files(path)
        with suppress(InputError):
            assert np.isfinite(read_fire(path, Sampling((0, 1, 2.5))).history.gas_rate).all()
        with suppress(InputError):
            read_drawing(path, ReadingOptions())
