"""Drawing the people of one run. Each property has its own random stream, so variants stay paired."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.model import Cast, Itinerary, Model
from pedca.engine.parameters import LEAST_SPEED
from pedca.scenario.findings import Findings
from pedca.scenario.populations import draw_speeds
from pedca.scenario.schema import Spread
from pedca.simulation.parties import Party
from pedca.simulation.routes import informed_share
from pedca.site.lattice import NO_CELL

PLACE, GOAL, SPEED, DELAY, INFORMED, STOPS = range(6)


def _stream(seed: int, party: Party, purpose: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(party.index, purpose)))


def draw_spread(spread: Spread, count: int, random: np.random.Generator) -> Floats:
    if spread.min is not None and spread.max is not None:
        return random.uniform(spread.min, spread.max, count)
    if spread.median is not None:
        return random.lognormal(np.log(spread.median), spread.sigma or 0.0, count)
    return random.normal(spread.mean or 0.0, spread.sd or 0.0, count)


def _slots(party: Party, room: Ints) -> Ints:
    return np.repeat(party.cells, np.minimum(room[party.cells], party.group.people))


def _stand(parties: list[Party], room: Ints, seed: int, considerate: bool) -> dict[int, Ints]:
    """Cells for those who start in an area, smallest area first; fewer than asked for if the room runs out.

    If `considerate`, groups keep out of the areas of those still to come, as far as they can.
    """
    standing = sorted((party for party in parties if party.group.start), key=lambda party: len(party.cells))
    room, cells = room.copy(), {}
    for turn, party in enumerate(standing):
        slots = _stream(seed, party, PLACE).permutation(_slots(party, room))
        if considerate:
            rivals = sum((np.isin(slots, later.cells) for later in standing[turn + 1 :]), np.zeros(len(slots)))
            slots = slots[np.argsort(rivals, kind="stable")]
        cells[party.index] = slots[: party.group.people]
        np.subtract.at(room, cells[party.index], 1)
    return cells


def check_room(parties: list[Party], room: Ints, findings: Findings) -> None:
    for index, cells in _stand(parties, room, 0, considerate=True).items():
        party = parties[index]
        if len(cells) < party.group.people:
            beside = " beside the other groups" if len(cells) < len(_slots(party, room)) else ""
            findings.refuse(
                ("groups", index, "count"),
                f'group "{party.name}" has {party.group.people} people, but the area '
                f'"{", ".join(party.group.start or [])}" holds {len(cells)}{beside}. Enlarge it, or use "source" to '
                "let them in over time.",
            )


def _with_listed(party: Party, column: str, drawn: Floats) -> Floats:
    """The table's value where it has one. The draws are still made, so that the others' do not change."""
    if party.table is None or column not in party.table.columns:
        return drawn
    return np.where(party.table.filled(column), party.table.columns[column], drawn)


def _due(party: Party, seed: int) -> Floats:
    group = party.group
    joining = np.arange(group.people) / group.rate if group.rate else 0.0
    delay = np.zeros(group.people)
    if group.delay:
        delay = np.maximum(draw_spread(group.delay, group.people, _stream(seed, party, DELAY)), 0.0)
    return joining + _with_listed(party, "delay", delay)


def _speeds(party: Party, model: Model, seed: int) -> Floats:
    if party.group.population:
        return draw_speeds(party.group.population, party.group.people, _stream(seed, party, SPEED))
    spread = party.group.speed or Spread(mean=model.traits.speed[0], sd=model.traits.speed[1])
    return np.clip(
        draw_spread(spread, party.group.people, _stream(seed, party, SPEED)), LEAST_SPEED, model.traits.fastest
    )


def _alertness(party: Party, seed: int) -> Floats:
    """From 0 for the first who weighs a queue to 1 for the last; infinite for those who never do."""
    alertness = np.full(party.group.people, np.inf)
    if informed := round(informed_share(party.group) * party.group.people):
        alertness[:informed] = np.arange(informed) / informed
        _stream(seed, party, INFORMED).shuffle(alertness)
    return alertness


def _itinerary(party: Party, legs: int, seed: int) -> Itinerary:
    people = party.group.people
    route, inward, spot = np.full((3, people, legs), -1, np.int32)
    wait = np.zeros((people, legs))
    for number, leg in enumerate(party.legs):
        random = _stream(seed, party, GOAL if leg is party.legs[-1] else STOPS + number)
        route[:, number] = random.choice(leg.routes, people)
        if leg.wait:
            wait[:, number] = np.maximum(draw_spread(leg.wait, people, random), 0.0)
            inward[:, number], spot[:, number] = leg.inward, random.choice(leg.cells, people)
    for goal, listed in party.table.names("goal").items() if party.table else ():
        if goal:
            route[listed, len(party.legs) - 1] = party.own_routes[goal]
    return Itinerary(route, wait, inward, spot)


def draw_cast(parties: list[Party], model: Model, room: Ints, seed: int) -> Cast:
    for attempt, considerate in ((seed, False), (seed, True), (0, True)):  # `check_room` has tried the last
        standing = _stand(parties, room, attempt, considerate)
        if all(len(cells) == parties[index].group.people for index, cells in standing.items()):
            break
    counts = [party.group.people for party in parties]
    cell = np.concatenate(
        [
            np.full(count, NO_CELL) if party.group.source else standing.get(party.index, party.cells)
            for party, count in zip(parties, counts, strict=True)
        ]
    )
    points = model.lattice.points[cell]
    for party, end in zip(parties, np.cumsum(counts), strict=True):
        points[end - len(party.points) : end] = party.points
    legs = max(len(party.legs) for party in parties)
    itinerary = Itinerary(*map(np.concatenate, zip(*(_itinerary(party, legs, seed) for party in parties), strict=True)))
    return Cast(
        group=np.repeat(np.arange(len(parties), dtype=np.int32), counts),
        route=itinerary.route[:, 0],
        itinerary=itinerary if legs > 1 else None,
        fallback=np.repeat([party.any_goal for party in parties], counts),
        speed=np.concatenate([_with_listed(party, "speed", _speeds(party, model, seed)) for party in parties]),
        due=np.concatenate([_due(party, seed) for party in parties]),
        queue=np.repeat([party.queue for party in parties], counts),
        cell=cell,
        points=points,
        extras={
            "gamma": np.repeat(np.array([party.group.gamma for party in parties], float), counts),
            "alertness": np.concatenate([_alertness(party, seed) for party in parties]),
        },
    )
