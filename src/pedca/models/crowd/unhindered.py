"""When people would arrive if they were alone, found every gate open and had a lift waiting for them."""

import numpy as np

from pedca.arrays import Floats, Ints, sparse_zeros
from pedca.devices import approaches
from pedca.devices.rules import USUAL_SPEED
from pedca.engine.model import Environment, Itinerary, Model, Population
from pedca.engine.state import Run
from pedca.models.crowd.descent import FreeGround, Walks, descend
from pedca.models.crowd.kernel.slopes import Slopes
from pedca.models.crowd.kernel.state import State


def _lasting_costs(environment: Environment, kept_out_of: Ints | tuple[()] = ()) -> Floats | None:
    """Return the costs of the links that are never open. All others are free."""
    costs = environment.link_costs(environment.gate_costs(0), kept_out_of)
    return None if costs is None else np.where(np.isinf(costs), costs, np.float32(0))


def free_ground(environment: Environment, near_walls: Ints, slowness: Floats, slopes: Slopes) -> FreeGround:
    """The cells `near_walls` have this `slowness`, which shapes a route but slows nobody down."""
    lattice, checkpoints = environment.lattice, environment.devices.checkpoints
    belt = np.zeros((len(lattice) * any(each.escalator for each in checkpoints), 2), np.float32)
    metres, cell_size = sparse_zeros(len(lattice), np.float32), np.float32(lattice.cell)
    metres[near_walls] = cell_size / slowness.astype(np.float32)
    for checkpoint in checkpoints:
        metres[checkpoint.beside] = cell_size / np.float32(approaches.AMONG_THOSE_WHO_WAIT)
        if escalator := checkpoint.escalator:
            on_stairs = slopes.up if escalator.is_upward else slopes.down
            belt[checkpoint.cells] = escalator.horizontal_speed, on_stairs
            speed = escalator.horizontal_speed / USUAL_SPEED + escalator.walking * on_stairs
            metres[checkpoint.cells] = cell_size / np.float32(1 / speed)
    costs = _lasting_costs(environment)
    costs = np.empty((0, 8), np.float32) if costs is None else costs
    return FreeGround(lattice.links, costs, cell_size, metres, belt, slopes)


def _rides(environment: Environment, route: int) -> Floats:
    rides = [np.empty((0, 4))]
    for lift in environment.devices.lifts_for(environment.avoided[route]):
        start, end = np.nonzero(np.isfinite(costs := approaches.ride_costs(lift, environment.lattice.cell)))
        # The time to step in and out is left out, since it takes the place of a part of the walk.
        seconds = [lift.travel_time(height) + lift.door_time for height in lift.levels[end] - lift.levels[start]]
        rides.append(np.column_stack([lift.landings[start], lift.landings[end], costs[start, end], seconds]))
    return np.concatenate(rides)


class UnhinderedWalks:
    def __init__(self, model: Model, ground: FreeGround, run: Run, state: State, population: Population) -> None:
        self.model, self.ground, self.run, self.state, self.population = model, ground, run, state, population
        self.walks_on_escalators = np.zeros(len(population.speed))
        if len(ground.belt):
            self.walks_on_escalators[:] = state.queues.customers.walks

    def _field(self, route: int) -> Floats:
        environment = self.model.environment
        if not (environment.gates or environment.devices.checkpoints):
            return self.run.lattice.field[route]
        return self.model.cached(
            f"unhindered field {route}",
            tuple(np.isinf(environment.gate_costs(0))),
            lambda: self.model.route_field(route, _lasting_costs(environment, environment.kept_out_of(route))),
        )

    def _walk(self, people: Ints, route: int, cells: Ints) -> Walks:
        speeds, on_escalators = self.population.speed[people].astype(float), self.walks_on_escalators[people]
        walks = Walks(people, speeds, on_escalators, cells.astype(np.int64), np.empty(len(people)))
        descend(self.ground, self.state.slopes, self._field(route), _rides(self.model.environment, route), walks)
        return walks

    def _walk_after_stay(self, people: Ints, route: int, cells: Ints, stop: Ints, stayed: Floats) -> Walks:
        """People may cross a stop's area while they stay in it. Assuming that they do never hides lost time."""
        walks = self._walk(people, route, cells)
        for earlier in np.unique(stop[stayed > 0]):
            area, rows = self.model.environment.goals[earlier], np.flatnonzero((stop == earlier) & (stayed > 0))
            from_edge = self._walk(people[rows], route, np.full(len(rows), area[self._field(route)[area].argmin()]))
            walks.seconds[rows] = np.maximum(walks.seconds[rows] - stayed[rows], from_edge.seconds)
        return walks

    def _itinerary(self) -> Itinerary:
        """Return everyone's legs. The last one follows the route on which they ended."""
        final = self.run.people.route
        if (planned := self.population.itinerary) is None:
            one_leg = np.zeros((len(final), 1))
            return Itinerary(final[:, None], one_leg, one_leg + np.inf, final[:, None])
        route, everyone = planned.route.copy(), np.arange(len(final))
        last, wait, ends = (route >= 0).sum(axis=1) - 1, planned.wait.copy(), planned.ends.copy()
        route[everyone, last], wait[everyone, last], ends[everyone, last] = final, 0, np.inf
        return planned._replace(route=route, wait=wait, ends=ends)

    def exit_times(self, starts: Ints, due: Floats) -> Floats:
        """Return the times of those who have arrived, and NaN for the others."""
        time, cell = np.where(self.run.people.exit_step >= 0, due, np.nan), starts.copy()
        stop, stayed = np.zeros(len(due), np.int32), np.zeros(len(due))
        for routes, waits, ends in zip(*(column.T for column in self._itinerary()[:3]), strict=True):
            goes = (routes >= 0) & (time < ends)
            for route in np.unique(routes[goes]).tolist():
                people = np.flatnonzero(goes & (routes == route))
                walks = self._walk_after_stay(people, route, cell[people], stop[people], stayed[people])
                arrival = time[people] + walks.seconds
                is_made = ~(arrival > ends[people])  # Those who would be late leave the stop out.
                people, arrival = people[is_made], arrival[is_made]
                time[people] = np.minimum(arrival + waits[people], ends[people])
                cell[people], stop[people], stayed[people] = walks.cell[is_made], route, time[people] - arrival
        return time
