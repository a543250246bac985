"""Express limits on a crowd's behaviour as residuals for the calibration. A residual is 0 within its limit."""

import numpy as np

from pedca.research.validation.experiments import streams
from pedca.research.validation.experiments.pushing import barrier_row, barrier_scenario
from pedca.research.validation.experiments.search import Residuals, Values
from pedca.research.validation.experiments.trials import corner_scenario
from pedca.scenario.preparing import retuned
from pedca.simulation.running import run_scenario

# Each limit lies a little inside what the validation study asks, so that other seeds pass too.
DENSEST_CALM_QUEUE, DENSEST_SURGE = 4.9, 8.8  # people/m²
# A corridor with opposite streams must reach this speed in m/s, and this specific flow.
FREE_SPEED, OVERLOADED_FLOW = 0.9, 0.92
DOOR_BOTH_WAYS = (0.72, 0.97)  # With opposite streams, a door passes this share of its one-way flow.
OUTER_HALF = 0.36  # This share of the people must be in the outer half, just past a corner.


def beyond(value: float, limit: float, notable: float) -> float:
    """Return how far the value is over the limit, in units of `notable`, or under it if `notable` is negative."""
    return max((value - limit) / notable, 0.0)


def behaviour_residuals(pace: str) -> Residuals:
    demand = streams.ORDINARY_DEMAND[pace]
    corridors = [streams.corridor_scenario(each * demand, pace, seconds=90) for each in (1.03, 2)]
    doors = [streams.two_way_door_scenario(pace, ways, people=250) for ways in (2, 1)]
    barriers, corner = [barrier_scenario(150, push, pace) for push in (0, 1)], corner_scenario(2, turns=True)

    def residuals(values: Values, seed: int) -> list[float]:
        free, overloaded, both, one = (streams.stream_row(retuned(each, values), seed) for each in corridors + doors)
        calm, surge = (barrier_row(retuned(each, values), seed)["density"] for each in barriers)
        everyone, outer = run_scenario(retuned(corner, values), seed).arrays["crossings"][-1]
        share = both["flow"] / one["flow"]
        return [
            beyond(free["speed"], FREE_SPEED, -0.1),
            beyond(overloaded["flow"] / streams.CORRIDOR_WIDTH, OVERLOADED_FLOW, -0.06),
            (share - float(np.clip(share, *DOOR_BOTH_WAYS))) / 0.05,
            beyond(calm, DENSEST_CALM_QUEUE, 0.2),
            beyond(surge, DENSEST_SURGE, 0.25),
            beyond(outer / everyone, OUTER_HALF, -0.08),
        ]

    return residuals
