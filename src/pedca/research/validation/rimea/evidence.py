from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from pedca.research.claims.verdicts import Evidence
from pedca.research.validation.rimea import choice, density, rooms, walking
from pedca.research.validation.rimea.outcomes import Outcome, Trial
from pedca.studies.execution.results import StudyResults

TESTS: dict[int, Callable[[Trial], Outcome]] = {
    1: walking.corridor,
    2: partial(walking.stair, upward=True),
    3: partial(walking.stair, upward=False),
    4: density.fundamental_diagram,
    5: walking.delays,
    6: walking.round_a_corner,
    7: walking.speeds_by_age,
    8: rooms.person_parameters,
    9: rooms.half_the_doors,
    10: rooms.assigned_exits,
    11: choice.choice_of_exit,
    12: rooms.bottlenecks,
    13: density.crowded_stair,
    14: choice.choice_of_route,
    15: choice.wide_corner,
    16: density.single_file,
}


def evidence_of(outcomes: dict[Any, Outcome], results: StudyResults) -> Evidence:
    pace = results.provenance[0].get("pace", "none")
    verdicts = pd.DataFrame([{"test": number, "pace": pace} | vars(outcome) for number, outcome in outcomes.items()])
    tables = {f"test_{number}": pd.DataFrame(outcome.data) for number, outcome in outcomes.items()}
    return tables | {"verdicts": verdicts.drop(columns="data")}


def gather(results: StudyResults) -> Evidence:
    return evidence_of({number: test(Trial(results)) for number, test in TESTS.items()}, results)
