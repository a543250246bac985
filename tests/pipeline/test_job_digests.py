"""A job runs again for all the code and settings that can change its result, and for no others."""

import re
import shutil
import sys
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest
from ifc_models import house
from sites import DATA, ROOM, ROOT

from pedca.files import digests
from pedca.files.documents import Document
from pedca.models.registry import plugin_digest
from pedca.pipeline import commands
from pedca.pipeline.config import check_workflow
from pedca.pipeline.job_digests import job_digest
from pedca.pipeline.shared_folders import RECEIPT
from pedca.site.readers import formats
from pedca.studies.job_code import READERS

WALKABLE = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
FROM_FILE = ROOM.replace(f"walkable: {WALKABLE}", "file: room.wkt")
RUNS = {"ingest_site", "simulate_batch", "aggregate_study", "judge_claims", "draw_figures", "make_replays"}
CACHES = (digests._summary_of, digests.imported_modules, digests.code_digest, digests.library_versions, plugin_digest)


@pytest.fixture(autouse=True)
def fresh_caches():
    yield
    for function in CACHES:
        function.cache_clear()


def workflow_of(folder, study="", scenario=FROM_FILE):
    (folder / "room.wkt").write_text(WALKABLE)
    (folder / "room.yaml").write_text(scenario)
    (folder / "study.yaml").write_text(f"scenario: room.yaml\n{study}")
    config = {"studies": [str(folder / "study.yaml")], "results": str(folder / "results")}
    return check_workflow(Document(Path("config"), config))


def digests_of(workflow):
    for function in CACHES:
        function.cache_clear()
    wildcards = SimpleNamespace(study="study", batch=next(iter(workflow.studies["study"].study.batches)))
    return {rule: job_digest(workflow, rule, wildcards) for rule in RUNS}


def changed(before, after):
    return {rule for rule in before if before[rule] != after[rule]}


def rerun_after_editing(workflow, module, monkeypatch):
    before, summary_of, edited = digests_of(workflow), digests.file_summary, ROOT / "src/pedca" / module
    assert edited.is_file()

    def summary(path):
        return summary_of(path)._replace(digest="edited") if path.samefile(edited) else summary_of(path)

    monkeypatch.setattr(digests, "file_summary", summary)
    return changed(before, digests_of(workflow))


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        ("site/readers/ifc/stairs.py", set()),
        ("site/readers/dxf/strokes.py", set()),
        ("editor/server.py", set()),
        ("research/papers/doors/claims.py", set()),
        ("models/floor_field/kernel.py", {"simulate_batch", "judge_claims", "make_replays"}),
        ("models/hex/kernel.py", {"judge_claims"}),
        ("research/papers/walkway/figures.py", {"draw_figures"}),
        ("report/figures/maps.py", {"draw_figures"}),
    ],
)
def test_an_edit_reruns_the_jobs_that_run_that_code(tmp_path, monkeypatch, module, rules):
    assert rerun_after_editing(workflow_of(tmp_path, "paper: walkway"), module, monkeypatch) == rules


@pytest.mark.parametrize("module", ["site/readers/wkt.py", "engine/clock.py", "measures/lines.py", "jit/lowering.py"])
def test_an_edit_to_what_a_simulation_runs_reruns_it(tmp_path, monkeypatch, module):
    assert "simulate_batch" in rerun_after_editing(workflow_of(tmp_path), module, monkeypatch)


@pytest.mark.parametrize(
    ("module", "study"),
    [("survey/training.py", "set: {model: terrain}"), ("studies/statistics/intervals.py", "seeds: {within: 0.1}")],
)
def test_some_code_counts_only_for_the_simulations_that_use_it(tmp_path, monkeypatch, module, study):
    assert "simulate_batch" in rerun_after_editing(workflow_of(tmp_path, study), module, monkeypatch)
    monkeypatch.undo()
    assert "simulate_batch" not in rerun_after_editing(workflow_of(tmp_path), module, monkeypatch)


def test_the_ifc_reader_counts_for_an_ifc_site(tmp_path, monkeypatch):
    (tmp_path / "room.IFC.gz").write_text("not read")
    workflow = workflow_of(tmp_path, "set: {site.file: room.IFC.gz}")
    assert {"ingest_site", "simulate_batch"} <= rerun_after_editing(workflow, "site/readers/ifc/stairs.py", monkeypatch)


@pytest.mark.parametrize(("library", "reruns"), [("numba", True), ("matplotlib", False), ("ifcopenshell", False)])
def test_a_new_library_reruns_the_simulations_that_import_it(tmp_path, monkeypatch, library, reruns):
    before = digests_of(workflow := workflow_of(tmp_path))
    monkeypatch.setattr(digests, "_version_of", lambda name: "99" if name == library else version(name))
    assert ("simulate_batch" in changed(before, digests_of(workflow))) == reruns


