"""No work is lost, and nothing changes in silence. The tests in the browser share one page."""

import json
import re
import shutil
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
import shapely
import yaml
from architects import EXIT, INNER_DOOR, WINDOW, plan_document
from browsers import checked_page
from editors import Mouse, Requests, retype
from playwright.sync_api import expect
from sites import ROOT

from pedca.cli import edit
from pedca.editor.server import listen
from pedca.editor.session import EditorSession
from pedca.jit.progress import CompilingWatch

PATIENCE = 300_000  # milliseconds; the model may have to be compiled
ROOM = """\
site:
  walkable: {box: [0, 0, 12, 8]}
  areas: {left: {box: [0, 0, 3, 8]}, offices: {box: [4, 0, 7, 8]}}
  doors: {exit_1: {at: [12, 4], width: 1}}
groups:
  - {name: guests, count: 5, start: left, goal: exit_1}
  - {name: staff, count: 9, start: offices, goal: exit_1}
"""
VENUE = """\
site:
  walkable: {box: [0, 0, 30, 20]}
  areas:
    stage: {box: [0, 0, 3, 8]}
    bar: {box: [5, 15, 6, 16], repeat: 2, step: [3, 0]}
    ward: {box: [20, 10, 25, 15]}
  doors: {lane: {at: [10, 0], width: 1, repeat: 3, step: [3, 0]}}
  seating: {stalls: {box: [8, 5, 13, 8], rows: 3, seats: 10, facing: west}}
groups:
  - {start: stalls, goal: [lane_1, lane_2], via: {area: ward, wait: 5, face: stage}}
  - {count: 2, start: ward, goal: "lane*"}
  - {count: 1, start: ward, goal: lane, population: wheelchair, helped_by: {group: group_2, prepare: 5}}
gates: [{area: bar_2, service: 5}]
demand: trips.csv
fire: {file: smoke.csv, rooms: {hall: [stalls, bar]}}
"""


@pytest.fixture
def room(tmp_path):
    (path := tmp_path / "room.yaml").write_text(ROOM)
    return path


def example(name, folder):
    for path in (ROOT / "config/scenarios").glob(f"{name}*"):
        shutil.copy(path, folder)
    return folder / f"{name}.yaml"


@pytest.fixture(scope="module")
def shared_page():
    with checked_page(online=True) as page:
        page.set_viewport_size({"width": 1300, "height": 800})
        yield page


class Editor:
    """The editor in the browser. Its server runs in this process, which has the kernels already."""

    def __init__(self, page):
        self.page, self.mouse, self.running = page, Mouse(page), ExitStack()
        self.dialog, self.status = page.locator("dialog[open]"), page.locator("#unsaved")

    @contextmanager
    def _served(self, path):
        self.file = edit.open_scenario(path)
        server, address = listen(EditorSession(self.file, CompilingWatch()), 0)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            with edit.private_redirect(address) as redirect:
                self.page.goto(redirect, wait_until="commit")
                expect(self.page.locator("#file")).to_have_text(self.file.path.name, timeout=PATIENCE)
            yield
        finally:
            self.page.goto("about:blank")  # or it would go on asking the server that has stopped
            server.shutdown()
            server.server_close()

    def start(self, path):
        """Stop any editor that runs, and start a new one."""
        self.running.close()
        self.running.enter_context(self._served(path))
        expect(self.page.locator("#problem-count")).not_to_have_text("Checking…", timeout=PATIENCE)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def answer(self, text, choice):
        expect(self.dialog).to_contain_text(text)
        self.dialog.get_by_role("button", name=choice, exact=True).click()

    def field(self, *key):
        return self.page.locator(f"[id='{json.dumps(key, separators=(',', ':'))}']")

    def tab(self, name):
        self.page.locator("#tabs").get_by_text(name).click()

    def type_duration(self, text):
        if not self.field("duration").count():  # A second click would redraw the form under the typing.
            self.tab("Model")
        retype(self.field("duration"), text)
        with self.page.expect_response("**/change/act"):
            self.page.keyboard.press("Enter")

    def save(self):
        self.press("Save")
        expect(self.status).to_have_text("saved")

    def run(self):
        retype(self.page.locator("#seeds"), 5)
        self.press("Run")
        expect(self.page.locator("#answer .stale")).to_have_count(0, timeout=PATIENCE)
        expect(self.page.locator("#progress")).to_contain_text(re.compile("^5 seeds"), timeout=PATIENCE)
        expect(self.page.locator("#cancel")).to_be_hidden(timeout=PATIENCE)


