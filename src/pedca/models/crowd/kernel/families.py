"""The leading members of a family slow down, and those who lag get precedence."""

from pedca.devices.arrivals import family_of, smoke_field_of
from pedca.devices.orders import NONE
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE
from pedca.engine.state import Run
from pedca.engine.stepping import on_site
from pedca.jit import subkernel
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules.families import precedence, share_of_speed


@subkernel
def keep_families_together(run: Run, state: State) -> None:
    people, cells, metres = run.people, state.cells, state.cell_size / PARTS_OF_A_CELL
    for person in on_site(run):
        route, cell, lead, lag, members = people.route[person], people.cell[person], 0, 0, 0
        field_id = route if smoke_field_of(state.queues, person) == NONE else state.queues.smoke_field[person]
        for member in family_of(state.first_of_family, person):
            members += 1
            if people.route[member] == route and people.entry_step[member] >= 0:
                behind = cells.to_go[field_id, people.cell[member]] - cells.to_go[field_id, cell]
                lead, lag = max(lead, behind * (behind < PARTS_OF_A_GATE // 2)), max(lag, -behind)
        clearance = (cells.clearance_and_jump[route, cell] & 255) * 0.01
        share = share_of_speed(lead * metres, members, clearance)
        state.walkers.free_speed[person] = state.family_speed[person] * share
        if len(state.exposure.people):
            state.exposure.people.clear_speed[person] = state.walkers.free_speed[person]
        state.precedence[person] = precedence(lag * metres)
