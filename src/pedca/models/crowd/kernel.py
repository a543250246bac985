"""Each person looks along 15 headings, finds the speed that a safe time gap allows in each, and takes the best."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.draws import WHIM, Key, draw, step_key
from pedca.engine.state import ON_SITE, STEP, Run
from pedca.engine.stepping import end_step, enter, may_step, next_entrance, record, someone_is_due
from pedca.jit import inner, kernel, part
from pedca.jit.lanes import LANES, lower_to_row
from pedca.models.crowd.neighbours import Neighbours, bucket_column, bucket_row, sort_by_place
from pedca.models.crowd.parameters import STEP as SECONDS
from pedca.models.crowd.sight import ACROSS, ALONG, ANGLES, BEHIND, FAR, GIVING_WAY, HEADINGS, ONCOMING, PACE, PITCH
from pedca.site.lattice import NO_CELL
from pedca.site.walls import Walls, bucket_rows, bucket_span, way_to_wall

COSINES, SINES = np.cos(ANGLES), np.sin(ANGLES)
STANDING = 0.1  # m/s
RESTLESS_AFTER, PUSHY_AFTER, DESPERATE_AFTER = 8, 24, 60  # steps of standing, less two for each of walking
SHARPEST_VEER = 0.7  # as a tangent
BEYOND_A_WALL = 4.0  # metres; a neighbour whose way is this much longer or shorter is on the other side of something
WALKER = np.dtype([("free_speed", np.float64), ("veer", np.float64), ("stood", np.int64)])


class Rules(NamedTuple):
    time_gap: float
    wall_gap: float
    keep_right: float
    veering: float
    body: float
    """The largest of the distances that people keep."""
    foresight: float
    """How many time gaps ahead a neighbour can matter."""
    cell_size: float
    entry_room: int
    """Cells round an entrance that must be empty."""
    merit: Floats
    """By heading, what a metre a second is worth."""
    sight: Ints
    headings: Floats
    gradient: Floats
    """By cell; empty on flat ground."""
    clearance: Floats
    links: Ints
    """The lattice's own, whatever the gates do."""
    walls: Walls
    near: Neighbours
    walkers: Records
    free: Ints
    """Scratch: millimetres, by heading."""
    barriers: Floats
    """Scratch: for each wall in reach, the way to it (ahead, left) and the speed allowed toward it."""


class Viewer(NamedTuple):
    """The person who is deciding, held in registers."""

    x: float
    y: float
    to_go: float
    route: int
    goal_east: float
    goal_north: float
    east: float
    north: float
    """The way that they face."""
    stood: int
    reach: float


@inner
def _see(rules: Rules, me: Viewer, other: int) -> float:
    """Lower `free` by one neighbour. Whoever is behind gives way, so the first in a queue can always move.

    Returns 1 if they come the other way and are best passed on the right, -1 if on the left, and else 0.
    """
    bodies, passing = rules.near.bodies, 0.0
    dx, dy, lead = bodies.x[other] - me.x, bodies.y[other] - me.y, me.to_go - bodies.to_go[other]
    ahead, left = dx * me.east + dy * me.north, dy * me.east - dx * me.north
    kind = GIVING_WAY * (lead < 0)
    matters = (lead != 0) & (abs(lead) < BEYOND_A_WALL) & ((lead > 0) | (me.stood < DESPERATE_AFTER))
    if bodies.route[other] != me.route:
        in_my_way = (dx * me.goal_east + dy * me.goal_north > 0) & (bodies.route[other] >= 0)
        facing = in_my_way & (dx * bodies.east[other] + dy * bodies.north[other] < 0)
        kind = GIVING_WAY if not in_my_way or (facing and me.stood >= RESTLESS_AFTER) else ONCOMING * facing
        matters = (kind != GIVING_WAY) | (me.stood < PUSHY_AFTER)
        opposed = me.goal_east * bodies.east[other] + me.goal_north * bodies.north[other] < -0.5
        in_view = (ahead - me.reach / 2) ** 2 + left**2 < (0.57 * me.reach + rules.body) ** 2
        side = dy * me.goal_east - dx * me.goal_north + rules.keep_right
        passing = (facing & opposed & in_view) * (1.0 if side > 0 else -1.0)
    along, across = np.int64(ahead * (1 / PITCH) + BEHIND), np.int64(left * (1 / PITCH) + ACROSS / 2)
    matters &= (np.uint64(along) < np.uint64(ALONG)) & (np.uint64(across) < np.uint64(ACROSS))
    lower_to_row(rules.free, rules.sight, (1 + (kind * ALONG + along) * ACROSS + across) * matters)
    return passing


