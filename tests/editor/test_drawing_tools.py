import sys
import threading
import time

import pytest
import shapely
import yaml
from editors import ADDRESS, TOKEN, Mouse, Requests, retype
from playwright.sync_api import expect

from pedca.cli.edit import open_scenario
from pedca.editor.server import listen
from pedca.editor.session import EditorSession
from pedca.jit.progress import CompilingWatch
from pedca.studies.design.study import Study

HALL = """\
site:
  unit: mm
  walkable: {box: [0, 0, 20000, 12000]}
  doors:
    exit_1: {at: [0, 6000], width: 1.2}
  areas:
    bar: [[6000, 9000], [7000, 9000], [7000, 10000]]
    floor: {box: [14000, 1000, 18000, 4000]}
groups:
  - {name: guests, count: 10, start: floor, goal: exit_1, via: bar}
"""
# A real study takes too long here, so this stands in for `pedca study`. It ends once the file `go` exists.
FAKE_STUDY = """
import pathlib, sys, time
while not pathlib.Path("go").exists():
    time.sleep(0.02)
(report := pathlib.Path("reports", pathlib.Path(sys.argv[-1]).stem)).mkdir(parents=True, exist_ok=True)
(report / "index.html").write_text('<link rel="icon" href="data:,"><h1 style="color: red">Report</h1>')
print("nothing lost: 1.1 m.\\n  A note.\\nexit_1 lost: 2.4 m.")
print("warning: some runs have a crush.", file=sys.stderr)
"""
QUESTION = {"kind": "least", "key": ["site", "doors", "exit_1", "width"], "low": "0.8", "high": "3", "limit": "2 min"}


@pytest.fixture
def hall_file(tmp_path, monkeypatch):
    monkeypatch.setattr("pedca.editor.studies.STUDY_COMMAND", (sys.executable, "-c", FAKE_STUDY))
    (path := tmp_path / "hall.yaml").write_text(HALL)
    yield path
    (tmp_path / "go").touch()


@pytest.fixture
def hall(hall_file):
    return Requests(hall_file)


def problems_of(editor):
    return [problem["text"] for problem in editor.ask("check")["problems"]]


def shape_named(editor, name):
    return next(shape for shape in editor.ask("state")["shapes"] if shape["name"] == name)


def moved(shape, east=0, north=0):
    points = [[x + east, y + north] for x, y in shape["points"]]
    return {"do": "move", "kind": shape["kind"], "key": shape["key"], "points": points}


def field_at(editor, key, *labels):
    field = editor.ask("form", key=key)
    for label in labels:
        field = field["fields"][label] if label == 0 else next(f for f in field["fields"] if f["label"] == label)
    return field


def type_into(editor, field, text):
    editor.act("set", key=field["key"], kind=field["kind"], text=text)


def ended_study(editor):
    (editor.file.path.parent / "go").touch()
    while (study := editor.ask("study")["study"])["state"] == "running":
        time.sleep(0.02)
    return study


def test_equipment_is_drawn_and_moved_in_metres_on_a_plan_in_millimetres(hall):
    assert "Add floor" in hall.change("act", action={"do": "draw", "kind": "lift", "points": [[8, 12]]})["error"]
    hall.act("draw", kind="seating", points=[[13, 6], [18, 10.5]], is_box=True)
    hall.act("draw", kind="gates", points=[[3, 0], [3, 12]])
    hall.act("add", kind="floor")
    hall.act("draw", kind="flight", points=[[6, 2], [11, 2]])
    hall.act("draw", kind="escalator", points=[[6, 5], [11.5, 5]])
    hall.act("draw", kind="lift", points=[[10, 12]])
    hall.act("several", parts=[moved(shape_named(hall, name), north=0.5) for name in ("flight_1", "seats_1")])
    site, ground = hall.data["site"], hall.data["site"]["floors"]["ground"]
    assert ground["seating"]["seats_1"] == {
        "box": [13000, 6500, 18000, 11000],
        "rows": 5,
        "seats": 10,
        "facing": "south",
    }
    assert ground["doors"]["gates_1"] == {"at": [3000, 500], "width": 0.6, "repeat": 12, "step": [0, 1]}
    assert hall.data["gates"] == [{"area": "gates_1", "rate": "25/min"}]
    assert site["stairs"][0]["bottom"] == {"floor": "ground", "edge": [[6000, 1900], [6000, 3100]]}
    assert site["stairs"][1]["top"] == {"floor": "floor_1", "edge": [[11500, 4500], [11500, 5500]]}
    assert site["lifts"] == {"lift_1": {"at": [10000, 12000]}} and not problems_of(hall)


