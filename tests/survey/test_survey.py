import json
import re

import numpy as np
import pandas as pd
import pytest
from sites import ROOT

from pedca.errors import InputError
from pedca.research.papers.terrain.evidence import EXAMPLE
from pedca.research.papers.terrain.raw_data import write_raw_data
from pedca.survey.accuracy import accuracy, held_out
from pedca.survey.baselines import baseline_choices, greedy_choices
from pedca.survey.network import LEFT, RIGHT
from pedca.survey.shipped import shipped_network
from pedca.survey.synthetic import synthetic_survey
from pedca.survey.table import Survey, read_survey, write_survey

SHIPPED = ROOT / "data/raw/survey/synthetic.csv"
TEXT = SHIPPED.read_text()


def with_codes(codes):
    return re.sub(
        ",(stop|forward|back|left|right),",
        lambda word: f",{codes[['stop', 'forward', 'back', 'left', 'right'].index(word[1])]},",
        TEXT,
    )


FORMS = {
    "semicolons and decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "tabs": TEXT.replace(",", "\t"),
    "upper case": TEXT.upper().replace("SYNTHETIC", "synthetic"),
    "a title and empty rows": "Survey of May, by the lake\n\n" + TEXT.replace("\n", "\n,,,,\n"),
    "columns reversed": "\n".join(",".join(line.split(",")[::-1]) for line in TEXT.splitlines()),
    "codes": with_codes(["000", "001", "010", "011", "100"]),
    "codes without zeros": with_codes([0, 1, 10, 11, 100]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_survey_as_people_save_it_reads_like_the_clean_one(form, tmp_path):
    (tmp_path / "survey.csv").write_text(FORMS[form])
    np.testing.assert_equal(vars(read_survey(tmp_path / "survey.csv")), vars(read_survey(SHIPPED)))


def test_a_workbook_reads_like_the_clean_file(tmp_path):
    pd.read_csv(SHIPPED).to_excel(tmp_path / "survey.xlsx", index=False, startrow=2, startcol=1)
    np.testing.assert_equal(vars(read_survey(tmp_path / "survey.xlsx")), vars(read_survey(SHIPPED)))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("45,0,0,0,0,0,0,0,0,stop,a,train", 'survey.csv:103: bearing is "45", but should be from -1 to 1'),
        ("0,nan,0,0,0,0,0,0,0,stop,a,train", 'slope_forward is "nan", but should be a number'),
        ("0,0,0,0,0,2,0,0,0,stop,a,train", 'taken_forward is "2", but should be 0 or 1'),
        ("0,0,0,0,0,0,0,0,0,lfet,a,train", 'Did you mean "left"'),
        ("0,0,0,0,0,0,0,0,0,111,a,train", 'choice is "111"'),
        ("0,0,0", "slope_left is empty"),
        ("0,5,0,0,0,0,0,0,0,0,stop,a,train", "has 13 values under 12 columns"),
    ],
)
def test_a_bad_row_is_named(row, message, tmp_path):
    (tmp_path / "survey.csv").write_text(TEXT + row)
    with pytest.raises(InputError, match=message):
        read_survey(tmp_path / "survey.csv")


def test_the_shipped_raw_data_is_what_its_generator_makes(tmp_path):
    write_raw_data(tmp_path)
    made = list(tmp_path.glob("*/*"))
    assert len(made) == 4
    for path in made:
        assert path.read_text() == (ROOT / "data/raw" / path.relative_to(tmp_path)).read_text()
    assert not (read_survey(SHIPPED).situations == EXAMPLE).all(axis=1).any()


def test_wilson_interval():
    score = accuracy(np.arange(23) < 21, np.ones(23))
    assert (round(score["low"], 2), round(score["high"], 2)) == (0.73, 0.98)


def test_the_greedy_baseline_takes_the_free_cell_nearest_the_bearing():
    situations = [
        [0.1, 0, 0, 0, 0, *taken] for taken in ([0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 1, 0], [1, 0, 1, 1], [1, 1, 1, 1])
    ]
    assert greedy_choices(np.array(situations)).tolist() == [1, 3, 4, 2, 0]


def test_a_respondent_is_never_split_between_training_and_testing():
    survey = Survey(np.zeros((60, 9)), np.zeros(60, int), np.array(list("abcdef") * 10), np.full(60, ""))
    test = held_out(survey, 0)
    assert test.any()
    assert not set(survey.respondents[test]) & set(survey.respondents[~test])


def test_train_reports_and_saves_a_network_that_a_scenario_can_use(pedca_command):
    report = json.loads(pedca_command("survey", "train", SHIPPED, "--out", "network.nc", "--json").out)
    assert (report["synthetic"], report["train"]["rows"], report["test"]["rows"]) == (True, 78, 23)
    assert report["training_error"] <= 0.01 < report["error_by_epoch"][-2]
    assert np.trace(report["test"]["confusion"]) == report["test"]["correct"]
    result = pedca_command("run", "room.yaml", "--set", "model={name: terrain, network: network.nc}", "--json")
    assert json.loads(result.out)["status"] == "complete"
    assert "synthetic" in result.err


def test_a_mirror_image_exchanges_left_and_right():
    situation = np.array([[0.2, 0.1, -0.1, 0.3, 0.4, 1, 0, 1, 0]])
    both = Survey(situation, np.array([RIGHT]), np.array(["a"]), np.array(["train"])).with_mirror_images()
    assert both.situations.tolist() == [situation[0].tolist(), [-0.2, 0.1, -0.1, 0.4, 0.3, 1, 0, 0, 1]]
    assert (both.choices.tolist(), both.respondents.tolist()) == ([RIGHT, LEFT], ["a", "a"])


@pytest.mark.usefixtures("without_cross_validation")
def test_mirroring_teaches_a_turn_that_no_training_answer_has(pedca_command, tmp_path):
    survey = synthetic_survey(1, 300, 300)
    write_survey(survey[(survey.choices == LEFT) == (survey.splits == "test")], tmp_path / "one_sided.csv")
    plain, mirrored = (
        json.loads(pedca_command("survey", "train", "one_sided.csv", "--json", *flags).out)
        for flags in ([], ["--mirror"])
    )
    assert plain["test_accuracy"] < 0.1 < 0.5 < mirrored["test_accuracy"]
    assert plain["baselines"]["random_forest"]["correct"] == 0 < mirrored["baselines"]["random_forest"]["correct"]
    assert mirrored["train"]["rows"] == plain["train"]["rows"]


@pytest.mark.usefixtures("without_cross_validation")
def test_the_learning_curve_ends_at_the_reported_accuracies(pedca_command):
    report = json.loads(pedca_command("survey", "train", SHIPPED, "--json").out)
    assert [point["rows"] for point in report["learning_curve"]] == [19, 39, 78]
    scores = {name: score["accuracy"] for name, score in (report["baselines"] | {"network": report["test"]}).items()}
    assert report["learning_curve"][-1] == scores | {"rows": 78}
    assert {"logistic_regression", "random_forest"} < set(scores)


def test_a_survey_with_one_answer_throughout_still_has_baselines():
    survey = synthetic_survey()
    forward = survey[survey.choices == 1]
    assert baseline_choices(forward, survey.situations, 0)["logistic_regression"].tolist() == [1] * len(survey)


def test_the_default_network_scores_88_percent_on_fresh_answers():
    fresh = synthetic_survey(123_456, 0, 5000)
    assert np.mean(shipped_network().choices(fresh.situations) == fresh.choices) >= 0.88
