"""Drawing the people of one run. Each property has its own random stream, so variants stay paired."""

from dataclasses import replace

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.model import Itinerary, Model, Population
from pedca.engine.parameters import LEAST_SPEED
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.free_speeds import draw_speeds
from pedca.scenario.schema import Distribution
from pedca.simulation.groups import PlacedGroup
from pedca.simulation.routes import informed_share
from pedca.site.lattice import NO_CELL

PLACE_STREAM, GOAL_STREAM, SPEED_STREAM, DELAY_STREAM, INFORMED_STREAM, STOP_STREAMS = range(6)
ROOM_FOR_ONE = 0.26  # m²; with more than this for each person, the cell is the limit and the floor is not


def _stream(seed: int, group: PlacedGroup, purpose: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(group.index, purpose)))


def draw_values(distribution: Distribution, count: int, random: np.random.Generator) -> Floats:
    if distribution.min is not None and distribution.max is not None:
        return random.uniform(distribution.min, distribution.max, count)
    if distribution.median is not None:
        return random.lognormal(np.log(distribution.median), distribution.sigma or 0.0, count)
    return random.normal(distribution.mean or 0.0, distribution.sd or 0.0, count)


def _slots(group: PlacedGroup, room: Ints) -> Ints:
    return np.repeat(group.cells, np.minimum(room[group.cells], group.settings.people))


def _stand(groups: list[PlacedGroup], room: Ints, seed: int, considerate: bool) -> dict[int, Ints]:
    """Cells for those who start in an area, smallest area first; fewer than asked for if the room runs out.

    If `considerate`, groups keep out of the areas of those still to come, as far as they can.
    """
    standing = sorted((group for group in groups if group.settings.start), key=lambda group: len(group.cells))
    room, cells = room.copy(), {}
    for turn, group in enumerate(standing):
        slots = _stream(seed, group, PLACE_STREAM).permutation(_slots(group, room))
        if considerate:
            rivals = sum((np.isin(slots, later.cells) for later in standing[turn + 1 :]), np.zeros(len(slots)))
            slots = slots[np.argsort(rivals, kind="stable")]
        cells[group.index] = slots[: group.settings.people]
        np.subtract.at(room, cells[group.index], 1)
    return cells


def check_room(groups: list[PlacedGroup], room: Ints, cell: float, diagnostics: Diagnostics) -> None:
    coarse = f"Choose a smaller site.cell than {cell:g} m, which limits how many can stand there. Or enlarge the area"
    remedy = coarse if cell**2 / max(room.max(), 1) > ROOM_FOR_ONE else "Enlarge it"
    for index, cells in _stand(groups, room, 0, considerate=True).items():
        group = groups[index]
        if len(cells) < group.settings.people:
            beside = " beside the other groups" if len(cells) < len(_slots(group, room)) else ""
            diagnostics.refuse(
                ("groups", index, "count"),
                f'group "{group.name}" has {group.settings.people} people, but the area '
                f'"{", ".join(group.settings.start or [])}" holds {len(cells)}{beside}. {remedy}, or use "source" '
                "to let them in over time.",
            )


def _with_listed(group: PlacedGroup, column: str, drawn: Floats) -> Floats:
    """The table's value where it has one. The draws are still made, so that the others' do not change."""
    if group.table is None or column not in group.table.columns:
        return drawn
    return np.where(group.table.filled(column), group.table.columns[column], drawn)


def _due(group: PlacedGroup, seed: int) -> Floats:
    settings = group.settings
    joining = np.arange(settings.people) / settings.rate if settings.rate else 0.0
    delay = np.zeros(settings.people)
    if settings.delay:
        delay = np.maximum(draw_values(settings.delay, settings.people, _stream(seed, group, DELAY_STREAM)), 0.0)
    return joining + _with_listed(group, "delay", delay)


