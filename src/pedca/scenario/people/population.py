"""The random draw of the people for one run."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.model import Itinerary, Model, Population
from pedca.engine.parameters import LEAST_SPEED
from pedca.scenario.people import random_streams
from pedca.scenario.people.alarms import alarm_times
from pedca.scenario.people.arrivals import joining_times
from pedca.scenario.people.distributions import draw_times, draw_values
from pedca.scenario.people.families import from_first_member, places_in_families, reduce_by_family
from pedca.scenario.people.free_speeds import draw_speeds
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.people.imo import IMO_POPULATIONS, draw_imo_speeds
from pedca.scenario.people.random_streams import stream
from pedca.scenario.people.routes import informed_share
from pedca.scenario.people.standing import stand
from pedca.site.lattice.cells import NO_CELL


def _with_listed(group: PlacedGroup, column: str, drawn: Floats) -> Floats:
    """Use the table's value where it has one. All draws are still made, so that other people's do not change."""
    if group.table is None or column not in group.table.columns:
        return drawn
    return np.where(group.table.filled(column), group.table.columns[column], drawn)


def _due(group: PlacedGroup, seed: int) -> Floats:
    settings = group.settings
    arrival = np.arange(settings.people) // max(settings.people_at_once, 1)
    interval = settings.repeat.every if settings.repeat else 0
    joining: Floats = arrival * float(interval)
    if settings.rate and settings.people:
        random = stream(seed, group, random_streams.ARRIVAL_STREAM) if settings.arrivals == "random" else None
        joining += np.concatenate(
            [joining_times(settings.rate, settings.people_at_once, random, group.index) for _ in range(arrival[-1] + 1)]
        )
    delay: Floats = np.zeros(settings.people)
    if settings.delay:
        delay = draw_times(settings.delay, settings.people, stream(seed, group, random_streams.DELAY_STREAM))
    return joining + _with_listed(group, "delay", delay)


def _speeds(group: PlacedGroup, model: Model, seed: int) -> Floats:
    settings, random = group.settings, stream(seed, group, random_streams.SPEED_STREAM)
    if settings.population in IMO_POPULATIONS:
        return np.minimum(draw_imo_speeds(settings.population, settings.people, random)[0], model.traits.fastest)
    if settings.population and not settings.speed:
        return draw_speeds(settings.population, settings.people, random)
    if settings.speed:
        speeds = draw_values(settings.speed, settings.people, random)
    else:
        speeds = random.normal(model.traits.speed[0], model.traits.speed[1], settings.people)
    return speeds.clip(LEAST_SPEED, model.traits.fastest)


def _stair_factors(group: PlacedGroup, seed: int) -> Floats:
    """Return the speeds down and up stairs as shares of the free speed, or zeros where the model's own apply."""
    settings = group.settings
    if settings.conveyance and settings.conveyance.on_stairs:
        return np.outer(settings.conveyance.on_stairs, np.ones(settings.people))
    if settings.population not in IMO_POPULATIONS:
        return np.zeros((2, settings.people))
    speeds = draw_imo_speeds(settings.population, settings.people, stream(seed, group, random_streams.SPEED_STREAM))
    return np.asarray(speeds[1:] / speeds[0])


def _on_stairs(groups: list[PlacedGroup], speed: Floats, places: Ints, seed: int) -> dict[str, Array]:
    """Return the stair factors, if a group has its own. On stairs too, a family keeps to its slowest member."""
    has_chairs = any(group.settings.conveyance and group.settings.conveyance.on_stairs for group in groups)
    if not (has_chairs or any(group.settings.population in IMO_POPULATIONS for group in groups)):
        return {}
    speeds = speed * np.concatenate([_stair_factors(group, seed) for group in groups], axis=1)
    down, up, level = (reduce_by_family(np.minimum, each, places) for each in (*speeds, speed))
    return {"down_factor": down / level, "up_factor": up / level}


def _alertness(group: PlacedGroup, seed: int) -> Floats:
    """Rank the people from 0, the first to weigh a queue, to 1, the last. Those who never do get infinity."""
    alertness = np.full(group.settings.people, np.inf)
    if informed := round(informed_share(group.settings) * group.settings.people):
        alertness[:informed] = np.arange(informed) / informed
        stream(seed, group, random_streams.INFORMED_STREAM).shuffle(alertness)
    return alertness


def _itinerary(group: PlacedGroup, legs: int, seed: int) -> Itinerary:
    people = group.settings.people
    (route, area), stops = np.full((2, people, legs), -1, np.int32), [*(group.settings.via or []), None]
    wait, ends = np.zeros((people, legs)), np.full((people, legs), np.inf)
    for number, (leg, stop) in enumerate(zip(group.legs, stops, strict=True)):
        if len(leg.routes) == 1 and stop is None:
            route[:, number] = leg.routes[0]
            continue
        random = stream(seed, group, random_streams.STOP_STREAMS + number if stop else random_streams.GOAL_STREAM)
        route[:, number], area[:, number] = random.choice(leg.routes, people), group.waiting_areas.get(number, -1)
        if stop and stop.wait:
            wait[:, number] = draw_times(stop.wait, people, random)
        if stop and stop.until:
            wait[:, number], ends[:, number] = np.inf, draw_times(stop.until, people, random)
        if stop and stop.share is not None:  # For the others, the stop is over before it begins.
            ends[random.permutation(people) >= stop.share * people - random.random(), number] = 0
    for goal, listed in group.table.names("goal").items() if group.table else ():
        if goal:
            route[listed, len(group.legs) - 1] = group.table_routes[goal]
    return Itinerary(route, wait, ends, area)


