import numpy as np
import pytest
import yaml
from fires import burn, corridor, with_fire
from sites import ROOT

import pedca
from pedca.hazards.history import Limits
from pedca.report.figures.smoke import telling_frames
from pedca.report.replay.frames import replay_of
from pedca.report.replay.page import replay_for_page
from pedca.report.replay.video import Scene
from pedca.report.smoke_scale import SmokeScale
from pedca.studies.execution.trials import scenario_from

ONE_STOREY = str(ROOT / "data/fire/one_storey/one_storey.smv")


@pytest.mark.parametrize(("limit", "factor"), [(10, 3), (9, 8), (0.5, 3), (100, 3)])
def test_the_shade_of_the_limit_begins_exactly_at_the_limit(limit, factor):
    scale = SmokeScale(Limits(limit, visibility_factor=factor))
    shades = scale.shades(np.float32([np.nan, 0, 0.999 * factor / limit, factor / limit]))
    assert shades.tolist() == [0, 0, scale.first_untenable - 1, scale.first_untenable]
    assert scale.labels[scale.first_untenable - 1] == f"{limit} (limit)"
    assert (np.diff(scale.opacities) > 0).all()


def test_a_video_shows_no_smoke_before_it_comes(tmp_path):
    run = burn(tmp_path, corridor(), ("s9", 5, 4.0), limits={"visibility": 4}, lit_signs=True)
    replay = replay_of(run, tmp_path)
    assert replay.smoke.scale.limits == Limits(4, visibility_factor=8)
    scene, nobody = Scene(replay, "group", None, 50), replay.samples[:0]
    first, before, after = (scene.picture(nobody, time, "") for time in (0, 4.99, 5))
    assert (first == before).all()
    _, columns = np.nonzero((after != before).any(axis=2))
    axes = scene.figure.axes[0].transData.transform([(45, 0), (50, 0)])
    assert [columns.min(), columns.max()] == pytest.approx(axes[:, 0], abs=2)


def test_a_replay_without_a_fire_holds_nothing_of_one(tmp_path):
    replay = replay_of(pedca.simulate(scenario_from(corridor()), trajectories=True), tmp_path)
    data = replay_for_page(replay)
    assert {"smoke", "incapacitated"}.isdisjoint([*data, *data["arrays"]])
    assert "smoke" not in replay.caption()


def test_the_check_draws_the_smoke_as_it_begins_and_spreads(tmp_path):
    rows = [("s0", 5, 0.01), *((f"s{index}", 10 * index, 1.0) for index in range(1, 7)), ("s1", 90, 0.0)]
    fire = with_fire(tmp_path, corridor(), *rows).setup.model.environment.fire
    assert fire.history.times[telling_frames(fire, 1)].tolist() == [10, 30, 60]


def test_the_check_says_which_areas_a_table_fills(pedca_command, tmp_path):
    (tmp_path / "fire.csv").write_text("area,time,co\nS1,5,100\nwing,9,200\n")
    fire = {"file": "fire.csv", "rooms": {"wing": ["s2", "s3"]}}
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(corridor() | {"fire": fire}))
    said = pedca_command("check", "a.yaml").out
    assert "room   S1: fills s1\nroom   wing: fills s2, s3\n" in said
    assert "it has CO; it lacks smoke, temperature, CO2, O2, HCN" in said


def test_the_check_lists_the_slices_and_draws_the_site_even_if_the_fire_misses_it(pedca_command, tmp_path):
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(corridor() | {"fire": {"file": ONE_STOREY}}))
    checked = pedca_command("check", "a.yaml", "--plot", "a.svg")
    assert 'smoke: "SOOT EXTINCTION COEFFICIENT", 1.75 m above the level 0 m, in cells' in checked.out
    assert "from FDS, 0 to 300 s" in checked.out
    assert all(words in (tmp_path / "a.svg").read_text() for words in ("smoke at", "no data on the fire"))
    assert pedca_command("check", "a.yaml", "--set", "fire.shift=[900, 0, 0]", "--plot", "b.svg").code == 2
    assert (tmp_path / "b.svg").exists()
