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
from pedca.models.crowd.sight import (
    ACROSS,
    ALONG,
    ANGLES,
    BEHIND,
    FAR,
    GIVING_WAY,
    HEADINGS,
    LEADER,
    ONCOMING,
    PACE,
    PITCH,
)
from pedca.site.lattice import NO_CELL
from pedca.site.walls import Walls, bucket_rows, bucket_span, way_to_wall

COSINES, SINES = np.cos(ANGLES), np.sin(ANGLES)
STANDING = 0.1  # m/s
RESTLESS_AFTER, PUSHY_AFTER, DESPERATE_AFTER = 5, 15, 38  # steps of standing, less two for each of walking
SHARPEST_VEER = 0.7  # as a tangent
BEYOND_A_WALL = 4.0  # metres; a neighbour whose way is this much longer or shorter is on the other side of something
WALKER = np.dtype([("free_speed", np.float64), ("speed", np.float64), ("veer", np.float64), ("stood", np.int64)])


class Rules(NamedTuple):
    time_gap: float
    acceleration: float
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
    merit: Ints
    """By heading, what speed is worth, in thousandths."""
    sight: Ints
    headings: Floats
    gradient: Floats
    """By cell; empty on flat ground."""
    clearance: Floats
    links: Ints
    """The lattice's own, whatever the gates do."""
    rows: Ints
    """The links to the north and to the south; empty on a site with gates, slopes or avoided areas."""
    walls: Walls
    near: Neighbours
    walkers: Records
    free: Ints
    """Scratch: millimetres, by heading."""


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
def _see(rules: Rules, me: Viewer, other: int, streams_meet: bool) -> float:
    """Lower `free` by one neighbour. Whoever is behind gives way, so the first in a queue can always move.

    Returns 1 if they come the other way and are best passed on the right, -1 if on the left, and else 0.
    """
    bodies, passing = rules.near.bodies, 0.0
    dx, dy, lead = bodies.x[other] - me.x, bodies.y[other] - me.y, me.to_go - bodies.to_go[other]
    ahead, left = dx * me.east + dy * me.north, dy * me.east - dx * me.north
    same_route = bodies.route[other] == me.route
    kind = GIVING_WAY * ((lead < 0) | (not same_route))
    matters = (lead != 0) & (abs(lead) < BEYOND_A_WALL) & ((lead > 0) | (me.stood < DESPERATE_AFTER))
    matters = (matters & same_route) | ((not same_route) & (me.stood < PUSHY_AFTER))
    if streams_meet:  # all in arithmetic, since no branch here could be predicted
        in_my_way = (not same_route) & (bodies.route[other] >= 0) & (dx * me.goal_east + dy * me.goal_north > 0)
        facing = in_my_way & (dx * bodies.east[other] + dy * bodies.north[other] < 0)
        oncoming, leading = facing & (me.stood < RESTLESS_AFTER), in_my_way & (not facing)
        kind += (ONCOMING - GIVING_WAY) * oncoming + (LEADER - GIVING_WAY) * leading
        matters |= leading
        opposed = me.goal_east * bodies.east[other] + me.goal_north * bodies.north[other] < -0.5
        in_view = (ahead - me.reach / 2) ** 2 + left**2 < (0.57 * me.reach + rules.body) ** 2
        passing = (facing & opposed & in_view) * (
            2.0 * (dy * me.goal_east - dx * me.goal_north > -rules.keep_right) - 1
        )
    along, across = np.int64(ahead * (1 / PITCH) + BEHIND), np.int64(left * (1 / PITCH) + ACROSS / 2)
    matters &= (np.uint64(along) < np.uint64(ALONG)) & (np.uint64(across) < np.uint64(ACROSS))
    lower_to_row(rules.free, rules.sight, (1 + (kind * ALONG + along) * ACROSS + across) * matters)
    return passing


@inner
def _look_at_people(rules: Rules, me: Viewer, mask: int, streams_meet: bool) -> float:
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
            passing += _see(rules, me, other, streams_meet)
        if begin + span > mask + 1:
            for other in range(near.first[(begin + span) & mask]):
                passing += _see(rules, me, other, streams_meet)
    return passing


@inner
def _keep_off_corner(rules: Rules, ahead: float, left: float, scale: float) -> None:
    for heading in range(LANES):
        along, aside = (
            ahead * COSINES[heading] + left * SINES[heading],
            left * COSINES[heading] - ahead * SINES[heading],
        )
        overlap = rules.wall_gap**2 - aside**2
        free = max(along - np.sqrt(max(overlap, 0.0)), 0.0) * scale
        rules.free[heading] = min(rules.free[heading], np.int32(free if (along > 0) & (overlap > 0) else FAR))


