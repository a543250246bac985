"""Each property of each group has its own random stream, so that variants stay paired."""

import numpy as np

from pedca import limits
from pedca.scenario.people.groups import PlacedGroup

PLACE_STREAM, GOAL_STREAM, SPEED_STREAM, DELAY_STREAM, INFORMED_STREAM, STOP_STREAMS = range(6)
FAMILY_STREAM, PREFERENCE_STREAM, SERVICE_STREAMS = range(STOP_STREAMS + limits.STOPS, STOP_STREAMS + limits.STOPS + 3)
ARRIVAL_STREAM, PREPARATION_STREAM = range(SERVICE_STREAMS + limits.GATES, SERVICE_STREAMS + limits.GATES + 2)


def stream(seed: int, group: PlacedGroup, purpose: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(group.index, purpose)))
