"""Turn a table of measured crowds into scenarios that replay them."""

from pathlib import Path
from typing import Any

import shapely

from pedca.errors import problem_at
from pedca.files.documents import Document
from pedca.models.registry import DEFAULT_MODEL, MODELS, model_names, parameters_of
from pedca.scenario.reading import ScenarioSpec, check_spec
from pedca.scenario.schema import Distribution
from pedca.site.readers.roles import placed
from pedca.site.shapes import Shape, parse_wkt, polygons
from pedca.store.experiments import SWEPT, read_experiments

# A run whose inflow is not known is replayed at these multiples of its measured flow.
INFLOWS = (0.85, 1.0, 1.2, 1.5, 2.0)
DURATION = 900  # seconds


def _line_and_box(row: Any, measure: Shape) -> dict[str, Any]:
    if not polygons(measure):
        return {"measure.lines": {"line": measure.wkt}}
    (west, south, east, north), (x, y) = measure.bounds, measure.centroid.coords[0]
    middle = shapely.LineString([(west, y), (east, y)] if row.axis == "y" else [(x, south), (x, north)])
    return {"measure.lines": {"line": middle.wkt}, "measure.areas": {"box": measure.wkt}}


def _streams(row: Any, shapes: dict[str, Shape], inflow: float) -> dict[str, Any]:
    def in_order(name: str) -> list[Shape]:
        return sorted(polygons(shapes[name]), key=lambda part: getattr(part.centroid, row.axis))

    starts = in_order("start")
    goals = in_order("goal")[::-1] if row.kind == "two_way" else [shapes["goal"]] * len(starts)
    areas: dict[str, str] = {}
    groups = []
    for number, (start, goal) in enumerate(zip(starts, goals, strict=True)):
        areas |= {f"start_{number}": start.wkt, f"goal_{number}": goal.wkt}
        count, rate = (row.people + number) // len(starts), round(inflow * row.flow / len(starts), 4)
        groups.append({"source": f"start_{number}", "goal": f"goal_{number}", "rate": rate, "count": count})
    return {"site.areas": areas, "groups": groups}


def replay_changes(path: Path) -> dict[str, dict[str, Any]]:
    """Return the changes that turn a scenario into each run. A label is the run's name, with any inflow after `@`."""
    replays = {}
    for row in read_experiments(path).itertuples():
        shapes = {}
        for name in ("walkable", "start", "goal", "measure"):
            with placed(path, row.line, name):
                shapes[name] = parse_wkt(getattr(row, name))
        if row.kind != "bottleneck" and not polygons(shapes["measure"]):
            raise problem_at(path, row.line, "measure should be a polygon, in which density and speed were taken.")
        common = {"site.walkable": row.walkable, "duration": DURATION} | _line_and_box(row, shapes["measure"])
        if row.kind not in SWEPT:
            group = {"count": row.people, "start": "start", "goal": "goal"}
            replays[row.run] = common | {"site.areas": {"start": row.start, "goal": row.goal}, "groups": [group]}
        elif not polygons(shapes["start"]):
            raise problem_at(path, row.line, "start should be one polygon or several, each of which is a source.")
        elif row.kind == "two_way" and any(len(polygons(shapes[name])) != 2 for name in ("start", "goal")):
            raise problem_at(path, row.line, "start and goal of a two_way run should each have two parts.")
        else:
            replays |= {f"{row.run}@{inflow:g}": common | _streams(row, shapes, inflow) for inflow in INFLOWS}
    return replays


def apply_free_speed(document: Document, speed: Distribution, place: str) -> None:
    """Give all groups the experiment's free speed if the model can honour it, and give `crowd` its laboratory pace."""
    model = document.data.get("model", {})
    name = model.get("name", DEFAULT_MODEL) if isinstance(model, dict) else model
    if name == DEFAULT_MODEL and not (isinstance(model, dict) and "pace" in model):
        document.set("model", (model if isinstance(model, dict) else {"name": name}) | {"pace": "laboratory"}, place)
    is_known = name in MODELS or name in model_names()  # Looking for other packages' models is slow.
    if is_known and "speed" in parameters_of(name).honours:
        for index in range(len(document.data["groups"])):
            document.set(f"groups.{index}.speed", speed.model_dump(exclude_none=True), place)


def replay_spec(table: Path, changes: dict[str, Any], speed: Distribution) -> ScenarioSpec:
    document = Document(table, {})
    for key, value in changes.items():
        document.set(key, value, str(table))
    apply_free_speed(document, speed, str(table))
    return check_spec(document)
