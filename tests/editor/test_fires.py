import os
import shutil

import pytest
import yaml
from editors import Requests
from fires import corridor
from sites import ROOT

from pedca.editor.floors import edited_floor
from pedca.hazards import reading


def editor_of(folder, data):
    (folder / "a.yaml").write_text(yaml.safe_dump(data))
    return Requests(folder / "a.yaml")


@pytest.fixture
def one_storey(tmp_path):
    shutil.copytree(ROOT / "data/fire/one_storey", tmp_path / "fire")
    return "fire/one_storey.smv"


def test_a_fire_is_read_again_only_when_it_changes(tmp_path, one_storey, monkeypatch):
    reads, read_fds = [], reading.read_fds
    monkeypatch.setattr(reading, "read_fds", lambda *arguments: reads.append(1) or read_fds(*arguments))
    editor = editor_of(tmp_path, corridor() | {"fire": {"file": one_storey}})

    def reads_after(key=None, text=""):
        if key:
            editor.act("set", key=key, kind="value", text=text)
        editor.ask("check")
        return len(reads)

    assert reads_after() == 1
    assert reads_after(["groups", 0, "count"], "5") == 1
    assert reads_after(["site", "areas", "more"], "{box: [1, 1, 2, 2]}") == 1
    assert reads_after(["groups", 0, "goal"], "nowhere") == 1
    assert reads_after(["groups", 0, "goal"], "west") == 1
    assert reads_after(["fire", "avoids"], "false") == 1
    assert reads_after(["fire", "limits", "visibility"], "5 m") == 2
    os.utime(tmp_path / "fire/one_storey_2_1.sf", (1, 1))
    assert reads_after() == 3
    assert not any(problem["isError"] for problem in editor.ask("check")["problems"])
    (tmp_path / "fire/one_storey_2_1.sf").unlink()
    assert any(problem["isError"] for problem in editor.ask("check")["problems"])


@pytest.mark.parametrize(
    ("row", "margin", "fails", "incapacitates"),
    [
        ("s11,0,1,0", "later than the data", False, False),
        ("s1,1,1,0", "-", True, False),
        ("s5,0,30,900000", "none", True, True),
    ],
)
def test_the_results_say_what_the_fire_does(tmp_path, row, margin, fails, incapacitates):
    (tmp_path / "fire.csv").write_text(f"area,time,visibility,co\n{row}\n")
    editor = editor_of(tmp_path, corridor(goal="west", delay=5) | {"fire": {"file": "fire.csv"}})
    runs = editor.run(2)["current"]
    assert dict(runs["fire"]["lines"])["Least margin of any seed"].startswith(margin)
    assert (runs["fire"]["fails"], runs["fire"]["incapacitates"]) == (fails, incapacitates)
    assert (runs["mean"] is None) == incapacitates
    assert "smoke" in editor.ask("replay")["replay"]["arrays"]


def test_the_results_repeat_what_the_fire_lacks_and_its_keys_have_a_form(tmp_path, one_storey):
    editor = editor_of(tmp_path, corridor() | {"fire": {"file": one_storey}})
    assert any("no HCN" in text for text in editor.run(1)["current"]["fire"]["warnings"])
    fire = next(field for field in editor.ask("form", key=[])["fields"] if field["label"] == "fire")
    kinds = {field["label"]: field["kind"] for field in fire["fields"]}
    assert kinds.items() >= {"file": "text", "limits": "group", "avoids": "choice", "speed_law": "choice"}.items()


def test_a_grid_under_a_listed_floor_is_cut_at_that_floors_level(tmp_path, one_storey):
    def area_at(level):
        editor = editor_of(tmp_path, {"site": {"floors": {"only": {"file": one_storey, "level": level}}}})
        return edited_floor(editor.file.document, "only").drawing.walkable.area

    assert area_at(0) > 400
    assert area_at(0.5) < 10  # Only the burner's top lies at this level.
