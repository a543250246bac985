"""Bottlenecks are the passages at which people queued.

The time that someone loses in a queue is counted for the last passage that they had to wait for before they walked
freely again. So a queue that reaches back through other doors counts for the place that caused it.
"""

from typing import Any

import numpy as np
import shapely

from pedca.arrays import Array, Flags, Floats, Ints, RecordArray, Records
from pedca.jit import inlined
from pedca.measures.gates import STANDING_QUEUE
from pedca.measures.measure import EndedRun, Measure, Results, Rows, Total, Variable
from pedca.measures.places import place_of, places_in
from pedca.site.building import Building
from pedca.site.lattice.passages import Passages, design_flow
from pedca.site.shapes import Shape
from pedca.site.walls import SAME_LEVEL

# Times are in steps.
PASSAGE_COUNTS = np.dtype(
    [
        ("design_flow", np.float64),
        ("waiting", np.float64),
        ("people", np.int32),
        ("queued", np.int32),
        ("last_queued_at", np.int32),
        ("people_since", np.int32),
        ("busy_people", np.int32),
        ("busy_steps", np.int32),  # This sums the time from one person who queued to the next.
    ]
)
QUEUING_FIELDS = [
    ("may_turn_back", np.int8),  # The person has been queuing ever since they last crossed a passage.
    ("free_in", np.int8),  # This many steps of free walking will end their queuing.
    ("queuing", np.int32),  # They last walked freely this many steps ago.
    ("longest_queuing", np.int32),
    ("lost", np.float32),  # They have lost this much time since then.
    ("lost_since_passage", np.float32),
    ("waited_for", np.int32),  # This is 1 plus the number of a passage, or else 0.
]
SLOW = 0.6  # Below this share of their free speed, a person is queuing.
FREE_STEPS, NOTABLE_LOSS, LONGEST_PAUSE = 10, 4, 40
QUEUED_AT_A_GOAL = 8.0  # seconds. A person who mostly stood, and lost this since the last passage, queued there.
FEWEST_QUEUED, LEAST_WAITING, LEAST_SHARE, MOST_LISTED = 5, 20.0, 0.01, 50
WITHIN_A_DOOR = 0.8  # metres. In a thick wall, a passage's middle lies up to this far from the door's line.
FEWEST_AT_A_GOAL, ROWS_SHOWN = 10, 3
NO_OPENING = (
    "people queue at a goal itself, which lets more through than a door would. Give the exit under site.doors, or draw "
    "it as a gap in a wall with the goal a metre or more behind it."
)
LEAST_WAIT = 1.0  # seconds, on average over all who pass
LEAST_USE = 0.5  # A passage that carries less than this share of its design flow only lies in another's queue.


def start_counts(passages: Passages) -> Records:
    counts = np.zeros(len(passages.width), PASSAGE_COUNTS).view(RecordArray)
    counts.design_flow = design_flow(passages.width, passages.is_stair)
    return counts


@inlined
def count_waiting(walkers: Records, person: int, share_of_free_speed: float) -> tuple[int, float]:
    """If the person's queuing has just ended, return its `waited_for` and the time lost. Otherwise return zeros."""
    waited_for, lost = 0, 0.0
    walkers.queuing[person] = (walkers.queuing[person] + 1) * (walkers.free_in[person] > 0)
    if share_of_free_speed < SLOW:
        walkers.longest_queuing[person] = max(walkers.longest_queuing[person], walkers.queuing[person] + 1)
        walkers.lost[person] += 1 - share_of_free_speed
        walkers.lost_since_passage[person] += 1 - share_of_free_speed
        walkers.free_in[person] = FREE_STEPS
    elif walkers.free_in[person]:
        walkers.free_in[person] -= 1
        if not walkers.free_in[person]:
            waited_for, lost = walkers.waited_for[person], walkers.lost[person]
            walkers.lost[person] = walkers.lost_since_passage[person] = walkers.waited_for[person] = 0
            walkers.may_turn_back[person] = False
    return waited_for, lost


@inlined
def forget_queue(walkers: Records, person: int) -> None:
    """Forget the time that the person lost, since it was due to a device and counts for no passage."""
    walkers.lost[person] = walkers.lost_since_passage[person] = walkers.waited_for[person] = 0
    walkers.free_in[person] = walkers.queuing[person] = 0


