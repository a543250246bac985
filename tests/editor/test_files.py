"""Nothing is lost, and nobody else is let in."""

import os
import socket
import subprocess
import sys

import ezdxf
import pytest
from editors import ADDRESS, TOKEN, Requests
from sites import ROOM

from pedca.editor.server import LARGEST_REQUEST
from pedca.site.readers.dxf import reading
from pedca.site.readers.dxf.reading import read_dxf

NOTED = f"# café\u00a0plan\n{ROOM}"
SAVED_AS = {
    "plain": NOTED.encode(),
    "windows": b"\xef\xbb\xbf" + NOTED.replace("\n", "\r\n").encode(),
    "ansi": NOTED.encode("cp1252"),
    "utf-16": NOTED.encode("utf-16"),
    "no last line end": NOTED.rstrip().encode(),
    "tabs": NOTED.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t").encode(),
}
MORE_PEOPLE = {"key": ["groups", 0, "count"], "text": "21"}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "work").mkdir()
    (own := tmp_path / "work" / "room.yaml").write_text(ROOM)
    return own


@pytest.mark.parametrize("kind", SAVED_AS)
def test_opening_and_saving_changes_no_byte_and_an_edit_only_its_own(kind, path):
    path.write_bytes(content := SAVED_AS[kind])
    editor = Requests(path)
    editor.act("set", key=["groups", 0, "count"], text="20")
    editor.act("set", **MORE_PEOPLE)
    editor.change("undo")
    editor.change("save")
    assert path.read_bytes() == content and not editor.file.earlier
    editor.change("redo")
    editor.change("save")
    twenty, more = (text.encode("utf-16-le" if kind == "utf-16" else "ascii") for text in (": 20", ": 21"))
    plain = NOTED.replace("\u00a0", " ").encode()  # YAML has no tabs, so they cannot stay
    assert path.read_bytes() == (plain if kind == "tabs" else content).replace(twenty, more)


def test_a_change_on_disk_is_not_overwritten_unasked(path):
    editor = Requests(path)
    editor.act("set", **MORE_PEOPLE)
    path.write_text(theirs := ROOM + "duration: 99\n")
    assert editor.change("save")["hasChangedOnDisk"] and path.read_text() == theirs
    assert editor.change("load")["state"]["text"] == theirs
    assert "count: 21" in editor.change("undo")["state"]["text"]
    path.write_text("not: [yaml")
    assert "not valid YAML" in editor.change("load")["error"] and editor.change("save")["hasChangedOnDisk"]
    editor.change("save", confirmed=True)
    assert path.read_text() == ROOM.replace("count: 20", "count: 21")


def test_a_new_file_is_written_only_on_saving_and_not_over_another(path):
    editor = Requests(new := path.with_name("new.yaml"))
    assert editor.ask("state")["isUnsaved"] and not new.exists()
    new.write_text("mine: 1")
    assert editor.change("save")["hasChangedOnDisk"] and new.read_text() == "mine: 1"


def test_an_empty_file_starts_a_new_scenario_and_none_is_emptied(path):
    path.write_text("")
    editor = Requests(path)
    assert editor.change("act", action={"do": "delete", "key": ["site"]})["error"]
    assert "error" not in editor.change("save") and "walkable" in path.read_text()


def test_a_save_that_fails_leaves_the_file_and_the_work(path, monkeypatch):
    path.chmod(0o640)
    (link := path.with_name("link.yaml")).symlink_to(path)
    editor = Requests(link)
    editor.act("set", **MORE_PEOPLE)

    def full(descriptor):
        raise OSError(28, "full")

    with monkeypatch.context() as patched:
        patched.setattr(os, "fsync", full)
        reply = editor.change("save")
    assert "No space left" in reply["error"] and reply["state"]["isUnsaved"] and path.read_text() == ROOM
    editor.change("save")
    assert sorted(each.name for each in path.parent.iterdir()) == ["link.yaml", "room.yaml"]
    assert link.is_symlink() and "count: 21" in path.read_text() and path.stat().st_mode & 0o777 == 0o640


def test_unsaved_work_is_offered_by_the_next_editor(path):
    Requests(path).act("set", **MORE_PEOPLE)
    editor = Requests(path)
    assert editor.ask("state")["draft"] and editor.file.text == ROOM
    assert "count: 21" in editor.change("draft", confirmed=True)["state"]["text"]
    editor.change("save")
    assert not Requests(path).ask("state")["draft"]


def test_a_window_that_is_behind_changes_nothing(path):
    editor = Requests(path)
    editor.act("set", **MORE_PEOPLE)
    assert "another window" in editor.change("act", revision=0, action={"do": "delete", "key": ["groups", 0]})["error"]
    assert (
        "is not valid YAML" in editor.change("text", text="a: [")["error"] and editor.data["groups"][0]["count"] == 21
    )


