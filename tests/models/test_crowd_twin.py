"""`crowd` against its twin, one step at a time from the same state."""

import ast
import math
import re
from collections import Counter
from importlib import import_module

import numpy as np
import pytest
from reference.crowd import Crowd, Memory
from sites import ROOT, box, random_site, room, two_floors

from pedca.simulation.goal_choice import goal_weights
from pedca.simulation.running import ActiveRun, Listener
from pedca.studies.execution.trials import scenario_from

# The kernel works in single precision, so now and then it breaks a near tie the other way, such as which of two
# openings is nearer.
MOST_DISAGREEMENTS = 0.004
MOST_IN_CONTACT = 0.015  # there each such tie also moves the bodies round it


def memory_in(clock, number):
    person, walker, stops = clock.run.people[number], clock.state.walkers[number], clock.state.stops
    seen_at = clock.state.observations.seen_at[number : number + 1].ravel()
    return Memory(
        place=(float(person.x), float(person.y)),
        speed=float(walker.speed),
        lean=float(walker.lean),
        facing=(float(walker.east), float(walker.north)),
        load=float(walker.load),
        leg=int(stops.leg[number]) if len(stops.leg) else 0,
        weighs_queues=bool(walker.weighs_queues),
        seen_at=tuple(seen_at) if len(seen_at) and np.isfinite(seen_at).all() else None,
        time_lost=float(walker.lost_since_passage),
        last_crossing=int(walker.last_crossing),
    )


def present_in(clock):
    return np.flatnonzero((clock.run.people.entry_step >= 0) & (clock.run.people.exit_step < 0)).tolist()


def copy_state(clock, twin):
    twin.switch_gates()
    for own, field in zip(twin.fields, clock.run.lattice.field, strict=True):
        np.testing.assert_allclose(list(own.values()), field, rtol=1e-5, atol=1e-4)
        own.update(enumerate(field.tolist()))
    twin.present = [twin.people[number] for number in present_in(clock)]
    for person in twin.present:
        twin.memories[person] = memory_in(clock, person.number)
        person.cell, person.route = (int(clock.run.people[person.number][name]) for name in ("cell", "route"))
    if len(clock.state.queues.admission.allowance):
        twin.openings.allowance = clock.state.queues.admission.allowance.copy()
    twin.occupants = Counter(person.cell for person in twin.present)


def copy_quickest_paths(clock, twin):
    for route in clock.setup.model.environment.quickest:
        cells = clock.state.cells[clock.state.quickest[route]]
        twin.quickest_paths[route] = cells.to_go.copy(), (np.column_stack([cells.east, cells.north]) / 32767).tolist()


def check_queues(clock, twin, seen):
    state, crowd = clock.state, clock.state.observations.crowd[0]
    delays = [twin.delays[twin.block_of(cell)] for cell in range(len(twin.links))]
    np.testing.assert_allclose(state.paths.delay[state.paths.block], delays, rtol=1e-4, atol=1e-5)
    assert crowd.awareness == pytest.approx(twin.awareness)
    if crowd.marched_at == clock.step - 1:
        for route, (to_go, _) in twin.quickest_paths.items():
            exact = twin.ground.quickest_field(clock.setup.model.environment.goals[route], delays.__getitem__)
            np.testing.assert_allclose(to_go / 256, exact, rtol=0.03, atol=0.5)
            seen["marches"] += 1


def agrees(ours, theirs):
    near = math.dist(ours.place, theirs.place) < 1e-3 and abs(ours.speed - theirs.speed) < 3e-3
    counts = ("leg", "weighs_queues", "last_crossing", "load")
    return (
        near
        and abs(ours.lean - theirs.lean) < 5e-3
        and all(getattr(ours, name) == getattr(theirs, name) for name in counts)
    )


