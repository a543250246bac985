"""A fire in studies, assessments and questions. Most have one walker, whose margin follows from their alarm."""

import json
import math
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
from sites import ROOT
from study_jobs import jobs_of, results_of

import pedca
from pedca.errors import InputError
from pedca.hazards import reading
from pedca.pipeline.dependencies import data_files
from pedca.pipeline.drawing import draw_study
from pedca.report.assessment.pdf import write_pdf
from pedca.report.pages.fire import FireFindings
from pedca.report.pages.rendering import write_study_page
from pedca.studies.assessment.cases import read_assessment, write_assessment
from pedca.studies.execution import fire_maps
from pedca.studies.execution.simulate import ingest_fire, ingest_site, prepare_case, runs_digest
from pedca.studies.questions.answers import read_answers
from pedca.studies.questions.optimising import rank_of
from pedca.studies.questions.outcomes import OUTLASTS, RunOutcome, fault_of
from pedca.studies.questions.question import question_for
from pedca.studies.statistics.intervals import low_quantile_of, mean_of

# The walker leaves `far` after 3.5 m at 1 m/s, and is out after 8.5 m.
CORRIDOR = """
site:
  walkable: {box: [0, 0, 10, 2]}
  areas: {far: {box: [0, 0, 4, 2]}, near: {box: [4, 0, 9, 2]}, out: {box: [9, 0, 10, 2]}}
model: crowd
groups: [{positions: [[0.5, 0.5]], speed: 1, goal: out, alarm: 10 s}]
fire: {file: smoke.csv, alerts: false, avoids: false}
"""
TABLES = {
    "smoke": "area,time,visibility\nfar,20,9\n",
    "clear": "area,time,visibility\nfar,20,25\n",
    "gas": "area,time,co\nfar,0,40000\nnear,0,40000\n",
    "deadly": "area,time,hcn\nfar,0,500\n",
}
ASSESSED = """
assess: {percentile: 75}
seeds: 3
variants:
  early: {}
  late: {groups.0.alarm: 30 s}
  clear: {fire.file: clear.csv}
  gas: {fire.file: gas.csv}
  deadly: {fire.file: deadly.csv}
  cut_short: {duration: 12}
"""


def study_of(text, folder, make=results_of, scenario=CORRIDOR):
    for name, table in TABLES.items():
        (folder / f"{name}.csv").write_text(table)
    return make(f"scenario: room.yaml\n{text}", folder, scenario)


def verdicts(results):
    write_assessment(results.layout)
    text = results.layout.assessment.read_text()
    assert "NaN" not in text and "Infinity" not in text
    return {case["variant"]: case for case in read_assessment(results.layout)["cases"]}


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    results = study_of(ASSESSED, tmp_path_factory.mktemp("assessed"))
    return results, verdicts(results)


def test_a_case_passes_by_its_margin(assessed):
    results, cases = assessed
    assert [name for name, case in cases.items() if case["passes"]] == ["early", "clear"]
    assert cases["early"]["fire"]["least_margin"] == pytest.approx(20 - 10 - 3.5, abs=0.7)
    assert cases["late"]["fire"]["least_margin"] == pytest.approx(20 - 30 - 3.5, abs=0.7)
    assert cases["clear"]["fire"]["least_margin"] == "later than the data"
    assert cases["cut_short"]["fire"]["least_margin"] is None
    late = results.maps(results.case("late"))
    assert late.least_margin == pytest.approx(cases["late"]["fire"]["least_margin"], abs=0.01)
    assert 4 <= late.failing_area <= 8 and late.available_time.sel(x=6.5, y=0.5, method="nearest") == np.inf
    assert np.isnan(results.maps(results.case("cut_short")).least_margin)


def test_doses_fail_a_case_and_an_incapacitated_run_is_kept(assessed):
    results, cases = assessed
    by_hand = 2.7641667e-5 * 40000**1.036 * 18.5 / 60
    assert cases["gas"]["fire"]["highest_gas_dose"] == pytest.approx(by_hand, rel=0.05)
    assert any("the limit is 0.3" in reason for reason in cases["gas"]["reasons"])
    assert cases["deadly"]["fire"]["least_margin"] == "never clear" and cases["deadly"]["fire"]["highest_gas_dose"] >= 1
    assert (results.of(results.case("deadly")).people_incapacitated == 1).all()
    assert pedca.percentile(results.dataset, "least_margin", 75).sel(variant="deadly") == -np.inf
    assert FireFindings(results).lead.endswith(
        '"Deadly", there is no margin, since 3 of 3 runs had people incapacitated.'
    )


@pytest.mark.parametrize(
    ("keys", "passes"), [("available: 30", True), ("available: 15", False), ("margin: 1.5", False)]
)
def test_an_available_time_and_a_factor_count_too(tmp_path, keys, passes):
    results = study_of(f"assess: {{percentile: 50, {keys}}}\nseeds: 1", tmp_path)
    assert verdicts(results)["base"]["passes"] == passes


