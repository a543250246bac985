"""Shao's rules with terrain (section III): the network decides, from the bearing, the slopes and the neighbours."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.engine.draws import TIE, Key, step_key, subkey
from pedca.engine.state import STEP, Run
from pedca.engine.stepping import may_step
from pedca.jit import inner, kernel
from pedca.models.greedy.kernel import Rules as BasicRules
from pedca.models.greedy.kernel import begin_step, best_neighbour, finish_step, is_free, step_or_stop
from pedca.models.terrain.network import CODES, QUARTER_TURNS, STOP, Network
from pedca.site.lattice import NO_CELL

MEMORY = 8  # cells of a person's trail in which pacing is noticed


class Rules(NamedTuple):
    basic: BasicRules
    network: Network
    signals: Floats
    """Scratch space, by layer."""
    slopes: Floats
    """By cell and direction, scaled."""
    bearings: Floats
    """By route and cell, in quarter turns anticlockwise from east."""
    patience: int
    stalled: Ints
    """By person, steps since they last got nearer than ever."""
    nearest: Floats
    pacing: Flags
    trail: Ints
    overruled: Ints


@kernel
def decide(network: Network, signals: Floats) -> int:
    """The choice for the inputs in `signals[0]`: the valid code nearest to the network's outputs."""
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


@inner
def _ask_network(run: Run, rules: Rules, person: int) -> tuple[int, int, bool]:
    """The network's choice, the cell that it leads to, and whether anyone is next to the person."""
    here = run.people.cell[person]
    bearing = rules.bearings[run.people.route[person], here]
    forward = int(np.floor(bearing + 0.5))
    rules.signals[0, 0] = (bearing - forward) / 2
    in_company = False
    for side in range(4):
        direction = (forward + QUARTER_TURNS[side]) % 4
        cell = run.ground.links[here, direction]
        taken = not is_free(run, rules.basic, cell)
        rules.signals[0, 1 + side], rules.signals[0, 5 + side] = rules.slopes[here, direction], taken
        in_company |= taken and cell != NO_CELL
    choice = decide(rules.network, rules.signals)
    return (
        choice,
        here if choice == STOP else run.ground.links[here, (forward + QUARTER_TURNS[choice - 1]) % 4],
        in_company,
    )


@inner
def _way_out_of_a_loop(run: Run, rules: Rules, person: int, ties: Key) -> int:
    """The `greedy` rule's cell for someone who paces, if it is downhill; or for someone out of patience."""
    field, route = run.ground.field, run.people.route[person]
    cell = best_neighbour(run, rules.basic, person, ties)
    downhill = cell != NO_CELL and field[route, cell] < field[route, run.people.cell[person]]
    return cell if downhill or rules.stalled[person] >= rules.patience else NO_CELL


@inner
def _take_turn(run: Run, rules: Rules, person: int, ties: Key) -> None:
    here = run.people.cell[person]
    to_go = run.ground.field[run.people.route[person], here]
    rules.stalled[person] += 1
    if to_go < rules.nearest[person]:
        rules.nearest[person], rules.stalled[person], rules.pacing[person] = to_go, 0, False
    if rules.pacing[person] or rules.stalled[person] >= rules.patience:
        cell = _way_out_of_a_loop(run, rules, person, ties)
        if cell != NO_CELL:
            rules.overruled[person] += 1
            step_or_stop(run, rules.basic, person, cell)
            return
    choice, cell, in_company = _ask_network(run, rules, person)
    if choice != STOP and is_free(run, rules.basic, cell):
        for earlier in range(MEMORY):
            rules.pacing[person] |= rules.trail[person, earlier] == cell
        rules.trail[person, run.people.walked[person] % MEMORY] = here
        step_or_stop(run, rules.basic, person, cell)
    else:
        rules.basic.stops[person] += choice == STOP
        rules.pacing[person] |= not in_company  # with nobody near, nothing will change their mind


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        key = step_key(run.seed, run.counts[STEP], TIE)
        for person in rules.basic.order[: begin_step(run, rules.basic)]:
            _take_turn(run, rules, person, subkey(key, person))
        finish_step(run, rules.basic)
