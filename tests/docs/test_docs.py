import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest
import xarray as xr
from sites import ROOT
from study_jobs import jobs_of

import pedca
from pedca import plugins, workflow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.slow
def test_the_tutorials_commands_give_its_answer(tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    script = "".join(blocks("tutorial.md", "sh"))
    result = subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    both, blocked = xr.load_dataset(tmp_path / "village/results/village_hall/study.nc")["egress_time"].mean("seed")
    assert (blocked > both).all() and (blocked.diff(blocked.dims[0]) < 0).all()
    page = html.unescape((tmp_path / "village/reports/village_hall/index.html").read_text())
    answer = page.partition('id="answer"')[2].partition("<h2")[0]
    assert re.search('"Main door blocked, width of exit 1 at 0.9 m" empties .* later than "both doors"', answer)
    assert re.search('"Main door blocked, width of exit 1 at 2 m" empties .* sooner than the same at 0.9 m', answer)
    printed = [
        float(time)
        for line in re.findall(r"^(?:both_doors|main_door_blocked) .*", result.stdout, re.M)
        for time in line.split()[1:]
    ]
    on_the_page = re.findall(r'data-column="95th percentile \(s\)">([\d.]+)', page)
    assert list(map(float, on_the_page)) == pytest.approx(printed, rel=0.005) and len(printed) == 4
    assert (tmp_path / "village/reports/assessment/report.pdf").read_bytes().startswith(b"%PDF")
    assert not re.search("POLYGON|LINESTRING|wkt", script)


def test_the_example_scenario_runs(tmp_path):
    (tmp_path / "example.yaml").write_text(blocks("scenarios.md", "yaml")[0])
    run = pedca.simulate(pedca.load_scenario(tmp_path / "example.yaml"))
    assert run["status"] == "complete"
    assert run["crossing_time"].min() >= 20


def test_the_example_building_runs(tmp_path):
    (tmp_path / "example.yaml").write_text(blocks("buildings.md", "yaml")[1])
    run = pedca.simulate(pedca.load_scenario(tmp_path / "example.yaml"))
    assert run["crossings"][-1].values.tolist() == [100, 100]


def test_the_example_station_runs(tmp_path):
    (tmp_path / "example.yaml").write_text(blocks("venues.md", "yaml")[0])
    run = pedca.simulate(pedca.load_scenario(tmp_path / "example.yaml"))
    assert run["arrived"] == 181
    assert run["gate_people"].sel(gate=["stair_1", "lift"]).values.tolist() == [180, 1]


def test_the_first_fire_turns_people_back_in_time(tmp_path):
    (tmp_path / "smoke.csv").write_text(blocks("fire.md", "csv")[0])
    (tmp_path / "example.yaml").write_text(blocks("fire.md", "yaml")[0])
    run = pedca.simulate(pedca.load_scenario(tmp_path / "example.yaml"))
    assert run["least_margin"] > 0 and run["turned_by_smoke"].sum() > 20


def test_the_example_questions_and_the_shipped_one_are_accepted(tmp_path):
    room, *studies = (block for block in blocks("questions.md", "yaml") if block.startswith("#"))
    studies.append(f"extends: {ROOT / 'config/studies/belts.yaml'}")
    asked = [jobs_of(text, tmp_path, room).study.question.key for text in studies]
    assert asked == ["find", "optimise", "sensitivity", "optimise"]


@pytest.mark.slow
def test_the_notebook_runs_and_a_wider_door_is_faster(tmp_path):
    notebook = nbformat.read(ROOT / "examples/door.ipynb", 4)
    nbclient.execute(notebook, cwd=str(tmp_path))
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
    assert (shown.count("image/png"), shown.count("text/html")) == (2, 2)
    narrow, middle, wide = xr.load_dataset(tmp_path / "results/study/study.nc")["egress_time"].mean("seed")
    assert narrow > middle > wide


def test_the_python_page_runs(monkeypatch):
    """But for its study, since the notebook runs one."""
    names = {}
    monkeypatch.setenv("MPLBACKEND", "agg")
    exec("".join(block for block in blocks("python.md", "python") if "run_study" not in block), names)
    assert names["steered"]["arrived"] == 110 and set(names["steered"]["goal"].values) == {"out", "side"}


def printed_by(tool):
    return subprocess.check_output([sys.executable, ROOT / "tools" / tool], text=True)


def test_the_contributors_measure_is_printed_and_stored(tmp_path):
    measures = shutil.copytree(ROOT / "src/pedca", tmp_path / "pedca") / "measures"
    (measures / "late.py").write_text(blocks("contributing.md", "python")[0])
    registry = (measures / "registry.py").read_text()
    (measures / "registry.py").write_text(registry.replace("loads,", "loads, late,"))
    walkers = "[{positions: [[1, 1]], goal: out}, {positions: [[1, 3]], goal: out, delay: 200}]"
    site = "{walkable: {box: [0, 0, 8, 4]}, areas: {out: {box: [7, 0, 8, 4]}}}"
    (tmp_path / "room.yaml").write_text(f"site: {site}\ngroups: {walkers}\n")
    command = [sys.executable, "-c", "from pedca.cli.app import main; main()", "run", "room.yaml", "--out", "run.nc"]
    assert re.search("^late +1 people$", subprocess.check_output(command, cwd=tmp_path, text=True), re.MULTILINE)
    assert xr.load_dataset(tmp_path / "run.nc")["late"] == 1


def test_the_python_reference_is_current_and_whole():
    page = printed_by("api_page.py")
    assert (ROOT / "docs/api.md").read_text() == page, "run `make docs`"
    public = [name for module in (pedca, pedca.plot, plugins, workflow) for name in module.__all__]
    assert {name for name in public if f"### `{name}`" not in page} == {"__version__", "plot"}


def test_the_key_reference_is_current():
    assert (ROOT / "docs/keys.md").read_text() == printed_by("key_reference.py"), "run `make docs`"


def test_the_conda_environment_has_the_pinned_libraries():
    assert (ROOT / "environment.yml").read_text() == printed_by("environment.py"), "run `make pins`"


def test_the_findings_and_the_bands_have_the_same_claims():
    listed = re.findall(r"^\| `(\w+\.\w+)` \|", (ROOT / "docs/findings.md").read_text(), re.MULTILINE)
    assert listed == pd.read_csv(ROOT / "config/quick_bands.csv")["id"].tolist()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
