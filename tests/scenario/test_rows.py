"""A door or an area with `repeat` and `step` is a row."""

import pytest
import yaml

import pedca
from pedca.errors import InputError
from pedca.files.documents import read_document
from pedca.scenario.preparing import prepare
from pedca.scenario.reading import check_spec

SITE = """
site:
  walkable: {box: [0, 0, 12, 8]}
  doors: {out: {at: [2, 0], width: 1, repeat: 3, step: [3, 0]}}
  areas: {desk: {box: [1, 6, 2, 7], repeat: 2, step: [400 cm, 0]}}
gates: [{area: desk, service: 2}]
groups: [{positions: [[1, 3], [2, 3], [6, 3], [7, 3]], via: desk, goal: out}]
"""


def written(tmp_path, text):
    (tmp_path / "site.yaml").write_text(text)
    return tmp_path / "site.yaml"


def prepared(tmp_path, text):
    return prepare(check_spec(read_document(written(tmp_path, text))))


def test_a_row_is_numbered_and_its_name_means_all_of_it(tmp_path):
    run = pedca.simulate(pedca.load_scenario(written(tmp_path, SITE)))
    assert run["status"] == "complete"
    assert run["line"].values.tolist() == ["out_1", "out_2", "out_3"]
    assert run["gate"].values.tolist() == ["desk_1", "desk_2"] and run["gate_people"].sum() == 4
    plan = prepared(tmp_path, run.attrs["scenario"]).plan
    assert plan.areas["desk_2"].bounds == (5, 6, 6, 7)
    assert plan.doorways["out_3"].centroid.x == pytest.approx(8)


def test_rows_on_repeated_floors_keep_their_name(tmp_path):
    floor = {key: value for key, value in yaml.safe_load(SITE)["site"].items() if key != "doors"}
    site = {"floors": {"office": floor | {"level": 0, "repeat": 2, "rise": 3}}}
    plan = prepared(tmp_path, yaml.safe_dump({"site": site})).plan
    assert plan.members_of("desk") == ["desk_1_1", "desk_2_1", "desk_1_2", "desk_2_2"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (", step: [3, 0]", "", "give both repeat and step"),
        ("repeat: 2, ", "", "give both repeat and step"),
        ("[3, 0]", "[0, 0]", "in one place"),
        ("[3, 0]", "[0.5, 0]", 'the door "out_2".* overlaps the door "out_1"'),
        ("[3, 0]", "[30, 0]", 'the door "out_2"'),
        ("areas: {", "areas: {out_2: {box: [0, 1, 1, 2]}, ", 'needs the name "out_2"'),
        ("repeat: 2, step", "repeat: 2, stpe", "step"),
    ],
)
def test_a_bad_row_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"site.yaml:\d.*{message}"):
        prepared(tmp_path, SITE.replace(old, new))
