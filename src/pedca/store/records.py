"""A run's results as plain arrays, and what each of them means."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pedca.arrays import Array


@dataclass(frozen=True)
class Record:
    summary: dict[str, Any]
    arrays: dict[str, Array]
    """`group` and `goal` are codes into `group_names` and `goal_names`."""


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str
    meaning: str


BY_PERSON, BY_TIME, BY_TILE, BY_SAMPLE = ("person",), ("time",), ("y", "x"), ("sample",)
BY_CRUSH, BY_BOTTLENECK, BY_GATE = ("crush",), ("bottleneck",), ("gate",)
VARIABLES = {
    "status": Variable((), "1", "complete, time_limit or gridlock"),
    "people": Variable((), "1", "people in the scenario"),
    "arrived": Variable((), "1", "people who reached a goal"),
    "egress_time": Variable((), "s", "when the last person arrived; NaN unless the run is complete"),
    "steps": Variable((), "1", "steps taken"),
    "person_steps": Variable((), "1", "people on the site, summed over the steps"),
    "person_seconds": Variable((), "s", "time on the site, summed over the people"),
    "person": Variable(BY_PERSON, "1", "a person's number"),
    "group": Variable(BY_PERSON, "1", "their group"),
    "goal": Variable(BY_PERSON, "1", "the goal that they reached or were bound for"),
    "free_speed": Variable(BY_PERSON, "m s-1", "their free speed"),
    "start_time": Variable(BY_PERSON, "s", "when they entered, or their delay ended; NaN if that never came"),
    "exit_time": Variable(BY_PERSON, "s", "when they arrived; NaN if they did not"),
    "waiting_fraction": Variable(BY_PERSON, "1", "the share of their steps since start_time in which they stood"),
    "time_in_congestion": Variable(BY_PERSON, "s", "their time in congested tiles"),
    "queue_time": Variable(BY_PERSON, "s", "the longest that they queued at a stretch (crowd)"),
    "stops": Variable(BY_PERSON, "1", "steps in which they decided to stop (greedy, terrain)"),
    "overruled": Variable(BY_PERSON, "1", "steps in which the greedy rule broke a loop (terrain)"),
    "collisions": Variable(BY_PERSON, "1", "moves that ended with their body overlapping another (hex)"),
    "most_in_cell": Variable(BY_PERSON, "1", "the most people in their cell after any step (floor_field, as_coded)"),
    "falls": Variable(BY_PERSON, "1", "times that they fell (force, with fall_area)"),
    "family": Variable(BY_PERSON, "1", "the number of their family's first member (with together)"),
    "wheelchair": Variable(BY_PERSON, "1", "1 for those in a wheelchair (if there are any)"),
    "time": Variable(BY_TIME, "s", "time since the start"),
    "queued": Variable(BY_TIME, "1", "people yet to enter"),
    "on_site": Variable(BY_TIME, "1", "people on the site, with those in lifts"),
    "out": Variable(BY_TIME, "1", "people who have arrived"),
    "line": Variable(("line",), "1", "a measured line"),
    "crossings": Variable(("time", "line"), "1", "people who have crossed the line, either way"),
    "crossing_time": Variable(("line", "person"), "s", "when they first crossed the line"),
    "flow": Variable(("line",), "s-1", "people a second while the middle 60% cross; NaN for under five people"),
    "area": Variable(("area",), "1", "a measured area"),
    "density": Variable(("time", "area"), "m-2", "people in the area, over its walkable size"),
    "speed": Variable(("time", "area"), "m s-1", "mean speed of those in the area; NaN if it is empty"),
    "velocity_x": Variable(("time", "area"), "m s-1", "their mean velocity eastward"),
    "velocity_y": Variable(("time", "area"), "m s-1", "their mean velocity northward"),
    "speed_x": Variable(("time", "area"), "m s-1", "their mean speed along x, either way"),
    "speed_y": Variable(("time", "area"), "m s-1", "their mean speed along y, either way"),
    "exposure_time": Variable(("area", "person"), "s", "when they were first in the area while it was congested"),
    "floor": Variable(("floor",), "1", "a floor, with the stairs and landings that are mapped with it"),
    "x": Variable(("x",), "m", "east, at a tile's centre"),
    "y": Variable(("y",), "m", "north, at a tile's centre"),
    "mean_density": Variable(BY_TILE, "m-2", "density, averaged over the run"),
    "peak_density": Variable(BY_TILE, "m-2", "the highest density in any one step"),
    "busiest_density": Variable(BY_TILE, "m-2", "density, averaged over the tile's busiest interval"),
    "level_of_service": Variable(BY_TILE, "1", "Fruin's walkway level for busiest_density: 1 is A, 6 is F"),
    "congested_time": Variable(BY_TILE, "s", "how long the tile was congested"),
    "clear_time": Variable(BY_TILE, "s", "when the last person left the tile; 0 if unused, infinite if never clear"),
    "peak_load": Variable(BY_TILE, "1", "the most that one body bore, in people who push with all their might (crowd)"),
    "crush_x": Variable(BY_CRUSH, "m", "east, where a crush was densest; the longest crush is first"),
    "crush_y": Variable(BY_CRUSH, "m", "north"),
    "crush_floor": Variable(BY_CRUSH, "1", "its place in `floor`"),
    "crush_start": Variable(BY_CRUSH, "s", "when it began"),
    "crush_seconds": Variable(BY_CRUSH, "s", "how long it lasted in all, at its worst place"),
    "crush_density": Variable(BY_CRUSH, "m-2", "its highest density over 4 m2"),
    "queued_at_goal": Variable((), "1", "people who queued at their goal itself, or at a door that it lies in (crowd)"),
    "queued_too_long": Variable((), "1", "people whose queue_time is over measure.longest_queue (crowd)"),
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
    "gate": Variable(BY_GATE, "1", "an escalator, a lift, or an area of a gate that limits or directs people"),
    "gate_kind": Variable(BY_GATE, "1", "gate, escalator or lift"),
    "gate_people": Variable(BY_GATE, "1", "people who entered it"),
    "gate_flow": Variable(BY_GATE, "s-1", "people a second while it had a queue; NaN for under five"),
    "gate_limit": Variable(BY_GATE, "s-1", "its rate, or an escalator's capacity; NaN with a schedule or a service"),
    "gate_mean_wait": Variable(BY_GATE, "s", "the mean wait for it; an unfinished one counts up to the run's end"),
    "gate_longest_wait": Variable(BY_GATE, "s", "the longest wait for it"),
    "gate_longest_queue": Variable(BY_GATE, "1", "the most who waited for it at once"),
    "gate_blocked": Variable(BY_GATE, "s", "how long an escalator's riders were held up by a crowd at its end"),
    "gate_passed": Variable(("time", "gate"), "1", "people who have entered it"),
    "gate_queue": Variable(("time", "gate"), "1", "people who wait for it"),
    "gate_time": Variable(("gate", "person"), "s", "when they first entered it, or their service began"),
    "gate_wait": Variable(
        ("gate", "person"), "s", "their wait for it, from when they would have reached it unhindered"
    ),
    "lift": Variable(("lift",), "1", "a lift"),
    "lift_level": Variable(("time", "lift"), "m", "the level of its car"),
    "lift_load": Variable(("time", "lift"), "1", "people in its car"),
    "snapshot": Variable(("snapshot",), "s", "a snapshot's time"),
    "snapshot_x": Variable(("snapshot", "person"), "m", "east; NaN if not on the site"),
    "snapshot_y": Variable(("snapshot", "person"), "m", "north; NaN if not on the site"),
    "snapshot_floor": Variable(("snapshot", "person"), "1", "their place in `floor`; NaN if not on the site"),
    "track_person": Variable(BY_SAMPLE, "1", "whose position this sample of the trajectories is"),
    "track_frame": Variable(BY_SAMPLE, "1", "its frame; the time is this over the attribute frame_rate"),
    "track_x": Variable(BY_SAMPLE, "m", "east"),
    "track_y": Variable(BY_SAMPLE, "m", "north"),
    "track_z": Variable(BY_SAMPLE, "m", "height"),
    "track_floor": Variable(BY_SAMPLE, "1", "its place in `floor`"),
}
MAPS = tuple(name for name, variable in VARIABLES.items() if variable.dimensions == BY_TILE)


def dimensions_of(name: str, values: Array) -> tuple[str, ...]:
    """In a building, each floor has its own maps."""
    dimensions = VARIABLES[name].dimensions
    return ("floor", *BY_TILE) if dimensions == BY_TILE and values.ndim == 3 else dimensions


def attributes_of(name: str) -> dict[str, str]:
    return {"units": VARIABLES[name].units, "long_name": VARIABLES[name].meaning}
