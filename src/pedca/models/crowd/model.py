import math
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pedca.arrays import Array, Flags, Floats, Ints, Records, in_chunks, padded
from pedca.devices import approaches
from pedca.devices.orders import NONE
from pedca.devices.tables import PERSISTENT, note_schedules, start_queues, zones_of
from pedca.engine.cells import CELL_RECORD, PARTS_OF_A_CELL, UNREACHABLE, jump_table, store_field
from pedca.engine.conveyances import bulks
from pedca.engine.gates import has_one_cost
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import CURRENT_STEP, NEVER, Run, records
from pedca.engine.teams import MEMBER
from pedca.fields.eikonal import eikonal_field
from pedca.hazards.exposure import exposure_results, start_exposure
from pedca.hazards.fire import NO_POINT
from pedca.measures.bottlenecks import queues_at_passages
from pedca.models.crowd.caps import caps_of
from pedca.models.crowd.kernel.delays import LATEST, blocks_of, start_observations
from pedca.models.crowd.kernel.ground import ground_of, lines_in_buckets
from pedca.models.crowd.kernel.neighbours import start_search
from pedca.models.crowd.kernel.pairs import start_pairs
from pedca.models.crowd.kernel.passages import start_passing
from pedca.models.crowd.kernel.quickest_paths import close_paths, start_paths
from pedca.models.crowd.kernel.slopes import (
    Slopes,
    cosines_of,
    gradient_of,
    seatway_flags,
    slopes_for,
    slow_by_slope,
)
from pedca.models.crowd.kernel.smoke_paths import FIELDS_A_ROUTE, OUTDATED, UNUSED, start_smoke_paths, widest_routes
from pedca.models.crowd.kernel.state import WALKER, State, new_scratch
from pedca.models.crowd.kernel.step import advance
from pedca.models.crowd.kernel.stops import NOT_WAITING, leave_stops, stops_for
from pedca.models.crowd.kernel.wall_lists import SEEN_WITHIN, list_walls_by_block
from pedca.models.crowd.parameters import SHYEST, TIME_STEP, Parameters
from pedca.models.crowd.rules import Constants
from pedca.models.crowd.rules.ground import slowness_near_walls
from pedca.models.crowd.unhindered import UnhinderedWalks, free_ground
from pedca.site.lattice.passages import passages_of
from pedca.site.lattice.rasterise import SMALLEST_BUCKET
from pedca.site.walls import clearances

STANDING_APART = 0.4  # metres


def _bytes_of(cells: Records) -> Array:
    """View the cells as plain bytes, which numpy copies far faster than records."""
    return np.asarray(cells).view(np.dtype((np.void, CELL_RECORD.itemsize)))


def _joined(*parts: Records, spare: int = 0) -> Records:
    """Join the fields, and leave room for some more, which take no memory until they are made."""
    filled = sum(map(len, parts))
    joined = np.empty((filled + spare, parts[0].shape[1]), _bytes_of(parts[0]).dtype)
    np.concatenate([_bytes_of(part) for part in parts], out=joined[:filled])
    return joined.view(CELL_RECORD, np.recarray)


class RouteTables(NamedTuple):
    """These tables follow from the routes' fields, as the gates stand."""

    cells: Records
    approaches: Records
    options: Records