@pytest.mark.parametrize(
    ("path_asked", "headers", "status"),
    [
        (f"/?token={TOKEN}", {}, 200),
        (f"/{TOKEN}/editor/page/main.js", {"Origin": ADDRESS}, 200),
        (f"/{TOKEN}/report/templates/replay_pen.js", {"Host": "localhost:8123"}, 200),
        ("/", {}, 403),
        ("/?token=secre", {}, 403),
        ("/?token=é", {}, 403),
        (f"/other/editor/page/main.js?token={TOKEN}", {}, 403),
        (f"/?token={TOKEN}", {"Host": "example.test:8123"}, 403),
        (f"/?token={TOKEN}", {"Host": "127.0.0.1:8124"}, 403),
        (f"/?token={TOKEN}", {"Origin": "http://127.0.0.1:8124"}, 403),
        (f"/?token={TOKEN}", {"Origin": "null"}, 403),
        (f"/{TOKEN}/editor/page/../server.py", {}, 404),
        (f"/{TOKEN}/editor/page/%2e%2e/server.py", {}, 404),
        (f"/{TOKEN}/picture?floor=../room.yaml", {}, 404),
    ],
)
def test_it_needs_its_token_host_and_origin(path_asked, headers, status, path):
    assert Requests(path).client.get(path_asked, base_url=ADDRESS, headers=headers).status_code == status


def test_a_request_must_be_json_of_its_form_and_not_too_large(path):
    def status(**given):
        return editor.client.post(f"/{TOKEN}/change/text", base_url=ADDRESS, **given).status_code

    editor = Requests(path)
    assert status(json={"revision": 0, "text": "a: 1\n#" + "x" * LARGEST_REQUEST}) == 413
    assert status(data='{"revision": 0, "text": "a: 1"}', content_type="text/plain") == 415
    assert status(json={"revision": 0, "path": "other.yaml"}) == status(json=[]) == 400
    assert status(json={"revision": 0, "text": "a: 1"}, headers={"Origin": "http://example.test"}) == 403
    assert editor.file.text == ROOM


def test_it_reads_only_its_folder_and_what_was_named_at_the_start(path, tmp_path):
    for name in ("named", "other", "work/own"):
        (tmp_path / f"{name}.wkt").write_text("POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))")
    (tmp_path / "work/link.wkt").symlink_to(tmp_path / "other.wkt")
    path.write_text(text := "site: {file: ../named.wkt}\n")
    editor = Requests(path)
    assert editor.ask("backdrop")["ground"]
    outside = [text.replace("../named", name) for name in ("../other", "..\\other", "link", str(tmp_path / "other"))]
    outside += ["folder: ..\nsite: {file: other.wkt}", f"{text}groups: [{{table: ../other.wkt}}]"]
    outside += [
        f"{text}model: {{name: terrain, network: ../other.wkt}}",
        "site: {floors: {a: {elevation: ../other.wkt}}}",
    ]
    assert all("outside the scenario's folder" in editor.change("text", text=each)["error"] for each in outside)
    assert "error" not in editor.change("text", text=text.replace("../named", "own"))

    path.write_text(outside[0])
    editor.change("load")
    assert not editor.ask("backdrop")["ground"] and "is outside" in editor.ask("check")["problems"][0]["text"]
    assert "is outside" in editor.run(1)["current"]["failure"]


def test_the_command_refuses_what_it_cannot_edit(pedca_command, tmp_path):
    (tmp_path / "study.yaml").write_text("scenario: room.yaml")
    (tmp_path / "broken.yaml").write_text("site: [")
    causes = {
        "study.yaml": "is a study",
        "broken.yaml": "not valid YAML",
        "absent.dxf": "no such file",
        "new.txt": ".yaml",
    }
    for name, cause in causes.items():
        result = pedca_command("edit", name, "--no-browser")
        assert result.code == 2 and cause in result.err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = pedca_command("edit", "room.yaml", "--no-browser", "--port", taken.getsockname()[1])
    assert result.code == 2 and "Choose another" in result.err


def test_a_plan_is_read_once_to_open_it(tmp_path, monkeypatch):
    document, paths = ezdxf.new(units=6), []
    document.modelspace().add_lwpolyline([(0, 0), (5, 0), (5, 4)], close=True, dxfattribs={"layer": "jps-walkablearea"})
    document.saveas(plan := tmp_path / "hall.dxf")
    monkeypatch.setattr(reading, "read_dxf", lambda path, options: paths.append(path) or read_dxf(path, options))
    assert len(Requests(plan).ask("backdrop")["ground"]) == 1 and paths == [plan]


def test_the_editor_starts_without_the_plotting_libraries():
    program = "import sys, pedca.cli.edit; assert not {'seaborn', 'matplotlib'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
