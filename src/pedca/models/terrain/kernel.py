"""In Shao's rules with terrain (section III), a network decides from the bearing, the slopes and the neighbours."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.engine.draws import TIE, RandomKey, step_key, subkey
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import may_step
from pedca.jit import inlined, kernel
from pedca.models.greedy.kernel import State as BasicState
from pedca.models.greedy.kernel import begin_step, best_neighbour, finish_step, is_free, step_or_stop
from pedca.site.lattice.cells import NO_CELL
from pedca.survey.network import CODES, QUARTER_TURNS, STOP, Network

TRAIL_LENGTH = 8  # Pacing is noticed within this many cells of a person's trail.


class State(NamedTuple):
    basic: BasicState
    network: Network
    signals: Floats
    """This scratch space has a row for each layer."""
    slopes: Floats
    """Each cell has a scaled slope in each direction."""
    bearings: Floats
    """Each route and cell has a bearing, in quarter turns anticlockwise from east."""
    patience: int
    stalled: Ints
    """Each person last got nearer than ever this many steps ago."""
    nearest: Floats
    pacing: Flags
    trail: Ints
    overruled: Ints


@kernel
def decide(network: Network, signals: Floats) -> int:
    """Return the choice for the inputs in `signals[0]`, which is the valid code nearest to the network's outputs."""
    layers = len(network.sizes) - 1
    for layer in range(layers):
        for unit in range(network.sizes[layer + 1]):
            total = network.biases[layer, unit]
            for source in range(network.sizes[layer]):
                total += signals[layer, source] * network.weights[layer, source, unit]
            signals[layer + 1, unit] = 1.0 / (1.0 + np.exp(-total))
    best, least = STOP, np.inf
    for choice in range(len(CODES)):
        miss = 0.0
        for bit in range(3):
            miss += (signals[layers, bit] - CODES[choice, bit]) ** 2
        if miss < least:
            best, least = choice, miss
    return best


@inlined
def _ask_network(run: Run, state: State, person: int) -> tuple[int, int, bool]:
    """Return the network's choice, the cell that it leads to, and whether anyone is next to the person."""
    here = run.people.cell[person]
    bearing = state.bearings[run.people.route[person], here]
    forward = int(np.floor(bearing + 0.5))
    state.signals[0, 0] = (bearing - forward) / 2
    has_neighbour = False
    for side in range(4):
        direction = (forward + QUARTER_TURNS[side]) % 4
        cell = run.lattice.links[here, direction]
        taken = not is_free(run, state.basic, cell)
        state.signals[0, 1 + side], state.signals[0, 5 + side] = state.slopes[here, direction], taken
        has_neighbour |= taken and cell != NO_CELL
    choice = decide(state.network, state.signals)
    cell = here if choice == STOP else run.lattice.links[here, (forward + QUARTER_TURNS[choice - 1]) % 4]
    return choice, cell, has_neighbour


@inlined
def _escape_from_loop(run: Run, state: State, person: int, ties: RandomKey) -> int:
    """Return the `greedy` rule's cell if it lies downhill or the person is out of patience, and else NO_CELL."""
    field, route = run.lattice.field, run.people.route[person]
    cell = best_neighbour(run, state.basic, person, ties)
    downhill = cell != NO_CELL and field[route, cell] < field[route, run.people.cell[person]]
    return cell if downhill or state.stalled[person] >= state.patience else NO_CELL


@inlined
def _take_turn(run: Run, state: State, person: int, ties: RandomKey) -> None:
    here = run.people.cell[person]
    to_go = run.lattice.field[run.people.route[person], here]
    state.stalled[person] += 1
    if to_go < state.nearest[person]:
        state.nearest[person], state.stalled[person], state.pacing[person] = to_go, 0, False
    if state.pacing[person] or state.stalled[person] >= state.patience:
        cell = _escape_from_loop(run, state, person, ties)
        if cell != NO_CELL:
            state.overruled[person] += 1
            step_or_stop(run, state.basic, person, cell)
            return
    choice, cell, has_neighbour = _ask_network(run, state, person)
    if choice != STOP and is_free(run, state.basic, cell):
        for earlier in range(TRAIL_LENGTH):
            state.pacing[person] |= state.trail[person, earlier] == cell
        state.trail[person, run.people.walked[person] % TRAIL_LENGTH] = here
        step_or_stop(run, state.basic, person, cell)
    else:
        state.basic.stops[person] += choice == STOP
        state.pacing[person] |= not has_neighbour  # With nobody near, nothing will change the person's mind.


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        key = step_key(run.seed, run.counts[CURRENT_STEP], TIE)
        for person in state.basic.order[: begin_step(run, state.basic)]:
            _take_turn(run, state, person, subkey(key, person))
        finish_step(run, state.basic)
