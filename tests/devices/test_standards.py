"""Each of the standards' own tests passes, and fails when the model is denied what it tests."""

import copy
from dataclasses import replace

import pytest

from pedca.hazards.formulas import gas_dose_rate
from pedca.research.validation.rimea.outcomes import Trial
from pedca.research.validation.standards.evidence import OWN_TESTS, STANDARDS, TESTS
from pedca.studies.execution.trials import scenario_from


def in_groups(**keys):
    return lambda data: [group.update(keys) for group in data["groups"] if keys.keys() & group.keys()]


def one_stair_width(data):
    for end in ("top", "bottom"):
        edge = data["site"]["stairs"][0][end]
        x = edge["edge"].split("(")[1].split()[0]
        edge["edge"] = f"LINESTRING ({x} 0.5, {x} 1.5)"


FAULTS = {
    "door": lambda data: data.update(model={"pace": "laboratory"}),
    "counterflow": lambda data: data["groups"][1].update(count=0),
    "exit_closes": lambda data: data.pop("gates"),
    "queue_down": in_groups(count=10),
    "queue_up": in_groups(count=10),
    "stair_width": one_stair_width,
    "impaired": lambda data: data["groups"][0].update(population=None, speed=1.25),
    "groups": in_groups(together=1),
    "influence": in_groups(follow=0),
    "affiliation": in_groups(knows=None),
    "lift": lambda data: data["site"]["lifts"]["lift"].update(door_time=0),
    "escalator": lambda data: data["site"]["stairs"][0]["escalator"].update(walking=1),
    "density": in_groups(count=60),
    "visibility": lambda data: data["fire"].update(speed_law="fridolf"),
    "incapacitation": lambda data: data["fire"].update(incapacitates=False),
}


class FewSeeds(Trial):
    """`results` is what it does to each scenario."""

    seeds, reduced = (0, 1, 2, 3, 4), True

    def scenario(self, data):
        self.results(data := copy.deepcopy(data))
        return scenario_from(data)


@pytest.mark.parametrize("name", OWN_TESTS)
def test_it_passes_and_can_fail(name):
    outcome = OWN_TESTS[name](FewSeeds(lambda data: None))
    assert outcome.passes, outcome.found
    assert not OWN_TESTS[name](FewSeeds(FAULTS[name])).passes


class OneSeed(FewSeeds):
    seeds = (0,)


@pytest.mark.parametrize(
    "rate",
    [lambda air: 0.998 * gas_dose_rate(air)]
    + [lambda air, gas=gas: gas_dose_rate(replace(air, **{gas: None})) for gas in ("co", "co2", "o2", "hcn")],
)
def test_a_dose_that_is_slightly_low_or_leaves_out_a_gas_fails(monkeypatch, rate):
    monkeypatch.setattr("pedca.hazards.history.gas_dose_rate", rate)
    assert not OWN_TESTS["incapacitation"](OneSeed(lambda data: None)).passes


def test_a_walk_through_smoke_that_is_slightly_fast_fails():
    assert not OWN_TESTS["visibility"](OneSeed(in_groups(speed=1.255))).passes


def test_every_number_of_each_standard_has_its_test():
    assert [len(numbered) for numbered in STANDARDS.values()] == [21, 17, 12]
    named = {name for numbered in STANDARDS.values() for names in numbered.values() for name in names.split()}
    assert named == TESTS.keys()
