"""Each person breathes the air of their cell, step by step."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Array, Floats, Ints, RecordArray, Records
from pedca.hazards.effects import NOTICED_FROM, SLOWED_BELOW, frantzich_nilsson_speed, fridolf_speed
from pedca.hazards.fire import NO_POINT, SiteFire
from pedca.jit import inlined

NOT_YET = -1
MOMENT = 1e-6  # seconds
EXPOSED = np.dtype(
    [
        ("gas_dose", np.float64),
        ("heat_dose", np.float64),
        ("steps_in_smoke", np.int32),
        ("incapacitated_step", np.int32),
        ("start_step", np.int32),  # An incapacitated person had started at this step.
        ("clear_speed", np.float32),  # The person would have this free speed in clear air.
        ("was_slowed", np.int8),
        ("was_alerted", np.int8),
        ("has_turned", np.int8),
    ],
    align=True,
)


class Exposure(NamedTuple):
    """All arrays are empty without a fire."""

    point_of_cell: Ints
    times: Floats
    extinction: Floats
    gas_rate: Floats
    heat_rate: Floats
    """These four are those of the fire's `History`."""
    thickest: Floats
    """Each frame has this highest extinction coefficient."""
    extinction_limit: float
    alerts_from: float
    """Smoke ends a pre-movement time from this extinction coefficient on."""
    incapacitating_dose: float
    follows_fridolf: bool
    people: Records


def start_exposure(fire: SiteFire | None, free_speeds: Floats) -> Exposure:
    people = np.zeros(len(free_speeds) if fire else 0, EXPOSED).view(RecordArray)
    if fire is None:
        none = np.empty((0, 0), np.float32)
        return Exposure(
            np.empty(0, np.int32), np.empty(0), none, none, none, none.ravel(), 0.0, 0.0, 0.0, False, people
        )
    people.clear_speed, people.incapacitated_step = free_speeds, NOT_YET
    history, limit = fire.history, fire.limits.extinction
    return Exposure(
        fire.point_of_cell,
        history.times,
        history.extinction,
        history.gas_rate,
        history.heat_rate,
        thickest=fire.thickest,
        extinction_limit=limit,
        alerts_from=min(NOTICED_FROM, limit) if fire.alerts else np.inf,
        incapacitating_dose=1.0 if fire.incapacitates else np.inf,
        follows_fridolf=fire.speed_law == "fridolf",
        people=people,
    )


@inlined
def frame_at(exposure: Exposure, time: float) -> int:
    """Return the last frame that is not later than this time, so that no smoke shows before it has come."""
    return int(np.searchsorted(exposure.times, time + MOMENT)) - 1


@inlined
def extinction_in(exposure: Exposure, frame: int, cell: int) -> float:
    point = exposure.point_of_cell[cell]
    return 0.0 if point == NO_POINT else exposure.extinction[frame, point]


@inlined
def breathe(exposure: Exposure, frame: int, person: int, cell: int, seconds: float) -> bool:
    """Add a step's doses. Return whether they incapacitate the person."""
    exposed, point = exposure.people[person], exposure.point_of_cell[cell]
    if point != NO_POINT:
        exposed.gas_dose += exposure.gas_rate[frame, point] * seconds
        exposed.heat_dose += exposure.heat_rate[frame, point] * seconds
        exposed.steps_in_smoke += exposure.extinction[frame, point] >= exposure.extinction_limit
    return max(exposed.gas_dose, exposed.heat_dose) >= exposure.incapacitating_dose


@inlined
def speed_in_smoke(exposure: Exposure, person: int, extinction: float) -> float:
    """Return the free speed of a person who walks, and note whether the smoke slows them."""
    exposed = exposure.people[person]
    if exposure.follows_fridolf:
        speed = fridolf_speed(exposed.clear_speed, extinction)
    else:
        speed = frantzich_nilsson_speed(exposed.clear_speed, extinction)
    exposed.was_slowed |= speed < SLOWED_BELOW * exposed.clear_speed
    return speed


def exposure_results(exposure: Exposure, fire: SiteFire, seconds: float) -> dict[str, Array]:
    """Return the variables by person. What the fire has no data for is NaN, since 0 would pass for safe."""
    people, is_standing = exposure.people, exposure.people.incapacitated_step == NOT_YET
    amounts = {"gas_dose": people.gas_dose, "heat_dose": people.heat_dose}
    amounts["time_in_smoke"] = people.steps_in_smoke * seconds
    return {name: np.where(name in fire.unknown, np.nan, values) for name, values in amounts.items()} | {
        "incapacitated_time": np.where(is_standing, np.nan, people.incapacitated_step * seconds),
        "slowed_by_smoke": people.was_slowed.copy(),
        "alerted_by_smoke": people.was_alerted.copy(),
        "turned_by_smoke": people.has_turned.copy(),
    }
