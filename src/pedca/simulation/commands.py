"""A user steers a run with these commands. A command is checked in full before it changes anything."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Ints
from pedca.engine.carry_over import carry_over
from pedca.engine.gates import Commanded, Gate, history_of
from pedca.engine.processes.routing import take_fallbacks
from pedca.errors import InputError, suggestion
from pedca.files.documents import Document
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.assistance import charges_by_helpers
from pedca.scenario.people.groups import PlacedGroup, index_among
from pedca.scenario.people.population import draw_newcomers
from pedca.scenario.people.routes import Routes, informed_share
from pedca.simulation.running import ActiveRun, whole_number


class Commands:
    """This carries out a user's commands between two steps, and keeps their log."""

    def __init__(self, active: ActiveRun) -> None:
        self.active, self.clock = active, active.clock
        self.log: list[dict[str, Any]] = []

    def _conclude(self, **entry: Any) -> None:
        """Log a command that has been carried out, and let the run's processes respond to it."""
        active, clock = self.active, self.clock
        self.log.append({"time": round(clock.time, 9), **entry})
        active.scenario = replace(active.scenario, setup=clock.setup)
        active.gridlock.restart(clock)
        commanded = [gate.schedule for gate in clock.environment.gates if isinstance(gate.schedule, Commanded)]
        active.gridlock.ends_run = all(schedule.is_open(clock.time) for schedule in commanded)
        clock.let_processes_act()

    def _check_running(self, command: str) -> None:
        if (status := self.clock.status) != "running":
            hint = " For a later wave, give the scenario a group with a delay." * (command == "add_people")
            raise InputError(f'{command}: the run ended at {self.clock.time:g} s, with the status "{status}".{hint}')

    def _cells(self, command: str, areas: list[str], role: str) -> Ints:
        if not all(isinstance(area, str) for area in areas):
            raise InputError(f"{command}: the {role} should be the name of an area, but is {areas[0]!r}.")
        diagnostics = Diagnostics(Document(Path(command), {}))
        named = NamedAreas(self.active.scenario.plan, self.clock.model.lattice, diagnostics)
        named.landings = {lift.name: lift.landings for lift in self.clock.environment.devices.lifts}
        cells = (named.sealed if role == "gate" else named.cells)(areas, (), role)
        diagnostics.stop_if_refused()
        return cells

    def _gates_with_own_for(self, area: str) -> list[Gate]:
        """Return the gates, with this area taken out of the scenario's gates and given its own, which comes last."""
        clock, gates = self.clock, self.clock.environment.gates
        cells, others = self._cells("set_gate", [area], "gate"), []
        for gate in gates:
            if area not in gate.areas:
                others.append(gate)
            elif rest := [name for name in gate.areas if name != area]:
                others.append(replace(gate, cells=self._cells("set_gate", rest, "gate"), areas=tuple(rest)))
        so_far = history_of([gate.schedule for gate in gates if area in gate.areas], clock.time)
        return [*others, Gate((area,), cells, so_far, clock.model.lattice.links)]

    def set_gate(self, area: str, is_open: bool) -> None:
        clock, gates = self.clock, self.clock.environment.gates
        if not isinstance(is_open, bool | np.bool_):
            raise InputError(f"set_gate: open should be True or False, but is {is_open!r}.")
        if isinstance(area, str) and (members := self.active.scenario.plan.members_of(area)) not in ([], [area]):
            for member in members:
                self.set_gate(member, is_open)
            return
        commanded = {gate.areas[0]: gate for gate in gates if isinstance(gate.schedule, Commanded)}
        gate = commanded.get(area) if isinstance(area, str) else None
        if gate and gate.schedule.is_open(clock.time) == is_open:
            return
        self._check_running("set_gate")
        if gate is None:
            carry_over(clock, clock.setup.with_environment(gates=self._gates_with_own_for(area)), clock.population)
            gate = clock.environment.gates[-1]
        # The list of gates belongs to this run by now. The model's tables hold, since the gate's cells are the same.
        gates, schedule = clock.environment.gates, gate.schedule
        assert isinstance(schedule, Commanded)
        if schedule.is_open(clock.time) != is_open:
            gates[gates.index(gate)] = replace(gate, schedule=Commanded((*schedule.changes, clock.time)))
        self.active.gates.due = clock.step
        self._conclude(command="set_gate", area=area, open=bool(is_open))

    def _check_people(self, people: Ints) -> None:
        everyone = self.clock.run.people
        for person in people[(people < 0) | (people >= len(everyone))][:1]:
            raise InputError(f"set_goal: there is no person {person}. They are numbered from 0 to {len(everyone) - 1}.")
        for person in people[everyone.exit_step[people] >= 0][:1]:
            left_at = everyone.exit_step[person] * self.clock.seconds
            raise InputError(f"set_goal: person {person} has already left, at {left_at:g} s.")

    def set_goal(self, people: Ints, area: str) -> None:
        clock, active, setup = self.clock, self.active, self.clock.setup
        self._check_running("set_goal")
        cells, environment, population = self._cells("set_goal", [area], "goal"), clock.environment, clock.population
        self._check_people(people)
        routes = Routes(list(environment.goals), list(environment.avoided), set(environment.quickest))
        route = np.zeros(len(people), np.int32)
        for group in (active.scenario.groups[index] for index in np.unique(population.group[people])):
            number = routes.number(cells, environment.avoided[group.any_goal])
            route[population.group[people] == group.index] = number
            routes.quickest.update([number] if informed_share(group.settings) else [])
        routes.add_routes_on_foot(environment.devices.landings)
        if len(routes.goals) > len(environment.goals) or len(routes.quickest) > len(environment.quickest):
            quickest = tuple(sorted(routes.quickest))
            setup = setup.with_environment(goals=routes.goals, avoided=routes.avoided, quickest=quickest)
        cut_off = np.isinf(setup.fields_at(clock.time))
        from_sources = np.stack([cut_off[:, source].any(axis=1) for source in [*setup.sources, cells[:0]]], axis=1)
        stranded = np.where(
            clock.run.people.entry_step[people] < 0,
            from_sources[route, population.queue[people]],
            cut_off[route, clock.run.people.cell[people]],
        )
        for person in people[stranded][:1]:
            others = f", nor for {stranded.sum() - 1:,} more" * int(stranded.sum() > 1)
            raise InputError(f'set_goal: there is no way to "{area}" for person {person}{others}. No goal was changed.')
        goals = {person: (number, area) for person, number in zip(people.tolist(), route.tolist(), strict=True)}
        is_new = np.array([active.given_goals.get(person) != goal for person, goal in goals.items()], np.bool_)
        people, route = people[is_new], route[is_new]
        if not len(people):
            return
        if setup is not clock.setup:
            carry_over(clock, setup, population)
        clock.run.people.route[people], clock.run.people.closest[people] = route, np.inf
        if population.itinerary:
            population.itinerary.route[people] = population.itinerary.area[people] = -1
            population.itinerary.route[people, 0] = route
        clock.model.redirect(clock.run, clock.state, people)
        active.given_goals |= goals
        self._conclude(command="set_goal", area=area, people=people.tolist())

    def _group(self, name: str | int) -> PlacedGroup:
        groups = {group.name: group for group in self.active.scenario.groups}
        if not isinstance(name, str):
            return list(groups.values())[whole_number(name, "add_people: a group's number", 0, len(groups) - 1)]
        if name not in groups:
            raise InputError(f'add_people: there is no group "{name}". {suggestion(name, groups)}')
        return groups[name]

    def add_people(self, name: str | int, count: int) -> Ints:
        clock, before = self.clock, len(self.clock.run.people)
        self._check_running("add_people")
        group, count = self._group(name), whole_number(count, "add_people: the count", 0, limits.PEOPLE - before)
        if group.settings.has_positions or group.settings.goal is None:
            lacks = "a start area or a source" if group.settings.has_positions else "a goal of its own"
            raise InputError(f'add_people: the group "{group.name}" needs {lacks}. Such a group may have a count of 0.')
        if group.settings.helped_by or group.index in charges_by_helpers(self.active.scenario.groups):
            raise InputError(
                f'add_people: the group "{group.name}" helps or is helped, so it cannot grow during a run. '
                "Helpers who come later can have a delay, or a source with a rate."
            )
        if np.isinf(clock.run.lattice.field[group.any_goal, group.cells]).any():
            raise InputError(
                f'add_people: the group "{group.name}" has no way to its goal from all of where it enters.'
            )
        sources, newcomers = list(clock.setup.sources), np.arange(before, before + count)
        entering = replace(group, queue=index_among(sources, group.cells))
        if count:
            drawn = draw_newcomers(entering, count, clock.population, clock.model, clock.run.seed, clock.time)
            population = clock.population.followed_by(replace(drawn, due=drawn.due + clock.time))
            carry_over(clock, replace(clock.setup, sources=sources), population)
            take_fallbacks(clock, newcomers)
            clock.model.redirect(clock.run, clock.state, newcomers)
            self._conclude(command="add_people", group=group.name, count=count, first_person=before)
        return newcomers
