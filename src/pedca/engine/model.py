"""This is the interface between the engine and a model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from pedca.arrays import Array, Flags, Floats, Ints
from pedca.engine.devices import Devices
from pedca.engine.gates import Gate
from pedca.engine.places import Places
from pedca.engine.state import CURRENT_STEP, Run
from pedca.fields.distance import SIDE_LENGTHS, distance_field
from pedca.hazards.fire import SiteFire
from pedca.site.lattice.cells import Lattice

Table = TypeVar("Table")


class Itinerary(NamedTuple):
    """Each array is by person and leg. A person's last leg leads to their goal, and the rest of their row is -1."""

    route: Ints
    wait: Floats
    """The person waits for this many seconds at the leg's end."""
    ends: Floats
    """The wait ends at this time at the latest. From then on, the person leaves the stop out."""
    area: Ints
    """The person waits in this one of `Places.areas`, or in none if it is -1."""


@dataclass(frozen=True)
class Population:
    """A population holds everyone in one run, as drawn from its seed."""

    group: Ints
    route: Ints
    fallback: Ints
    """A person takes this route if their own closes for good."""
    speed: Floats
    due: Floats
    """A person may enter or move from this time on, in seconds."""
    queue: Ints
    """This is the person's source, or -1 if they stand on the site from the start."""
    cell: Ints
    points: Floats
    extras: dict[str, Array] = field(default_factory=dict)
    """Only some models use these values."""
    itinerary: Itinerary | None = None
    places: Places | None = None

    @property
    def first_of_family(self) -> Ints:
        """Return the first member of each person's family, or the person alone. Members have consecutive numbers."""
        return np.arange(len(self.group)) - self.extras.get("place_in_family", 0)

    def followed_by(self, more: "Population") -> "Population":
        arrays = {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        pairs: Any = zip(self.itinerary or (), more.itinerary or (), strict=True)
        return Population(
            **{name: np.concatenate([values, getattr(more, name)]) for name, values in arrays.items()},
            extras={  # Newcomers of one group lack the values that only other groups need.
                name: np.concatenate([values, more.extras.get(name, np.zeros(len(more.due), values.dtype))])
                for name, values in self.extras.items()
            },
            itinerary=Itinerary(*map(np.concatenate, pairs)) if self.itinerary else None,
            places=self.places,
        )


@dataclass(frozen=True)
class Environment:
    lattice: Lattice
    goals: list[Ints]
    """Each route ends at these cells."""
    avoided: list[Ints]
    """Each route keeps out of these cells. A lift's landings among them stand for the lift, and can be walked on."""
    gates: list[Gate]
    from_block_map: bool = False
    inputs: dict[str, Any] = field(default_factory=dict)
    """This holds what the parameters name: the contents of a file, or the cells of an area."""
    quickest: tuple[int, ...] = ()
    """People weigh the queues on these routes."""
    exits: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """These are the cells of the scenario's own goals. A goal that is given during a run is not added."""
    devices: Devices = field(default_factory=Devices)
    fire: SiteFire | None = None

    @property
    def avoids_smoke(self) -> bool:
        return self.fire is not None and self.fire.avoids

    def kept_out_of(self, route: int) -> Ints:
        avoided = self.avoided[route]
        return np.setdiff1d(avoided, self.devices.landings) if self.devices.lifts else avoided

    def gate_costs(self, time: float) -> tuple[float, ...]:
        """Return what entering each gate adds to a route at this time."""
        return tuple(gate.schedule.cost(time) for gate in self.gates)

    def link_costs(self, gate_costs: tuple[float, ...], kept_out_of: Ints | tuple[()] = ()) -> Floats | None:
        """Return what closed gates, devices and avoided cells add to each link, or None if they add nothing."""
        if not (any(gate_costs) or len(kept_out_of) or self.devices.checkpoints):
            return None
        costs = np.zeros(self.lattice.links.shape, np.float32)
        for gate, cost in zip(self.gates, gate_costs, strict=True):
            costs[gate.entry_links] += cost
        if len(kept_out_of):
            costs[np.isin(self.lattice.links, kept_out_of)] = np.inf
        costs[self.devices.entry_links] += self.devices.entering_costs
        costs[self.devices.barred] = np.inf
        return costs


class Model(ABC):
    """A model belongs to one site and serves many runs, so all that changes in a run lives in that run's `state`."""

    advance: ClassVar[Callable[[Run, Any, int], None]]
    """This kernel advances a run and its state up to a given step."""
    persistent: ClassVar[tuple[str, ...]] = ("walkers",)
    """These arrays of the state carry something from one step to the next."""
    counts_occupants: ClassVar[bool] = True
    """If false, the model counts the people in each cell only while there are sources."""
    lengths: tuple[float, ...] = SIDE_LENGTHS
    """A move in each direction has this length, in cells."""
    cuts_corners: bool = False
    """If true, the straight line between two frames can pass through a wall that the person walked round."""
    densest: float = math.inf
    """The model never puts more people than this on a square metre, and nobody squeezes past anyone if it is finite."""

    def __init__(self, parameters: Any, environment: Environment) -> None:
        self.parameters = parameters
        self.environment = environment
        self.lattice = environment.lattice
        self.traits = parameters.traits(self.lattice.cell)
        self._latest: dict[str, tuple[object, Any]] = {}

    def cached(self, name: str, key: object, build: Callable[[], Table]) -> Table:
        """Return the table of this name, and build it again only if its key, such as the gates' costs, has changed."""
        if name not in self._latest or self._latest[name][0] != key:
            self._latest[name] = key, build()
        return self._latest[name][1]

    def step_until(self, run: Run, state: Any, until: int, threads: int) -> None:
        """Advance the run up to a step. The result must not depend on the number of threads."""
        type(self).advance(run, state, until)

    def with_parameters(self, parameters: Any) -> Self:
        return type(self)(parameters, self.environment)

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return distance_field(self.lattice.links, self.lengths, goal, costs)

    def route_field(self, route: int, costs: Floats | None) -> Floats:
        return self.floor_field(self.environment.goals[route], costs)

    def standing_cells(self, cells: Ints) -> Ints:
        """Return a subset of these cells that can all hold a person at once."""
        return cells

    @abstractmethod
    def initial_state(self, run: Run, population: Population) -> Any:
        """Return the named tuple that the kernel takes."""

    def reroute(self, run: Run, state: Any, time: float) -> None:  # noqa: B027
        """Update the state at the start, and whenever a gate has opened or closed."""

    def redirect(self, run: Run, state: Any, people: Ints) -> None:
        """Update the state after a command has given these people a route."""
        self.reroute(run, state, run.counts[CURRENT_STEP] * self.traits.step)

    def renew_route(self, run: Run, state: Any, route: int, time: float) -> None:  # noqa: B027
        """Update the state after a route has been given another goal and field."""

    def set_down(self, state: Any, person: int, free_speed: float) -> None:  # noqa: B027
        """Reset a person who was out of the model's sight, and now stands at the centre of their cell."""

    def resume(self, run: Run, population: Population, earlier: Any) -> Any:
        """Return the state for a run that has gained people, routes or gates."""
        state = self.initial_state(run, population)
        self.reroute(run, state, run.counts[CURRENT_STEP] * self.traits.step)
        for array in map(attrgetter, self.persistent):
            array(state)[: len(array(earlier))] = array(earlier)
        return state

    def without_scratch(self, state: Any) -> Any:
        """Return the state of an ended run without what only a step needs, to make room for the results."""
        return state

    def fields_followed(self, run: Run, state: Any, people: Ints, routes: Ints) -> tuple[Array, Ints]:
        """Return the model's fields, and the field that each of these people follows on their route."""
        return run.lattice.field, routes

    def metres_to_go(self, run: Run, state: Any, people: Ints, route: int, cells: Ints) -> Floats:
        """Return the length of a route from these cells, as these people judge it. It is infinite where cut off."""
        return run.lattice.field[route, cells] * self.lattice.cell

    def goes_round_smoke(self, run: Run, state: Any, people: Ints) -> Flags:
        """Return which of these people have left their way because of smoke."""
        return np.zeros(len(people), np.bool_)

    def waits_at_a_stop(self, run: Run, state: Any) -> Flags:
        """Return which people are staying at a stop of their route."""
        return np.zeros(len(run.people), np.bool_)

    def start_steps(self, run: Run, state: Any) -> Ints:
        """Return the step from which each person could enter or move."""
        return run.people.start_step

    def unhindered_exit_times(self, run: Run, state: Any, population: Population, starts: Ints, due: Floats) -> Floats:
        """Return when each person would arrive with nothing to hold them up, or NaN if the model cannot tell."""
        return np.full(len(due), np.nan)

    def model_results(self, run: Run, state: Any) -> dict[str, Array]:
        """Return the result variables that only this model makes. A map has one value for each tile."""
        return {}
