import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import ROOT

from pedca.editor.scenario_file import is_block
from pedca.files.documents import parse_yaml
from pedca.files.yaml_editing import is_same, moved_under, rewritten
from pedca.files.yaml_writing import flow_text

TEXT = """\
# The hall
site:   # as surveyed
  walkable: {box: [0,0, 20 m, 10.0]}
  areas:
    # by the stage
    1.10: &front {box: [1, 1, 4, 4]}  # été 😀
    back: *front
  doors: {}

groups:
- name: guests   # all seated
  count: 120
  goal:
- {name: staff, count: 5}
gates: [
  {area: a, rate: 1},  # slow
  {area: b, rate: 2},
]
note: >
  two
  lines
# the end"""


def changed(change, text=TEXT):
    data = parse_yaml(text, "")[0]
    change(data)
    return rewritten(text, data, is_block)


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (lambda data: None, "", ""),
        (lambda data: data["site"]["walkable"]["box"].__setitem__(1, -2.5), "[0,0, 20", "[0,-2.5, 20"),
        (lambda data: data["groups"][0].update(count=7, goal=["a", "no"]), "120\n  goal:", '7\n  goal: [a, "no"]'),
        (lambda data: data["groups"][1].update(delay={"min": 0}), "count: 5}", "count: 5, delay: {min: 0}}"),
        (lambda data: data["groups"].append({"count": 1}), "count: 5}\n", "count: 5}\n- {count: 1}\n"),
        (lambda data: data["groups"].pop(0), "- name: guests   # all seated\n  count: 120\n  goal:\n", ""),
        (lambda data: data["gates"].pop(), "  {area: b, rate: 2},\n", ""),
        (lambda data: data["site"]["doors"].update(out={"width": 1}), "doors: {}", "doors:\n    out: {width: 1}"),
        (lambda data: data["site"]["areas"].update(rear=data["site"]["areas"].pop("back")), "back:", "rear:"),
        (lambda data: data["site"]["areas"]["back"]["box"].__setitem__(0, 2), "*front", "{box: [2, 1, 4, 4]}"),
        (lambda data: data.update(measure={"lines": {"a": 1}}), "lines\n#", "lines\nmeasure:\n  lines:\n    a: 1\n#"),
    ],
)
def test_a_change_touches_only_its_own_text(change, old, new):
    assert changed(change) == TEXT.replace(old, new)


def test_an_alias_outlives_what_it_names():
    text = changed(lambda data: data["site"]["areas"].pop("1.10"))
    assert "# by the stage\n    back: {box: [1, 1, 4, 4]}\n" in text


def test_entries_move_with_their_comments():
    text = moved_under(
        "site:\n  file: a.dxf  # new\n  cell: 1\n  areas:\n    # x\n    a: 1\n",
        ("site",),
        ["file", "areas"],
        ["f", "g"],
    )
    assert text == "site:\n  f:\n    g:\n      file: a.dxf  # new\n      areas:\n        # x\n        a: 1\n  cell: 1\n"


NAMES = st.text("ab01 .:#-,'\"[{*&!\\\né\u00a0", min_size=1, max_size=4) | st.sampled_from(
    ["areas", "doors", "null", "1e3", "<<"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.floats(-1e9, 1e9) | NAMES,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES.filter("<<".__ne__), inner, max_size=3),
    max_leaves=5,
)
SAMPLES = [TEXT, *((ROOT / f"config/scenarios/{name}.yaml").read_text() for name in ("hall", "building", "station"))]


@given(VALUES)
def test_what_is_written_is_read_back(value):
    assert is_same(parse_yaml(f"a: {flow_text(value)}", "")[0], {"a": value})


@given(st.sampled_from(SAMPLES), st.data())
def test_any_change_gives_its_data_and_keeps_the_first_comment(text, draws):
    data = copy.deepcopy(parse_yaml(text, "")[0])
    for _ in range(draws.draw(st.integers(1, 3))):
        holder = data
        while True:
            key = draws.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
            if not (holder[key] and isinstance(holder[key], dict | list) and draws.draw(st.integers(0, 3))):
                break
            holder = holder[key]
        action, value = draws.draw(st.sampled_from(["set", "add", "remove"])), draws.draw(VALUES)
        if action == "remove" and (holder is not data or len(data) > 1):
            del holder[key]
        elif action == "add" and isinstance(holder, list):
            holder.insert(key, value)
        else:
            holder["more" if action == "add" else key] = value
    written = rewritten(text, data, is_block)
    assert is_same(parse_yaml(written, "")[0], data) and written.startswith(text.partition("\n")[0])
