"""Describe a building in three dimensions, for its replay."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pedca.report.floors import SiteDescription
from pedca.report.replay.packing import deflated
from pedca.site.shapes import polygons

LIBRARY = Path(__file__).parent / "vendor" / "three.min.js"
ON_THE_EDGE = 1e-3  # metres


def _decks(floor: SiteDescription, origin: tuple[float, float]) -> list[dict[str, Any]]:
    """Return the floor and its landings, each with its level, its polygons' rings and its walls."""
    walls, decks = shapely.get_coordinates(shapely.from_wkt(floor["walls"])).reshape(-1, 2, 2), []
    for level, text in floor["decks"]:
        parts = polygons(shapely.from_wkt(text))
        shapely.prepare(edge := shapely.MultiPolygon(parts).boundary)
        is_own = shapely.dwithin(edge, shapely.points(walls), ON_THE_EDGE).all(axis=1)
        rings = [
            [(shapely.get_coordinates(ring) - origin).round(2).tolist() for ring in shapely.get_rings(part)]
            for part in parts
        ]
        decks.append({"level": level, "polygons": rings, "walls": (walls[is_own] - origin).round(2).tolist()})
    return decks


def solids_of(site: SiteDescription, origin: tuple[float, float]) -> dict[str, Any]:
    """Return the building with the library that draws it. There is none for one floor, or for an older run."""
    floors = list(site.get("floors", {}).values())
    if not floors or any("decks" not in floor for floor in floors) or sum(len(each["decks"]) for each in floors) < 2:
        return {}
    flights: dict[str, dict[str, Any]] = {}
    for number, floor in enumerate(floors):
        for name, stair in floor["stairs"].items():
            edges = (np.array(stair["edges"]) - origin).round(2).tolist()
            flight = {"edges": edges, "levels": stair["levels"], "isEscalator": "escalator" in stair, "floors": []}
            flights.setdefault(name, flight)["floors"].append(number)
    solids = {
        "levels": [floor["level"] for floor in floors],
        "decks": [_decks(floor, origin) for floor in floors],
        "flights": list(flights.values()),
        "library": deflated(LIBRARY.read_bytes()),
    }
    return {"solids": solids}
