import numpy as np
import pandas as pd
import pytest
from sites import box, room, run, two_floors, walk

from pedca.errors import InputError
from pedca.models.registry import MODELS
from pedca.studies.execution.trials import scenario_from

CLEAN = "x,y,speed,delay,goal\n1,1.25,1,0,out\n2,4.25,0.5,10,out\n6.5,6.25,1.5,2.5,west\n"
FORMS = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "units and capitals": CLEAN.replace("x,y,speed,delay,goal", "X (m),Y [m],Speed (m/s),delay_s,Goal"),
    "a title and empty rows": "Drill of May, first floor\n\n" + CLEAN.replace("\n", "\n,,,,\n"),
    "columns reversed": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "a byte order mark and CRLF": "\ufeff" + CLEAN.replace("\n", "\r\n"),
}


@pytest.fixture
def with_table(tmp_path):
    def scenario(text, model="crowd", name="people.csv", **group):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8", newline="")
        group = {"count": None, "start": None, "table": str(tmp_path / name)} | group
        return room(model, areas={"west": box(0, 0, 0.5, 8)}, group=group)

    return scenario


def test_each_person_gets_their_own_place_speed_delay_and_goal(with_table):
    _, record, tracks = walk(with_table(CLEAN, goal=None))
    people = record.arrays
    np.testing.assert_allclose(
        tracks.query("frame == 0").sort_values("person")[["x", "y"]].T, [[1, 2, 6.5], [1.25, 4.25, 6.25]]
    )
    assert people["goal_names"][people["goal"]].tolist() == ["out", "out", "west"]
    np.testing.assert_allclose(people["exit_time"], [10 / 1, 10 + 9 / 0.5, 2.5 + 6 / 1.5], atol=0.8)  # two steps


@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_places_delays_and_goals(with_table, model):
    people = run(with_table("x,y,delay,goal\n3,2,0,out\n3,6,30,west\n", model)).arrays
    assert people["goal_names"][people["goal"]].tolist() == ["out", "west"]
    assert people["exit_time"][0] < 30 < people["exit_time"][1] < 40


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it_gives_the_clean_ones_run(with_table, form):
    clean = run(with_table(CLEAN)).arrays["exit_time"]
    assert run(with_table(FORMS[form], name="other.csv")).arrays["exit_time"].tolist() == clean.tolist()


def test_a_workbook_gives_the_clean_files_run(with_table, tmp_path):
    clean = run(with_table(CLEAN)).arrays["exit_time"]
    pd.read_csv(tmp_path / "people.csv").to_excel(tmp_path / "people.xlsx", index=False, startrow=2, startcol=1)
    assert run(with_table(None, name="people.xlsx")).arrays["exit_time"].tolist() == clean.tolist()


def test_an_empty_cell_takes_the_groups_value(with_table):
    people = run(with_table("speed,goal\n1.1,\n,west\n", start="left", speed=0.7)).arrays
    np.testing.assert_allclose(people["free_speed"], [1.1, 0.7])
    assert people["goal_names"][people["goal"]].tolist() == ["out", "west"]


def test_a_source_lets_people_in_at_their_delays(with_table):
    record = run(
        with_table("delay\n20\n0\n7\n", "floor_field", source="west") | {"model": {"name": "floor_field", "fill": 1}}
    )
    assert record.arrays["start_time"].tolist() == [20, 0, 7]


def test_people_start_on_the_floor_that_their_row_names(tmp_path):
    (tmp_path / "people.csv").write_text("x,y,floor\n2,1,first\n2,1,ground\n")
    data = two_floors({"count": None, "start": None, "table": str(tmp_path / "people.csv")})
    assert walk(data)[2].query("frame == 0").sort_values("person")["z"].tolist() == [3, 0]


def test_what_is_not_read_or_not_given_is_said(with_table):
    warnings = scenario_from(with_table("name,x,y,speed\nA,1,1,1\nB,2,2,\n")).warnings
    assert any("not read: name" in warning for warning in warnings)
    assert any("speed is empty in 1 of the rows of people.csv, first on line 3" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (CLEAN + "1,one,1,0,out\n", {}, 'people.csv:5: y is "one", but should be a number'),
        (CLEAN + "1,,1,0,out\n", {}, "people.csv:5: y is empty"),
        (CLEAN + "1,2,80,0,out\n", {}, 'people.csv:5: speed is "80", but should be from'),
        (CLEAN + "1,2,1,-3,out\n", {}, 'people.csv:5: delay is "-3", but should be from 0'),
        (CLEAN + "1,2,1,0,uot\n", {}, 'people.csv:5: the goal "uot" is no area of the site. Did you mean "out"'),
        (CLEAN + "50,2,1,0,out\n", {}, r"people.csv:5: .* \(50, 2\) lies outside the site"),
        (CLEAN + "1,2,1,0,\n", {"goal": None}, "people.csv:5 has no goal"),
        (CLEAN.replace("speed", "sped"), {}, 'people.csv:1: the column "sped" is not read. Name it "speed"'),
        (CLEAN.replace("speed", "speed (km/h)"), {}, 'people.csv:1: speed is in "km/h"'),
        (CLEAN.replace("x,y", "x (mm),y (mm)"), {}, "x and y are in mm, but the site's coordinates are not"),
        ("x,y,delay\n1,1,5\n2,2,1.200\n", {}, 'people.csv:3: delay is "1.200", but that could be thousands'),
        ("x,speed\n1,1\n", {}, 'people.csv:1: the column "y" is missing'),
        ("x,y,floor\n1,1,attic\n", {}, "people.csv:2: .*floor"),
        ("speed\n1\n", {}, "has no x and y, so give start"),
        (CLEAN, {"start": "left"}, 'cannot have "start" too'),
        (CLEAN, {"count": 4}, "it has 4 people, but .* has 3 rows"),
        (CLEAN, {"model": "greedy"}, "has speeds, but"),
        ("x,y\n", {}, "people.csv.*no rows"),
        (None, {}, "people.csv: no such file"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_a_bad_table_is_refused_with_its_row_and_cause(with_table, text, keys, message):
    with pytest.raises(InputError, match=message):
        scenario_from(with_table(text, **keys))


def test_someone_walled_off_from_their_own_goal_is_named(with_table):
    data = with_table(CLEAN)
    data["site"]["obstacles"] = ["LINESTRING (0.8 0, 0.8 8)"]
    with pytest.raises(InputError, match=r'people.csv:4: .* no way from where this person starts to their goal "west"'):
        scenario_from(data)
