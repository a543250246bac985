"""Giving way in `crowd`, from equations 34 to 38 of its page."""

import math


def dot(one, other):
    return one[0] * other[0] + one[1] * other[1]


def is_on_goal_of(twin, one, other):
    memory, itinerary = twin.memories[one.person], twin.population.itinerary
    if memory.waits_until >= 0 and other.own_way == (False, itinerary.route[one.person.number, memory.leg]):
        return True
    return twin.parts_to_go(other.own_way, one.person.cell) == 0


def has_a_claim(twin, me, other, offset):
    if other.way is None or other.way in (me.own_way, me.way) or dot(offset, other.direction) >= 0:
        return False
    if twin.memories[other.person].waits_until >= 0 and other.gives_way_to is None:
        return False
    i_am_inside = is_on_goal_of(twin, me, other)
    if me.way is None:
        return other.gives_way_to is not None or (other.stood >= 4 and not i_am_inside)
    if other.gives_way_to is not None and other.own_way == me.own_way and me.gives_way_to is None:
        return True
    both_stand = dot(me.direction, other.direction) < 0 and me.stood >= 4 and other.stood >= 4  # 35
    if not (both_stand or (me.stood > 0 and other.stuck >= 6)):
        return False
    if is_on_goal_of(twin, other, me) != i_am_inside:  # 34
        return not i_am_inside
    return (other.way < me.way) == ((twin.step // twin.ground.turn + twin.seed) % 2 == 0)


def waits_until(twin, me, other, offset):
    """Equation 37."""
    waits_too = other.own_way == me.own_way and other.gives_way_to is not None
    if me.gives_way_to is None:
        is_in_front = math.hypot(*offset) < 0.7 and dot(offset, me.direction) > 0
        return other.waits_until * (waits_too and is_in_front and me.way is not None)
    if other.gives_way_to is None:
        return (twin.step + 8) * (other.way == me.gives_way_to)
    return other.waits_until * (waits_too and other.gives_way_to == me.gives_way_to)


def give_way(twin, me):
    """Returns the direction in which they step back at once, if they do."""
    memory, claims, waits = twin.memories[me.person], [], []
    for other, offset, priority, _ in twin.neighbours(me):
        distance, way = math.hypot(*offset), other.own_way
        lead = twin.parts_to_go(way, me.person.cell) - twin.parts_to_go(way, other.person.cell)
        if distance < 1.5 and abs(lead) <= twin.greatest_lead(way):
            ways = (me.own_way, way if other.gives_way_to is None else other.gives_way_to)
            goes_my_way = dot(*(twin.direction(each, me.person.cell) for each in ways)) > 0.7
            if other.way == me.way or (goes_my_way and me.way is not None and me.gives_way_to is None):
                if None not in (me.way, other.way) and priority and distance < 0.5 and other.stuck >= 6:  # 38
                    claims.append((distance, other, offset, True))
            elif distance < 0.7 and has_a_claim(twin, me, other, offset):
                claims.append((distance, other, offset, False))
            waits.append((0 if goes_my_way else waits_until(twin, me, other, offset), other))
    until, awaited = max(waits, key=lambda wait: wait[0], default=(0, None))
    if until > twin.step + 1:
        memory.gives_way_until = max(memory.gives_way_until, until)
        memory.gives_way_to = awaited.gives_way_to if me.gives_way_to is None else me.gives_way_to
        memory.backs_for = max(memory.backs_for, 2 * twin.ground.is_narrow[me.person.cell])
    if not claims:
        return None
    distance, other, offset, needs_room = min(claims, key=lambda claim: claim[0])
    if needs_room:
        return -offset[0] / distance, -offset[1] / distance
    memory.backs_for, memory.gives_way_to, memory.rests = 6, other.way, False
    memory.side = 1 if other.direction[1] * offset[0] > other.direction[0] * offset[1] else -1
    return None
