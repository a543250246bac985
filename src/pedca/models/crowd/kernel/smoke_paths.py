"""The smoke that people have seen is a cost on the ground, over which each route has its own quickest path."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.orders import NONE
from pedca.engine.cells import UNREACHABLE
from pedca.engine.model import Environment, Population
from pedca.engine.state import CURRENT_STEP, Run, records
from pedca.engine.stepping import on_site
from pedca.hazards.effects import smoke_cost
from pedca.hazards.exposure import Exposure, extinction_in
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.quickest_paths import QuickestPaths, march
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules.smoke import SEEN_WITHIN, replaces_memory
from pedca.site.lattice.cells import NO_CELL

FIELDS_A_ROUTE = 3  # A route keeps earlier fields for the people who see too little gain in the newest.
UNUSED, OUTDATED = 0, -1
AVOIDER = np.dtype(
    [
        ("route", np.int32),  # The person took their field on this route.
        ("turns", np.int32),
        ("looked_from", np.int32),
        ("looked_in", np.int32),  # The person last looked from that cell, in the frame before this one.
        ("sees_smoke", np.int32),
        ("east", np.float32),
        ("north", np.float32),  # The person faced this way in the last step but one.
        ("reversals", np.float32),
    ]
)


class SmokePaths(NamedTuple):
    """All arrays are empty unless people avoid smoke."""

    paths: QuickestPaths
    """Each route has a path. Each point of the fire is a block, whose delay is the cost that people know of."""
    worst_at: Floats
    """The smoke of each block was last seen to be as thick as it is known at this time."""
    news: Ints
    """This counts, from 1, how often people have learnt of smoke."""
    first_field: int
    made_for: Ints
    """By route, each of its fields in `State.cells` was made for this count of news, or is UNUSED or OUTDATED."""
    followers: Ints
    widest: Ints
    """By route and fallback, this is the fallback if that includes the route's goal, and else the route."""
    fallback: Ints
    people: Records
    to_visit: Ints
    steps_away: Ints
    """These two are scratch space, by cell."""


def widest_routes(environment: Environment) -> Ints:
    goals, numbers = environment.goals, np.arange(len(environment.goals), dtype=np.int32)
    is_within = np.array([[np.isin(goal, other).all() for other in goals] for goal in goals])
    return np.where(is_within, numbers, numbers[:, None])


def start_smoke_paths(paths: QuickestPaths, first_field: int, widest: Ints, population: Population) -> SmokePaths:
    people = len(population.due) if len(widest) else 0
    return SmokePaths(
        paths=paths,
        worst_at=np.full(len(paths.delay), -1.0),
        news=np.ones(1, np.int32),
        first_field=first_field,
        made_for=np.zeros((len(widest), FIELDS_A_ROUTE), np.int32),
        followers=np.zeros(FIELDS_A_ROUTE, np.int32),
        widest=widest,
        fallback=population.fallback[:people].astype(np.int32),
        people=records(people, AVOIDER),
        to_visit=np.empty(len(paths.block), np.int32),
        steps_away=np.zeros(len(paths.block), np.int32),
    )


@subkernel
def learn_smoke(run: Run, smoke: SmokePaths, exposure: Exposure, frame: int, viewers: int, cell_size: float) -> None:
    """Make known the present smoke within sight, by way, of the first `viewers` cells in `to_visit`."""
    to_visit, steps_away, known, count, visited = smoke.to_visit, smoke.steps_away, smoke.paths.delay, viewers, 0
    now, farthest = run.counts[CURRENT_STEP] * TIME_STEP, SEEN_WITHIN / cell_size + 1
    while visited < count:
        cell, visited = to_visit[visited], visited + 1
        block = smoke.paths.block[cell]
        if smoke.worst_at[block] != now:
            seen = smoke_cost(extinction_in(exposure, frame, cell))
            if replaces_memory(known[block], seen, now - smoke.worst_at[block]):
                known[block], smoke.worst_at[block] = seen, now
        for side in range(4 if steps_away[cell] <= farthest else 0):
            beside = run.lattice.all_links[cell, side]
            if beside != NO_CELL and not steps_away[beside]:
                to_visit[count], steps_away[beside], count = beside, steps_away[cell] + 1, count + 1
    for cell in to_visit[:count]:
        steps_away[cell] = 0
    smoke.news[0] += 1


@inlined
def field_number(smoke: SmokePaths, route: int, index: int) -> int:
    return smoke.first_field + FIELDS_A_ROUTE * route + index


@subkernel
def make_field(smoke: SmokePaths, cells: Records, route: int, index: int) -> None:
    """Make one of a route's fields. It has no way from cells that need a lift, or a gate that is closed."""
    field_id = field_number(smoke, route, index)
    for cell in range(cells.shape[1]):
        cells[field_id, cell] = cells[route, cell]
        cells.to_go[field_id, cell] = UNREACHABLE
    march(smoke.paths, route, cells, field_id)
    smoke.made_for[route, index] = smoke.news[0]


@subkernel
def newest_field(run: Run, smoke: SmokePaths, cells: Records, followed: Ints, route: int) -> int:
    """Return the route's field for all the smoke that is known. If need be, it replaces the one that fewest follow."""
    fewest = 0
    for index in range(FIELDS_A_ROUTE):
        if smoke.made_for[route, index] == smoke.news[0]:
            return field_number(smoke, route, index)
        smoke.followers[index] = 0
    for person in on_site(run):
        if followed[person] != NONE and smoke.people.route[person] == route:
            smoke.followers[followed[person] - field_number(smoke, route, 0)] += 1
    for index in range(FIELDS_A_ROUTE):
        fewest = index if smoke.followers[index] < smoke.followers[fewest] else fewest
    make_field(smoke, cells, route, fewest)
    return field_number(smoke, route, fewest)
