"""People pass stops on their route, and may wait in them."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints, Records
from pedca.engine.cells import PARTS_OF_A_CELL, UNREACHABLE
from pedca.engine.model import Population
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started, on_site
from pedca.jit import inlined, subkernel
from pedca.models.crowd.parameters import TIME_STEP

NOT_WAITING = -1


class Stops(NamedTuple):
    """This is the `Itinerary`, with waits in steps. All arrays are empty if everyone goes straight to their goal."""

    route: Ints
    wait: Ints
    inward: Ints
    place: Ints
    fallback: Ints
    leg: Ints
    until: Ints
    """Each person's wait ends at this step."""


def stops_for(population: Population) -> Stops:
    if population.itinerary is None:
        return Stops(*np.empty((4, 0, 0), np.int32), *np.empty((3, 0), np.int32))
    route, seconds, inward, place = population.itinerary
    wait, leg = np.minimum(np.rint(seconds / TIME_STEP), 2**30).astype(np.int32), np.zeros(len(route), np.int32)
    return Stops(route, wait, inward, place, population.fallback.astype(np.int32), leg, np.full_like(leg, NOT_WAITING))


@inlined
def _go_on(run: Run, stops: Stops, cells: Records, walkers: Records, person: int) -> None:
    people = run.people
    stops.leg[person], stops.until[person], walkers.rests[person] = stops.leg[person] + 1, NOT_WAITING, False
    route = stops.route[person, stops.leg[person]]
    people.route[person] = stops.fallback[person] if cells.to_go[route, people.cell[person]] == UNREACHABLE else route
    people.closest[person] = np.inf


@subkernel
def pass_stops(run: Run, stops: Stops, cells: Records, walkers: Records) -> bool:
    """Send on the people who are done with a stop. Return whether anyone is waiting at one."""
    people, step, anyone_waits = run.people, run.counts[CURRENT_STEP], False
    for person in on_site(run):
        leg, route = stops.leg[person], people.route[person]
        if stops.until[person] == NOT_WAITING:
            is_stop = leg + 1 < stops.route.shape[1] and stops.route[person, leg + 1] >= 0
            # Someone whose stop was shut for good has been sent to their goal instead.
            if not (is_stop and route == stops.route[person, leg] and people.closest[person] == 0):
                continue
            if not has_started(run, person):
                continue
            stops.until[person] = step + stops.wait[person, leg]
            people.route[person] = route = stops.inward[person, leg] if stops.wait[person, leg] else route
        if step >= stops.until[person]:
            _go_on(run, stops, cells, walkers, person)
        else:
            short = np.int64(cells.to_go[route, people.cell[person]]) - cells.to_go[route, stops.place[person, leg]]
            walkers.rests[person] = short <= PARTS_OF_A_CELL  # They rest once they are as deep as their place.
            people.closest[person], anyone_waits = np.inf, True
    return anyone_waits
