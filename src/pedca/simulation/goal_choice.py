"""People weigh their goals by the distance, by what they know, and by what the people in view do."""

import math

import numpy as np

from pedca.arrays import Flags, Floats, Ints, padded
from pedca.engine.clock import Clock, Process
from pedca.engine.processes.routing import cells_or_entrances
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.people.random_streams import PREFERENCE_STREAM, stream
from pedca.simulation.results import GivenGoals
from pedca.site.walls import blocked

SETTING_OUT = 10.0  # metres. This is added to every distance, so that a goal close by is not beyond comparison.
MISJUDGED, CLEARLY_BETTER = 0.05, 1.15
CUT_OFF = 1e4  # metres. A closed gate adds more than this.
VIEW, MOST_IN_VIEW = 10.0, 8  # metres, people
LOOK_EVERY, OPEN_MINDED_FOR = 2.0, 20.0  # seconds
FAMILIAR = 3.0  # A known goal counts as this many times nearer.


def goal_weights(is_known: Flags, follow: float, shares: Floats) -> Floats:
    """Equation 24: weigh each person's goals. `shares` are of the people in view, and all 0 if there are none."""
    swayed = np.where(shares.any(axis=1, keepdims=True), 1 - follow + follow * len(is_known) * shares, 1.0)
    return np.where(is_known, FAMILIAR, 1.0) * np.maximum(swayed, 1e-3)


def _in_view(clock: Clock, viewers: Ints, others: Ints) -> tuple[Ints, Ints]:
    """Return pairs of indices into `viewers` and `others`, for the nearest few on one floor with no wall between."""
    from scipy.spatial import cKDTree

    people, lattice = clock.run.people, clock.model.lattice
    surface = lattice.surface_of(people.cell)
    places = np.column_stack([people.x, people.y, 2 * VIEW * surface])
    nearest = cKDTree(places[others]).query(places[viewers], MOST_IN_VIEW + 1, distance_upper_bound=VIEW)[1]
    viewer, rank = np.nonzero(nearest < len(others))
    other, family = nearest[viewer, rank], clock.population.first_of_family
    is_seen = family[viewers[viewer]] != family[others[other]]
    for number in np.unique(surface[viewers]):
        here = np.flatnonzero(surface[viewers[viewer]] == number)
        walls = lattice.surfaces[number].walls
        is_seen[here] &= ~blocked(walls, places[viewers[viewer[here]], :2], places[others[other[here]], :2])
    return viewer[is_seen], other[is_seen]


def _shares_in_view(clock: Clock, viewers: Ints, routes: list[int]) -> Floats:
    """Return the share of the people in each viewer's sight who are bound for each goal."""
    run, goals = clock.run, clock.environment.goals
    present = run.on_site
    others = present[run.people.start_step[present] <= clock.step]
    leads_to = np.array([[np.isin(goals[route], cells).any() for route in routes] for cells in goals])
    to_go = run.lattice.field[routes][:, run.people.cell[others]].T
    to_go = np.where(leads_to[run.people.route[others]], to_go, np.inf)
    is_bound = np.isfinite(to_go).any(axis=1)
    heads = np.zeros((len(viewers), len(routes)))
    if is_bound.any():
        viewer, other = _in_view(clock, viewers, others[is_bound])
        np.add.at(heads, (viewer, to_go[is_bound].argmin(axis=1)[other]), 1)
    return heads / np.maximum(heads.sum(axis=1, keepdims=True), 1)


