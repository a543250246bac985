"""This process sends helpers to the people who cannot move alone, and starts each team once it is ready."""

import math
from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Array, Floats, Ints, padded
from pedca.devices.orders import NONE
from pedca.engine.clock import Clock, Process
from pedca.engine.conveyances import bulks
from pedca.engine.gates import first_step_from
from pedca.engine.setup import Setup
from pedca.engine.state import INCAPACITATED, LAST_PROGRESS, NEVER, NOBODY
from pedca.engine.teams import CHARGE, FETCHES, HELD, JOINS, NO_DUTY, ON_CALL, PREPARES
from pedca.scenario.people.assistance import charges_by_helpers, distances_from
from pedca.scenario.people.distributions import draw_times
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.people.random_streams import PREPARATION_STREAM, stream
from pedca.simulation.results import GivenGoals

REACH = 0.6  # metres beyond a charge's bulk. Each further helper may stand this much farther off, or lag by as much.
SLACK = 1.5  # metres beyond that
SIGN_OF_LIFE = 100  # steps. A preparation reports progress this often, so that a long one is no gridlock.


@dataclass
class Job:
    charge: int
    route: int
    """This route leads to the charge."""
    helpers: list[int] = field(default_factory=list)
    sets_off_at: float = math.inf
    """This step is known once the whole team is there."""
    is_under_way: bool = False


@dataclass
class Staff:
    """One group of helpers has these people to help."""

    group: PlacedGroup
    helpers: Ints
    waiting: list[int]
    """Nobody has been sent to these people yet."""
    spare_routes: list[int]
    jobs: list[Job] = field(default_factory=list)


def with_routes_for_helpers(setup: Setup, groups: list[PlacedGroup]) -> tuple[Setup, dict[int, list[int]]]:
    """Return a setup for one run, and by group of helpers the routes that it adds.

    Each job borrows a route and moves its goal, so the floor fields are as many as the teams, and not the charges.
    """
    environment, added = setup.model.environment, {}
    goals, avoided = list(environment.goals), list(environment.avoided)
    for index, helped in charges_by_helpers(groups).items():
        count = min(groups[index].settings.people, sum(group.settings.people for group in helped))
        added[index] = list(range(len(goals), len(goals) + count))
        goals += [helped[0].cells[:1]] * count
        avoided += [avoided[groups[index].any_goal]] * count
    return setup.with_environment(goals=goals, avoided=avoided) if added else setup, added


