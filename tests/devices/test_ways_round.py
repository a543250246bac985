"""The check warns of a gate that people can walk round."""

import pytest

import pedca

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LANES = {"lanes": {"at": [6, 2.5], "width": 0.6, "repeat": 3, "step": [0, 1]}}
OUT = {"out": {"at": [12, 4], "width": 1.2}}


def ways_round(top, doors=LANES, areas=None, gates=(), length=8, **group):
    site = {
        "walkable": {"box": [0, 0, 12, length]},
        "obstacles": [{"line": [[6, 0], [6, top]]}],
        "doors": doors | OUT,
        "areas": {"west": {"box": [0, 0, 3, 8]}} | (areas or {}),
    }
    groups = [{"count": 5, "start": "west", "goal": "out"} | group]
    scenario = pedca.load_scenario({"site": site, "groups": groups, "gates": [{"area": "lanes", "rate": 0.4}, *gates]})
    return [warning for warning in scenario.warnings if "walk round" in warning]


def test_a_gap_beside_a_gate_line_is_named_once_and_marked():
    (warning,) = ways_round(7)
    assert warning.place.key == ("gates", 0) and warning.points[0] == pytest.approx((6, 7.2), abs=0.4)


def test_a_gate_in_the_open_is_named_unless_it_is_a_stop():
    desk = {"doors": {}, "areas": {"lanes": {"box": [8, 3, 9, 5]}}}
    assert len(ways_round(4, **desk)) == 1 and not ways_round(4, **desk, via=["lanes"])


GAP = {"gap": {"box": [5.8, 7, 6.2, 8]}}
NO_WAY_ROUND = {
    "wall to wall": {"top": 8},
    "too narrow for a body": {"top": 7.85},
    "far off": {"top": 28, "length": 30},
    "a door that is meant": {"top": 8, "doors": LANES | {"staff": {"at": [6, 7], "width": 1}}},
    "shut": {"top": 7, "areas": GAP, "gates": [{"area": "gap", "open": []}]},
    "avoided": {"top": 7, "areas": GAP, "avoid": "gap"},
    "a stop": {"top": 7, "via": ["lanes"]},
}


@pytest.mark.parametrize("case", NO_WAY_ROUND)
def test_there_is_no_false_alarm(case):
    assert not ways_round(**NO_WAY_ROUND[case])
