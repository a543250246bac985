from collections.abc import Callable
from functools import partial

from pedca.research.claims.verdicts import Evidence
from pedca.research.validation.rimea import evidence as rimea
from pedca.research.validation.rimea.outcomes import Outcome, Trial
from pedca.research.validation.standards import fires, flows, people, transport
from pedca.studies.execution.results import StudyResults

OWN_TESTS: dict[str, Callable[[Trial], Outcome]] = {
    "door": flows.flow_at_a_door,
    "counterflow": flows.counterflow,
    "exit_closes": people.an_exit_closes,
    "queue_down": partial(flows.queue_at_a_stair, upward=False),
    "queue_up": partial(flows.queue_at_a_stair, upward=True),
    "stair_width": flows.width_of_a_stair,
    "impaired": people.an_impaired_person,
    "groups": people.a_family,
    "influence": people.social_influence,
    "affiliation": people.affiliation,
    "lift": transport.a_lift,
    "escalator": transport.an_escalator,
    "density": flows.speed_against_density,
    "visibility": fires.walking_in_smoke,
    "incapacitation": fires.incapacitation,
}
TESTS = OWN_TESTS | {f"rimea_{number}": rimea.TESTS[number] for number in (1, 2, 3, 5, 6, 7, 9, 10, 14)}
# Each of a standard's own numbers has the tests that must all pass.
STANDARDS = {
    "ISO 20414": {
        "1": "rimea_5", "2": "rimea_1", "3": "rimea_2 rimea_3", "4": "rimea_6", "5": "rimea_7", "6": "counterflow",
        "7": "impaired", "8": "rimea_10", "9": "exit_closes", "10": "queue_down", "11": "door", "12": "stair_width",
        "13": "density", "14": "groups", "15": "influence", "16": "affiliation", "17": "rimea_14", "18": "visibility",
        "19": "incapacitation", "20": "lift", "21": "escalator",
    },
    "NIST TN 1822": {
        "1.1": "rimea_5", "2.1": "rimea_1", "2.2": "rimea_2 rimea_3", "2.3": "rimea_6", "2.4": "rimea_7",
        "2.5": "visibility", "2.6": "incapacitation", "2.7": "lift", "2.8": "counterflow", "2.9": "groups",
        "2.10": "impaired", "3.1": "rimea_10", "3.2": "influence", "3.3": "affiliation", "4.1": "exit_closes",
        "5.1": "queue_down", "5.2": "door",
    },
    "IMO MSC.1/Circ.1533": {
        "1": "rimea_1", "2": "rimea_2", "3": "rimea_3", "4": "door", "5": "rimea_5", "6": "rimea_6", "7": "rimea_7",
        "8": "counterflow", "9": "rimea_9", "10": "rimea_10", "11": "queue_up", "12": "density",
    },
}  # fmt: skip


def gather(results: StudyResults) -> Evidence:
    return rimea.evidence_of({name: test(Trial(results)) for name, test in TESTS.items()}, results)