@pytest.fixture
def editor(shared_page):
    with (opened := Editor(shared_page)).running:
        yield opened


@pytest.mark.slow
def test_a_deletion_that_takes_people_asks_and_the_comparison_counts_them(editor, room):
    editor.start(room)
    editor.run()
    for choice in ("Cancel", "Delete"):
        assert editor.file.text == ROOM
        editor.mouse.click((5.5, 3))
        editor.page.keyboard.press("Delete")
        editor.answer('The group "staff" (9 people) is deleted with its start "offices".', choice)
    expect(editor.page.locator("#answer .stale")).to_have_count(1)
    editor.run()
    expect(editor.page.locator("#difference")).to_contain_text("It has 5 people, against 14.")


@pytest.mark.slow
def test_typing_that_cannot_be_read_stays_and_nothing_is_saved_or_run(editor, room):
    editor.start(room)
    editor.type_duration("[5")
    for button, outcome in (("Save", "Nothing was saved"), ("Run", "Nothing was run")):
        editor.press(button)
        editor.answer(outcome, "Let me correct it")
    editor.tab("People")
    editor.tab("Model")
    expect(editor.field("duration")).to_have_value("[5")
    expect(editor.page.locator(".refusal")).to_contain_text("not valid YAML")
    editor.type_duration("50")
    expect(editor.page.locator(".refusal")).to_have_count(0)

    editor.tab("Text")
    retype(editor.page.locator("#text"), typed := "duration: [5")
    editor.page.keyboard.press("Control+s")
    editor.answer("Nothing was saved", "Let me correct it")
    editor.press("Undo")
    editor.answer("Nothing was changed", "Let me correct it")
    expect(editor.page.locator("#text")).to_have_value(typed)
    expect(editor.status).to_have_text("not saved")
    assert room.read_text() == ROOM
    editor.press("Save")
    editor.answer("not valid YAML", "Discard it and go on")
    expect(editor.status).to_have_text("saved")
    expect(editor.page.locator("#text")).to_have_value(room.read_text())
    assert room.read_text() == f"{ROOM}duration: 50\n"


@pytest.mark.slow
def test_a_draft_is_kept_until_discarded_and_does_not_overwrite_hand_edits(editor, room):
    editor.start(room)
    editor.type_duration("50")
    editor.start(room)
    expect(editor.dialog).to_contain_text("had unsaved changes")
    editor.page.keyboard.press("Escape")
    editor.type_duration("60")
    room.write_text(by_hand := f"# by hand\n{ROOM}")
    editor.start(room)
    editor.answer("The file has changed since", "Discard them")
    editor.press("Draft…")
    editor.answer("The file has changed since", "Restore them")
    expect(editor.page.locator("#draft")).to_be_hidden()
    editor.press("Save")
    editor.answer("has been changed on disk", "Cancel")
    assert room.read_text() == by_hand and "duration: 50" in editor.file.text


@pytest.mark.slow
def test_a_change_on_disk_is_noticed(editor, room):
    editor.start(room)
    room.write_text(ROOM.replace("guests", "pupils"))
    editor.page.reload()
    expect(editor.page.locator("#notice")).to_contain_text("has been loaded again")
    assert "pupils" in editor.file.text
    for content, notice in (("site: [", "still the earlier text"), ("", "removed or emptied")):
        room.write_text(content)
        editor.page.evaluate("window.dispatchEvent(new Event('focus'))")
        expect(editor.page.locator("#notice")).to_contain_text(notice)
        expect(editor.status).to_have_text("not saved")
    editor.save()
    editor.type_duration("5")
    room.write_text(ROOM)
    editor.press("Run")
    editor.answer("You also have unsaved work", "Load it")
    expect(editor.page.locator("#headline")).to_contain_text("The site empties", timeout=PATIENCE)


