"""Everyone on the site, sorted by place in each step so that neighbours lie side by side in memory."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import Run
from pedca.engine.stepping import has_started, on_site
from pedca.jit import inner, part

BUCKET_WIDTH, BUCKET_HEIGHT = 0.25, 1.0  # metres; a row's buckets are read in one sweep, so rows are few and tall
BUCKETS_A_PERSON = 6
FEWEST_BUCKETS = 1024  # with rows an odd multiple of 64 apart, no search of up to 16 x 16 m meets anyone twice
BODY = np.dtype(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("to_go", np.float64),  # metres; lower has the right of way
        ("east", np.float32),
        ("north", np.float32),  # the way to their goal
        ("route", np.int32),  # -1 until they start
        ("person", np.int32),
    ]
)


class Neighbours(NamedTuple):
    west: float
    south: float
    columns: int
    first: Ints
    """Where each bucket begins in `bodies`. Buckets wrap round, so that their number follows the crowd's size."""
    bucket: Ints
    bodies: Records


@inner
def bucket_row(near: Neighbours, y: float) -> int:
    return int((y - near.south) * (1 / BUCKET_HEIGHT))


@inner
def bucket_column(near: Neighbours, x: float) -> int:
    return int((x - near.west) * (1 / BUCKET_WIDTH))


@part
def sort_by_place(run: Run, near: Neighbours, headings: Floats, cell_size: float) -> int:
    """A counting sort. Returns the mask that wraps a bucket's number."""
    people, present, buckets = run.people, on_site(run), FEWEST_BUCKETS
    while buckets < BUCKETS_A_PERSON * len(present) and 2 * buckets < len(near.first):
        buckets *= 2
    for bucket in range(buckets + 1):
        near.first[bucket] = 0
    for index, person in enumerate(present):
        near.bucket[index] = (
            bucket_row(near, people.y[person]) * near.columns + bucket_column(near, people.x[person])
        ) & (buckets - 1)
        near.first[near.bucket[index]] += 1
    total = 0
    for bucket in range(buckets + 1):
        total += near.first[bucket]
        near.first[bucket] = total
    bodies = near.bodies
    for index, person in enumerate(present):
        near.first[near.bucket[index]] -= 1
        slot, cell, route = near.first[near.bucket[index]], people.cell[person], people.route[person]
        x, y, east, north = people.x[person], people.y[person], headings[route, cell, 0], headings[route, cell, 1]
        past_centre = (x - run.ground.points[cell, 0]) * east + (y - run.ground.points[cell, 1]) * north
        bodies.x[slot], bodies.y[slot], bodies.east[slot], bodies.north[slot] = x, y, east, north
        bodies.to_go[slot] = run.ground.field[route, cell] * cell_size - past_centre + 1e-9 * person
        bodies.route[slot], bodies.person[slot] = route if has_started(run, person) else -1, person
    return buckets - 1
