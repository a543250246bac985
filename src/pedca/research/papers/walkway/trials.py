"""Run the paper's worked example, and a walkway bent into a ring, on the real kernel."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pedca.engine.clock import Clock
from pedca.research.papers.trial_scenarios import cell_of, trial_like
from pedca.scenario.people.population import draw_population
from pedca.scenario.preparing import Scenario
from pedca.scenario.reading import ScenarioSpec
from pedca.studies.execution.trials import box

EXAMPLE = pd.DataFrame(
    [(12, 5, 15.5, 34.90, 3, 18.5, 33.06, 3), (13, 2, 15, 0.35, 0, 15, 7.52, 0), (14, 2, 10, 15.88, 3, 13, 7.66, 0)],
    columns=["person", "row", "x_25", "r_25", "v_25", "x_26", "r_26", "v_26"],
)
RING_LENGTH, RING_WIDTH = 120, 9.6  # These are in sides of a hexagon, so that the ring holds the same at any size.
FREE_SPEED = 1.34  # This many m/s is the paper's top speed, V = 3.
WARM_UP, STEPS = 50, 100


def walkway(spec: ScenarioSpec, **model: Any) -> Scenario:
    side = cell_of(spec)
    length, width = (RING_LENGTH + 8) * side, RING_WIDTH * side  # The extra length gives every row all its points.
    areas = {"all": box(0, 0, length, width), "end": box(length - 2 * side, 0, length, width)}
    group = {"count": 1, "start": "all", "goal": "end", "speed": FREE_SPEED}
    return trial_like(
        spec, {"walkable": box(0, 0, length, width), "areas": areas}, group, model, duration=12_000 * side
    )


def units(spec: ScenarioSpec) -> tuple[float, float]:
    """Return a hexagon's side in metres, and a step in seconds."""
    return cell_of(spec), spec.parameters.traits(cell_of(spec)).step


def _rows_and_columns(scenario: Scenario) -> tuple[Any, Any]:
    lattice = scenario.setup.model.lattice
    return np.divmod(lattice.numbers, lattice.grid.columns)


def _with_people(scenario: Scenario, seed: int, cells: Any) -> Clock:
    group = scenario.groups[0]
    group = replace(group, settings=group.settings.model_copy(update={"count": len(cells)}), cells=cells)
    population = draw_population([group], scenario.setup.model, scenario.room, seed)
    population = replace(population, cell=cells, points=scenario.setup.model.lattice.points[cells])
    return Clock(scenario.setup, population, seed)


def worked_example(spec: ScenarioSpec, draws: pd.DataFrame = EXAMPLE, slow: float = 0) -> pd.DataFrame:
    """Return the paper's table as the kernel gives it, from the table's first positions and its draws."""
    rules = spec.parameters.model_dump()
    scenario = walkway(spec, slow=min(slow, 100 - rules["halt"] - rules["follow"]))
    row, column = _rows_and_columns(scenario)
    along = column + row % 2 / 2
    cells = np.array([np.flatnonzero((row == each.row) & (along == each.x_25))[0] for each in draws.itertuples()])
    clock, table = _with_people(scenario, 0, cells), draws.copy()
    for step in (25, 26):
        table[f"x_{step}"] = along[clock.run.people.cell]
        scenario.setup.model.step_with_draws(clock.run, clock.state, draws[f"r_{step}"])  # type: ignore[attr-defined]
        table[f"v_{step}"] = clock.state.walkers.moved.copy()
    return table


def ring_run(scenario: Scenario, people: int, seed: int, steps: int = STEPS) -> pd.DataFrame:
    """Return each person's row, position, speed and draw in each step after the warm-up, in lattice units."""
    model, (row, column) = scenario.setup.model, _rows_and_columns(scenario)
    columns = RING_LENGTH // 3 * 3
    on_ring = np.intersect1d(np.flatnonzero((column >= 1) & (column <= columns)), scenario.groups[0].cells)
    clock = _with_people(scenario, seed, np.random.default_rng(seed).permutation(on_ring)[:people])
    run, state = model.as_ring(clock.run, clock.state, columns)  # type: ignore[attr-defined]
    walkers = state.walkers
    watched = (run.people.cell, walkers.moved, walkers.heading, walkers.chance, walkers.collisions)
    history = np.empty((len(watched), steps, people))
    for step in range(steps):
        model.step_until(run, state, WARM_UP + step + 1, 1)
        history[:, step] = watched
    cell, speed, heading, chance, collisions = history.reshape(len(watched), -1)
    row, column = row[cell.astype(int)], column[cell.astype(int)]
    table = {
        "step": np.repeat(np.arange(steps), people),
        "person": np.tile(np.arange(people), steps),
        "row": row,
        "along": column + row % 2 / 2,
        "speed": speed,
        "forward": speed * np.cos(heading * np.pi / 3),
        "chance": chance,
        "collisions": collisions,
    }
    return pd.DataFrame(table, dtype=float)
