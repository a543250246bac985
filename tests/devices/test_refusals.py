import pytest
from sites import room, two_floors
from venues import box, flight, gate_line, platform, tower, two_levels

from pedca.errors import InputError
from pedca.studies.execution.trials import scenario_from

UP = {"direction": "up"}
WHEELCHAIR = {"population": "wheelchair", "count": 2}


def with_gates(data, *gates):
    return data | {"gates": list(gates)}


def with_a_way_round():
    data = platform()
    data["gates"][0]["area"].pop()
    return data


REFUSED = {
    'the lift "lift": it serves one floor, "ground"': tower(floors="ground"),
    'the lift "lift": it serves no floor': tower(at=[40, 5]),
    'the lift "lift": there is no floor "uper"': tower(floors=["ground", "uper"]),
    'the lift "up" serves one floor': room("crowd", site={"lifts": {"up": {"at": [1, 1]}}}),
    'the lift "lobby": an area, a floor or a stair has the same name': two_levels(lifts={"lobby": {"at": [5, 10]}}),
    '"g0", "g1" are one-way, and would shut them in': gate_line(2, toward=[0, 4]),
    '"g0" is one-way, and would shut them in': gate_line(group={"start": "everywhere"}, toward=[0, 4]),
    'from "beyond" to "west". "g0" is one-way': gate_line(group={"via": "beyond", "goal": "west"}, toward=[16, 4]),
    '"moving" is one-way': two_levels(flight("moving", 4, 5, escalator=UP), upward=False),
    'the point lies in "g0"': gate_line(toward=[10.5, 4]),
    'as near to one side of "g0" as to the other': gate_line(toward=[10.6, 30]),
    "A wheelchair takes no stairs": two_floors(WHEELCHAIR),
    "A wheelchair takes no stairs or escalators": two_floors(WHEELCHAIR | {"start": "everywhere"}),
    "A wheelchair takes no gap under 0.75 m": gate_line(2, 0.7, group=WHEELCHAIR),
    "a family of 5 is larger than the group, which has 3": gate_line(count=3, group={"together": 5}),
    "a family of 9 is larger than the group, which has 7": gate_line(count=None, group={"together": 9, "density": 0.1}),
    'it knows "west", which is not one of its goals': gate_line(group={"knows": "west"}),
    "follow needs two or more goals": gate_line(group={"follow": 0.5}),
    "one of office, hotel": gate_line(group={"delay": "ofice"}),
    "repeat needs a start or a source": gate_line(
        count=1, group={"start": None, "positions": [[1, 1]], "repeat": {"every": 1, "times": 2}}
    ),
    "capacity is for each opening": gate_line(capacity=10),
    "service should be above 0": gate_line(service=0),
    '"g0" overlaps "g0", and both hold people up': with_gates(
        gate_line(), {"area": "g0", "rate": 1}, {"area": "g0", "service": 2}
    ),
    '"d0" has no inside': with_a_way_round(),
    "one escalator should be 0.6 to 1.6 m": two_levels(flight("moving", 2, 6, escalator=UP)),
    "an escalator cannot have ramp": two_levels(flight("moving", 4, 5, escalator=UP, ramp=True)),
    'the model "floor_field" cannot honour "rate". Remove it, or use crowd': gate_line(rate=1)
    | {"model": "floor_field"},
    'the model "meso" cannot honour "wheelchair"': room("meso", group=WHEELCHAIR),
    'the model "floor_field" cannot honour "together"': room(group={"together": 2}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_impossible_set_up_is_refused_by_name(cause):
    with pytest.raises(InputError) as refusal:
        scenario_from(REFUSED[cause])
    assert cause in str(refusal.value)


def test_a_group_that_begins_in_a_gate_is_warned_of():
    data = gate_line(rate=1, group={"start": None, "source": "g0"})
    assert 'it begins inside the gate "g0"' in scenario_from(data).warnings[0]


def test_the_inside_can_be_named():
    data = platform(out_first="west")
    data["site"]["areas"]["west"] = box(0, 0, 1, 5)
    scenario = scenario_from(data)
    inside = scenario.setup.model.environment.devices.checkpoints[0].inside
    assert scenario.setup.model.lattice.points[inside, 1].mean() < 6
