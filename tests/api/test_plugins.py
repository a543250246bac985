"""Models from other packages: the example as pip installs it, and small ones made here."""

import os
import shutil
import subprocess
import sys
import textwrap

import numpy as np
import pytest
import xarray as xr
from sites import ROOT, box, moves_through_walls, random_site, room, walk

import pedca
from pedca.models import registry
from pedca.research.validation.experiments.evidence import replays_by_model
from pedca.research.validation.experiments.scoring import compare
from pedca.store.experiments import read_experiments
from pedca.studies.design.schema import StudySettings

EXAMPLE = ROOT / "examples/kirchner"
STRAIGHT = """
from pedca import plugins

class Mine(plugins.Model):
    continuous = uses_speed = True
    def move(self, now):
        return now.position + now.direction * now.free_speed[:, None] * self.step
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a module as a package with the model `mine`."""

    def write(source, target="my_model:Mine", package="my_model"):
        (tmp_path / "my_model.py").write_text(textwrap.dedent(source))
        (info := tmp_path / f"{package}-1.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[pedca.models]\nmine = {target}\n")
        monkeypatch.syspath_prepend(tmp_path)

    yield write
    sys.modules.pop("my_model", None)
    registry._plugin_parameters.cache_clear()
    registry.plugin_digest.cache_clear()


@pytest.mark.slow
def test_the_example_installed_by_pip_runs_a_study_and_an_edit_runs_it_again(tmp_path):
    assert len((EXAMPLE / "pedca_kirchner.py").read_text().splitlines()) < 80
    shutil.copytree(EXAMPLE, source := tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", source], check=True)

    def study():
        command = [sys.executable, "-c", "from pedca.cli.app import main; main()", "study", source / "friction.yaml"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return xr.load_dataset(tmp_path / "results/friction/study.nc")["egress_time"].mean("seed").values.ravel()

    environment = os.environ | {"PYTHONPATH": os.pathsep.join(["site", os.environ.get("PYTHONPATH", "")])}
    times = study()
    assert times[0] < times[1] < times[2]
    assert "kirchner" in (tmp_path / "reports/friction/index.html").read_text()
    assert (tmp_path / "reports/friction/replays/base.html").is_file()
    module = tmp_path / "site/pedca_kirchner.py"
    module.write_text(module.read_text().replace("step = 0.3", "step = 0.6"))
    assert study() == pytest.approx(2 * times)


@pytest.mark.parametrize(
    "source", [STRAIGHT, (EXAMPLE / "pedca_kirchner.py").read_text() + "\nMine = Kirchner"], ids=["continuous", "cells"]
)
def test_it_gets_walls_sources_gates_measures_and_commands(install, source):
    install(source)
    data = random_site("mine", 0) | {"measure": {"lines": {"door": "LINESTRING (10.3 0, 10.3 8)"}}}
    data["groups"][0]["delay"], data["groups"][1]["goal"] = 3, "out"
    scenario, record, tracks = walk(data)
    assert record.summary["arrived"] > 0.8 * record.summary["people"] and moves_through_walls(scenario, tracks) == 0
    assert np.nanmin(record.arrays["crossing_time"]) >= 9
    simulation = pedca.Simulation(scenario)
    simulation.advance(4.1)
    np.testing.assert_array_equal(simulation.finish()["exit_time"], record.arrays["exit_time"])
    simulation = pedca.Simulation(pedca.load_scenario(room("mine", areas={"back": box(5, 7, 6, 8)})))
    simulation.advance(1)
    simulation.set_goal(simulation.add_people(0, 2), "back")
    assert simulation.finish()["goal"].values.tolist() == ["out"] * 30 + ["back"] * 2


def test_a_lone_walker_takes_distance_over_speed(install):
    install(STRAIGHT)
    group = {"count": None, "start": None, "positions": [[1.2, 4]], "speed": 1}
    assert pedca.simulate(pedca.load_scenario(room("mine", group=group)))["egress_time"] == pytest.approx(9.8, abs=0.4)


def test_it_is_scored_against_measured_crowds_like_ours(install, tmp_path):
    install(STRAIGHT)
    lines = (ROOT / "data/raw/measured/experiments.csv").read_text().splitlines()
    (table := tmp_path / "measured.csv").write_text(
        "\n".join([lines[0], next(line for line in lines if "bottleneck" in line)])
    )
    runs = read_experiments(table).set_index("run")
    replays = replays_by_model(StudySettings(measured=str(table), replay=1.4, seeds=1), runs, but=registry.MODELS)
    assert list(replays) == ["mine"]
    assert compare(replays["mine"], runs).eval("our_flow / flow").item() > 1.5  # its people pass through each other


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import absent_library", "ModuleNotFoundError: No module named 'absent_library'"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("Other = 1", "has no attribute 'Mine'"),
        ("Mine = 1", "no subclass of pedca.plugins.Model"),
        ("from pedca.plugins import Model\nclass Mine(Model): pass", "no method move"),
        (STRAIGHT + "    step = 0", "its step from 0.001"),
        (STRAIGHT + "    class Parameters(plugins.Parameters):\n        name: str = ''", 'cannot be called "name"'),
    ],
)
def test_one_that_cannot_load_is_named_and_spoils_no_other(install, source, message):
    install(source)
    with pytest.raises(
        ValueError, match=rf'"mine" \(my_model:Mine of the package my_model\) cannot be loaded: .*{message}'
    ):
        pedca.load_scenario(room("mine"))
    assert pedca.simulate(pedca.load_scenario(room("floor_field")))["status"] == "complete"
    assert registry.plugin_digest("mine")


def test_its_keys_are_checked_and_its_name_is_suggested(install):
    install((EXAMPLE / "pedca_kirchner.py").read_text() + "\nMine = Kirchner")
    for data, message in [
        (room({"name": "mine", "frction": 0}), 'unknown key "model.frction". Did you mean "friction"'),
        (room({"name": "mine", "friction": 2}), "model.friction should be less than 1"),
        (room("mine", group={"speed": 1}), 'the model "mine" cannot honour "speed"'),
        (room("mien"), 'Did you mean "mine"'),
    ]:
        with pytest.raises(ValueError, match=message):
            pedca.load_scenario(data)


def test_two_packages_cannot_share_a_name(install):
    install(STRAIGHT)
    install(STRAIGHT, "rival:Mine", "rival")
    with pytest.raises(ValueError, match="is both my_model:Mine and rival:Mine"):
        pedca.load_scenario(room("mine"))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("now.cell[1:]", "should return a cell for each of 30 people"),
        ("now.cell + 5", r"person \d+ cannot move from cell"),
        ("now.cell * 0 - 1", "cannot move from cell"),
        ("now.cell + (now.person == 0)", "which holds 1"),
        ("now.cell.fill(0)", "read-only"),
    ],
)
def test_a_move_against_the_rules_is_refused_and_the_simulation_goes_on(install, answer, message):
    install(f"""
        import numpy as np
        from pedca import plugins

        class Mine(plugins.Model):
            has_failed = False
            def move(self, now):
                if now.time > 0.5 and not self.has_failed:
                    self.has_failed = True
                    return {answer}
                return now.cell
        """)
    group = {"start": None, "positions": [[0.2 + 0.4 * (index % 10), 0.2 + 0.4 * (index // 10)] for index in range(30)]}
    simulation = pedca.Simulation(pedca.load_scenario(room("mine", group=group, duration=3)), trajectories=True)
    with pytest.raises(ValueError, match=message):
        simulation.advance(2)
    run = simulation.finish()
    assert run.sizes["sample"] == 30 * 11
