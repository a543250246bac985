from pathlib import Path

import pytest
from sites import ROOM

OUT = "POLYGON ((9 2, 10 2, 10 4, 9 4, 9 2))"
FAULTS = [
    ("count:", "cuont:", 'room.yaml:9: unknown key "groups.0.cuont". Did you mean "count"?'),
    ("count: 20", "count: 20\n    count: 30", 'room.yaml:10: "count" is given twice; first on line 9'),
    ("count: 20", "count: -5", "room.yaml:9: groups.0.count should be greater than or equal to 0, but is -5"),
    ("count: 20", "count: 2.5", "room.yaml:9: groups.0.count should be a whole number"),
    ("count: 20", "count: true", "room.yaml:9: groups.0.count should be a number"),
    ("count: 20", "count: 100", 'room.yaml:9: group "guests" has 100 people, but the area "left" holds 72'),
    ("count: 20", "count: 20\n    speed: .nan", "room.yaml:10: groups.0.speed should be a number"),
    ("count: 20", "count: 20\n    speed: 80", "from 0.153 to 10 m/s, but is 80"),
    ("count: 20", "count: 20\n    delay: {min: 9, max: 2}", "room.yaml:10: groups.0.delay: min (9) is above max (2)"),
    ("count: 20", "count: 20\n    rate: 2", "rate needs a source"),
    ("count: 20", "count: 20\n    choose: quickest", 'the model "floor_field" cannot honour "quickest"'),
    ("goal: out", "goal: uot", 'room.yaml:11: the goal "uot" is no area of the site. Did you mean "out"?'),
    ("floor_field}", "floorfield}", 'room.yaml:6: unknown model "floorfield". Did you mean "floor_field"?'),
    ("floor_field}", "floor_field, fil: 1}", 'unknown key "model.fil". Did you mean "fill"?'),
    ("floor_field}", "terrain, network: none.nc}", "none.nc: no such file. (named at room.yaml:6)"),
    (OUT, "POLYGON ((19 2, 20 2, 20 4, 19 2))", 'the goal "out", at (19.6667, 2.66667), lies outside the site'),
    ("  areas:\n", "  obstacles: ['POLYGON ((8 1, 11 1, 11 5, 8 5, 8 1))']\n  areas:\n", "or inside an obstacle"),
    (
        OUT,
        "POLYGON ((9 2, 10 4, 10 2, 9 4, 9 2))",
        "room.yaml:5: site.areas.out: the polygon is not valid: self-intersection at (9.5, 3)",
    ),
    (OUT, "POLYGON ((9 2, 10 2, 10 4))", "must end at the point where it starts"),
    (OUT, "POLYGON ((9 2, nan 2, 10 4, 9 2))", "not a number"),
    ("(5 0, 5 6)", "(50 0, 50 6)", 'room.yaml:13: the line "middle" lies outside the site'),
    ("model: {", "model: {{", "is not valid YAML"),
    ("count: 20", "count: !!python/object/apply:print [1]", "room.yaml:9: tags such as"),
    ("measure:", "gates: [{area: out, open: [[5, 2]]}]\nmeasure:", "it closes at 2 s"),
]


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(("old", "new", "message"), FAULTS, ids=[fault[2][-30:] for fault in FAULTS])
def test_bad_input_exits_with_2_and_names_the_place_and_the_cause(old, new, message, command, pedca_command):
    Path("room.yaml").write_text(ROOM.replace(old, new, 1))
    result = pedca_command(command, "room.yaml")
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_every_problem_is_listed_at_once(pedca_command):
    result = pedca_command("check", "room.yaml", "--set", "duration=-1", "--set", "model.fill=2", "--set", "sight=1")
    assert len(result.err.splitlines()) == 3
    assert "room.yaml: --set duration: duration should be greater than 0" in result.err


def test_a_model_says_what_it_cannot_honour(pedca_command):
    result = pedca_command("run", "room.yaml", "--set", "model.name=greedy", "--set", "groups.guests.speed=1")
    assert 'the model "greedy" cannot honour "speed"' in result.err
