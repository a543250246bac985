"""People who cannot move alone, against the helpers' round trips worked out by hand."""

import math
import re

import numpy as np
import pytest
import yaml
from fires import burn, corridor, track
from random_venues import FIRST_WITH_EVENTS, Venue, trial
from sites import ROOT
from venues import box, flight, gate_line, tower, two_levels

import pedca
from pedca.errors import InputError
from pedca.measures.assistance import MEASURE
from pedca.models.crowd.kernel import threads
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from

WALKING = 1.25


def simulate(data, seed=0):
    return pedca.simulate(scenario_from(data), seed, trajectories=True)


def helped(prepare=10, helpers=1, **keys):
    return {"helped_by": {"group": "staff", "prepare": prepare, "helpers": helpers}} | keys


def hallway(*charges, staff=1, **keys):
    """The staff start 5 m from the west exit of a corridor of 60 m. Each charge is an x and further keys."""
    positions = [[5, 0.5 + 0.6 * each] for each in range(staff)]
    groups = [{"name": "staff", "positions": positions, "speed": WALKING, "goal": "west"} | keys]
    groups += [{"positions": [[x, 1.5]], "speed": 0.5, "goal": "west"} | more for x, more in charges]
    return corridor() | {"groups": groups}


def by_hand(ways, teams, start, first_walks, prepare, speed):
    """Each team that comes free takes the nearest person who is left. `ways` are their metres from the exit."""
    free_at = [start] * teams
    for number, (way, first_walk) in enumerate(sorted(zip(ways, first_walks, strict=True))):
        there = first_walk if number < teams else way
        free_at[free_at.index(min(free_at))] += there / WALKING + prepare + way / speed
    return max(free_at)


@pytest.mark.parametrize(("staff", "prepare"), [(1, 60), (2, 60), (4, 60), (1, 5)])
def test_the_care_home_takes_the_staffs_round_trips(staff, prepare):
    data = yaml.safe_load((ROOT / "config/scenarios/care_home.yaml").read_text())
    data["groups"][0] |= {"count": staff, "speed": WALKING}
    data["groups"][1] |= helped(prepare, speed=0.7)
    doors = [2, 6, 10, 14, 18] * 2
    ways = [2 + math.hypot(21 - x, 0.75) for x in doors]  # It is 2 m to the bedroom's door, and 1 m past the exit.
    from_base = [2 + math.hypot(18.25 - x, 0.75) for x in doors]
    run = simulate(data)
    assert run.egress_time == pytest.approx(by_hand(ways, staff, 30, from_base, prepare, 0.7), rel=0.1)
    residents = run.isel(person=slice(staff, None))
    assert (residents.start_time - residents.reached_time).values == pytest.approx(prepare, abs=0.41)
    assert np.bincount(residents.helper, minlength=staff).tolist() == run.trips[:staff].values.tolist()
    assert (np.bincount(run.track_person) == np.rint(run.exit_time / 0.4) + 1).all()
    assert MEASURE.rows(run)[0][1].startswith(f"10 of 10 taken out, by {staff} of the helpers")


def ward(staff, door=1.4):
    beds = [[x, y] for x in (3, 9, 15, 21) for y in (1, 7)]
    doors = {"out": {"at": [30, 4], "width": door}}
    return {
        "site": {"walkable": box(0, 0, 30, 8), "doors": doors, "areas": {"desk": box(27, 3, 29, 5)}},
        "groups": [
            {"name": "staff", "count": staff, "start": "desk", "speed": WALKING, "goal": "out"},
            helped(30, 2, positions=beds, population="bed", speed=0.5, goal="out"),
        ],
    }


