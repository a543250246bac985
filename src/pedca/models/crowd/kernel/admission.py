"""Steps that would enter a checkpoint, or cross an opening that has a cap, are taken only in turn."""

from pedca.devices.admission import add_limit, ask, grant
from pedca.devices.step import ask_to_enter
from pedca.engine.state import ON_SITE, Run
from pedca.jit import subkernel
from pedca.models.crowd.kernel.location import enters_a_checkpoint
from pedca.models.crowd.kernel.neighbours import refuse_step, takes_a_step
from pedca.models.crowd.kernel.passages import find_crossings
from pedca.models.crowd.kernel.state import State


@subkernel
def take_turns(run: Run, state: State) -> None:
    """Cancel the steps of those who must wait. At a cap, those who have lost the most time go first."""
    admission, orders, bodies, walkers = state.queues.admission, state.queues.orders, state.search.bodies, state.walkers
    admission.asked[0], has_caps = 0, len(admission.allowance) > admission.first_cap
    for slot in range(run.counts[ON_SITE] if len(admission.allowance) else 0):
        person, dx, dy, crossings = bodies.person[slot], bodies.next_x[slot], bodies.next_y[slot], 0
        if not takes_a_step(bodies, slot):
            continue
        if has_caps and bodies.is_near_a_line[slot]:
            x, y, last = run.people.x[person], run.people.y[person], walkers.last_crossing[person]
            crossings = find_crossings(state.passing, x, y, dx, dy, bodies.level[slot], last)
        enters = len(orders) > 0 and orders.must_ask[person] != 0 and enters_a_checkpoint(run, state, slot)
        if crossings or enters:
            request = ask(admission, person, slot, bodies.partner[slot], -walkers.lost_since_passage[person])
            for crossing in state.passing.crossed[:crossings]:
                add_limit(admission, request, admission.first_cap + crossing // 2)
            if enters:
                ask_to_enter(state.queues, request)
    grant(admission)
    for request in range(admission.asked[0]):
        if admission.requests.is_refused[request]:
            refuse_step(bodies, admission.requests.body[request])


@subkernel
def withdraw_steps_not_taken(state: State) -> None:
    requests = state.queues.admission.requests
    for request in range(state.queues.admission.asked[0]):
        requests.is_refused[request] = not takes_a_step(state.search.bodies, requests.body[request])