def compare(data, seed=0, twins_parameters=None):
    """Counts of the steps of all people: in all, those that disagree, and those that show each rare rule."""
    scenario = scenario_from(data)
    clock, twin, seen = ActiveRun(scenario, seed, Listener()).clock, Crowd(scenario, seed), Counter()
    twin.parameters = twin.parameters.model_copy(update=twins_parameters)
    while clock.status == "running":
        copy_state(clock, twin)
        clock.advance_to(clock.step + 1)
        copy_quickest_paths(clock, twin)
        twin.run(clock.step)
        if twin.quickest_paths and (clock.step - 1) % 5 == 0:
            check_queues(clock, twin, seen)
        seen["denied"] += (admission := clock.state.queues.admission).granted.size and (admission.allowance < 1).sum()
        seen["swaps"] += (clock.state.search.bodies.partner[: len(twin.present)] >= 0).sum()
        seen["disagree"] += len(set(present_in(clock)) ^ {person.number for person in twin.present})
        for person in twin.present:
            ours = memory_in(clock, person.number)
            is_same = agrees(ours, twin.memories[person]) and person.route == clock.run.people.route[person.number]
            seen.update(steps=1, disagree=not is_same, stops=ours.leg, quickest=ours.weighs_queues, load=ours.load > 1)
    return seen


def assert_agree(data, seed=0, shows=(), most=MOST_DISAGREEMENTS):
    seen = compare(data, seed)
    assert seen["steps"] > 300
    assert seen["disagree"] <= most * seen["steps"], seen
    assert all(seen[rule] for rule in shows), seen


def opposed_in_a_corridor():
    data = room("crowd", obstacles=[box(4, 0, 8, 3.5), box(4, 4.5, 8, 8)], group={"count": 25}, duration=30)
    data["site"]["areas"] |= {"right": box(8, 0, 11, 8), "back": box(0, 0, 1, 8)}
    data["groups"].append({"count": 25, "start": "right", "goal": "back"})
    return data


@pytest.mark.parametrize("seed", range(2))
def test_with_pillars_gates_sources_and_two_routes(seed):
    assert_agree(random_site("crowd", seed) | {"duration": 20}, seed)


def test_where_opposed_streams_squeeze_past_each_other():
    assert_agree(opposed_in_a_corridor() | {"duration": 20}, shows=["swaps"], most=MOST_IN_CONTACT)


def test_where_a_crowd_pushes_at_a_door():
    walls = [box(6, 0, 6.2, 3.6), box(6, 4.4, 6.2, 8)]
    assert_agree(
        room("crowd", obstacles=walls, group={"count": 40, "push": 1}, duration=14),
        shows=["load"],
        most=MOST_IN_CONTACT,
    )


@pytest.mark.parametrize(("pace", "shows"), [("design", ["denied"]), ("laboratory", [])])
def test_at_a_thick_door_at_the_other_paces(pace, shows):
    data = room({"name": "crowd", "pace": pace}, obstacles=[box(6, 0, 6.5, 3.4), box(6, 4.6, 6.5, 8)], duration=20)
    assert_agree(data, shows=shows, most=MOST_IN_CONTACT if pace == "laboratory" else MOST_DISAGREEMENTS)


def test_for_runners_at_a_door_in_a_side_wall_and_in_single_file():
    walls = ["LINESTRING (0 5.03, 8 5.03, 8 7)", "LINESTRING (8.36 7, 8.36 5.03, 12 5.03)"]
    group = {"count": 20, "speed": {"min": 1, "max": 4}}
    areas = {"left": box(0, 0, 4, 5), "out": box(0, 7.2, 12, 8)}
    data = room({"name": "crowd", "pace": "laboratory"}, obstacles=walls, areas=areas, group=group, duration=25)
    assert_agree(data, seed=2)


@pytest.mark.slow
def test_on_floors_and_stairs():
    data = two_floors({"count": 25}, duration=20)
    data["groups"].append({"count": 12, "start": "lobby", "goal": "room"})
    assert_agree(data)


def test_with_own_speeds_on_stairs():
    data = two_floors({"count": 6, "population": "imo_passengers"}, duration=16)
    data["groups"].append({"count": 4, "start": "lobby", "goal": "room", "population": "imo_crew"})
    assert_agree(data)


