"""In the first half of a step, everyone looks round and proposes the best of their headings."""

import numpy as np

from pedca.devices.orders import RESTS, WALKS
from pedca.engine.cells import PARTS_OF_A_GATE
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import WIDE, Lanes, highest, ints, lane, load_wide, minimum, repeated_wide, store, where
from pedca.models.crowd.kernel import perception
from pedca.models.crowd.kernel.directions import direction_in
from pedca.models.crowd.kernel.ground import offset_to_line
from pedca.models.crowd.kernel.location import ends_in_a_closed_gate
from pedca.models.crowd.kernel.neighbours import COUNTING
from pedca.models.crowd.kernel.slopes import factor_at, is_on_stairs, steepness_at
from pedca.models.crowd.kernel.state import AT_ONCE, BATCHES_AT_ONCE, COSINES, SINES, WALLS_AT_ONCE, State, View
from pedca.models.crowd.kernel.swaps import pick_partner
from pedca.models.crowd.kernel.walls import distances_to_walls, list_walls, may_reach_a_wall, wall_gap_of
from pedca.models.crowd.rules import FAR, ONE, contact, float32, neighbours, openings, steering, wheelchairs
from pedca.site.lattice.cells import NO_CELL

LINK_BY_OCTANT = np.array([0, 4, 1, 5, 2, 6, 3, 7])  # The octants run anticlockwise from east.


@inlined
def _first_highest(merits: Lanes) -> int:
    """Return the first lane with the highest merit, to a millionth. Each lane's number rides in the lowest bits."""
    return WIDE - 1 - (highest(ints(merits * 1e6) * WIDE + (WIDE - 1 - load_wide(COUNTING, 0))) & (WIDE - 1))


@inlined
def _headway_factor(run: Run, state: State, slot: int) -> float:
    bodies, lines = state.search.bodies, state.passing.lines
    cell, person = bodies.cell[slot], bodies.person[slot]
    if len(state.slopes.gradient) and is_on_stairs(state.slopes, cell):
        return state.parameters.stairs_hurry
    line = bodies.opening[slot] - 1
    if line < 0:
        return ONE
    dx, dy = offset_to_line(lines, line, run.people.x[person], run.people.y[person])
    across, up = float32(lines[line, 2] - lines[line, 0]), float32(lines[line, 3] - lines[line, 1])
    width, distance = np.sqrt(across * across + up * up), float32(np.sqrt(dx * dx + dy * dy))
    return openings.headway_factor(state.parameters, distance, width)


@inlined
def _open_view(run: Run, state: State, view: View, slot: int) -> None:
    """Set how fast the person may go, and how closely they follow."""
    bodies = state.search.bodies
    east, north, headway_factor, following = bodies.east[slot], bodies.north[slot], _headway_factor(run, state, slot), 0
    if len(state.slopes.gradient):
        factor = factor_at(state.slopes, bodies.person[slot], bodies.cell[slot], east, north)
        if bodies.bulk[slot]:
            factor = wheelchairs.slope_factor(factor, steepness_at(state.slopes, bodies.cell[slot]))
        bodies.seconds[slot] *= float32(factor)
    top_speed = steering.top_speed(state.parameters, bodies.free_speed[slot], bodies.speed[slot], bodies.turn[slot])
    if len(state.queues.zones):
        following = state.queues.zones.following[bodies.cell[slot]]
        if following:
            headway_factor, top_speed = openings.BRISK_HURRY, bodies.free_speed[slot]
    view.slot, view.east, view.north, view.top_speed = slot, east, north, top_speed
    view.radius = neighbours.view_radius(state.parameters, view.top_speed)
    view.seconds, view.headway_factor, view.following = bodies.seconds[slot], headway_factor, following
    view.leaders = view.strangers = view.crowding = view.sides = view.meets_strangers = 0


@inlined
def _open_views(run: Run, state: State, slot: int, last: int) -> tuple[int, int, int]:
    """Open as many views from this slot on as the scratch space holds. Return their number, their batches' number,
    and the next slot."""
    count = batches = walls = 0
    while slot < last and count < AT_ONCE and batches < BATCHES_AT_ONCE and walls < WALLS_AT_ONCE:
        if state.search.bodies.activity[slot] == WALKS:
            view = state.scratch.views[count]
            _open_view(run, state, view, slot)
            count, batches = count + 1, perception.find_neighbours(state, count, batches)
            view.first_wall, reach = walls, view.radius + neighbours.VIEW_AHEAD + wall_gap_of(state, slot)
            if may_reach_a_wall(state, slot, reach):
                walls = list_walls(run, state, slot, reach, walls)
            view.end_wall = walls
        elif state.search.bodies.activity[slot] == RESTS and not state.search.bodies.is_undisturbed[slot]:
            pick_partner(run, state, slot)
        slot += 1
    return count, batches, slot


