"""People take places in the stops at which they wait, walk to them, and make room for each other."""

import numpy as np

from pedca.devices.arrivals import family_of
from pedca.engine.draws import PLACE, draw, step_key
from pedca.engine.places import NO_PLACE
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.pairs import pairs_of
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import Stops
from pedca.models.crowd.rules import places as rules
from pedca.models.crowd.rules.queues import LOOK_EVERY
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import SAME_LEVEL, wall_on_level_between

NOT_AROUND = -1
CELLS_AHEAD = 3  # A person on a way heads for the cell that is this far along it.


@inlined
def _index_of(stops: Stops, area: int, cell: int) -> int:
    """Return where a cell stands among those in and round a waiting area, or NOT_AROUND."""
    cells = stops.places.cells[stops.places.areas.first_cell[area] : stops.places.areas.end_cell[area]]
    index = min(int(np.searchsorted(cells, cell)), len(cells) - 1)
    return index if cells[index] == cell else NOT_AROUND


@inlined
def _offset_to(run: Run, person: int, cell: int) -> tuple[float, float]:
    return run.lattice.points[cell, 0] - run.people.x[person], run.lattice.points[cell, 1] - run.people.y[person]


@inlined
def _holds_place(stops: Stops, person: int) -> bool:
    return stops.visitors.place[person] != NO_PLACE and stops.holder[stops.visitors.place[person]] == person


@inlined
def give_up_place(stops: Stops, person: int) -> None:
    visitor = stops.visitors[person]
    if _holds_place(stops, person):
        stops.holder[visitor.place] = NOBODY
        stops.free[visitor.area] += 1
    visitor.place, visitor.east, visitor.north = NO_PLACE, 0, 0


@inlined
def _set_out(state: State, person: int, place: int) -> None:
    visitor = state.stops.visitors[person]
    visitor.place, visitor.held_up, visitor.tries_again_at, visitor.sees_place = place, 0, 0, False
    state.walkers.rests[person] = False


@inlined
def pushes_to_the_front(state: State, person: int, area: int) -> bool:
    return len(state.push) > 0 and state.push[person] > 0 and state.stops.places.areas.is_ranked[area] != 0


@subkernel
def take_place(run: Run, state: State, person: int) -> None:
    """Take a place beside the family, or else a random one, or a near one of the best. Pushers head for the front."""
    stops, number = state.stops, state.stops.visitors.area[person]
    area, places, index = (
        stops.places.areas[number],
        stops.places.places,
        _index_of(stops, number, run.people.cell[person]),
    )
    pushes = pushes_to_the_front(state, person, number)
    first, end = (area.first_front, area.end_place) if pushes else (area.first_place, area.first_front)
    count, best, least = (end - first) * (index != NOT_AROUND and (pushes or stops.free[number] > 0)), NO_PLACE, np.inf
    near, is_with_family = run.people.cell[person], False
    for member in family_of(state.first_of_family, person):
        if _holds_place(stops, member) and stops.visitors.area[member] == number:
            near, is_with_family = places.cell[stops.visitors.place[member]], True
    takes_nearest = pushes or is_with_family
    to_weigh = count if takes_nearest else rules.PLACES_WEIGHED if area.is_ranked else 1
    start = 0 if area.is_ranked else int(count * draw(step_key(run.seed, run.counts[CURRENT_STEP], PLACE), person))
    for turn in range(count):
        place = first + start + turn - count * (start + turn >= count)
        if stops.holder[place] == NOBODY and places.part[place] == stops.places.parts[area.first_cell + index]:
            cell, points = places.cell[place], run.lattice.points
            east, north = points[cell, 0] - points[near, 0], points[cell, 1] - points[near, 1]
            cost = np.hypot(east, north) + (0.0 if takes_nearest else rules.METRES_A_RANK * turn)
            if cost < least:
                best, least = place, cost
            to_weigh -= 1
            if to_weigh == 0:
                break
    if best != NO_PLACE:
        _set_out(state, person, best)
        if not pushes:
            stops.holder[best] = person
            stops.free[number] -= 1


