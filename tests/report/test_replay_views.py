"""The labels, marks, layers and views of a replay, and the labels of a plan."""

import itertools
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from sites import room, scenario_from

import pedca
from pedca.report.figures.labels import PlanLabels
from pedca.report.figures.site import draw_site, site_panels
from pedca.report.floors import floors_of
from pedca.report.relief import relief_for_page
from pedca.report.replay import layers
from pedca.report.replay.frames import SHARED_CELLS, replay_of
from pedca.report.replay.page import replay_page
from pedca.report.replay.video import Scene
from pedca.simulation.provenance import site_description

SCENARIOS = Path(__file__).parents[2] / "config" / "scenarios"
GATES = {*(f"in_{number}" for number in (1, 2, 3)), *(f"out_{number}" for number in range(1, 8))}
DOORS, ESCALATORS = {f"door_{number}" for number in (1, 2, 3, 4)}, {"down", "up_1", "up_2"}
# This notes every name in the latest picture, with its box. A picture begins with its backdrop, or is cleared.
SPY = """
const pen = CanvasRenderingContext2D.prototype, { fillText } = pen;
pen.fillText = function (text, x, y) {
  const half = this.measureText(text).width / 2;
  if (this.canvas.id === "view" && isNaN(text)) window.texts.push([text, x - half, y - 6, x + half, y + 6]);
  fillText.call(this, text, x, y);
};
for (const name of ["drawImage", "clearRect"]) {
  const own = pen[name];
  pen[name] = function (...all) { if (this.canvas.id === "view") window.texts = []; own.apply(this, all); };
}
const { getContext } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  if (kind !== "2d" && window.hasNoWebGl) return null;
  return getContext.call(this, kind, { ...options, preserveDrawingBuffer: true });
};"""
PIXELS = """([id, colour]) => {
  const source = document.getElementById(id), { width, height } = source, found = [];
  const pen = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  pen.drawImage(source, 0, 0);
  const pixels = pen.getImageData(0, 0, width, height).data;
  for (let at = 0; at < width * height; at++) {
    if (colour.every((value, channel) => Math.abs(value - pixels[4 * at + channel]) < 6)) found.push(at);
  }
  return JSON.stringify(found.map((at) => [at % width, Math.floor(at / width)]));
}"""
BLUE, SHUT = [1, 115, 178], [179, 38, 30]


def replay_from(scenario):
    return replay_of(pedca.simulate(scenario, trajectories=True), Path("run"))


@pytest.fixture(scope="module")
def station():
    return replay_from(pedca.load_scenario(SCENARIOS / "station.yaml", {"duration": 130}))


@pytest.fixture(scope="module")
def show(shared_page, tmp_path_factory):
    shared_page.add_init_script(SPY)

    def show(replay, seconds=0):
        (path := tmp_path_factory.mktemp("replay") / "a.html").write_text(replay_page(replay), encoding="utf-8")
        shared_page.goto(path.as_uri())
        shared_page.wait_for_function("document.querySelector('#status').textContent.includes('on site')")
        return scrubbed(shared_page, seconds)

    return show


def drawn(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page


def scrubbed(page, seconds):
    page.evaluate("(to) => { const time = document.querySelector('#time'); time.value = to; time.oninput(); }", seconds)
    return drawn(page)


def pixels(page, colour, canvas="view"):
    return np.reshape(json.loads(drawn(page).evaluate(PIXELS, [canvas, colour])), (-1, 2))


def are_apart(boxes):
    return all(
        min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])
        for a, b in itertools.combinations(boxes, 2)
    )


def readable(page):
    """The names in the picture, all of which must be whole and clear of each other."""
    texts, size = drawn(page).evaluate("texts"), page.locator("#view").bounding_box()
    boxes = np.array([box for _, *box in texts])
    assert are_apart(boxes) and (boxes >= 0).all() and (boxes[:, 2:] <= [size["width"], size["height"]]).all()
    return {text.removesuffix(" (shut)") for text, *_ in texts}


def test_every_gate_door_and_escalator_can_be_read_at_any_zoom(show, station):
    page = show(station, 100)
    for _ in range(3):  # The last is as far out as the view goes.
        assert readable(page) >= GATES | DOORS | ESCALATORS
        page.press("#view", "-")
    for floor, names in (("platform", DOORS | ESCALATORS), ("hall", GATES | ESCALATORS)):
        page.select_option("#floor", label=floor)
        assert readable(page) >= names
    _, x, y, *_ = next(text for text in page.evaluate("texts") if text[0] == "out_5")
    corner = page.locator("#view").bounding_box()
    page.mouse.move(corner["x"] + x - 20, corner["y"] + y + 6)
    for _ in range(3):
        page.mouse.wheel(0, -250)
        assert readable(page) >= {"out_4", "out_5", "out_6"}


def test_choosing_a_floor_fits_it(show, station):
    page = show(station)
    page.select_option("#floor", label="hall")
    shares = np.ptp(pixels(page, [255, 255, 255]), axis=0) / page.evaluate("[view.width, view.height]")
    assert shares.max() > 0.8


def test_a_building_turns_in_3d_and_stays_flat_without_webgl(show, station):
    page = show(station, 100)
    page.select_option("#stretch", "3")
    page.wait_for_selector("#solid")
    before = pixels(page, BLUE, "solid")
    assert len(before) > 200 and readable(page) >= GATES | DOORS | ESCALATORS
    page.mouse.move(600, 150)
    page.mouse.down()
    page.mouse.move(1100, 150)
    page.mouse.up()
    assert abs(pixels(page, BLUE, "solid")[:, 0].mean() - before[:, 0].mean()) > 100
    page = show(station, 100)
    page.evaluate("window.hasNoWebGl = true")
    page.select_option("#stretch", "1")
    assert "no WebGL" in drawn(page).inner_text("#hint") and len(pixels(page, BLUE)) > 200


