"""Define the scenarios that the benchmarks share."""

from pathlib import Path

import numpy as np
import shapely

ROOT = Path(__file__).parent.parent
STADIUM = ROOT / "config/scenarios/stadium.yaml"
HALL = {
    "site": {
        "walkable": "POLYGON ((0 0, 60 0, 60 13.65, 62 13.65, 62 16.35, 60 16.35, 60 30, 0 30, 0 0))",
        "areas": {
            "hall": "POLYGON ((0 0, 60 0, 60 30, 0 30, 0 0))",
            "out": "POLYGON ((61 13.65, 62 13.65, 62 16.35, 61 16.35, 61 13.65))",
        },
    },
    "groups": [{"count": 1200, "start": "hall", "goal": "out"}],
}
ROOM = {
    "site": {
        "walkable": "POLYGON ((0 0, 10 0, 10 4.5, 12 4.5, 12 5.5, 10 5.5, 10 10, 0 10, 0 0))",
        "areas": {"room": "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))", "out": "POLYGON ((11 0, 12 0, 12 9, 11 9, 11 0))"},
    },
    "groups": [{"count": 100, "start": "room", "goal": "out"}],
}
TWO_WAY = {
    "site": {
        "walkable": "POLYGON ((0 0, 100 0, 100 6, 0 6, 0 0))",
        "areas": {
            "middle": "POLYGON ((5 0, 95 0, 95 6, 5 6, 5 0))",
            "west": "POLYGON ((0 0, 1 0, 1 6, 0 6, 0 0))",
            "east": "POLYGON ((99 0, 100 0, 100 6, 99 6, 99 0))",
        },
    },
    "groups": [{"count": 400, "start": "middle", "goal": goal} for goal in ("east", "west")],
}
OFFICE = {
    "site": {
        "walkable": "POLYGON ((0 0, 30 0, 30 14.4, 32 14.4, 32 15.6, 30 15.6, 30 30, 0 30, 0 0))",
        "areas": {
            "desks": "POLYGON ((0 0, 30 0, 30 30, 0 30, 0 0))",
            "out": "POLYGON ((31 14.4, 32 14.4, 32 15.6, 31 15.6, 31 14.4))",
        },
    },
    "groups": [{"count": 100, "start": "desks", "goal": "out", "delay": {"min": 60, "max": 600}}],
}
WALK = {
    "site": {
        "walkable": "POLYGON ((0 0, 21 0, 21 10, 0 10, 0 0))",
        "areas": {"room": ROOM["site"]["areas"]["room"], "out": "POLYGON ((20 0, 21 0, 21 10, 20 10, 20 0))"},
    },
    "groups": ROOM["groups"],
}


def scattered(area: shapely.Geometry, people: int, seed: int) -> list[list[float]]:
    """Draw random positions that are far enough from each other and from the walls for either simulator."""
    random, inner, places = np.random.default_rng(seed), area.buffer(-0.25), np.empty((0, 2))
    while len(places) < people:
        place = random.uniform(inner.bounds[:2], inner.bounds[2:])
        if shapely.contains_xy(inner, *place) and np.hypot(*(places - place).T).min(initial=1) > 0.45:
            places = np.vstack([places, place])
    return places.tolist()


def square(side: int, seconds: float) -> dict:
    """Build a square with a person on each square metre, all bound for the east side."""

    def strip(west: int, east: int) -> str:
        return f"POLYGON (({west} 0, {east} 0, {east} {side}, {west} {side}, {west} 0))"

    site = {"walkable": strip(0, side + 1), "areas": {"all": strip(0, side), "out": strip(side, side + 1)}}
    return {"site": site, "groups": [{"count": side**2, "start": "all", "goal": "out"}], "duration": seconds}
