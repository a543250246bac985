"""Time how smoothly a replay of 5,000 people on four floors plays in Chromium, flat and in 3D."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

import pedca
from pedca.report.replay.frames import replay_of
from pedca.report.replay.page import write_replay_page

PEOPLE, FLOORS, STOREY = 5000, 4, 4.0
WARM_UP = 20  # frames
# Each frame presses the key, if there is one.
FRAMES = """(key) => new Promise((done) => {
  const times = [], frame = (now) => {
    if (key) document.getElementById("view").dispatchEvent(new KeyboardEvent("keydown", { key }));
    if (times.push(now) < 150) requestAnimationFrame(frame); else done(times);
  };
  requestAnimationFrame(frame);
})"""
RENDERER = """() => {
  const gl = document.getElementById("solid").getContext("webgl2");
  return gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
}"""


def building() -> dict[str, Any]:
    """Return floors of 60 x 40 m. Each upper one has its own straight stair down to a forecourt."""
    floors: dict[str, Any] = {
        f"floor_{number}": {
            "level": number * STOREY,
            "walkable": {"box": [0, 0, 60 if number else 90, 40]},
            "areas": {f"room_{number}": {"box": [1, 1, 59, 39]}},
        }
        for number in range(FLOORS)
    }
    floors["floor_0"]["doors"] = {"out": {"at": [0, 20], "width": 3}}
    stairs = [
        {
            "name": f"stair_{number}",
            "top": {"floor": f"floor_{number}", "edge": [[60, 10 * number], [60, 10 * number + 3]]},
            "bottom": {"floor": "floor_0", "edge": [[60 + 7 * number, 10 * number + side] for side in (0, 3)]},
        }
        for number in range(1, FLOORS)
    ]
    groups = [{"count": PEOPLE // FLOORS, "start": f"room_{number}", "goal": "out"} for number in range(FLOORS)]
    return {"site": {"floors": floors, "stairs": stairs}, "groups": groups, "duration": 60}


def browser_seconds() -> float:
    """Return the processor time that the browser has used, which hardly depends on what else the machine runs."""
    return float(sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True)))


def main() -> None:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        out = Path(folder) / "replay.html"
        write_replay_page(replay_of(pedca.simulate(pedca.load_scenario(building()), trajectories=True), out), out)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(out.as_uri())
        page.wait_for_function("document.querySelector('#status').textContent.includes('on site')")
        print(f"{PEOPLE:,} people, a page of {out.stat().st_size / 1e6:.1f} MB, a window of 1280 x 720")
        for name, stretch, key in (("flat", "0", ""), ("3D", "3", ""), ("3D, turning", "3", "ArrowLeft")):
            page.select_option("#stretch", stretch)
            page.wait_for_selector("#solid", state="visible" if int(stretch) else "hidden")
            page.evaluate("() => { const time = document.querySelector('#time'); time.value = 0; time.oninput(); }")
            page.click("#play")
            before, times = browser_seconds(), page.evaluate(FRAMES, key)
            cost, gaps = 1000 * (browser_seconds() - before) / len(times), np.diff(times[WARM_UP:])
            page.click("#play")
            pace = f"{1000 / gaps.mean():.0f} frames a second, 95% within {np.percentile(gaps, 95):.0f} ms"
            print(f"{name}: {pace}; {cost:.0f} ms of processor time a frame")
        print(f"WebGL by {page.evaluate(RENDERER)}")


if __name__ == "__main__":
    main()