def _speeds(group: PlacedGroup, model: Model, seed: int) -> Floats:
    if group.settings.population:
        return draw_speeds(group.settings.population, group.settings.people, _stream(seed, group, SPEED_STREAM))
    distribution = group.settings.speed or Distribution(mean=model.traits.speed[0], sd=model.traits.speed[1])
    return np.clip(
        draw_values(distribution, group.settings.people, _stream(seed, group, SPEED_STREAM)),
        LEAST_SPEED,
        model.traits.fastest,
    )


def _alertness(group: PlacedGroup, seed: int) -> Floats:
    """From 0 for the first who weighs a queue to 1 for the last; infinite for those who never do."""
    alertness = np.full(group.settings.people, np.inf)
    if informed := round(informed_share(group.settings) * group.settings.people):
        alertness[:informed] = np.arange(informed) / informed
        _stream(seed, group, INFORMED_STREAM).shuffle(alertness)
    return alertness


def _itinerary(group: PlacedGroup, legs: int, seed: int) -> Itinerary:
    people = group.settings.people
    route, inward, place = np.full((3, people, legs), -1, np.int32)
    wait = np.zeros((people, legs))
    for number, leg in enumerate(group.legs):
        random = _stream(seed, group, GOAL_STREAM if leg is group.legs[-1] else STOP_STREAMS + number)
        route[:, number] = random.choice(leg.routes, people)
        if leg.wait:
            wait[:, number] = np.maximum(draw_values(leg.wait, people, random), 0.0)
            inward[:, number], place[:, number] = leg.inward, random.choice(leg.cells, people)
    for goal, listed in group.table.names("goal").items() if group.table else ():
        if goal:
            route[listed, len(group.legs) - 1] = group.own_routes[goal]
    return Itinerary(route, wait, inward, place)


def draw_population(groups: list[PlacedGroup], model: Model, room: Ints, seed: int, legs: int = 1) -> Population:
    for attempt, considerate in ((seed, False), (seed, True), (0, True)):  # `check_room` has tried the last
        standing = _stand(groups, room, attempt, considerate)
        if all(len(cells) == groups[index].settings.people for index, cells in standing.items()):
            break
    counts = [group.settings.people for group in groups]
    cell = np.concatenate(
        [
            np.full(count, NO_CELL) if group.settings.source else standing.get(group.index, group.cells)
            for group, count in zip(groups, counts, strict=True)
        ]
    )
    points = model.lattice.points[cell]
    for group, end in zip(groups, np.cumsum(counts), strict=True):
        points[end - len(group.points) : end] = group.points
    legs = max(legs, *(len(group.legs) for group in groups))
    itinerary = Itinerary(*map(np.concatenate, zip(*(_itinerary(group, legs, seed) for group in groups), strict=True)))
    return Population(
        group=np.repeat(np.array([group.index for group in groups], np.int32), counts),
        route=itinerary.route[:, 0],
        itinerary=itinerary if legs > 1 else None,
        fallback=np.repeat([group.any_goal for group in groups], counts),
        speed=np.concatenate([_with_listed(group, "speed", _speeds(group, model, seed)) for group in groups]),
        due=np.concatenate([_due(group, seed) for group in groups]),
        queue=np.repeat([group.queue for group in groups], counts),
        cell=cell,
        points=points,
        extras={
            "gamma": np.repeat(np.array([group.settings.gamma for group in groups], float), counts),
            "alertness": np.concatenate([_alertness(group, seed) for group in groups]),
        },
    )


def draw_newcomers(group: PlacedGroup, count: int, present: Population, model: Model, seed: int) -> Population:
    """More of a group, who enter from its queue. Its table is for those that it began with."""
    settings = group.settings
    entering = settings.model_copy(update={"count": count, "start": None, "source": settings.source or settings.start})
    own_seed = int(np.random.SeedSequence([seed, len(present.due)]).generate_state(1, np.uint64)[0])
    legs = present.itinerary.route.shape[1] if present.itinerary else 1
    return draw_population(
        [replace(group, settings=entering, table=None)], model, np.empty(0, np.int32), own_seed, legs
    )
