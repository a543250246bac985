"""The memory that a run will need, and the memory that is available."""

from contextlib import suppress
from pathlib import Path

import psutil

from pedca.scenario.reading import ScenarioSpec

# These are peak bytes, rounded up from measured runs of `crowd`, which needs the most.
BASELINE, PER_CELL, PER_CELL_AND_ROUTE = 350e6, 190, 30
PER_PERSON, PER_PERSON_AND_MEASURE, PER_STEP_AND_MEASURE = 660, 150, 110
PER_FLAT_CELL = 100  # This applies to `crowd` on one level floor.
GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> float:
    """Return the machine's memory, or what the container or `ulimit` leaves if that is less."""
    limits, process = [psutil.virtual_memory().total], psutil.Process()
    with suppress(AttributeError):  # Not every system has such limits.
        used = process.memory_info()
        for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (most := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                limits.append(max(most - taken, 0) + BASELINE / 2)  # Half of the baseline is already in use.
    for path in GROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return float(min(limits))


def _routes(spec: ScenarioSpec) -> int:
    """Return an upper bound on the number of floor fields. A quickest route adds four, and gates double them all."""
    routes: dict[tuple[object, ...], int] = {}
    for index, group in enumerate(spec.settings.groups):
        fields, goals = 5 if group.choose == "quickest" else 1, group.goal or []
        for goal in spec.tables[index].names("goal") if index in spec.tables else ():
            routes[goal, None, *(group.avoid or []), group.choose] = fields
        for areas in [*(stop.area for stop in group.via or []), goals]:
            count = 1 + len(areas) if group.choose == "random" else fields
            routes[*areas, None, *(group.avoid or []), group.choose] = count
        if group.decides_on_the_way:
            routes["each of", *goals, group.choose] = len(goals) * fields
    for name, group in zip(spec.group_names, spec.settings.groups, strict=True):
        helped = [other for other in spec.settings.groups if other.helped_by and other.helped_by.group == name]
        for team in range(min(group.people, sum(other.people for other in helped))):  # Each has a field to its charge.
            routes["team", name, team] = 1
    site, gates = spec.settings.site, spec.settings.gates
    # Each checkpoint in a row has its own field, for each set of places that some group avoids.
    in_rows = sum(len(gate.area) + 3 for gate in gates if gate.queue_keys and (len(gate.area) > 1 or gate.out_first))
    in_rows += 3 * sum(stair.escalator is not None for stair in site.stairs) + len(site.lifts)
    kinds = len({(*(group.avoid or []), group.conveyance) for group in spec.settings.groups})
    round_smoke = len(routes) * 2 * bool(spec.settings.fire and spec.settings.fire.avoids)
    return (sum(routes.values()) + round_smoke) * (2 if gates else 1) * (2 if site.lifts else 1) + in_rows * kinds


def needed_bytes(spec: ScenarioSpec, cells: float, steps: float, is_flat: bool) -> float:
    measure = spec.settings.measure
    measures = len(measure.lines) / 10 + len(measure.areas) + len(measure.snapshots) / 5
    by_person = spec.people * (PER_PERSON + PER_PERSON_AND_MEASURE * measures)
    per_cell = PER_FLAT_CELL if is_flat and spec.parameters.name == "crowd" else PER_CELL
    by_cell = cells * (per_cell + PER_CELL_AND_ROUTE * _routes(spec))
    return BASELINE + by_cell + by_person + steps * PER_STEP_AND_MEASURE * measures
