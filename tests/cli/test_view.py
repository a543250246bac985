import imageio_ffmpeg
import numpy as np
import pytest
import yaml
from PIL import Image
from sites import box, room, two_floors
from venues import tower

import pedca
from pedca.report.replay import frames as replay_data
from pedca.report.replay.frames import Thinner, Thinning, thinning_for

HOSTILE = "<img src=x onerror=alert(1)>"
# The middle of all the pixels that have one of these colours, as shares of the canvas; and how many there are.
FIND = """(colours) => {
  const canvas = document.querySelector("canvas"), { width, height } = canvas;
  const pixels = canvas.getContext("2d").getImageData(0, 0, width, height).data;
  let [x, y, count] = [0, 0, 0];
  for (let at = 0; at < width * height; at++) {
    if (colours.some((colour) => colour.every((value, channel) => Math.abs(value - pixels[4 * at + channel]) < 4))) {
      [x, y, count] = [x + at % width / width, y + Math.floor(at / width) / height, count + 1];
    }
  }
  return [x / count, y / count, count];
}"""
PEOPLE, CLOSED_GATE = [[1, 115, 178]], [[191, 88, 75], [199, 96, 90], [198, 92, 82]]
THICK_SMOKE, CROSSES = [[100, 99, 98]], [[179, 38, 30]]


@pytest.fixture
def replay(pedca_command, page, tmp_path):
    def open_replay(data):
        (tmp_path / "a.yaml").write_text(yaml.safe_dump(data))
        assert pedca_command("run", "a.yaml", "--trajectories", "--out", "a.nc").code == 0
        assert pedca_command("view", "a.nc", "a.html").code == 0
        page.goto((tmp_path / "a.html").as_uri())
        page.wait_for_function("document.querySelector('#status').textContent.includes('on site')")
        return page

    return open_replay


def seen(page, colours=PEOPLE):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(FIND, colours)


def scrub(page, seconds):
    page.evaluate(
        "(time) => { const slider = document.querySelector('#time'); slider.value = time; slider.oninput(); }", seconds
    )


def test_scrubbing_moves_the_people_to_where_the_run_has_them(replay):
    page, places = replay(room("crowd", group={"speed": 1.0})), []
    for seconds in (0, 2, 4):
        scrub(page, seconds)
        places.append(seen(page)[0])
    run = pedca.open_run("a.nc")
    truth = [float(run["track_x"][run["track_frame"] == frame].mean()) for frame in (0, 5, 10)]
    assert places[0] < places[1] < places[2]
    assert (places[1] - places[0]) / (places[2] - places[0]) == pytest.approx(
        (truth[1] - truth[0]) / (truth[2] - truth[0]), abs=0.03
    )
    scrub(page, 1000)
    seen(page)
    assert "0 on site · 30 of 30 out" in page.inner_text("#status")


def test_smoke_comes_with_its_frame_on_its_floor_and_can_be_switched_off(replay, tmp_path):
    (tmp_path / "fire.csv").write_text("area,time,visibility,co\nroom,4,0.5,0\nroom,8,0.5,200000\n")
    page = replay(two_floors({"delay": 60, "count": 10}, fire={"file": "fire.csv", "alerts": False}))
    scrub(page, 3.6)
    west, _, people = seen(page)
    assert seen(page, THICK_SMOKE)[2] < 100
    scrub(page, 4)
    x, _, smoke = seen(page, THICK_SMOKE)
    assert smoke > 10_000
    assert x == pytest.approx(west, abs=0.03)
    assert seen(page)[2] == pytest.approx(people, rel=0.1)
    assert seen(page, CROSSES)[2] < 100
    assert "10 (limit)" in page.inner_text("#key")
    scrub(page, 1000)
    assert seen(page, CROSSES)[2] > 1000
    assert "0 of 10 out · 10 incapacitated" in page.inner_text("#status")
    page.uncheck("#smoke")
    assert seen(page, THICK_SMOKE)[2] < 100


def test_every_control_works_from_the_keyboard(replay):
    page, order = replay(room("crowd")), []
    for _ in range(8):
        page.keyboard.press("Tab")
        order.append(page.evaluate("document.activeElement.id"))
    assert order == ["view", "closer", "farther", "fit", "play", "time", "speed", "colour"]
    x, _, size = seen(page)
    page.press("#view", "ArrowLeft")
    assert seen(page)[0] == pytest.approx(x + 0.1, abs=0.01)
    page.press("#view", "-")
    assert seen(page)[2] < 0.6 * size
    page.press("#fit", "Enter")
    assert seen(page)[::2] == [x, size]
    page.press("#time", "PageUp")
    assert (later := seen(page)[0]) > x
    page.press("#play", "Space")
    page.wait_for_function("+document.querySelector('#time').value > 2.5")
    page.press("#play", "Space")
    assert seen(page)[0] > later
    page.press("#colour", "ArrowDown")
    assert seen(page)[2] == 0 and "speed (m/s)" in page.inner_text("#key")


def test_a_gate_shows_when_it_is_closed(replay):
    page = replay(room("crowd", areas={"door": box(8, 0, 9, 8)}, gates=[{"area": "door", "open": [[5, None]]}]))
    closed = seen(page, CLOSED_GATE)[2]
    scrub(page, 6)
    assert closed > 1000 and seen(page, CLOSED_GATE)[2] == 0


def test_the_floor_picker_shows_only_those_on_a_floor(replay):
    page, counts = replay(two_floors()), {}
    for floor in ("first", "ground"):
        page.select_option("#floor", label=floor)
        counts[floor] = seen(page)[2]
    assert counts["first"] > 1000 and counts["ground"] == 0


