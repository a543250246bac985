import json

import numpy as np
import pytest
from sites import DATA
from venues import box

import pedca
from pedca.errors import InputError
from pedca.studies.execution.trials import scenario_from

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def case(name, **changes):
    return pedca.simulate(pedca.load_scenario(DATA / "cases/events" / f"{name}.yaml", changes))


def field(*via, count=400, obstacles=(), at=(), duration=600, **group):
    """People enter at the south, and the pit of 20 x 20 m lies before a stage at the north."""
    areas = {
        "entry": box(5, 0, 25, 2),
        "pit": box(5, 10, 25, 30),
        "stage": box(10, 30, 20, 32),
        "bar": box(26, 4, 30, 8),
    }
    site = {"walkable": box(0, 0, 30, 30), "obstacles": list(obstacles), "areas": areas | {"out": box(0, 0, 1, 6)}}
    group = {"count": count, "source": "entry", "rate": 8, "via": list(via), "goal": "out"} | group
    return scenario_from(site=site, groups=[group], measure={"snapshots": list(at)}, duration=duration)


def heads(run, time, west, south, east, north):
    x, y = (run[f"snapshot_{axis}"].sel(snapshot=time, method="nearest") for axis in "xy")
    return int(((x >= west) & (x <= east) & (y >= south) & (y <= north)).sum())


def test_a_pit_fills_evenly_and_holds_everyone():
    run = case("pit_never_fills")
    assert heads(run, 790, 20, 30, 80, 70) > 4980 and heads(run, 790, 19.5, 29.5, 80.5, 70) == 5000
    assert run.density.sel(time=790, method="nearest").values == pytest.approx([2.08, 2.08, 0], abs=0.05)
    back, front = (heads(run, 300, 20, south, 80, south + 20) for south in (30, 50))
    assert front == pytest.approx(back, rel=0.2)


def test_a_crowd_that_a_stop_has_no_room_for_is_densest_in_it():
    run = case("stage")
    front, behind = run.density.sel(time=290, method="nearest").values
    assert front == pytest.approx(4.5, abs=0.15) and behind < front - 0.4 and not run.sizes["crush"]


@pytest.mark.slow
def test_a_festival_has_no_crush_in_its_open_field():
    run = case("festival", duration=2100)
    assert not run.sizes["crush"] and heads(run, 2090, 19.5, 29.5, 80.5, 70) == 5000


@pytest.mark.parametrize("face", ["stage", [15, 31]])
def test_a_crowd_is_densest_at_what_it_faces(face):
    run = pedca.simulate(field({"area": "pit", "face": face, "until": 200}, count=600, at=[199]))
    densities = [heads(run, 199, 12, north - 4, 18, north) / 24 for north in (30, 26, 22, 18, 14)]
    assert densities == sorted(densities, reverse=True) and densities[0] == pytest.approx(2.5, abs=0.3)
    assert run.status == "complete" and run.exit_time.min() > 200 and not run.sizes["crush"]


def test_a_crowd_that_pushes_toward_a_stage_is_a_crush():
    run = pedca.simulate(field({"area": "pit", "face": "stage", "until": 200}, count=600, duration=150, push=0.7))
    assert run.crush_y[0] > 25 and run.peak_load.max() > 3 and "a crush at" in " ".join(json.loads(run.warnings))


def test_people_find_the_places_behind_walls():
    walls = [{"line": [[5, 20], [22, 20]]}, {"line": [[15, 23], [15, 30]]}, box(8, 13, 12, 16)]
    run = pedca.simulate(field({"area": "pit", "until": 200}, count=800, obstacles=walls, at=[199], duration=200))
    corners = [heads(run, 199, west, south, west + 8, south + 8) / 64 for west, south in ((5, 22), (17, 22), (17, 10))]
    assert corners == pytest.approx([800 / 388] * 3, abs=0.25)


def test_a_share_make_the_stop_and_the_late_leave_it_out():
    run = pedca.simulate(field({"area": "bar", "wait": 300, "share": 0.25}, count=40))
    assert int((run.exit_time > 300).sum()) == 10 and int((run.exit_time < 60).sum()) == 30
    late = pedca.simulate(field({"area": "pit", "until": 50}, count=20, rate=0.2), trajectories=True)
    assert late.track_y[late.track_person >= 10].max() < 4 and late.track_y[late.track_person == 0].max() > 10


def test_places_are_given_back():
    """The bar has 72 places, so 300 people who stay for 20 s each need five turns."""
    run = pedca.simulate(field({"area": "bar", "wait": 20}, count=300))
    assert 5 * 20 < run.egress_time < 250
    assert not pedca.simulate(field({"area": "bar", "wait": 20}, count=100, rate=2)).sizes["crush"]


def test_people_who_are_sent_elsewhere_free_their_places():
    simulation = pedca.Simulation(field({"area": "bar", "until": 1000}, count=100, duration=300, at=[299]))
    simulation.advance(80)
    waiting = simulation.people.query("x > 26 and 4 < y < 8").index
    simulation.set_goal(waiting, "out")
    simulation.add_people(0, 5)
    run = simulation.finish()
    assert run.arrived == len(waiting) > 60 and heads(run, 299, 25.5, 3.5, 30, 8.5) == 105 - len(waiting)


def test_a_family_makes_the_same_stops_and_stands_together():
    run = pedca.simulate(field({"area": "pit", "wait": 300, "share": 0.5}, count=30, together=3, at=[200]))
    assert np.nanmax(np.ptp(run.snapshot_x.values.reshape(-1, 3), axis=1)) < 3
    assert set(np.bincount(run.family, run.exit_time > 300)) == {0, 3}


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ({"wait": 5, "until": 9}, "wait or until, not both"),
        ({"face": "stage"}, "face needs wait or until"),
        ({"until": 9, "face": "stag"}, 'the face "stag" is no area of the site. Did you mean "stage"'),
        ({"until": 9, "face": [1, 2, 3]}, "the name of an area, or a point"),
    ],
)
def test_bad_stops_are_refused(stop, message):
    with pytest.raises(InputError, match=message):
        field({"area": "pit"} | stop)


@pytest.mark.parametrize(("seatway", "count"), [(0.3, 120), (0.45, 120), (0.45, 70)])
def test_people_who_stop_among_seats_sit_one_to_a_seat(seatway, count):
    block = {"box": [2, 5, 12, 10.4], "rows": 6, "seats": 20, "facing": "south", "seatway": seatway, "rise": 0.2}
    site = {"walkable": box(0, 0, 14, 10.4), "seating": {"stalls": block}, "areas": {"foyer": box(0, 0, 14, 1)}}
    group = {"count": count, "source": "foyer", "rate": 0.7, "via": {"area": "stalls", "until": 400}, "goal": "foyer"}
    run = pedca.simulate(scenario_from(site=site, groups=[group], measure={"snapshots": [399]}))
    by_row = np.array([heads(run, 399, 1.7, 4.6 + 0.9 * row, 12.3, 5.5 + 0.9 * row) for row in range(6)])
    assert by_row.sum() >= count - 2 and by_row.max() <= 20 and run.status == "complete" and not run.sizes["crush"]
