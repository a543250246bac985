"""Helpers walk to their charge, and then keep to the charge's route and speed. A process gives them their duties."""

import numpy as np

from pedca.devices.orders import NONE
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE, UNREACHABLE
from pedca.engine.state import CURRENT_STEP, PAUSED, Run
from pedca.engine.stepping import has_started, on_site
from pedca.engine.teams import CHARGE, ESCORTS, FETCHES, JOINS, ON_CALL, PREPARES
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.slopes import is_on_stairs
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules import teams as rules
from pedca.site.walls import wall_on_level_between

STAYS = -1  # With this `closest`, a person at their goal neither leaves nor counts as making progress.
LONGEST_WAY_ROUND = 4  # Someone who is near in plan, but this many times farther on foot, is on another floor.
ON_STAIRS = 0.5  # A unit of the floor field is about this long on a stair.


@inlined
def _metres_to_go(run: Run, state: State, route: int, person: int) -> float:
    return state.cells.to_go[route, run.people.cell[person]] * (state.cell_size / PARTS_OF_A_CELL)


@inlined
def _take_route(run: Run, person: int, route: int) -> None:
    if run.people.route[person] != route:
        run.people.route[person], run.people.closest[person] = route, np.inf


@inlined
def _is_with_charge(run: Run, state: State, helper: int) -> bool:
    people, member, levels = run.people, state.teams[helper], run.lattice.levels
    x, y, to_x, to_y = people.x[helper], people.y[helper], people.x[member.charge], people.y[member.charge]
    on_foot = _metres_to_go(run, state, member.route, helper)
    if max(np.hypot(to_x - x, to_y - y), on_foot / LONGEST_WAY_ROUND) > member.reach:
        return False
    level = levels[people.cell[helper]] if len(levels) else 0.0
    return not wall_on_level_between(run.lattice.walls, x, y, to_x, to_y, level)


@inlined
def _lag(run: Run, state: State, helper: int) -> float:
    """Return how far a helper is behind their charge. It is negative if they are ahead."""
    charge, cell = state.teams.charge[helper], run.people.cell[helper]
    route = run.people.route[charge]
    if len(state.queues.smoke_field) and state.queues.smoke_field[charge] != NONE:
        route = state.queues.smoke_field[charge]
    own, theirs = state.cells.to_go[route, cell], state.cells.to_go[route, run.people.cell[charge]]
    if own == UNREACHABLE:
        return np.hypot(run.people.x[helper] - run.people.x[charge], run.people.y[helper] - run.people.y[charge])
    scale = ON_STAIRS if len(state.slopes.gradient) and is_on_stairs(state.slopes, cell) else 1.0
    return (own - theirs) * scale * state.cell_size / PARTS_OF_A_CELL


@inlined
def _unhindered_speed(state: State, person: int) -> float:
    """Return the person's speed apart from their team. With a fire, the smoke has just set it."""
    return state.walkers.free_speed[person] if len(state.exposure.people) else state.teams.own_speed[person]


@inlined
def _follow_charge(run: Run, state: State, helper: int) -> None:
    charge, followed = state.teams.charge[helper], state.queues.smoke_field
    _take_route(run, helper, run.people.route[charge])
    state.walkers.weighs_queues[helper] = state.walkers.weighs_queues[charge]
    if not len(followed) or followed[helper] == followed[charge]:
        return
    if followed[charge] == NONE or state.cells.to_go[followed[charge], run.people.cell[helper]] != UNREACHABLE:
        followed[helper], run.people.closest[helper] = followed[charge], np.inf
        state.smoke.people.route[helper] = state.smoke.people.route[charge]


@inlined
def _direct_helper(run: Run, state: State, helper: int) -> None:
    member, people = state.teams[helper], run.people
    # Those who set out from one place take one way, where they might otherwise part for two exits.
    if member.duty == JOINS and state.cells.to_go[people.route[member.charge], people.cell[helper]] != UNREACHABLE:
        is_there = _metres_to_go(run, state, member.route, helper) <= rules.JOINS_WITHIN
        is_left_behind = _lag(run, state, helper) > state.teams.slack[member.charge]
        if is_there or is_left_behind or people.exit_step[member.charge] >= 0:
            member.duty = ESCORTS
    if member.duty == ESCORTS:
        _follow_charge(run, state, helper)
    else:
        _take_route(run, helper, member.route)
    state.walkers.rests[helper] = member.duty == PREPARES and _is_with_charge(run, state, helper)


@inlined
def _note_blocking(run: Run, state: State, person: int) -> None:
    member, closest = state.teams[person], np.float32(run.people.closest[person])
    is_blocked = closest == member.closest and member.duty != PREPARES
    member.closest, member.blocked_steps = closest, (member.blocked_steps + 1) * is_blocked
    if member.blocked_steps >= rules.SHIFTS_AFTER:
        member.passes_until = run.counts[CURRENT_STEP] + rules.PASSES_FOR


@subkernel
def keep_teams_together(run: Run, state: State) -> None:
    """Set the routes and the speeds of the teams' members for this step."""
    teams, speeds = state.teams, state.walkers.free_speed
    for person in on_site(run):
        if teams.duty[person] == CHARGE and has_started(run, person):
            teams.team_speed[person] = _unhindered_speed(state, person)
            _note_blocking(run, state, person)
        elif teams.duty[person] >= FETCHES:
            _direct_helper(run, state, person)
            _note_blocking(run, state, person)
    for person in on_site(run):
        if teams.duty[person] >= JOINS and run.people.exit_step[teams.charge[person]] < 0:
            charge = teams.charge[person]
            share = rules.charge_share(_lag(run, state, person), teams.slack[charge])
            allowed = min(_unhindered_speed(state, person), teams.own_speed[charge] * share)
            teams.team_speed[charge] = min(teams.team_speed[charge], allowed)
    for person in on_site(run):
        charge = teams.charge[person]
        if teams.duty[person] == CHARGE and has_started(run, person):
            speeds[person] = teams.team_speed[person]
        elif teams.duty[person] >= JOINS:
            bulk = state.bulk[charge] if len(state.bulk) else 0.0
            speed = rules.helper_speed(teams.own_speed[charge], _lag(run, state, person), bulk)
            speed = speed if run.people.exit_step[charge] < 0 else teams.own_speed[charge]
            speeds[person] = min(_unhindered_speed(state, person), speed)


@subkernel
def report_helpers(run: Run, state: State) -> None:
    """Keep the helpers from leaving at a goal, and pause the run for those who are done with a duty."""
    people, teams = run.people, state.teams
    for helper in on_site(run):
        member = teams[helper]
        if member.duty < ON_CALL:
            continue
        if people.closest[helper] == 0:
            people.closest[helper] = STAYS
        if member.duty == FETCHES and _is_with_charge(run, state, helper):
            member.duty, run.counts[PAUSED] = PREPARES, True
        elif member.duty >= JOINS and people.exit_step[member.charge] >= 0:
            to_go = state.cells.to_go[people.route[member.charge], people.cell[helper]]
            if to_go == 0 or to_go >= PARTS_OF_A_GATE:  # The exit may have shut behind the charge.
                member.duty = ON_CALL
        if member.duty == ON_CALL and has_started(run, helper):
            run.counts[PAUSED] = True