def test_a_hostile_name_shows_as_text(replay):
    page = replay(room("crowd", areas={"</script><b>": box(5, 0, 6, 1)}, group={"name": HOSTILE}))
    assert HOSTILE in page.inner_text("#key")
    assert page.locator("img, b").count() == 0


def test_it_fits_a_phone(replay):
    page = replay(two_floors())
    page.set_viewport_size({"width": 360, "height": 640})
    assert seen(page)[2] > 0 and page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.slow
def test_videos_need_no_system_install(pedca_command, monkeypatch):
    pedca_command("run", "room.yaml", "--trajectories", "--out", "a.nc")
    monkeypatch.setenv("PATH", "")
    assert (
        pedca_command("view", "a.nc", "a.gif").code
        == pedca_command("view", "a.nc", "a.mp4", "--colour", "density").code
        == 0
    )
    with Image.open("a.gif") as gif:
        first = np.array(gif.convert("RGB"), int)
        gif.seek(gif.n_frames // 2)
        assert np.abs(np.array(gif.convert("RGB"), int) - first)[100:].sum() > 10_000
    assert imageio_ffmpeg.count_frames_and_secs("a.mp4")[1] == pytest.approx(
        float(pedca.open_run("a.nc")["egress_time"]), abs=0.2
    )


@pytest.fixture
def own_ffmpeg(pedca_command, monkeypatch, tmp_path):
    """Puts a stand-in first on the PATH, which lists one encoder and fails at any other job."""

    def install(encoder, job):
        program = tmp_path / "bin" / "ffmpeg"
        program.parent.mkdir()
        program.write_text(f'#!/bin/sh\n[ "$1" = -encoders ] && echo " V {encoder} H.264" && exit\n{job}\nexit 1\n')
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(program.parent), prepend=":")
        pedca_command("run", "room.yaml", "--trajectories", "--out", "a.nc")

    return install


@pytest.mark.parametrize("job", ["echo disk full >&2", "cat >/dev/null; echo disk full >&2"], ids=["early", "late"])
def test_a_failure_of_the_machines_ffmpeg_keeps_the_old_video(pedca_command, own_ffmpeg, tmp_path, job):
    own_ffmpeg("libx264", job)
    (tmp_path / "a.mp4").write_text("old")
    result = pedca_command("view", "a.nc", "a.mp4")
    assert result.code == 2 and "ffmpeg failed: disk full" in result.err
    assert (tmp_path / "a.mp4").read_text() == "old"


@pytest.mark.slow
def test_an_ffmpeg_without_h264_is_passed_over(pedca_command, own_ffmpeg):
    own_ffmpeg("mpeg4", "")
    assert pedca_command("view", "a.nc", "a.mp4").code == 0
    assert imageio_ffmpeg.count_frames_and_secs("a.mp4")[0] > 25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bare.nc", "a.html"], "pedca run SCENARIO --trajectories"),
        (["a.nc", "a.avi"], ".html (a replay with controls), .mp4 or .gif"),
        (["a.nc", "a.html", "--colour", "sped"], 'Did you mean "speed"'),
        (["a.nc", "a.html", "--floor", "first"], "has no floors"),
    ],
)
def test_what_cannot_be_shown_is_refused(pedca_command, tmp_path, arguments, message):
    pedca_command("run", "room.yaml", "--out", "bare.nc")
    pedca_command("run", "room.yaml", "--trajectories", "--out", "a.nc")
    result = pedca_command("view", *arguments)
    assert result.code == 2 and message in result.err and not (tmp_path / arguments[1]).exists()


def test_a_thinned_replay_says_so(pedca_command, monkeypatch, tmp_path):
    monkeypatch.setattr(replay_data, "MOST_AT_ONCE", 8)
    pedca_command("run", "room.yaml", "--trajectories", "--out", "a.nc")
    assert "one person in 3" in pedca_command("view", "a.nc", "a.html").out
    assert "one person in 3" in (tmp_path / "a.html").read_text()


def test_thinning_drops_frames_before_people():
    assert thinning_for(np.full(500, 1200), 0.4, 0.4) == Thinning(1, 1)
    assert thinning_for(np.full(10_000, 1200), 0.4, 0.4) == Thinning(3, 1)
    assert thinning_for(np.full(50_000, 2000), 0.4, 0.4) == Thinning(5, 4)


def test_density_counts_those_who_are_not_shown_across_pieces():
    person, frame = np.tile(np.arange(10), 4), np.repeat(np.arange(4), 10)
    tracks = {"track_person": person, "track_frame": frame, "track_x": 0.05 * person, "track_y": 0.0 * person}
    thinner = Thinner(Thinning(2, 3))
    for begin in range(0, 40, 7):
        thinner.add({name: values[begin : begin + 7] for name, values in tracks.items()})
    samples = thinner.samples()
    assert samples["frame"].tolist() == [0, 1] * 4
    assert samples["density"].to_numpy() == pytest.approx(10 / np.pi)


def test_the_replay_shows_a_lifts_car_its_queue_and_wheelchairs(replay):
    data = tower(count=12)
    data["groups"].append({"count": 1, "start": "room", "goal": "out", "population": "wheelchair"})
    page, car = replay(data), [[91, 58, 158]]
    on_the_ground = seen(page, car)
    scrub(page, 20)
    assert abs(seen(page, car)[0] - on_the_ground[0]) + abs(seen(page, car)[1] - on_the_ground[1]) > 0.2
    waiting = int(pedca.open_run("a.nc").gate_queue.sel(time=20, method="nearest")[0])
    assert waiting and f"13 on site · 0 of 13 out · waiting: {waiting} at lifts" in page.inner_text("#status")
    assert "wheelchair" in page.inner_text("#key")