@inlined
def _exchange(run: Run, state: State, slot: int) -> None:
    """Exchange places with the first neighbour for whom the rule holds."""
    stops, bodies, points, cells = state.stops, state.search.bodies, run.lattice.points, state.stops.places.places.cell
    person, parts = bodies.person[slot], stops.places.places.part
    for pair in pairs_of(state.pairs, slot):
        other = bodies.person[state.pairs.other[pair]]
        own, theirs = stops.visitors.place[person], stops.visitors.place[other]
        is_in_the_area = (
            not state.pairs.is_hidden[pair]
            and _holds_place(stops, other)
            and stops.visitors.area[other] == stops.visitors.area[person]
        )
        if is_in_the_area and parts[own] == parts[theirs] and stops.visitors.sees_place[other]:
            dx, dy = run.people.x[other] - run.people.x[person], run.people.y[other] - run.people.y[person]
            east, north = (
                points[cells[own], 0] - points[cells[theirs], 0],
                points[cells[own], 1] - points[cells[theirs], 1],
            )
            if not stops.visitors.sees_place[person]:  # The place lies where the way leads, but only for one who rests.
                rests = state.walkers.rests[other]
                east, north = rests * stops.visitors.east[person], rests * stops.visitors.north[person]
            if rules.exchange_places(dx, dy, east, north):
                stops.holder[own], stops.holder[theirs] = other, person
                _set_out(state, person, theirs)
                _set_out(state, other, own)
                return


@inlined
def _head_for_place(run: Run, state: State, person: int) -> None:
    """Head straight for a place in sight. Otherwise follow its way, or the route if that has been left behind."""
    stops, lattice, visitor, cell = state.stops, run.lattice, state.stops.visitors[person], run.people.cell[person]
    place = stops.places.places[visitor.place]
    if not visitor.sees_place or visitor.held_up % LOOK_EVERY == LOOK_EVERY - 1:
        level, its_level = (lattice.levels[cell], lattice.levels[place.cell]) if len(lattice.levels) else (0.0, 0.0)
        x, y, to_x, to_y = (
            run.people.x[person],
            run.people.y[person],
            lattice.points[place.cell, 0],
            lattice.points[place.cell, 1],
        )
        is_level = abs(level - its_level) < SAME_LEVEL
        visitor.sees_place = is_level and not wall_on_level_between(lattice.walls, x, y, to_x, to_y, level)
    toward = place.cell if visitor.sees_place else cell
    for _ in range(0 if visitor.sees_place else CELLS_AHEAD):
        index = _index_of(stops, visitor.area, toward)
        onward = NO_CELL if index == NOT_AROUND else stops.places.onward[place.signpost + index]
        toward = toward if onward == NO_CELL else onward
    visitor.east, visitor.north = (
        _offset_to(run, person, toward) if visitor.sees_place or toward != cell else (0.0, 0.0)
    )


@subkernel
def seek_place(run: Run, state: State, slot: int) -> None:
    """Let someone who has a place walk to it, rest in it, or return to it."""
    person, step = state.search.bodies.person[slot], run.counts[CURRENT_STEP]
    visitor, walkers, holds_it = state.stops.visitors[person], state.walkers, _holds_place(state.stops, person)
    east, north = _offset_to(run, person, state.stops.places.places.cell[visitor.place])
    distance = np.hypot(east, north)
    if walkers.rests[person]:
        if (
            distance < (rules.RETURNS_FROM if holds_it and visitor.sees_place else rules.REACHED_WITHIN)
            or step < visitor.tries_again_at
        ):
            return
        _set_out(state, person, visitor.place)
    elif distance < rules.REACHED_WITHIN:
        walkers.rests[person] = visitor.sees_place = True
    elif walkers.speed[person] >= min(rules.HELD_UP_BELOW, walkers.free_speed[person] / 2):
        visitor.held_up = max(visitor.held_up - 1, 0)
    else:
        visitor.held_up += 1
        has_had_enough = visitor.held_up > rules.GIVES_UP_AFTER or distance < rules.RETURNS_FROM / 2
        if holds_it and visitor.sees_place and has_had_enough:
            walkers.rests[person], visitor.tries_again_at = True, step + rules.TRIES_AGAIN_AFTER
        elif holds_it and visitor.held_up > rules.GIVES_UP_AFTER:  # A pause frees people who are wedged abreast.
            walkers.rests[person], visitor.tries_again_at = True, step + rules.PAUSES_FOR
        elif holds_it and visitor.held_up >= rules.EXCHANGES_AFTER:
            _exchange(run, state, slot)
    if not walkers.rests[person]:
        _head_for_place(run, state, person)