def _cells_and_queue(group: PlacedGroup, standing: dict[int, Ints]) -> tuple[Ints, Ints]:
    """Return each person's cell and queue. When a group with a start repeats, it enters there from a queue."""
    cells = np.full(group.settings.people, NO_CELL, np.int32)
    if not group.settings.source:
        cells[: group.settings.people_at_once] = standing.get(group.index, group.cells)
    return cells, np.where(cells == NO_CELL, group.queue, -1).astype(np.int32)


def _service_times(groups: list[PlacedGroup], gate: int, draw: Callable[..., Floats], seed: int) -> Floats:
    purpose = random_streams.SERVICE_STREAMS + gate
    return np.concatenate([draw(group.settings.people, stream(seed, group, purpose)) for group in groups])


def _extras(groups: list[PlacedGroup], model: Model, places: Ints, seed: int) -> dict[str, Array]:
    """Return the columns that only some models read. Most are left out unless a group or a gate needs them."""
    counts = [group.settings.people for group in groups]
    extras = {
        "gamma": np.array([group.settings.gamma for group in groups], float).repeat(counts),
        "alertness": from_first_member(np.concatenate([_alertness(group, seed) for group in groups]), places),
    }
    if any(group.settings.together for group in groups):
        extras["place_in_family"] = places
    if any(conveyances := [group.settings.conveyance for group in groups]):
        extras["width"] = np.repeat([each.width if each else 0.0 for each in conveyances], counts)
        extras["places"] = np.repeat([each.places if each else 0 for each in conveyances], counts)
    if any(team_sizes := [group.settings.team_size for group in groups]):
        extras["helpers_needed"] = np.repeat(team_sizes, counts)
    if any(pushes := [group.settings.push or 0.0 for group in groups]):
        extras["push"] = np.repeat(pushes, counts)
    if services := model.environment.devices.services:
        extras["service"] = np.column_stack([_service_times(groups, *service, seed) for service in services.items()])
    return extras


def draw_population(groups: list[PlacedGroup], model: Model, room: Ints, seed: int, legs: int = 1) -> Population:
    # `check_room` has shown that the last attempt succeeds.
    for attempt, considerate in ((seed, False), (seed, True), (0, True)):
        standing = stand(groups, room, model.lattice, attempt, considerate)
        if all(len(cells) == groups[index].settings.people_at_once for index, cells in standing.items()):
            break
    counts = [group.settings.people for group in groups]
    cells_by_group, queues = zip(*(_cells_and_queue(group, standing) for group in groups), strict=True)
    cell, queue = np.concatenate(cells_by_group), np.concatenate(queues)
    points = model.lattice.places_in(cell)
    for group, end in zip(groups, accumulate(counts), strict=True):
        points[end - len(group.points) : end] = group.points
    legs = max(legs, *(len(group.legs) for group in groups))
    places = np.concatenate([places_in_families(group, attempt) for group in groups])
    itinerary = Itinerary(*map(np.concatenate, zip(*(_itinerary(group, legs, seed) for group in groups), strict=True)))
    itinerary = Itinerary(*(from_first_member(column, places) for column in itinerary)) if places.any() else itinerary
    speed = np.concatenate([_with_listed(group, "speed", _speeds(group, model, seed)) for group in groups])
    alarm = np.concatenate([alarm_times(*pair, model.lattice) for pair in zip(groups, cells_by_group, strict=True)])
    return Population(
        group=np.array([group.index for group in groups], np.int32).repeat(counts),
        route=itinerary.route[:, 0],
        itinerary=itinerary if legs > 1 else None,
        places=groups[0].places,
        fallback=np.array([group.any_goal for group in groups], np.int32).repeat(counts),
        speed=reduce_by_family(np.minimum, speed, places),
        due=reduce_by_family(np.maximum, alarm + np.concatenate([_due(group, seed) for group in groups]), places),
        queue=queue,
        cell=cell,
        points=points,
        extras=_extras(groups, model, places, seed) | _on_stairs(groups, speed, places, seed),
    )


def draw_newcomers(
    group: PlacedGroup, count: int, present: Population, model: Model, seed: int, now: float
) -> Population:
    """Draw more people of a group, who enter from its queue. Its table applies only to those that it began with.

    Their times count from `now`, so they wait only for an alarm that is still to come.
    """
    settings = group.settings
    changes = {"count": count, "start": None, "source": settings.source or settings.start, "repeat": None}
    alarms = None if group.alarms is None else np.maximum(group.alarms - now, 0)
    entering = replace(group, settings=settings.model_copy(update=changes), table=None, rooms=[], alarms=alarms)
    new_seed = int(np.random.SeedSequence([seed, len(present.due)]).generate_state(1, np.uint64)[0])
    legs = present.itinerary.route.shape[1] if present.itinerary else 1
    return draw_population([entering], model, np.empty(0, np.int32), new_seed, legs)
