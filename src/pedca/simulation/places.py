"""The cells of a scenario's named areas, and its gates."""

import math

import numpy as np

from pedca.arrays import Ints
from pedca.engine.gates import Cycle, Gate, Timetable
from pedca.errors import suggestion
from pedca.files.documents import Key
from pedca.scenario import schema
from pedca.scenario.findings import Findings
from pedca.site.areas import cells_of, sealing_cells
from pedca.site.lattice import Lattice
from pedca.site.plan import Plan


class Places:
    def __init__(self, plan: Plan, lattice: Lattice, findings: Findings) -> None:
        self.plan, self.lattice, self.findings = plan, lattice, findings
        self._cells: dict[str, Ints] = {}

    def _one(self, name: str, key: Key, role: str) -> Ints:
        if name == schema.EVERYWHERE and role == "start" and name not in self.plan.areas:
            return np.arange(len(self.lattice))
        if name not in self.plan.areas:
            self.findings.refuse(
                key, f'the {role} "{name}" is no area of the site. {suggestion(name, self.plan.areas)}'
            )
            return np.empty(0, np.int64)
        area = self.plan.areas[name]
        if name not in self._cells:
            self._cells[name] = cells_of(self.lattice, area, self.plan.free)
        if not len(self._cells[name]):
            where = "outside the site, or inside an obstacle"
            if area.intersection(self.plan.free).area > 0:
                where = f"in a place too narrow for cells of {self.lattice.cell:.3g} m"
            self.findings.refuse(
                key, f'the {role} "{name}", at ({area.centroid.x:g}, {area.centroid.y:g}), lies {where}.'
            )
        return self._cells[name]

    def cells(self, names: list[str], key: Key, role: str) -> Ints:
        return np.unique(np.concatenate([self._one(name, key, role) for name in names]))

    def sealed(self, names: list[str], key: Key, role: str) -> Ints:
        """The areas' cells, and enough beside them that nobody can step across without entering."""
        found: list[Ints] = [np.empty(0, np.int64)]
        for name in names:
            if len(cells := self._one(name, key, role)):
                found.append(sealing_cells(self.lattice, self.plan.areas[name], cells))
        return np.unique(np.concatenate(found))

    def gate(self, settings: schema.Gate, key: Key, seconds: float) -> Gate:
        schedule = _schedule(settings)
        if isinstance(schedule, Cycle):
            shortest = min(schedule.open_for, schedule.period - schedule.open_for)
        else:
            shortest = np.diff(schedule.changes).min(initial=math.inf)
        if shortest < seconds - 1e-9:
            cause = (
                f"the gate stays open or closed for only {shortest:g} s, which is less than a step of {seconds:.3g} s."
            )
            self.findings.refuse(key, cause)
        return Gate(self.sealed(settings.area, (*key, "area"), "gate"), schedule, self.lattice.links)


def _schedule(settings: schema.Gate) -> Timetable | Cycle:
    if settings.cycle:
        return Cycle(settings.cycle.open, settings.cycle.open + settings.cycle.closed, settings.cycle.offset)
    changes: list[float] = []
    for opens, closes in sorted(
        (opens, math.inf if closes is None else closes) for opens, closes in settings.open or []
    ):
        if changes and opens <= changes[-1]:
            changes[-1] = max(changes[-1], closes)
        else:
            changes += [opens, closes]
    return Timetable(tuple(time for time in changes if time < math.inf))