@inlined
def _next_cell(run: Run, state: State, slot: int, cell: int) -> int:
    """Return the next cell along the person's field, whatever the gates do, or NO_CELL."""
    east, north = direction_in(state, state.search.bodies.field_id[slot], cell)
    return run.lattice.all_links[cell, LINK_BY_OCTANT[int(np.rint(np.arctan2(north, east) * 4 / np.pi)) % 8]]


@subkernel
def _distance_to_closed_gate(run: Run, state: State, slot: int) -> float:
    """Return the distance along the person's field to a closed gate within their view, or FAR."""
    cell = np.int64(state.search.bodies.cell[slot])
    for steps in range(int((neighbours.VIEW_AHEAD + neighbours.VIEW_RADIUS) / state.cell_size)):
        onward = _next_cell(run, state, slot, int(cell))
        if onward == NO_CELL:
            break
        if run.lattice.closed[onward] > run.lattice.closed[cell]:
            return float32((steps + 0.5) * state.cell_size)
        cell = np.int64(onward)
    return FAR


@inlined
def _look_at_ground(run: Run, state: State, view: View, place: int) -> None:
    to_walls = distances_to_walls(state, view)
    store(state.scratch.to_walls, place * WIDE, to_walls)
    view.ground = perception.share_of_ground(to_walls) if view.end_wall > view.first_wall else ONE
    if state.search.bodies.to_go[view.slot] >= PARTS_OF_A_GATE:
        straight = _distance_to_closed_gate(run, state, view.slot)
        to_gate = steering.distance_to_line_ahead(load_wide(COSINES, 0), straight)
        view.ground = perception.share_of_ground(minimum(to_walls, to_gate))


@inlined
def _grazes_a_closed_gate(run: Run, state: State, slot: int) -> bool:
    """Return whether the step ends in a closed gate, although the person's field does not lead into it from here."""
    bodies = state.search.bodies
    if not ends_in_a_closed_gate(run, state, slot, bodies.next_x[slot], bodies.next_y[slot]):
        return False
    onward = _next_cell(run, state, slot, bodies.cell[slot])
    return onward == NO_CELL or not run.lattice.closed[onward]


@inlined
def _choose(run: Run, state: State, view: View, among_people: Lanes, to_walls: Lanes) -> None:
    bodies, preferred = state.search.bodies, steering.preference(load_wide(COSINES, 0), load_wide(SINES, 0), view.turn)
    speeds = steering.speed_in_heading(
        minimum(among_people, view.allowed), to_walls, preferred, view.top_speed, view.seconds
    )
    while True:
        heading = _first_highest(steering.merit(state.parameters, speeds, preferred))
        length = lane(speeds, heading) * view.seconds
        bodies.next_x[view.slot] = length * (view.east * COSINES[heading] - view.north * SINES[heading])
        bodies.next_y[view.slot] = length * (view.east * SINES[heading] + view.north * COSINES[heading])
        if length == 0 or not _grazes_a_closed_gate(run, state, view.slot):
            return
        speeds = where(load_wide(COUNTING, 0) == heading, 0, speeds)


@subkernel
def propose(run: Run, state: State, first: int, last: int) -> None:
    """Propose steps. The arithmetic is split into several loops, since a processor overlaps only short chains of it."""
    views, speeds, to_walls = state.scratch.views, state.scratch.speeds, state.scratch.to_walls
    while first < last:
        count, batches, first = _open_views(run, state, first, last)
        for place in range(count):
            _look_at_ground(run, state, views[place], place)
        batches = perception.list_seen(state, count, batches)
        for batch in range(batches):
            perception.look_at_people(state, batch)
        for place in range(count):
            view = views[place]
            if view.meets_strangers and state.search.bodies.speed[view.slot] < contact.SWAPS_BELOW:
                pick_partner(run, state, view.slot)
            perception.weigh_crowding(state, view)
            store(speeds, place * WIDE, repeated_wide(FAR))
        perception.limit_speeds(state, batches)
        for place in range(count):
            _choose(run, state, views[place], load_wide(speeds, place * WIDE), load_wide(to_walls, place * WIDE))
