"""This module makes a table of the people who are on the site."""

import math

import numpy as np
import pandas as pd

from pedca.arrays import Array, Floats, Ints
from pedca.devices.lifts import rider_frames
from pedca.engine.clock import Clock, Process
from pedca.simulation.results import of_families_and_wheelchairs
from pedca.simulation.running import ActiveRun
from pedca.site.lattice.cells import NO_CELL


def _ends_of_routes(clock: Clock, people: Ints, routes: Ints) -> Ints:
    """Return the cell that each person would reach if nothing changed, following their field round closed gates."""
    fields, rows = clock.model.fields_followed(clock.run, clock.state, people, routes)
    cells, going = clock.run.people.cell[people], np.arange(len(people))
    while len(going):
        here, row = cells[going], rows[going]
        for links in (clock.model.lattice.links, clock.run.lattice.links):  # An open link is preferred.
            around = np.where(links[here] == NO_CELL, here[:, None], links[here])
            lowest = around[np.arange(len(here)), fields[row[:, None], around].argmin(axis=1)]
            cells[going] = np.where(fields[row, lowest] < fields[row, here], lowest, cells[going])
        for lift in clock.environment.devices.lifts:
            at = np.flatnonzero((cells[going] == here) & np.isin(here, lift.landings))
            lowest = lift.landings[fields[row[at, None], lift.landings].argmin(axis=1)]
            cells[going[at]] = np.where(fields[row[at], lowest] < fields[row[at], here[at]], lowest, here[at])
        going = going[cells[going] != here]
    return cells


def _goals(active: ActiveRun, present: Ints) -> Array:
    clock, names = active.clock, np.full(len(present), "", object)
    routes, goals = clock.run.people.route[present], clock.environment.goals
    if (itinerary := clock.population.itinerary) is not None:
        legs = itinerary.route[present]
        last = legs[np.arange(len(present)), (legs >= 0).sum(axis=1) - 1]
        routes = np.where(routes == clock.population.fallback[present], routes, last)
    ends = np.array([goal[0] for goal in goals])[routes]
    for group in active.scenario.groups:
        members = clock.population.group[present] == group.index
        if len(group.legs[-1].areas) > 1:
            choosing = members & (routes == group.any_goal)
            ends[choosing] = _ends_of_routes(clock, present[choosing], routes[choosing])
        for name, cells in reversed(group.goals.items()):
            names[members & np.isin(ends, cells)] = name
        for name, cells in reversed(group.goals.items()):
            names[members & np.array([np.array_equal(cells, goal) for goal in goals])[routes]] = name
    for row in np.flatnonzero(np.isin(present, list(active.given_goals))):
        route, name = active.given_goals[int(present[row])]
        names[row] = name if routes[row] == route else names[row]
    return names


def _places(clock: Clock) -> Floats:
    return np.column_stack([clock.run.people.x, clock.run.people.y])


class EarlierPlaces(Process):
    """This process notes where everyone is, one step before the clock may stop."""

    def __init__(self, active: ActiveRun) -> None:
        self.gridlock, self.stop_asked_for = active.gridlock, 0
        self.by_step = {-1: _places(active.clock)}
        active.clock.processes.append(self)

    def next_step(self, clock: Clock) -> float:
        stops = (self.stop_asked_for, clock.setup.last_step, self.gridlock.gives_up_at(clock))
        return min((stop - 1 for stop in stops if stop > clock.step and stop - 1 not in self.by_step), default=math.inf)

    def act(self, clock: Clock) -> None:
        self.by_step = {step: places for step, places in self.by_step.items() if step == clock.step - 1}
        self.by_step[clock.step] = _places(clock)


def _device_columns(active: ActiveRun, present: Ints, in_lift: Ints, car: Ints) -> dict[str, Array]:
    """Return what people wait for and what they use. A site without devices has no such columns."""
    clock, checkpoints = active.clock, active.clock.environment.devices.checkpoints
    if not checkpoints:
        return {}
    names, queues = np.array([*(device.name for device in checkpoints), ""], object), clock.state.queues
    customers = queues.customers[present]
    using = names[queues.zones.checkpoint[clock.run.people.cell[present]]]
    using = np.where(clock.time <= customers.served_until, names[customers.admitted_by], using)
    using[in_lift] = np.array([device.lift.name for device in active.cars], object)[car]
    return {"waits_for": np.where(customers.in_the_queue, names[customers.choice], ""), "using": using}


def people_now(active: ActiveRun, earlier: EarlierPlaces) -> pd.DataFrame:
    clock, run, population = active.clock, active.clock.run, active.clock.population
    lattice, tiling = clock.model.lattice, clock.setup.measures.tiling
    riders = rider_frames(active.cars, np.array([clock.step]))
    present = np.sort(np.append(run.on_site, riders["person"]))
    cells, places, entered_at = run.people.cell[present], _places(clock)[present], run.sources.entered_at[present]
    is_new = (run.people.entry_step[present] == clock.step - 1) & (entered_at != NO_CELL)
    before = lattice.points[entered_at]
    before[~is_new] = earlier.by_step.get(clock.step - 1, _places(clock))[present[~is_new]]
    speed, z = np.hypot(*(places - before).T) / clock.seconds, lattice.heights[cells].astype(float)
    in_lift = np.searchsorted(present, riders["person"])
    cells[in_lift], places[in_lift], z[in_lift] = riders["cell"], lattice.points[riders["cell"]], riders["z"]
    speed[np.isin(present, rider_frames(active.cars, np.arange(clock.step - 1, clock.step + 1))["person"])] = 0
    columns = {
        "x": places[:, 0],
        "y": places[:, 1],
        "z": z,
        "floor": np.array(tiling.floors or [""], object)[tiling.floor_of(cells)],
        "group": np.array(active.scenario.spec.group_names, object)[population.group[present]],
        "goal": _goals(active, present),
        "speed": speed,
    }
    columns |= {name: values[present] for name, values in of_families_and_wheelchairs(population).items()}
    columns |= _device_columns(active, present, in_lift, riders["car"])
    return pd.DataFrame(columns, pd.Index(present, name="person"))