@pytest.mark.slow
def test_a_plan_in_millimetres_keeps_its_scenario_its_places_and_its_shut_exit(editor, tmp_path):
    plan_document(gaps=[INNER_DOOR, EXIT, WINDOW, shapely.box(11.9, 2, 12.4, 6)]).saveas(plan := tmp_path / "plan.dxf")
    editor.start(plan)
    editor.page.locator("#problems").get_by_text("is shut").click()
    box = editor.page.locator("#stage").bounding_box()
    middle = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert editor.mouse.pixel(12.15, 4) == pytest.approx(middle, abs=5)
    editor.press("Fit")
    editor.mouse.double_click((3.6, -0.15))
    expect(editor.page.locator("#name")).to_have_value("exit_1")
    editor.save()
    editor.page.keyboard.press("Delete")
    editor.answer("a gate that never opens", "Delete")
    expect(editor.page.locator("#exit-list")).to_contain_text("exit_1: shut", timeout=PATIENCE)
    editor.start(plan)
    editor.answer("plan.yaml had unsaved changes", "Restore them")
    expect(editor.page.locator("#exit-list")).to_contain_text("exit_1: shut", timeout=PATIENCE)


@pytest.mark.slow
def test_an_unused_exit_is_named_and_a_deleted_group_leaves_the_aliases(editor, room):
    text = ROOM.replace("exit_1}", "exit_1, delay: &delay {min: 0, max: 1}}", 1).replace(
        "exit_1}", "left, delay: *delay}"
    )
    room.write_text(text + "  - {name: late, count: 1, start: offices, goal: left, delay: *delay}\n")
    editor.start(room)
    editor.page.get_by_role("button", name="guests").first.click()
    editor.press("Delete")
    expect(editor.page.locator("#problems")).to_contain_text('nobody uses the exit "exit_1"', timeout=PATIENCE)
    assert "delay: &delay {min: 0, max: 1}" in editor.file.text and "delay: *delay" in editor.file.text


def asked(editor, do, **action):
    """Return what the editor asks about an action, and then confirm it."""
    before = editor.file.text
    consequences = editor.change("act", action={"do": do} | action).get("consequences", [])
    if consequences:
        assert editor.file.text == before
        editor.act(do, **action)
    return " ".join(consequences)


def test_only_the_deleted_or_changed_group_changes_in_the_text(tmp_path):
    editor = Requests(example("building", tmp_path))
    before, anchor = editor.file.text, "&delay {median: 30, sigma: 0.5}"
    (line,) = (line for line in before.splitlines(True) if "visitors" in line)
    assert not asked(editor, "delete", key=["groups", 0])
    assert editor.file.text == before.replace(line, "").replace("*delay", anchor, 1)
    editor.change("undo")
    editor.act("set", key=["groups", 0, "delay"], text="{median: 40, sigma: 0.5}")
    assert editor.file.text == before.replace(anchor, "{median: 40, sigma: 0.5}").replace("*delay", anchor, 1)


def test_a_floor_names_all_that_goes_with_it(tmp_path):
    editor = Requests(example("building", tmp_path))
    said = asked(editor, "delete", key=["site", "floors", "first"])
    assert all(name in said for name in ('"staff" (90 people)', '"impaired" (4 people)', '"east_3"', '"west_flight"'))
    assert len(editor.data["groups"]) == 2 and len(editor.data["site"]["stairs"]) == 4
    assert editor.file.text.count("*storey") == 1 and editor.file.text.count("*delay") == 1


def test_a_new_crowd_takes_a_renamed_exit_and_a_new_exit_is_used_or_named(room, tmp_path):
    room.write_text(ROOM.partition("groups")[0])
    editor = Requests(room)
    editor.act("rename", key=["site", "doors", "exit_1"], text="front")
    editor.act("draw", kind="crowd", points=[[8, 1], [10, 3]], is_box=True)
    assert editor.data["groups"][0]["goal"] == "front" and not editor.ask("check")["problems"]
    editor.act("draw", kind="door", points=[[6, 8]])
    (problem,) = editor.ask("check")["problems"]
    assert problem["key"] == ["site", "doors", "door_1"] and "nobody uses" in problem["text"]


def test_a_deleted_exit_of_a_drawing_is_shut_under_any_name(tmp_path):
    editor = Requests(Path(shutil.copy(ROOT / "data/raw/maps/village_hall.dxf", tmp_path)))
    editor.act("draw", kind="crowd", points=[[4, 7], [14, 11]], is_box=True)
    both = editor.run(1)["current"]["mean"]
    editor.act("draw", kind="door", text="front", points=[[6.5, -0.15]], size=0.9)
    assert 'loses the goal "exit_1"' in asked(editor, "delete", key=["site", "doors", "front"])
    assert editor.data["gates"] == [{"area": "exit_1", "open": []}] and editor.data["groups"][0]["goal"] == ["exit_2"]
    assert not editor.ask("check")["problems"] and editor.run(1)["current"]["mean"] > both
    assert [each["name"] for each in editor.ask("state")["fileExits"]] == ["exit_2"]