@inner
def _keep_off_face(rules: Rules, ahead: float, left: float, run: float, rise: float, scale: float) -> None:
    """For the wall from (ahead, left) onward by (run, rise)."""
    length = np.sqrt(run * run + rise * rise)
    offset, foot = (ahead * rise - left * run) / length, -(ahead * run + left * rise) / length
    room, side = max(abs(offset) - rules.wall_gap, 0.0), np.sign(offset) / length
    for heading in range(LANES):
        toward = (COSINES[heading] * rise - SINES[heading] * run) * side
        way = room / max(toward, 1e-12)
        meets = foot + way * (COSINES[heading] * run + SINES[heading] * rise) / length
        free = min(way * scale, FAR) if (toward > 1e-12) & (meets >= 0) & (meets <= length) else FAR
        rules.free[heading] = min(rules.free[heading], np.int32(free))


@inner
def _look_at_walls(rules: Rules, me: Viewer, reach: float) -> None:
    """Lower `free`, so that no step ends within `wall_gap` of a wall. People keep no time gap to a wall."""
    segments, seen_x, seen_y, scale = rules.walls.segments, np.inf, np.inf, 1000 * rules.time_gap / SECONDS
    south, top = bucket_rows(rules.walls, me.y, reach)
    for row in range(south, top):
        first, last = bucket_span(rules.walls, row, me.x, reach)
        for index in range(first, last):
            dx, dy = way_to_wall(rules.walls, index, me.x, me.y)
            ax, ay, bx, by = (
                segments[index, 0] - me.x,
                segments[index, 1] - me.y,
                segments[index, 2] - me.x,
                segments[index, 3] - me.y,
            )
            if dx * dx + dy * dy >= reach * reach or (ax + bx == seen_x and ay + by == seen_y):
                continue
            seen_x, seen_y = ax + bx, ay + by
            ax, ay = ax * me.east + ay * me.north, ay * me.east - ax * me.north
            bx, by = bx * me.east + by * me.north, by * me.east - bx * me.north
            _keep_off_face(rules, ax, ay, bx - ax, by - ay, scale)
            for ahead, left in ((ax, ay), (bx, by)):
                if ahead * ahead + left * left < reach * reach:
                    _keep_off_corner(rules, ahead, left, scale)


@inner
def _best_heading(rules: Rules, top_speed: float) -> tuple[int, float]:
    """The most progress wins, and the straighter of equals. Each heading's number rides in its merit's lowest bits."""
    most = 0
    for heading in range(HEADINGS):
        free = min(np.int64(top_speed * rules.time_gap * 1000 * PACE[heading]), rules.free[heading])
        most = max(most, free * rules.merit[heading] * LANES + HEADINGS - heading)
    best = HEADINGS - most % LANES
    return best, min(top_speed * PACE[best], rules.free[best] * 0.001 / rules.time_gap)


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
    return int(cell)


@inner
def _cell_in_the_open(rules: Rules, cell: int, east: float, north: float) -> int:
    """`_cell_reached` where nothing is near, for a point this far from the cell's centre. It reads far less memory."""
    across, up = np.int64(np.floor(east / rules.cell_size + 0.5)), np.int64(np.floor(north / rules.cell_size + 0.5))
    reached = cell + across
    for _ in range(abs(up)):
        reached = np.int64(rules.rows[np.int64(up < 0), reached])
    return int(reached)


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
    top_speed = min(free_speed, rules.walkers.speed[person] + rules.acceleration * SECONDS)
    foreseen = top_speed * rules.time_gap * rules.foresight
    viewer = Viewer(x, y, bodies.to_go[me], bodies.route[me], goal_east, goal_north, east, north, stood, foreseen)
    passing = (
        _look_at_people(rules, viewer, mask, True)
        if len(rules.headings) > 1
        else _look_at_people(rules, viewer, mask, False)
    )
    rules.walkers.veer[person] = min(max(-rules.veering * passing, -SHARPEST_VEER), SHARPEST_VEER)
    reach = top_speed * SECONDS + rules.wall_gap
    off_centre = abs(x - run.ground.points[cell, 0]) + abs(y - run.ground.points[cell, 1])
    if rules.clearance[cell] < reach + off_centre:
        _look_at_walls(rules, viewer, reach)
    heading, speed = _best_heading(rules, top_speed)
    rules.walkers.speed[person] = speed
    x += speed * SECONDS * (east * COSINES[heading] - north * SINES[heading])
    y += speed * SECONDS * (east * SINES[heading] + north * COSINES[heading])
    room = reach + off_centre + rules.cell_size
    if len(rules.rows) and rules.clearance[cell] > room and bodies.to_go[me] > room:
        reached = _cell_in_the_open(rules, cell, x - run.ground.points[cell, 0], y - run.ground.points[cell, 1])
    else:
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