class GoalChoice(Process):
    """This process chooses goals for one group. A family's first member on the site chooses for all of it."""

    def __init__(self, group: PlacedGroup, given_goals: GivenGoals) -> None:
        self.group, self.given_goals, self.routes = group, given_goals, list(group.choices.values())
        self._people_seen, self._open_until = 0, np.empty(0)
        self._fields_seen: Floats = np.empty(0)
        self._shares, self._first_distance = np.empty((2, 0, len(self.routes)))
        """Both are by member and goal. The shares are of the last people that the member saw."""

    def _has_changed(self, clock: Clock) -> bool:
        return len(clock.run.people) > self._people_seen or clock.run.lattice.field is not self._fields_seen

    def next_step(self, clock: Clock) -> float:
        return clock.step if self._has_changed(clock) else self.due

    def _meet_newcomers(self, clock: Clock) -> None:
        self._people_seen, group = len(clock.run.people), self.group
        self._members = np.flatnonzero(clock.population.group == group.index)
        random, shape = stream(clock.run.seed, group, PREFERENCE_STREAM), (len(self._members), len(self.routes))
        is_random = group.settings.choose == "random"
        self._bias = random.exponential(size=shape) if is_random else random.lognormal(0, MISJUDGED, shape)
        self._open_until, self._shares = padded(self._open_until, shape[0], np.nan), padded(self._shares, shape[0])
        self._first_distance = padded(self._first_distance, shape[0], SETTING_OUT)
        self._has_own_goal = np.zeros(len(self._members), np.bool_)
        if group.table:
            self._has_own_goal[: len(group.table)] = group.table.filled("goal")

    def _costs(self, clock: Clock, rows: Ints) -> Floats:
        people, settings, model = self._members[rows], self.group.settings, clock.model
        cells = cells_or_entrances(clock, people)
        metres = [model.metres_to_go(clock.run, clock.state, people, route, cells) for route in self.routes]
        distance, is_on_site = np.column_stack(metres) + SETTING_OUT, clock.run.people.entry_step[people] >= 0
        if settings.choose == "random":  # All goals begin alike, and only the distance covered since then counts.
            is_new = np.isnan(self._open_until[rows])
            self._first_distance[rows[is_new]] = np.where(distance < CUT_OFF, distance, SETTING_OUT)[is_new]
            distance /= self._first_distance[rows]
        if settings.follow and is_on_site.any():
            seen = _shares_in_view(clock, people[is_on_site], self.routes)
            self._shares[rows[is_on_site][seen.any(axis=1)]] = seen[seen.any(axis=1)]
        is_known = np.isin(list(self.group.choices), settings.knows or [])
        return distance * self._bias[rows] / goal_weights(is_known, settings.follow or 0.0, self._shares[rows])

    def _choose(self, clock: Clock, rows: Ints) -> None:
        people, routes = self._members[rows], np.array(self.routes)
        costs, is_taken = self._costs(clock, rows), clock.run.people.route[people, None] == routes
        has_set_out = np.isfinite(self._open_until[rows])
        best = (costs / np.where(is_taken & has_set_out[:, None], CLEARLY_BETTER, 1)).argmin(axis=1)
        _, first, family = np.unique(clock.population.first_of_family[people], return_index=True, return_inverse=True)
        best = np.where(np.isfinite(costs[np.arange(len(rows)), best[first[family]]]), best[first[family]], best)
        changes = np.isfinite(costs.min(axis=1)) & (clock.run.people.route[people] != routes[best])
        clock.run.people.route[people[changes]] = routes[best[changes]]
        clock.run.people.closest[people[changes]] = np.inf
        if itinerary := clock.population.itinerary:
            itinerary.route[people[changes], len(self.group.legs) - 1] = routes[best[changes]]

    def act(self, clock: Clock) -> None:
        people, settings = clock.run.people, self.group.settings
        is_new_to_all = self._has_changed(clock)
        if len(people) > self._people_seen:
            self._meet_newcomers(clock)
        members, self._fields_seen = self._members, clock.run.lattice.field
        may_choose = (people.exit_step[members] < 0) & ~self._has_own_goal & ~np.isin(members, list(self.given_goals))
        may_choose &= ~clock.model.goes_round_smoke(clock.run, clock.state, members)
        is_on_last_leg = np.isin(people.route[members], [*self.routes, self.group.any_goal])
        is_under_way = (people.entry_step[members] >= 0) & (people.start_step[members] <= clock.step) & is_on_last_leg
        is_open = may_choose & ~(self._open_until < clock.time)
        if len(rows := np.flatnonzero(may_choose & is_on_last_leg & (is_new_to_all | (is_open & is_under_way)))):
            self._choose(clock, rows)
        lasts = math.inf if settings.choose == "quickest" else OPEN_MINDED_FOR if settings.follow else 0.0
        self._open_until[is_under_way & np.isnan(self._open_until)] = clock.time + min(lasts, 1e12)
        self.due = clock.step + round(LOOK_EVERY / clock.seconds) if is_open.any() else math.inf