@pytest.mark.parametrize("staff", [2, 4])
def test_teams_of_two_move_a_wards_beds(staff):
    data = ward(staff)
    ways, from_desk = ([math.dist(bed, (x, 4)) for bed in data["groups"][1]["positions"]] for x in (31, 28))
    run = simulate(data)
    assert run.egress_time == pytest.approx(by_hand(ways, staff // 2, 0, from_desk, 30, 0.5), rel=0.1)
    assert run.trips.sum() == 16


def test_chairs_go_down_a_stair_slowly():
    data = two_levels(flight("stair", 4, 5.4))
    chairs = helped(20, positions=[[x, 4.7] for x in (26, 28, 30)], floor="high", population="evacuation_chair")
    staff = {"name": "staff", "positions": [[1.2, 4.7]], "floor": "low", "speed": 1.34, "goal": "west"}
    data["groups"] = [staff, chairs | {"speed": 0.8, "goal": "west"}]
    level = sum(11 + x - 22.4 for x in (26, 28, 30))
    up, down = 10.4 / 0.61, math.hypot(10.4, 6) / (0.4 * 0.8)
    assert simulate(data).egress_time == pytest.approx(level / 1.34 + level / 0.8 + 3 * (up + 20 + down), rel=0.1)


def test_helpers_stay_with_their_charge_and_a_long_preparation_is_no_gridlock():
    run = simulate(hallway((40, helped(600, 2)), staff=2))
    assert run.egress_time == pytest.approx(35 / WALKING + 600 + 39 / 0.5, abs=4)
    places = [np.column_stack(track(run, person)) for person in range(3)]
    under_way = slice(round(run.start_time[2].item() / 0.4), len(places[2]))
    assert max(np.hypot(*(places[each][under_way] - places[2][under_way]).T).max() for each in (0, 1)) < 2


def test_groups_that_need_different_numbers_do_not_deadlock():
    charges = [(10 + 4 * number, helped(5, 1 + number % 3)) for number in range(6)]
    run = simulate(hallway(*charges, staff=3, delay={"min": 0, "max": 40}))
    assert run.status == "complete" and run.trips.sum() == 12


def test_the_nearest_is_by_walking_and_a_charge_keeps_to_their_own_delay():
    data = hallway((30, helped()), (6, helped(delay=200, positions=[[6, 2.7]])))
    data["site"]["obstacles"] = [{"line": [[2, 3], [2, 2.2], [50, 2.2]]}]
    run = simulate(data)
    assert run.reached_time[1] < run.reached_time[2] < 200 == run.start_time[2]


def test_a_team_shifts_someone_who_waits_in_its_way():
    data = hallway((10, helped(0, population="bed", delay=300)), (20, helped(0, population="bed")), staff=2)
    data["site"]["walkable"] = box(0, 0, 60, 2)
    data["groups"][1]["positions"], data["groups"][2]["positions"] = [[10, 1]], [[20, 1]]
    run = simulate(data)
    assert 15 / WALKING + 19 / 0.5 + 20 < run.exit_time[3] < 150


def test_helpers_who_reach_the_exit_first_do_not_plug_it():
    site = {"walkable": box(0, 0, 20, 10), "doors": {"out": {"at": [20, 5], "width": 1.1}}}
    groups = [{"name": "staff", "count": 4}, helped(5, 2, count=8, population="bed"), {"count": 200}]
    groups = [group | {"start": "everywhere", "goal": "out"} for group in groups]
    assert simulate({"site": site, "groups": groups}, seed=1).status == "complete"


def bed_upstairs(capacity):
    data = tower(group=helped(5, 2, count=3, population="bed"), capacity=capacity)
    data["groups"].append({"name": "staff", "count": 4, "start": "room", "goal": "out"})
    return data


def test_a_bed_and_its_helpers_share_a_lift_and_fill_it():
    run = simulate(bed_upstairs(12))
    assert run.status == "complete"
    z = [run.track_z.values[run.track_person.values == person] for person in range(7)]
    for bed in range(3):
        riding = np.flatnonzero((z[bed] > 1) & (z[bed] < 9))
        assert (z[run.helper[bed].item()][riding] == z[bed][riding]).all()
        assert (run.lift_load.values[riding] == 3).all()


def test_smoke_starts_no_charge_and_turns_no_helper_back(tmp_path):
    data = hallway((40, helped(20)), goal=["west", "east"])
    run = burn(tmp_path, data, *((f"s{each}", 0, {"extinction": 1, "co": 500}) for each in range(4, 9)))
    assert run.status == "complete" and not run.alerted_by_smoke.any() and not run.turned_by_smoke[0]
    assert run.start_time[1] > 35 / WALKING + 20 and run.gas_dose[1] > run.gas_dose[0] > 0


def test_a_team_goes_round_smoke_together(tmp_path):
    run = burn(tmp_path, hallway((28, helped(20, goal=["west", "east"]))), ("s2", 30, 3))
    assert run.status == "complete" and track(run, 1)[0][-1] > 58 and track(run, 0)[0].max() > 58


@pytest.mark.parametrize(("area", "time", "stopped"), [("s8", 0, [0, 1]), ("s4", 0, [1, 0])])
def test_an_incapacitated_helper_or_charge_ends_the_run(tmp_path, area, time, stopped):
    run = burn(tmp_path, hallway((42, helped())), (area, time, {"temperature": 500}))
    assert run.status == "incapacitated" and run.time[-1] < 200
    assert np.isfinite(run.incapacitated_time).values.tolist() == stopped


def test_commands():
    simulation = pedca.Simulation(scenario_from(hallway((30, helped()), (40, helped()))))
    simulation.advance(5)
    simulation.set_goal([0, 1], "east")
    assert len(simulation.people) == 3
    simulation.set_gate("s4", open=False)
    simulation.advance(100)
    simulation.set_gate("s4", open=True)
    run = simulation.finish()
    assert run.goal.values.tolist() == ["east", "east", "west"] and run.reached_time[1] > 105
    with pytest.raises(InputError, match="helps or is helped"):
        pedca.Simulation(scenario_from(ward(2))).add_people("staff", 1)


def test_someone_who_is_shut_in_is_reported():
    run = simulate(hallway((40, helped())) | {"gates": [{"area": "s5", "open": [[0, 5]]}]})
    assert run.status == "gridlock" and "waiting for help" in str(run.attrs | dict(run.data_vars))


def one_way():
    data = gate_line(width=1, count=2, group=helped(), toward=[20, 4])
    return data | {"groups": [*data["groups"], {"name": "staff", "count": 1, "start": "room", "goal": "out"}]}


REFUSED = {
    'needs 2 of "staff", which has 1': hallway((30, helped(helpers=2))),
    "which has nobody": ward(0),
    'there is no group "staff" to help it': hallway((30, helped()), name="stuff"),
    "it cannot help itself": hallway(**helped()),
    "since they have helped_by too": hallway((30, helped()), **helped()),
    "a bed cannot move alone": hallway((30, {"population": "bed"})),
    "must be on the site from the start": hallway((30, helped(positions=None, source="s5", count=1))),
    "so they cannot have via": hallway((30, helped()), via="s2"),
    "no way from their start to the people around (29.9": hallway((30, helped()), avoid="s3"),
    'no way from "out" back to the people': one_way(),
    "A bed takes no gap under 1 m": ward(2, door=0.9),
    'each takes 12 places in a lift, and "lift" has 11': bed_upstairs(11),
    'cannot honour "helped_by"': hallway((30, helped())) | {"model": "meso"},
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message):
    with pytest.raises(InputError, match=re.escape(message)):
        scenario_from(REFUSED[message])


@pytest.mark.parametrize("number", [FIRST_WITH_EVENTS, 40_001, 40_018, 40_181])
def test_random_venues_empty_however_they_are_sliced(number):
    assert not trial(number, also_sliced=True)


@pytest.mark.slow
def test_threads_and_earlier_runs_change_nothing(monkeypatch):
    monkeypatch.setattr(threads, "PEOPLE_A_THREAD", 2)
    scenario = Venue(FIRST_WITH_EVENTS + 1).scenario()
    np.testing.assert_equal(*(run_scenario(scenario, 0, threads=count).arrays for count in (1, 2)))