@inner
def _look_at_people(rules: Rules, me: Viewer, mask: int) -> float:
    """Fill `free`, and sum the sides. All the headings, at their own pace, end in a circle ahead of the person."""
    near, passing = rules.near, 0.0
    x, y, radius = me.x + me.east * me.reach / 2, me.y + me.north * me.reach / 2, 0.57 * me.reach + rules.body
    for heading in range(LANES):
        rules.free[heading] = FAR
    west = bucket_column(near, x - radius)
    span = min(bucket_column(near, x + radius) + 1 - west, mask)
    for row in range(bucket_row(near, y - radius), bucket_row(near, y + radius) + 1):
        begin = (row * near.columns + west) & mask
        for other in range(near.first[begin], near.first[min(begin + span, mask + 1)]):
            passing += _see(rules, me, other)
        if begin + span > mask + 1:
            for other in range(near.first[(begin + span) & mask]):
                passing += _see(rules, me, other)
    return passing


@inner
def _look_at_walls(rules: Rules, x: float, y: float, east: float, north: float, reach: float) -> int:
    """Fill `barriers`, and count them. Nobody may come nearer to a wall's closest point than `wall_gap`."""
    count = 0
    south, top = bucket_rows(rules.walls, y, reach)
    for row in range(south, top):
        first, last = bucket_span(rules.walls, row, x, reach)
        for index in range(first, last):
            dx, dy = way_to_wall(rules.walls, index, x, y)
            distance = np.sqrt(dx * dx + dy * dy)
            rules.barriers[count, 0], rules.barriers[count, 1] = dx * east + dy * north, dy * east - dx * north
            rules.barriers[count, 2] = max(distance - rules.wall_gap, 0.0) * distance / SECONDS
            count += distance < reach
    return count


@inner
def _best_heading(rules: Rules, free_speed: float, barriers: int) -> tuple[int, float]:
    best, best_speed, most = 0, 0.0, 0.0
    for heading in range(HEADINGS):
        if free_speed * PACE[heading] * rules.merit[heading] <= most:
            break
        speed = min(free_speed * PACE[heading], rules.free[heading] * (0.001 / rules.time_gap))
        for wall in range(barriers):
            toward = rules.barriers[wall, 0] * COSINES[heading] + rules.barriers[wall, 1] * SINES[heading]
            if speed * toward > rules.barriers[wall, 2] + 1e-12:
                speed = rules.barriers[wall, 2] / toward
        if speed * rules.merit[heading] > most + 1e-9:
            best, best_speed, most = heading, speed, speed * rules.merit[heading]
    return best, best_speed


@inner
def _cell_reached(run: Run, rules: Rules, person: int, x: float, y: float) -> int:
    """Follow the links toward a point, stopping on the goal. NO_CELL if a closed gate or an avoided area is between."""
    ground, cell, route = run.ground, np.int64(run.people.cell[person]), run.people.route[person]
    while ground.field[route, cell] > 0:
        dx, dy = x - ground.points[cell, 0], y - ground.points[cell, 1]
        sideways, lengthways = 0 if dx > 0 else 2, 1 if dy > 0 else 3
        off_x = abs(dx) * (rules.links[cell, sideways] != NO_CELL)
        off_y = abs(dy) * (rules.links[cell, lengthways] != NO_CELL)
        if max(off_x, off_y) <= rules.cell_size / 2:
            break
        onward = ground.links[cell, sideways if off_x > off_y else lengthways]
        if onward == NO_CELL or ground.field[route, onward] == np.inf:
            return NO_CELL
        if (x - ground.points[onward, 0]) ** 2 + (y - ground.points[onward, 1]) ** 2 >= dx * dx + dy * dy:
            break
        cell = onward
    return cell