@pytest.mark.filterwarnings("ignore:people are still")
def test_the_maps_take_the_percentile_however_the_seeds_are_batched(tmp_path):
    text = "assess: {percentile: 75}\nseeds: 7\nbatch: 2\nset: {groups.0.delay: {min: 0, max: 9}}"
    results = study_of(text, tmp_path)
    scenario = prepare_case(results.layout, case := results.study.cases[0])
    runs = [pedca.simulate(scenario, seed) for seed in range(7)]
    sixth = np.sort([run.clear_time.values for run in runs], axis=0)[5]
    np.testing.assert_array_equal(results.maps(case).clear_time, sixth)
    second = sorted(float(run.least_margin) for run in runs)[1]
    assert pedca.percentile(results.dataset, "least_margin", 75).item() == second


def test_a_map_too_large_to_keep_many_runs_errs_late(monkeypatch):
    monkeypatch.setattr(fire_maps, "MOST_VALUES", 4)
    maps, shared = {}, {"available_time": np.array([[50.0, np.inf]]), fire_maps.AREAS: np.ones((1, 2))}
    for time in range(1, 100):
        maps = fire_maps.pooled(maps, shared | {fire_maps.LATEST: np.full((1, 1, 2), float(time))})
    found, rank = fire_maps.at_percentile(maps, 99, 0.95)
    assert (len(maps[fire_maps.LATEST]), rank, found["least_margin"], found["failing_area"]) == (2, 98, -48, 1)


def test_infinite_margins_have_statistics():
    assert low_quantile_of([np.inf] * 80, 0.95)[:3] == (np.inf,) * 3
    assert low_quantile_of([-np.inf] + [np.inf] * 18, 0.95).value == -np.inf
    assert mean_of([np.inf, -np.inf]).text() == "minus infinity"
    assert rank_of([RunOutcome((math.inf,))], -1) < rank_of([RunOutcome((99.0,))], -1)


def test_a_page_shows_a_fire_beside_a_variant_without_one(tmp_path):
    results = study_of("seeds: 2\nvariants: {none: {fire: null}, deadly: {fire.file: deadly.csv}}", tmp_path)
    assert results.dataset.least_margin.sel(variant="none").isnull().all()
    draw_study(results.layout, figures := tmp_path / "figures")
    (replays := tmp_path / "replays").mkdir()
    (replays / "replays.json").write_text('[{"file": "a.html", "label": "a", "seed": 0}]')
    write_study_page([figures, replays], page := tmp_path / "index.html")
    assert all(text in page.read_text() for text in ("there is no margin", "fire_time_margin.png", "become untenable"))
    assert "-inf" in (figures / "fire_time_margin.csv").read_text()


