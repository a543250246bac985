"""This is what people remember of their stops."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.model import Population
from pedca.engine.places import NO_PLACE, Places, no_places
from pedca.engine.state import NOBODY, records
from pedca.models.crowd.parameters import TIME_STEP

NOT_WAITING, FOR_EVER = -1, 2**30
VISITOR = np.dtype(
    [
        ("area", np.int32),
        ("place", np.int32),  # The person has this place in that waiting area, or NO_PLACE.
        ("held_up", np.int32),  # This counts the steps in which they have lately been held up.
        ("tries_again_at", np.int32),
        ("jostled_until", np.int32),  # Until this step, someone who moves is near enough to touch them.
        ("sees_place", np.int32),
        ("east", np.float32),
        ("north", np.float32),  # Unless it is zero, the person heads for the point at this offset.
    ]
)


class Stops(NamedTuple):
    """All arrays are empty if everyone goes straight to their goal."""

    route: Ints
    wait: Ints
    ends: Ints
    area: Ints
    """These four are the `Itinerary`, in steps."""
    fallback: Ints
    leg: Ints
    until: Ints
    """Each person's wait ends at this step."""
    visitors: Records
    places: Places
    holder: Ints
    """Each place is held by this person, or by NOBODY."""
    free: Ints
    """Each waiting area has this many free places."""


def _in_steps(seconds: Floats) -> Ints:
    return np.minimum(np.rint(seconds / TIME_STEP), FOR_EVER).astype(np.int32)


def stops_for(population: Population) -> Stops:
    places = population.places or no_places()
    holder, free = np.full(len(places.places), NOBODY, np.int32), places.areas.first_front - places.areas.first_place
    if population.itinerary is None:
        by_leg, by_person = np.empty((0, 0), np.int32), np.empty(0, np.int32)
        nobody = (by_leg, by_leg, by_leg, by_leg, by_person, by_person, by_person, records(0, VISITOR))
        return Stops(*nobody, places, holder, free)
    route, wait, ends, area = population.itinerary
    leg, visitors = np.zeros(len(route), np.int32), records(len(route), VISITOR)
    visitors.place, until, fallback = NO_PLACE, np.full_like(leg, NOT_WAITING), population.fallback.astype(np.int32)
    return Stops(route, _in_steps(wait), _in_steps(ends), area, fallback, leg, until, visitors, places, holder, free)


def leave_stops(stops: Stops, people: Ints) -> None:
    """Let these people begin a new itinerary."""
    visitors = stops.visitors[people]
    held = visitors.place != NO_PLACE
    held[held] = stops.holder[visitors.place[held]] == people[held]
    stops.holder[visitors.place[held]] = NOBODY
    np.add.at(stops.free, visitors.area[held], 1)
    stops.visitors[people] = np.zeros((), VISITOR)
    stops.leg[people], stops.until[people], stops.visitors.place[people] = 0, NOT_WAITING, NO_PLACE
