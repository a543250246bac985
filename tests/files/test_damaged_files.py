"""Whatever is done to a file, its reader gives a result or a clean refusal."""

import contextlib
import io

import pytest
from ezdxf.addons import r12writer
from hypothesis import given
from hypothesis import strategies as st
from plans import geojson_text, picture, wkt_text
from sites import DATA, ROOM, ROOT, room

import pedca
from pedca.errors import InputError
from pedca.store.experiments import read_experiments
from pedca.store.trajectories import read_trajectories
from pedca.studies.design.study import Study
from pedca.studies.execution.trials import scenario_from
from pedca.survey.table import read_survey
from pedca.survey.tracks import survey_from_tracks

GPX = (
    '<gpx xmlns="x"><trk><trkseg><trkpt lat="36.57" lon="-84.27"/><trkpt lat="36.6" lon="-84.23"/></trkseg></trk></gpx>'
)
NOISE = [*b"\0\xff-.,;:()[]{}#\"'\n\t 09e*&!"]
WORDS = [
    b"nan",
    b"inf",
    b"1e308",
    b"1e-320",
    b"-1",
    b"0",
    b"9" * 400,
    b"null",
    b"[]",
    b"{}",
    b"true",
    b"EMPTY",
    "²".encode(),
]


def as_plan(path):
    scenario_from({"site": {"file": str(path)} | ({"scale": 0.1} if path.suffix == ".png" else {}), "model": "meso"})


def as_study(path):
    path.with_name("room.yaml").write_text(ROOM)
    assert Study(path).batches


def saved(write, kind=io.BytesIO):
    stream = kind()
    write(stream)
    return stream.getvalue()


def bare_dxf(stream):
    """Entities alone, so that the damage falls on them."""
    with r12writer(stream) as drawing:
        drawing.add_polyline_2d([(0, 0), (9, 0), (9, 6), (0, 6)], closed=True, layer="jps-walkablearea")
        drawing.add_circle((4, 3), 1, layer="jps-obstacles")
        drawing.add_line((9, 1), (9, 3), layer="jps-exits")


def head(path, lines):
    return "".join(path.read_text().splitlines(True)[:lines])


SAMPLES = {
    "a.yaml": (ROOM.replace("floor_field", "meso"), pedca.load_scenario),
    "study.yaml": (
        "scenario: room.yaml\nvariants: {a: {duration: 5}}\nsweep: {groups.0.count: [1, 2]}\nseeds: 3\n",
        as_study,
    ),
    "a.map": ((DATA / "streets.map").read_text(), as_plan),
    "a.wkt": (wkt_text(), as_plan),
    "a.geojson": (" ".join(geojson_text().split()), as_plan),
    "a.dxf": (saved(bare_dxf, io.StringIO), as_plan),
    "a.png": (saved(lambda stream: picture(4).save(stream, "PNG")), as_plan),
    "a.asc": (
        (DATA / "slope.asc").read_text(),
        lambda path: scenario_from({"site": {"elevation": str(path)}, "model": "meso"}),
    ),
    "survey.csv": (head(ROOT / "data/raw/survey/synthetic.csv", 4), read_survey),
    "people.csv": (
        "x,y,speed,delay,goal\n1,1,1.2,0,out\n2.5,4,,3.5,left\n",
        lambda path: scenario_from(room(group={"count": None, "start": None, "table": str(path)})),
    ),
    "measured.csv": (head(ROOT / "data/raw/measured/experiments.csv", 2), read_experiments),
    "a.txt": ("# framerate: 4\n# id frame x/m y/m\n1 0 1.5 2\n1 1 1.7 2\n2 0 3 3\n", read_trajectories),
    "a.gpx": (GPX, lambda path: survey_from_tracks(path, ROOT / "data/raw/maps/jacksboro.asc")),
}
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 6),
        st.sampled_from(WORDS) | st.lists(st.sampled_from(NOISE), max_size=3).map(bytes),
    ),
    max_size=3,
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", SAMPLES)
@given(edits=EDITS)
def test_a_damaged_file_is_read_or_cleanly_refused(name, edits, tmp_path):
    content, read = SAMPLES[name]
    content = content.encode() if isinstance(content, str) else content
    for share, removed, inserted in edits:
        place = int(share * len(content))
        content = content[:place] + inserted + content[place + removed :]
    (tmp_path / name).write_bytes(content)
    with contextlib.suppress(InputError) if edits else contextlib.nullcontext():
        read(tmp_path / name)
