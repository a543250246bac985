import json

import numpy as np
import pytest
import xarray as xr
from sites import ROOM
from study_jobs import results_of

import pedca
from pedca.errors import InputError
from pedca.report.figures.maps import map_figures
from pedca.report.figures.runs import run_figures
from pedca.report.pages.summary import difference_sentences
from pedca.studies.design.study import Study

STUDY = """\
scenario: room.yaml
variants:
  open: {}
  ../wall: {site.obstacles: ["LINESTRING (5 0, 5 5)"]}
  short: {duration: 2, seeds: [1]}
sweep: {groups.0.count: [10, 20]}
seeds: 6
"""


def study_from(text, folder):
    folder.mkdir(exist_ok=True)
    (folder / "room.yaml").write_text(ROOM)
    (folder / "study.yaml").write_text(text)
    return Study(folder / "study.yaml")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return results_of(STUDY, tmp_path_factory.mktemp("study"))


def test_the_dataset_has_a_dimension_for_each_swept_key_and_equals_single_runs(results):
    dataset = xr.load_dataset(results.layout.dataset)
    assert dataset["egress_time"].sizes == {"variant": 3, "groups.0.count": 2, "seed": 6}
    assert all("units" in variable.attrs for variable in dataset.variables.values())
    single = pedca.simulate(pedca.load_scenario(results.study.path.with_name("room.yaml")), seed=3)
    ours = dataset.sel({"variant": "open", "groups.0.count": 20, "seed": 3})
    assert (ours["egress_time"], ours["flow"].item()) == (single["egress_time"], single["flow"].item())
    assert (ours["out"].sel(time=single["time"]) == single["out"]).all()
    assert dataset["status"].sel(variant="short").values[0].tolist() == ["not_run", "time_limit", *["not_run"] * 4]


def test_a_name_stays_inside_the_results_folder(results):
    assert all(results.layout.batch(name).resolve().parent.name == "runs" for name in results.study.batches)


def test_batching_does_not_change_the_results(results, tmp_path):
    other = results_of(STUDY + "batch: 5\n", tmp_path)
    xr.testing.assert_equal(other.dataset, results.dataset)
    xr.testing.assert_equal(other.maps(other.study.cases[1]), results.maps(results.study.cases[1]))


def test_sentences_state_a_difference_and_never_hide_an_unfinished_run(results):
    sentences = difference_sentences(results)
    assert "later than" in sentences[1] and "95% interval" in sentences[1]
    assert "cannot be compared" in sentences[2] and "1 of 1 runs ran out of time" in sentences[2]


def test_many_comparisons_that_cannot_be_made_share_a_sentence(tmp_path):
    variants = {f"for_{seconds}": {"duration": seconds} for seconds in range(1, 9)}
    results = results_of(json.dumps({"scenario": "room.yaml", "variants": variants, "seeds": 1}), tmp_path)
    assert difference_sentences(results) == ["7 of 7 comparisons cannot be made, since runs jammed or ran out of time."]


def test_figures_show_what_never_cleared_and_which_flows_are_of_unfinished_runs(tmp_path):
    results = results_of("scenario: room.yaml\nset: {duration: 4}\nseeds: 2", tmp_path)
    plots = {plot.name: plot for plot in (*run_figures(results), *map_figures(results))}
    assert "Red tiles" in plots["clear_time"].caption and np.isinf(plots["clear_time"].data["clear_time"]).any()
    assert len(plots["clear_time"].figure.axes[0].images) == 2
    assert plots["flows"].data["case"].str.endswith("(2 of 2 runs ran out of time)").all()


def test_a_study_can_extend_another_and_sweep_labelled_sets(tmp_path):
    (tmp_path / "base.yaml").write_text(STUDY)
    study = study_from(
        "extends: base.yaml\nseeds: [4]\nsweep: {pace: {slow: {groups.0.speed: 0.5}, usual: }}", tmp_path
    )
    assert [study.label(case) for case in study.cases[:2]] == [
        "open, groups.0.count = 10, slow",
        "open, groups.0.count = 10, usual",
    ]
    assert study.spec(study.cases[0]).settings.groups[0].speed.mean == 0.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds: 6", "sedes: 6", 'study.yaml:7: unknown key "sedes". Did you mean "seeds"'),
        ("seeds: 6", "seeds: [1, 1]", "listed twice"),
        ("seeds: 6", "seeds: 900000", "over 1,000,000 runs"),
        ("site.obstacles", "site.obstacle", 'study.yaml:4: unknown key "site.obstacle"'),
        ("groups.0", "groups.3", "study.yaml:6: cannot set groups.3.count: groups is a list of 1"),
        ("[10, 20]", json.dumps(list(range(5000))), "15,000 cases"),
        ("room.yaml", "rom.yaml", 'no such file. Did you mean "room.yaml"'),
        ("seeds: 6", "extends: study.yaml", "in a circle"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_study_names_its_own_line(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        study = study_from(STUDY.replace(old, new), tmp_path)
        list(map(study.spec, study.cases))
