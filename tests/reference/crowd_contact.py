"""Changing places, contact and load in `crowd`, from equations 16 to 18 of its page."""

import math

import numpy as np

from reference.engine import BEHAVIOUR

SECONDS, BODY = 0.4, 0.375


def dot(one, other):
    return one[0] * other[0] + one[1] * other[1]


def is_aligned(me, other):
    return (me.stream == other.stream and not other.is_seated) or dot(me.facing, other.facing) > 0.5


def pick_partner(twin, me):
    """Equation 16."""
    best, least = None, 1
    for other, offset in twin.neighbours(me, 0.6):
        if other.stream == me.stream or other.is_seated or other.speed >= 0.5 or twin.is_hidden(me, (0, 0), offset):
            continue
        if me.walks and other.walks and twin.flows_alike(me, other) and twin.flows_alike(other, me):
            continue
        gains = np.array([dot(offset, me.facing), -dot(offset, other.facing)]) / math.hypot(*offset)
        chance = gains.mean() * SECONDS / twin.parameters.swap_time if gains.min() >= 0 else 0
        lower, higher = sorted((me.person.number, other.person.number))
        if (drawn := twin.draw(BEHAVIOUR, lower * 2**31 + higher)) < least * chance:
            best, least = other, drawn / chance
    return best


def _step_round(twin, me, offset):
    """Beside a closed gate they pass straight. None if they cannot."""
    length = math.hypot(*offset)
    for aside in (0.25, 0):
        step = (offset * (length + 0.22) + aside * np.array([offset[1], -offset[0]])) / (2 * length)
        if twin.is_hidden(me, (0, 0), step):
            break
        if twin.cell_at(me, twin.where(me.person) + step) is not None:
            return step
    return None


def change_places(twin):
    for me in twin.bodies:
        if me.partner is not None and me.partner.partner is not me:
            me.partner = None
    for me in twin.bodies:
        if (other := me.partner) is not None and me.person.number < other.person.number:
            offset = twin.offset(me, other)
            mine, theirs = _step_round(twin, me, offset), _step_round(twin, other, -offset)
            if mine is not None and theirs is not None:
                me.step, other.step = mine, theirs
            else:
                me.partner = other.partner = None


def _may_touch(me, other, offset):
    closing = me.step - other.step
    nearest_at = min(max(dot(offset, closing) / (dot(closing, closing) + 1e-9), 0), 1)
    return math.hypot(*offset - nearest_at * closing) < BODY + 0.2


def _off_the_walls(twin, me, place):
    for start, end in me.walls:
        along = end - start
        to_wall = start + min(max(dot(place - start, along) / dot(along, along), 0), 1) * along - place
        if 0 < (distance := math.hypot(*to_wall)) < twin.parameters.wall_gap:
            place = place - to_wall * (twin.parameters.wall_gap / distance - 1)
    return place


def _parted(twin, me, contacts, places):
    """Equations 17 and 18: where they end up, and the load that they bear."""
    away, load = [], 0
    for other, offset in contacts:
        from_them = places[me] - places[other] - offset
        if twin.is_hidden(me, (0, 0), offset) and twin.is_hidden(me, places[me], places[me] - from_them):
            continue
        distance = math.hypot(*from_them)
        overlap = (BODY if is_aligned(me, other) else twin.parameters.squeeze) - distance
        away += [from_them * overlap / distance] * bool(overlap > 0.0005)
        if overlap > -0.02 and min(dot(from_them, other.facing) / distance, dot(me.facing, other.facing)) > 0.5:
            load = max(load, other.load + other.push)
    return _off_the_walls(twin, me, places[me] + sum(away) * 0.5 * min(3 / max(len(away), 1), 1)), load


def part_bodies(twin):
    """Each one's step becomes what contact leaves of it."""
    contacts = {
        me: [(other, offset) for other, offset in twin.neighbours(me, 4) if _may_touch(me, other, offset)]
        for me in twin.bodies
        if not me.is_seated
    }
    strides = {me: me.step / 4 * (me.partner is None) for me in twin.bodies}
    places = {me: me.step * (me.partner is not None) for me in twin.bodies}
    for substep in range(4):
        walked = {me: places[me] + strides[me] for me in twin.bodies}
        for me in twin.bodies:
            if not contacts.get(me):
                places[me] = walked[me]
                continue
            place, twin.memories[me.person].load = _parted(twin, me, contacts[me], walked)
            if not twin.is_hidden(me, (0, 0), place) and not twin.can_step(me, place):
                place = walked[me]
            may_graze = substep < 3 and twin.cell_at(me, twin.where(me.person) + me.step) is not None
            is_free = not twin.is_hidden(me, (0, 0), place) if may_graze else twin.can_step(me, place)
            places[me] = place if is_free else places[me]
    for me in twin.bodies:
        me.step = places[me]
