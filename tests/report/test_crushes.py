"""A study's page says where and when there are crushes."""

import json
from pathlib import Path

from study_jobs import results_of

from pedca.report.pages.crushes import crush_contents
from pedca.report.pages.end_states import end_state_sentences
from pedca.studies.statistics.crush_places import crush_places

QUICK = Path(__file__).parents[2] / "config/studies/quick/festival.yaml"


def test_crushes_near_a_longer_one_are_one_place():
    keys = ("seed", "x", "floor", "start", "seconds", "density")
    rows = [
        (0, 0, "a", 50, 20, 7),
        (0, 4, "a", 30, 10, 8),
        (1, 1, "a", 60, 40, 7),
        (1, 30, "a", 9, 12, 7),
        (1, 1, "b", 9, 11, 7),
    ]
    first, *others = crush_places([dict(zip(keys, row, strict=True), y=0) for row in rows])
    assert (first.x, first.seed, first.starts, first.seconds, first.density) == (1, 1, [60, 30], [40, 20], 8)
    assert [(place.x, place.floor, place.runs) for place in others] == [(30, "a", 1), (1, "b", 1)]


def test_a_small_festival_is_dangerous_only_where_fans_push(tmp_path):
    results = results_of(f"extends: {QUICK}", tmp_path)
    section = crush_contents(results, tmp_path)["crush_section"]
    (warning,) = section["warnings"]
    assert warning.startswith('In "Fans push", 1 of 1 runs have a crush') and 'near "stage"' in warning
    assert 0 < min(results.crush_places(results.case("fans_push"))[0].starts) < 300
    assert "no crush" in section["without"][0][0] and "does not prove safety" in section["caveat"]
    assert (tmp_path / "crush_map.png").exists()
    calm = results.case("calm")
    assert not json.loads(results.provenance[calm.index]["warnings"])
    assert not results.of(calm)["queued_too_long"].any() and not results.of(calm)["queued_at_goal"].any()


def test_a_study_without_a_crush_has_one_sentence_and_tells_how_its_runs_ended(tmp_path):
    results = results_of("scenario: room.yaml\nseeds: 2\nset: {duration: 10}", tmp_path)
    contents = crush_contents(results, tmp_path)
    assert not contents["crush_section"] and contents["no_crush"].startswith("There is no crush in any of 2 runs.")
    (sentence,) = end_state_sentences(results)
    assert "reached its duration, the crowd was" in sentence and "of 2 runs" in sentence