def test_a_click_follows_a_person(show):
    page = show(replay_from(scenario_from(room("crowd", group={"count": 1, "speed": 1.0, "name": "guests"}))), 2.4)
    x, y = pixels(page, BLUE).mean(axis=0)
    page.click("#view", position={"x": x, "y": y})
    details = drawn(page).inner_text("#details")
    assert "Group: guests" in details and "Goal: " in details and "Free speed: 1.00" in details
    assert float(re.search(r"Speed: (\S+)", details)[1]) == pytest.approx(1, abs=0.2)
    page.press("#view", "+")
    middle = np.divide(page.evaluate("[view.width, view.height]"), 2)
    assert pixels(scrubbed(page, 4), BLUE).mean(axis=0) == pytest.approx(middle, abs=4)
    page.press("#view", "Escape")
    assert page.is_hidden("#person")


@pytest.fixture(scope="module")
def hall():
    doors = {"main": {"at": [0, 4], "width": 1.0}, "side": {"at": [8, 4], "width": 0.9}}
    site = {"walkable": {"box": [0, 0, 8, 8]}, "doors": doors, "areas": {"floor": {"box": [1, 1, 7, 7]}}}
    groups = [{"count": 70, "start": "floor", "goal": ["main", "side"]}]
    return replay_from(scenario_from({"site": site, "groups": groups, "gates": [{"area": "main", "open": []}]}))


def test_marks_layers_warnings_and_a_shut_exit(show, hall):
    run = hall.run.assign(peak_load=hall.run["mean_density"]).assign_attrs(warnings='["the fire has no HCN."]')
    page, diamond = show(replace(hall, run=run), 10), [138, 82, 0]
    assert "no HCN" in page.inner_text("#warnings") and page.is_hidden("#views")
    assert "main (shut)" in [text for text, *_ in page.evaluate("texts")] and len(pixels(page, SHUT)) > 200
    assert 20 < len(pixels(page, diamond)) < 300 and "bottleneck" in page.inner_text("#key")
    page.uncheck("#findings")
    assert not len(pixels(page, diamond)) and "bottleneck" not in page.inner_text("#key")
    pictures = {drawn(page).evaluate("view.toDataURL()")}
    for layer, time in (("density", "This moment"), ("peak", "Whole run"), ("service", "Whole run"), ("load", "Whole")):
        page.select_option("#layer", layer)
        assert time in page.inner_text("#key")
        pictures.add(drawn(page).evaluate("view.toDataURL()"))
    assert len(pictures) == 5


def test_a_run_of_an_older_version_still_replays(show, station):
    site = json.loads(station.run.attrs["site"])
    for floor in site["floors"].values():
        floor.pop("doors", None)
        del floor["decks"]
        floor["stairs"] = {name: {"edges": s["edges"], "mapped": s["mapped"]} for name, s in floor["stairs"].items()}
    run = station.run.drop_vars(["is_queue", "is_stair", "peak_load"]).assign_attrs(site=json.dumps(site))
    page = show(replace(station, run=run), 100)
    assert readable(page) >= GATES and page.is_hidden("#views")


def test_only_a_building_holds_the_3d_library(hall, station):
    assert '"library"' in replay_page(station) and len(replay_page(hall)) < 150_000


def test_a_layer_has_the_runs_levels_and_a_coarser_one_keeps_the_worst(station, monkeypatch):
    run, shades = station.run, layers.layers_of(station.run, (0, 0))[1]["serviceLayer"]
    assert (shades == run["level_of_service_by_use"].where(run["busiest_density"] > 0, 0).values.ravel()).all()
    monkeypatch.setattr(layers, "MOST_TILES", 100)
    described, coarse = layers.layers_of(run, (0, 0))
    assert len(coarse["serviceLayer"]) == 2 * np.prod(described["tiling"]["tiles"]) < len(shades) / 10
    assert coarse["serviceLayer"].max() == shades.max()


def test_a_plan_names_every_passage_clear_of_the_others(station):
    site, names = json.loads(station.run.attrs["site"]), set()
    figure, panels = site_panels(site, 2)
    for panel, floor in zip(panels, floors_of(site).values(), strict=True):
        draw_site(panel, floor, areas=True)
    FigureCanvasAgg(figure).draw()
    for labels in figure.findobj(PlanLabels):
        texts = [text for text in labels.texts if text.get_visible()]
        assert are_apart([text.get_window_extent().extents for text in texts])
        names |= {text.get_text() for text in texts}
    assert names >= GATES | DOORS | ESCALATORS


def test_a_videos_labels_lie_over_the_people(hall):
    scene = Scene(hall, "group", None, 60)
    scene.sizes[:] = 1e6  # One person then covers the whole plan.
    picture = scene.picture(hall.samples[:1], 0, "")
    is_opaque = scene.label_opacity[:, 0] == 1
    assert is_opaque.any() and (picture[scene.label_places][is_opaque] == scene.label_colours[is_opaque]).all()


def test_hills_are_kept_with_their_heights():
    relief = relief_for_page(
        site_description(pedca.load_scenario(SCENARIOS / "hills_crowd.yaml", {"model": {"name": "crowd"}})), (0, 0)
    )
    assert relief["relief"]["range"] == pytest.approx([0, 4], abs=0.1) and relief["relief"]["contours"]


def test_a_replay_says_when_people_share_cells(hall):
    assert SHARED_CELLS in replay_from(pedca.load_scenario(SCENARIOS / "doors.yaml", {"duration": 40})).caption()
    assert SHARED_CELLS not in hall.caption()
