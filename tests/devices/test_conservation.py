"""Nobody is lost or doubled, whatever the devices and however the run is sliced."""

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from venues import box, flight, two_levels

import pedca
from pedca.studies.execution.trials import scenario_from

GATES = st.fixed_dictionaries(
    {"rate": st.floats(0.3, 2)},
    optional={"service": st.sampled_from([2, {"min": 0, "max": 4}]), "cycle": st.just({"open": 12, "closed": 8})},
)
LIFTS = st.fixed_dictionaries(
    {"at": st.just([5, 10]), "capacity": st.integers(1, 8), "speed": st.floats(0.5, 4), "evacuation": st.booleans()},
    optional={"door_time": st.floats(0, 4), "transfer_time": st.floats(0, 2)},
)
GROUPS = st.fixed_dictionaries(
    {"count": st.integers(4, 16)},
    optional={
        "together": st.just({"min": 1, "max": 4}),
        "choose": st.just("quickest"),
        "avoid": st.just(["up", "down"]),
        "repeat": st.just({"every": 20, "times": 2}),
    },
)


def venue(gate, lift, upward, downward, walking):
    stairs = [
        flight(way, south, south + 1, escalator={"direction": way, "walking": walking})
        for way, south in (("up", 2), ("down", 6))
    ]
    data = two_levels(*stairs, group=upward, lifts={"lift": lift})
    doors = {name: {"at": [29, y], "width": 0.9} for name, y in (("a", 2), ("b", 4), ("c", 9))}
    high = data["site"]["floors"]["high"]
    high |= {"obstacles": {"line": [[29, 0], [29, 12]]}, "doors": doors}
    high["areas"]["hall"] = box(30, 0, 33, 12)
    capacity = {"capacity": 6} if "cycle" in gate else {}
    data["gates"] = [{"area": ["a", "b"], "toward": [34, 3]} | gate | capacity, {"area": "c", "toward": [20, 9]}]
    data["groups"] += [
        {"start": "hall", "goal": "west"} | downward,
        {"count": 2, "source": "hall", "goal": "west", "population": "wheelchair"},
    ]
    return data


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=10, phases=[Phase.generate])  # to shrink a failure would take minutes
@given(GATES, LIFTS, GROUPS, GROUPS, st.floats(0, 1), st.integers(0, 99))
def test_people_are_conserved_through_every_device(gate, lift, upward, downward, walking, seed):
    scenario = scenario_from(venue(gate, lift, upward, downward, walking))
    simulation, seen = pedca.Simulation(scenario, seed, trajectories=True), {}
    for _ in range(8):
        simulation.advance(11.6)
        seen[round(simulation.time / 0.4)] = simulation.people
    run = simulation.finish()
    assert run.status == "complete"
    frames, person = run.track_frame.values, run.track_person.values
    assert (np.diff(frames) >= 0).all()
    assert (np.bincount(frames) == run.on_site + np.diff(run.out, prepend=0)).all()
    assert (run.queued >= 0).all() and run.queued[-1] == 0
    for number in run.person.values:
        assert (np.diff(frames[person == number]) == 1).all()
    for frame, people in seen.items():
        assert set(people.index) == set(person[frames == frame]) - set(
            np.flatnonzero(run.exit_time <= frame * 0.4 + 1e-6)
        )
    assert shapely.intersects_xy(scenario.plan.free.buffer(1e-6), run.track_x.values, run.track_y.values).all()
    carried = run.gate_people.to_series()
    assert carried[["up", "down", "lift"]].sum() == carried[["a", "b", "c"]].sum() == run.people
    assert run.lift_load.max() <= lift["capacity"]
    assert run.gate_queue.min() >= 0 and not run.gate_queue[-1].any()
    assert pedca.simulate(scenario, seed).exit_time.equals(run.exit_time)
