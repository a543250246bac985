"""Several threads can share a step. They take ranges of people, and none reads what another is writing."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, repeat
from queue import SimpleQueue
from threading import Lock

from pedca.engine.state import CURRENT_STEP, ON_SITE, Run
from pedca.engine.stepping import may_step
from pedca.jit import kernel
from pedca.jit.lanes import LANES
from pedca.models.crowd.kernel.admission import take_turns
from pedca.models.crowd.kernel.bodies import describe
from pedca.models.crowd.kernel.contacts import find_contacts
from pedca.models.crowd.kernel.movement import count_people, take_steps
from pedca.models.crowd.kernel.neighbours import find_buckets, sort_by_place
from pedca.models.crowd.kernel.parting import part_bodies
from pedca.models.crowd.kernel.proposals import propose
from pedca.models.crowd.kernel.state import State, new_scratch
from pedca.models.crowd.kernel.step import Extras, advance, extras_of, finish_step, open_step, settle_proposals
from pedca.models.crowd.rules.contact import SUBSTEPS

PEOPLE_A_THREAD = 5_000  # With fewer people, handing out the work costs more than it saves.
RANGES_A_THREAD = 8  # With up to this many ranges each, no thread waits long for a slow one.
FIND, DESCRIBE, PROPOSE, MEET, *PARTS, MOVE, COUNT = range(6 + SUBSTEPS)
FIRST_PART, LAST_PART = PARTS[0], PARTS[-1]


@kernel
def _open(run: Run, state: State, extras: Extras, until: int) -> bool:
    goes_on = may_step(run, until)
    if goes_on:
        open_step(run, state, extras)
    return goes_on


@kernel
def _work(run: Run, state: State, phase: int, first: int, last: int) -> bool:
    if phase == FIND:
        find_buckets(run, state.search, first, last)
    elif phase == DESCRIBE:
        describe(run, state, first, last)
    elif phase == PROPOSE:
        propose(run, state, first, last)
    elif phase == MEET:
        find_contacts(run, state, first, last)
    elif phase <= LAST_PART:
        part_bodies(run, state, phase - FIRST_PART, first, last)
    elif phase == COUNT:
        count_people(run, state, first, last)
    return phase == MOVE and take_steps(run, state, first, last)


@kernel
def _join(run: Run, state: State, extras: Extras, phase: int, progress: bool) -> None:
    """Do the work that follows a phase on a single thread."""
    if phase == FIND:
        sort_by_place(run, state.search)
    elif phase == PROPOSE:
        settle_proposals(run, state)
    elif phase == LAST_PART:
        take_turns(run, state)
    elif phase == MOVE:
        finish_step(run, state, extras, progress)


def advance_on_threads(run: Run, state: State, until: int, threads: int) -> None:
    count, extras = min(threads, int(run.counts[ON_SITE]) // PEOPLE_A_THREAD), extras_of(run, state)
    if run.counts[CURRENT_STEP] == until and len(run.people) >= 2 * PEOPLE_A_THREAD:  # This call only compiles.
        _open(run, state, extras, until)
        _join(run, state, extras, DESCRIBE, _work(run, state, PROPOSE, 0, 0))
    if count < 2:
        advance(run, state, until)
        return
    idle_states: SimpleQueue[State] = SimpleQueue()
    for _ in range(count):
        idle_states.put(state._replace(scratch=new_scratch(len(run.people), state.wall_lists)))
    counting = Lock()

    def work(phase: int, slots: tuple[int, int]) -> bool:
        thread_state = idle_states.get()
        progress = _work(run, thread_state, phase, *slots)
        idle_states.put(thread_state)
        if phase == MOVE:
            with counting:  # The ranges share tiles, whose counts do not depend on the order.
                _work(run, state, COUNT, *slots)
        return progress

    with ThreadPoolExecutor(count) as pool:
        while _open(run, state, extras, until):
            everyone = int(run.counts[ON_SITE])
            ranges = count * min(max(everyone // (4 * count * PEOPLE_A_THREAD), 1), RANGES_A_THREAD)
            starts = (
                everyone * index // ranges // LANES * LANES for index in range(ranges)
            )  # Lanes are written whole.
            slots = list(pairwise(sorted({*starts, everyone})))
            for phase in range(COUNT):
                _join(run, state, extras, phase, sum(pool.map(work, repeat(phase), slots)) > 0)
