import json
import re
import shutil

import pytest
from editors import Mouse, retype, served
from playwright.sync_api import expect
from sites import ROOT

pytestmark = pytest.mark.slow

PATIENCE = 300_000  # milliseconds; the model may have to be compiled
MARKUP = "<img src=x onerror=alert(1)>"


def mean_after_run(page, seeds):
    retype(page.get_by_label("Seeds"), seeds)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("#progress")).to_contain_text(re.compile(f"^{seeds} seeds"), timeout=PATIENCE)
    return float(re.search(r"empties in ([\d.]+)", page.inner_text("#headline"))[1])


def test_from_a_drawing_to_a_saved_design_with_the_mouse(served_page, pedca_command, tmp_path):
    (page := served_page).set_viewport_size({"width": 1300, "height": 800})
    shutil.copy(ROOT / "data/raw/maps/village_hall.dxf", tmp_path)
    mouse, problems = Mouse(page), page.locator("#problem-count")
    # The new name reaches the server only after the click on a tab, as it may on a busy machine. The route is set
    # first, since Playwright can miss a request that is sent just after it has begun to intercept.
    held = []
    page.route(
        "**/change/act", lambda route: held.append(route) if MARKUP in route.request.post_data else route.fallback()
    )
    with served(tmp_path / "village_hall.dxf") as address:
        page.goto(address)
        expect(problems).to_have_text("1 warning", timeout=PATIENCE)
        mouse.take("Exit")
        mouse.click((9.2, 12))
        expect(page.get_by_label("name")).to_have_value("exit_3")
        expect(page.locator("#exit-list")).to_contain_text("exit_3: 1.00 m wide, from the scenario", timeout=PATIENCE)
        expect(page.locator("#exit-list")).to_contain_text('exit_1: 0.90 m wide, from the block "LEAF"')
        mouse.take("Crowd")
        mouse.drag((4, 7), (14, 11))
        retype(page.get_by_label("count", exact=True), "900")
        page.keyboard.press("Enter")
        expect(page.locator("#problems")).to_contain_text("has 900 people, but", timeout=PATIENCE)
        expect(page.get_by_label("count", exact=True)).to_have_attribute("aria-invalid", "true")
        retype(page.get_by_label("count", exact=True), "90")
        narrow = mean_after_run(page, 8)
        expect(page.locator("#clock")).to_contain_text(re.compile(r"0:0[1-9] of .* of 90 out"))

        mouse.click((9.2, 12))
        mouse.drag((9.7, 12), (10.7, 12))
        expect(page.get_by_label("width")).to_have_value("2")
        retype(page.get_by_label("name"), MARKUP)
        with page.expect_request("**/change/act"):
            page.keyboard.press("Enter")
        page.locator("#tabs").get_by_text("People").click()
        held[0].continue_()
        expect(page.locator("#panel")).to_contain_text(MARKUP)
        page.reload()
        expect(page.locator("#unsaved")).to_have_text("not saved")
        assert mean_after_run(page, 10) < 0.75 * narrow
        expect(page.locator("#difference")).to_contain_text("sooner than the last design")
        assert page.locator("#answer circle").count() == 18 and not page.locator("img").count()
        shown = re.search(r"takes ([\d.]+) s", page.inner_text("#progress"))[1]

        assert not (tmp_path / "village_hall.yaml").exists()
        page.get_by_role("button", name="Save").click()
        expect(page.locator("#unsaved")).to_have_text("saved")
        page.goto("about:blank")  # or it would go on asking the server that has stopped
    assert "{at: [9700, 12000], width: 2}" in (tmp_path / "village_hall.yaml").read_text()
    assert f"{json.loads(pedca_command('run', 'village_hall.yaml', '--json').out)['egress_time']:.1f}" == shown