@inlined
def count_crossing(
    counts: Records, has_passed: Array, walkers: Records, person: int, crossing: int, last_crossing: int, step: int
) -> None:
    """Count a crossing, which is twice a passage's number, plus 1 from the right. `has_passed` has a bit for each."""
    passage, byte, bit = crossing // 2, crossing // 8, crossing % 8
    # Going to and fro in a crowd is no flow.
    is_forced_back = crossing == last_crossing ^ 1 and walkers.may_turn_back[person]
    walkers.may_turn_back[person] = walkers.free_in[person] > 0
    if is_forced_back or has_passed[person, byte] >> bit & 1:
        return
    counts.people[passage] += 1 - (has_passed[person, byte] >> (bit ^ 1) & 1)
    counts.people_since[passage] += 1
    has_passed[person, byte] |= 1 << bit
    before = walkers.waited_for[person]  # A queue's head can stand in a wider passage, just short of its door.
    is_tighter = before > 0 and counts.design_flow[passage] < counts.design_flow[before - 1]
    if is_tighter or walkers.lost_since_passage[person] > NOTABLE_LOSS:
        if counts.queued[passage] and step - counts.last_queued_at[passage] <= LONGEST_PAUSE:
            counts.busy_people[passage] += counts.people_since[passage]
            counts.busy_steps[passage] += step - counts.last_queued_at[passage]
        counts.queued[passage] += 1
        counts.last_queued_at[passage], counts.people_since[passage] = step, 0
        walkers.waited_for[person] = passage + 1
    walkers.lost_since_passage[person] = 0


def _one_row_an_aisle(waiting: Floats, aisle: Ints, counts: Records) -> Floats:
    """Move the waiting at all the rows of an aisle to the busiest row that had a queue."""
    if aisle.max(initial=-1) + 1 == len(aisle):  # No two passages share a number.
        return waiting
    order = np.lexsort((-counts.queued, -counts.people, counts.queued < FEWEST_QUEUED, aisle))
    busiest = order[np.unique(aisle[order], return_index=True)[1]]
    return np.bincount(busiest[aisle], waiting, len(waiting)).astype(float)


def queues_at_passages(
    passages: Passages, counts: Records, walkers: Records, has_arrived: Flags, is_capped: bool, seconds: float
) -> dict[str, Array]:
    """Return the bottlenecks as a model reports them. They get their names and floors later."""
    waiting = (counts.waiting + np.bincount(walkers.waited_for, walkers.lost, len(counts) + 1)[1:]) * seconds
    waiting = _one_row_an_aisle(waiting, passages.aisle, counts)
    is_notable = (waiting >= max(LEAST_WAITING, LEAST_SHARE * waiting.sum())) & (counts.busy_steps > 0)
    is_notable &= waiting >= LEAST_WAIT * counts.people
    is_full = counts.busy_people >= LEAST_USE * counts.design_flow * counts.busy_steps * seconds
    listed = np.flatnonzero(is_notable & is_full & (counts.queued >= FEWEST_QUEUED))
    listed = listed[np.argsort(-waiting[listed], kind="stable")][:MOST_LISTED]
    width, is_stair = passages.width[listed], passages.is_stair[listed]
    arrived_from_a_queue = has_arrived & (walkers.lost > SLOW * walkers.queuing)
    queued_at_goal = np.count_nonzero(arrived_from_a_queue & (walkers.lost_since_passage * seconds > QUEUED_AT_A_GOAL))
    if not is_capped:
        queued_at_goal += int(counts.queued[listed[passages.holds_a_goal[listed]]].sum())
    return {
        "queued_at_goal": np.array(queued_at_goal),
        "bottleneck_x": passages.middle[listed, 0],
        "bottleneck_y": passages.middle[listed, 1],
        "bottleneck_level": passages.middle[listed, 2],
        "bottleneck_is_stair": is_stair.astype(np.int8),
        "bottleneck_width": width,
        "bottleneck_people": counts.people[listed],
        "bottleneck_flow": counts.busy_people[listed] / (counts.busy_steps[listed] * seconds),
        "bottleneck_design_flow": counts.design_flow[listed],
        "bottleneck_waiting": waiting[listed],
    }


def _named_places(plan: Building, is_stair: bool) -> list[tuple[str, Shape, float]]:
    """Return each flight of stairs, or else each door and exit, with its level."""
    if is_stair:
        flights = [(part, part.flight) for part in plan.surfaces if part.flight and part.flight.kind == "stair"]
        return [(part.name, part.plan.free, sum(flight.levels) / 2) for part, flight in flights]
    return [(name, line, part.level) for part in plan.surfaces for name, line in part.plan.doorways.items()]


def _name_at(plan: Building, x: float, y: float, level: float, is_stair: bool, width: float) -> str:
    """Return the name of the door or stair at a place, or an empty string. A gap beside a door is not that door."""
    point, within = shapely.Point(x, y), min(WITHIN_A_DOOR, width / 2 - 0.01)
    if is_stair and (aisle := plan.aisle_at(point, level)):
        return aisle
    near = [
        (shape.distance(point) + abs(own_level - level), name)
        for name, shape, own_level in _named_places(plan, is_stair)
        if abs(own_level - level) < SAME_LEVEL and shape.dwithin(point, within)
    ]
    return min(near)[1] if near else ""