def test_among_raked_seats():
    block = {"box": [1.03, 1.21, 3.53, 4.41], "rows": 4, "seats": 5, "facing": "south", "rise": 0.3}
    site = {"walkable": box(0, 0, 5, 5), "seating": {"block": block}, "areas": {"out": box(4, 0, 5, 0.6)}}
    assert_agree({"site": site, "groups": [{"start": "block", "goal": "out", "speed": 0.9}], "duration": 16})


def test_on_slopes(tmp_path):
    rows = "\n".join(" ".join(f"{math.sin(x / 2 + y / 7) + 0.01 * y * y:.3f}" for x in range(14)) for y in range(10))
    (tmp_path / "hill.asc").write_text(f"ncols 14\nnrows 10\nxllcorner -1\nyllcorner -1\ncellsize 1\n{rows}\n")
    assert_agree(room("crowd", site={"elevation": str(tmp_path / "hill.asc")}, duration=15))


def test_with_stops():
    group = {"count": 20, "via": ["corner", "desk"]}
    areas = {"corner": box(4, 6, 6, 8), "desk": box(7, 1, 9, 3)}
    assert_agree(room("crowd", areas=areas, group=group, duration=25), shows=["stops"])


@pytest.mark.slow
def test_on_the_quickest_way():
    group = {"count": 70, "choose": "quickest", "informed": 0.7}
    walls = ["LINESTRING (6 0, 6 1)", "LINESTRING (6 1.7, 6 6.5)"]
    data = room("crowd", obstacles=walls, areas={"left": box(0, 0, 5, 4), "out": box(11, 0, 12, 2)}, group=group)
    assert_agree(data | {"duration": 20}, shows=["quickest", "marches"])


@pytest.mark.parametrize("change", [{"passing_speed": 0.3}, {"wall_gap": 0.13}, {"reach": 3.5}])
def test_a_slightly_different_rule_is_noticed(change):
    seen = compare(opposed_in_a_corridor() | {"duration": 5}, twins_parameters=change)
    assert seen["disagree"] > 3 * MOST_DISAGREEMENTS * seen["steps"]


def test_the_twin_imports_nothing_of_pedca():
    for name in ("crowd", "crowd_fields", "crowd_openings", "crowd_contact"):
        tree = ast.parse((ROOT / f"tests/reference/{name}.py").read_text())
        assert not any(
            "pedca" in ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)
        )


@pytest.mark.parametrize(("page", "sources"), [("crowd", "models/crowd/rules/*.py"), ("devices", "devices/rules.py")])
def test_every_equation_of_the_manual_has_a_rule_and_every_rule_an_equation(page, sources):
    numbered = re.findall(r"\\tag\{(\d+)\}", (ROOT / f"docs/models/{page}.md").read_text())
    files = (ROOT / "src/pedca").glob(sources)
    rules = [node for path in files for node in ast.parse(path.read_text()).body if isinstance(node, ast.FunctionDef)]
    docstrings = [*map(ast.get_docstring, rules), *[goal_weights.__doc__] * (page == "crowd")]
    assert {re.match(r"Equation (\d+)", docstring)[1] for docstring in docstrings} == set(numbered)


def test_the_manual_names_every_constant_of_the_walking_rules_with_its_value():
    listed = dict(re.findall(r"^\| ([a-z ]+) \| (-?[\d.]+)", (ROOT / "docs/models/crowd.md").read_text(), re.MULTILINE))
    for module in ("ground", "corners", "steering", "neighbours", "contact", "openings"):
        path = ROOT / f"src/pedca/models/crowd/rules/{module}.py"
        assignments = [node.targets[0] for node in ast.parse(path.read_text()).body if isinstance(node, ast.Assign)]
        for name in {node.id for target in assignments for node in ast.walk(target) if isinstance(node, ast.Name)}:
            value = getattr(import_module(f"pedca.models.crowd.rules.{module}"), name)
            if name not in ("HEADINGS", "DENSITY_A_WEIGHT", "FARTHEST_REACH"):  # a list, a derived value and a bound
                assert float(listed[name.lower().replace("_", " ")]) == pytest.approx(value), name
