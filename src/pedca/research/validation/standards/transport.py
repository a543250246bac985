"""Test a lift and an escalator."""

import math
from typing import Any

import numpy as np

from pedca.research.validation.rimea.outcomes import Outcome, Trial, five_percent, listed, means, points, within
from pedca.research.validation.sites import across, flight
from pedca.studies.execution.trials import box

LIFT = {"at": [12, 3], "capacity": 8, "acceleration": 1.0, "door_time": 6.0, "transfer_time": 1.0}
RISE = 3.5
# Fruin's Table 5-A gives people a minute, by the width of the steps and the speed.
ESCALATOR_CAPACITIES = {(0.6, 0.46): 34, (0.6, 0.61): 45, (1.0, 0.46): 68, (1.0, 0.61): 90}


def a_lift(trial: Trial) -> Outcome:
    floors = {
        "lower": {"level": 0, "walkable": box(0, 0, 12, 6), "areas": {"out": box(0, 0, 1, 6)}},
        "upper": {"level": RISE, "walkable": box(0, 0, 12, 6), "areas": {"room": box(0, 0, 12, 6)}},
    }
    person, times, by_hand = {"positions": [[2, 3]], "floor": "upper", "goal": "out", "speed": 1.0}, {}, {}
    for speed in (0.25, 0.5, 1.0):
        times[speed] = trial.times(
            {"site": {"floors": floors, "lifts": {"lift": LIFT | {"speed": speed}}}, "groups": [person]}
        )
        # They stop 1 m short of the door, and step out 0.3 m from it. The car comes up, and goes down again.
        by_hand[speed] = 9 + 2 * (RISE / speed + speed) + 1.5 * 6 + 2 * 1 + 10.7
    return Outcome(
        "A lift",
        "One person walks to a lift, calls it from 3.5 m below, rides down and walks out. At three speeds of the "
        "car, the time is within 5% of the sum of the walks, the trips, the doors and the transfers.",
        f"{listed(means(times))} s, against {listed(by_hand.values())}",
        within(times, five_percent(by_hand)),
        points("speed of the car (m/s)", "time (s)", {"simulated": times, "limit": five_percent(by_hand)}),
    )


def _escalator(width: float, speed: float, people: int) -> dict[str, Any]:
    """Build an escalator that rises 6 m at 30 degrees."""
    run, south, north = 12 * math.cos(math.radians(30)), 4 - width / 2, 4 + width / 2
    floors = {
        "lower": {"level": 0, "walkable": box(-10, 0, 0, 8), "areas": {"start": box(-10, 0, -2, 8)}},
        "upper": {"level": 6, "walkable": box(run, 0, run + 8, 8), "areas": {"out": box(run + 7, 0, run + 8, 8)}},
    }
    stair = flight("upper", across(run, south, north), "lower", across(0, south, north))
    stair["escalator"] = {"direction": "up", "speed": speed, "walking": 0}
    return {
        "site": {"floors": floors, "stairs": [stair]},
        "groups": [{"count": people, "start": "start", "goal": "out"}],
        "measure": {"lines": {"on": across(0, south, north), "off": across(run, south, north)}},
    }


def an_escalator(trial: Trial) -> Outcome:
    by_hand = {speed: 12 / speed for speed in (0.46, 0.61)}
    rides = {
        speed: [np.ptp(each.arrays["crossing_time"]) for each in trial.runs(_escalator(1, speed, 1))]
        for speed in by_hand
    }
    flows: dict[float, list[float]] = {
        capacity: [60 * record.arrays["flow"][1] for record in trial.runs(_escalator(width, speed, 100))]
        for (width, speed), capacity in ESCALATOR_CAPACITIES.items()
    }
    expected = {capacity: capacity for capacity in flows}
    return Outcome(
        "An escalator",
        "At 0.46 and 0.61 m/s, someone who stands takes the length over the speed. Under a queue, steps of 0.6 and 1 m "
        "carry Fruin's practical capacities. Both hold within 5%. The capacities are the model's own input.",
        f"{listed(means(rides))} s, against {listed(by_hand.values())}; {listed(means(flows), '.0f')} a minute, "
        f"against {listed(expected, '.0f')}",
        within(rides, five_percent(by_hand)) and within(flows, five_percent(expected)),
        points("speed (m/s)", "the ride (s)", {"simulated": rides, "limit": five_percent(by_hand)})
        + points(
            "Fruin's capacity (people/min)", "flow (people/min)", {"simulated": flows, "limit": five_percent(expected)}
        ),
    )