def test_a_study_without_a_fire_has_none_of_its_totals(tmp_path):
    results = study_of("seeds: 1\nset: {fire: null}", tmp_path)
    assert "least_margin" not in results.dataset and "time_margin" not in results.maps(results.study.cases[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("assess: {}", '"available" is missing'),
        ("seeds: {within: 0.1, of: failing_area}", "needs a fire"),
        ("sensitivity: {of: least_margin, to: {groups.0.alarm: [0, 9]}}", "needs a fire"),
    ],
)
def test_what_needs_a_fire_is_refused_without_one(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        study_of(f"set: {{fire: null}}\n{text}", tmp_path, jobs_of)


@pytest.mark.parametrize(
    ("table", "target", "value"),
    [
        ("smoke", "least_margin: {over: 5 s", 11),
        ("clear", "least_margin: {over: 5 s", 19),
        ("deadly", "highest_heat_dose: {under: 0.3", None),
    ],
)
def test_the_latest_alarm_that_meets_a_target(tmp_path, table, target, value):
    find = f"find: {{most: groups.0.alarm, between: [3, 19], step: 8, so_that: {{{target}, chance: 0.5}}}}}}"
    (answer,) = read_answers(study_of(f"seeds: 2\nset: {{fire.file: {table}.csv}}\n{find}", tmp_path).layout).values()
    assert answer["value"] == value and (value or "had people incapacitated" in answer["reason"])


def test_the_best_design_can_have_a_margin_later_than_the_data(tmp_path):
    text = "seeds: 2\noptimise: {maximise: least_margin, over: {fire.limits.visibility: [5, 12]}, runs: 100}"
    (answer,) = read_answers(study_of(text, tmp_path).layout).values()
    assert answer["best"]["fire.limits.visibility"] < 9 and "later than the data" in answer["sentence"]


def test_an_assessment_can_ask_what_matters_and_keeps_infinite_margins(tmp_path):
    asked = "sensitivity: {of: least_margin, to: {groups.0.alarm: [0, 20]}, runs: 128}"
    gas = "set: {fire.file: gas.csv, groups.0.speed: 0.4}"  # A dose of 1 takes 37 s.
    results = study_of(f"assess: {{percentile: 50}}\nseeds: 1\n{gas}\n{asked}", tmp_path)
    (answer,) = read_answers(results.layout).values()
    assert answer["first"]["groups.0.alarm"]["value"] > 0.7 and '"never clear" in' in answer["notes"][0]
    assert not any("left out" in warning for warning in answer["warnings"])
    write_assessment(results.layout)
    draw_study(results.layout, figures := tmp_path / "figures")
    write_pdf(figures, tmp_path / "report.pdf")
    text = json.dumps(json.loads((figures / "contents.json").read_text())["blocks"])
    assert "What matters most" in text and "become untenable" in text and "There is no smoke" not in text


@pytest.fixture
def shipped(tmp_path):
    shutil.copytree(ROOT / "data/fire/one_storey", tmp_path / "fds")
    scenario = (ROOT / "config/scenarios/fire.yaml").read_text().replace("../../data/fire/one_storey", "../fds")
    sweep = "sweep: {site.floors.ground.doors.east.width: [1, 2]}"
    jobs = jobs_of(f"scenario: room.yaml\nseeds: 1\n{sweep}", tmp_path / "study", scenario)
    ingest_site(jobs.layout, jobs.layout.site(jobs.specs[0]))
    return jobs


def test_a_stored_fire_is_the_same_and_is_not_used_once_its_files_change(shipped, tmp_path, monkeypatch):
    layout, case, before = shipped.layout, shipped.study.cases[1], sorted((tmp_path / "fds").iterdir())
    direct = prepare_case(layout, case)
    (stored,) = set(map(layout.fire, shipped.specs))
    ingest_fire(layout, stored)
    monkeypatch.setattr(reading, "read_fire", lambda *_: 1 / 0)
    loaded = prepare_case(layout, case)
    one, other = (each.setup.model.environment.fire for each in (direct, loaded))
    np.testing.assert_equal(vars(one.source), vars(other.source))
    assert (loaded.warnings, loaded.digests) == (direct.warnings, direct.digests)
    assert sorted((tmp_path / "fds").iterdir()) == before
    os.utime(tmp_path / "fds/one_storey_1_1.sf", (0, 0))
    with pytest.raises(ZeroDivisionError):
        prepare_case(layout, case)


def test_a_stored_fire_is_not_used_at_other_levels(shipped, monkeypatch):
    layout, case = shipped.layout, shipped.study.cases[0]
    ingest_fire(layout, layout.fire(shipped.specs[0]))
    fire = replace(prepare_case(layout, case).setup.model.environment.fire.source, warnings=["it is the stored one."])
    monkeypatch.setattr("pedca.studies.execution.simulate.read_stored_fire", lambda *_: (fire, (0.0, 3.0)))
    assert not any("stored one" in warning for warning in prepare_case(layout, case).warnings)


def test_a_slice_is_an_input_in_old_folders_too_and_is_never_overwritten(shipped, tmp_path, pedca_command):
    spec, file, batch = shipped.specs[0], tmp_path / "fds/one_storey_2_3.sf", shipped.batches[0].stem
    assert file in data_files(spec) and file in shipped.fire_inputs(shipped.layout.fire(spec).stem)
    assert file in shipped.batch_inputs(batch, ["sites"]) and shipped.layout.fire(spec) not in shipped.batch_inputs(
        batch
    )
    assert "would be overwritten" in pedca_command("run", shipped.study.cases[0].scenario, "--out", file).err
    before = runs_digest(spec)
    file.write_bytes(file.read_bytes()[:-8] + b"\0" * 8)
    assert runs_digest(spec) != before


def test_a_run_that_outlasts_the_data_shows_nothing_to_be_safe(tmp_path):
    """The fire's data end at 300 s, and its store stays clear until then."""
    store = CORRIDOR.replace("smoke.csv", f"{ROOT / 'data/fire/one_storey/one_storey.smv'}, shift: [-27, -12, 0]")
    store = store.replace("alarm: 10 s", "alarm: 400 s")
    asked = "sensitivity: {of: least_margin, to: {groups.0.alarm: [0, 20]}}"
    jobs = study_of(f"seeds: 1\n{asked}", tmp_path, jobs_of, store)
    question = question_for(jobs.study, jobs.study.cases[0])
    assert fault_of(question, "complete", {"crushes": 0, "time_after_fire_data": 1}) == OUTLASTS
    case = verdicts(study_of("assess: {percentile: 50}\nseeds: 1", tmp_path, scenario=store))["base"]
    assert case["fire"]["least_margin"] == "later than the data" and not case["passes"]
