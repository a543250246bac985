"""Gates, escalators and lifts add these variables to a run's results."""

import numpy as np

from pedca.arrays import Array, Records
from pedca.devices.lifts import LiftCar
from pedca.engine.clock import Clock
from pedca.engine.devices import KIND_NAMES, STAIR
from pedca.measures.gates import gate_results


def _lift_results(cars: list[LiftCar], clock: Clock) -> dict[str, Array]:
    frames = np.arange(clock.step + 1)

    def load(car: LiftCar) -> Array:
        boarded, left = (np.sort([getattr(ride, key) for ride in car.rides]) for key in ("first_step", "end_step"))
        return np.searchsorted(boarded, frames, side="right") - np.searchsorted(left, frames, side="right")

    return {
        "lift": np.array([car.lift.name for car in cars]),
        "lift_level": np.column_stack([car.level_at(frames * clock.seconds) for car in cars]).astype(np.float32),
        "lift_load": np.column_stack([load(car) for car in cars]).astype(np.int32),
    }


def device_results(clock: Clock, passages: Records, cars: list[LiftCar]) -> dict[str, Array]:
    """Return the results. A lift's landings count as one. A stair beside an escalator is left to the bottlenecks."""
    checkpoints, gates = clock.environment.devices.checkpoints, clock.environment.gates
    first = {each.name: number for number, each in reversed(list(enumerate(checkpoints))) if each.kind != STAIR}
    names = sorted(first, key=lambda name: (checkpoints[first[name]].device, first[name]))
    gate = np.array([-1 if each.kind == STAIR else names.index(each.name) for each in checkpoints])[passages.checkpoint]
    passages, gate, listed = passages[gate >= 0], gate[gate >= 0], [checkpoints[first[name]] for name in names]
    times, scheduled = np.arange(clock.step + 1) * clock.seconds, {name for each in gates for name in each.areas}
    limits = [np.nan if each.name in scheduled or each.service or each.rate == np.inf else each.rate for each in listed]
    batches = [each.name in scheduled or each.lift is not None for each in listed]
    results = gate_results(names, batches, gate, passages, len(clock.run.people), times) | {
        "gate_kind": np.array([KIND_NAMES[each.kind] for each in listed]),
        "gate_limit": np.array(limits),
        "gate_blocked": np.array(clock.state.queues.checkpoints.blocked[[first[name] for name in names]]),
    }
    return results | (_lift_results(cars, clock) if cars else {})