@pytest.mark.parametrize(
    ("study", "scenario", "rules"),
    [
        ("# A note.\nthreads: 2", FROM_FILE + "# A note.\n", set()),
        ("title: Another", FROM_FILE, {"draw_figures"}),
        ("tolerance: 0.2", FROM_FILE, {"judge_claims", "draw_figures"}),
        ("set: {duration: 77}", FROM_FILE, {"simulate_batch", "judge_claims", "draw_figures"}),
        ("variants: {base: {duration: 77}}", FROM_FILE, {"simulate_batch", "judge_claims", "draw_figures"}),
        ("", FROM_FILE + "duration: 77\n", {"simulate_batch", "judge_claims", "draw_figures"}),
    ],
)
def test_a_setting_reaches_a_papers_claims_and_figures(tmp_path, study, scenario, rules):
    before = digests_of(workflow_of(tmp_path, "paper: walkway"))
    assert changed(before, digests_of(workflow_of(tmp_path, f"paper: walkway\n{study}", scenario))) == rules


def test_a_corrected_published_set_up_reruns_the_claims(tmp_path, monkeypatch):
    before = digests_of(workflow := workflow_of(tmp_path, "paper: walkway"))
    (tmp_path / "walkway.json").write_text("{}")
    monkeypatch.setattr("pedca.pipeline.job_digests.PUBLISHED", tmp_path)
    assert changed(before, digests_of(workflow)) == {"judge_claims"}


def test_a_study_that_the_command_wrote_over_is_run_again(tmp_path):
    before = digests_of(workflow := workflow_of(tmp_path))
    (tmp_path / "results/study").mkdir(parents=True)
    (tmp_path / "results/study" / RECEIPT).write_text("1")
    assert changed(before, digests_of(workflow)) == RUNS


def modules_run_by(action):
    modules = set()

    def note(frame, event, argument):
        # Importing a module runs its top level, and any class body or decorator there.
        if event == "call" and (name := frame.f_globals.get("__name__", "")).startswith("pedca."):
            while frame and frame.f_code.co_name != "<module>" and frame.f_code is not action.__code__:
                frame = frame.f_back
            if frame and frame.f_code is action.__code__:
                modules.add(name)

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return modules - {commands.__name__}


def site_from(kind, folder):
    if kind == "ifc":
        house().save(folder / "house.ifc")
        return "set: {site.file: house.ifc}"
    shutil.copy(DATA / kind, folder)
    return f"set: {{site.{'elevation' if kind == 'slope.asc' else 'file'}: {kind}}}"


@pytest.mark.parametrize("kind", ["ifc", "streets.map", "slope.asc"])
def test_reading_a_site_runs_no_code_outside_its_digest(tmp_path, kind):
    jobs = workflow_of(tmp_path, site_from(kind, tmp_path)).studies["study"]
    code, site = jobs.code("ingest_site"), jobs.layout.site(jobs.specs[0])
    run = modules_run_by(lambda: commands.ingest_site(tmp_path / "study.yaml", site))
    run.discard("pedca.models.floor_field.parameters")  # They are checked, but play no part in the site.
    assert formats.__name__ in run and run <= set(digests.imported_modules(*code.modules, unused=code.unused))


@pytest.mark.parametrize("study", ["seeds: 1", "seeds: {within: 0.9}", "seeds: 1\nset: {model: terrain, duration: 1}"])
def test_a_simulation_runs_no_code_outside_its_digest(tmp_path, study):
    jobs = workflow_of(tmp_path, study, ROOM).studies["study"]
    code = jobs.batch_code((batch := jobs.batches[0]).stem)
    run = modules_run_by(lambda: commands.simulate_batch(tmp_path / "study.yaml", batch))
    assert "pedca.engine.clock" in run and run <= set(digests.imported_modules(*code.modules, unused=code.unused))


def test_reading_a_fire_and_running_with_it_run_no_code_outside_their_digests(tmp_path):
    scenario = (ROOT / "config/scenarios/fire.yaml").read_text().replace("../..", ROOT.as_posix())
    jobs = workflow_of(tmp_path, "seeds: 1", scenario).studies["study"]
    study, batch = tmp_path / "study.yaml", jobs.batches[0]
    commands.ingest_site(study, jobs.layout.site(jobs.specs[0]))
    run = modules_run_by(lambda: commands.ingest_fire(study, jobs.layout.fire(jobs.specs[0])))
    code = jobs.code("ingest_fire")
    outside = run - set(digests.imported_modules(*code.modules, unused=code.unused))
    assert "pedca.hazards.history" in run and all(name.startswith("pedca.models.crowd.") for name in outside)
    run, code = modules_run_by(lambda: commands.simulate_batch(study, batch)), jobs.batch_code(batch.stem)
    assert "pedca.store.fires" in run and run <= set(digests.imported_modules(*code.modules, unused=code.unused))


def test_each_suffix_is_listed_under_the_reader_that_reads_it():
    lazy = {".dxf": "dxf.reading", ".ifc": "ifc.reading", ".ifczip": "ifc.reading", ".map": "block_map"}
    for suffix, reader in formats.READERS.items():
        assert suffix in READERS[lazy.get(suffix) or reader.__module__.removeprefix("pedca.site.readers.")]


def test_no_paper_reads_a_plan_of_its_own():
    """A paper's jobs count only the readers of its study's sites."""
    suffixes = "|".join(re.escape(suffix) for name in READERS for suffix in READERS[name] - {".json", ".png", ".txt"})
    sources = (path for path in (ROOT / "src/pedca/research").rglob("*.py") if path.name != "raw_data.py")
    assert [path.name for path in sources if re.search(f'({suffixes})"', path.read_text())] == []
