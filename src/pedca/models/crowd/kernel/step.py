"""In each phase of a step, everyone decides on the bodies as they stood before it, so their order cannot matter."""

from pedca.devices.admission import refill_caps
from pedca.devices.step import direct_people, let_people_in
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run
from pedca.engine.stepping import close_step, may_step, record
from pedca.jit import kernel, subkernel
from pedca.models.crowd.kernel.admission import take_turns, withdraw_steps_not_taken
from pedca.models.crowd.kernel.bodies import describe
from pedca.models.crowd.kernel.contacts import find_contacts, measure_steps
from pedca.models.crowd.kernel.delays import weigh_queues
from pedca.models.crowd.kernel.families import keep_families_together
from pedca.models.crowd.kernel.itineraries import pass_stops
from pedca.models.crowd.kernel.movement import count_people, take_steps
from pedca.models.crowd.kernel.neighbours import find_buckets, lay_buckets, sort_by_place
from pedca.models.crowd.kernel.parting import part_bodies
from pedca.models.crowd.kernel.passages import note_passing
from pedca.models.crowd.kernel.proposals import propose
from pedca.models.crowd.kernel.smoke import meet_smoke
from pedca.models.crowd.kernel.sources import admit
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.swaps import change_places
from pedca.models.crowd.kernel.teams import keep_teams_together, report_helpers
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules.contact import SUBSTEPS
from pedca.models.crowd.rules.queues import LOOK_EVERY

Extras = bool | None
"""This is None in a plain run. numba then compiles none of the extras, which shortens the wait for a first run."""


def extras_of(run: Run, state: State) -> Extras:
    tables = run.sources.head, state.paths.slowness, state.family_speed, state.exposure.people, state.teams
    return any(map(len, (*tables, state.queues.checkpoints, state.stops.leg))) or None


@subkernel
def _open_extras(run: Run, state: State) -> None:
    if len(state.paths.slowness) and run.counts[CURRENT_STEP] % LOOK_EVERY == 0:
        weigh_queues(run, state.observations, state.paths, state.slopes, state.walkers, state.cells, state.detours[1])
    if len(state.family_speed) and run.counts[CURRENT_STEP] % LOOK_EVERY == 0:
        keep_families_together(run, state)
    if len(state.exposure.people):
        meet_smoke(run, state)
    if len(state.teams):
        keep_teams_together(run, state)
    if len(state.queues.checkpoints):
        direct_people(run, state.queues, state.cells, state.walkers, state.stops.until)


@subkernel
def _finish_extras(run: Run, state: State) -> bool:
    """Return whether they made any progress."""
    progress = False
    if len(state.queues.checkpoints):
        withdraw_steps_not_taken(state)
        progress |= let_people_in(run, state.queues, state.walkers)
    if len(state.stops.leg):
        progress |= pass_stops(run, state)
    if len(state.teams):
        report_helpers(run, state)
    return progress


@subkernel
def open_step(run: Run, state: State, extras: Extras) -> None:
    if extras is not None:
        admit(run, state)
    record(run)
    if extras is not None:
        _open_extras(run, state)
    lay_buckets(run, state.search)


@subkernel
def settle_proposals(run: Run, state: State) -> None:
    """Settle swaps and admission before bodies meet, so that nobody steps into the place of someone who must wait."""
    change_places(run, state)
    refill_caps(state.queues.admission, state.passing.caps, TIME_STEP)
    take_turns(run, state)
    measure_steps(run, state)


@subkernel
def finish_step(run: Run, state: State, extras: Extras, progress: bool) -> None:
    note_passing(run, state.passing, state.queues.admission, state.search.bodies, state.walkers)
    if extras is not None:
        progress |= _finish_extras(run, state)
    close_step(run, progress)


def advance(run: Run, state: State, until: int) -> None:
    take_all_steps(run, state, extras_of(run, state), until)


@kernel
def take_all_steps(run: Run, state: State, extras: Extras, until: int) -> None:
    while may_step(run, until):
        open_step(run, state, extras)
        everyone = run.counts[ON_SITE]
        find_buckets(run, state.search, 0, everyone)
        sort_by_place(run, state.search)
        describe(run, state, 0, everyone)
        propose(run, state, 0, everyone)
        settle_proposals(run, state)
        find_contacts(run, state, 0, everyone)
        for substep in range(SUBSTEPS):
            part_bodies(run, state, substep, 0, everyone)
        take_turns(run, state)  # This is repeated, so that nobody is pushed past a limit.
        progress = take_steps(run, state, 0, everyone)
        count_people(run, state, 0, everyone)
        finish_step(run, state, extras, progress)
