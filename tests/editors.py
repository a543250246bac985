"""The editor, as a test or a benchmark works it: through its requests, or with the mouse."""

import re
import subprocess
import sys
import time
from contextlib import contextmanager

from pedca.cli.edit import open_scenario
from pedca.editor.server import editor_app
from pedca.editor.session import EditorSession
from pedca.jit.progress import CompilingWatch

TOKEN, ADDRESS = "secret", "http://127.0.0.1:8123"


class Requests:
    """What the page would send, without a server."""

    def __init__(self, path, floor=None):
        self.file, self.floor = open_scenario(path), floor
        self.client = editor_app(EditorSession(self.file, CompilingWatch()), TOKEN, 8123).test_client()

    def post(self, path, **body):
        reply = self.client.post(f"/{TOKEN}/{path}", base_url=ADDRESS, json={"floor": self.floor} | body)
        assert reply.status_code == 200, reply.text
        return reply.json

    def ask(self, name, **body):
        return self.post(f"ask/{name}", **body)

    def change(self, name, **body):
        return self.post(f"change/{name}", **{"revision": self.file.revision} | body)

    def act(self, do, **action):
        reply = self.change("act", action={"do": do} | action, confirmed=True)
        assert "error" not in reply, reply["error"]
        return reply

    @property
    def data(self):
        return self.file.document_of(self.file.text).data

    def run(self, seeds):
        self.ask("run", seeds=seeds)
        while (results := self.ask("results"))["current"]["state"] == "running":
            time.sleep(0.02)
        return results


@contextmanager
def served(path):
    """Gives the address that `pedca edit` prints."""
    command = [sys.executable, "-c", "from pedca.cli.app import main; main()", "edit", str(path), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def retype(field, text):
    """Replace a field's text with real keys. In Firefox, `fill` may add to the text, and causes no change event."""
    field.press("Control+a")
    field.page.keyboard.type(str(text))


class Mouse:
    """Points are in the plan's metres. Where they are on the screen is read off the page's own display."""

    def __init__(self, page):
        self.page = page

    def pixel(self, x, y):
        box, shown = self.page.locator("#stage").bounding_box(), []
        left, top = box["x"] + 20, box["y"] + 120
        for right in (0, 500):
            self.page.mouse.move(left + right, top)
            shown.append([float(each) for each in re.findall(r"-?[\d.]+", self.page.inner_text("#position"))])
        scale = 500 / (shown[1][0] - shown[0][0])
        return left + (x - shown[0][0]) * scale, top - (y - shown[0][1]) * scale

    def take(self, tool):
        self.page.locator("#tools").get_by_role("button", name=tool, exact=True).click()

    def click(self, point):
        self.page.mouse.click(*self.pixel(*point))

    def double_click(self, point):
        """Firefox's driver makes two single clicks of a double one, so the event is sent directly."""
        x, y = self.pixel(*point)
        self.page.mouse.click(x, y)
        self.page.locator("#stage").dispatch_event("dblclick", {"clientX": x, "clientY": y})

    def drag(self, start, end):
        start, end = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()