def test_a_copy_keeps_its_crowd_and_its_gate_even_on_another_floor_after_the_original_has_gone(hall):
    hall.act("add", kind="floor")
    hall.act("set", key=["gates"], text="[{area: floor, rate: 1}]")
    text, area = hall.file.text, shape_named(hall, "floor")
    hall.act("delete", parts=[{"do": "delete", "key": key} for key in (["gates", 0], ["groups", 0])])
    hall.floor = "floor_1"
    hall.act("paste", text=text, parts=[moved(area, east=-2)])
    ((name, copy),) = hall.data["site"]["floors"]["floor_1"]["areas"].items()
    assert name != "floor_1" and copy == {"box": [12000, 1000, 16000, 4000]}
    assert (hall.data["groups"][0]["start"], hall.data["gates"]) == (name, [{"area": name, "rate": 1}])


def test_the_forms_set_stops_rows_profiles_and_helpers_without_losing_a_short_form(hall):
    guests = ["groups", 0]
    hall.act("delete", key=[*guests, "via", 0])
    assert "via" not in hall.data["groups"][0]
    hall.change("undo")
    for label, text in {"until": "2 min", "face": "[7000, 11000]", "share": "0.5"}.items():
        type_into(hall, field_at(hall, guests, "via", 0, label), text)
    assert hall.data["groups"][0]["via"] == [{"area": "bar", "until": "2 min", "face": [7000, 11000], "share": 0.5}]
    for label, text in {"repeat": "3", "step": "[2, 0]"}.items():
        type_into(hall, field_at(hall, ["site", "areas", "bar"], label), text)
    hall.act(**moved(bar := shape_named(hall, "bar"), east=1))
    assert bar["offsets"] == [[2, 0], [4, 0]] and hall.data["site"]["areas"]["bar"]["shape"][0] == [7000, 9000]

    hall.act("set", key=["groups"], text="[{name: staff, start: floor, count: 2}, {count: 1, start: floor}, {}]")
    typed = {(0, "goal"): "exit_1", (1, "goal"): "exit_1", (1, "population"): "evacuation_chair"}
    typed |= {(1, "helped_by", "group"): "staff", (1, "helped_by", "prepare"): "30", (2, "goal"): "exit_1"}
    typed |= {(2, "source"): "floor", (2, "rate"): "[[0, 1/s], [1 min, 0]]", (2, "arrivals"): "random"}
    for (index, *labels), text in typed.items():
        type_into(hall, field_at(hall, ["groups", index], *labels), text)
    (hall.file.path.parent / "trips.csv").write_text("from,to,count\nfloor,exit_1,4\n")
    hall.act("set", key=["demand"], text=hall.ask("files")["tables"][0])
    type_into(hall, field_at(hall, [], "demand", "scale"), "2")
    assert hall.data["demand"] == {"file": "trips.csv", "scale": 2}
    assert not any(problem["isError"] for problem in hall.ask("check")["problems"]), problems_of(hall)
    assert [field_at(hall, guests, label)["unit"] for label in ("delay", "speed", "goal")] == ["s", "m/s", ""]


def test_a_study_is_a_valid_file_that_replaces_none_and_answers_only_for_the_saved_scenario(hall):
    (mine := hall.file.path.with_name("hall_question.yaml")).write_text("# mine\n")
    assert hall.ask("start-study", **QUESTION)["study"]["file"] == "hall_question_2.yaml"
    assert "still running" in hall.ask("start-study", **QUESTION)["error"]
    hall.act("set", key=["groups", 0, "count"], text="20")
    hall.change("save")
    assert (study := ended_study(hall))["state"] == "failed" and not study["answer"] and not study["reports"]
    assert hall.client.get(f"/{TOKEN}/study/hall_question_2/index.html", base_url=ADDRESS).status_code == 404

    hall.ask("start-study", kind="assessment", limit="5 min", discount="exits")
    assert ended_study(hall)["reports"] == ["hall_assessment/index.html"] and mine.read_text() == "# mine\n"
    written = yaml.safe_load(mine.with_name("hall_assessment.yaml").read_text())
    assert written == {"scenario": "hall.yaml", "discount": "exits", "assess": {"available": "5 min"}}
    assert Study(mine.with_name("hall_question_2.yaml")).settings.find.between == [0.8, 3]
    hall.act("set", key=["groups", 0, "count"], text="30")
    assert hall.ask("study")["study"]["isStale"] and "Save" in hall.ask("start-study", **QUESTION)["error"]


def test_the_rest_of_the_site_is_shown_when_a_door_and_a_seating_are_both_faulty(hall):
    faulty = "  seating: {seats: {box: [50000, 0, 54000, 4000], rows: 2, seats: 2, facing: south}}\n  doors:\n"
    hall.change("text", text=HALL.replace("  doors:\n", faulty + "    lost: {at: [10000, 6000], width: 1}\n"))
    checked = hall.ask("check")
    assert checked["problems"][0]["isError"] and [each["name"] for each in checked["built"]["exits"]] == ["exit_1"]


