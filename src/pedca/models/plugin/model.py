"""A plug-in's step consists of the engine's own parts, round a call of the plug-in's `move`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pedca import plugins
from pedca.arrays import Array, Flags, Floats, Ints
from pedca.engine.model import Model, Population
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import ANY_NUMBER, admit, end_step, may_step, record
from pedca.errors import InputError
from pedca.fields.eikonal import eikonal_field
from pedca.fields.headings import LINK_DIRECTIONS, LINK_VECTORS
from pedca.jit import kernel
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import blocked

STANDING_SPEED = 0.1  # m/s


@dataclass
class State:
    plugin: plugins.Model
    free_speed: Floats
    field: Floats
    """This field is in metres."""
    opened_step: int = -1
    """A step whose `move` failed must not admit or record again."""


@kernel
def _open_step(run: Run, until: int, capacity: int) -> bool:
    goes_on = may_step(run, until)
    if goes_on:
        admit(run, capacity, 1.0)
        record(run)
    return goes_on


@kernel
def _end_step(run: Run) -> None:
    end_step(run)


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


class Plugin(Model):
    persistent = ()

    @cached_property
    def walls(self) -> Floats:
        return np.unique(self.lattice.walls.segments, axis=0)

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return eikonal_field(self.lattice.links, goal, costs)

    def initial_state(self, run: Run, population: Population) -> State:
        return State(self.parameters.plugin(self.parameters, self.lattice.cell), population.speed, np.empty(0))

    def reroute(self, run: Run, state: State, time: float) -> None:
        state.field = run.lattice.field * self.lattice.cell

    def resume(self, run: Run, population: Population, earlier: State) -> State:
        return State(earlier.plugin, population.speed, run.lattice.field * self.lattice.cell, earlier.opened_step)

    def _directions(self, run: Run, routes: Ints, cells: Ints) -> Floats:
        """Return the steepest link, averaged with those beside it. A mean of all would cancel on a ridge."""
        around, field = run.lattice.links[cells], run.lattice.field
        falls = np.where(around == NO_CELL, 0, field[routes, cells][:, None] - field[routes[:, None], around])
        falls = np.nan_to_num(falls, posinf=0, neginf=0).clip(0) / np.hypot(*LINK_VECTORS.T)
        summed = (falls * (LINK_DIRECTIONS[falls.argmax(axis=1)] @ LINK_DIRECTIONS.T > 0.5)) @ LINK_DIRECTIONS
        return summed / np.maximum(np.hypot(*summed.T), 1e-12)[:, None]

    def _situation(self, run: Run, state: State) -> plugins.Situation:
        people, step, present = run.people, int(run.counts[CURRENT_STEP]), run.on_site
        has_started = people.start_step[present] <= step
        places = np.column_stack([people.x[present], people.y[present]])
        moving = present[has_started]
        with np.errstate(invalid="ignore"):
            directions = self._directions(run, people.route[moving], people.cell[moving])
        arrays = {
            "person": moving,
            "cell": people.cell[moving],
            "position": places[has_started],
            "free_speed": state.free_speed[moving],
            "route": people.route[moving],
            "direction": directions,
            "others": places[~has_started],
            "field": state.field,
            "neighbours": run.lattice.links,
            "occupants": run.lattice.occupants,
            "centres": self.lattice.points,
            "heights": self.lattice.heights,
            "walls": self.walls,
        }
        random = np.random.default_rng([run.seed, step])
        return plugins.Situation(step * self.traits.step, random, **{k: _read_only(v) for k, v in arrays.items()})

    def _fault(self, now: plugins.Situation, cause: str) -> InputError:
        return InputError(f'the model "{self.parameters.name}", at {now.time:g} s: {cause}')

    def _cells_walked_to(self, now: plugins.Situation, paths: Array) -> Ints:
        if paths.dtype.kind not in "iu" or paths.ndim not in (1, 2) or len(paths) != len(now.person):
            cause = f"move should return a cell for each of {len(now.person)} people, as whole numbers"
            raise self._fault(now, f"{cause}, but gave {paths.dtype} in the shape {paths.shape}.")
        cells, everyone = now.cell, np.arange(len(paths))
        for onward in paths.reshape(len(paths), -1).T:
            is_linked = (onward == cells) | ((now.neighbours[cells] == onward[:, None]).any(axis=1) & (onward >= 0))
            for row in everyone[~is_linked | np.isinf(now.field[now.route, np.where(is_linked, onward, 0)])][:1]:
                cause = f"person {now.person[row]} cannot move from cell {cells[row]} to {onward[row]}"
                raise self._fault(now, f"{cause}, which is no open neighbour with a way to their goal.")
            cells = np.where(now.field[now.route, cells] == 0, cells, onward)
        occupants = now.occupants.copy()
        np.subtract.at(occupants, now.cell, 1)
        np.add.at(occupants, cells, 1)
        for cell in cells[occupants[cells] > (self.traits.capacity or ANY_NUMBER)][:1]:
            raise self._fault(now, f"{occupants[cell]} people are in cell {cell}, which holds {self.traits.capacity}.")
        return cells

    def _cells_under(self, now: plugins.Situation, places: Array) -> tuple[Ints, Flags]:
        """Follow the links toward each place. Return the cells reached, and who may go there."""
        if places.dtype.kind not in "iuf" or places.shape != now.position.shape or not np.isfinite(places).all():
            raise self._fault(now, f"move should return a finite x and y for each of {len(now.person)} people.")
        cells, allowed = now.cell.copy(), ~blocked(self.lattice.walls, now.position, places)
        going = np.flatnonzero(allowed)
        while len(going := going[now.field[now.route[going], cells[going]] > 0]):
            here = cells[going]
            around = np.column_stack([here, self.lattice.links[here]])
            gaps = np.linalg.norm(now.centres[around] - places[going, None], axis=2)
            nearest = np.where(around == NO_CELL, np.inf, gaps).argmin(axis=1)
            cells[going] = onward = around[np.arange(len(here)), nearest]
            is_open = (nearest == 0) | (now.neighbours[here, nearest - 1] != NO_CELL)
            allowed[going] = is_open & np.isfinite(now.field[now.route[going], onward])
            going = going[allowed[going] & (nearest > 0)]
        return cells, allowed

    def _move(self, run: Run, state: State) -> None:
        now, people = self._situation(run, state), run.people
        if not len(now.person):
            return
        answer = np.asarray(state.plugin.move(now))
        if self.traits.continuous:
            cells, allowed = self._cells_under(now, answer)
            cells, places = np.where(allowed, cells, now.cell), np.where(allowed[:, None], answer, now.position)
        else:
            cells = self._cells_walked_to(now, answer)
            places = now.centres[cells]
        np.subtract.at(run.lattice.occupants, now.cell, 1)
        np.add.at(run.lattice.occupants, cells, 1)
        people.walked[now.person] += np.hypot(*(places - now.position).T) > STANDING_SPEED * self.traits.step
        people.cell[now.person], people.x[now.person], people.y[now.person] = cells, *places.T

    def step_until(self, run: Run, state: Any, until: int, threads: int) -> None:
        capacity = self.traits.capacity or ANY_NUMBER
        while state.opened_step == run.counts[CURRENT_STEP] or _open_step(run, until, capacity):
            state.opened_step = int(run.counts[CURRENT_STEP])
            self._move(run, state)
            _end_step(run)


MODEL = Plugin
