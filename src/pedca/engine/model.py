"""What the engine asks of a model, and what it gives one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.devices import Devices
from pedca.engine.gates import Gate
from pedca.engine.state import CURRENT_STEP, Run
from pedca.fields.distance import FOUR_WAYS, distance_field
from pedca.site.lattice.cells import Lattice

Table = TypeVar("Table")


class Itinerary(NamedTuple):
    """By person and leg. The last of someone's legs leads to their goal, and the rest of their row is -1."""

    route: Ints
    wait: Floats
    """Seconds, at the leg's end."""
    inward: Ints
    """The route that leads deeper into the area in which they wait."""
    place: Ints
    """A cell of that area. They stop once they are as deep in as it is."""


@dataclass(frozen=True)
class Population:
    """Everyone in one run, as drawn from its seed."""

    group: Ints
    route: Ints
    fallback: Ints
    """The route to take if their own closes for good."""
    speed: Floats
    due: Floats
    """Seconds until they may enter or move."""
    queue: Ints
    """-1 for those who stand on the site from the start."""
    cell: Ints
    points: Floats
    extras: dict[str, Array] = field(default_factory=dict)
    """Values that only some models use."""
    itinerary: Itinerary | None = None

    @property
    def first_of_family(self) -> Ints:
        """By person. A family's members are numbered in a row, and someone alone is their own first."""
        return np.arange(len(self.group)) - self.extras.get("place_in_family", 0)

    def followed_by(self, more: "Population") -> "Population":
        arrays = {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        pairs: Any = zip(self.itinerary or (), more.itinerary or (), strict=True)
        return Population(
            **{name: np.concatenate([values, getattr(more, name)]) for name, values in arrays.items()},
            extras={  # newcomers of one group lack those that only other groups need
                name: np.concatenate([values, more.extras.get(name, np.zeros(len(more.due), values.dtype))])
                for name, values in self.extras.items()
            },
            itinerary=Itinerary(*map(np.concatenate, pairs)) if self.itinerary else None,
        )


@dataclass(frozen=True)
class Environment:
    lattice: Lattice
    goals: list[Ints]
    """The cells at which each route ends."""
    avoided: list[Ints]
    """The cells that each route keeps out of. A lift's landings among them stand for the lift, and can be walked on."""
    gates: list[Gate]
    from_block_map: bool = False
    inputs: dict[str, Any] = field(default_factory=dict)
    """What the parameters name: a file, already read, or an area, as its cells."""
    quickest: tuple[int, ...] = ()
    """The routes on which people weigh the queues."""
    exits: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """The cells of the scenario's own goals. A goal that is given during a run is not added."""
    devices: Devices = field(default_factory=Devices)

    def kept_out_of(self, route: int) -> Ints:
        avoided = self.avoided[route]
        return np.setdiff1d(avoided, self.devices.landings) if self.devices.lifts else avoided

    def gate_costs(self, time: float) -> tuple[float, ...]:
        """Return what entering each gate adds to a route at this time."""
        return tuple(gate.schedule.cost(time) for gate in self.gates)

    def link_costs(self, gate_costs: tuple[float, ...], kept_out_of: Ints | tuple[()] = ()) -> Floats | None:
        """What closed gates, devices and avoided cells add to each link; None if that is nothing."""
        if not (any(gate_costs) or len(kept_out_of) or self.devices.checkpoints):
            return None
        costs = np.zeros(self.lattice.links.shape, np.float32)
        for gate, cost in zip(self.gates, gate_costs, strict=True):
            costs[gate.ways_in] += cost
        if len(kept_out_of):
            costs[np.isin(self.lattice.links, kept_out_of)] = np.inf
        costs[self.devices.ways_in] += self.devices.entering_costs
        costs[self.devices.barred] = np.inf
        return costs


class Model(ABC):
    """A model on one site. It serves many runs, so all that changes in a run lives in its `state`."""

    advance: ClassVar[Callable[[Run, Any, int], None]]
    """The kernel that steps a run with its state, up to a step."""
    persistent: ClassVar[tuple[str, ...]] = ("walkers",)
    """The arrays of the state that carry something from one step to the next."""
    lengths: tuple[float, ...] = FOUR_WAYS
    """In cells, for each direction that people can move in."""
    cuts_corners: bool = False
    """Whether the straight line from one frame to the next can pass through a wall that was walked round."""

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
        """The result must not depend on the number of threads."""
        type(self).advance(run, state, until)

    def with_parameters(self, parameters: Any) -> Self:
        return type(self)(parameters, self.environment)

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return distance_field(self.lattice.links, self.lengths, goal, costs)

    def route_field(self, route: int, costs: Floats | None) -> Floats:
        return self.floor_field(self.environment.goals[route], costs)

    def standing_cells(self, cells: Ints) -> Ints:
        """Those of the cells that can all hold a person at once."""
        return cells

    @abstractmethod
    def initial_state(self, run: Run, population: Population) -> Any:
        """The named tuple that the kernel takes."""

    def reroute(self, run: Run, state: Any, time: float) -> None:  # noqa: B027
        """Called at the start, and whenever a gate has opened or closed."""

    def redirect(self, run: Run, state: Any, people: Ints) -> None:
        """Called when these have been given a route from outside the run."""
        self.reroute(run, state, run.counts[CURRENT_STEP] * self.traits.step)

    def set_down(self, state: Any, person: int, free_speed: float) -> None:  # noqa: B027
        """Called when someone who was out of the model's sight is put on the point of their cell."""

    def resume(self, run: Run, population: Population, earlier: Any) -> Any:
        """The state for a run that has gained people, routes or gates."""
        state = self.initial_state(run, population)
        self.reroute(run, state, run.counts[CURRENT_STEP] * self.traits.step)
        for array in map(attrgetter, self.persistent):
            array(state)[: len(array(earlier))] = array(earlier)
        return state

    def fields_followed(self, run: Run, state: Any, people: Ints, routes: Ints) -> tuple[Array, Ints]:
        """Fields by way and cell, and the way that each of these people takes on their route."""
        return run.lattice.field, routes

    def metres_to_go(self, run: Run, state: Any, people: Ints, route: int, cells: Ints) -> Floats:
        """As these people would judge this route from these cells; infinite where it does not lead."""
        return run.lattice.field[route, cells] * self.lattice.cell

    def person_results(self, run: Run, state: Any) -> dict[str, Array]:
        """Return the result variables that only this model makes. A map has one value for each tile."""
        return {}
