import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from sites import ROOT
from study_jobs import jobs_of, results_of

from pedca.studies.design.batching import JobSizes, batch_named, plan_batches
from pedca.studies.design.cases import Case
from pedca.studies.design.study import Study

STUDY = (
    "scenario: room.yaml\nvariants: {open: , late: {groups.0.delay: 3}}\nsweep: {groups.0.count: [10, 20]}\nseeds: 6\n"
)


def test_a_queue_gets_fewer_jobs_with_the_same_runs():
    local, queued = (Study(ROOT / "config/studies/stadium.yaml", size).batches.values() for size in (1, 20))
    assert len(queued) < 0.6 * len(local)  # each variant needs one
    runs = [sorted((case.index, seed) for batch in each for case, seed in batch.runs) for each in (local, queued)]
    assert runs[0] == runs[1]


def test_a_large_study_is_shared_evenly_among_the_cores(tmp_path):
    (tmp_path / "many.yaml").write_text(f"scenario: {ROOT / 'config/scenarios/hall.yaml'}\nseeds: 1200\n")
    assert [len(batch.runs) for batch in Study(tmp_path / "many.yaml").batches.values()] == [150] * 8


@given(
    st.lists(st.tuples(st.integers(1, 6), st.integers(1, 40)), min_size=1, max_size=5),
    st.sampled_from([10, 900, 50_000]),
)
def test_each_run_is_in_one_batch_and_finishing_them_changes_no_plan(shapes, people):
    done, sizes = set(), JobSizes(people, 1, 1, None)
    for count, seeds in shapes:
        cases = [Case(at, at, "base", {}, list(range(seeds)), None, "", [], {}, True, None) for at in range(count)]
        names = plan_batches(cases, sizes, done)
        batches = [batch_named(name, {"base": cases}) for name in names]
        assert all(
            [seed for each in batches if case in each.cases for seed in each.seeds] == case.seeds for case in cases
        )
        done |= set(names)
        assert plan_batches(cases, sizes, done) == names


def test_more_seeds_variants_and_swept_values_rerun_nothing(tmp_path):
    larger = (
        STUDY.replace("seeds: 6", "seeds: 7").replace("{open", "{first: {duration: 99}, open").replace("20]", "20, 30]")
    )
    results_of(STUDY, tmp_path / "grown")
    before, after = (jobs_of(text, tmp_path / "grown") for text in (STUDY, larger))
    assert all(after.batch_digest(name) == before.batch_digest(name) for name in before.study.batches)
    added = after.study.batches.keys() - before.study.batches.keys()
    assert sum(len(after.study.batches[name].runs) for name in added) == 3 * 3 * 7 - 2 * 2 * 6
    grown, fresh = (results_of(larger, tmp_path / name, keeps=True) for name in ("grown", "fresh"))
    xr.testing.assert_equal(grown.dataset, fresh.dataset)
    xr.testing.assert_equal(grown.maps(grown.study.cases[-2]), fresh.maps(fresh.study.cases[-2]))
