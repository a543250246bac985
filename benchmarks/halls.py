"""The scenarios that the benchmarks share."""

from pathlib import Path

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


def square(side: int, seconds: float) -> dict:
    """A person on each square metre, bound for the east side."""

    def strip(west: int, east: int) -> str:
        return f"POLYGON (({west} 0, {east} 0, {east} {side}, {west} {side}, {west} 0))"

    site = {"walkable": strip(0, side + 1), "areas": {"all": strip(0, side), "out": strip(side, side + 1)}}
    return {"site": site, "groups": [{"count": side**2, "start": "all", "goal": "out"}], "duration": seconds}