class Crowd(Model):
    advance = advance
    counts_occupants = False
    persistent = (
        "walkers",
        *(f"stops.{name}" for name in ("leg", "until", "visitors", "holder", "free")),
        "observations.seen_at",
        "observations.crowd",
        "paths.delay",
        "passing.counts",
        "passing.has_passed",
        *(f"queues.{name}" for name in PERSISTENT),
        "precedence",
        "teams",
        "peak_load",
        "exposure.people",
        "queues.smoke_field",
        *(f"smoke.{name}" for name in ("paths.delay", "worst_at", "news", "made_for", "people")),
    )

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        lattice = self.lattice
        clearance = clearances(lattice.walls, lattice.points, SEEN_WITHIN, lattice.levels).astype(np.float32)
        self._near_walls = np.flatnonzero(clearance < SHYEST).astype(np.int32)
        self._clearance_there = clearance[self._near_walls]
        self.gradient, self._seatways = gradient_of(self.lattice), seatway_flags(self.lattice)
        special = [environment.devices.guarded, *(gate.cells for gate in environment.gates), *environment.avoided]
        special.append(lattice.portal_cells())
        self.clearance_and_jump, self.jumps = jump_table(self.lattice.links, clearance, np.concatenate(special))
        self.passages = passages_of(self.lattice, environment.exits)
        # Marking the cells near each passage is slow, and a site without routes has nobody to pass them.
        walked = self.passages if environment.goals else replace(self.passages, lines=np.empty((0, 4)))
        self.ground = ground_of(lattice, walked)
        self._lines = lines_in_buckets(self.passages, SMALLEST_BUCKET)
        self._wall_lists = list_walls_by_block(lattice, clearance, self.ground)
        self._zones = zones_of(environment)
        self._to_checkpoints, self._options = approaches.plan_checkpoint_fields(environment)
        self._fixed_fields = len(environment.goals) + len(self._to_checkpoints)

    def step_until(self, run: Run, state: State, until: int, threads: int) -> None:
        if threads == 1:
            advance(run, state, until)
        else:
            from pedca.models.crowd.kernel.threads import advance_on_threads

            advance_on_threads(run, state, until, threads)

    def with_parameters(self, parameters: Parameters) -> Self:
        model = copy(self)  # The copy shares the tables, which only the stair speeds and `shy_distance` shape.
        model.parameters = parameters
        return model

    @property
    def _stair_speeds(self) -> tuple[float, float]:
        return self.parameters.stairs_down, self.parameters.stairs_up

    @cached_property
    def _cosines(self) -> Floats:
        return cosines_of(self.lattice)

    def _slopes(self, population: Population) -> Slopes:
        slopes = slopes_for(self.gradient, self._seatways, self.parameters)
        if "up_factor" not in population.extras or not len(self.lattice.uphill):
            return slopes
        own = np.column_stack([population.extras["up_factor"], population.extras["down_factor"]])
        return slopes._replace(own=own, cosine=self._cosines)

    def _by_walls(self) -> tuple[Ints, Floats]:
        """Return the cells near walls, and their slowness."""
        return self._near_walls, slowness_near_walls(self._clearance_there, self.parameters.shy_distance)

    def _slowness(self) -> Floats:
        """Return the slowness of each cell, or on a slope of each cell and direction."""
        slowness, (near_walls, there) = np.ones((len(self.lattice), 1), np.float32), self._by_walls()
        slowness[near_walls, 0] = there
        if len(self.gradient):
            slowness = np.repeat(slowness, 8, axis=1)
            slow_by_slope(slopes_for(self.gradient, self._seatways, self.parameters), slowness)
        approaches.note_slowness(self.environment, slowness, self._stair_speeds)
        return slowness

    @cached_property
    def _ground_to_weigh(self) -> tuple[Ints, Floats]:
        """Return each cell's block, and its slowness to the sides. Both are empty if nobody takes a quickest path."""
        if not self.environment.quickest:
            return np.empty(0, np.int32), np.empty((0, 1), np.float32)
        return blocks_of(self.lattice, np.arange(len(self.lattice))), self._slowness()[:, :4]

    @cached_property
    def _routes_round_smoke(self) -> range:
        return range(len(self.environment.goals) * self.environment.avoids_smoke)

    @cached_property
    def _ground_in_smoke(self) -> tuple[Ints, Floats, Ints]:
        """Return each cell's block and slowness, and the widest routes. All are empty unless people avoid smoke."""
        if not (fire := self.environment.fire) or not fire.avoids:
            return np.empty(0, np.int32), np.empty((0, 1), np.float32), np.empty((0, 0), np.int32)
        return fire.point_of_cell - NO_POINT, self._slowness()[:, :4], widest_routes(self.environment)

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return eikonal_field(self.lattice.links, goal, costs, self._slowness())

    def route_field(self, route: int, costs: Floats | None) -> Floats:
        goal, rides = self.environment.goals[route], approaches.rides_for(self.environment, route, costs)
        return eikonal_field(self.lattice.links, goal, costs, self._slowness(), rides)

    def standing_cells(self, cells: Ints) -> Ints:
        """Return cells in staggered rows, which hold 6.25 people/m² at the default cell."""
        apart = math.ceil(STANDING_APART / self.lattice.cell - 1e-9)
        is_chosen = np.zeros(len(cells), np.bool_)
        for piece in in_chunks(len(cells)):
            numbers = self.lattice.numbers[cells[piece]]
            row = numbers // self.lattice.grid.columns
            shifted = numbers - row * self.lattice.grid.columns + row // apart * (apart // 2)
            is_chosen[piece] = (row // apart * apart == row) & (shifted // apart * apart == shifted)  # `%` is slow.
        return (cells[is_chosen] if is_chosen.any() else cells[:1]).astype(np.int32)

    def _marked(self, count: int, fields_and_costs: Iterable[tuple[Floats, Floats | None]]) -> Records:
        cells = records(count * len(self.lattice), CELL_RECORD).reshape(count, len(self.lattice))
        cells.clearance_and_jump = self.clearance_and_jump
        for (field, costs), row in zip(fields_and_costs, cells, strict=True):
            store_field(self.lattice.links, field, np.empty((0, 8), np.float32) if costs is None else costs, row)
        return cells

    def _tables_at(self, run: Run, time: float) -> RouteTables:
        costs, fields = self.environment.gate_costs(time), run.lattice.field

        def build() -> RouteTables:
            by_link = self.environment.link_costs(costs)
            cells = self._marked(len(fields), ((field, by_link) for field in fields))
            self.clearance_and_jump = cells.clearance_and_jump[0]  # The view keeps it from being stored twice.
            return RouteTables(cells, *approaches.chart_routes(self.environment, fields, by_link, self._options))

        return self.cached("routes", costs, build)

    def _cells_of_all_fields(self, run: Run, time: float, spare: int = 0) -> Records:
        """Return `State.cells`. Runs share the array if nothing can change it, and otherwise each run has a copy."""
        environment, routes = self.environment, self._tables_at(run, time).cells
        costs = approaches.lasting_costs(environment, environment.gate_costs(time))

        def to_checkpoints() -> Records:
            fields = (approaches.checkpoint_field(plan, self, costs) for plan in self._to_checkpoints)
            return self._marked(len(self._to_checkpoints), fields)

        if environment.quickest or spare or not all(has_one_cost(gate.schedule) for gate in environment.gates):
            quickest = routes[list(environment.quickest)]
            return _joined(routes, self.cached("checkpoints", costs, to_checkpoints), quickest, spare=spare)
        return self.cached("all", (), lambda: _joined(routes, to_checkpoints())) if self._to_checkpoints else routes

    def initial_state(self, run: Run, population: Population) -> State:
        grid, people, time = self.lattice.grid, len(population.speed), run.counts[CURRENT_STEP] * TIME_STEP
        in_smoke, (smoke_block, smoke_slowness, widest) = self._routes_round_smoke, self._ground_in_smoke
        charts, cells = self._tables_at(run, time), self._cells_of_all_fields(run, time, FIELDS_A_ROUTE * len(in_smoke))
        first_in_smoke = self._fixed_fields + len(self.environment.quickest)
        first_of_family = population.first_of_family
        bulk = bulks(population.extras.get("width", np.zeros(0))).astype(np.float32)
        has_families = "place_in_family" in population.extras
        tables = self._zones, charts.approaches, charts.options
        caps = caps_of(self.passages, self.parameters.pace)
        walkers = records(people, WALKER)
        walkers.free_speed = walkers.speed = population.speed
        walkers.last_crossing = -1
        walkers.off_x, walkers.off_y = (population.points - self.lattice.points[population.cell]).T
        quickest = np.arange(len(self.environment.goals), dtype=np.int32)
        quickest[list(self.environment.quickest)] = np.arange(self._fixed_fields, first_in_smoke)
        block, slowness = self._ground_to_weigh
        push = population.extras.get("push", np.zeros(0))
        has_teams = "helpers_needed" in population.extras
        queues = start_queues(self.environment, population, tables, quickest, len(caps), TIME_STEP, self._stair_speeds)
        search = start_search(grid, people, bool(self.lattice.parts), has_teams or len(queues.orders) > 0)
        paths = start_paths(self.environment, self.environment.quickest, block, slowness.shape[1])
        smoke_paths = start_paths(self.environment, in_smoke, smoke_block, smoke_slowness.shape[1])
        return State(
            parameters=Constants(*np.array([getattr(self.parameters, name) for name in Constants._fields], np.float32)),
            cell_size=float(grid.cell),
            entry_room=round(STANDING_APART / grid.cell),
            cells=cells,
            detours=(len(self.environment.goals), self._fixed_fields),
            gate_costs=np.array(self.environment.gate_costs(time), float),
            quickest=quickest,
            jumps=self.jumps,
            ground=self.ground,
            passing=start_passing(self.passages, self._lines, caps, people),
            slopes=self._slopes(population),
            stops=stops_for(population),
            queues=queues,
            first_of_family=first_of_family.astype(np.int32),
            family_speed=population.speed[: people if has_families else 0].astype(float),
            precedence=np.zeros(people if has_families else 0, np.float32),
            push=push.astype(np.float32),
            peak_load=np.zeros(len(run.recorders.tile_counts.tiles) if len(push) else 0, np.float32),
            bulk=bulk,
            largest_bulk=bulk.max(initial=0),
            teams=records(people if has_teams else 0, MEMBER),
            paths=paths,
            observations=start_observations(paths, grid.cell, population.extras["alertness"]),
            exposure=start_exposure(self.environment.fire, population.speed),
            smoke=start_smoke_paths(smoke_paths, first_in_smoke, widest, population),
            wall_lists=self._wall_lists,
            search=search,
            pairs=start_pairs(len(search.bucket)),
            walkers=walkers,
            scratch=new_scratch(people, self._wall_lists),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        environment = self.environment
        if environment.gates:
            tables = self._tables_at(run, time)
            if np.array_equal(costs := environment.gate_costs(time), state.gate_costs):
                state.cells[self._fixed_fields : state.smoke.first_field] = tables.cells[list(environment.quickest)]
            else:
                state.gate_costs[:] = costs
                _bytes_of(state.cells)[: state.smoke.first_field] = _bytes_of(self._cells_of_all_fields(run, time))
                state.smoke.made_for[state.smoke.made_for != UNUSED] = OUTDATED
                state.queues.approaches[:], state.queues.options[:] = tables.approaches, tables.options
            if environment.devices.checkpoints:
                note_schedules(state.queues.checkpoints, environment, run.lattice.closed, time)
        if self.environment.quickest:
            close_paths(state.paths, environment, environment.quickest, self._ground_to_weigh[1], time)
            state.observations.crowd.marched_at[0] = -LATEST
        if environment.avoids_smoke:
            close_paths(state.smoke.paths, environment, self._routes_round_smoke, self._ground_in_smoke[1], time)

    def renew_route(self, run: Run, state: State, route: int, time: float) -> None:
        environment, tables, field = self.environment, self._tables_at(run, time), run.lattice.field[route]
        costs = environment.link_costs(environment.gate_costs(time))
        state.cells[route] = tables.cells[route] = self._marked(1, [(field, costs)])[0]
        if environment.devices.checkpoints:
            tables.options[route] = self._options[route]
            approaches.chart_route(environment, route, field, costs, tables.approaches[route], tables.options[route])
            state.queues.approaches[route] = tables.approaches[route]
            state.queues.options[route] = tables.options[route]

    def resume(self, run: Run, population: Population, earlier: State) -> State:
        state = super().resume(run, population, earlier)
        if state.jumps is earlier.jumps:  # The quickest paths still hold.
            state = state._replace(cells=earlier.cells, gate_costs=earlier.gate_costs)
        else:
            state.observations.crowd.marched_at[0] = -LATEST
            state.smoke.made_for[state.smoke.made_for != UNUSED] = OUTDATED
            followed = state.queues.smoke_field
            followed[followed != NONE] += state.smoke.first_field - earlier.smoke.first_field
        # The kernel counts people by cell only while there are sources.
        run.lattice.occupants[:] = np.bincount(run.people.cell[run.on_site], minlength=len(self.lattice))
        return state

    def without_scratch(self, state: State) -> State:
        return state._replace(search=None, pairs=None, scratch=None)  # type: ignore[arg-type]

    def set_down(self, state: State, person: int, free_speed: float) -> None:
        queued_for, state.walkers[person] = state.walkers.longest_queuing[person], np.zeros((), WALKER)
        walker, state.observations.seen_at[person : person + 1] = state.walkers[person], np.nan
        walker.free_speed = walker.speed = free_speed
        walker.last_crossing, walker.longest_queuing = -1, queued_for

    def redirect(self, run: Run, state: State, people: Ints) -> None:
        state.walkers.rests[people] = False
        if len(state.queues.smoke_field):
            state.queues.smoke_field[people] = NONE
        if len(state.stops.leg):
            leave_stops(state.stops, people)

    def unhindered_exit_times(
        self, run: Run, state: State, population: Population, starts: Ints, due: Floats
    ) -> Floats:
        environment, slopes = self.environment, slopes_for(self.gradient, self._seatways, self.parameters)
        shut = tuple(np.isinf(environment.gate_costs(0)))
        ground = self.cached("free ground", shut, lambda: free_ground(environment, *self._by_walls(), slopes))
        return UnhinderedWalks(self, ground, run, state, population).exit_times(starts, due)

    def model_results(self, run: Run, state: State) -> dict[str, Array]:
        # At a goal that is also a source, people are held up by those who enter, and not for want of a door.
        has_arrived = (run.people.exit_step >= 0) & ~np.isin(run.people.cell, run.sources.entrances)
        counts, is_capped = state.passing.counts, self.parameters.pace == "design"
        of_fire = exposure_results(state.exposure, fire, TIME_STEP) if (fire := self.environment.fire) else {}
        return queues_at_passages(self.passages, counts, state.walkers, has_arrived, is_capped, TIME_STEP) | {
            **of_fire,
            "peak_load": padded(state.peak_load, len(run.recorders.tile_counts.tiles)),
            "queue_time": (state.walkers.longest_queuing * TIME_STEP).astype(np.float32),
        }

    def fields_followed(self, run: Run, state: State, people: Ints, routes: Ints) -> tuple[Array, Ints]:
        fields = np.where(state.walkers.weighs_queues[people], state.quickest[routes], routes)
        in_smoke = self.goes_round_smoke(run, state, people) & (run.people.route[people] == routes)
        fields[in_smoke] = state.queues.smoke_field[people[in_smoke]]
        return state.cells.to_go, fields

    def goes_round_smoke(self, run: Run, state: State, people: Ints) -> Flags:
        if not self.environment.avoids_smoke:
            return super().goes_round_smoke(run, state, people)
        return (state.queues.smoke_field[people] != NONE) & (
            state.smoke.people.route[people] == run.people.route[people]
        )

    def waits_at_a_stop(self, run: Run, state: State) -> Flags:
        if not len(state.stops.until):
            return super().waits_at_a_stop(run, state)
        return (state.stops.until != NOT_WAITING) | (state.walkers.rests != 0)

    def start_steps(self, run: Run, state: State) -> Ints:
        steps = run.people.start_step.copy()
        stopped = np.flatnonzero(steps == NEVER)
        steps[stopped] = state.exposure.people.start_step[stopped]
        return steps

    def metres_to_go(self, run: Run, state: State, people: Ints, route: int, cells: Ints) -> Floats:
        to_go = state.cells.to_go[self.fields_followed(run, state, people, np.full(len(people), route))[1], cells]
        return np.where(to_go == UNREACHABLE, np.inf, to_go * (self.lattice.cell / PARTS_OF_A_CELL))


MODEL = Crowd
