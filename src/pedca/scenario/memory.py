"""How much memory a run will take, and how much there is."""

from contextlib import suppress
from pathlib import Path

import psutil

from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import WHEELCHAIR

# Bytes at the peak, rounded up from measured runs of `crowd`, which takes the most.
AT_REST, A_CELL, A_CELL_AND_ROUTE, A_PERSON, A_PERSON_AND_MEASURE, A_STEP_AND_MEASURE = 350e6, 190, 30, 660, 150, 110
A_FLAT_CELL = 100  # for `crowd` on one level floor
GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> float:
    """The machine's memory, or what its container or `ulimit` leaves if that is less."""
    limits, process = [psutil.virtual_memory().total], psutil.Process()
    with suppress(AttributeError):  # not every system has such limits
        used = process.memory_info()
        for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (most := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                limits.append(max(most - taken, 0) + AT_REST / 2)  # half of that is already in use
    for path in GROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return float(min(limits))


def _routes(spec: ScenarioSpec) -> int:
    """At most. A quickest way counts as four, and gates keep a second copy of each."""
    routes: dict[tuple[object, ...], int] = {}
    for index, group in enumerate(spec.settings.groups):
        for goal in spec.tables[index].names("goal") if index in spec.tables else ():
            routes[goal, None, *(group.avoid or []), group.choose, False] = 5 if group.choose == "quickest" else 1
        for areas, waits in [
            *((stop.area, stop.wait is not None) for stop in group.via or []),
            (group.goal or [], False),
        ]:
            count = {"nearest": 1, "random": 1 + len(areas), "quickest": 5}[group.choose]
            routes[*areas, None, *(group.avoid or []), group.choose, waits] = count + waits
        if group.decides_on_the_way:
            routes["each of", *(group.goal or []), group.choose] = len(group.goal or []) * (
                5 if group.choose == "quickest" else 1
            )
    site, gates = spec.settings.site, spec.settings.gates
    # Each checkpoint in a row has a way of its own, for each set of places that some group keeps out of.
    in_rows = sum(len(gate.area) + 3 for gate in gates if gate.queue_keys and (len(gate.area) > 1 or gate.out_first))
    in_rows += 3 * sum(stair.escalator is not None for stair in site.stairs) + len(site.lifts)
    kinds = len({(*(group.avoid or []), group.population == WHEELCHAIR) for group in spec.settings.groups})
    return sum(routes.values()) * (2 if gates else 1) * (2 if site.lifts else 1) + in_rows * kinds


def needed_bytes(spec: ScenarioSpec, cells: float, steps: float, is_flat: bool) -> float:
    measure = spec.settings.measure
    measures = len(measure.lines) / 10 + len(measure.areas) + len(measure.snapshots) / 5
    by_person = spec.people * (A_PERSON + A_PERSON_AND_MEASURE * measures)
    a_cell = A_FLAT_CELL if is_flat and spec.parameters.name == "crowd" else A_CELL
    return (
        AT_REST
        + cells * (a_cell + A_CELL_AND_ROUTE * _routes(spec))
        + by_person
        + steps * A_STEP_AND_MEASURE * measures
    )
