"""Drawing the people of one run."""

from dataclasses import replace

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.model import Itinerary, Model, Population
from pedca.engine.parameters import LEAST_SPEED
from pedca.scenario.people import random_streams
from pedca.scenario.people.distributions import draw_times, draw_values
from pedca.scenario.people.families import as_the_first, over_each_family, places_in_families
from pedca.scenario.people.free_speeds import draw_speeds
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.people.random_streams import stream
from pedca.scenario.people.routes import informed_share
from pedca.scenario.people.standing import stand
from pedca.scenario.schema import WHEELCHAIR, Distribution
from pedca.site.lattice.cells import NO_CELL


def _with_listed(group: PlacedGroup, column: str, drawn: Floats) -> Floats:
    """The table's value where it has one. The draws are still made, so that the others' do not change."""
    if group.table is None or column not in group.table.columns:
        return drawn
    return np.where(group.table.filled(column), group.table.columns[column], drawn)


def _due(group: PlacedGroup, seed: int) -> Floats:
    settings = group.settings
    arrival, turn = np.divmod(np.arange(settings.people), max(settings.people_at_once, 1))
    joining = (turn / settings.rate if settings.rate else 0.0) + arrival * (
        settings.repeat.every if settings.repeat else 0
    )
    delay: Floats = np.zeros(settings.people)
    if settings.delay:
        delay = draw_times(settings.delay, settings.people, stream(seed, group, random_streams.DELAY_STREAM))
    return joining + _with_listed(group, "delay", delay)


def _speeds(group: PlacedGroup, model: Model, seed: int) -> Floats:
    if group.settings.population and not group.settings.speed:
        return draw_speeds(
            group.settings.population, group.settings.people, stream(seed, group, random_streams.SPEED_STREAM)
        )
    distribution = group.settings.speed or Distribution(mean=model.traits.speed[0], sd=model.traits.speed[1])
    return np.clip(
        draw_values(distribution, group.settings.people, stream(seed, group, random_streams.SPEED_STREAM)),
        LEAST_SPEED,
        model.traits.fastest,
    )


def _alertness(group: PlacedGroup, seed: int) -> Floats:
    """From 0 for the first who weighs a queue to 1 for the last; infinite for those who never do."""
    alertness = np.full(group.settings.people, np.inf)
    if informed := round(informed_share(group.settings) * group.settings.people):
        alertness[:informed] = np.arange(informed) / informed
        stream(seed, group, random_streams.INFORMED_STREAM).shuffle(alertness)
    return alertness


def _itinerary(group: PlacedGroup, legs: int, seed: int) -> Itinerary:
    people = group.settings.people
    route, inward, place = np.full((3, people, legs), -1, np.int32)
    wait = np.zeros((people, legs))
    for number, leg in enumerate(group.legs):
        if len(leg.routes) == 1 and not leg.wait:
            route[:, number] = leg.routes[0]
            continue
        random = stream(
            seed, group, random_streams.GOAL_STREAM if leg is group.legs[-1] else random_streams.STOP_STREAMS + number
        )
        route[:, number] = random.choice(leg.routes, people)
        if leg.wait:
            wait[:, number] = draw_times(leg.wait, people, random)
            inward[:, number], place[:, number] = leg.inward, random.choice(leg.cells, people)
    for goal, listed in group.table.names("goal").items() if group.table else ():
        if goal:
            route[listed, len(group.legs) - 1] = group.own_routes[goal]
    return Itinerary(route, wait, inward, place)


def _cells_and_queue(group: PlacedGroup, standing: dict[int, Ints]) -> tuple[Ints, Ints]:
    """When a group with a start comes again, it enters there from a queue."""
    cells = np.full(group.settings.people, NO_CELL, np.int32)
    if not group.settings.source:
        cells[: group.settings.people_at_once] = standing.get(group.index, group.cells)
    return cells, np.where(cells == NO_CELL, group.queue, -1).astype(np.int32)


def _optional_extras(groups: list[PlacedGroup], model: Model, places: Ints, seed: int) -> dict[str, Array]:
    """Each only if some group or gate needs it."""
    settings, extras = [group.settings for group in groups], dict[str, Array]()
    if any(each.together for each in settings):
        extras["place_in_family"] = places
    if any(each.population == WHEELCHAIR for each in settings):
        extras["wheelchair"] = np.repeat(
            [each.population == WHEELCHAIR for each in settings], [each.people for each in settings]
        )
    if any(each.push for each in settings):
        extras["push"] = np.repeat([each.push or 0.0 for each in settings], [each.people for each in settings])
    if services := model.environment.devices.services:
        extras["service"] = np.column_stack(
            [
                np.concatenate(
                    [
                        draw(group.settings.people, stream(seed, group, random_streams.SERVICE_STREAMS + gate))
                        for group in groups
                    ]
                )
                for gate, draw in services.items()
            ]
        )
    return extras


def draw_population(groups: list[PlacedGroup], model: Model, room: Ints, seed: int, legs: int = 1) -> Population:
    for attempt, considerate in ((seed, False), (seed, True), (0, True)):  # `check_room` has tried the last
        standing = stand(groups, room, model.lattice, attempt, considerate)
        if all(len(cells) == groups[index].settings.people_at_once for index, cells in standing.items()):
            break
    counts = [group.settings.people for group in groups]
    cell, queue = map(np.concatenate, zip(*(_cells_and_queue(group, standing) for group in groups), strict=True))
    points = model.lattice.points[cell]
    for group, end in zip(groups, np.cumsum(counts), strict=True):
        points[end - len(group.points) : end] = group.points
    legs = max(legs, *(len(group.legs) for group in groups))
    places = np.concatenate([places_in_families(group, attempt) for group in groups])
    itinerary = Itinerary(*map(np.concatenate, zip(*(_itinerary(group, legs, seed) for group in groups), strict=True)))
    itinerary = Itinerary(*(as_the_first(each, places) for each in itinerary)) if places.any() else itinerary
    speed = np.concatenate([_with_listed(group, "speed", _speeds(group, model, seed)) for group in groups])
    return Population(
        group=np.repeat(np.array([group.index for group in groups], np.int32), counts),
        route=itinerary.route[:, 0],
        itinerary=itinerary if legs > 1 else None,
        fallback=np.repeat(np.array([group.any_goal for group in groups], np.int32), counts),
        speed=over_each_family(np.minimum, speed, places),
        due=over_each_family(np.maximum, np.concatenate([_due(group, seed) for group in groups]), places),
        queue=queue,
        cell=cell,
        points=points,
        extras={
            "gamma": np.repeat(np.array([group.settings.gamma for group in groups], float), counts),
            "alertness": as_the_first(np.concatenate([_alertness(group, seed) for group in groups]), places),
        }
        | _optional_extras(groups, model, places, seed),
    )


def draw_newcomers(group: PlacedGroup, count: int, present: Population, model: Model, seed: int) -> Population:
    """More of a group, who enter from its queue. Its table is for those that it began with."""
    settings = group.settings
    changes = {"count": count, "start": None, "source": settings.source or settings.start, "repeat": None}
    entering = settings.model_copy(update=changes)
    own_seed = int(np.random.SeedSequence([seed, len(present.due)]).generate_state(1, np.uint64)[0])
    legs = present.itinerary.route.shape[1] if present.itinerary else 1
    return draw_population(
        [replace(group, settings=entering, table=None)], model, np.empty(0, np.int32), own_seed, legs
    )