class Assistance(Process):
    """A free helper joins a team that is short before they begin another, so no two teams wait for each other."""

    def __init__(
        self, clock: Clock, groups: list[PlacedGroup], routes: dict[int, list[int]], given_goals: GivenGoals
    ) -> None:
        population, everyone = clock.population, len(clock.population.group)
        self.given_goals, self.staffs = given_goals, list[Staff]()
        self.needed, self.trips = population.extras["helpers_needed"].astype(np.int32), np.zeros(everyone, np.int32)
        self.preparation, self.reached_at = np.zeros(everyone), np.full(everyone, np.nan)
        self.first_helper = np.full(everyone, NOBODY, np.int32)
        self.bulk = bulks(population.extras.get("width", np.zeros(everyone)))
        self.earliest = clock.run.people.start_step.copy()
        for index, helped in charges_by_helpers(groups).items():
            charges = np.flatnonzero(np.isin(population.group, [group.index for group in helped]))
            helpers = np.flatnonzero(population.group == index)
            self.staffs.append(Staff(groups[index], helpers, charges.tolist(), routes[index]))
            clock.state.teams.duty[helpers], clock.state.teams.duty[charges] = ON_CALL, CHARGE
            clock.run.people.start_step[charges] = HELD
            self._keep_to_lifts(clock, charges, True)
            for group in helped:
                assert group.settings.helped_by
                members, random = population.group == group.index, stream(clock.run.seed, group, PREPARATION_STREAM)
                self.preparation[members] = draw_times(group.settings.helped_by.prepare, group.settings.people, random)
        clock.state.teams.own_speed = population.speed
        clock.state.teams.slack = SLACK + self.bulk + REACH * self.needed
        self._helpers = np.concatenate([staff.helpers for staff in self.staffs])
        self._fields_seen: Floats = np.empty(0)
        self._seen = b""

    def _news(self, clock: Clock) -> bytes:
        """Return a value that changes when a helper starts, arrives or is done, or someone is incapacitated."""
        duties = np.minimum(clock.state.teams.view(np.ndarray)["duty"][self._helpers], JOINS)
        is_ready = self._is_ready(clock, self._helpers)
        return duties.tobytes() + is_ready.tobytes() + clock.run.counts[INCAPACITATED].tobytes()

    def _is_ready(self, clock: Clock, helpers: Ints) -> Array:
        """Return who has been under way for a step. The kernel pauses after that one, whatever the slicing."""
        people = clock.run.people.view(np.ndarray)[helpers]
        return np.asarray((people["start_step"] < clock.step) & (people["entry_step"] >= 0))

    def next_step(self, clock: Clock) -> float:
        has_news = clock.run.lattice.field is not self._fields_seen or self._news(clock) != self._seen
        return clock.step if has_news else self.due

    def _keep_to_lifts(self, clock: Clock, people: Ints | int, keeps: bool) -> None:
        """Stop these people from giving up on a lift, which would split a team."""
        if len(customers := clock.state.queues.customers):
            customers.keeps_to_lifts[people], customers.skips_lifts_on[people] = keeps, NONE

    def _give_duty(self, clock: Clock, helper: int, duty: int, route: int) -> None:
        clock.state.teams.duty[helper] = duty
        clock.state.walkers.free_speed[helper] = clock.population.speed[helper]
        clock.run.people.route[helper], clock.run.people.closest[helper] = route, np.inf
        clock.model.redirect(clock.run, clock.state, np.array([helper]))
        self._keep_to_lifts(clock, helper, duty != NO_DUTY)

    def _dismiss(self, clock: Clock, helper: int) -> None:
        """Send a helper to their own goal, or to the nearest of their group if that one has shut."""
        route = self.given_goals[helper][0] if helper in self.given_goals else clock.population.route[helper]
        is_cut_off = np.isinf(clock.run.lattice.field[route, clock.run.people.cell[helper]])
        self._give_duty(clock, helper, NO_DUTY, clock.population.fallback[helper] if is_cut_off else route)

    def _close(self, clock: Clock, staff: Staff, job: Job) -> None:
        """End a job. A charge who is not out stays where they are, and waits for another team."""
        people = clock.run.people
        clock.state.teams.duty[job.helpers] = ON_CALL
        staff.jobs.remove(job)
        staff.spare_routes.append(job.route)
        if people.exit_step[job.charge] < 0 and people.start_step[job.charge] != NEVER:
            people.start_step[job.charge] = HELD
            staff.waiting.append(job.charge)

    def _review(self, clock: Clock, staff: Staff, job: Job, able: int) -> None:
        """Close a job that is done, or that cannot go on."""
        people, duty = clock.run.people, clock.state.teams.duty
        if people.exit_step[job.charge] >= 0:
            job.helpers = [each for each in job.helpers if duty[each] != ON_CALL and people.start_step[each] != NEVER]
            is_over = not job.helpers
        else:
            is_cut_off = not job.is_under_way and (
                np.isinf(clock.run.lattice.field[job.route, people.cell[job.helpers]]).any()
                or (len(job.helpers) < self.needed[job.charge] and able < self.needed[job.charge])
            )
            is_over = is_cut_off or (people.start_step[[job.charge, *job.helpers]] == NEVER).any()
        if is_over:
            self._close(clock, staff, job)

    def _open_job(self, clock: Clock, staff: Staff, helper: int, able: int) -> Job | None:
        """Begin a job for the person whom this helper can reach soonest, among those who can still be taken out."""
        people, waiting = clock.run.people, np.array(staff.waiting, np.int64)
        has_a_way = np.isfinite(clock.run.lattice.field[people.route[waiting], people.cell[waiting]])
        waiting = waiting[has_a_way & (people.start_step[waiting] != NEVER) & (self.needed[waiting] <= able)]
        if not len(waiting):
            return None
        walks = distances_from(people.cell[[helper]], staff.group.any_goal, clock.environment, clock.time)
        charge = int(waiting[walks[people.cell[waiting]].argmin()])
        if np.isinf(walks[people.cell[charge]]):
            return None
        staff.waiting.remove(charge)
        staff.jobs.append(job := Job(charge, staff.spare_routes.pop()))
        clock.setup.move_goal(clock.run, clock.state, job.route, people.cell[[charge]], clock.time)
        return job

    def _send(self, clock: Clock, job: Job, helper: int) -> None:
        job.helpers.append(helper)
        clock.state.teams.charge[helper], clock.state.teams.route[helper] = job.charge, job.route
        self._give_duty(clock, helper, FETCHES, job.route)

    def _dispatch(self, clock: Clock, staff: Staff, able: Ints) -> None:
        people, duty = clock.run.people, clock.state.teams.duty
        free = able[self._is_ready(clock, able) & (duty[able] < FETCHES)].tolist()
        while free:
            if job := next((job for job in staff.jobs if self._is_short(job)), None):
                walks = clock.run.lattice.field[job.route, people.cell[free]]
                if np.isfinite(walks.min()):
                    self._send(clock, job, free.pop(int(walks.argmin())))
                    continue
            helper = free.pop(0)
            if staff.spare_routes and (job := self._open_job(clock, staff, helper, len(able))):
                self._send(clock, job, helper)
            elif duty[helper] != NO_DUTY:
                self._dismiss(clock, helper)

    def _is_short(self, job: Job) -> bool:
        return not job.is_under_way and len(job.helpers) < self.needed[job.charge]

    def _prepare(self, clock: Clock, job: Job) -> None:
        """Begin the preparation once the whole team is there, and set off when it is over."""
        teams, charge, helpers = clock.state.teams, job.charge, np.array(job.helpers)
        is_there = teams.duty[helpers] == PREPARES
        teams.reach[helpers[~is_there]] = self.bulk[charge] + REACH * (1 + is_there.sum())
        if job.sets_off_at == math.inf and is_there.sum() == self.needed[charge]:
            self.reached_at[charge], self.first_helper[charge] = clock.time, job.helpers[0]
            prepared = first_step_from(clock.time + self.preparation[charge], clock.seconds)
            job.sets_off_at = max(prepared, self.earliest[charge])
        if job.sets_off_at < math.inf:
            clock.run.counts[LAST_PROGRESS] = clock.step
        if job.sets_off_at <= clock.step:
            job.is_under_way, teams.duty[helpers], clock.run.people.start_step[charge] = True, JOINS, clock.step
            self.trips[helpers] += 1

    def act(self, clock: Clock) -> None:
        people, self.due = clock.run.people, math.inf
        for staff in self.staffs:
            able = staff.helpers[(people.exit_step[staff.helpers] < 0) & (people.start_step[staff.helpers] != NEVER)]
            for job in list(staff.jobs):
                self._review(clock, staff, job, len(able))
            self._dispatch(clock, staff, able)
            for job in staff.jobs:
                if not job.is_under_way:
                    self._prepare(clock, job)
                if not job.is_under_way and job.sets_off_at < math.inf:
                    self.due = min(self.due, job.sets_off_at, clock.step + SIGN_OF_LIFE)
        self._fields_seen, self._seen = clock.run.lattice.field, self._news(clock)

    def results(self, clock: Clock) -> dict[str, Array]:
        everyone = len(clock.run.people)
        return {
            "helpers_needed": padded(self.needed, everyone),
            "reached_time": padded(self.reached_at, everyone, np.nan),
            "helper": padded(self.first_helper, everyone, NOBODY),
            "trips": padded(self.trips, everyone),
        }