@inner
def _walk(run: Run, rules: Rules, me: int, mask: int, whims: Key) -> None:
    people, bodies, person = run.people, rules.near.bodies, rules.near.bodies.person[me]
    x, y, east, north = bodies.x[me], bodies.y[me], np.float64(bodies.east[me]), np.float64(bodies.north[me])
    cell, free_speed, stood = people.cell[person], rules.walkers.free_speed[person], rules.walkers.stood[person]
    goal_east, goal_north, turn = east, north, rules.walkers.veer[person]
    if stood >= RESTLESS_AFTER and (run.counts[STEP] + person) % 4 == 0:  # in case something is square in front
        turn = 2 * draw(whims, person) - 1
    if turn != 0:  # a tangent
        east, north = (east - north * turn) / np.sqrt(1 + turn**2), (north + east * turn) / np.sqrt(1 + turn**2)
    if len(rules.gradient):
        free_speed *= np.exp(
            -3.5 * (abs(rules.gradient[cell, 0] * east + rules.gradient[cell, 1] * north + 0.05) - 0.05)
        )
    foreseen = free_speed * rules.time_gap * rules.foresight
    viewer = Viewer(x, y, bodies.to_go[me], bodies.route[me], goal_east, goal_north, east, north, stood, foreseen)
    passing = _look_at_people(rules, viewer, mask)
    rules.walkers.veer[person] = min(max(-rules.veering * passing, -SHARPEST_VEER), SHARPEST_VEER)
    reach = free_speed * SECONDS + rules.wall_gap
    off_centre = abs(x - run.ground.points[cell, 0]) + abs(y - run.ground.points[cell, 1])
    barriers = _look_at_walls(rules, x, y, east, north, reach) if rules.clearance[cell] < reach + off_centre else 0
    heading, speed = _best_heading(rules, free_speed, barriers)
    x += speed * SECONDS * (east * COSINES[heading] - north * SINES[heading])
    y += speed * SECONDS * (east * SINES[heading] + north * COSINES[heading])
    reached = _cell_reached(run, rules, person, x, y)
    walked = (reached != NO_CELL) & (speed > min(STANDING, free_speed / 2))
    rules.walkers.stood[person] = min(max(stood + (-2 if walked else 1), 0), DESPERATE_AFTER)
    people.walked[person] += walked
    if reached != NO_CELL:
        run.ground.occupants[cell] -= 1
        run.ground.occupants[reached] += 1
        people.cell[person], people.x[person], people.y[person] = reached, x, y


@part
def move(run: Run, rules: Rules) -> None:
    """All decide on the bodies as they were sorted, so the order does not matter."""
    mask, bodies = sort_by_place(run, rules.near, rules.headings, rules.cell_size), rules.near.bodies
    whims = step_key(run.seed, run.counts[STEP], WHIM)
    for me in range(run.counts[ON_SITE]):
        if bodies.route[me] >= 0 and (bodies.east[me] != 0 or bodies.north[me] != 0):
            _walk(run, rules, me, mask, whims)


@inner
def _shifted(links: Ints, cell: int, steps: int, forward: int) -> int:
    for _ in range(abs(steps)):
        onward = links[cell, forward if steps > 0 else forward + 2]
        cell = cell if onward == NO_CELL else onward
    return cell


@inner
def _has_room(run: Run, rules: Rules, cell: int) -> bool:
    for up in range(-rules.entry_room, rules.entry_room + 1):
        middle = _shifted(rules.links, cell, up, 1)
        for across in range(-rules.entry_room, rules.entry_room + 1):
            if run.ground.occupants[_shifted(rules.links, middle, across, 0)]:
                return False
    return True


@part
def _admit(run: Run, rules: Rules) -> None:
    for queue in range(len(run.queues.head)):
        for slot in range(run.queues.first_entrance[queue], run.queues.first_entrance[queue + 1]):
            if not someone_is_due(run, queue):
                break
            cell = next_entrance(run, queue, slot)
            if cell != NO_CELL and _has_room(run, rules, cell):
                enter(run, queue, cell)


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        _admit(run, rules)
        record(run)
        move(run, rules)
        end_step(run)
