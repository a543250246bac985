import numpy as np

from pedca.arrays import Array, Ints
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import NOBODY, Run, records
from pedca.fields.distance import ALL_LENGTHS, SIDE_LENGTHS
from pedca.models.floor_field import as_coded
from pedca.models.floor_field.bitmaps import NO_LAYOUT, lay_bits, map_fields, start_bitmaps
from pedca.models.floor_field.candidates import start_candidates
from pedca.models.floor_field.kernel import advance
from pedca.models.floor_field.parameters import Parameters
from pedca.models.floor_field.state import WALKER, State
from pedca.site.lattice.cells import NO_CELL

KEPT_MAP_BYTES = 50_000_000


def _link_offsets(links: Ints, cells: Ints) -> Ints:
    return np.where(links == NO_CELL, 0, links - cells)


class _Crocker(Model):
    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        straight_moves = parameters.straight_moves
        self.cuts_corners = environment.from_block_map if straight_moves is None else not straight_moves


class AsCoded(_Crocker):
    advance = as_coded.advance
    persistent = ("walkers", "taken")

    def initial_state(self, run: Run, population: Population) -> as_coded.State:
        walkers, cells = records(len(population.speed), as_coded.WALKER), len(self.lattice)
        walkers.stride = population.speed * self.traits.step / (as_coded.REACH_CELL * self.lattice.cell)
        walkers.won = NO_CELL
        return as_coded.State(
            fill=float(self.parameters.fill),
            candidates=start_candidates(run, not self.cuts_corners, int(walkers.stride.max()) + 1),
            walkers=walkers,
            line=np.zeros(2 ** len(walkers).bit_length(), np.int32),
            holder=np.full(cells, NOBODY, np.int32),
            held_with=np.full(cells, as_coded.UNCLAIMED),
            taken=run.lattice.occupants > 0,
        )

    def reroute(self, run: Run, state: as_coded.State, time: float) -> None:
        if state.candidates.used[0]:
            state.candidates.listings[:], state.candidates.used[0] = 0, 0

    def model_results(self, run: Run, state: as_coded.State) -> dict[str, Array]:
        return {"most_in_cell": state.walkers.most_in_cell.copy()}


class FloorField(_Crocker):
    advance = advance

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        self.lengths = ALL_LENGTHS if parameters.neighbours == 8 else SIDE_LENGTHS
        self.densest = self.lattice.cell**-2 if parameters.exclusion else np.inf
        offsets = _link_offsets(self.lattice.links[:, : parameters.neighbours], np.arange(len(self.lattice))[:, None])
        self.link_offsets: Ints = offsets.astype(np.int16 if np.abs(offsets).max() < 2**15 else np.int32, order="C")
        self.bits = lay_bits(self.lattice) if parameters.neighbours == 4 else NO_LAYOUT
        self._maps: dict[tuple[tuple[float, ...], bytes], Ints] = {}

    def initial_state(self, run: Run, population: Population) -> State:
        parameters: Parameters = self.parameters
        people, cells = len(population.speed), len(self.lattice)
        walkers = records(people, WALKER)
        walkers.stride = population.speed * parameters.step / self.lattice.cell
        # With diagonals a cell can be found again, at most once for each length that a path can have.
        radius = int(walkers.stride.max()) + 3
        visits = radius**2 if parameters.neighbours == 8 else 1
        visited = np.empty(min((2 * radius + 1) ** 2, cells) * visits + 2, np.int32)
        return State(
            fill=parameters.fill,
            exclusion=parameters.exclusion,
            swap=parameters.swap,
            straight_moves=not self.cuts_corners,
            directions=parameters.neighbours,
            last_start=int(run.people.start_step[run.on_site].max(initial=0)),
            link_offsets=self.link_offsets.copy() if self.environment.gates else self.link_offsets,
            walkers=walkers,
            moving=np.zeros(people, np.int32),
            asking=np.zeros(people, np.int32),
            claimant=np.full(cells, NOBODY, np.int32),
            granted=np.zeros(cells, np.bool_),
            distance=np.full(cells + 1, np.inf),
            visited=visited,
            bitmaps=start_bitmaps(self.bits, len(run.lattice.field)),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        for gate in self.environment.gates:
            cells = gate.entry_links[0]
            state.link_offsets[cells] = _link_offsets(run.lattice.links[cells, : state.directions], cells[:, None])
        gates_now = (self.environment.gate_costs(time), np.packbits(run.lattice.closed).tobytes())
        if gates_now not in self._maps:
            if len(self._maps) * state.bitmaps.bytes.nbytes > KEPT_MAP_BYTES:
                self._maps.clear()
            map_fields(state.bitmaps, run.lattice.links, run.lattice.field)
            self._maps[gates_now] = state.bitmaps.bytes.copy()
        state.bitmaps.bytes[:] = self._maps[gates_now]


def _either(parameters: Parameters, environment: Environment) -> Model:
    return (AsCoded if parameters.as_coded else FloorField)(parameters, environment)


MODEL = _either