@pytest.fixture
def opened(served_page, hall_file):
    """The hall in a small window, and its file as the editor holds it."""
    server, address = listen(EditorSession(file := open_scenario(hall_file), CompilingWatch()), 0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    served_page.set_viewport_size({"width": 1366, "height": 650})
    served_page.goto(address)
    expect(served_page.locator("#problem-count")).to_have_text("No problems", timeout=120_000)
    yield served_page, file
    served_page.goto("about:blank")
    server.shutdown()


@pytest.mark.slow
def test_the_keys_and_the_mouse_work_as_in_a_drawing_tool(opened):
    page, file = opened
    mouse, press, objects = Mouse(page), page.keyboard.press, page.locator("#objects button")
    panel_at_first = page.locator("#panel").bounding_box()
    assert page.evaluate("document.documentElement.scrollHeight") == 650

    mouse.click((16, 2))
    press("w")
    for corner in ((3, 1), (3, 3), (5, 3)):
        mouse.click(corner)
    press("Backspace")
    press("Enter")
    expect(objects).to_have_count(5)
    press("Backspace")  # The new wall is selected, but the tool is still in hand.
    press("v")
    expect(page.get_by_label("length")).to_have_value("2")

    mouse.click((16, 2))
    retype(page.get_by_label("width"), "2.5")
    press("Tab")
    expect(page.locator("[id*=floor]").last).to_have_value("{box: [14000, 1000, 16500, 4000]}")
    press("Control+z")  # A field has the focus, but nothing has been typed in it.
    expect(page.get_by_label("width")).to_have_value("4")

    page.keyboard.down("Shift")
    mouse.drag((2, 0.5), (4, 4))
    page.keyboard.up("Shift")
    expect(page.locator("#panel h2")).to_have_text("2 objects")
    press("Control+d")
    expect(objects).to_have_count(7)
    expect(objects.filter(has_text="Wall 2")).to_have_attribute("aria-pressed", "true")
    assert len(file.document.data["groups"]) == 2
    objects.filter(has_text="Wall 1").click()
    objects.filter(has_text="Wall 2").click(modifiers=["Shift"])
    press("Delete")
    expect(objects).to_have_count(5)
    assert "obstacles" not in file.document.data["site"]

    page.locator("#tabs").get_by_text("People").click()
    page.get_by_role("button", name="Crowd 1").click()
    retype(page.get_by_label("count", exact=True), "many")
    press("Enter")
    expect(page.locator("#problems")).to_contain_text("Crowd 1, count")
    assert page.locator("#panel").bounding_box() == panel_at_first
    press("Control+z")

    page.locator("#tabs").get_by_text("Study").click()
    page.get_by_label("question").select_option("least")
    retype(page.get_by_label("all out within"), "2 min")
    page.get_by_role("button", name="Start the study").click()
    page.locator("dialog[open]").get_by_role("button", name="Save").click()
    expect(page.locator("#study-answer")).to_contain_text("hall_question.yaml has run")
    (file.path.parent / "go").touch()
    expect(page.locator("#study-answer .warning")).to_contain_text("crush")
    expect(page.locator("#study-answer b")).to_have_text(["nothing lost: 1.1 m.", "exit_1 lost: 2.4 m."])
    page.goto(page.get_by_text("Open the report").evaluate("link => link.href"))
    expect(page.locator("h1")).to_have_css("color", "rgb(255, 0, 0)")


# This returns the box of each label in a fresh picture, and of each handle and badge.
LABELS_AND_DOTS = """() => {
  const [stage] = Konva.stages, labels = [], { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const half = this.measureText(text).width / 2, at = this.getTransform().transformPoint({ x, y });
    if (isNaN(text)) labels.push([text, at.x - half, at.y - 6, at.x + half, at.y + 6]);
  };
  stage.draw();
  CanvasRenderingContext2D.prototype.fillText = fillText;
  const dots = stage.find("Circle").map((dot) => dot.getClientRect());
  return [labels, dots.map(({ x, y, width, height }) => [x, y, x + width, y + height])];
}"""


@pytest.mark.slow
def test_no_handle_length_or_badge_covers_a_label(opened):
    page, _ = opened
    mouse, seen = Mouse(page), set()
    mouse.take("Gate line")
    mouse.drag((9, 1), (9, 5))
    expect(page.locator("#problems")).to_contain_text("walk round", timeout=60_000)
    for number in range(page.locator("#objects button").count()):
        page.locator("#objects button").nth(number).click()
        if number % 2:
            page.get_by_role("button", name="Zoom out").click()
        labels, dots = page.evaluate(LABELS_AND_DOTS)
        labels = set(map(tuple, labels))
        seen |= {text for text, *_ in labels}
        assert dots and any(text.startswith("exit_1") for text, *_ in labels)
        boxes = [shapely.box(*box) for _, *box in labels]
        covering = [*boxes, shapely.union_all([shapely.box(*dot) for dot in dots])]
        assert shapely.union_all(covering).area == pytest.approx(shapely.area(covering).sum())
    assert seen >= {"1.20 m", "0.60 m", "4.00 m"}
