"""Take the manual's picture of the editor: `PYTHONPATH=tests editor_picture.py IMAGE`. It needs Chromium."""

import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from editors import Mouse, served
from playwright.sync_api import Page, expect, sync_playwright

HALL = Path(__file__).parents[1] / "data/raw/maps/village_hall.dxf"
PATIENCE = 300_000  # milliseconds; the model may have to be compiled


def compare_two_designs(page: Page) -> None:
    mouse = Mouse(page)
    expect(page.locator("#problem-count")).to_have_text("1 warning", timeout=PATIENCE)
    mouse.take("Crowd")
    mouse.drag((3.5, 0.5), (17.5, 11.5))
    page.get_by_label("count", exact=True).fill("250")
    mouse.take("Exit")
    mouse.click((9.6, 12))
    expect(page.get_by_label("width")).to_have_value("1")
    page.click("#run")
    expect(page.locator("#progress")).to_contain_text(re.compile("^30 seeds"), timeout=PATIENCE)
    page.get_by_label("width").fill("1.8")
    page.click("#run")
    expect(page.locator("#difference")).to_contain_text("30 paired seeds", timeout=PATIENCE)
    expect(page.locator("#cancel")).to_be_hidden()
    page.click("#play")
    page.locator("#time").fill("16")


def main(image: Path) -> None:
    with TemporaryDirectory() as folder, served(shutil.copy(HALL, folder)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1400, "height": 850})
        page.goto(address)
        compare_two_designs(page)
        page.screenshot(path=image)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
