"""Who may take their step, of those whose steps would pass a limit.

A limit is a checkpoint's rate, its owner's capacity, or the cap on an opening. Each has an allowance for the step.
"""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.orders import NONE
from pedca.devices.rules import next_allowance
from pedca.jit import inlined, subkernel

MOST_LIMITS = 10  # on one step
REQUEST = np.dtype(
    [
        ("turn", np.float64),  # the lowest goes first, and then the lowest person
        ("person", np.int32),
        ("body", np.int32),
        ("partner", np.int32),  # as the model numbers them: themselves, and anyone with whom they change places
        ("checkpoint", np.int32),
        ("limits", np.int32),
        ("is_refused", np.int32),
    ]
)


class Turns(NamedTuple):
    allowance: Floats
    """By limit: the checkpoints, their owners, and then the caps."""
    first_cap: int
    granted: Ints
    requests: Records
    limits: Ints
    """By request."""
    in_turn: Ints
    """The requests, in order."""
    asked: Ints
    """One number: how many requests there are."""


def start_turns(checkpoints: int, caps: int, people: int) -> Turns:
    limits, people = 2 * checkpoints + caps, people if checkpoints or caps else 0
    requests, by_request = np.zeros(people, REQUEST).view(np.recarray), np.zeros((people, MOST_LIMITS), np.int32)
    granted, in_turn, asked = (np.zeros(length, np.int32) for length in (limits, people, 1))
    return Turns(np.ones(limits), 2 * checkpoints, granted, requests, by_request, in_turn, asked)


@inlined
def refill_cap(turns: Turns, cap: int, flow: float, seconds: float) -> None:
    turns.allowance[turns.first_cap + cap] = next_allowance(turns.allowance[turns.first_cap + cap], flow, seconds)


@inlined
def ask(turns: Turns, person: int, body: int, partner: int, turn: float) -> int:
    """Returns the new request, which has no limits yet."""
    requests, request = turns.requests, turns.asked[0]
    requests.turn[request], requests.person[request], requests.checkpoint[request] = turn, person, NONE
    requests.body[request], requests.partner[request], requests.limits[request] = body, partner, 0
    turns.asked[0] += 1
    return request


@inlined
def add_limit(turns: Turns, request: int, limit: int) -> None:
    turns.limits[request, turns.requests.limits[request]] = limit
    turns.requests.limits[request] += 1


@inlined
def goes_before(turn: float, person: int, their_turn: float, other: int) -> bool:
    return turn < their_turn or (turn == their_turn and person < other)


@subkernel
def grant(turns: Turns) -> None:
    """Two who change places go or stay together. A cap then lets both pass, and the second is owed."""
    requests, in_turn = turns.requests, turns.in_turn
    for limit in range(len(turns.granted)):
        turns.granted[limit] = 0
    for request in range(turns.asked[0]):
        place, turn, person = request, requests.turn[request], requests.person[request]
        while place and goes_before(
            turn, person, requests.turn[in_turn[place - 1]], requests.person[in_turn[place - 1]]
        ):
            in_turn[place], place = in_turn[place - 1], place - 1
        in_turn[place] = request
    for place in range(turns.asked[0]):
        request, is_second, is_refused = in_turn[place], False, False
        for earlier in in_turn[: place if requests.partner[request] != NONE else 0]:
            if requests.body[earlier] == requests.partner[request]:
                is_second, is_refused = True, requests.is_refused[earlier] != 0
        for index in range(requests.limits[request]):
            limit = turns.limits[request, index]
            is_owed = is_second and limit >= turns.first_cap
            is_refused |= turns.granted[limit] + 1 > turns.allowance[limit] and not is_owed
        for index in range(0 if is_refused else requests.limits[request]):
            turns.granted[turns.limits[request, index]] += 1
        requests.is_refused[request] = is_refused
