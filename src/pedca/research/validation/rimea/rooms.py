"""Test rooms and their doors."""

from typing import Any

import numpy as np
import shapely

from pedca.research.validation.rimea.outcomes import Outcome, Trial, listed, means, points, site_text
from pedca.research.validation.sites import across, joined, rooms_along_corridor, three_storeys
from pedca.studies.execution.trials import box, run_with_tracks


def person_parameters(trial: Trial) -> Outcome:
    site = three_storeys()
    rooms = [name for floor in site["floors"].values() for name in floor.get("areas", ()) if name != "out"]
    sweeps: dict[str, dict[float, dict[str, Any]]] = {
        "mean speed (m/s)": {mean: {"speed": {"mean": mean, "sd": 0.1}} for mean in (0.75, 1.0, 1.34)},
        "sd of speed (m/s)": {sd: {"speed": {"mean": 1.34, "sd": sd}} for sd in (0, 0.2, 0.4)},
        "longest delay (s)": {most: {"delay": {"min": 0, "max": most}} for most in (0, 200, 400)},
    }

    def egress_times(keys: dict[str, Any]) -> list[float]:
        groups = [{"count": 4, "start": room, "goal": "out"} | keys for room in rooms]
        return trial.times({"site": site, "groups": groups})

    times = {name: {value: egress_times(keys) for value, keys in cases.items()} for name, cases in sweeps.items()}
    faster, spread, later = map(means, times.values())
    return Outcome(
        "A building, against each parameter",
        "448 people leave three storeys by one stair. The time falls with their speed, and is longer with the widest "
        "spread of speeds than with none, and with the longest delays than with none.",
        "; ".join(f"{listed(each, '.0f')} s" for each in (faster, spread, later)),
        bool((np.diff(faster) < 0).all() and spread[-1] > spread[0] and later[-1] > later[0]),
        [row for name, values in times.items() for row in points(name, "egress time (s)", {"simulated": values})],
    )


def half_the_doors(trial: Trial) -> Outcome:
    cases = {4: trial.results.case("four_doors"), 2: trial.results.case("two_doors")}
    times = {doors: trial.results.of(case)["egress_time"].values for doors, case in cases.items()}
    four, two = means(times)
    return Outcome(
        "Half the doors",
        "1,000 people take 1.8 to 2.2 times as long through two doors of 1 m as through four.",
        f"{two:.0f} s and {four:.0f} s: {two / four:.2f} times",
        bool(1.8 <= two / four <= 2.2),
        points("doors", "egress time (s)", {"simulated": times, "limit": {2: (1.8 * four, 2.2 * four)}}),
    )


def assigned_exits(trial: Trial) -> Outcome:
    insides, doors = rooms_along_corridor(6, 3, 5, 1.2)
    exits = {"main": (-2, 0, -1, 1.2), "secondary": (20.4, 0, 21.4, 1.2)}
    areas = {f"room_{number}": box(*room) for number, room in enumerate(insides, 1)}
    # The fourth room on each side is nearer to the exit that is not its own.
    targets = ["main" if number % 6 < 4 else "secondary" for number in range(12)]
    groups = [
        {"count": 2 - (name == "room_3"), "start": name, "goal": goal}
        for name, goal in zip(areas, targets, strict=True)
    ]
    areas |= {name: box(*place) for name, place in exits.items()}
    scenario = trial.scenario(
        {"site": {"walkable": joined(*insides, *doors, (-2, 0, 21.4, 1.2)), "areas": areas}, "groups": groups}
    )
    right, pictures = [], []
    for seed in trial.seeds:
        record, tracks = run_with_tracks(scenario, seed)
        goals, ends = np.array(targets)[record.arrays["group"]], tracks.groupby("person")[["x", "y"]].last()
        right += list(shapely.dwithin([shapely.box(*exits[goal]) for goal in goals], shapely.points(ends), 0.15))
        pictures.append(tracks.assign(series=[f"bound for {goal}" for goal in goals[tracks["person"]]]))
    return Outcome(
        "Assigned exits",
        "23 people in 12 rooms each end at their room's exit, though for two rooms the other is nearer.",
        f"{sum(right)} of {len(right)}",
        all(right),
        pictures[0][["series", "person", "x", "y"]],
        site_text(scenario),
    )


def _two_rooms(width: float = 1.0, length: float = 0.2, goal: float = 9.0, second: bool = False) -> dict[str, Any]:
    """Build two rooms. The goal lies `goal` metres behind the opening, or behind the `second` one if there is one."""
    south, north, wall = 5 - width / 2, 5 + width / 2, 10 + length
    far = wall + 10 + length
    boxes = [(0, 0, 10, 10), (9, south, wall + 1, north), (wall, 0, wall + 10.5 - 0.5 * second, 10)]
    boxes += [(wall + 9, south, far + 1, north), (far, 0, far + 4, 10)] if second else []
    out = box(far + 3, 0, far + 4, 10) if second else box(wall + goal, 0, wall + 10.5, 10)
    lines = {"first": across(10, south, north)} | ({"second": across(wall + 10, south, north)} if second else {})
    return {
        "site": {"walkable": joined(*boxes), "areas": {"room": box(0, 0, 10, 10), "out": out}},
        "groups": [{"count": 150, "start": "room", "goal": "out"}],
        "measure": {"lines": lines},
    }


def bottlenecks(trial: Trial) -> Outcome:
    def room_clear(**keys: Any) -> list[float]:
        return [record.arrays["crossing_time"][0].max() for record in trial.runs(_two_rooms(**keys))]

    def flows(**keys: Any) -> np.ndarray:
        return np.array([record.arrays["flow"] for record in trial.runs(_two_rooms(**keys))]).T

    by_goal = {goal: room_clear(goal=goal) for goal in (0, 1, 2, 5, 10)}
    by_length = {length: room_clear(length=length) for length in (0.2, 5)}
    in_a_row = dict(enumerate(flows(second=True), 1))
    by_width = {width: flows(width=width)[0] for width in (0.8, 1.0, 1.2)}
    goal, length, row, width = means(by_goal), means(by_length), means(in_a_row), means(by_width)
    time, flow = "first room clear (s)", "flow (people/s)"
    return Outcome(
        "Bottlenecks",
        "(a) The first room clears later with the goal 5 m behind the opening than at it, and within 3% of that at "
        "10 m. (b) It clears later through 5 m than through 0.2 m. (c) A second opening passes the first one's flow, "
        "within 10%. (d) The flow rises with the width.",
        f"(a) {listed(goal, '.0f')} s; (b) {listed(length, '.0f')} s; (c) {listed(row, '.2f')} /s; (d) "
        f"{listed(width, '.2f')} /s",
        bool(
            goal[3] > goal[0]
            and abs(goal[4] / goal[3] - 1) < 0.03
            and length[1] > length[0]
            and abs(row[1] / row[0] - 1) < 0.1
            and (np.diff(width) > 0).all()
        ),
        points("(a) goal behind the opening (m)", time, {"simulated": by_goal})
        + points("(b) length of the opening (m)", time, {"simulated": by_length})
        + points("(c) first or second opening", flow, {"simulated": in_a_row})
        + points("(d) width of the opening (m)", flow, {"simulated": by_width}),
    )