def _queues_at_escalators(arrays: dict[str, Array], run: EndedRun) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for name, ((x, y, level), width, capacity) in run.escalators.items():
        index = list(arrays["gate"]).index(name)
        waits, flow = np.nan_to_num(arrays["gate_wait"][index]), arrays["gate_flow"][index]
        if np.count_nonzero(waits > STANDING_QUEUE) >= FEWEST_QUEUED and waits.sum() >= LEAST_WAITING and flow > 0:
            place = {"x": x, "y": y, "level": level, "name": name, "kind": "escalator", "is_stair": 0, "width": width}
            people = arrays["gate_people"][index]
            rows.append(place | {"people": people, "flow": flow, "design_flow": capacity, "waiting": waits.sum()})
    return rows


def _derive(arrays: dict[str, Array], run: EndedRun) -> dict[str, Array]:
    """Name the bottlenecks, add the escalators, and put the one that cost the most waiting first."""
    if "bottleneck_level" not in arrays:
        return {}
    columns = {name.removeprefix("bottleneck_"): arrays.pop(name) for name in list(arrays) if "bottleneck_" in name}
    places = zip(*(columns[key] for key in ("x", "y", "level", "is_stair", "width")), strict=True)
    columns["name"] = np.array([_name_at(run.building, *place) for place in places], str)
    columns["kind"] = np.where(columns["is_stair"], "stair", np.where(columns["name"] == "", "opening", "door"))
    if escalators := _queues_at_escalators(arrays, run):
        for key, values in columns.items():
            kind = str if values.dtype.kind == "U" else values.dtype
            columns[key] = np.append(values, np.array([row[key] for row in escalators], kind))
    if run.tiling.floors:
        cells = np.array(list(map(run.lattice.cell_at, columns["x"], columns["y"], columns["level"])), np.int64)
        columns["floor"] = run.tiling.floor_of(cells).astype(np.int32)
    order = np.argsort(-columns["waiting"], kind="stable")
    return {f"bottleneck_{key}": values[order] for key, values in columns.items() if key != "level"}


def bottlenecks_in(results: Results, more: tuple[str, ...] = ()) -> list[dict[str, Any]]:
    """Return a run's bottlenecks. Those that were stored without a name and a kind get them here."""
    keys = ("name", "kind", "x", "y", "floor", "width", "people", "flow", "design_flow", "is_stair", *more)
    rows = places_in(results, "bottleneck", keys)
    return [{"name": "", "kind": "stair" if row.pop("is_stair") else "opening"} | row for row in rows]


def name_of(bottleneck: dict[str, Any]) -> str:
    name = f' "{bottleneck["name"]}"' if bottleneck["name"] else ""
    return f"{bottleneck['kind']}{name} of {bottleneck['width']:.2f} m at {place_of(bottleneck)}"


def _rows(results: Results) -> Rows:
    rows = []
    for bottleneck in bottlenecks_in(results)[:ROWS_SHOWN]:
        flows = f"{bottleneck['flow']:.2f} a second; the design flow is {bottleneck['design_flow']:.2f}"
        rows.append(("bottleneck", f"{name_of(bottleneck)}: {bottleneck['people']:,} people, at {flows}"))
    return rows


BY_BOTTLENECK = ("bottleneck",)
VARIABLES = {
    "queued_at_goal": Variable((), "1", "people who queued at their goal itself, or at a door that it lies in (crowd)"),
    "bottleneck_name": Variable(BY_BOTTLENECK, "1", "the name of its door, exit, stair or escalator; or empty"),
    "bottleneck_kind": Variable(BY_BOTTLENECK, "1", "door, stair, escalator, or opening for a gap without a name"),
    "bottleneck_x": Variable(BY_BOTTLENECK, "m", "east, at the middle of an opening or stair where people queued"),
    "bottleneck_y": Variable(BY_BOTTLENECK, "m", "north"),
    "bottleneck_floor": Variable(BY_BOTTLENECK, "1", "its place in `floor`"),
    "bottleneck_is_stair": Variable(BY_BOTTLENECK, "1", "1 for a flight of stairs, and otherwise 0"),
    "bottleneck_width": Variable(BY_BOTTLENECK, "m", "its clear width"),
    "bottleneck_people": Variable(BY_BOTTLENECK, "1", "people who passed it, either way, each counted once"),
    "bottleneck_flow": Variable(BY_BOTTLENECK, "s-1", "people a second while there was a queue"),
    "bottleneck_design_flow": Variable(
        BY_BOTTLENECK, "s-1", "what the SFPE hand calculation allows, or an escalator's capacity"
    ),
    "bottleneck_waiting": Variable(BY_BOTTLENECK, "s", "the time lost for it, summed over people; the most is first"),
}
MEASURE = Measure(
    VARIABLES,
    {"queued_at_goal": Total("the number who queue at their goal", VARIABLES["queued_at_goal"])},
    derive=_derive,
    warnings=lambda results: [NO_OPENING] * (int(results.get("queued_at_goal", 0)) >= FEWEST_AT_A_GOAL),
    rows=_rows,
    summary=lambda results: {"bottlenecks": bottlenecks_in(results) if "bottleneck_x" in results else None},
)
