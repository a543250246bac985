"""In each step in which an area is above its limit, someone in it falls and blocks their cell."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Ints
from pedca.engine.draws import BEHAVIOUR, draw, step_key
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import on_site
from pedca.jit import inlined, subkernel


class Falls(NamedTuple):
    steps: int
    """A fall lasts this many steps. With 0, nobody falls."""
    most_people: float
    """The area holds this many people without a fall."""
    in_area: Flags
    up_at: Ints
    """Each person may move again from this step on."""
    by_person: Ints


@inlined
def is_down(run: Run, falls: Falls, person: int) -> bool:
    return run.counts[CURRENT_STEP] < falls.up_at[person]


@subkernel
def fall_if_crowded(run: Run, falls: Falls) -> None:
    key = step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
    people, falling, lowest = 0, NOBODY, np.inf
    for person in on_site(run):
        if falls.in_area[run.people.cell[person]]:
            people += 1
            if not is_down(run, falls, person) and draw(key, person) < lowest:
                falling, lowest = person, draw(key, person)
    if people > falls.most_people and falling != NOBODY:
        falls.up_at[falling] = run.counts[CURRENT_STEP] + falls.steps
        falls.by_person[falling] += 1