@pytest.fixture
def venue(tmp_path):
    (tmp_path / "trips.csv").write_text("from,to,count\nstage,lane_3,4\n")
    (tmp_path / "smoke.csv").write_text("area,time,extinction\nhall,0,0\nWard,0,0\n")
    (tmp_path / "venue.yaml").write_text(VENUE)
    return Requests(tmp_path / "venue.yaml")


def test_the_newest_keys_follow_a_renaming(venue):
    def rename(kind, old, new):
        return asked(venue, "rename", key=["site", kind, old], text=new)

    assert not rename("areas", "bar", "kiosk") + rename("seating", "stalls", "pit")
    assert 'trips.csv names "stage"' in rename("areas", "stage", "podium")
    assert 'smoke.csv names "Ward"' in rename("areas", "ward", "bay")
    said = rename("doors", "lane", "way")
    assert 'trips.csv names "lane_3"' in said and '"lane*", which will no longer include' in said
    venue.act("set", key=["groups", 1, "name"], kind="text", text="nurses")
    first, _, helped = venue.data["groups"]
    assert first == {"start": "pit", "goal": ["way_1", "way_2"], "via": {"area": "bay", "wait": 5, "face": "podium"}}
    assert (helped["goal"], helped["helped_by"]["group"], venue.data["gates"][0]["area"]) == (
        "way",
        "nurses",
        "kiosk_2",
    )
    assert venue.data["fire"]["rooms"] == {"hall": ["pit", "kiosk"], "Ward": "bay"}


def test_the_newest_keys_follow_a_deletion(venue):
    said = asked(venue, "delete", key=["site", "areas", "stage"])
    assert "trips.csv" in said and "place to face" in said and "face" not in venue.data["groups"][0]["via"]
    assert "Gate 1 is deleted" in asked(venue, "delete", key=["site", "areas", "bar"])
    assert '"group_1" is deleted' in asked(venue, "delete", key=["site", "seating", "stalls"])
    assert venue.data["groups"][1]["helped_by"]["group"] == "group_1" and "rooms" not in venue.data["fire"]
    assert "loses its helpers" in asked(venue, "delete", key=["groups", 0])
    assert venue.data["groups"][0]["helped_by"] == {"prepare": 5}
    assert 'smoke.csv names "Ward"' in asked(venue, "delete", key=["site", "areas", "ward"])


def test_a_table_of_trips_is_watched_guarded_and_has_its_own_problems(room):
    (trips := room.with_name("trips.csv")).write_text("from,to,count\nleft,exit_1,4\n")
    room.write_text(f"{ROOM}demand: trips.csv\n")
    editor = Requests(room)
    assert not editor.run(1)["current"]["isStale"]
    trips.write_text("from,to,count\nleft,nowhere,4\n")
    (problem,) = editor.ask("check")["problems"]
    assert problem["key"] == ["demand"] and "trips.csv:2" in problem["text"]
    assert editor.ask("results")["current"]["isStale"]
    assert "outside the scenario's folder" in editor.change("text", text=f"{ROOM}demand: ../trips.csv\n")["error"]


def test_a_plan_does_not_open_a_namesake_that_is_about_something_else(room):
    (plan := room.with_suffix(".wkt")).write_text("POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))")
    Requests(plan).change("save")
    again = Requests(plan).file
    assert again.path.name == "room_2.yaml" and yaml.safe_load(again.saved_text)["site"]["file"] == "room.wkt"


def test_the_browser_is_given_a_private_file_and_not_the_token(room, pedca_command, monkeypatch):
    seen, has_opened = {}, threading.Event()

    def browser(url):
        page = Path(url2pathname(urlparse(url).path))
        seen.update(url=url, page=page, text=page.read_text(), mode=page.parent.stat().st_mode)
        has_opened.set()

    monkeypatch.setattr("webbrowser.open", browser)
    monkeypatch.setattr(
        "werkzeug.serving.BaseWSGIServer.serve_forever", lambda server: has_opened.wait(30) and server.server_close()
    )
    monkeypatch.setattr(EditorSession, "warm_up", lambda session: None)
    monkeypatch.setattr("os._exit", lambda code: None)
    token = pedca_command("edit", room).out.partition("token=")[2].split()[0]
    assert token in seen["text"] and token not in seen["url"] and not seen["mode"] & 0o077 and not seen["page"].exists()
