"""Time how soon the editor answers, and how smoothly it pans, in Chromium. Run with PYTHONPATH=tests.

Given the folder of another clone, it times only the opening of a large plan, in that clone and in this one by turns.
"""

import os
import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import ezdxf
import numpy as np
from editors import served
from playwright.sync_api import Page, expect, sync_playwright

TIMEOUT = 600_000  # milliseconds
ROUNDS = 5
FLOOR = """\
site:
  file: {plan}
groups: [{{count: {count}, start: everywhere, goal: [exit_1, exit_2]}}]
"""
FRAMES = """() => new Promise((done) => {
  const stage = document.getElementById("stage"), times = [];
  const pointer = (type, step) => stage.dispatchEvent(new PointerEvent(type, {
    pointerId: 1, button: 1, clientX: 600 + 150 * Math.sin(step / 20), clientY: 400 + 100 * Math.cos(step / 20) }));
  pointer("pointerdown", 0);
  const frame = (now) => {
    pointer("pointermove", times.push(now));
    if (times.length < 240) return requestAnimationFrame(frame);
    pointer("pointerup", 240);
    done(times);
  };
  requestAnimationFrame(frame);
})"""


def write_plan(path: Path, pillars: int) -> None:
    """Write a hall with a square pillar of four segments in every 4 m²."""
    document, side = ezdxf.new(units=6), round(pillars**0.5) + 1

    def square(x: float, y: float, size: float, layer: str) -> None:
        corners = [(x, y), (x + size, y), (x + size, y + size), (x, y + size)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    square(0, 0, 2 * side + 2, "jps-walkablearea")
    for number in range(pillars):
        square(2 + 2 * (number % side), 2 + 2 * (number // side), 0.4, "jps-obstacles")
    document.saveas(path)


def open_checked(page: Page, address: str) -> float:
    began = time.perf_counter()
    page.goto(address)
    expect(page.locator("#problem-count")).not_to_have_text("Checking…", timeout=TIMEOUT)
    return time.perf_counter() - began


def time_a_run(page: Page, count: int) -> tuple[float, float]:
    """Time a run after a change, so that the design has to be checked again."""
    page.get_by_label("count", exact=True).fill(str(count))
    began = time.perf_counter()
    page.get_by_role("button", name="Run", exact=True).click()
    page.locator("#clock", has_text=f"of {count} out").wait_for(timeout=TIMEOUT)
    first = time.perf_counter() - began
    page.locator("#progress", has_text="30 seeds.").filter(has_not_text=" of 30").wait_for(timeout=TIMEOUT)
    return first, time.perf_counter() - began


def compare_opening(page: Page, plan: Path, other: Path) -> None:
    """The first round is left out, since it may have to compile."""
    write_plan(plan, 5000)
    times: dict[Path, list[tuple[float, float]]] = {other.resolve(): [], Path(__file__).resolve().parent.parent: []}
    for clone in [*times] * (ROUNDS + 1):
        began = time.perf_counter()
        with patch.dict(os.environ, PYTHONPATH=str(clone / "src")), served(plan) as address:
            times[clone].append((open_checked(page, address), time.perf_counter() - began))
            page.locator("#compiling").wait_for(state="hidden", timeout=TIMEOUT)
            page.goto("about:blank")
    for clone, rounds in times.items():
        in_page, in_all = np.median(rounds[1:], axis=0)
        print(f"{clone}: 20,004 segments are checked {in_page:.1f} s after the page, {in_all:.1f} s after the command")


def main() -> None:
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_viewport_size({"width": 1600, "height": 900})
        if sys.argv[1:]:
            return compare_opening(page, Path(scratch, "pillars.dxf"), Path(sys.argv[1]))
        plan = shutil.copy(Path(__file__).parent.parent / "data/raw/maps/village_hall.dxf", Path(scratch, "hall.dxf"))
        Path(scratch, "hall.yaml").write_text(FLOOR.format(plan=plan.name, count=290))
        with served(Path(scratch, "hall.yaml")) as address:
            open_checked(page, address)
            page.locator(".entry").click()
            times = np.array([time_a_run(page, 300 + number % 2) for number in range(ROUNDS + 1)][1:])
            page.get_by_role("button", name="Save").click()
            expect(page.locator("#unsaved")).to_have_text("saved")
        for name, by_round in zip(("the first run plays", "30 seeds are done"), times.T, strict=True):
            print(
                f"300 people: {name} after {np.median(by_round):.1f} s ({by_round.min():.1f} to {by_round.max():.1f})"
            )
        for pillars in (1, 5000):
            write_plan(plan := Path(scratch, f"{pillars}.dxf"), pillars)
            with served(plan) as address:
                seconds = open_checked(page, address)
                page.locator("#compiling").wait_for(state="hidden", timeout=TIMEOUT)
                page.mouse.move(600, 400)
                before, frames = page.inner_text("#position"), np.diff(page.evaluate(FRAMES))
                page.mouse.move(600, 400)
                assert page.inner_text("#position") != before, "the plan did not move"
            rate = f"{1000 / frames.mean():.0f} frames a second, the slowest {frames.max():.0f} ms"
            print(f"{4 * pillars + 4:,} segments: checked after {seconds:.1f} s; pans at {rate}")


if __name__ == "__main__":
    main()
