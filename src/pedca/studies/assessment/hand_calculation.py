"""Work out a scenario's egress time by the SFPE hydraulic method, with no simulation.

Everyone takes the shortest route at a fixed speed. Each door, opening and stair serves those who reach it at its design
flow. The one that is clear last sets the time, unless a lone walker is later still.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from pedca.arrays import Floats, Ints
from pedca.engine.gates import apply_gates
from pedca.errors import point_text
from pedca.scenario.people.population import draw_population
from pedca.scenario.preparing import Scenario
from pedca.site.lattice.cells import NO_CELL
from pedca.site.lattice.passages import Passages, design_flow, passages_of
from pedca.site.walls import SAME_LEVEL
from pedca.studies.statistics.intervals import quantile_of

LEVEL_SPEED, STAIR_SPEED = 1.19, 0.8  # These are the SFPE's free speeds in m/s. That on a stair is horizontal.
NAMED_WITHIN = 0.6  # metres


class HandCalculation(NamedTuple):
    """The time is `begins + people / flow + onward`. If no queue sets it, `place` is empty and `people` is 0."""

    time: float
    place: str
    width: float
    flow: float
    people: int
    begins: float
    """The queue begins at this time, or the last walker sets off."""
    onward: float


def _next_cells(scenario: Scenario, route: int) -> Ints:
    """Return the cell to which the route leads from each cell. At its end, that is the cell itself."""
    lattice, environment = scenario.setup.model.lattice, scenario.setup.model.environment
    field, links = scenario.setup.fields_at(0)[route].astype(float), lattice.links.copy()
    shut = [gate for gate, cost in zip(environment.gates, environment.gate_costs(0), strict=True) if np.isinf(cost)]
    apply_gates(shut, 0, links, np.zeros(len(lattice), np.bool_))
    cells = np.arange(len(lattice))
    links = np.where(links == NO_CELL, cells[:, None], links)
    lengths = np.maximum(np.linalg.norm(lattice.points[links] - lattice.points[:, None], axis=2), lattice.cell / 2)
    with np.errstate(invalid="ignore"):
        descents = np.nan_to_num((field[:, None] - field[links]) / lengths, nan=0, posinf=0, neginf=0)
    return np.where(descents.max(axis=1) > 0, links[cells, descents.argmax(axis=1)], cells)


def _passages_crossed(scenario: Scenario, passages: Passages, following: Ints) -> Ints:
    """Return the tightest passage that each cell's step crosses, or -1."""
    lattice, crossed = scenario.setup.model.lattice, np.full(len(following), -1)
    steps = shapely.linestrings(np.stack([lattice.points, lattice.points[following]], axis=1))
    cell, line = shapely.STRtree(shapely.linestrings(passages.lines.reshape(-1, 2, 2))).query(steps, "intersects")
    is_level = np.abs(lattice.level_of(cell) - passages.levels[line]) < SAME_LEVEL
    cell, passage = cell[is_level], passages.passage[line[is_level]]
    widest_first = np.argsort(-design_flow(passages.width, passages.is_stair)[passage], kind="stable")
    crossed[cell[widest_first]] = passage[widest_first]
    return crossed


def _walks(scenario: Scenario, passages: Passages, route: int, starts: Ints) -> tuple[Floats, pd.DataFrame]:
    """Return each start's metres to the goal, and to each passage on the way. A stair counts as longer."""
    lattice, following = scenario.setup.model.lattice, _next_cells(scenario, route)
    crossed = _passages_crossed(scenario, passages, following)
    metres = np.hypot(*(lattice.points[following] - lattice.points).T)
    if len(lattice.uphill):
        metres[lattice.uphill.any(axis=1)] *= LEVEL_SPEED / STAIR_SPEED
    cells, walked, met = starts, np.zeros(len(starts)), [np.empty((0, 3))]
    while (following[cells] != cells).any():
        at = np.flatnonzero(crossed[cells] >= 0)
        met.append(np.column_stack([at, crossed[cells[at]], walked[at]]))
        walked, cells = walked + metres[cells], following[cells]
    meetings = pd.DataFrame(np.concatenate(met), columns=["start", "passage", "metres"])
    return walked, meetings.astype({"start": int, "passage": int}).drop_duplicates(["start", "passage"])


def _place_of(scenario: Scenario, passages: Passages, passage: int) -> str:
    *middle, level = passages.middle[passage]
    point = shapely.Point(middle)
    if passages.is_stair[passage] and (aisle := scenario.plan.aisle_at(point, level)):
        return f'the stair "{aisle}"'
    for surface in scenario.plan.surfaces:
        if passages.is_stair[passage] and surface.flight and surface.plan.free.intersects(point):
            if min(surface.flight.levels) <= level <= max(surface.flight.levels):
                return f'the stair "{surface.stair or surface.name}"'
        elif not surface.flight and abs(surface.level - level) < SAME_LEVEL:
            for name in (name for name, line in surface.plan.doorways.items() if line.dwithin(point, NAMED_WITHIN)):
                return f'the door "{name}"'
    return f"the opening at {point_text(middle)}" + f", at the level {level:.3g} m" * scenario.plan.has_floors


def _people(scenario: Scenario, seeds: list[int]) -> pd.DataFrame:
    """Draw the crowd of each seed, with the starts and the pre-movement times that the runs have."""
    tables = []
    for seed in seeds:
        crowd = draw_population(scenario.groups, scenario.setup.model, scenario.room, seed)
        entrances = np.array(
            [group.cells[len(group.cells) // 2] if len(group.cells) else 0 for group in scenario.groups]
        )
        cells = np.where(crowd.queue < 0, crowd.cell, entrances[crowd.group])
        is_direct = np.array([len(group.legs) == 1 for group in scenario.groups])[crowd.group]
        has_a_way = is_direct & np.isfinite(scenario.setup.fields_at(0)[crowd.route, cells])
        routes, speeds = np.where(has_a_way, crowd.route, crowd.fallback), np.minimum(crowd.speed, LEVEL_SPEED)
        tables.append(pd.DataFrame({"seed": seed, "cell": cells, "route": routes, "due": crowd.due, "speed": speeds}))
    return pd.concat(tables, ignore_index=True)


def _queues(scenario: Scenario, passages: Passages, people: pd.DataFrame) -> pd.DataFrame:
    """Return when each passage would be clear if its queue began with each person. Also set `walk` in `people`."""
    tables = []
    for route, on_route in people.groupby("route"):
        walked, met = _walks(scenario, passages, int(np.asarray(route)), on_route["cell"].to_numpy())
        people.loc[on_route.index, "walk"] = walked / on_route["speed"]
        who, metres = on_route.iloc[met["start"]], met["metres"].to_numpy()
        arrival, onward = who["due"] + metres / who["speed"], (walked[met["start"]] - metres) / LEVEL_SPEED
        tables.append(who[["seed"]].assign(passage=met["passage"].to_numpy(), begins=arrival, onward=onward))
    table = pd.concat(tables, ignore_index=True).sort_values("begins")
    at_passage = table.groupby(["seed", "passage"])
    table["people"], table["onward"] = (
        at_passage.cumcount(ascending=False) + 1,
        at_passage["onward"].transform("median"),
    )
    table["flow"] = design_flow(passages.width, passages.is_stair)[table["passage"]]
    table = table[(table["flow"] > 0) & (table["people"] > 1)]
    return table.assign(time=table["begins"] + table["people"] / table["flow"] + table["onward"])


def hand_calculation(scenario: Scenario, seeds: list[int], share: float) -> HandCalculation:
    """Calculate the time for each seed's crowd, and return the calculation at the quantile `share`."""
    model, people = scenario.setup.model, _people(scenario, seeds)
    passages = passages_of(model.lattice, model.environment.exits)
    queues, by_seed = _queues(scenario, passages, people).sort_values("time").groupby("seed").last(), []
    for seed, crowd in people.groupby("seed"):
        last = crowd.loc[(crowd["due"] + crowd["walk"]).idxmax()]
        found = HandCalculation(last["due"] + last["walk"], "", np.nan, np.nan, 0, last["due"], last["walk"])
        if seed in queues.index and (queue := queues.loc[seed])["time"] > found.time:
            passage, flow = int(queue["passage"]), queue["flow"]
            place, width = _place_of(scenario, passages, passage), passages.width[passage]
            found = HandCalculation(
                queue["time"], place, width, flow, int(queue["people"]), queue["begins"], queue["onward"]
            )
        by_seed.append(found)
    time = quantile_of([found.time for found in by_seed], share).value
    return next(found for found in by_seed if found.time == time)
